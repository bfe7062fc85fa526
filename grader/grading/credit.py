"""The score of wrong work under a `[credit]` table: the best row that applies."""

import ast
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from grader.edits.formulas import resemblance
from grader.edits.listing import Edit
from grader.edits.templates import operations_in
from grader.grading import defects
from grader.grading.diagnosis import behaviour
from grader.grading.diagnosis.slips import agrees
from grader.grading.evaluation import Evaluation
from grader.grading.repair.probes import steps_followed
from grader.grading.repair.search import Search
from grader.text import Text

_SOME_STEPS = 2
"""Many methods share their first step."""
_A_LONG_FORMULA, _THE_SAME_FORMULA = 6, 0.65
_WRITES_MATHEMATICS = ("formula", "missing_part", "extra_part", "function", "product", "missing_line")
_LATER_ROWS = ("known_mistake", "some_steps", "other_work", "no_attempt")
_AND_A_LINE = {"one_line": "two_lines", "two_lines": "some_steps", "minor_check": "some_steps"}
"""The row that another becomes with one more faulty line."""

_REASONS = {
    "minor_check": Text(
        "the method is right, and only a check that does not define it fails",
        "el método es correcto y solo falla una comprobación que no lo define",
    ),
    "one_line": Text("it is one line from right", "está a una línea de ser correcto"),
    "two_lines": Text("it is two lines from right", "está a dos líneas de ser correcto"),
    "known_mistake": Text("it is this method, with a known mistake", "es este método, con un error conocido"),
    "some_steps": Text("it follows the method part of the way", "sigue el método en parte"),
    "other_work": Text(
        "it gives answers, but not by the method asked for", "da respuestas, pero no con el método pedido"
    ),
    "no_attempt": Text("it shows no work on the method", "no muestra trabajo propio en el método"),
}
_NO_ROW = Text(
    "it gives no answer, and no small change was found that makes it right",
    "no da ninguna respuesta y no se encontró un cambio pequeño que lo corrija",
)
_EARNS = Text(
    "{percent:g}% of the points, because {reason}.", "{percent:g} % de los puntos, porque {reason}."
)


@dataclass(frozen=True)
class Credit:
    row: str
    """Its key in the table. Empty where none applies."""
    percent: float

    @property
    def message(self) -> Text:
        return _EARNS.format(percent=round(self.percent, 1), reason=_REASONS.get(self.row, _NO_ROW))


def no_attempt(table: Mapping[str, float]) -> Credit:
    """For an untouched template, or a forbidden optimiser."""
    return Credit("no_attempt", table["no_attempt"])


def credit_for(evaluation: Evaluation, search: Search, table: Mapping[str, float]) -> Credit:
    """For work that ran and lost points."""
    credits = []
    for row in _rows(evaluation, search):
        credits.append(Credit(row, table[row]))
        # The later rows take long to tell.
        if row in ("one_line", "two_lines") and table[row] >= max(table[later] for later in _LATER_ROWS):
            break
    if credits and credits[0].row == "minor_check":
        credits.insert(0, Credit("minor_check", 100 * evaluation.share))
    return max(credits, key=lambda credit: credit.percent, default=Credit("", 0))


def credit_once_mended(evaluation: Evaluation, search: Search, table: Mapping[str, float]) -> Credit:
    """For work with a syntax error, from the evaluation with that line put right."""
    if evaluation.is_right:
        return Credit("one_line", table["one_line"])
    rows = [_AND_A_LINE.get(row, row) for row in _rows(evaluation, search)]
    return max((Credit(row, table[row]) for row in rows), key=lambda c: c.percent, default=Credit("", 0))


def _rows(evaluation: Evaluation, search: Search) -> Iterator[str]:
    card = evaluation.card
    is_idle = any(card.failures()) and defects.shows_no_attempt(card)
    is_faked = defects.skips_the_method(card, evaluation.match.code) or _copies_public_values(evaluation)
    is_the_method = not (is_idle or is_faked or (evaluation.other_method and not evaluation.mistake))
    defining = [verdict for verdict in card.verdicts if verdict.check.defining and verdict.judged]
    if is_the_method and defining and all(verdict.passed for verdict in defining):
        yield "minor_check"
    if (
        search.steps
        and not search.remaining
        and len(search.lines) <= 2
        and not _writes_the_heart(evaluation, search)
    ):
        yield "one_line" if len(search.lines) == 1 else "two_lines"
    if is_the_method and _has_a_known_mistake(evaluation, search):
        yield "known_mistake"
    if search.remaining or (is_the_method and _follows_in_part(evaluation)):
        yield "some_steps"
    if is_idle:
        yield "no_attempt"
    elif card.answered or any(map(defects.is_unreadable, card.attempts)):
        yield "other_work"


def _has_a_known_mistake(evaluation: Evaluation, search: Search) -> bool:
    """Short floats, or one that the exercise lists: an unused gradient or the like does not count."""
    mistake, runs = evaluation.mistake, evaluation.match.runs
    card, code = evaluation.card, evaluation.match.code
    if behaviour.single_precision(card, code) and defects.is_within_rounding(card):
        return True
    if not (mistake and runs and any(mistake.id == listed.id for listed in runs.exercise.mistakes)):
        return False
    return not search.steps or agrees(search.steps[0])


def _writes_the_heart(evaluation: Evaluation, search: Search) -> bool:
    """Whether a repair supplies the method: it doubles the mathematics, or turns another method into this."""
    last = search.steps[-1]
    before, after = search.steps[0].listing.source, last.listing.edited(last.edit).source
    if operations_in(ast.parse(after)) >= 2 * max(operations_in(ast.parse(before)), 1):
        return True
    edits = [step.edit for step in search.steps]
    if any(_is_another_formula(edit) for edit in edits):
        return True
    return evaluation.other_method is not None and any(
        edit.kind in _WRITES_MATHEMATICS and not edit.revives for edit in edits
    )


def _is_another_formula(edit: Edit) -> bool:
    """Whether it replaces a long formula by one that has little in common with it."""
    site, _, (text, *_) = edit.changes[0]
    if edit.kind != "formula" or operations_in(ast.parse(text)) < _A_LONG_FORMULA:
        return False
    return resemblance(site.text.of(site.node), text) < _THE_SAME_FORMULA


def _copies_public_values(evaluation: Evaluation) -> bool:
    """Whether it passes public cases alone, with numbers of their answers written in its code."""
    runs, card = evaluation.match.runs, evaluation.card
    assert runs
    public = runs.exercise.public_cases
    passed = [a for a, lost in zip(card.attempts[:public], card.failed, strict=False) if not lost]
    hidden = zip(card.attempts[public:], card.failed[public:], strict=True)
    if any(not (lost or attempt.is_spared or attempt.expected.is_trivial) for attempt, lost in hidden):
        return False
    written = {abs(node.value) for node in runs.code.all(ast.Constant) if isinstance(node.value, float)}
    answers = {float(f"{abs(number):.6g}") for a in passed for number in a.expected.reference.flat[:200]}
    return len({float(f"{number:.6g}") for number in written} & answers - {0, 0.5, 1, 2}) > 1


def _follows_in_part(evaluation: Evaluation) -> bool:
    """On half of the cases that cannot be copied: for some steps or, with no one path, to a right answer."""
    runs, card = evaluation.match.runs, evaluation.card
    assert runs
    cases = [i for i, a in enumerate(card.attempts) if not (a.is_spared or a.expected.is_trivial)]
    cases = [index for index in cases if index >= runs.exercise.public_cases] or cases
    defining = [verdict for verdict in card.verdicts if verdict.check.defining] or card.verdicts

    # What returns nothing that can be read may still be seen to follow the method.
    seen = (runs.traced() if any(map(defects.is_unreadable, card.attempts)) else runs).seen.runs
    attempts = {i: replace(card.attempts[i], run=one) for i, one in zip(runs.indices, seen, strict=False)}

    def follows(index: int) -> bool:
        findings = filter(None, (verdict.findings[index] for verdict in defining))
        return all(f.passed for f in findings) or (steps_followed(attempts[index]) or 0) >= _SOME_STEPS

    return bool(cases) and 2 * sum(map(follows, cases)) >= len(cases)
