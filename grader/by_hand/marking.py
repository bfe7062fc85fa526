"""Marks an answer part by part, with credit for what follows from the student's own earlier parts.

No message gives a right value away, since the student may have another attempt.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from grader.authoring.question import Marks, Part
from grader.by_hand.drawing import Instance, is_right
from grader.by_hand.forms import Formulas, Numbers, OneOf, Unordered
from grader.by_hand.reading import Reading, read_answer, shown
from grader.by_hand.rules import UNWORKABLE, applied, each_of, outcomes
from grader.feedback import Feedback
from grader.kinds.differences import difference
from grader.text import Text

if TYPE_CHECKING:
    from grader.by_hand.problem import HandPart

_ROUNDING = Fraction(1, 2000)
_MOST_NUDGED = 16
_WRONG = Feedback.of("wrong_part", "It is not right.", "No es correcto.")
_TOO_FEW = Feedback.of(
    "incomplete", "These are right, but not all are there.", "Estos son correctos, pero no están todos."
)
_TOO_MANY = Feedback.of("extra_item", "Not all of these belong.", "Sobra alguno de estos.")
_ENTRY = Feedback.of("wrong_component", "Entry {place} is wrong.", "La entrada {place} es incorrecta.")
_FOLLOWS = Text("follows from your {names}", "se sigue de tu {names}")
_CARRIED = Feedback.of(
    "follow_through",
    "Credit is kept for {names}: the work is right, although it starts from an earlier wrong value.",
    "Se conservan los puntos de {names}: el cálculo es correcto, aunque parte de un valor anterior erróneo.",
)


def mark_typed(instance: Instance, answer: object) -> Marks:
    """The marks for a dict of typed texts or of plain values. It needs no sandbox."""
    reading = read_answer({part.name: part.form for part in instance.problem.parts}, answer)
    return Marks(share=0, diagnoses=[reading]) if isinstance(reading, Feedback) else mark(instance, reading)


def mark(instance: Instance, reading: Reading) -> Marks:
    """A part that follows from a wrong one says so as `expected`. Each other wrong one has one diagnosis."""
    truth = instance.values
    # A student goes on from the decimals that they wrote, or from the exact value that those stand for.
    written, meant = dict(truth), dict(truth)
    rows, diagnoses, off, rounded = [], [], set[str](), set[str]()
    for part in instance.problem.parts:
        name, title = part.name, Text.same(f"`{part.name}`")
        if name in reading.faults:
            rows.append(Part(name, title, False))
            diagnoses.append(reading.faults[name])
            continue
        found = reading.values[name]
        is_true = _holds(part, found, truth)
        passed = is_true or _holds(part, found, meant) or _holds(part, found, written)
        sources = [earlier for earlier in truth if earlier in off & part.inputs]
        inexact = sorted((off | rounded) & part.inputs)
        passed = passed or _holds_but_for_rounding(part, found, written, inexact)
        follows = _FOLLOWS.format(names=_listed(sources)) if passed and sources and not is_true else None
        rows.append(Part(name, title, passed, found=shown(part.form, found), expected=follows))
        if not passed:
            diagnoses.append(_diagnosis(part, found, [meant, written, truth]))
        if (passed and not follows) or not _is_zero(found):
            written[name], meant[name] = found, _meant(part, found, [truth, meant])
            off |= {name} if follows or not passed else set()
            rounded |= set() if np.array_equal(found, truth[name]) else {name}
    carried = [row.id for row in rows if row.expected]
    notes = [_CARRIED.about(names=_listed(carried))] if carried else []
    return Marks(parts=rows, diagnoses=diagnoses, notes=notes)


def _holds(part: "HandPart", found: Any, values: Mapping[str, Any]) -> bool:
    with suppress(*UNWORKABLE):
        return is_right(part, found, values)
    return False


def _matching(part: "HandPart", rules: Any, found: Any, bases: Sequence[Mapping[str, Any]]) -> Any:
    """The first result of these rules that the student's value stands for, or None."""
    for result in (result for values in bases for result in outcomes(rules, values)):
        with suppress(*UNWORKABLE):
            if part.form.same(found, result):
                return result
    return None


def _meant(part: "HandPart", found: Any, bases: Sequence[Mapping[str, Any]]) -> Any:
    known = [*each_of(part.rules), *(rule for slip in part.slips for rule in each_of(slip.rules))]
    result = _matching(part, known, found, bases)
    return found if result is None else result


def _holds_but_for_rounding(part: "HandPart", found: Any, values: Mapping[str, Any], off: list[str]) -> bool:
    """A value may be written with other digits than the student went on with."""
    if part.accepts or not isinstance(part.form, Numbers | Unordered):
        return False
    for rule in each_of(part.rules):
        with suppress(*UNWORKABLE):
            result = applied(rule, values)
            others = (applied(rule, {**values, name: v}) for name in off for v in _nudged(values[name]))
            spread = sum(np.max(np.abs(np.array(other, float) - np.array(result, float))) for other in others)
            if spread and replace(part.form, within=float(spread + _ROUNDING)).same(found, result):
                return True
    return False


def _nudged(value: Any) -> Iterator[Any]:
    """A copy for each entry that is a decimal, with that entry moved by what rounding may have lost."""
    entries = np.array(value, dtype=object)
    for place, entry in enumerate(entries.flat if entries.size <= _MOST_NUDGED else ()):
        if isinstance(entry, Fraction) and entry.denominator > 1 and 10**6 % entry.denominator == 0:
            copy = entries.copy()
            copy.flat[place] += _ROUNDING
            yield list(copy) if isinstance(value, list) else copy[()]


def _is_zero(value: Any) -> bool:
    """A wrong vector or matrix of zeros is not followed: it would make every later part trivial."""
    return isinstance(value, np.ndarray) and all(str(entry) == "0" for entry in value.flat)


def _diagnosis(part: "HandPart", found: Any, bases: Sequence[Mapping[str, Any]]) -> Feedback:
    named = (slip for slip in part.slips if _matching(part, slip.rules, found, bases) is not None)
    if slip := next(named, None):
        cause = Feedback(slip.id, slip.message, misprint=slip.misprint)
    else:
        expected = next((result for values in bases for result in outcomes(part.rules, values)), None)
        cause = _WRONG
        with suppress(*UNWORKABLE):
            cause = _reason(part, found, expected) or _WRONG
    hint = cause.hint if cause.id == "too_few_digits" else part.hint
    return Feedback(cause.id, Text.same(f"`{part.name}`: ") + cause.message, hint, misprint=cause.misprint)


def _reason(part: "HandPart", found: Any, expected: Any) -> Feedback | None:
    """What can be seen in the value itself."""
    form = part.form
    if isinstance(form, Unordered):
        if found and all(any(form.same([one], [other]) for other in expected) for one in found):
            return _TOO_FEW
        return (
            _TOO_MANY if all(any(form.same([one], [other]) for one in found) for other in expected) else None
        )
    if isinstance(form, OneOf) or part.accepts:
        return None
    if isinstance(form, Formulas):
        wrong = [i for i in np.ndindex(form.shape) if not form.same(found[i], expected[i])]
        place = ", ".join(str(n + 1) for n in wrong[0])
        return _ENTRY.about(place=f"({place})" if "," in place else place) if len(wrong) == 1 else None
    tolerance = 1e-2 if isinstance(form, Numbers) and form.within else 1e-4
    reason = difference(np.array(found, dtype=float), np.array(expected, dtype=float), tolerance)
    return reason and replace(reason, finding=None)


def _listed(names: Sequence[str]) -> Text:
    return Text.same(", ".join(f"`{name}`" for name in names))
