"""Fletcher and Reeves's conjugate gradients."""

import math

import reference
from exercises.common.writing import TERM_BY_TERM
from exercises.conjugate_methods.nonlinear import (
    FLETCHER_REEVES,
    POLAK_RIBIERE,
    forms_of,
    nonlinear_cg_exercise,
    with_beta,
)
from grader.api import Mistake, Text
from reference.conjugate import fletcher_reeves_beta

exercise = nonlinear_cg_exercise(
    reference.fletcher_reeves,
    FLETCHER_REEVES,
    names=("fletcher|reeves|fr|cgfr|gcfr",),
    mistakes=[
        POLAK_RIBIERE.instead_of(FLETCHER_REEVES),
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
    ],
)
