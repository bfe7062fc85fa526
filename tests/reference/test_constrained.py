"""Optimality conditions and constrained solvers, against KKT, SLSQP and linear programming."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.linalg import null_space
from scipy.optimize import linprog

import reference as ref
from tests.reference import problems
from tests.reference.problems import affine, bounds, constrained, kkt_violation, quadric, slsqp, smooth

seeds = pytest.mark.parametrize("seed", range(30))


def optimal_value(p, n):
    return slsqp(p, np.zeros(n)).fun


def test_each_residual_is_a_max_norm():
    residuals = ref.kkt_residuals([1, 0], [-0.5], [[1, 1]], [-4, 2], [[1, 0], [0, 1]], [2], [-1, -3])
    assert residuals == (2, 2, 3, 6)
    assert np.isnan(ref.kkt_residuals([0], [0], [[1]], [np.nan], [[1]], [0], [0])[1])


@pytest.mark.parametrize("nothing", [[], np.zeros((0, 2))])
def test_absent_constraints(nothing):
    assert ref.kkt_residuals([1, -2], [], nothing, [], nothing, [], []) == (2, 0, 0, 0)
    assert [len(part) for part in ref.kkt_multipliers([0, 0], nothing, [], nothing)] == [0, 0]
    assert ref.licq(nothing, [], nothing) is True
    assert ref.mfcq(nothing, [], nothing) is True


def test_multipliers_ignore_inactive_constraints():
    rng = np.random.default_rng(0)
    A, J, lam, mu = rng.normal(size=(1, 3)), rng.normal(size=(4, 3)), [-2], [3, 0, 1, 0]
    found = ref.kkt_multipliers(-(lam @ A + mu @ J), A, [0, -1, -1e-8, -2e-8], J)
    assert_allclose(np.concatenate(found), lam + mu)


@pytest.mark.parametrize(
    ("jac_h", "g", "jac_g", "licq", "mfcq"),
    [
        ([], [0, 0], [[1, 0], [0, 1]], True, True),
        ([], [0, 0, 0], [[1, 0], [0, 1], [1, 1]], False, True),
        ([], [0, 0], [[1, 0], [-1, 0]], False, False),
        ([], [0, -1], [[1, 0], [-1, 0]], True, True),
        ([[1, 0]], [0], [[2, 0]], False, False),
        ([[1, 0]], [0, 0], [[1, 1], [-1, 1]], False, True),
        ([[1, 0], [2, 0]], [0], [[0, 1]], False, False),
    ],
)
def test_constraint_qualifications(jac_h, g, jac_g, licq, mfcq):
    assert (ref.licq(jac_h, g, jac_g), ref.mfcq(jac_h, g, jac_g)) == (licq, mfcq)


@seeds
def test_the_barrier_follows_the_central_path(seed):
    p, x0 = problems.random_convex(seed, equalities=False)
    best = optimal_value(p, len(x0))
    for t, (x, lam, mu) in zip([2, 0.2, 0.02, 0.002], ref.log_barrier(p, 0 * x0, 2, 0.1, 4), strict=True):
        assert len(lam) == 0 and all(mu > 0)
        assert_allclose(mu * p.g(x), -t)
        assert_allclose(p.grad(x) + mu @ p.jac_g(x), 0, atol=1e-6)
        assert 0 < p.f(x) - best <= len(mu) * t + 1e-6


def test_the_barrier_joins_the_path_at_a_tiny_t():
    p = constrained(quadric(np.diag([1e4, 1e2]), [-4e4, -3e3], 0), g=[quadric(2 * np.eye(2), [0, 0], -1)])
    ((x, _, mu),) = ref.log_barrier(p, [0, -0.9], 1e-2, 0.1, 1)
    assert_allclose(p.grad(x), -mu @ p.jac_g(x), rtol=1e-6)


@seeds
def test_each_multiplier_step_minimises_and_then_updates(seed):
    p, x0 = problems.random_convex(seed)
    rho, last_lam, last_mu = [1, 10, 100][seed // 10], 0, 0
    triples = ref.augmented_lagrangian(p, x0, rho, 5)
    assert len(triples) == 5
    for x, lam, mu in triples:
        assert_allclose(lam, last_lam + rho * p.h(x))
        assert_allclose(mu, np.maximum(0, last_mu + rho * p.g(x)))
        assert_allclose(p.grad(x) + lam @ p.jac_h(x) + mu @ p.jac_g(x), 0, atol=1e-8)
        last_lam, last_mu = lam, mu


@seeds
def test_convex_problems_are_solved_as_by_slsqp(seed):
    p, x0 = problems.random_convex(seed)
    path = ref.interior_point(p, x0, 1e-8, 40)
    assert all((triple.mu > 0).all() for triple in path)
    for triple in path[-1], ref.solve_nlp(p, x0, 1e-8):
        assert kkt_violation(p, triple) <= 1e-8
        assert p.f(triple.x) == approx(optimal_value(p, len(x0)), abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_a_linear_programme_has_linprogs_solution_and_prices(seed):
    rng = np.random.default_rng(seed)
    c, A = rng.normal(size=4), rng.normal(size=(5, 4))
    theirs = linprog(c, A, np.ones(5), bounds=(-3, 3))
    p = constrained(affine(c), g=[affine(a, -1) for a in A] + bounds(4, -3, 3))
    x, _, mu = ref.interior_point(p, [5, 5, 5, 5], 1e-9, 50)[-1]
    assert_allclose(x, theirs.x, atol=1e-6)
    assert_allclose(mu[:5], -theirs.ineqlin.marginals, atol=1e-6)


@pytest.mark.parametrize("h", [[], [affine([1, -1])], [affine([1, -1])] * 2])
def test_no_inequalities_and_a_start_from_which_pure_newton_diverges(h):
    hyperbolas = smooth(
        lambda x: np.hypot(1, x).sum(), lambda x: x / np.hypot(1, x), lambda x: np.diag(np.hypot(1, x) ** -3)
    )
    p = constrained(hyperbolas, h)
    assert_allclose(ref.interior_point(p, [9, 5], 1e-9, 50)[-1].x, 0, atol=1e-8)
    assert_allclose(ref.augmented_lagrangian(p, [9, 5], 1, 1)[-1].x, 0, atol=1e-8)
    assert_allclose(ref.solve_nlp(p, [9, 5], 1e-9).x, 0, atol=1e-8)
    assert len(ref.interior_point(p, [9, 5], 1e-9, 0)) == len(ref.interior_point(p, [0, 0], 1e-9, 50)) == 1


@seeds
def test_nonconvex_problems_end_where_the_lagrangian_curves_up(seed):
    p, x0 = problems.random_nonconvex(seed)
    x, lam, mu = triple = ref.solve_nlp(p, x0, 1e-8)
    assert kkt_violation(p, triple) <= 1e-8
    tangents = null_space(np.vstack([p.jac_h(x), p.jac_g(x)[mu > 0], 0 * x]))
    assert all(np.linalg.eigvalsh(tangents.T @ p.hess(x, lam, mu) @ tangents) > 0)


def test_a_start_on_a_flat_maximum_is_left():
    dome = smooth(lambda x: -(x**4).sum(), lambda x: -4 * x**3, lambda x: np.diag(-12 * x**2))
    assert_allclose(abs(ref.solve_nlp(constrained(dome, g=bounds(2, -1, 1)), [0, 0], 1e-9).x), 1)


@pytest.mark.parametrize("g", [[], [quadric(np.eye(2), [0, 0], 1)]], ids=["unbounded", "infeasible"])
def test_a_problem_without_a_solution_is_reported(g):
    with pytest.raises(ArithmeticError, match="no KKT point"):
        ref.solve_nlp(constrained(affine([1, 1]), g=g), [1, 2], 1e-8)


@pytest.mark.parametrize("share", [0, 0.1, 0.35, 0.6, 0.9, 1])
def test_dispatch_agrees_with_slsqp_and_prices_at_the_margin(share):
    a, b, capacity = np.random.default_rng(0).uniform([1, 0.1, 2], [9, 1, 9], (5, 3)).T
    demand = share * capacity.sum()
    q, price = ref.economic_dispatch(a, b, capacity, demand)
    limits = [affine(-e) for e in np.eye(5)] + [affine(e, -e @ capacity) for e in np.eye(5)]
    p = constrained(quadric(np.diag(2 * b), a, 0), [affine(np.ones(5), -demand)], limits)
    assert_allclose(q, slsqp(p, share * capacity).x, atol=1e-4)
    assert_allclose((a + 2 * b * q)[(q > 0) & (q < capacity)], price)
