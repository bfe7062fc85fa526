"""One-variable methods and step rules, against their definitions and SciPy."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import optimize

import reference as ref
from tests.reference.problems import ROSENBROCK, quadratic, soft_maximum


def valley(x):
    return math.exp(x) - 3 * x


def valley_slope(x):
    return math.exp(x) - 3


@pytest.fixture(params=range(12))
def ray(request):
    """A descent direction that is not the gradient's, from far too short to far too long."""
    p = soft_maximum(3, request.param)
    d = -(10.0 ** (request.param % 6 - 3)) * np.array([1, 2, 5]) * p.grad(p.x0)
    p.args = p.f, p.grad, p.x0, d
    p.phi, p.slope = (lambda a: p.f(p.x0 + a * d)), (lambda a: p.grad(p.x0 + a * d) @ d)
    p.share = lambda a: (p.phi(a) - p.phi(0)) / (a * p.slope(0))
    return p


def test_grid_search_includes_both_ends():
    assert [ref.grid_search(valley, a, b, 5) for a, b in [(0, 2), (-4, 0), (2, 6)]] == [1, 0, 2]


def test_golden_section_shrinks_by_the_ratio_with_one_call_a_step():
    calls = []
    intervals = ref.golden_section(lambda x: calls.append(x) or valley(x), -2, 4, 1e-5)
    widths = np.diff(intervals).ravel()
    assert_allclose(widths[1:] / widths[:-1], 0.6180339887)
    assert widths[-1] <= 1e-5 < widths[-2]
    assert len(calls) == len(intervals) + 1
    assert all(a <= optimize.golden(valley, brack=(-2, 1, 4)) <= b for a, b in intervals)


@pytest.mark.parametrize("sign", [1, -1])
def test_bisection_finds_the_root_whichever_way_g_runs(sign):
    midpoints = ref.bisection(lambda x: sign * valley_slope(x), 0, 4, 1e-9)
    assert midpoints[-1] == approx(optimize.bisect(valley_slope, 0, 4), abs=5e-10)
    assert ref.bisection(lambda x: sign * valley_slope(x), 0, 4, 1) == [2, 1, 1.5, 1.25]


@pytest.mark.parametrize("root", [0, 2, 4])
def test_bisection_keeps_a_root_that_it_hits(root):
    assert ref.bisection(lambda x: x - root, 0, 4, 1e-9)[-1] == approx(root, abs=1e-9)


def test_a_zero_tolerance_ends_at_the_resolution_of_floats():
    assert ref.bisection(valley_slope, 0, 4, 0)[-1] == approx(math.log(3), abs=1e-15)
    assert ref.golden_section(lambda x: abs(x - 1.1), 0, 4, 0)[-1] == approx((1.1, 1.1), abs=1e-13)


def test_newton_1d_visits_scipys_points():
    visited = []
    root = optimize.newton(lambda x: visited.append(x) or valley_slope(x), 3, math.exp, tol=1e-5)
    xs = ref.newton_1d(valley_slope, math.exp, 3, 1e-5, 50)
    assert_allclose(xs, [*visited, root])
    assert ref.convergence_order([abs(x - math.log(3)) for x in xs[:-1]]) == approx((2, 0.5), rel=0.05)
    assert ref.newton_1d(valley_slope, math.exp, 3, 1e-5, 0) == [3]
    assert ref.newton_1d(lambda x: x**2, lambda x: 2 * x, 0, 1e-5, 9) == [0, 0]


def test_the_exact_step_on_a_quadratic_flattens_phi():
    q, d = quadratic([1, 4, 9]), np.array([1.0, -2, 0.5])
    assert q.grad(q.x0 + ref.exact_step_quadratic(q.Q, q.grad(q.x0), d) * d) @ d == approx(0, abs=1e-12)


def test_exact_and_limited_searches(ray):
    best = optimize.brentq(ray.slope, 0, 1e7)
    f, grad, x, d = ray.args
    assert ref.exact_line_search(f, grad, x, d) == approx(best, rel=1e-8)
    assert ref.exact_line_search(f, grad, x, -d) == 0
    assert ref.limited_line_search(f, x, d, 2, 1e-6) == approx(min(best, 2), abs=1e-6)


def test_the_exact_search_stays_in_the_domain():
    def f(x):
        return 9 * x[0] - math.log(x[0]) if x[0] > 0 else math.inf

    assert ref.exact_line_search(f, lambda x: 9 - 1 / x, [1], [-8]) == approx(1 / 9)


def test_armijo_takes_the_first_step_that_passes(ray):
    assert ref.armijo(*ray.args, 3, 0.7, 0.3) == approx(
        next(a for a in 3 * 0.7 ** np.arange(99) if ray.share(a) >= 0.3)
    )


def test_goldstein(ray):
    assert 0.4 <= ray.share(ref.goldstein(*ray.args, 0.4)) <= 0.6


@pytest.mark.parametrize(("c1", "c2"), [(1e-4, 0.9), (1e-4, 0.01), (0.4, 0.5)])
def test_wolfe_conditions(ray, c1, c2):
    weak, strong = ref.wolfe(*ray.args, c1, c2), ref.strong_wolfe(*ray.args, c1, c2)
    assert min(ray.share(weak), ray.share(strong)) >= c1
    assert ray.slope(weak) >= c2 * ray.slope(0)
    assert abs(ray.slope(strong)) <= -c2 * ray.slope(0)


def test_strong_wolfe_takes_the_unit_step_just_when_scipy_does():
    r, agreed = ROSENBROCK, set()
    for scale in np.geomspace(1e-6, 1e-2, 30):
        args = r.f, r.grad, r.x0, -scale * r.grad(r.x0)
        unit = optimize.line_search(*args, c1=1e-4, c2=0.5)[0] == 1
        assert (ref.strong_wolfe(*args, 1e-4, 0.5) == 1) == unit
        agreed.add(unit)
    assert agreed == {True, False}


@pytest.mark.parametrize(
    ("alpha_max", "c2", "rho", "distance"),
    [(0.01, 0.5, 0.5, 0.01), (3, 0.5, 0.5, 1.5), (4, 0.5, 0.1, 1.3), (4, -9, 0.1, 0.4 + 3.6 * 398 / 1024)],
    ids=["alpha_max", "backtracked", "bisected", "lower end after ten halvings"],
)
def test_wolfe_bisection_on_a_parabola(alpha_max, c2, rho, distance):
    """From 1 on x², Armijo holds up to the distance 1.8 and curvature from 1 − c2."""
    step = ref.wolfe_bisection(lambda x: x @ x, lambda x: 2 * x, [1], [-5], alpha_max, 0.1, c2, rho)
    assert 5 * step == approx(distance)


@pytest.mark.parametrize(
    ("rule", "settings"), [(ref.goldstein, [0.2]), (ref.wolfe, [0.1, 0.9]), (ref.strong_wolfe, [0.1, 0.9])]
)
def test_searches_explain_a_climb_and_a_bottomless_fall(rule, settings):
    with pytest.raises(ArithmeticError, match="must fall along d"):
        rule(lambda x: x @ x, lambda x: 2 * x, [1], [1], *settings)
    with pytest.raises(ArithmeticError, match="bounded below"):
        rule(np.sum, np.ones_like, [1], [-1], *settings)


def test_backtracking_ends_when_no_step_passes():
    assert ref.armijo(lambda x: math.nan, np.ones_like, [1], [-1], 1, 0.9, 0.1) == 0
