"""The diagnoses of work whose faulty lines are known: one for each, named only where the repair agrees."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import get_args

from grader.analysis.code import Code
from grader.edits.listing import Kind
from grader.edits.scope import UNIMPORTED
from grader.feedback import Feedback, Location, Slip, where
from grader.grading import doubts
from grader.grading.diagnosis import messages, slip_messages
from grader.grading.diagnosis.diagnose import diagnose
from grader.grading.evaluation import Evaluation
from grader.grading.matching.proven import SINGLE_STEP
from grader.grading.repair.mending import Mended
from grader.grading.repair.search import Search, Step
from grader.key.signatures import OTHER_METHOD, KnownMistake
from grader.text import Text

SLIPS_OR_CHOICES = {
    doubt.id
    for doubt in (doubts.OWN_CHOICES, doubts.UNEXPLAINED_PATH, doubts.NEVER_ARRIVES, doubts.WAITS_FOR_ZERO)
}
"""The doubts that a slip may be behind."""
_CAUSES: Mapping[str, Sequence[Kind]] = {
    messages.ALIASED.id: ("copy",),
    messages.INTEGER_ARRAY.id: ("integers", "number", "argument", "function"),
    messages.REVERSED_TEST.id: ("comparison", "logic", "order"),
    messages.MISSING_IMPORT.id: get_args(Kind),
    messages.SINGLE_PRECISION.id: get_args(Kind),
    messages.ONLY_THE_ANSWER.id: get_args(Kind),
    messages.GLOBAL_FOR_ARGUMENT.id: ("variable", "name"),
    messages.ARGUMENT_IGNORED.id: ("variable", "missing_part", "extra_line", "argument"),
    messages.UNTRIMMED.id: ("index", "variable"),
    messages.FIXED_DIMENSION.id: ("number", "variable"),
}
"""General mistakes that name a cause, with the kinds of repair that bear each out."""
_NOT_MATHEMATICS = ("copy", "integers", "import")
"""Such a slip of Python may give the answers of a mistake in the method, and is not that mistake."""
_FACTS = {
    *(OTHER_METHOD, SINGLE_STEP.id, messages.VALUES_FOR_POINTS.id),
    *(messages.ONLY_PRINTED.id, messages.NOTHING_RETURNED.id, messages.ONLY_FINAL_POINT.id),
    *(messages.ONLY_START.id, messages.ONLY_THE_ENDS.id, messages.BROADCAST.id, messages.OVER_ITS_CAP.id),
    *(messages.STOPS_LATE.id, messages.STOPS_EARLY.id, messages.WRONG_RETURN.id),
}
"""Those that only say what was seen. Their hints guess at the cause, which the repair has settled."""


def diagnose_with(search: Search, evaluation: Evaluation, *, other_lines: int = 0) -> list[Feedback]:
    """A diagnosis for each faulty line; with no repair, the usual ones, and the lines to look at."""
    if not search.steps:
        found = diagnose(evaluation)
        if (
            found
            and search.computing_lines
            and not (found[0].location or _is_explained(found[0], evaluation))
        ):
            said = slip_messages.COMPUTED_BY.format(lines=_listed(search.computing_lines))
            whereabouts = replace(search.computing_lines[0], line=None)
            found[0] = replace(found[0], location=whereabouts, slip=Slip(said, lines=search.computing_lines))
        return found
    count = len(search.lines) + other_lines
    proof = slip_messages.ONE_LINE if count == 1 else slip_messages.ONE_OF_SEVERAL.format(n=count)
    proof = slip_messages.IN_PART if search.remaining else proof
    afterwards = [step.evaluation for step in search.steps[1:]] + list(filter(None, [search.remaining]))
    by_line: dict[Location, Feedback] = {}
    for number, step in enumerate(search.steps):
        # A mistake that outlives this edit is a later line's.
        later = {found.id for after in afterwards[number:] for found in diagnose(after)}
        for line, corrected in _corrections(step):
            is_first = not (by_line or other_lines)
            said_of_it = by_line.get(line) or _diagnosis(step, later, proof, is_first=is_first)
            assert said_of_it.slip
            slip = _with_ties(replace(said_of_it.slip, corrected=corrected), step)
            by_line[line] = replace(said_of_it, location=line, slip=slip)
    # The lines and cases of the edited program are not the student's.
    still = Slip(slip_messages.STILL_WRONG, is_later=True)
    rest = diagnose(search.remaining)[:1] if search.remaining else []
    return [*by_line.values(), *(replace(found, location=None, slip=still) for found in rest)]


def diagnose_mended(mended: Mended, search: Search) -> list[Feedback]:
    """The syntax error at its own line, and then whatever is wrong once that is put right."""
    rest = diagnose_with(search, mended.evaluation, other_lines=1) if search.steps else []
    if mended.evaluation.is_right:
        proof = slip_messages.ONE_LINE
    elif search.steps and not search.remaining:
        proof = slip_messages.ONE_OF_SEVERAL.format(n=len(search.lines) + 1)
    else:
        proof = slip_messages.THEN_IT_RUNS
        rest = rest or [replace(found, location=None) for found in diagnose(mended.evaluation)[:1]]
    slip = Slip(proof, "syntax", mended.corrected)
    return [replace(mended.error, hint=slip_messages.SYNTAX_HINT, location=mended.line, slip=slip), *rest]


def slip_or_choice(search: Search) -> list[Feedback]:
    """For work in doubt, whose line may be meant as it is."""

    def said(step: Step) -> Text:
        return Text.same(" ").join(slip_messages.about(step.edit.kind).message, slip_messages.IF_A_SLIP)

    return [
        replace(
            slip_messages.DEPARTS_HERE,
            location=line,
            hint=slip_messages.about(step.edit.kind).hint,
            slip=_with_ties(Slip(said(step), step.edit.kind, corrected), step),
        )
        for step in search.steps
        for line, corrected in _corrections(step)
    ]


def agrees(step: Step) -> bool:
    """Whether a repair bears out the method's known mistake that the answers matched."""
    mistake, card = step.evaluation.mistake, step.evaluation.card
    if mistake is None:
        return False
    kind, symptom, code = step.edit.kind, mistake.symptom, step.evaluation.match.code
    if kind not in mistake.repaired_by and (mistake.repaired_by or kind in _NOT_MATHEMATICS):
        return False
    if symptom and not (symptom.is_fallback or _fails_alike(step.evaluation, mistake)):
        return False
    if not (symptom and symptom.is_fallback and symptom.shown_by(card, code)):
        return True
    # What the symptom saw in the code is innocent if the repair leaves it there.
    return not symptom.shown_by(
        card, Code(step.listing.edited(step.edit).source, code.function, code.arguments)
    )


def _fails_alike(evaluation: Evaluation, mistake: KnownMistake) -> bool:
    """Whether the work fails on much the same cases as the reference does with that mistake made in it."""
    card = evaluation.card
    judged = {index for index, attempt in enumerate(card.attempts) if not attempt.is_spared}
    failed = {index for index in judged if card.failed[index]}
    forms = (form for form in evaluation.match.exercise.mistakes if form.id == mistake.id)
    exposed = [judged & set(form.exposed_on) for form in forms if form.exposed_on]
    return not exposed or any(2 * len(cases & failed) >= len(failed) for cases in exposed)


def _diagnosis(step: Step, later: set[str], proof: Text, *, is_first: bool) -> Feedback:
    kind, mistake = step.edit.kind, step.evaluation.mistake
    slip, usual = slip_messages.about(kind), diagnose(step.evaluation)
    if mistake and not agrees(step):
        usual = diagnose(replace(step.evaluation, mistake=None))
    first, said = usual[0], Text.same(" ").join(slip.message, proof)
    is_known = mistake is not None and first.id == mistake.id and first.id not in _FACTS
    # A check that does not define the method says something that the line does not.
    is_known |= any(first.id == v.check.id and not v.check.defining for v in step.evaluation.card.verdicts)
    if first.id in later or not (is_known or first.id in _FACTS or kind in _CAUSES.get(first.id, ())):
        found = replace(slip, case=first.case, finding=first.finding, slip=Slip(proof, kind))
    else:
        is_guess = first.id in _FACTS or (is_known and mistake and mistake.symptom)
        is_about_the_form = first.id in (messages.WRONG_RETURN.id, messages.ONLY_FINAL_POINT.id)
        is_about_the_form |= first.id == messages.BROADCAST.id and kind in ("index", "extra_part")
        hint = slip.hint if is_guess and not is_about_the_form else first.hint
        found = replace(first, hint=hint, slip=Slip(said, kind))
    assert found.slip
    # The evidence of a later fault comes from code that the student has not written yet.
    return (
        found
        if is_first
        else replace(found, case=None, finding=None, slip=replace(found.slip, is_later=True))
    )


def _with_ties(slip: Slip, step: Step) -> Slip:
    """Where other lines may as well be at fault, it says so, and lists the correction of each."""
    others = dict(next(_corrections(replace(step, edit=edit))) for edit in step.ties)
    if not others:
        return slip
    corrected = [slip.corrected, *(f"# {line.line}:\n{text}" for line, text in others.items())]
    said = Text.same(" ").join(slip.message, slip_messages.OR_THERE.format(lines=_listed(list(others))))
    return replace(slip, message=said, corrected="\n".join(corrected), lines=tuple(others))


def _corrections(step: Step) -> Iterator[tuple[Location, str]]:
    edit = step.edit
    if len(edit.at) == len(edit.changes) and all(
        change.place in ("instead", "head") for change in edit.changes
    ):
        for line, (site, place, lines) in zip(edit.at, edit.changes, strict=True):
            text = site.header(*lines) if place == "head" else lines[0]
            yield line, (step.listing.difference(edit) if text == "pass" else text).replace(UNIMPORTED, "np")
    else:
        yield edit.at[0], step.listing.difference(edit)


def _is_explained(found: Feedback, evaluation: Evaluation) -> bool:
    """Whether it is about something other than a wrong value."""
    return (
        found.id in _FACTS
        or found.id in _CAUSES
        or not any(verdict.check.defining and any(verdict.failures()) for verdict in evaluation.card.verdicts)
    )


def _listed(lines: Sequence[Location]) -> Text:
    parts = []
    for (file, cell), group in groupby(lines, key=lambda line: (line.file, line.cell)):
        numbers = sorted({line.line or 0 for line in group})
        runs = [
            [n for _, n in run] for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
        ]
        written = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
        said = (
            Text("lines {n} of ", "las líneas {n} de ")
            if numbers[1:]
            else Text("line {n} of ", "la línea {n} de ")
        )
        parts.append(said.format(n=written) + where(Location(file, cell)))
    return Text(" and ", " y ").join(*parts)
