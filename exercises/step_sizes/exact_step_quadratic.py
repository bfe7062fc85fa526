"""The exact step on a quadratic."""

from functools import partial

from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import TERM_BY_TERM, prose
from grader.api import (
    Case,
    Exercise,
    Method,
    Mistake,
    Number,
    Text,
    Value,
    between,
    case,
    spectrum,
    whole,
    with_spectrum,
)


def _draw(rng: Generator, tilt: float, flatness: float = 1) -> Case:
    n = whole(rng, 3, 7)
    g = rng.normal(size=n)
    return case(
        Q=with_spectrum(rng, spectrum(rng, n, 20) / flatness),
        g=g,
        d=between(rng, 0.2, 5) * (rng.normal(size=n) + tilt * g),
    )


exercise = Exercise(
    reference=reference.exact_step_quadratic,
    method=Method("exact_step_quadratic", names=("exact step|paso",), weak_name=True, roles={"g": "grad"}),
    title=Text("Exact step on a quadratic", "Paso exacto en una cuadrática"),
    statement=prose(
        r"""
        A quadratic has the positive definite Hessian $Q$, and the gradient $g$ at some point. Return the step
        that minimises it along any direction $d$ from that point:

        $$\alpha = -\frac{g^T d}{d^T Q d}$$
        """,
        r"""
        Una cuadrática tiene hessiana $Q$, definida positiva, y gradiente $g$ en cierto punto. Devuelve el
        paso que la minimiza desde ese punto a lo largo de una dirección cualquiera $d$:

        $$\alpha = -\frac{g^T d}{d^T Q d}$$
        """,
    ),
    returns=Number(),
    public=[case(Q=[[2, 1], [1, 6]], g=[3, 7], d=[-1, -1]), case(Q=[[2, 0], [0, 4]], g=[1, 1], d=[-1, -1])],
    hidden=[*(partial(_draw, tilt=tilt) for tilt in (-3, -1, 0, 2)), partial(_draw, tilt=-1, flatness=3000)],
    checks=[Value(tolerance=1e-7)],
    hint=TERM_BY_TERM,
    mistakes=[
        Mistake(
            "sign",
            Text("The step has the wrong sign.", "El paso tiene el signo cambiado."),
            Text(
                "Along a descent direction gᵀd is negative, and the step must be positive. Some notes drop "
                "the minus sign.",
                "En una dirección de descenso gᵀd es negativo y el paso debe ser positivo. Algunos apuntes "
                "omiten el signo menos.",
            ),
            altered(reference.exact_step_quadratic, g=lambda g: -g),
        ),
        Mistake(
            "assumes_steepest",
            Text("The formula holds only for d = −g.", "La fórmula solo vale para d = −g."),
            Text(
                "`d` may be any direction. See where `g` belongs, and where `d`.",
                "`d` puede ser cualquier dirección. Revisa dónde va `g` y dónde va `d`.",
            ),
            [
                lambda Q, g: g @ g / (g @ Q @ g),
                lambda Q, d: d @ d / (d @ Q @ d),
                lambda Q, g, d: g @ g / (d @ Q @ d),
                lambda Q, g, d: -g @ d / (g @ Q @ g),
            ],
        ),
        Mistake(
            "upside_down",
            Text("The quotient is upside down.", "El cociente está invertido."),
            Text(
                "More curvature should give a shorter step.", "A más curvatura, el paso debe ser más corto."
            ),
            altered(reference.exact_step_quadratic, then=lambda result: 1 / result),
        ),
    ],
)
