"""Polak and Ribière's conjugate gradients."""

import reference
from exercises.conjugate_methods.nonlinear import (
    FLETCHER_REEVES,
    HESTENES_STIEFEL,
    POLAK_RIBIERE,
    nonlinear_cg_exercise,
)

exercise = nonlinear_cg_exercise(
    reference.polak_ribiere,
    POLAK_RIBIERE,
    names=("polak|ribiere|pr|prp|cgpr|gcpr",),
    mistakes=[other.instead_of(POLAK_RIBIERE) for other in (FLETCHER_REEVES, HESTENES_STIEFEL)],
)
