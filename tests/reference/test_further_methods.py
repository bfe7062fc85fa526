"""Secant, two-point, adaptive, limited-memory, dogleg and penalty methods, against theory and SciPy."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.linalg import norm, solve
from numpy.testing import assert_allclose
from pytest import approx
from scipy import optimize
from scipy.optimize._trustregion_dogleg import DoglegSubproblem
from scipy.sparse.linalg import cg

import reference as ref
from reference.gradient_methods import long_step, short_step
from tests.reference.problems import ROSENBROCK, affine, constrained, quadratic, quadric, soft_maximum
from tests.reference.test_unconstrained import exact_search, wolfe_search

q = quadratic([1, 2, 5, 11, 25])


def test_secant_visits_scipys_points_and_has_the_golden_order():
    visited = []
    optimize.newton(lambda x: visited.append(x) or x**3 - 2 * x - 5, 4.0, x1=3.5, tol=1e-12)
    xs = ref.secant(lambda x: x**3 - 2 * x - 5, 4, 3.5, 1e-12, 50)
    # SciPy puts the start with the smaller |g| first, which its first step does not depend on.
    assert_allclose(xs[:3], visited[:3])
    assert xs[-1] == approx(visited[-1], abs=1e-11) == 2.0945514815423265
    assert_allclose(ref.secant(lambda x: x**3 - 2 * x - 5, 3.5, 4, 1e-12, 50)[2:9], visited[2:9])
    before, middle, last = np.log([e for x in xs if (e := abs(x - xs[-1])) > 1e-13][-3:])
    assert (last - middle) / (middle - before) == approx((1 + 5**0.5) / 2, abs=0.05)


def test_secant_on_two_gives_the_known_fractions_and_counts_new_points():
    assert ref.secant(lambda x: x * x - 2, 1, 2, 0, 3) == approx([1, 2, 4 / 3, 7 / 5, 58 / 41])


def test_the_long_step_is_the_exact_step_of_the_iteration_before():
    xs = ref.barzilai_borwein(q.f, q.grad, q.x0, 0.01, 0, 8)
    for before, x, after in zip(xs, xs[1:], xs[2:], strict=False):
        g = q.grad(before)
        assert_allclose(after, x - g @ g / (g @ q.Q @ g) * q.grad(x))


@pytest.mark.parametrize("later_step", [long_step, short_step])
def test_two_point_steps_beat_exact_ones_and_find_scipys_minimum(later_step):
    xs = ref.barzilai_borwein(q.f, q.grad, q.x0, 0.01, 1e-8, 1000, later_step=later_step)
    assert 2 * len(xs) < len(ref.steepest_descent_quadratic(q.Q, q.b, q.x0, 1e-8, 1000))
    p = soft_maximum(4, seed=4)
    xs = ref.barzilai_borwein(p.f, p.grad, p.x0, 0.1, 1e-8, 1000, later_step=later_step)
    assert_allclose(xs[-1], optimize.minimize(p.f, p.x0, jac=p.grad, tol=1e-9).x, atol=1e-5)


def test_adam_takes_steps_of_constant_size_on_a_slope_and_ignores_the_scale_of_f():
    xs = ref.adam(lambda x: [3, -0.01], [0, 0], 0.1, 0.9, 0.999, 0, 20)
    assert_allclose(xs, np.outer(range(21), [-0.1, 0.1]))
    scaled = ref.adam(lambda x: 1000 * q.grad(x), q.x0, 0.1, 0.9, 0.99, 0, 30)
    assert_allclose(scaled, ref.adam(q.grad, q.x0, 0.1, 0.9, 0.99, 0, 30))


def test_adams_corrected_moments_are_weighted_means_of_the_gradients():
    xs = ref.adam(q.grad, q.x0, 0.1, 0.8, 0.95, 0.3, 12)
    gradients, ages = np.array([q.grad(x) for x in xs[:-1]]), np.arange(12)[::-1]
    m, v = np.average(gradients, 0, 0.8**ages), np.average(gradients**2, 0, 0.95**ages)
    assert_allclose(xs[-1], xs[-2] - 0.1 * m / (v**0.5 + 0.3))


def test_preconditioned_cg_takes_scipys_steps_and_one_step_when_m_is_a():
    M, visited = np.triu(np.tril(q.Q, 1), -1) + 5 * np.eye(5), [q.x0]
    cg(q.Q, q.b, q.x0, M=np.linalg.inv(M), maxiter=4, callback=lambda x: visited.append(x.copy()))
    assert_allclose(ref.preconditioned_cg(q.Q, q.b, M, q.x0, 0, 4), visited)
    assert_allclose(ref.preconditioned_cg(q.Q, q.b, q.Q, q.x0, 1e-9, 9), [q.x0, q.solution])


@pytest.mark.parametrize(
    ("method", "twin"), [(ref.hestenes_stiefel, ref.polak_ribiere), (ref.dai_yuan, ref.fletcher_reeves)]
)
def test_with_exact_steps_each_beta_is_its_twin(method, twin):
    p = soft_maximum(6, seed=6)
    arguments = p.f, p.grad, p.x0, exact_search(p), 0, 5
    assert_allclose(method(*arguments), twin(*arguments), atol=1e-5)


def test_hestenes_stiefel_is_conjugate_and_dai_yuan_descends_after_any_step():
    p = soft_maximum(6, seed=6)
    xs = np.array(ref.hestenes_stiefel(p.f, p.grad, p.x0, lambda x, d: 0.2, 0, 4))
    steps, changes = np.diff(xs, axis=0), np.diff([p.grad(x) for x in xs], axis=0)
    assert_allclose((steps[1:] * changes[:-1]).sum(axis=1), 0, atol=1e-12)
    p = ROSENBROCK
    xs = ref.dai_yuan(p.f, p.grad, p.x0, lambda x, d: ref.wolfe(p.f, p.grad, x, d, 1e-4, 0.9), 1e-6, 100)
    assert all(p.grad(x) @ (after - x) < 0 for x, after in pairwise(xs))


def test_sr1_is_scipys_and_learns_any_symmetric_matrix_in_n_steps():
    A, H, scipys = q.Q - 4 * np.eye(5), np.eye(5), optimize.SR1(init_scale=1.0)
    scipys.initialize(5, "inv_hess")
    for s in np.random.default_rng(1).normal(size=(5, 5)):
        H = ref.sr1_update(H, s, A @ s)
        scipys.update(s, A @ s)
        assert_allclose(H, scipys.get_matrix())
    assert_allclose(H @ A, np.eye(5), atol=1e-9)


@pytest.mark.parametrize("s", [[1, 0], [1, 5], [1 + 4e-8, 5]])
def test_sr1_skips_a_vanishing_denominator(s):
    assert ref.sr1_update(np.eye(2), s, [1, 0]).tolist() == [[1, 0], [0, 1]]


def test_the_two_loops_are_scipys_and_the_dense_updates():
    *S, g = np.random.default_rng(2).normal(size=(4, 5))
    Y = [(q.Q + k * np.eye(5)) @ s for k, s in enumerate(S)]
    gamma = S[-1] @ Y[-1] / (Y[-1] @ Y[-1])
    H = gamma * np.eye(5)
    for s, y in zip(S, Y, strict=True):
        H = ref.bfgs_update(H, s, y)
    assert_allclose(ref.lbfgs_direction(g, S, Y), -H @ g)
    # SciPy starts from the identity, which is what scaling y by γ comes to.
    assert_allclose(-H @ g, -gamma * optimize.LbfgsInvHessProduct(np.array(S), gamma * np.array(Y)).matvec(g))
    assert_allclose(ref.lbfgs_direction(g, [], []), -g)


@pytest.mark.parametrize("m", [1, 2, 5])
def test_lbfgs_takes_scipys_directions(m):
    p, xs = soft_maximum(6, seed=6), []
    options = {"maxcor": m, "maxiter": 7}
    optimize.minimize(
        p.f, p.x0, jac=p.grad, method="L-BFGS-B", options=options, callback=lambda x: xs.append(x.copy())
    )
    lengths = iter(norm(np.diff([p.x0, *xs], axis=0), axis=1))
    found = ref.lbfgs(p.f, p.grad, p.x0, lambda x, d: next(lengths) / norm(d), m, 0, len(xs))
    assert len(xs) == 7
    assert_allclose(found[1:], xs, atol=1e-8)


def test_lbfgs_solves_rosenbrock():
    p = ROSENBROCK
    assert_allclose(ref.lbfgs(p.f, p.grad, p.x0, wolfe_search(p, 0.9), 3, 1e-8, 100)[-1], [1, 1])


@pytest.mark.parametrize("shift", [0, -8, -30])
@pytest.mark.parametrize("radius", [0.01, 0.3, 5])
def test_the_cauchy_point_is_the_best_along_the_gradient(shift, radius):
    g, B = q.b, q.Q + shift * np.eye(5)
    ray = np.outer(np.linspace(0, radius, 100_001), -g / norm(g))
    best = ray[(ray @ g + ((ray @ B) * ray).sum(axis=1) / 2).argmin()]
    assert_allclose(ref.cauchy_point(g, B, radius), best, atol=1e-5 * radius)


@pytest.mark.parametrize("share", [0.01, 0.5, 0.9, 0.999, 1.5])
def test_dogleg_is_scipys_and_no_worse_than_the_cauchy_point(share):
    g = q.Q @ np.ones(5) + np.linalg.eigh(q.Q)[1][:, 0] * 20
    radius, model = share * norm(solve(q.Q, g)), lambda p: g @ p + p @ q.Q @ p / 2
    step = ref.dogleg(g, q.Q, radius)
    assert_allclose(step, DoglegSubproblem(0 * g, model, lambda x: g, lambda x: q.Q).solve(radius)[0])
    assert model(step) <= model(ref.cauchy_point(g, q.Q, radius)) + 1e-12


def test_the_steps_from_a_stationary_point_are_zero():
    assert not ref.cauchy_point([0, 0], np.eye(2), 1).any() and not ref.dogleg([0, 0], np.eye(2), 1).any()


def test_the_penalty_path_is_the_one_worked_by_hand():
    """min ‖x‖² with x₁ = 1, x₂ ≥ 2 and x₁ ≤ 9."""
    p = constrained(
        quadric(2 * np.eye(2), [0, 0], 0), h=[affine([1, 0], -1)], g=[affine([0, -1], 2), affine([1, 0], -9)]
    )
    triples = ref.quadratic_penalty(p, [5, 5], 0.5, 10, 5)
    for (x, lam, mu), rho in zip(triples, 0.5 * 10.0 ** np.arange(5), strict=True):
        assert_allclose([*x, *lam, *mu], rho / (2 + rho) * np.array([1, 2, -2, 4, 0]), atol=1e-8)
