"""The BFGS method."""

import reference
from exercises.common.names import QUASI_NEWTON
from exercises.quasi_newton.bfgs_update import BFGS_MISTAKES
from exercises.quasi_newton.methods import quasi_newton_exercise
from exercises.quasi_newton.updates import BFGS_FORMULA
from grader.api import Method, Text

exercise = quasi_newton_exercise(
    reference.bfgs,
    Text("The BFGS method", "Método BFGS"),
    method=Method(
        "bfgs",
        names=("bfgs|goldfarb|shanno", "broyden bfgs|goldfarb|shanno"),
        family=QUASI_NEWTON,
        may_restart=True,
        revealing=True,
    ),
    update=reference.bfgs_update,
    formula=BFGS_FORMULA,
    mistakes=BFGS_MISTAKES,
    tune=lambda rng, problem: problem,
    public=lambda problem: problem,
)
