"""The course's worked examples, and the facts behind the misprints in its notes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import reference as ref
from reference.driver import constant, descend
from reference.stopping import never
from tests.reference import problems
from tests.reference.problems import ROSENBROCK, affine, constrained, quadric, smooth


@pytest.mark.parametrize("x0", [[0, 0], [7, -3], [-100, 40]])
def test_one_exact_step_solves_a_round_bowl(x0):
    def f(v):
        return (v[0] - 2) ** 2 + 2 * v[0] + v[1] ** 2 - v[1] + 3

    def grad(v):
        return 2 * v - [2, 1]

    xs = ref.steepest_descent(f, grad, x0, lambda x, d: ref.exact_line_search(f, grad, x, d), 1e-8, 50)
    assert_allclose(xs, [x0, [1, 0.5]])


def test_pure_newton_converges_to_a_maximum():
    g, dg = (lambda x: 4 * x**3 - 48 * x), (lambda x: 12 * x**2 - 48)
    xs = ref.newton_1d(g, dg, 1, 1e-10, 50)
    assert xs[:3] == approx([1, -2 / 9, 0.00185185], abs=1e-8)
    assert ref.classify_critical_point([g(xs[-1])], [[dg(xs[-1])]], 1e-9) == "maximum"
    in_vectors = ref.newton(None, g, lambda x: np.diag(dg(x)), [1], 1e-10, 50)
    assert_allclose(np.ravel(in_vectors)[:3], xs[:3])


def test_exact_steps_zigzag_at_right_angles():
    steps = np.diff(ref.steepest_descent_quadratic(np.diag([2, 20]), [0, 0], [10, 1], 0, 12), axis=0)
    assert len(steps) == 12
    assert_allclose((steps[1:] * steps[:-1]).sum(axis=1), 0, atol=1e-12)
    xs = ref.steepest_descent_quadratic([[2, 1], [1, 6]], [0, 0], [3, 3], 1e-10, 100)
    assert_allclose(xs[-1], 0, atol=1e-10)


def test_unit_directions_oscillate_or_stall():
    def run(step_rule, t0):
        return np.ravel(descend(lambda run: -np.sign(run.g), step_rule, lambda t: 2 * t, [t0], never, 50))

    assert list(run(constant(4), 2)[:5]) == [2, -2, 2, -2, 2]
    assert run(lambda run, d: 2.0**-run.k, 3)[-1] == approx(1)


def test_optimal_parameters():
    assert ref.optimal_parameters(0.5, 1.5)[0] == 1
    q = problems.quadratic([1, 100])
    step, alpha, beta = ref.optimal_parameters(1, 100)
    assert (step, alpha, beta) == approx((2 / 101, 4 / 121, 81 / 121))
    plain = ref.gradient_descent(q.f, q.grad, q.x0, step, 1e-8, 5000)
    heavy = ref.heavy_ball(q.f, q.grad, q.x0, alpha, beta, 1e-8, 5000)
    assert len(plain) / len(heavy) == approx(8, abs=0.5)


def test_a_global_and_a_local_minimum():
    def f(v):
        x, y = v
        return np.log(x**4 + 2 * (x - 2) ** 3 + 100 * np.exp(-(x**2)) + 300) + np.log(1 + y**2)

    best = ref.particle_swarm(f, [-10, -10], [10, 10], np.random.default_rng(0), 30, 150)[-1]
    assert_allclose(best, [-3.617282, 0], atol=1e-5)
    local = ref.nelder_mead(f, [[2, 0.2], [2.2, 0], [1.8, 0]], 1e-8, 500)[-1]
    assert_allclose(local, [1.684682, 0], atol=1e-6)


def test_the_newton_direction_can_climb():
    g = np.array([1.0, -3, 2])
    d = ref.newton(None, lambda x: g, lambda x: np.diag([10, 3, -1]), [0, 0, 0], 0, 1)[1]
    assert_allclose(d, [-0.1, 1, 2])
    assert g @ d == approx(0.9)


@pytest.mark.parametrize(("sign", "multiplier"), [(-1, 0.5), (1, -0.5)])
def test_both_kkt_points_of_the_circle(sign, multiplier):
    normal = [[2 * sign, 2 * sign]]
    lam, _ = ref.kkt_multipliers([1, 1], normal, [], [])
    assert lam == approx([multiplier])
    assert ref.kkt_residuals([1, 1], [0], normal, [], [], lam, []) == approx((0, 0, 0, 0))
    _, mu = ref.kkt_multipliers([1, 1], [], [0], normal)
    assert ref.kkt_residuals([1, 1], [], [], [0], normal, [], mu) == approx((0, 0, max(-multiplier, 0), 0))


@pytest.mark.parametrize("inequality", [False, True])
@pytest.mark.parametrize("x0", [[1, 1], [0, 0], [3, 3], [2, -1], [-1, -1]])
def test_the_circle_is_never_left_at_its_maximiser(x0, inequality):
    triple = ref.solve_nlp(problems.circle(inequality), x0, 1e-10)
    assert_allclose(np.concatenate(triple), [-1, -1, 0.5], atol=1e-9)


@pytest.mark.parametrize(("start", "x1"), [(3, 3.141275), (9, 9.423826)])
def test_local_minima_on_a_cosine(start, x1):
    wave = smooth(
        lambda x: np.cos(x[0]) - x[1], lambda x: [-np.sin(x[0]), -1], lambda x: np.diag([-np.cos(x[0]), 0])
    )
    p = constrained(quadric(np.diag([0.02, 2]), [0, 200], 1e4), g=[wave])
    assert_allclose(ref.solve_nlp(p, [start, 0], 1e-8).x, [x1, np.cos(x1)], atol=1e-6)


def test_a_cusp_has_no_multiplier():
    p = constrained(
        affine([0, 1]), g=[smooth(lambda x: x[0] ** 2 - x[1] ** 3, lambda x: [2, -3] * x ** [1, 2], None)]
    )
    x = np.zeros(2)
    at_origin = p.jac_h(x), p.g(x), p.jac_g(x)
    assert not ref.licq(*at_origin)
    assert not ref.mfcq(*at_origin)
    assert (
        ref.kkt_residuals(p.grad(x), p.h(x), *at_origin, *ref.kkt_multipliers(p.grad(x), *at_origin))[0] == 1
    )


@pytest.mark.parametrize("theta0", [[1, 1, 1, 0], [1, 1, 1, 1], [0, 0, 0, 0], [3, 10, 3, 1], [9, 80, -2, 50]])
def test_the_two_exponentials(theta0):
    t = np.linspace(0, 2, 21)
    y = [5.8955, 3.5639, 2.5173, 1.9790, 1.8990, 1.3938, 1.1359, 1.0096, 1.0343, 0.8435, 0.6856]
    y += [0.6100, 0.5392, 0.3946, 0.3903, 0.5474, 0.3459, 0.1370, 0.2211, 0.1704, 0.2636]
    terms = ref.fit_exponentials(t, y, theta0).reshape(2, 2)
    assert_allclose(terms[np.argsort(-terms[:, 1])], [[3.00690, 10.58644], [2.88903, 1.40032]], atol=1e-5)
    assert ((sum(a * np.exp(-rate * t) for a, rate in terms) - y) ** 2).sum() == approx(0.1477226, abs=1e-7)


def test_hock_schittkowski_71():
    p = problems.hock_schittkowski_71()
    assert p.f(ref.solve_nlp(p, [1, 5, 5, 1], 1e-9).x) == approx(17.0140173, abs=1e-7)


def test_misprinted_nesterov_diverges_where_the_true_one_converges():
    q = problems.quadratic(np.linspace(1, 100, 10))
    previous = x = q.x0
    for k in range(400):
        previous, x = x, x - q.grad(x + (k - 1) / (k + 2) * (x - previous)) / 100
    assert np.linalg.norm(x) > 1e6
    assert_allclose(ref.nesterov(q.f, q.grad, q.x0, 1 / 100, 0, 400)[-1], q.solution, atol=1e-2)


def test_the_step_of_cg_needs_its_sign_and_its_loop_a_tolerance():
    q = problems.quadratic([1, 3, 7, 20, 50, 90])
    g = q.grad(q.x0)
    alpha = ref.exact_step_quadratic(q.Q, g, -g)
    assert q.f(q.x0 - alpha * g) < q.f(q.x0) < q.f(q.x0 + alpha * g)
    assert 0 < np.linalg.norm(q.grad(ref.conjugate_gradient(q.Q, q.b, q.x0, 0, 6)[-1])) < 1e-8


def test_wolfe_bisection_measures_along_the_unit_vector():
    r = ROSENBROCK
    d = -r.grad(r.x0)
    moves = [k * ref.wolfe_bisection(r.f, r.grad, r.x0, k * d, 10, 1e-4, 0.1, 0.1) for k in (1e-3, 1, 50)]
    assert_allclose(moves, moves[0])


def test_wolfe_bisection_slows_newton_down():
    r = ROSENBROCK

    def iterations(rule, *settings):
        def search(x, d):
            return rule(r.f, r.grad, x, d, *settings)

        return len(ref.modified_newton(r.f, r.grad, r.hess, r.x0, search, 1e-3, 1e-3, 1e-8, 200)) - 1

    assert iterations(ref.strong_wolfe, 1e-4, 0.9) <= 22
    assert 30 <= iterations(ref.wolfe_bisection, 1, 1e-4, 0.9, 0.5) < 200


def test_large_pivots_do_not_bound_the_smallest_eigenvalue():
    A = np.array([[1, 30], [30, 900.01]])
    L = ref.identity_modification(A, 1e-3, 1e-3)
    assert_allclose(L @ L.T, A)
    assert np.linalg.eigvalsh(A)[0] == approx(1.1e-5, rel=0.02)


def test_stationarity_takes_the_gradients_of_the_constraints_not_their_values():
    assert ref.kkt_residuals([1, 1], [7], [[-2, 0]], [-3], [[0, -4]], [0.5], [0.25]) == (0, 7, 0, 0.75)
