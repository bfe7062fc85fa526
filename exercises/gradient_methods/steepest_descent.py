"""Steepest descent with a given line search."""

from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import DESCENT
from exercises.common.runs import draw_gentle, draw_slow_quadratic, every_ending, tuned
from exercises.common.samples import QUARTIC, VALLEY, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, INSIDE_THE_LOOP, LINE_SEARCH, prose
from grader.api import (
    Array,
    Case,
    Descent,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Stop,
    Text,
    Variant,
    draw_log_sum_exp,
    draw_logistic,
    draw_rosenbrock,
)
from reference.driver import descend, searched
from reference.notation import Gradient, LineSearch
from reference.stopping import Tolerance, named_rule


def _unit_length(
    grad: Gradient, x0: Array, line_search: LineSearch, tol: Tolerance, max_iter: int
) -> list[Array]:
    return descend(lambda run: -run.g / norm(run.g), searched(line_search), grad, x0, tol, max_iter)


def _once(line_search: LineSearch) -> LineSearch:
    steps: dict[str, float] = {}
    return lambda x, d: steps.get("first") or steps.setdefault("first", line_search(x, d))


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(search_c2=rng.uniform(0.4, 0.7))


exercise = Exercise(
    reference=reference.steepest_descent,
    method=Method(
        "steepest_descent",
        names=(
            "steepest|cauchy|pronunciado|empinado|sd",
            "maxim|max|rapido descen|pendiente",
            f"{DESCENT} wolfe|exact|search|busqueda",
        ),
        also_called=("gradient_descent", "gradient_descent_armijo"),
        slip_of=("gradient_descent_armijo",),
    ),
    title=Text("Steepest descent with a line search", "Máximo descenso con búsqueda lineal"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`, along $d_k = -\nabla f(x_k)$. You may scale $d_k$ to unit
        length.
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`, a lo largo de $d_k = -\nabla f(x_k)$. Puedes normalizar $d_k$.
        """,
    )
    + LINE_SEARCH,
    stop_rule=named_rule,
    public=[to_the_end(QUARTIC, 1e-4), cut_short(VALLEY, 6)],
    hidden=every_ending(
        tuned(_tune, draw_slow_quadratic, draw_logistic, draw_gentle, draw_log_sum_exp, draw_rosenbrock),
        tol=(1e-4, 1e-3),
    ),
    checks=[Iterates(guard=1e-9), Stop(), LinearRate(), Descent()],
    variants=[Variant("unit_direction", _unit_length)],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "searched_once",
            Text(
                "The step is searched for only once, and then reused.",
                "El paso se busca una sola vez y luego se reutiliza.",
            ),
            INSIDE_THE_LOOP,
            [
                altered(reference.steepest_descent, line_search=_once),
                altered(_unit_length, line_search=_once),
            ],
        ),
    ],
)
