"""Why work lost points: an exercise's own mistake first, then the general ones, then the bare evidence."""

from grader.checks.scorecard import Scorecard
from grader.feedback import Feedback
from grader.grading import defects
from grader.grading.diagnosis import arguments, behaviour, messages
from grader.grading.diagnosis.behaviour import run_failures
from grader.grading.evaluation import Evaluation, Standard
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
    if evaluation.mistake:
        return [_named(evaluation.mistake, card), *filter(None, [from_outside]), *run_failures(card)]
    cause = messages.VALUES_FOR_POINTS if defects.holds_values_of_f(card) else None
    cause = cause or (None if from_outside else arguments.fixed_dimension(card, code, exercise.method))
    if not cause and (broadcast := behaviour.broadcast(card)):
        # The error that it raises says nothing more.
        return [broadcast]
    cause = (
        cause
        or behaviour.wrong_return(card)
        or from_outside
        or behaviour.faulty_history(card, code)
        or (evaluation.other_method and _named(evaluation.other_method, card))
        or arguments.hard_coded(ignored)
    )
    if cause:
        return [cause, *run_failures(card)]
    failures, found = run_failures(card), _unexplained(card, ignored, exercise.hint)
    # A solver that chooses its own steps runs out of time because its directions are wrong.
    is_only_slow = all(card.attempts[index].run.is_endless for index in card.unanswered)
    return found + failures if is_only_slow and match.standard is Standard.METHOD else failures + found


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
