"""Dai and Yuan's conjugate gradients."""

import reference
from exercises.common.names import CONJUGATE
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
    reference.dai_yuan,
    DAI_YUAN,
    names=("yuan|cgdy|gcdy", f"dy {CONJUGATE}|ncg|nlcg|gcnl|method|metodo"),
    same_steps_as="fletcher_reeves",
    mistakes=[
        *(other.instead_of(DAI_YUAN) for other in (FLETCHER_REEVES, POLAK_RIBIERE, HESTENES_STIEFEL)),
        step_for_direction(DAI_YUAN),
        beta_negated(DAI_YUAN),
    ],
)
