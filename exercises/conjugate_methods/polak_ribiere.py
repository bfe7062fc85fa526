"""Polak and Ribière's conjugate gradients."""

import reference
from exercises.common.names import NONLINEAR_CG
from exercises.common.writing import FIRST_DEPARTURE, LINE_SEARCH, prose
from exercises.conjugate_methods.nonlinear import (
    CG_CHECKS,
    CG_HIDDEN,
    CG_PUBLIC,
    NO_BETA,
    RESTARTS,
    THE_BETA,
    clipped_polak_ribiere_beta,
    forms_of,
    hestenes_stiefel_beta,
    restarting,
    with_beta,
)
from grader.api import (
    Exercise,
    Method,
    Mistake,
    Text,
    Variant,
)
from reference.conjugate import fletcher_reeves_beta, polak_ribiere_beta
from reference.stopping import named_rule

exercise = Exercise(
    reference=reference.polak_ribiere,
    method=Method(
        "polak_ribiere",
        names=("polak|ribiere|pr|prp|cgpr|gcpr",),
        family=NONLINEAR_CG,
        specialises=("conjugate_gradient",),
        may_restart=True,
    ),
    title=Text("Polak–Ribière", "Método de Polak–Ribière"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`. With $g_k = \nabla f(x_k)$ and $d_0 = -g_0$:

        $$d_k = -g_k + \beta_k d_{k-1}, \qquad \beta_k = \frac{g_k^T (g_k - g_{k-1})}{g_{k-1}^T g_{k-1}}$$

        You may use $\max(\beta_k, 0)$.
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`. Con $g_k = \nabla f(x_k)$ y $d_0 = -g_0$:

        $$d_k = -g_k + \beta_k d_{k-1}, \qquad \beta_k = \frac{g_k^T (g_k - g_{k-1})}{g_{k-1}^T g_{k-1}}$$

        Puedes usar $\max(\beta_k, 0)$.
        """,
    )
    + RESTARTS
    + LINE_SEARCH,
    stop_rule=named_rule,
    public=CG_PUBLIC,
    hidden=CG_HIDDEN,
    checks=CG_CHECKS,
    variants=[
        Variant("clipped", with_beta(clipped_polak_ribiere_beta)),
        *restarting(polak_ribiere_beta),
        *restarting(clipped_polak_ribiere_beta, "clipped_"),
    ],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "fletcher_reeves_instead",
            Text(
                "β is Fletcher and Reeves's, not Polak and Ribière's.",
                "β es el de Fletcher–Reeves, no el de Polak–Ribière.",
            ),
            THE_BETA,
            forms_of(fletcher_reeves_beta),
        ),
        Mistake(
            "hestenes_stiefel_instead",
            Text(
                "β is Hestenes and Stiefel's, not Polak and Ribière's.",
                "β es el de Hestenes–Stiefel, no el de Polak–Ribière.",
            ),
            THE_BETA,
            forms_of(hestenes_stiefel_beta, lambda run: max(hestenes_stiefel_beta(run), 0)),
        ),
        NO_BETA,
    ],
)
