"""Methods that use only values of f."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from reference.notation import Function, Iterates, Matrix, Vector

Vertex = tuple[float, Vector]
SimplexMove = Callable[[Function, list[Vertex]], list[Vertex]]

INERTIA, ATTRACTION = 0.7298, 1.49618  # Clerc and Kennedy's constriction coefficients.


def trial_vertex(f: Function, simplex: list[Vertex], t: float) -> Vertex:
    """On the line from the worst vertex (t = −1) through the centroid of the others (t = 0)."""
    centroid = sum((x for _, x in simplex[1:-1]), simplex[0][1]) / (len(simplex) - 1)
    x = centroid + t * (centroid - simplex[-1][1])
    return f(x), x


def move_simplex(f: Function, simplex: list[Vertex]) -> list[Vertex]:
    """Reflect, expand, contract or shrink a simplex that is sorted best first."""
    (f_best, best), (f_next_worst, _), (f_worst, _) = simplex[0], simplex[-2], simplex[-1]
    reflected = trial_vertex(f, simplex, 1)
    if reflected[0] < f_best:
        expanded = trial_vertex(f, simplex, 2)
        return [*simplex[:-1], expanded if expanded[0] < reflected[0] else reflected]
    if reflected[0] < f_next_worst:
        return [*simplex[:-1], reflected]
    contracted = trial_vertex(f, simplex, 0.5 if reflected[0] < f_worst else -0.5)
    if contracted[0] < min(reflected[0], f_worst):
        return [*simplex[:-1], contracted]
    return [simplex[0], *((f(x), x) for x in ((best + x) / 2 for _, x in simplex[1:]))]


def nelder_mead(
    f: Function, simplex: Matrix, tol: float, max_iter: int, *, move: SimplexMove = move_simplex
) -> Iterates:
    """The best vertex, at the start and after each iteration."""
    vertices = [(f(x), x) for x in np.array(simplex, dtype=float)]
    best: Iterates = []
    while True:
        vertices.sort(key=lambda vertex: vertex[0])
        best.append(vertices[0][1])
        if len(best) > max_iter or all(np.linalg.norm(x - best[-1]) <= tol for _, x in vertices):
            return best
        vertices = move(f, vertices)


def swarm(
    f: Function, lower: Vector, upper: Vector, rng: np.random.Generator, n_particles: int
) -> Iterator[tuple[Vector, Vector]]:
    """After each iteration, the best point so far and the best of the current positions."""
    x = rng.uniform(lower, upper, (n_particles, len(lower)))
    velocity = np.zeros_like(x)
    own_best, own_value = x.copy(), np.array([f(point) for point in x])
    while True:
        to_own, to_leader = own_best - x, own_best[own_value.argmin()] - x
        pull = rng.random(x.shape) * to_own + rng.random(x.shape) * to_leader
        velocity = INERTIA * velocity + ATTRACTION * pull
        x = np.clip(x + velocity, lower, upper)
        value = np.array([f(point) for point in x])
        improved = value < own_value
        own_best[improved], own_value[improved] = x[improved], value[improved]
        yield own_best[own_value.argmin()].copy(), x[value.argmin()]


def particle_swarm(
    f: Function, lower: Vector, upper: Vector, rng: np.random.Generator, n_particles: int, max_iter: int
) -> Iterates:
    """Each particle is drawn towards its own best point and the swarm's. Returns the latter's history."""
    return [best for best, _ in islice(swarm(f, lower, upper, rng, n_particles), max_iter)]
