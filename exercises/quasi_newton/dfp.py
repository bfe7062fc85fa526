"""The DFP method."""

import reference
from exercises.conjugate_methods.nonlinear import tight
from exercises.quasi_newton.dfp_update import DFP_MISTAKES
from exercises.quasi_newton.methods import quasi_newton_exercise
from exercises.quasi_newton.updates import DFP_FORMULA
from grader.api import Text

exercise = quasi_newton_exercise(
    reference.dfp,
    Text("The DFP method", "Método DFP"),
    update=reference.dfp_update,
    formula=DFP_FORMULA,
    mistakes=DFP_MISTAKES,
    tune=lambda rng, problem: tight(problem),
    public=tight,
)
