"""Projections, and the methods that stay inside a convex set."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose
from pytest import approx

import reference as ref
from tests.reference.problems import affine, bounds, constrained, quadratic, quadric, slsqp

SIMPLEX = {"h": [affine([1, 1, 1], -1)], "g": bounds(3, 0, 9)}
SETS = {
    "box": (lambda z: ref.project_box(z, [-1] * 3, [2] * 3), {"g": bounds(3, -1, 2)}),
    "ball": (lambda z: ref.project_ball(z, [1, 0, 0], 2), {"g": [quadric(2 * np.eye(3), [-2, 0, 0], -3)]}),
    "halfspace": (lambda z: ref.project_halfspace(z, [1, 2, 3], 1), {"g": [affine([1, 2, 3], -1)]}),
    "affine": (
        lambda z: ref.project_affine(z, [[1, 2, 3], [1, 0, 1]], [1, 2]),
        {"h": [affine([1, 2, 3], -1), affine([1, 0, 1], -2)]},
    ),
    "simplex": (ref.project_simplex, SIMPLEX),
}
q = quadratic([1, 2, 4], seed=4)
CORNER = np.array([1.0, 0, 0])


def best_corner(g):
    return np.eye(3)[g.argmin()]


@pytest.mark.parametrize("name", SETS)
def test_projections_are_the_nearest_points(name):
    project, constraints = SETS[name]
    points = 2 * np.random.default_rng(0).normal(size=(15, 3))
    nearest = np.array([project(z) for z in points])
    for z, x in zip(points, nearest, strict=True):
        assert_allclose(x, slsqp(constrained(quadric(np.eye(3), -z, 0), **constraints), z).x, atol=1e-5)
        assert max((nearest - x) @ (z - x)) <= 1e-12
        if norm(z - x) > 0:
            a, c = ref.separating_hyperplane(project, z)
            assert max(nearest @ a) < c < a @ z


def test_repeated_equations_define_the_same_affine_set():
    assert_allclose(ref.project_affine([3, 1], [[1, 1], [2, 2]], [2, 4]), [2, 0], atol=1e-12)


def test_the_psd_projection_is_moreaus_decomposition():
    Z = quadratic([-3, -1, 2, 5]).Q
    P = ref.project_psd(Z)
    assert_allclose(np.linalg.eigvalsh(P), [0, 0, 2, 5], atol=1e-12)
    assert_allclose(P @ (Z - P), 0, atol=1e-12)


@pytest.mark.parametrize(
    "method",
    [
        lambda: ref.projected_gradient(q.f, q.grad, ref.project_simplex, CORNER, 0.25, 0.5, 1e-9, 999),
        lambda: ref.accelerated_projected_gradient(q.f, q.grad, ref.project_simplex, CORNER, 0.25, 1e-9, 999),
        lambda: ref.frank_wolfe(q.f, q.grad, best_corner, CORNER, 1e-3, 999),
        lambda: ref.frank_wolfe_armijo(q.f, q.grad, best_corner, CORNER, 0.5, 0.1, 1e-3, 999),
    ],
)
def test_feasible_methods_stay_on_the_simplex_and_stop_at_its_minimum(method):
    xs = np.array(method())
    assert 2 < len(xs) < 1000
    assert xs.min() >= 0
    assert_allclose(xs.sum(axis=1), 1)
    assert q.f(xs[-1]) == approx(slsqp(constrained(q, **SIMPLEX), CORNER).fun, abs=1e-3)


def test_without_a_constraint_the_projected_methods_are_the_plain_ones():
    xs = ref.projected_gradient(q.f, q.grad, lambda z: z, q.x0, 0.4, 0.5, 0, 9)
    assert_allclose(xs, ref.gradient_descent(q.f, q.grad, q.x0, 0.2, 0, 9))
    xs = ref.accelerated_projected_gradient(q.f, q.grad, lambda z: z, q.x0, 0.2, 0, 9)
    assert_allclose(xs, ref.nesterov(q.f, q.grad, q.x0, 0.2, 0, 9))


def test_frank_wolfe_steps_and_rate():
    xs = ref.frank_wolfe(None, lambda x: x - [0.2, 0.5, 0.3], best_corner, CORNER, 0, 50)
    assert_allclose(xs[1:3], [[0, 1, 0], [0, 1 / 3, 2 / 3]])
    assert all(norm(x - [0.2, 0.5, 0.3]) ** 2 / 2 <= 4 / (k + 2) for k, x in enumerate(xs))
