"""The simplex method of Nelder and Mead."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.runs import Draw, capped, converging, from_afar
from exercises.common.samples import BOWL, BOWL_3D, VALLEY, cut_short
from exercises.common.writing import prose
from exercises.nonsmooth.nelder_mead_checks import SimplexMoves, SimplexStop
from grader.api import (
    OBJECTIVE,
    Array,
    Calls,
    Case,
    Descent,
    Exercise,
    Improves,
    Method,
    Mistake,
    Moved,
    Points,
    Rastrigin,
    Signs,
    Solution,
    Text,
    case,
    draw_log_sum_exp,
    draw_quadratic,
    draw_rosenbrock,
    rotation,
    spectrum,
)
from reference.derivative_free import Vertex, move_simplex, trial_vertex
from reference.notation import Function


def _with_simplex(problem: Case, edges: Array) -> Case:
    return _with_budget(problem.given(simplex=problem["x0"] + np.vstack([np.zeros(len(edges)), edges])))


def _with_budget(problem: Case) -> Case:
    # Enough to evaluate the whole simplex three times in a step, and both sides of every comparison.
    return problem.knowing(calls_per_step=3 * problem["simplex"].shape[1] + 18)


def _drawing(problem: Draw, size: float = 0.7, **facts: str) -> Draw:
    def draw(rng: Generator) -> Case:
        drawn = problem(rng)
        n = len(drawn["x0"])
        return _with_simplex(drawn, size * rng.uniform(0.7, 1.3, (n, 1)) * rotation(rng, n)).knowing(**facts)

    return draw


def _draw_flat(rng: Generator) -> Case:
    """The values at the vertices agree long before the vertices do."""
    return draw_quadratic(rng, eigenvalues=1e-4 * spectrum(rng, 3, 4))


def _draw_rough(rng: Generator) -> Case:
    """Its very first contraction fails, so the simplex has to shrink. Any local minimum will do."""
    while True:
        rough = Moved(Rastrigin(2), rotation(rng, 2), rng.normal(size=2))
        drawn = _with_simplex(
            case(rough, x0=3 * rng.normal(size=2)), rng.uniform(1.4, 2.6) * rotation(rng, 2)
        )
        f = drawn[OBJECTIVE].value
        simplex = sorted(((f(x), x) for x in drawn["simplex"]), key=lambda vertex: vertex[0])
        if all(trial_vertex(f, simplex, t)[0] > simplex[-1][0] for t in (1, 0.5, -0.5)):
            return drawn.knowing(needs="shrink")


def _never_shrinking(f: Function, simplex: list[Vertex]) -> list[Vertex]:
    reflected = trial_vertex(f, simplex, 1)[0]
    contracted = trial_vertex(f, simplex, 0.5 if reflected < simplex[-1][0] else -0.5)[0]
    is_stuck = reflected >= simplex[-2][0] and contracted >= min(reflected, simplex[-1][0])
    return simplex if is_stuck else move_simplex(f, simplex)


def _only_shrinking(f: Function, simplex: list[Vertex]) -> list[Vertex]:
    if trial_vertex(f, simplex, 1)[0] < simplex[-2][0]:
        return move_simplex(f, simplex)
    return [(f(x), x) for x in ((simplex[0][1] + x) / 2 for _, x in simplex)]


_BOWL = partial(draw_quadratic, n=3, condition=6)
_FINE = (1e-6, 3e-6)

exercise = Exercise(
    reference=reference.nelder_mead,
    method=Method("nelder_mead", names=("nelder",)),
    title=Text("Nelder–Mead", "Método de Nelder–Mead"),
    statement=prose(
        r"""
        Minimise $f$ from its values alone. `simplex` has $n + 1$ rows, its vertices. In each iteration let
        $w$ be the worst vertex, $c$ the centroid of the others, and $r = c + (c - w)$.

        - If $r$ beats the best vertex, try $c + 2(c - w)$ too, and replace $w$ by the better of the two.
        - Else, if $r$ beats the second worst, replace $w$ by $r$.
        - Else **contract**: try the point halfway from $c$ to the better of $r$ and $w$, and replace $w$ by
        it if it beats both.
        - If that fails too, **shrink**: move every vertex halfway to the best.

        Other usual coefficients and rules are accepted, with at most $3n + 18$ evaluations of $f$ in an
        average iteration. Stop when all the vertices are within `tol` of the best, in any norm, or after
        `max_iter` iterations. Return the list of the best vertex at the start and after each iteration.
        """,
        r"""
        Minimiza $f$ usando solo sus valores. `simplex` tiene $n + 1$ filas, sus vértices. En cada iteración,
        sea $w$ el peor vértice, $c$ el centroide de los demás y $r = c + (c - w)$.

        - Si $r$ mejora al mejor vértice, prueba también $c + 2(c - w)$ y sustituye $w$ por el mejor de los
        dos.
        - En otro caso, si $r$ mejora al segundo peor, sustituye $w$ por $r$.
        - En otro caso, **contrae**: prueba el punto medio entre $c$ y el mejor de $r$ y $w$, y sustituye $w$
        por él si mejora a ambos.
        - Si también eso falla, **encoge**: lleva cada vértice a medio camino del mejor.

        Se aceptan otros coeficientes y reglas habituales, con un promedio de $3n + 18$ evaluaciones de $f$
        por iteración como máximo. Detente cuando todos los vértices disten del mejor como máximo `tol`, en
        cualquier norma, o tras `max_iter` iteraciones. Devuelve la lista con el mejor vértice al inicio y
        tras cada iteración.
        """,
    ),
    returns=Points(start=()),
    public=[
        _with_simplex(BOWL, np.array([[1, 0.1], [0.2, 1]])).given(tol=1e-6, max_iter=500),
        _with_simplex(BOWL_3D, np.diag([1, 1.1, 1.2]))
        .given(tol=1e-6, max_iter=500)
        .knowing(needs="contraction"),
        cut_short(_with_simplex(VALLEY, np.eye(2)), 10),
    ],
    hidden=[
        converging(_drawing(_BOWL, needs="contraction"), _FINE, within=600),
        converging(_drawing(draw_rosenbrock), _FINE, within=600),
        converging(_drawing(_draw_flat), _FINE, within=600),
        converging(_drawing(from_afar(partial(draw_quadratic, n=2), 10), size=0.02), _FINE, within=600),
        converging(_draw_rough, _FINE, within=600),
        converging(_drawing(_BOWL), (0.1, 0.2), within=600),
        capped(_drawing(partial(draw_log_sum_exp, n=4)), (8, 20)),
    ],
    with_facts=_with_budget,
    checks=[
        Solution(weight=3, defining=True, tolerance=1e-4),
        SimplexMoves(),
        Descent(),
        Improves(),
        Calls(oracle="f"),
        SimplexStop(),
    ],
    hint=Text(
        "Print which move each iteration makes, and the values at the vertices. Is each value still that of "
        "its vertex?",
        "Imprime qué movimiento hace cada iteración y los valores en los vértices. ¿Sigue correspondiendo "
        "cada valor a su vértice?",
    ),
    mistakes=[
        Mistake(
            "never_contracts",
            Text("The simplex never contracts.", "El símplex nunca se contrae."),
            Text(
                "When the reflected point is no good, the next point to try lies between it and the worst "
                "vertex.",
                "Cuando el punto reflejado no sirve, el siguiente que hay que probar está entre él y el "
                "peor vértice.",
            ),
            partial(reference.nelder_mead, move=_only_shrinking),
            Signs(("no contraction",), alone=False, explains_standstill=True),
        ),
        Mistake(
            "never_shrinks",
            Text("It gets stuck when a contraction fails.", "Se atasca cuando falla una contracción."),
            Text(
                "That is when the whole simplex has to shrink, and its values be computed again.",
                "Es entonces cuando hay que encoger todo el símplex y volver a calcular sus valores.",
            ),
            partial(reference.nelder_mead, move=_never_shrinking),
            Signs(("stuck",), alone=False),
        ),
    ],
)
