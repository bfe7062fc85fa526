"""The Broyden family of methods."""

from dataclasses import replace

from numpy.random import Generator

import reference
from exercises.common.names import QUASI_NEWTON
from exercises.conjugate_methods.nonlinear import tight
from exercises.quasi_newton.broyden_update import BROYDEN_MISTAKES
from exercises.quasi_newton.methods import quasi_newton_exercise
from exercises.quasi_newton.updates import B_FOR_H, BROYDEN_FORMULA
from grader.api import Array, Case, Method, Text


def _tune(rng: Generator, problem: Case) -> Case:
    """Away from ½, at which reversing ξ changes nothing."""
    return tight(problem).given(xi=0.5 + rng.choice([-1, 1]) * rng.uniform(0.1, 0.4))


def _for_b(H: Array, s: Array, y: Array, xi: float) -> Array:
    return reference.broyden_update(H, y, s, 1 - xi)


exercise = quasi_newton_exercise(
    reference.broyden,
    Text("The Broyden family of methods", "Métodos de la familia de Broyden"),
    method=Method("broyden", names=("broyden",), family=QUASI_NEWTON, may_restart=True, same_steps_as="bfgs"),
    update=reference.broyden_update,
    formula=BROYDEN_FORMULA,
    mistakes=[*BROYDEN_MISTAKES, replace(B_FOR_H, solvers=_for_b)],
    tune=_tune,
    public=lambda problem: tight(problem).given(xi=0.25),
)
