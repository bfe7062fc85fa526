"""The general mistakes that show in what a function returns."""

from dataclasses import replace

import numpy as np

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.answers.histories import Points
from grader.checks.attempt import Attempt
from grader.checks.scorecard import Scorecard
from grader.feedback import Feedback
from grader.grading import defects
from grader.grading.diagnosis import messages
from grader.grading.diagnosis.failures import first_of_each
from grader.grading.matching.proven import SINGLE_STEP
from grader.key.signatures import rows_of

_SINGLE_STEP = Feedback(SINGLE_STEP.id, SINGLE_STEP.message, SINGLE_STEP.hint)
_STOPS = {"over": messages.OVER_ITS_CAP, "late": messages.STOPS_LATE, "early": messages.STOPS_EARLY}


def wrong_stops(card: Scorecard, ignored: dict[str, str]) -> list[Feedback]:
    """A diagnosis for each way in which the run ends too soon or too late."""
    stops = dict(_STOPS)
    if unused := max({"tol", "max_iter"} & set(ignored.values()), default=None):
        stops["early"] = replace(
            stops["early"], id=f"{unused}_ignored", message=messages.OWN_RULE.format(name=unused)
        )
    return first_of_each(
        replace(stops[f.sign], case=i, finding=f) for i, f in card.failures() if f.sign in stops
    )


def broadcast(card: Scorecard, code: Code) -> Feedback | None:
    for index, attempt in enumerate(card.attempts):
        if card.failed[index] and defects.is_broadcast(attempt):
            failure = attempt.run.failure
            found = replace(messages.BROADCAST, case=index, location=failure.location if failure else None)
            if found.hint and idioms.may_make_columns(code):
                return replace(found, hint=found.hint + messages.OR_A_COLUMN)
            return found
    return None


def diverges(card: Scorecard) -> Feedback | None:
    for index, attempt in enumerate(card.attempts):
        overflow = attempt.run.failure is not None and attempt.run.failure.exception == "OverflowError"
        # A line search may try a huge step, but asks for no gradient there.
        visited = rows_of(attempt)[-1:] if attempt.reading is None else attempt.answer
        if overflow or not (np.abs(visited) < 1e30).all():
            return replace(messages.DIVERGES, case=index)
    return None


def wrong_return(card: Scorecard) -> Feedback | None:
    """Why a value could not be read, where that is how the work fails."""
    unread = [index for index, attempt in enumerate(card.attempts) if defects.is_unreadable(attempt)]
    if (index := min(unread, key=lambda i: card.attempts[i].expected.is_trivial, default=None)) is None:
        return None
    expected, run, found = card.attempts[index].expected, card.attempts[index].run, messages.WRONG_RETURN
    if run.value is None:
        found = messages.ONLY_PRINTED if run.printed.strip() else messages.NOTHING_RETURNED
    elif (
        isinstance(expected.shape, Points)
        and expected.shape.final_point(run.value, expected.sizes) is not None
    ):
        found = messages.ONLY_FINAL_POINT
    return replace(found, hint=messages.SHOULD_RETURN.format(what=expected.shape.describe()), case=index)


def faulty_history(card: Scorecard, code: Code) -> Feedback | None:
    """What is wrong with the rows themselves, or with how few they are."""
    # Cut to integers, a run often stalls, and then looks aliased.
    if defects.is_truncated(card):
        return messages.INTEGER_ARRAY
    if defects.is_aliased(card, code):
        return messages.ALIASED
    if defects.is_only_the_answer(card):
        is_its_own_end = (histories := defects.long_histories(card)) and all(
            map(_skips_to_the_end, histories)
        )
        return messages.ONLY_THE_ENDS if is_its_own_end else messages.ONLY_THE_ANSWER
    is_reversed = messages.REVERSED_TEST if _reverses_its_test(card, code) else None
    # Where no answer fails, an unchanged start was right.
    if any(card.failures()) and defects.shows_no_attempt(card):
        if all(map(_returns_one_step, card.answered)):
            return is_reversed or _SINGLE_STEP
        return (is_reversed or messages.ONLY_START) if defects.stays_at_start(card) else messages.CONSTANT
    # A reversed test at the end of the loop lets one step through.
    if (single_steps := defects.share_of_single_steps(card)) < 1:
        return is_reversed if single_steps > 0.5 else None
    if all(_skips_to_the_end(a) or _ran_on(a) for a in defects.long_histories(card)):
        return messages.ONLY_THE_ENDS
    return is_reversed or _SINGLE_STEP


def untrimmed(card: Scorecard, code: Code) -> Feedback | None:
    lost = (index for index, failed in enumerate(card.failed) if failed)
    index = next((i for i in lost if defects.has_unfilled_rows(card.attempts[i], code)), None)
    return None if index is None else replace(messages.UNTRIMMED, case=index)


def single_precision(card: Scorecard, code: Code) -> Feedback | None:
    is_shown = defects.is_single_precision(card) or (card.answered and idioms.uses_single_precision(code))
    return messages.SINGLE_PRECISION if is_shown else None


def _returns_one_step(attempt: Attempt) -> bool:
    """Whether it returns the method's first step, which a trace lacks if no oracle was called there."""
    returned = attempt.expected.attempt(attempt.run)
    if not isinstance(attempt.expected.shape, Points) or returned.reading is None or returned.steps != 1:
        return False
    return len(returned.track.envelope) > 1 and returned.track.departure(returned.answer) is None


def _ran_on(attempt: Attempt) -> bool:
    """Whether it asked for more gradients than a single step takes."""
    return attempt.run.calls.get("grad", 0) > max(4, attempt.expected.calls.get("grad", 0) // 2)


def _skips_to_the_end(attempt: Attempt) -> bool:
    ends = (end for track in attempt.expected.tracks for end in track.answer[-2:])
    return any(np.allclose(attempt.answer[-1], end, rtol=1e-6, atol=1e-6) for end in ends)


def _reverses_its_test(card: Scorecard, code: Code) -> bool:
    """Whether it runs on where there is nothing to do or, with no such case, is written as if it would."""
    trivial = [attempt for attempt in card.attempts if attempt.expected.is_trivial]
    runs_on = any(a.run.failure or (a.reading is not None and a.steps > 1) for a in trivial)
    return runs_on or (not trivial and idioms.reverses_its_stop(code))
