"""Matches a function that returns one answer, where that depends on choices of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

import numpy as np

from grader.answers.shape import as_array
from grader.authoring.exercise import Solver
from grader.authoring.textbooks import OWN_CONSTANTS
from grader.checks.attempt import Attempt, Track
from grader.checks.values import Value
from grader.feedback import Feedback
from grader.grading.checking.check import check
from grader.grading.evaluation import Match, Standard
from grader.grading.installed import installed_exercises
from grader.grading.matching.fits import spared
from grader.grading.matching.replay import right_forms
from grader.grading.running import Runs
from grader.grading.trajectory.points import nearest, printed_numbers, returned_points
from grader.grading.trajectory.steps import as_steps
from grader.key.in_process import InProcessRunner
from grader.problems.case import OBJECTIVE, Array, Case
from grader.problems.derived import Scaled
from grader.sandbox.protocol import CaseRun

_PRINTED_DIGITS = 6e-3
_MOST_TRIED, _MOST_FITTING = 300, 6
_EDGE, _EDGE_CASES = 1e-6, 4
_FRACTIONS = ("shrink", "c1", "c2", "difference")
_BRIEF_CALL_LIMIT = 500
_BY_ITS_POINTS = Feedback.of(
    "iterates_from_trace",
    "Its answer was judged by the points where it called the functions given to it.",
    "Su respuesta se juzgó por los puntos en los que llamó a las funciones que recibió.",
)


def by_answer_rule(runs: Runs) -> Match | None:
    """The match with the answers that the points which it evaluated call for, if it gives those."""
    rule, cases = runs.call.method.answer_rule, _cases(runs)
    if rule is None or any(run.failure for run in runs.seen.runs):
        return None
    pairs = zip(cases, runs.seen.runs, strict=True)
    found = _if_right(runs, cases, [rule.answer(case, run, runs.call.given) for case, run in pairs])
    lacks_constants = set(runs.call.method.tuning) - runs.call.given
    return found and replace(
        found, notes=(_BY_ITS_POINTS,), variants=(OWN_CONSTANTS,) if lacks_constants else ()
    )


def by_own_constants(runs: Runs) -> Match | None:
    """The match with the reference given numbers from its code, unless a known mistake fits them as well.

    A tiny constant hides mistakes on all but a few cases, so those are then made, and run too.
    """
    exercise = installed_exercises(runs.function.key.plugins).get(runs.exercise.catalogue_id)
    if exercise is None or any(run.failure for run in runs.seen.runs):
        return None
    right = [form.solver for form in right_forms(exercise, runs.exercise.variants)]
    wrong = [solver for mistake in exercise.mistakes for solver in mistake.forms]
    if not any(isinstance(one, Value) for one in runs.exercise.checks):
        return _by_conditions(runs, wrong)
    # In a special case, some mistakes are none.
    due = [CaseRun(_answer(exercise.reference, case)) for case in _cases(runs)] if runs.call.special else []
    wrong = [solver for solver in wrong if not (due and _gives(solver, _cases(runs), due))]
    choices = ((cases, solver) for cases in _with_its_numbers(runs) for solver in right)
    fitting = (choice for choice in choices if _gives(choice[1], choice[0], runs.seen.runs))
    for cases, solver in islice(fitting, _MOST_FITTING):
        rivals = [other for other in wrong if _gives(other, cases, runs.seen.runs)]
        if not rivals or _is_told_from(rivals, solver, cases, runs):
            found = _if_right(runs, cases, [_answer(solver, case) for case in cases])
            return found and replace(found, variants=(OWN_CONSTANTS,))
    return None


def _by_conditions(runs: Runs, wrong: Sequence[Solver]) -> Match | None:
    """For a rule that allows many answers: the constants that all of its own meet, and no mistake's do."""

    def if_met(cases: Sequence[Case], answers: Sequence[CaseRun]) -> Match | None:
        attempts = [spared(expected) for expected in runs.exercise.cases]
        for index, case, run in zip(runs.indices, cases, answers, strict=True):
            attempts[index] = replace(runs.exercise.cases[index], case=case).attempt(run)
        found = Match(runs.exercise, attempts, runs, Standard.METHOD, variants=(OWN_CONSTANTS,))
        return found if check(found).is_right else None

    solve = InProcessRunner(call_limit=_BRIEF_CALL_LIMIT)
    for cases in _with_its_numbers(runs):
        found = cases[0].get("c1", 0) < cases[0].get("c2", 1) and if_met(cases, runs.seen.runs)
        if found and not any(if_met(cases, [solve(other, case) for case in cases]) for other in wrong):
            return found
    return None


def _with_its_numbers(runs: Runs) -> Iterator[list[Case]]:
    """The cases with each choice of its numbers for the constants that it is not given."""
    call, cases = runs.call, _cases(runs)
    constants = (*call.method.tuning, call.method.name_of("difference"), call.method.name_of("c2"))
    lacking = [name for name in constants if name and name not in call.given]
    numbers = list(dict.fromkeys((*call.numbers, 1.0, 0.5)))
    fractions = [number for number in numbers if number < 1]
    options = (fractions if call.method.roles[name] in _FRACTIONS else numbers for name in lacking)
    for values in islice(product(*options), _MOST_TRIED) if lacking else ():
        yield [case.given(**dict(zip(lacking, values, strict=True))) for case in cases]


def _is_told_from(rivals: Sequence[Solver], solver: Solver, cases: Sequence[Case], runs: Runs) -> bool:
    """Whether, where the solver's answer is about to jump, it still gives that and no rival's."""
    if not runs.call.method.has("direction") or OBJECTIVE not in cases[0]:
        return False
    edges = [edge for case in cases[-_EDGE_CASES:] for edge in _around_a_jump(solver, case)]
    job = replace(runs.job, cases=[runs.call.adapted(edge, chooses=False) for edge in edges], trace=False)
    seen = as_steps(runs.call, edges, runs.function.run(job).runs)
    is_whole = 0 < len(edges) == len(seen)
    return (
        is_whole and _gives(solver, edges, seen) and not any(_gives(other, edges, seen) for other in rivals)
    )


def _around_a_jump(solver: Solver, case: Case) -> list[Case]:
    """The case with f and d scaled to just short of where the step changes, and to just beyond."""

    def scaled(factor: float) -> Case:
        return case.given(objective=Scaled(case[OBJECTIVE], factor), d=factor * case["d"])

    def is_unchanged(factor: float) -> bool:
        return bool(_answer(solver, scaled(factor)) == step)

    step = _answer(solver, case)
    low, high = 1.0, next((4.0**k for k in range(1, 8) if not is_unchanged(4.0**k)), 1.0)
    while high - low > _EDGE * low:
        middle = (low + high) / 2
        low, high = (middle, high) if is_unchanged(middle) else (low, middle)
    return [scaled(low * (1 - _EDGE)), scaled(high * (1 + _EDGE))] if high > 1 else []


def _gives(solver: Solver, cases: Sequence[Case], runs: Sequence[CaseRun]) -> bool:
    """Whether the solver gives the answers of these runs."""
    for case, run in zip(cases, runs, strict=True):
        due = _answer(solver, case)
        shown = None if due is None else _nearest_shown(run, due)
        if due is None or shown is None or not np.allclose(shown, due, rtol=1e-7, atol=0):
            return False
    return True


def _answer(solver: Solver, case: Case) -> Array | None:
    run = InProcessRunner(call_limit=_BRIEF_CALL_LIMIT)(solver, case)
    return None if run.failure else as_array(run.value)


def _cases(runs: Runs) -> list[Case]:
    return [runs.exercise.cases[index].case for index in runs.indices]


def _if_right(runs: Runs, cases: Sequence[Case], answers: Sequence[Array | None]) -> Match | None:
    attempts = [spared(expected) for expected in runs.exercise.cases]
    for index, case, run, due in zip(runs.indices, cases, runs.seen.runs, answers, strict=True):
        if due is None:
            return None
        own = replace(runs.exercise.cases[index], case=case, tracks=(Track("own choices", due, np.zeros(0)),))
        attempts[index] = Attempt(own, run, _nearest_shown(run, due))
    found = Match(runs.exercise, attempts, runs, Standard.METHOD)
    return found if check(found).is_right else None


def _nearest_shown(run: CaseRun, due: Array) -> Array | None:
    """Of the values that it returned or else printed, the nearest to the one that is due."""
    shown = returned_points(run.value, due.size) or list(printed_numbers(run.printed)[:, None])
    answer = nearest([point for point in shown if point.size == due.size], due.reshape(-1))
    if answer is None:
        return None
    is_rounded = run.value is None and np.abs(answer - due.reshape(-1)).max() <= _PRINTED_DIGITS
    return due if is_rounded else answer.reshape(due.shape)
