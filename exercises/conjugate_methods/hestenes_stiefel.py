"""Hestenes and Stiefel's conjugate gradients."""

import reference
from exercises.conjugate_methods.nonlinear import (
    DAI_YUAN,
    FLETCHER_REEVES,
    HESTENES_STIEFEL,
    POLAK_RIBIERE,
    beta_negated,
    nonlinear_cg_exercise,
    step_for_direction,
)

exercise = nonlinear_cg_exercise(
    reference.hestenes_stiefel,
    HESTENES_STIEFEL,
    names=("hestenes|stiefel|hs|cghs|gchs",),
    same_steps_as="polak_ribiere",
    mistakes=[
        *(other.instead_of(HESTENES_STIEFEL) for other in (POLAK_RIBIERE, FLETCHER_REEVES, DAI_YUAN)),
        step_for_direction(HESTENES_STIEFEL),
        beta_negated(HESTENES_STIEFEL),
    ],
)
