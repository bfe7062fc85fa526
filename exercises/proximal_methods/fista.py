"""The accelerated proximal gradient method."""

from functools import partial

from numpy.linalg import norm

import reference
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.gradient_methods.acceleration import (
    MOMENTUM,
    Scheme,
    accelerated_mistakes,
    accelerated_variants,
)
from exercises.proximal_methods.problems import (
    COMPOSITE,
    HIDDEN,
    PROX,
    PUBLIC,
    SHORT_STEP,
    prox_mistakes,
    stated,
)
from grader.api import Array, Exercise, Iterates, Method, Solution, Solver, Stop, SublinearRate, Text
from reference.driver import iterate
from reference.momentum import Momentum, look_ahead
from reference.notation import Gradient
from reference.proximal import Prox
from reference.run import Run
from reference.stopping import steps_below


def _build(scheme: Scheme, stop_ahead: Momentum | None) -> Solver:
    def solver(grad: Gradient, prox: Prox, x0: Array, step: float, tol: float, max_iter: int) -> list[Array]:
        def is_near_y(run: Run) -> bool:
            assert stop_ahead
            return run.k > 0 and bool(norm(run.x - look_ahead(Run(run.iterates[:-1], []), stop_ahead)) <= tol)

        update = partial(scheme, lambda start, at: prox(start - step * grad(at), step))
        return iterate(update, lambda x: x, x0, is_near_y if stop_ahead else steps_below(tol), max_iter)

    return solver


exercise = Exercise(
    reference=reference.fista,
    method=Method(
        "fista",
        names=(
            "fista",
            "proximal|=prox|=ista acceler|aceler|nesterov|fast|rapido",
            "proximal grad acceler|aceler",
        ),
        specialises=("proximal_gradient",),
        also_called=("nesterov",),
        looks_ahead=True,
        own=PROX,
    ),
    title=Text("FISTA", "FISTA"),
    statement=COMPOSITE
    + prose(*[r"$$x_{k+1} = \text{prox}_{\alpha h}(y - \alpha \nabla f(y))$$"] * 2)
    + MOMENTUM
    + SHORT_STEP
    + prose(
        "To test the stop at $y$, put the $y$ of that step in the place of $x_k$.",
        "Para comprobar la parada en $y$, pon la $y$ de ese paso en lugar de $x_k$.",
    ),
    public=PUBLIC,
    hidden=HIDDEN,
    checks=[Iterates(), Stop(rule="step"), SublinearRate(power=2), Solution()],
    variants=accelerated_variants(_build),
    own_problem=stated,
    hint=FIRST_DEPARTURE,
    mistakes=[*accelerated_mistakes(_build), *prox_mistakes(reference.fista)],
)
