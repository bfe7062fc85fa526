"""Faults that show in the answers themselves, whatever the method and whatever the student chose."""

import re

import numpy as np

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.usage import unread_parameters
from grader.answers.histories import Points, Triples
from grader.answers.shape import as_array, members, unwrapped
from grader.checks.attempt import FEWEST_ROWS, Attempt
from grader.checks.iterates import Iterates
from grader.checks.progress import Descent, Solution
from grader.checks.scorecard import Scorecard, Verdict
from grader.checks.trajectory import lengths
from grader.feedback import Finding
from grader.key.model import ExerciseKey
from grader.problems.case import OBJECTIVE, Array

STOP_SIGNS = ("early", "late", "over")


def has_defect(card: Scorecard, code: Code) -> bool:
    """Whether failed work has any of the defects below."""
    lost = (attempt for attempt, failed in zip(card.attempts, card.failed, strict=True) if failed)
    return (
        any(is_broadcast(attempt) or is_unreadable(attempt) for attempt in lost)
        or holds_values_of_f(card)
        or is_truncated(card)
        or is_aliased(card, code)
        or (any(card.failures()) and shows_no_attempt(card))
        or share_of_single_steps(card) == 1
    )


def is_only_off_path(card: Scorecard, code: Code, exercise: ExerciseKey) -> bool:
    """Whether all that is known is that it leaves the path or never arrives, with its arguments read."""
    if card.unanswered or set(ignored_arguments(code, exercise).values()) - {"tol", "max_iter"}:
        return False
    if leading := leading_failure(card):
        return isinstance(leading[0].check, Iterates | Solution | Descent)
    return not card.signs() & set(STOP_SIGNS)


def leading_failure(card: Scorecard) -> tuple[Verdict, int, Finding] | None:
    """The weightiest check that failed other than by its stop, with the case and the finding."""
    stops_wrongly = card.signs() & set(STOP_SIGNS)
    for verdict in sorted(card.verdicts, key=lambda verdict: not verdict.check.defining):
        for index, finding in verdict.failures() if verdict.check.defining or not stops_wrongly else ():
            if finding.sign not in (*STOP_SIGNS, "too few"):
                return verdict, index, finding
    return None


def ignored_arguments(code: Code, exercise: ExerciseKey) -> dict[str, str]:
    """The parameters that it needs and never reads, each with the statement's argument that it receives."""
    unread = unread_parameters(code)
    return {p: name for p, name in code.arguments.items() if p in unread and name not in exercise.optional}


def shows_no_attempt(card: Scorecard) -> bool:
    """Work that earns nothing, whatever checks it happens to pass."""
    return stays_at_start(card) or is_constant(card)


def stays_at_start(card: Scorecard) -> bool:
    return bool(card.answered) and all(map(_is_the_start, card.answered))


def is_constant(card: Scorecard) -> bool:
    answers = [attempt.answer for attempt in card.answered]
    return len(answers) > 2 and all(np.array_equal(answer, answers[0]) for answer in answers)


def long_histories(card: Scorecard) -> list[Attempt]:
    """The answered cases on which the method takes several steps."""
    return [
        a for a in card.answered if isinstance(a.expected.shape, Points) and len(a.expected.reference) > 3
    ]


def share_of_single_steps(card: Scorecard) -> float:
    """The share of the long histories that hold one step at most."""
    histories = long_histories(card)
    return sum(attempt.steps <= 1 for attempt in histories) / max(len(histories), 1)


def is_unreadable(attempt: Attempt) -> bool:
    """Whether it returned, but nothing of the form asked for."""
    return attempt.reading is None and attempt.run.failure is None


def holds_values_of_f(card: Scorecard) -> bool:
    """Whether, on most cases, it returns f(x) where x is due."""
    returned = [a for a in card.attempts if a.run.failure is None and not a.expected.is_trivial]
    return 2 * sum(map(_holds_values_of_f, returned)) > len(returned)


def is_aliased(card: Scorecard, code: Code) -> bool:
    """Whether the history holds one array that kept changing, so that its rows show the last point."""
    histories = [a.answer for a in card.answered if isinstance(a.expected.shape, Points) and a.steps > 2]
    has_path = len(card.attempts[0].expected.tracks[0].envelope) > 0
    moved = [rows for rows in histories if not has_path or (rows[0] != rows[-1]).any()]
    repeated = [rows for rows in moved if (rows[1] == rows[-1]).all()]
    if 4 * len(repeated) <= 3 * len(moved):
        return False
    # A run that stalls after its first step looks the same, but changes nothing in place.
    stalls = all((rows[1:] == rows[-1]).all() for rows in repeated)
    return not (stalls and code.source) or idioms.changes_in_place(code)


def is_truncated(card: Scorecard) -> bool:
    """Whether its answers are whole numbers where the right ones are not, as in an array of integers."""

    def is_whole(values: Array) -> bool:
        return bool((values == np.trunc(values)).all() and np.abs(values).max(initial=0) < 1e9)

    skip = int(isinstance(card.attempts[0].expected.shape, Points))
    compared = [(np.atleast_1d(a.answer)[skip:], a.expected.reference) for a in card.answered]
    answers = [answer for answer, due in compared if answer.size and not is_whole(due)]
    return len(answers) > 1 and all(map(is_whole, answers)) and any((a != a.flat[0]).any() for a in answers)


def is_single_precision(card: Scorecard) -> bool:
    """Whether the numbers that it computes all fit in 32 bits, where the right ones do not."""

    def fits(values: Array) -> bool:
        return bool(np.isfinite(values).all() and (values.astype(np.float32) == values).all())

    skip = int(isinstance(card.attempts[0].expected.shape, Points))
    answers = [np.atleast_1d(a.answer)[skip:] for a in card.answered if not fits(a.expected.reference)]
    # Halves and quarters fit too, but do not fill the digits.
    fills_them = sum(bool((answer * 2**12 % 1).any()) for answer in answers) > 1
    return fills_them and all(map(fits, answers))


def is_within_rounding(card: Scorecard) -> bool:
    """Whether its first steps, or its values, are right as far as 32-bit floats go."""
    for attempt in card.answered:
        found, due = (np.atleast_1d(rows)[:FEWEST_ROWS] for rows in (attempt.answer, attempt.track.answer))
        found, due = found[: len(due)], due[: len(found)]
        if not np.abs(found - due).max(initial=0) <= 1e-3 * (1 + np.abs(due).max(initial=0)):
            return False
    return True


def was_trimmed(attempt: Attempt) -> bool:
    """Whether the answer was read without the blank rows at the end of what was returned."""
    if not isinstance(attempt.expected.shape, Points):
        return False
    tables = (table for table in unwrapped(attempt.run.value, depth=1) if isinstance(table, np.ndarray))
    longer = (
        t for t in tables if t.shape[1:] == attempt.answer.shape[1:] and len(t) > len(attempt.answer) + 1
    )
    return any(not np.nan_to_num(table[len(attempt.answer) :]).any() for table in longer)


def has_unfilled_rows(attempt: Attempt, code: Code) -> bool:
    """Whether a right run is followed, up to `max_iter` or beyond, by rows that it never wrote."""
    expected, run = attempt.expected, attempt.run
    if run.failure or not isinstance(expected.shape, Points) or not idioms.preallocates(code):
        return False
    lists = (value for value in unwrapped(run.value, depth=1) if isinstance(value, list) and len(value) > 3)
    if any(value[1] is not None and value[-1] is None and value[-2] is None for value in lists):
        return True
    rows = expected.attempt(run).reading
    due = expected.reference
    if rows is None or len(rows) < max(attempt.case.get("max_iter", 0), len(due) + 3):
        return False
    if expected.is_trivial or all(
        t.departure(rows[: len(t.answer) - 1]) is not None for t in expected.tracks
    ):
        return False
    arrived = np.flatnonzero(lengths(rows - due[-1]) <= 1e-2 * np.linalg.norm(due[0] - due[-1]))
    rest = rows[arrived[-1] + 1 :] if len(arrived) else rows[:0]
    # `np.empty` leaves anything there, and the others one row again and again.
    return len(rest) > 1 and bool(code.calls("empty", "empty_like") or (rest[1:] == rest[-1]).all())


def is_only_the_answer(card: Scorecard) -> bool:
    """Whether its histories hold the solution and, but for the start, nothing else."""
    histories = [
        a
        for a in card.answered
        if isinstance(a.expected.shape, Points | Triples)
        and len(a.expected.reference) > 3
        and a.should_converge
    ]
    return 2 * sum(map(_is_only_the_answer, histories)) > len(histories)


def skips_the_method(card: Scorecard, code: Code) -> bool:
    """Whether it gives only the answer, or makes up its history. An aliased one only looks like that."""
    return is_invented(card) or (is_only_the_answer(card) and not is_aliased(card, code))


def is_invented(card: Scorecard) -> bool:
    """Whether a check found that the history is not that of the run."""
    return "invented" in card.signs()


def is_broadcast(attempt: Attempt) -> bool:
    """Whether a point has become an n×n matrix, as the sum of a row and a column does."""
    sizes, failure = attempt.expected.sizes, attempt.run.failure
    if failure:
        is_square = re.search(r"shape \((\d+), \1\)", failure.message)
        return failure.exception == "PointShapeError" and bool(is_square)
    if len(sizes) != 1 or sizes[0] < 2:
        return False
    is_history = isinstance(attempt.expected.shape, Points)
    later = members(attempt.run.value)[1:] if is_history else [attempt.run.value]
    # One matrix after a history that can be read is something else, such as the last H.
    enough = len(later) > (attempt.reading is not None)
    return enough and all(isinstance(item, np.ndarray) and item.shape == sizes * 2 for item in later)


def _is_only_the_answer(attempt: Attempt) -> bool:
    size = attempt.expected.sizes[0]
    rows, due = attempt.answer[:, :size], attempt.expected.reference[:, :size]
    start = np.atleast_1d(attempt.case.get("x0", due[0]))
    end = np.atleast_1d(attempt.case.facts.get("solution", due[-1]))
    if (rows[1:] != rows[-1]).any() or start.shape != end.shape or end.shape != (size,):
        return False
    is_first_step = len(attempt.track.envelope) and attempt.track.departure(attempt.answer[:2]) is None
    return not is_first_step and bool(np.linalg.norm(rows[-1] - end) <= 1e-2 * np.linalg.norm(start - end))


def _is_the_start(attempt: Attempt) -> bool:
    answer, case, shape = attempt.answer, attempt.case, attempt.expected.shape
    if isinstance(shape, Points):
        vertices = case["simplex"].tolist() if "simplex" in case else []
        given = bool(shape.start) or len(answer) == 1 or answer[0].tolist() in vertices
        return given and bool((answer == answer[0]).all())
    if isinstance(shape, Triples) or "x0" in case:
        return bool((np.atleast_2d(answer)[:, : len(case["x0"])] == case["x0"]).all())
    inputs = (value for value in case.values.values() if isinstance(value, float | np.ndarray))
    alike = [value for value in inputs if np.shape(value) == answer.shape]
    return bool(alike) and np.array_equal(answer, alike[0])


def _holds_values_of_f(attempt: Attempt) -> bool:
    expected = attempt.expected
    if OBJECTIVE not in attempt.case or not isinstance(expected.shape, Points):
        return False
    if expected.sizes[0] != attempt.objective.size:
        return False
    values = np.array([attempt.objective.value(x) for x in expected.reference]).reshape(-1)
    for candidate in unwrapped(attempt.run.value, depth=1):
        if (array := as_array(candidate)) is not None and array.size and array.squeeze().ndim < 2:
            found = array.reshape(-1)[:3]
            starts = [values[:3], values[1:4], values[-1:]]
            if any(len(start) == len(found) and np.allclose(found, start) for start in starts):
                return attempt.reading is None or expected.sizes == (1,)
    return False
