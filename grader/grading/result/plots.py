"""The data of a report's plots. They come from public cases only."""

import numpy as np

from grader.answers.histories import Points
from grader.checks.attempt import Attempt
from grader.checks.rates import LinearRate, Rate
from grader.checks.scorecard import Scorecard
from grader.key.contours import path_of
from grader.key.model import Contours, ExerciseKey
from grader.key.signatures import rows_of
from grader.problems.case import OBJECTIVE, PROBLEM, Array
from grader.results import ConvergencePlot, PathPlot, Point
from grader.text import Language, Text

_MOST_POINTS = 200
_LARGEST = 1e100


def convergence_plot(key: ExerciseKey, card: Scorecard, language: Language) -> ConvergencePlot | None:
    rate = next((check for check in key.checks if isinstance(check, Rate)), LinearRate())
    drawable = [i for i, attempt in enumerate(card.attempts[: key.public_cases]) if _has_errors(attempt)]
    if not drawable:
        return None
    index = next((i for i in drawable if card.failed[i]), drawable[0])
    attempt = card.attempts[index]
    with np.errstate(all="ignore"):
        due = rate.errors(attempt.case, attempt.track.answer)
        errors = rate.errors(attempt.case, rows_of(attempt)[: max(_MOST_POINTS, len(due))])
        label, curve = (rate.theory(attempt.case, due) if len(due) > 2 else None) or (
            Text.same(""),
            np.zeros(0),
        )
    return ConvergencePlot(
        caption=_caption(attempt, index, language),
        quantity=rate.quantity,
        student=positive(errors),
        reference=positive(due),
        theory=positive(curve),
        theory_label=label.into(language),
    )


def path_plot(key: ExerciseKey, card: Scorecard, language: Language) -> PathPlot | None:
    if (contours := key.contours) is None:
        return None
    attempt = card.attempts[contours.case]
    return path_over(contours, attempt, _caption(attempt, contours.case, language))


def path_over(contours: Contours, attempt: Attempt, caption: str) -> PathPlot | None:
    if not rows_of(attempt).size:
        return None
    solution = attempt.case.facts.get("solution")
    return PathPlot(
        caption=caption,
        lower=contours.lower,
        upper=contours.upper,
        levels=contours.levels,
        boundaries=contours.boundaries,
        student=_points(path_of(attempt.expected, rows_of(attempt))),
        reference=_points(path_of(attempt.expected, attempt.track.answer)),
        solution=None if solution is None else _points(solution[None])[0],
    )


def _has_errors(attempt: Attempt) -> bool:
    expected = attempt.expected
    is_history = isinstance(expected.shape, Points) and len(expected.reference) > 2
    return is_history and "solution" in attempt.case.facts and len(rows_of(attempt)) > 0


def _caption(attempt: Attempt, index: int, language: Language) -> str:
    described = attempt.case[PROBLEM] if PROBLEM in attempt.case else attempt.case.get(OBJECTIVE)
    caption = Text(f"Public case {index + 1}", f"Caso público {index + 1}")
    formula = described.formula() if described else ""
    return (caption + Text.same(f": {formula}") if 0 < len(formula) < 90 else caption).into(language)


def positive(errors: Array) -> list[float]:
    usable = (errors > 0) & (errors < _LARGEST)
    return [
        float(f"{error:.3g}") for error in (errors if usable.all() else errors[: usable.argmin()]).tolist()
    ]


def _points(rows: Array) -> list[Point]:
    usable = (np.abs(rows[:_MOST_POINTS]) < _LARGEST).all(axis=1)
    kept = rows[: _MOST_POINTS if usable.all() else usable.argmin()]
    return [(x, y) for x, y in kept.round(4).tolist()]
