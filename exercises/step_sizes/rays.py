"""Points and descent directions, scaled so that the best step falls where a case needs it."""

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.runs import Draw
from exercises.common.samples import BOWL
from exercises.common.writing import prose
from grader.api import OBJECTIVE, Case, InputError, LogSumExp, Text, between, case, unit_vector, whole

RAY = prose(
    r"""
        $d$ is a descent direction at $x$. Write $\varphi(\alpha) = f(x + \alpha d)$, so that
        $\varphi'(\alpha) = \nabla f(x + \alpha d)^T d$.
        """,
    r"""
        $d$ es una dirección de descenso en $x$. Sea $\varphi(\alpha) = f(x + \alpha d)$, de modo que
        $\varphi'(\alpha) = \nabla f(x + \alpha d)^T d$.
        """,
)
PLOT_THE_RAY = Text(
    "Print each step that you try, with both sides of each condition.",
    "Imprime cada paso que pruebas, con los dos lados de cada condición.",
)


def on_the_bowl(*d: float) -> Case:
    """At a point of the public quadratic where the gradient is (3, 7)."""
    return case(BOWL[OBJECTIVE], x=[2, 0], d=list(d))


def draw_ray(rng: Generator, problem: Draw, best: tuple[float, float]) -> Case:
    """The direction is well off the negative gradient, and the minimiser of φ lies within `best`."""
    drawn = problem(rng)
    f, x = drawn[OBJECTIVE], drawn["x0"]
    d = 0.8 * unit_vector(rng, len(x)) - f.gradient(x) / norm(f.gradient(x))
    return _with_best_step(case(f, x=x, d=d), between(rng, *best))


def draw_wall(rng: Generator, steepness: float, best: tuple[float, float]) -> Case:
    """φ falls steadily, then rises so many times as fast: few steps meet Wolfe's conditions."""
    n = whole(rng, 2, 4)
    along, x = unit_vector(rng, n), rng.normal(size=n)
    A = np.outer([-1, steepness], along)
    wall = LogSumExp(A, np.array([0, -between(rng, 3, 6) * (1 + steepness)]) - A @ x, 0.01, 0.01 * x)
    return _with_best_step(case(wall, x=x, d=along + 0.3 * unit_vector(rng, n)), between(rng, *best))


def draw_shelf(rng: Generator, best: tuple[float, float]) -> Case:
    """φ falls fast, then hardly at all: at its minimiser it has fallen too little for Armijo's condition."""
    n = whole(rng, 2, 4)
    along, x = unit_vector(rng, n), rng.normal(size=n)
    A = np.outer([-1, -0.02], along)
    shelf = LogSumExp(A, np.array([0, -rng.uniform(1, 1.5)]) - A @ x, 1e-3, 1e-3 * x)
    return _with_best_step(case(shelf, x=x, d=along + 0.3 * unit_vector(rng, n)), between(rng, *best))


def _with_best_step(ray: Case, best: float) -> Case:
    f = ray[OBJECTIVE]
    return ray.given(d=ray["d"] * reference.exact_line_search(f.value, f.gradient, ray["x"], ray["d"]) / best)


def with_one_valley(ray: Case, longest: float) -> Case:
    """Refuses an instructor's own problem on which two right searches could end in different valleys."""
    steps = np.union1d(np.linspace(0, longest, 400), np.geomspace(1e-9 * longest, longest, 800))
    values = np.array([ray[OBJECTIVE].value(ray["x"] + step * ray["d"]) for step in steps])
    changes = np.diff(values[np.isfinite(values)])
    changes = changes[np.abs(changes) > 1e-12 * (1 + abs(values[0]))]
    if (np.diff(np.sign(changes)) < 0).any():
        raise InputError("`f` is not unimodal along `d`")
    return ray
