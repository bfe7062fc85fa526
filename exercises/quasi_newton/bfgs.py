"""The BFGS method."""

import reference
from exercises.quasi_newton.bfgs_update import BFGS_MISTAKES
from exercises.quasi_newton.methods import quasi_newton_exercise
from exercises.quasi_newton.updates import BFGS_FORMULA
from grader.api import Text

exercise = quasi_newton_exercise(
    reference.bfgs,
    Text("The BFGS method", "Método BFGS"),
    update=reference.bfgs_update,
    formula=BFGS_FORMULA,
    mistakes=BFGS_MISTAKES,
    tune=lambda rng, problem: problem,
    public=lambda problem: problem,
)
