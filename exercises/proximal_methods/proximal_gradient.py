"""The proximal gradient method, or ISTA."""

import reference
from exercises.common.altering import altered
from exercises.common.names import DESCENT
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.proximal_methods.problems import (
    COMPOSITE,
    HIDDEN,
    PROX,
    PUBLIC,
    SHORT_STEP,
    prox_first,
    prox_mistakes,
    stated,
)
from grader.api import Descent, Exercise, Iterates, Method, Solution, Stop, SublinearRate, Text

exercise = Exercise(
    reference=reference.proximal_gradient,
    method=Method(
        "proximal_gradient",
        names=(f"proximal|=prox|proxgrad {DESCENT}|method|metodo", "=ista", "forward backward"),
        specialises=("gradient_descent",),
        own=PROX,
    ),
    title=Text("Proximal gradient", "Gradiente proximal"),
    statement=COMPOSITE
    + prose(*[r"$$x_{k+1} = \text{prox}_{\alpha h}(x_k - \alpha \nabla f(x_k))$$"] * 2)
    + SHORT_STEP,
    public=PUBLIC,
    hidden=HIDDEN,
    checks=[Iterates(), Stop(rule="step"), SublinearRate(power=1), Descent(), Solution()],
    own_problem=stated,
    hint=FIRST_DEPARTURE,
    mistakes=[
        *prox_mistakes(reference.proximal_gradient),
        prox_first(
            # The gradient at the point that `prox` gives, or still at x.
            altered(
                reference.proximal_gradient,
                grad=lambda: lambda x: 0 * x,
                prox=lambda prox, grad: lambda x, t: prox(x, t) - t * grad(prox(x, t)),
            ),
            altered(
                reference.proximal_gradient,
                grad=lambda: lambda x: 0 * x,
                prox=lambda prox, grad: lambda x, t: prox(x, t) - t * grad(x),
            ),
        ),
    ],
)
