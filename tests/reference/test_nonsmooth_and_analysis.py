"""Non-smooth and derivative-free methods, classification and fitting."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose
from pytest import approx
from scipy import linalg, optimize

import reference as ref
from tests.reference.problems import ROSENBROCK, quadratic, soft_maximum, two_exponentials

A, b = np.random.default_rng(0).normal(size=(12, 4)), np.random.default_rng(1).normal(size=12)


def highest(x):
    return max(A @ x + b)


def test_a_subgradient_supports_the_graph():
    points = np.random.default_rng(2).normal(size=(20, 4))
    for x in points:
        g = ref.max_affine_subgradient(A, b, x)
        assert all(highest(y) >= highest(x) + g @ (y - x) - 1e-12 for y in points)


def test_subgradient_descent_nears_the_linear_programmes_value():
    best = optimize.linprog(np.eye(5)[4], np.column_stack([A, -np.ones(12)]), -b, bounds=(None, None)).fun
    xs = ref.subgradient_descent(
        highest, lambda x: ref.max_affine_subgradient(A, b, x), np.ones(4), 0.5, 3000
    )
    assert min(map(highest, xs)) == approx(best, abs=0.02)
    xs = ref.subgradient_descent(None, np.sign, [0.5], 1, 3)
    assert_allclose(np.diff(np.ravel(xs)), [-1, 2**-0.5, -(3**-0.5)])


@pytest.mark.parametrize("lam", [0, 1, 2, 100])
def test_the_lasso_ends_with_zero_in_the_subdifferential(lam):
    with_a_zero_column = np.column_stack([A, np.zeros(12)])
    xs = ref.lasso_coordinate_descent(with_a_zero_column, b, lam, np.ones(5), 1e-11, 999)
    pull = with_a_zero_column.T @ (b - with_a_zero_column @ xs[-1])
    assert all(abs(pull) <= lam + 1e-9)
    assert_allclose(pull * xs[-1], lam * abs(xs[-1]), atol=1e-9)
    assert norm(xs[-1] - xs[-2]) <= 1e-11 < norm(xs[-2] - xs[-3])


@pytest.mark.parametrize("f", [ROSENBROCK.f, lambda x: np.sqrt(abs(x)).sum()], ids=["smooth", "shrinking"])
@pytest.mark.parametrize("n", [2, 3])
def test_nelder_mead_visits_scipys_vertices(f, n):
    simplex = np.random.default_rng(n).normal(size=(n + 1, n))
    options = {"initial_simplex": simplex, "maxiter": 61, "xatol": 0, "fatol": 0, "return_all": True}
    theirs = optimize.minimize(f, simplex[0], method="Nelder-Mead", options=options)
    assert_allclose(ref.nelder_mead(f, simplex, 0, 60)[1:], theirs.allvecs[1:], atol=1e-10)
    assert_allclose(ref.nelder_mead(f, simplex, 0, 0), [min(simplex, key=f)])
    assert len(ref.nelder_mead(f, simplex, 100, 60)) == 1


def test_the_swarm_keeps_the_best_point_seen_in_the_box():
    seen = []

    def f(x):
        seen.append(x.copy())
        return norm(x - [3, 0.25])

    best = ref.particle_swarm(f, [-1, -1], [1, 1], np.random.default_rng(0), 10, 60)
    assert (len(best), len(seen)) == (60, 610)
    assert np.abs(seen).max() <= 1
    record = np.minimum.accumulate(norm(np.array(seen) - [3, 0.25], axis=1))
    assert_allclose([f(x) for x in best], record[19::10])
    assert_allclose(best[-1], [1, 0.25], atol=1e-3)


def test_finite_differences_are_scipys():
    p = soft_maximum(4)
    assert_allclose(ref.finite_difference_gradient(p.f, p.x0, 1e-3), optimize.approx_fprime(p.x0, p.f, 1e-3))


@pytest.mark.parametrize(
    ("eigenvalues", "shape", "point"),
    [
        ([1, 2, 3], "strictly convex", "minimum"),
        ([-1e-10, 2, 3], "convex", "inconclusive"),
        ([-1, -2, -3], "strictly concave", "maximum"),
        ([1e-10, -2, -3], "concave", "inconclusive"),
        ([-1, -1, 9], "neither", "saddle"),
        ([-1, 0, 1], "neither", "saddle"),
    ],
)
def test_classifiers(eigenvalues, shape, point):
    H = quadratic(eigenvalues).Q
    assert ref.classify_quadratic(H) == shape
    assert ref.classify_critical_point([0, 1e-9, 0], H, 1e-8) == point
    assert ref.classify_critical_point([0, 1e-7, 0], H, 1e-8) == "not critical"


def test_a_quadratic_form_is_that_of_its_symmetric_part():
    assert ref.classify_quadratic([[1, 6], [0, 1]]) == "neither"


@pytest.mark.parametrize(("p", "C"), [(1, 0.7), (1.618, 2), (2, 0.5), (3, 1)])
def test_convergence_order_reads_the_tail(p, C):
    errors = [5, 0.1]
    for _ in range(4):
        errors.append(C * errors[-1] ** p)
    for tail in [], [0, 0], errors[-1:]:
        assert ref.convergence_order(np.array(errors + tail)) == approx((p, C))


@pytest.mark.parametrize("matrix", [A, A[:3], A[:, [0, 1, 1]]], ids=["tall", "wide", "dependent"])
def test_least_squares(matrix):
    right_side = b[: len(matrix)]
    assert_allclose(ref.least_squares(matrix, right_side), linalg.lstsq(matrix, right_side, cond=1e-12)[0])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(24))
def test_a_fit_from_a_poor_start_matches_scipys_from_the_truth(seed):
    t, y, truth, theta0 = two_exponentials(seed)

    def residual(theta):
        return theta[::2] @ np.exp(-np.outer(theta[1::2], t)) - y

    theirs = optimize.least_squares(residual, truth)
    assert norm(residual(ref.fit_exponentials(t, y, theta0))) == approx(norm(theirs.fun), rel=1e-7)
