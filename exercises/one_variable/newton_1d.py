"""Newton's method for a root."""

import math

import reference
from exercises.common.altering import altered
from exercises.common.runs import capped, converging
from exercises.common.samples import cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, INSIDE_THE_LOOP, ITERATES, prose
from exercises.one_variable.curves import starting
from exercises.one_variable.roots import correction_added
from grader.api import (
    Curve,
    Exercise,
    Iterates,
    Method,
    Mistake,
    QuadraticRate,
    Stop,
    Text,
    case,
)

exercise = Exercise(
    reference=reference.newton_1d,
    method=Method(
        "newton_1d", names=("newton 1d|unidim|univar|escalar|scalar|raiz|root",), specialises=("newton",)
    ),
    title=Text("Newton's method in one variable", "Método de Newton en una variable"),
    statement=prose(
        r"""
        Find a root of $g$, whose derivative is `dg`:

        $$x_{k+1} = x_k - \frac{g(x_k)}{g'(x_k)}$$

        Stop after a step shorter than `tol`.
        """,
        r"""
        Busca una raíz de $g$, cuya derivada es `dg`:

        $$x_{k+1} = x_k - \frac{g(x_k)}{g'(x_k)}$$

        Detente tras un paso de longitud menor que `tol`.
        """,
    )
    + ITERATES,
    public=[
        to_the_end(case(Curve((-2, 0, 1)), x0=4.0).knowing(solution=math.sqrt(2))),
        cut_short(case(Curve((8, 0, 0, -1)), x0=10.0).knowing(solution=2.0), 3),
    ],
    hidden=[
        converging(starting(1, 2), (1e-9, 1e-6), within=40),
        converging(starting(-1, 10), within=40),
        converging(starting(0.001, 3), (1e-3, 1e-2), within=40),
        converging(starting(-200, 8), (0.3, 0.9), within=40),
        capped(starting(1, 20), (3, 6)),
    ],
    checks=[Iterates(guard=1e-7), Stop(rule="step"), QuadraticRate()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        correction_added(altered(reference.newton_1d, g=lambda g: lambda x: -g(x))),
        Mistake(
            "upside_down",
            Text("The quotient is upside down: g′/g.", "El cociente está invertido: g′/g."),
            Text(
                "The step should shrink as g nears zero.", "El paso debe acortarse cuando g se acerca a cero."
            ),
            altered(reference.newton_1d, g=lambda dg: dg, dg=lambda g: g),
        ),
        Mistake(
            "derivative_frozen",
            Text("g′ is evaluated only at the start.", "g′ se evalúa solo en el punto inicial."),
            INSIDE_THE_LOOP,
            altered(reference.newton_1d, dg=lambda dg, x0: lambda x: dg(x0)),
        ),
    ],
)
