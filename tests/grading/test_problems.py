"""The problems against finite differences and SciPy."""

import numpy as np
import pytest
from scipy.optimize import linprog, minimize
from scipy.optimize._numdiff import approx_derivative

from exercises.constrained_solvers.problems import draw_convex
from grader.problems import sampling, serialisation
from grader.problems.case import OBJECTIVE, PROBLEM, case
from grader.problems.feasible_sets import Ball, Box, Simplex
from grader.problems.line_search import NotDescentError, strong_wolfe_step
from grader.problems.scalar import Curve
from grader.problems.standard_functions import Moved, Rastrigin

DRAWS = [getattr(sampling, name) for name in dir(sampling) if name.startswith("draw_")]
every_family = pytest.mark.parametrize("draw", DRAWS, ids=lambda draw: draw.__name__)


def draw_rastrigin(rng):
    return case(Moved(Rastrigin(3), sampling.rotation(rng, 3), rng.normal(size=3)), x0=rng.normal(size=3))


@pytest.mark.parametrize("draw", [*DRAWS, draw_rastrigin], ids=lambda draw: draw.__name__)
def test_derivatives_agree_with_differences(draw):
    for seed in range(5):
        drawn = draw(np.random.default_rng(seed))
        f, x = drawn[OBJECTIVE], drawn["x0"]
        assert f.gradient(x) == pytest.approx(approx_derivative(f.value, x), rel=1e-6, abs=1e-6)
        assert f.hessian(x) == pytest.approx(approx_derivative(f.gradient, x), rel=1e-6, abs=1e-5)


def test_the_derivative_of_a_curve_agrees_with_differences():
    curve, x = Curve((1, -2, 0.5, 0.3), origin=0.7, growth=2, speed=-0.6, wave=0.4), np.linspace(-2, 2, 9)
    assert curve.gradient(x) == pytest.approx((curve.value(x + 1e-6) - curve.value(x - 1e-6)) / 2e-6)
    assert curve.value(x) == pytest.approx((curve.integral(x + 1e-6) - curve.integral(x - 1e-6)) / 2e-6)


@every_family
def test_scipy_finds_the_solution_that_was_built_in(draw):
    drawn = draw(np.random.default_rng(1))
    f = drawn[OBJECTIVE]
    found = minimize(f.value, drawn["x0"], jac=f.gradient, hess=f.hessian, method="trust-exact", tol=1e-10)
    assert found.x == pytest.approx(drawn.facts["solution"], abs=1e-6)


def test_a_quadratic_has_the_spectrum_asked_for():
    drawn = sampling.draw_quadratic(np.random.default_rng(0), n=6, condition=250)
    assert np.linalg.cond(drawn[OBJECTIVE].Q) == pytest.approx(250)


@pytest.mark.parametrize("counts", [(0, 2, 2), (2, 0, 0), (1, 1, 1), (2, 2, 1)])
def test_a_constrained_problem_has_its_derivatives_and_its_solution(counts):
    rng = np.random.default_rng(2)
    drawn = draw_convex(rng, *counts)
    p, x = drawn[PROBLEM], drawn["x0"]
    lam, mu = rng.normal(size=p.equalities), rng.normal(size=p.inequalities)

    def lagrangian(x):
        return p.f(x) + lam @ p.h(x) + mu @ p.g(x)

    def gradient(x):
        return p.grad(x) + lam @ p.jac_h(x) + mu @ p.jac_g(x)

    assert gradient(x) == pytest.approx(approx_derivative(lagrangian, x), abs=1e-6)
    assert p.hess(x, lam, mu) == pytest.approx(approx_derivative(gradient, x), abs=1e-6)
    assert (p.g(x) < 0).all()
    constraints = [{"type": "eq", "fun": p.h}, {"type": "ineq", "fun": lambda x: -p.g(x)}]
    assert minimize(p.f, x, constraints=constraints, tol=1e-12).x == pytest.approx(
        drawn.facts["solution"], abs=1e-5
    )


@pytest.mark.parametrize("region", [Box(-np.ones(4), np.arange(4.0)), Ball(np.arange(4.0), 1.5), Simplex(4)])
def test_no_point_of_a_set_makes_an_acute_angle_at_the_projection(region):
    for z in 3 * np.random.default_rng(3).normal(size=(20, 4)):
        nearest = region.project(z)
        assert region.excess(nearest) <= 1e-12
        assert (z - nearest) @ (region.minimise_linear(nearest - z) - nearest) <= 1e-12


def test_the_linear_oracle_agrees_with_a_linear_program():
    g = np.array([0.3, -1, 2, -0.5])
    assert Simplex(4).minimise_linear(g) == pytest.approx(linprog(g, A_eq=[[1] * 4], b_eq=[1]).x)
    assert Box(-np.ones(4), np.ones(4)).minimise_linear(g) == pytest.approx(linprog(g, bounds=(-1, 1)).x)


@every_family
@pytest.mark.parametrize("c2", [0.1, 0.9])
def test_the_given_line_search_meets_the_strong_wolfe_conditions(draw, c2):
    drawn = draw(np.random.default_rng(4))
    f, x = drawn[OBJECTIVE], drawn["x0"]
    for d in np.outer([1e-3, 1, 50], -f.gradient(x)):
        alpha, slope = strong_wolfe_step(f, x, d, c2), f.gradient(x) @ d
        assert f.value(x + alpha * d) <= f.value(x) + 1e-4 * alpha * slope
        assert abs(f.gradient(x + alpha * d) @ d) <= -c2 * slope
    with pytest.raises(NotDescentError, match="must be negative"):
        strong_wolfe_step(f, x, f.gradient(x), c2)


@every_family
def test_a_problem_survives_being_stored(draw):
    drawn = draw(np.random.default_rng(5))
    again = serialisation.decode(serialisation.encode(drawn))
    assert again[OBJECTIVE].value(again["x0"]) == drawn[OBJECTIVE].value(drawn["x0"])
