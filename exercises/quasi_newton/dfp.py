"""The DFP method."""

import reference
from exercises.common.names import QUASI_NEWTON
from exercises.conjugate_methods.nonlinear import tight
from exercises.quasi_newton.dfp_update import DFP_MISTAKES
from exercises.quasi_newton.methods import quasi_newton_exercise
from exercises.quasi_newton.updates import DFP_FORMULA
from grader.api import Method, Text

exercise = quasi_newton_exercise(
    reference.dfp,
    Text("The DFP method", "Método DFP"),
    method=Method(
        "dfp",
        names=("dfp|davidon", "broyden dfp|davidon"),
        family=QUASI_NEWTON,
        may_restart=True,
        same_steps_as="bfgs",
    ),
    update=reference.dfp_update,
    formula=DFP_FORMULA,
    mistakes=DFP_MISTAKES,
    tune=lambda rng, problem: tight(problem),
    public=tight,
)
