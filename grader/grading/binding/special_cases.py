"""Narrows an exercise for a function whose parameters can express only a special case of its problem.

Each case is changed to fit, and solved again by the reference. The rest of the pipeline sees an ordinary key.
"""

import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from grader.authoring import textbooks
from grader.authoring.method import Method
from grader.checks.attempt import Expected
from grader.grading.finding import StudentFunction
from grader.grading.installed import installed_exercises
from grader.key.envelope import UnfitCase, expect
from grader.key.in_process import InProcessRunner
from grader.key.model import ExerciseKey
from grader.problems.case import HIDDEN, OBJECTIVE, REGION, Array, Case
from grader.problems.derived import Sliced
from grader.problems.smooth import Quadratic

_FEWEST_CASES = 4


@dataclass(frozen=True, eq=False)
class SpecialCase:
    """A kind of problem within an exercise's."""

    variant: textbooks.TextbookVariant | None
    """None where the function could take any problem, and only the grader narrows it."""
    narrow: Callable[[Case, Method], Case | None]
    implies: tuple[str, ...] = ()
    """The roles whose arguments then follow from the others."""


def _along_gradient(case: Case, method: Method) -> Case | None:
    gradient = case[OBJECTIVE].gradient(case["x"]) if OBJECTIVE in case else case.get(method.name_of("grad"))
    return None if gradient is None else case.given(**{method.name_of("direction"): -gradient})


def _in_variables(size: int, case: Case, method: Method, *, or_fewer: bool = False) -> Case | None:
    """The other variables are held at the solution, which thus stays the minimiser."""
    objective, held = case.get(OBJECTIVE), case.facts.get("solution", case.get("x"))
    if objective is None or REGION in case or (objective.size < size and not or_fewer):
        return None
    if objective.size <= size:
        return case
    if held is None:
        return None

    def cut(values: Mapping[str, Any]) -> dict[str, Any]:
        arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
        ends = {name: tuple(slice(size + n - objective.size) for n in a.shape) for name, a in arrays.items()}
        return {**values, **{name: array[ends[name]] for name, array in arrays.items()}}

    small = Case(cut(case.values), cut(case.facts)).given(objective=Sliced(objective, held[size:]))
    if method.has("direction") and small[OBJECTIVE].gradient(small["x"]) @ small["d"] >= 0:
        return None
    return _as_quadratic(small, method) if type(objective) is Quadratic and "x" not in case else small


def _as_quadratic(case: Case, method: Method) -> Case | None:
    """Its quadratic model at the solution."""
    solution: Array | None = case.facts.get("solution")
    if solution is None or REGION in case:
        return None
    Q = case[OBJECTIVE].hessian(solution)
    data = {method.name_of("matrix") or "matrix": Q, method.name_of("rhs") or "rhs": Q @ solution}
    return case.given(objective=Quadratic(Q, Q @ solution), **data)


ALONG_GRADIENT = SpecialCase(textbooks.ALONG_GRADIENT, _along_gradient, ("direction",))
ONE_VARIABLE = SpecialCase(textbooks.ONE_VARIABLE, partial(_in_variables, 1))
TWO_VARIABLES = SpecialCase(textbooks.TWO_VARIABLES, partial(_in_variables, 2))
FEW_VARIABLES = SpecialCase(None, partial(_in_variables, 3, or_fewer=True))
"""SymPy would take too long over a formula in many."""
QUADRATIC = SpecialCase(textbooks.QUADRATICS_ONLY, _as_quadratic)

_keys: dict[int, dict[tuple[SpecialCase, ...], ExerciseKey]] = {}


def narrowed(function: StudentFunction, special: tuple[SpecialCase, ...]) -> StudentFunction | None:
    """The function with the key of these special cases. None if too few cases can be made to fit."""
    exercise = function.exercise
    if id(exercise) not in _keys:
        weakref.finalize(exercise, _keys.pop, id(exercise), None)
    known = _keys.setdefault(id(exercise), {})
    if special not in known:
        cases = tuple(_solved(function, special))
        implied = (exercise.method.name_of(role) for one in special for role in one.implies)
        known[special] = replace(
            exercise,
            cases=cases,
            public_cases=sum(HIDDEN not in expected.case.facts for expected in cases),
            mistakes=tuple(replace(m, signatures=()) for m in exercise.mistakes if m.symptom),
            optional=(*exercise.optional, *implied),
            contours=None,
            problems=(),
            workings=replace(exercise.workings, values=()),
        )
    key = known[special]
    return replace(function, exercise=key) if len(key.cases) >= _FEWEST_CASES else None


def _solved(function: StudentFunction, special: tuple[SpecialCase, ...]) -> Iterator[Expected]:
    key = function.exercise
    if (exercise := installed_exercises(function.key.plugins).get(key.catalogue_id)) is None:
        return
    variants = [variant for variant in exercise.variants if variant.id in key.variants]
    exercise = replace(exercise, variants=variants, checks=key.checks)
    for expected in key.cases:
        case: Case | None = expected.case
        for one in special:
            case = case and one.narrow(case, key.method)
        with suppress(UnfitCase):
            if case is expected.case:
                yield expected
            elif case:
                facts = {name: fact for name, fact in case.facts.items() if name not in ("capped", "needs")}
                yield expect(exercise, Case(case.values, facts), InProcessRunner())
