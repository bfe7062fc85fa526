"""Newton's direction with a line search."""

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import SEARCHED
from exercises.common.runs import converging, draw_sharp, every_ending, from_afar, tuned
from exercises.common.samples import QUARTIC, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, LINE_SEARCH, prose
from exercises.newton_methods.newton import FAR_QUARTIC, newton_mistakes
from grader.api import (
    WITH_OUR_SEARCH,
    Case,
    Descent,
    Exercise,
    Iterates,
    Logistic,
    Method,
    Mistake,
    QuadraticRate,
    Solver,
    Stop,
    Text,
    case,
    draw_himmelblau,
    draw_logistic,
)
from reference.notation import LineSearch
from reference.stopping import named_rule


def _normalised(line_search: LineSearch) -> LineSearch:
    return lambda x, d: line_search(x, d / norm(d)) / float(norm(d))


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(search_c2=rng.uniform(0.5, 0.9))


def without_search(solver: Solver) -> Mistake:
    return Mistake(
        "step_ignored",
        Text(
            "It takes the whole step, whatever `line_search` says.",
            "Da el paso completo, diga lo que diga `line_search`.",
        ),
        Text(
            "See that the step found is the one that multiplies the direction.",
            "Comprueba que el paso encontrado es el que multiplica a la dirección.",
        ),
        altered(solver, line_search=lambda: lambda x, d: 1.0),
    )


def with_unit_direction(solver: Solver) -> Mistake:
    return Mistake(
        "direction_normalised",
        Text(
            "The direction is normalised, so the search never tries the whole step and the fast rate is "
            "lost.",
            "La dirección se normaliza, así que la búsqueda nunca prueba el paso completo y se pierde la "
            "convergencia rápida.",
        ),
        Text(
            "Some notes normalise inside their line search. Here the length of the direction matters.",
            "Algunos apuntes normalizan dentro de su búsqueda lineal. Aquí la longitud de la dirección "
            "importa.",
        ),
        altered(solver, line_search=_normalised),
        misprint=True,
    )


_RIDGE = case(Logistic(np.array([[2.0, 1], [-2, -1], [0, 1], [0, -1]]), 0.2, np.zeros(2)), x0=[2, 1]).knowing(
    solution=[0, 0]
)

exercise = Exercise(
    reference=reference.damped_newton,
    method=Method(
        "damped_newton",
        names=(f"newton damped|amortigua|{SEARCHED}|wolfe|search|busqueda|global",),
        specialises=("newton",),
        undamped="newton",
    ),
    title=Text("Damped Newton", "Método de Newton amortiguado"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient and Hessian are `grad` and `hess`. The Hessian is positive definite. The
        direction, which you must not normalise, solves

        $$\nabla^2 f(x_k) d_k = -\nabla f(x_k)$$
        """,
        r"""
        Minimiza $f$, con gradiente `grad` y hessiana `hess`. La hessiana es definida positiva. La
        dirección, que no debes normalizar, resuelve

        $$\nabla^2 f(x_k) d_k = -\nabla f(x_k)$$
        """,
    )
    + LINE_SEARCH,
    stop_rule=named_rule,
    public=[to_the_end(_RIDGE, 1e-6), to_the_end(QUARTIC), cut_short(QUARTIC.given(x0=[10, -8]), 3)],
    hidden=[
        *every_ending(
            [
                FAR_QUARTIC,
                *tuned(_tune, from_afar(draw_sharp, 3), draw_sharp, from_afar(draw_logistic, 3)),
                draw_himmelblau,
                FAR_QUARTIC,
            ],
            steps=(3, 5),
        ),
        converging(FAR_QUARTIC, (0.5, 2)),
        # A search this exacting has to go beyond the whole step.
        converging(lambda rng: FAR_QUARTIC(rng).given(search_c2=0.1).knowing(**{WITH_OUR_SEARCH: True})),
    ],
    checks=[Iterates(guard=1e-7), Stop(margin=10), QuadraticRate(), Descent()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        without_search(reference.damped_newton),
        with_unit_direction(reference.damped_newton),
        *newton_mistakes(reference.damped_newton),
    ],
)
