"""The table of iterations and the plots of a run on each of the instructor's own problems."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from grader.answers.histories import Points, Triples
from grader.checks.attempt import Attempt
from grader.checks.scorecard import Scorecard
from grader.checks.trajectory import lengths
from grader.grading.result.plots import path_over, positive
from grader.key.model import ExerciseKey
from grader.key.signatures import rows_of
from grader.problems.case import CONSTANT, OBJECTIVE, PROBLEM, REGION, Array
from grader.problems.formulas import variable
from grader.results import ConvergencePlot, ProblemRun
from grader.text import Language

_FIRST_ROWS, _LAST_ROWS = 20, 5
_MOST_COORDINATES = 6
_MOST_POINTS = 1001


@np.errstate(all="ignore")
def problem_runs(key: ExerciseKey, card: Scorecard, language: Language) -> list[ProblemRun]:
    runs = []
    for problem in key.problems:
        attempt, name = card.attempts[problem.case], problem.name.into(language)
        rows = rows_of(attempt)[:_MOST_POINTS]
        if attempt.is_spared:
            continue
        columns = dict(_columns(key, attempt, rows)) if rows.size else {}
        due = dict(_columns(key, attempt, np.atleast_2d(attempt.track.answer)))
        has_steps = isinstance(attempt.expected.shape, Points | Triples)
        kept = [k for k in range(len(rows)) if k < _FIRST_ROWS or k >= len(rows) - _LAST_ROWS]
        runs.append(
            ProblemRun(
                name=name,
                latex=problem.latex,
                arguments=problem.arguments,
                passed=not card.failed[problem.case],
                columns=["k"] * has_steps + list(columns),
                rows=[
                    [str(k)] * has_steps + [_figure(values[k]) for values in columns.values()] for k in kept
                ],
                convergence=_convergence(name, columns, due) if has_steps and columns else None,
                path=path_over(problem.contours, attempt, name) if problem.contours else None,
            )
        )
    return runs


def _columns(key: ExerciseKey, attempt: Attempt, rows: Array) -> Iterator[tuple[str, Array]]:
    """Each column's heading and values. The last is the one that should tend to zero."""
    case, shape = attempt.case, attempt.expected.shape
    objective = case[PROBLEM].objective if PROBLEM in case else case[OBJECTIVE]
    if isinstance(shape, Points) and len(shape.start) == 2:
        yield from zip(shape.start, rows.T, strict=True)
        yield "f((a + b)/2)", objective.value(rows.mean(axis=1))
        yield "b − a", rows[:, 1] - rows[:, 0]
    elif "d" in case:
        yield "α", rows[:, 0]
        yield "f(x + αd)", _each(objective.value, case["x"] + rows[:, :1] * case["d"])
    elif getattr(objective, "is_scalar", False):
        yield "x", rows[:, 0]
        values = objective.value(rows[:, 0])
        yield from (
            (("g(x)", values), ("|g(x)|", np.abs(values))) if key.method.has("g") else [("f(x)", values)]
        )
    elif PROBLEM in case or isinstance(shape, Points):
        yield from _of_iterates(key, attempt, objective, rows)
    else:
        yield from ((f"[{index}]", values) for index, values in enumerate(rows.T[:_MOST_COORDINATES]))


def _of_iterates(
    key: ExerciseKey, attempt: Attempt, objective: Any, rows: Array
) -> Iterator[tuple[str, Array]]:
    case, points = attempt.case, rows[:, : objective.size]
    yield from ((variable(index), values) for index, values in enumerate(points.T[:_MOST_COORDINATES]))
    yield "f(x)", _each(objective.value, points) + case.facts.get(CONSTANT, 0)
    if PROBLEM in case:
        names = [("λ", i) for i in range(case[PROBLEM].equalities)] + [
            ("μ", i) for i in range(case[PROBLEM].inequalities)
        ]
        headings = (variable(index).replace("x", letter) for letter, index in names[:_MOST_COORDINATES])
        yield from zip(headings, rows[:, objective.size :].T, strict=False)
    roles = {*map(key.method.acts_as, key.method.roles)}
    is_smooth = roles & {"grad", "matrix"} and "project" not in roles and "subgrad" not in key.method.roles
    if isinstance(attempt.expected.shape, Points | Triples):
        yield "‖Δx‖", np.append(np.nan, lengths(np.diff(points, axis=0)))
    if is_smooth and REGION not in case:
        yield "‖∇f(x)‖", lengths(_each(objective.gradient, points))


def _each(function: Any, points: Array) -> Array:
    return np.array([function(point) for point in points], dtype=float)


def _convergence(name: str, found: dict[str, Array], due: dict[str, Array]) -> ConvergencePlot | None:
    quantity = list(found)[-1]
    student, reference = (_filled(columns[quantity]) for columns in (found, due))
    if max(len(student), len(reference)) < 2:
        return None
    return ConvergencePlot(caption=name, quantity=quantity, student=student, reference=reference)


def _filled(errors: Array) -> list[float]:
    """Where there is no step, at the start or while a method rests, the curve stays level."""
    known = np.flatnonzero(errors > 0)
    if not len(known):
        return []
    latest = np.maximum(np.searchsorted(known, np.arange(known[-1] + 1), side="right") - 1, 0)
    return positive(errors[known[latest]])


def _figure(value: float) -> str:
    return "" if np.isnan(value) else f"{value + 0.0:.6g}"
