"""Fletcher and Reeves's conjugate gradients."""

import math

import reference
from exercises.common.names import NONLINEAR_CG
from exercises.common.writing import FIRST_DEPARTURE, LINE_SEARCH, TERM_BY_TERM, prose
from exercises.conjugate_methods.nonlinear import (
    CG_CHECKS,
    CG_HIDDEN,
    CG_PUBLIC,
    NO_BETA,
    RESTARTS,
    THE_BETA,
    clipped_polak_ribiere_beta,
    forms_of,
    restarting,
    with_beta,
)
from grader.api import (
    Exercise,
    Method,
    Mistake,
    Text,
)
from reference.conjugate import fletcher_reeves_beta, polak_ribiere_beta
from reference.stopping import named_rule

exercise = Exercise(
    reference=reference.fletcher_reeves,
    method=Method(
        "fletcher_reeves",
        names=("fletcher|reeves|fr|cgfr|gcfr",),
        family=NONLINEAR_CG,
        specialises=("conjugate_gradient",),
        may_restart=True,
    ),
    title=Text("Fletcher–Reeves", "Método de Fletcher–Reeves"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`. With $g_k = \nabla f(x_k)$ and $d_0 = -g_0$:

        $$d_k = -g_k + \beta_k d_{k-1}, \qquad \beta_k = \frac{g_k^T g_k}{g_{k-1}^T g_{k-1}}$$
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`. Con $g_k = \nabla f(x_k)$ y $d_0 = -g_0$:

        $$d_k = -g_k + \beta_k d_{k-1}, \qquad \beta_k = \frac{g_k^T g_k}{g_{k-1}^T g_{k-1}}$$
        """,
    )
    + RESTARTS
    + LINE_SEARCH,
    stop_rule=named_rule,
    public=CG_PUBLIC,
    hidden=CG_HIDDEN,
    checks=CG_CHECKS,
    variants=restarting(fletcher_reeves_beta),
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "polak_ribiere_instead",
            Text(
                "β is Polak and Ribière's, not Fletcher and Reeves's.",
                "β es el de Polak–Ribière, no el de Fletcher–Reeves.",
            ),
            THE_BETA,
            forms_of(polak_ribiere_beta, clipped_polak_ribiere_beta),
        ),
        Mistake(
            "beta_unsquared",
            Text(
                "β is a ratio of norms, not of their squares.",
                "β es un cociente de normas, no de sus cuadrados.",
            ),
            TERM_BY_TERM,
            forms_of(lambda run: math.sqrt(fletcher_reeves_beta(run))),
        ),
        Mistake(
            "beta_upside_down",
            Text("The quotient of β is upside down.", "El cociente de β está invertido."),
            TERM_BY_TERM,
            with_beta(lambda run: 1 / fletcher_reeves_beta(run)),
        ),
        NO_BETA,
    ],
)
