"""The exercises whose solvers can be rerun while grading. A handout has none."""

import importlib
from collections.abc import Mapping

from grader.authoring.exercise import Exercise


def installed_exercises(plugins: Mapping[str, str] | None = None) -> Mapping[str, Exercise]:
    try:
        # By name, so that the handout, which is gathered by following imports, leaves it out.
        module = importlib.import_module("grader.authoring.catalogue")
    except ImportError:
        return {}
    return {str(exercise.id): exercise for exercise in module.exercises_in(module.catalogue(plugins))}
