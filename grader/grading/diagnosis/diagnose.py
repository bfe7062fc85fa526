"""Why work lost points: an exercise's own mistake first, then the general ones, then the bare evidence."""

from grader.checks.scorecard import Scorecard
from grader.feedback import Feedback
from grader.grading import defects
from grader.grading.diagnosis import arguments, behaviour, messages
from grader.grading.diagnosis.failures import first_of_each, run_failures, strays_before_failing
from grader.grading.evaluation import Evaluation, Standard
from grader.grading.matching.proven import SINGLE_STEP
from grader.key.signatures import KnownMistake
from grader.text import Text


def diagnose(evaluation: Evaluation) -> list[Feedback]:
    """At least one diagnosis for work that failed some case, and none for any other."""
    match, card = evaluation.match, evaluation.card
    if match.doubt or not any(card.failed):
        return []
    exercise, code = match.exercise, match.code
    ignored = defects.ignored_arguments(code, exercise)
    from_outside = arguments.global_for_argument(match, ignored)
    failures, rounding = run_failures(card), behaviour.single_precision(card, code)
    if rounding and defects.is_within_rounding(card):
        return [rounding, *failures]
    if evaluation.mistake and not (evaluation.mistake is SINGLE_STEP and defects.is_only_the_answer(card)):
        return [_named(evaluation.mistake, card), *filter(None, [from_outside]), *failures]
    cause = messages.VALUES_FOR_POINTS if defects.holds_values_of_f(card) else None
    cause = cause or (None if from_outside else arguments.fixed_dimension(card, code, exercise.method))
    if not cause and (broadcast := behaviour.broadcast(card, code)):
        # The error that it raises says nothing more.
        return [broadcast]
    cause = cause or behaviour.untrimmed(card, code)
    unreadable = None if cause else behaviour.wrong_return(card)
    is_main = 2 * sum(map(defects.is_unreadable, card.attempts)) >= sum(card.failed)
    cause = (
        cause
        or (unreadable if is_main else None)
        or from_outside
        or behaviour.faulty_history(card, code)
        or (evaluation.other_method and _named(evaluation.other_method, card))
        or arguments.hard_coded(ignored)
    )
    found = [cause] if cause else _unexplained(card, ignored, exercise.hint)
    if not cause and not any(card.failures()) and match.standard is Standard.STATEMENT:
        found[:0] = filter(None, [strays_before_failing(card, exercise)])
    # Wrong mathematics comes before the timeouts and errors that follow from it.
    return first_of_each([*found, *filter(None, [unreadable, rounding]), *failures])


def _named(mistake: KnownMistake, card: Scorecard) -> Feedback:
    shown_on = next((index for index in mistake.exposed_on if card.failed[index]), None)
    return Feedback(mistake.id, mistake.message, mistake.hint, shown_on, misprint=mistake.misprint)


def _unexplained(card: Scorecard, ignored: dict[str, str], hint: Text | None) -> list[Feedback]:
    """The weightiest check that failed speaks for those that fail with it."""
    blown_up = list(filter(None, [behaviour.diverges(card)]))
    stops = behaviour.wrong_stops(card, ignored)
    if leading := defects.leading_failure(card):
        verdict, index, finding = leading
        over_its_cap = [stop for stop in stops if stop.id == messages.OVER_ITS_CAP.id]
        return [
            Feedback(verdict.check.id, verdict.check.fault, hint, index, finding=finding),
            *blown_up,
            *over_its_cap,
        ]
    if stops or card.unanswered:
        return stops + blown_up
    verdict = next(verdict for verdict in card.verdicts if not verdict.passed)
    return [Feedback(verdict.check.id, verdict.check.fault, hint)]
