"""Which methods could be behind a solver, the simplest first."""

import importlib
from collections.abc import Collection, Mapping

from grader.answers.histories import Points
from grader.authoring.exercise import Exercise
from grader.grading.binding.roles import TUNING

# A method that another can imitate comes before it: a fixed step is one way to choose steps.
_BY_SIMPLICITY = (
    *("gradient_descent", "gradient_descent_diminishing", "steepest_descent", "gradient_descent_armijo"),
    *("heavy_ball", "nesterov", "newton", "lazy_newton", "damped_newton", "modified_newton"),
    *("diagonal_scaling", "fletcher_reeves", "polak_ribiere", "bfgs", "dfp", "broyden"),
    *("projected_gradient", "accelerated_projected_gradient", "frank_wolfe", "frank_wolfe_armijo"),
    *("steepest_descent_quadratic", "conjugate_gradient", "coordinate_descent"),
    *("golden_section", "bisection", "newton_1d"),
)
_KINDS = (
    ("project", {"project"}),
    ("lmo", {"lmo"}),
    ("matrix", {"Q", "A"}),
    ("root", {"dg"}),
    ("sign change", {"g"}),
    ("interval", {"a"}),
)
_COMMON = {*TUNING, "f", "grad", "hess", "line_search", "x0", "tol", "max_iter", "b", "g"}


def kind_of(parameters: Collection[str]) -> str:
    return next((kind for kind, marks in _KINDS if marks & set(parameters)), "smooth")


def methods_of(exercises: Mapping[str, Exercise]) -> list[Exercise]:
    known = [exercises[name] for name in _BY_SIMPLICITY if name in exercises]
    added = [e for e in exercises.values() if e.id not in _BY_SIMPLICITY and isinstance(e.returns, Points)]
    usable = [e for e in added if "grad" in e.parameters and set(e.parameters) <= _COMMON]
    return [*known, *usable]


def installed(plugins: Mapping[str, str] | None = None) -> Mapping[str, Exercise]:
    """Empty in a handout, which holds no solutions."""
    try:
        # By name, so that the handout, which is gathered by following imports, leaves it out.
        module = importlib.import_module("grader.authoring.catalogue")
    except ImportError:
        return {}
    exercises: Mapping[str, Exercise] = module.catalogue(plugins)
    return exercises


def has_path(exercise_id: str, parameters: Collection[str]) -> bool:
    """Whether an iterative exercise's solvers can be judged when they choose something for themselves."""
    return exercise_id in _BY_SIMPLICITY or ("grad" in parameters and set(parameters) <= _COMMON)
