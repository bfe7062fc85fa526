import dataclasses

import reference
from exercises.quasi_newton import bfgs
from grader.api import Text


def quasi_newton(f, grad, x0, line_search, tol, max_iter):
    return reference.bfgs(f, grad, x0, line_search, tol, max_iter)


EXERCISES = [
    dataclasses.replace(bfgs.exercise, title=Text("Our BFGS", "Nuestro BFGS")),
    dataclasses.replace(bfgs.exercise, reference=quasi_newton, title=Text.same("Quasi-Newton")),
]
