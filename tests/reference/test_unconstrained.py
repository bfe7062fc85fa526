"""Smooth unconstrained methods, against their theorems and SciPy."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose
from pytest import approx
from scipy import optimize
from scipy.sparse.linalg import cg

import reference as ref
from reference.stopping import named_rule
from tests.reference.problems import ROSENBROCK, quadratic, soft_maximum

q = quadratic([1, 2, 5, 11, 25])


def wolfe_search(p, c2=0.1):
    return lambda x, d: ref.strong_wolfe(p.f, p.grad, x, d, 1e-4, c2)


def exact_search(p):
    return lambda x, d: ref.exact_line_search(p.f, p.grad, x, d)


def errors(xs, solution=q.solution):
    return norm(np.array(xs) - solution, axis=1)


def energies(xs):
    return np.array([e @ q.Q @ e for e in np.array(xs) - q.solution])


SEARCHING = {
    "armijo": lambda p, _, *stop: ref.gradient_descent_armijo(p.f, p.grad, p.x0, 1, 0.5, 0.1, *stop),
    "steepest": lambda p, *rest: ref.steepest_descent(p.f, p.grad, p.x0, *rest),
    "diagonal": lambda p, *rest: ref.diagonal_scaling(p.f, p.grad, p.hess, p.x0, *rest),
    "damped": lambda p, *rest: ref.damped_newton(p.f, p.grad, p.hess, p.x0, *rest),
    "modified": lambda p, ls, *stop: ref.modified_newton(p.f, p.grad, p.hess, p.x0, ls, 1e-6, 1e-3, *stop),
    "fletcher_reeves": lambda p, *rest: ref.fletcher_reeves(p.f, p.grad, p.x0, *rest),
    "polak_ribiere": lambda p, *rest: ref.polak_ribiere(p.f, p.grad, p.x0, *rest),
    "dfp": lambda p, *rest: ref.dfp(p.f, p.grad, p.x0, *rest),
    "bfgs": lambda p, *rest: ref.bfgs(p.f, p.grad, p.x0, *rest),
    "broyden": lambda p, ls, *stop: ref.broyden(p.f, p.grad, p.x0, ls, 0.4, *stop),
}


@pytest.mark.parametrize("name", SEARCHING)
@pytest.mark.parametrize("n", [2, 4, 6])
def test_descends_to_scipys_minimum_and_stops_there(name, n):
    p = soft_maximum(n, seed=n)
    xs = SEARCHING[name](p, wolfe_search(p), 1e-6, 2000)
    assert all(p.f(after) < p.f(before) for before, after in pairwise(xs))
    assert norm(p.grad(xs[-1])) <= 1e-6 < min(norm(p.grad(x)) for x in xs[:-1])
    assert_allclose(xs[-1], optimize.minimize(p.f, p.x0, jac=p.grad, tol=1e-9).x, atol=1e-5)


@pytest.mark.parametrize("name", ["steepest", "fletcher_reeves", "dfp", "bfgs"])
def test_wolfe_steps_go_on_where_round_off_hides_the_decrease(name):
    p = soft_maximum(4)
    assert norm(p.grad(SEARCHING[name](p, wolfe_search(p), 1e-12, 2000)[-1])) <= 1e-12


@pytest.mark.parametrize(("step", "rate"), [(0.02, 0.98), (0.079, 0.975)])
def test_the_rate_of_a_fixed_step(step, rate):
    e = errors(ref.gradient_descent(q.f, q.grad, q.x0, step, 0, 300))
    assert e[-1] / e[-2] == approx(rate, abs=1e-4)


def test_first_steps_worked_out_on_half_x_squared():
    def run(method, *settings):
        return np.ravel(method(None, lambda x: x, [1], *settings, 0, 3))

    assert_allclose(run(ref.gradient_descent_diminishing, 0.5), [1, 1 / 2, 3 / 8, 5 / 16])
    assert_allclose(run(ref.heavy_ball, 0.5, 0.25), [1, 1 / 2, 1 / 8, -1 / 32])
    assert_allclose(run(ref.nesterov, 0.5), [1, 1 / 2, 1 / 4, 3 / 32])


def test_kantorovich():
    gaps = energies(ref.steepest_descent_quadratic(q.Q, q.b, q.x0, 0, 40))
    assert 0.8 < max(gaps[1:] / gaps[:-1]) <= (24 / 26) ** 2


def test_heavy_ball_rate():
    e = errors(ref.heavy_ball(q.f, q.grad, q.x0, *ref.optimal_parameters(1, 25)[1:], 0, 60))
    assert (e[60] / 60 / (e[40] / 40)) ** (1 / 20) == approx(4 / 6, rel=0.01)


def test_nesterov_keeps_the_bound_that_gradient_descent_breaks():
    p = quadratic(np.geomspace(1e-4, 1, 12))

    def keeps_bound(method):
        gaps = [p.f(x) - p.f(p.solution) for x in method(p.f, p.grad, p.x0, 1, 0, 500)]
        return all(gap <= 2 * norm(p.x0 - p.solution) ** 2 / k**2 for k, gap in enumerate(gaps) if k)

    assert keeps_bound(ref.nesterov)
    assert not keeps_bound(ref.gradient_descent)


def test_coordinate_sweeps_are_gauss_seidel():
    for before, after in pairwise(ref.coordinate_descent(q.Q, q.b, q.x0, 0, 5)):
        assert_allclose(np.tril(q.Q) @ after + np.triu(q.Q, 1) @ before, q.b)
    before, after = ref.block_coordinate_descent(q.Q, q.b, q.x0, [[3, 0], [1, 2, 4]], 0, 1)
    assert_allclose(q.grad(np.where([1, 0, 0, 1, 0], after, before))[[0, 3]], 0, atol=1e-12)
    assert_allclose(q.grad(after)[[1, 2, 4]], 0, atol=1e-12)


def test_random_coordinates_move_one_at_a_time_to_their_minimum():
    xs = ref.random_coordinate_descent(q.Q, q.b, q.x0, np.random.default_rng(0), 1e-8, 9000)
    for before, after in pairwise(xs):
        assert sum(after != before) <= 1
        assert_allclose(q.grad(after)[after != before], 0, atol=1e-12)
    assert errors(xs)[-1] <= 1e-8


def test_one_step_is_enough_with_the_true_hessian():
    assert_allclose(ref.newton(q.f, q.grad, q.hess, q.x0, 1e-9, 9), [q.x0, q.solution])
    D = np.diag([1.0, 50])
    xs = ref.diagonal_scaling(None, lambda x: D @ x, lambda x: D, [3, 4], lambda x, d: 1, 1e-9, 9)
    assert_allclose(xs, [[3, 4], [0, 0]])


def test_newton_has_order_two_and_lazy_newton_saves_hessians():
    calls = []

    def hess(x):
        calls.append(x)
        return np.diag(np.exp(x))

    e = errors(ref.newton(None, np.expm1, hess, [1, 0.5], 1e-9, 50), 0)
    assert e[-1] / e[-2] ** 2 == approx(0.5, rel=0.01)
    calls.clear()
    xs = ref.lazy_newton(None, np.expm1, hess, [1, 0.5], 3, 1e-9, 50)
    assert_allclose(calls, xs[:-1:3])
    assert_allclose(xs[2], xs[1] - np.expm1(xs[1]) / np.exp(xs[0]))
    assert norm(xs[-1]) <= 1e-9


@pytest.mark.parametrize(
    ("A", "delta", "tau"),
    [
        ([[2, 1], [1, 2]], 0.1, 0),
        ([[1, 0], [0, -3]], 0.1, 3.5),
        ([[1, 4], [4, 1]], 0.1, 4),
        (np.eye(2), 2.5, 2),
    ],
)
def test_identity_modification(A, delta, tau):
    L = ref.identity_modification(A, delta, 0.5)
    assert L[0, 1] == 0
    assert_allclose(L @ L.T, A + tau * np.eye(2))


def test_modified_newton_descends_from_an_indefinite_start():
    r, x0 = ROSENBROCK, np.array([0.0, 1])
    assert np.linalg.eigvalsh(r.hess(x0))[0] < 0
    xs = ref.modified_newton(r.f, r.grad, r.hess, x0, wolfe_search(r, 0.9), 1e-3, 1e-3, 1e-9, 40)
    assert all(np.diff([r.f(x) for x in xs]) < 0)
    assert_allclose(xs[-1], 1)


def test_conjugate_directions():
    V = np.random.default_rng(1).normal(size=(5, 5))
    xs = ref.conjugate_directions(q.Q, q.b, q.x0, V)
    steps = np.diff(xs, axis=0)
    assert_allclose(np.triu(steps @ q.Q @ steps.T, 1), np.zeros((5, 5)), atol=1e-10)
    assert_allclose(np.tril(np.linalg.solve(V, steps.T), -1), 0, atol=1e-10)
    assert_allclose(xs[-1], q.solution)


def test_conjugate_gradient_follows_scipy_within_the_chebyshev_bound():
    theirs = [q.x0]
    cg(q.Q, q.b, q.x0, atol=1e-9, callback=lambda x: theirs.append(x.copy()))
    xs = ref.conjugate_gradient(q.Q, q.b, q.x0, 1e-9, 50)
    assert_allclose(xs, theirs)
    e = np.sqrt(energies(xs))
    assert all(e <= 2 * (4 / 6) ** np.arange(6) * e[0])


@pytest.mark.parametrize("distinct", range(1, 6))
def test_conjugate_gradient_takes_a_step_for_each_distinct_eigenvalue(distinct):
    p = quadratic(np.repeat(np.linspace(100, 1, distinct), 3))
    assert len(ref.conjugate_gradient(p.Q, p.b, p.x0, 1e-7, 50)) == distinct + 1


@pytest.mark.parametrize("name", ["fletcher_reeves", "polak_ribiere", "dfp", "bfgs", "broyden"])
def test_exact_steps_on_a_quadratic_give_linear_cg(name):
    xs = SEARCHING[name](q, exact_search(q), 1e-6, 50)
    assert_allclose(xs, ref.conjugate_gradient(q.Q, q.b, q.x0, 1e-6, 50), atol=1e-7)


@pytest.mark.parametrize(("method", "x2"), [(ref.fletcher_reeves, 1 / 8), (ref.polak_ribiere, 3 / 8)])
def test_the_two_betas_differ_under_inexact_steps(method, x2):
    assert method(None, lambda x: x, [1], lambda x, d: 0.5, 0, 2)[2] == approx([x2])


@pytest.mark.parametrize("seed", range(5))
def test_secant_updates(seed):
    H, s = quadratic([1, 2, 3, 4, 5], seed + 1).Q, np.random.default_rng(seed).normal(size=5)
    y = q.Q @ s
    theirs = optimize.BFGS(init_scale=1.0)
    theirs.initialize(5, "inv_hess")
    theirs.update(y, q.Q @ y)
    start = theirs.get_matrix()
    theirs.update(s, y)
    assert_allclose(ref.bfgs_update(start, s, y), theirs.get_matrix(), atol=1e-12)
    dfp, bfgs = ref.dfp_update(H, s, y), ref.bfgs_update(H, s, y)
    assert_allclose(np.linalg.inv(dfp), ref.bfgs_update(np.linalg.inv(H), y, s))
    for xi in (0, 0.3, 1):
        updated = ref.broyden_update(H, s, y, xi)
        assert_allclose(updated, (1 - xi) * dfp + xi * bfgs)
        assert_allclose(updated @ y, s)
        assert_allclose(updated, updated.T)
        assert np.linalg.eigvalsh(updated)[0] > 0


def test_the_broyden_family_runs_from_dfp_to_bfgs():
    r = ROSENBROCK
    start, search = (r.f, r.grad, r.x0), wolfe_search(r, 0.9)
    dfp, bfgs = ref.dfp(*start, search, 0, 6), ref.bfgs(*start, search, 0, 6)
    assert_allclose(ref.broyden(*start, search, 0, 0, 6), dfp)
    assert_allclose(ref.broyden(*start, search, 1, 0, 6), bfgs)
    assert norm(dfp[-1] - bfgs[-1]) > 1e-3


def test_bfgs_is_superlinear_on_rosenbrock():
    e = errors(SEARCHING["bfgs"](ROSENBROCK, wolfe_search(ROSENBROCK, 0.9), 1e-10, 60), 1)
    assert e[-1] < 1e-5 * e[-4]


@pytest.mark.parametrize(
    ("rule", "tol", "steps"),
    [("gradient", 1, 3), ("relative", 0.5, 1), ("max-norm", 1, 2), ("step", 1, 4), ("either", 1, 3)],
)
def test_stop_rules_while_x_halves(rule, tol, steps):
    assert (
        len(ref.gradient_descent(None, lambda x: x, [3, 4], 0.5, named_rule(rule, tol, 2), 50)) == steps + 1
    )
