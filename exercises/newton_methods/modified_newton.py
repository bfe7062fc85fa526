"""Newton's method with a Hessian that is made definite."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.linalg import solve
from numpy.random import Generator

import reference
from exercises.common.altering import passed_on
from exercises.common.runs import Tune, capped, converging, draw_sharp, every_ending, tuned
from exercises.common.samples import QUARTIC, VALLEY, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, LINE_SEARCH
from exercises.newton_methods.checks import AnyModification
from exercises.newton_methods.damped_newton import with_unit_direction, without_search
from exercises.newton_methods.identity_modification import EIGENVALUE_TEST, MODIFICATION, SHIFT_MISTAKES
from exercises.newton_methods.newton import FAR_QUARTIC
from grader.api import (
    WITH_OUR_SEARCH,
    Array,
    Case,
    Descent,
    Exercise,
    InProcessRunner,
    Iterates,
    Method,
    Mistake,
    QuadraticRate,
    Quartic,
    Rosenbrock,
    Solver,
    Stop,
    Text,
    Variant,
    between,
    case,
    moved,
    whole,
    with_spectrum,
)
from reference.driver import descend, searched
from reference.notation import Gradient, Hessian, LineSearch
from reference.stopping import Tolerance, named_rule


def _draw_wells(rng: Generator, negative: int = 1) -> Case:
    """The start is on the hump between two wells. The solution is the one that the method reaches.

    With two negative eigenvalues the determinant is positive, and no test of definiteness.
    """
    n = whole(rng, 3, 5)
    Q = with_spectrum(
        rng, [*(-between(rng, 1, 3) for _ in range(negative)), *rng.uniform(1, 5, n - negative)]
    )
    return case(Quartic(Q, rng.normal(size=n), rng.uniform(0.2, 0.6, n)), x0=0.3 * rng.normal(size=n))


def _draw_above_valley(rng: Generator) -> Case:
    u = rng.uniform(-1, 0)
    return moved(rng, Rosenbrock(between(rng, 3, 10)), np.array([u, u * u + rng.uniform(0.4, 1)]), np.ones(2))


def _tuning(delta: tuple[float, float], beta: tuple[float, float]) -> Tune:
    def tune(rng: Generator, problem: Case) -> Case:
        problem = problem.given(delta=between(rng, *delta), beta=between(rng, *beta))
        if "solution" in problem.facts:
            return problem
        run = InProcessRunner()(reference.modified_newton, problem.given(tol=1e-13, max_iter=40))
        return problem if run.failure else problem.knowing(solution=run.value[-1])

    return tune


def _draw_small_diagonal(rng: Generator) -> Case:
    """Definite, yet with diagonal entries below β."""
    return _tuning((1e-4, 1e-2), (3, 5))(rng, draw_sharp(rng)).knowing(**{WITH_OUR_SEARCH: True})


def _solving(direction: Callable[[Array, Array], Any]) -> list[Solver]:
    """With another direction, from L and the gradient."""

    def solver(
        grad: Gradient,
        hess: Hessian,
        x0: Array,
        line_search: LineSearch,
        delta: float,
        beta: float,
        tol: Tolerance,
        max_iter: int,
        *,
        factor: Solver,
    ) -> list[Array]:
        return descend(
            lambda run: direction(factor(hess(run.x), delta, beta), run.g),
            searched(line_search),
            grad,
            x0,
            tol,
            max_iter,
        )

    return [
        partial(solver, factor=factor) for factor in (reference.identity_modification, EIGENVALUE_TEST.solver)
    ]


def _factoring(factor: Solver) -> Solver:
    return partial(
        reference.modified_newton, factor=lambda A, delta, beta: factor(A=A, delta=delta, beta=beta)
    )


_USUAL, _CAUTIOUS = _tuning((1e-4, 1e-2), (0.01, 0.3)), _tuning((0.4, 0.9), (0.003, 0.01))
_TWO_SOLVES = Text(
    "LLᵀd = −∇f is two triangular systems. Write down which factor stands on the outside.",
    "LLᵀd = −∇f son dos sistemas triangulares. Escribe qué factor queda por fuera.",
)

exercise = Exercise(
    reference=reference.modified_newton,
    method=Method(
        "modified_newton",
        names=("newton modif|mod|cholesky|regulariz",),
        specialises=("newton",),
        roles={"delta": "floor", "beta": "shift"},
        step_rule=AnyModification(needs_search=False),
        revealing=True,
    ),
    title=Text("Newton with a modified Hessian", "Método de Newton con hessiana modificada"),
    statement=Text(
        "Minimise $f$, whose gradient and Hessian are `grad` and `hess`. At each $x_k$ let $A$ be the "
        "Hessian, which may be indefinite. ",
        "Minimiza $f$, con gradiente `grad` y hessiana `hess`. En cada $x_k$, sea $A$ la hessiana, "
        "que puede ser indefinida. ",
    )
    + MODIFICATION
    + Text(
        r"The direction solves $L L^T d_k = -\nabla f(x_k)$. ",
        r"La dirección resuelve $L L^T d_k = -\nabla f(x_k)$. ",
    )
    + LINE_SEARCH,
    stop_rule=named_rule,
    public=[
        to_the_end(VALLEY.given(x0=[0.5, 1], delta=0.01, beta=0.3), 1e-6),
        cut_short(QUARTIC.given(x0=[10, -8], delta=0.01, beta=0.3), 3),
    ],
    hidden=[
        *every_ending(
            tuned(_USUAL, _draw_above_valley, _draw_wells, partial(_draw_wells, negative=2), FAR_QUARTIC),
            steps=(3, 5),
        ),
        *(converging(problem) for problem in tuned(_CAUTIOUS, _draw_wells, draw_sharp)),
        capped(_draw_small_diagonal),
        *(converging(problem, (0.5, 2)) for problem in tuned(_USUAL, FAR_QUARTIC)),
    ],
    checks=[Iterates(guard=1e-7), Stop(margin=10), QuadraticRate(), Descent()],
    variants=[Variant(EIGENVALUE_TEST.id, _factoring(EIGENVALUE_TEST.solver))],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "no_modification",
            Text(
                "The Hessian is used as it is, even where it is indefinite.",
                "La hessiana se usa tal cual, incluso donde es indefinida.",
            ),
            Text(
                "There the Newton direction may go uphill. See that your direction comes from the modified "
                "factor.",
                "Ahí la dirección de Newton puede ir cuesta arriba. Comprueba que tu dirección sale del "
                "factor modificado.",
            ),
            [reference.damped_newton, _factoring(lambda A, delta, beta: np.linalg.cholesky(A))],
        ),
        Mistake(
            "one_solve",
            Text(
                "It solves only one of the two triangular systems.",
                "Resuelve solo uno de los dos sistemas triangulares.",
            ),
            _TWO_SOLVES,
            [*_solving(lambda L, g: -solve(L, g)), *_solving(lambda L, g: -solve(L.T, g))],
        ),
        Mistake(
            "solves_swapped",
            Text(
                "The two triangular systems are solved in the wrong order.",
                "Los dos sistemas triangulares se resuelven en el orden equivocado.",
            ),
            _TWO_SOLVES,
            _solving(lambda L, g: -solve(L.T @ L, g)),
        ),
        Mistake(
            "transpose_missing",
            Text("It solves with LL instead of LLᵀ.", "Resuelve con LL en lugar de LLᵀ."),
            _TWO_SOLVES,
            _solving(lambda L, g: -solve(L @ L, g)),
        ),
        *passed_on(SHIFT_MISTAKES[1:], _factoring),
        without_search(reference.modified_newton),
        with_unit_direction(reference.modified_newton),
    ],
)
