"""Passes a solver that follows another textbook, with a note, unless the assignment refuses that."""

from dataclasses import replace

from grader.authoring.textbooks import TextbookVariant
from grader.feedback import Feedback
from grader.grading.checking.check import check
from grader.grading.checking.relaxed import NotTheMethod
from grader.grading.evaluation import Evaluation, Match
from grader.grading.running import Runs
from grader.key.signatures import KnownMistake
from grader.text import Text

_ACCEPTED = Text(
    " Other textbooks do so (`{id}`), and it costs nothing.",
    " Otros libros lo hacen así (`{id}`), y no resta puntos.",
)
_REFUSED = Text(
    " This assignment does not accept that (`{id}`).", " Esta tarea no acepta esa variante (`{id}`)."
)


def allowing_textbooks(evaluation: Evaluation) -> Evaluation:
    """The evaluation once each textbook variant that the solver follows is accepted or refused."""
    runs = evaluation.match.runs
    if runs is None or not runs.function.call.free or evaluation.match.doubt:
        return evaluation
    evaluation = evaluation if evaluation.is_right else _waiving(evaluation, runs)
    if not evaluation.is_right:
        return evaluation
    match = evaluation.match
    variants = (
        *match.variants,
        *filter(None, [runs.call.variant, *(one.variant for one in runs.call.special)]),
    )
    if refused := [variant for variant in variants if variant.id in runs.function.call.refused]:
        return check(_refusing(match, refused[0]))
    notes = (Feedback("textbook_variant", v.description + _ACCEPTED.format(id=v.id)) for v in variants)
    return replace(evaluation, match=replace(match, notes=(*match.notes, *notes))) if variants else evaluation


def _waiving(evaluation: Evaluation, runs: Runs) -> Evaluation:
    """The evaluation without the failing checks that a variant accounts for."""
    match, failed = evaluation.match, {v.check.id for v in evaluation.card.verdicts if any(v.failures())}
    # One that has the statement's own signature follows the statement's notation too.
    mistake = evaluation.mistake.id if evaluation.mistake and not runs.call.is_literal else ""
    for variant in runs.call.method.textbook_variants:
        is_accepted = variant.id not in runs.function.call.refused and variant.known_as in ("", mistake)
        if is_accepted and failed & set(variant.waives):
            checks = tuple(one for one in match.exercise.checks if one.id not in variant.waives)
            exercise = replace(match.exercise, checks=checks)
            return check(replace(match, exercise=exercise, variants=(*match.variants, variant)))
    return evaluation


def _refusing(match: Match, variant: TextbookVariant) -> Match:
    message = variant.description + _REFUSED.format(id=variant.id)
    checks = (NotTheMethod(), *(one for one in match.exercise.checks if one.id != NotTheMethod.id))
    mistakes = (KnownMistake(variant.id, message, None, (), (), is_proven=True),)
    return replace(match, exercise=replace(match.exercise, checks=checks, mistakes=mistakes))
