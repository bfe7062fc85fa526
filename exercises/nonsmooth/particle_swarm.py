"""Particle swarm optimisation."""

from functools import partial
from itertools import islice
from typing import Any

from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.samples import twins
from exercises.common.writing import prose
from exercises.nonsmooth.checks import GlobalBasin, OnlyRises
from grader.api import (
    Array,
    Box,
    Calls,
    Case,
    Count,
    Descent,
    Exercise,
    Feasible,
    FromGenerator,
    Improves,
    Method,
    Mistake,
    Moved,
    Objective,
    Points,
    Rastrigin,
    Signs,
    Text,
    case,
    rotation,
    whole,
)
from reference.derivative_free import swarm
from reference.notation import Function

_RUNS, _RADIUS = 15, 0.33
"""Blind sampling ends within this radius in about one run of seven, and even a restless swarm in most."""


def _in_box(objective: Objective, lower: Any, upper: Any, **values: Any) -> Case:
    drawn = case(objective, lower=lower, upper=upper, **values)
    return _with_budget(drawn.given(region=Box(drawn["lower"], drawn["upper"])))


def _with_budget(problem: Case) -> Case:
    # Enough to evaluate a particle, its own best point and the swarm's afresh at each comparison.
    return problem.knowing(calls_per_step=5 * problem["n_particles"])


def _draw(rng: Generator, shift: float = 0, steps: tuple[int, int] = (48, 52)) -> Case:
    """A rippled bowl in a box of side 10. With `shift`, its lowest point is outside the box."""
    n, middle = 3, 3 * rng.normal(size=3)
    solution = middle + rng.uniform(-3, 3, n) + shift
    objective = Moved(Rastrigin(n, 0.2), 0.6 * rotation(rng, n), solution)
    drawn = _in_box(
        objective,
        middle - 5,
        middle + 5,
        rng=whole(rng, 0, 2**31),
        n_particles=whole(rng, 18, 21),
        max_iter=whole(rng, *steps),
    )
    return drawn if shift else drawn.knowing(solution=solution, radius=_RADIUS)


def _current_best(
    f: Function, lower: Array, upper: Array, rng: Generator, n_particles: int, max_iter: int
) -> list[Array]:
    return [current for _, current in islice(swarm(f, lower, upper, rng, n_particles), min(max_iter, 15))]


exercise = Exercise(
    reference=reference.particle_swarm,
    method=Method("particle_swarm", names=("swarm|enjambre|pso",)),
    title=Text("Particle swarm", "Enjambre de partículas"),
    statement=prose(
        r"""
        Look for the global minimum of $f$ in the box between the vectors `lower` and `upper`. Draw all random
        numbers from `rng`, a NumPy `Generator`. Scatter `n_particles` particles over the box, at rest or with
        random velocities. In each iteration, a particle at $x$ with the velocity $v$ does

        $$v \leftarrow w v + c_1 r_1 (p - x) + c_2 r_2 (g - x), \qquad x \leftarrow x + v$$

        where $p$ is the best point that it has seen, $g$ the best that the swarm has seen, and $r_1, r_2$ are
        uniform on $[0, 1]$, drawn for each coordinate. Keep the particles in the box. Any usual coefficients
        will do, such as $w = 0.7$ and $c_1 = c_2 = 1.5$.

        Run `max_iter` iterations, each with at most 5 evaluations of $f$ for each particle; one is enough.
        Return the list of the best point so far after each of them.
        """,
        r"""
        Busca el mínimo global de $f$ en la caja comprendida entre los vectores `lower` y `upper`. Obtén todos
        los números aleatorios de `rng`, un `Generator` de NumPy. Reparte `n_particles` partículas por la
        caja, en reposo o con velocidades al azar. En cada iteración, una partícula situada en $x$ con
        velocidad $v$ hace

        $$v \leftarrow w v + c_1 r_1 (p - x) + c_2 r_2 (g - x), \qquad x \leftarrow x + v$$

        donde $p$ es el mejor punto que ha visto, $g$ el mejor que ha visto el enjambre, y $r_1, r_2$ son
        uniformes en $[0, 1]$ y se sortean para cada coordenada. Mantén las partículas dentro de la caja.
        Sirve cualquier juego habitual de coeficientes, como $w = 0.7$ y $c_1 = c_2 = 1.5$.

        Haz `max_iter` iteraciones, cada una con 5 evaluaciones de $f$ por partícula como máximo; basta con
        una. Devuelve la lista con el mejor punto visto hasta el momento tras cada una.
        """,
    ),
    returns=Points(start=()),
    public=twins(
        _in_box(Rastrigin(2, 1), [-3, -4], [5, 4], n_particles=10, max_iter=25).knowing(solution=[0, 0])
    ),
    hidden=[
        *[_draw] * _RUNS,
        partial(_draw, shift=9, steps=(8, 12)),
        lambda rng: _draw(rng, shift=-9).given(n_particles=3).knowing(calls_per_step=15),
    ],
    with_facts=_with_budget,
    checks=[
        GlobalBasin(),
        Descent(weight=2, defining=True),
        Feasible(defining=True),
        Improves(),
        FromGenerator(),
        Count(),
        Calls(oracle="f"),
    ],
    timeout=10,
    hint=Text(
        "Print the best value at each iteration, and watch one particle: it should be drawn towards both "
        "best points.",
        "Imprime el mejor valor en cada iteración y sigue a una partícula: debe verse atraída hacia los dos "
        "mejores puntos.",
    ),
    mistakes=[
        Mistake(
            "maximises",
            Text(
                "It looks for the highest point, not the lowest.", "Busca el punto más alto, no el más bajo."
            ),
            Text(
                "Check which way round you compare two values of f.",
                "Revisa en qué sentido comparas dos valores de f.",
            ),
            altered(reference.particle_swarm, f=lambda f: lambda x: -f(x), max_iter=lambda: 10),
            OnlyRises(),
        ),
        Mistake(
            "current_best",
            Text(
                "It records the best of the current positions, not the best point seen so far.",
                "Guarda la mejor de las posiciones actuales, no el mejor punto visto hasta el momento.",
            ),
            Text(
                "Replace the swarm's best only by a better point, and keep a copy: a row of the positions "
                "moves with them.",
                "Sustituye el mejor del enjambre solo por un punto mejor, y guarda una copia: una fila de "
                "las posiciones se mueve con ellas.",
            ),
            _current_best,
            Signs(("rises",), alone=False),
        ),
    ],
)
