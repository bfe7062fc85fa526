"""Which numbers an answer was worked from. It is marked against those alone, or else left for review."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from grader.authoring.question import Marks, Part
from grader.by_hand.drawing import Instance
from grader.by_hand.forms import OneOf
from grader.by_hand.marking import mark
from grader.by_hand.reading import Reading
from grader.by_hand.rules import each_of, inputs_of
from grader.feedback import Feedback
from grader.text import Text

if TYPE_CHECKING:
    from grader.by_hand.problem import HandPart

VERSION_COMMENT = Text("version {version}: keep this comment", "versión {version}: conserva este comentario")

_VERSION = re.compile(r"#\s*versi\S{1,4}n ([0-9a-f]{6})\b")
_OWN_HANDOUT = Text(
    "Work from your own handout, and keep the comment with its version. If you did, tell your instructor.",
    "Trabaja con tu propio material y conserva el comentario con su versión. Si lo hiciste, avisa a tu "
    "docente.",
)
_OTHER_VERSION = Text(
    "This answer is marked as version {version}, which is not known to be that of whoever handed it in.",
    "Esta respuesta lleva la versión {version}, y no consta que sea la de quien la entregó.",
)
_NO_VERSION = Text(
    "Each student has their own numbers, and it is not certain whose this answer is for.",
    "Cada estudiante tiene sus propios datos, y no se sabe con certeza a cuáles corresponde esta respuesta.",
)
_UNRELATED = Text(
    "The parts agree with each other, but none agrees with the statement. They may be for other numbers.",
    "Los apartados concuerdan entre sí, pero ninguno con el enunciado. Quizá correspondan a otros datos.",
)


def against_own(instances: Sequence[Instance], is_certain: bool, source: str, reading: Reading) -> Marks:
    """`instances` are those that the author may have been given, and `source` the answer as written."""
    version = next(iter(_VERSION.findall(source)), "")
    named = [instance for instance in instances if instance.version == version]
    marked = [(instance, mark(instance, reading)) for instance in named[:1] or instances]
    if fitting := [marks for instance, marks in marked if _is_mostly_right(instance, marks)]:
        return min(fitting, key=lambda marks: len(marks.diagnoses) + len(marks.notes))
    if version and not named:
        return _review("other_numbers", _OTHER_VERSION.format(version=version))
    if not (named or is_certain):
        return _review("unknown_numbers", _NO_VERSION)
    return _review("unrelated_numbers", _UNRELATED) if _is_unrelated(*marked[0]) else marked[0][1]


def _review(id: str, message: Text) -> Marks:
    return Marks(share=0, diagnoses=[Feedback(id, message, _OWN_HANDOUT)], status="review")


def _is_mostly_right(instance: Instance, marks: Marks) -> bool:
    """Too much of it is right outright for an answer to other numbers."""
    right = [row.passed and not row.expected for _, row in _telling(instance, marks)]
    return len(marks.diagnoses) <= 1 and 2 * sum(right) > len(right)


def _is_unrelated(instance: Instance, marks: Marks) -> bool:
    """It earns follow-through credit with no trace of the statement, as a copy of a twin's answer would."""
    telling = _telling(instance, marks)
    slips = {slip.id for part in instance.problem.parts for slip in part.slips if slip.always}
    used = (inputs_of(each_of(part.accepts or part.rules)[0]) for part, row in telling if row.passed)
    if any(instance.numbers.keys() & names for names in used):
        return False
    is_carried = any(row.expected for _, row in telling) or sum(bool(r.expected) for r in marks.parts) > 1
    return is_carried and slips.isdisjoint(found.id for found in marks.diagnoses)


def _telling(instance: Instance, marks: Marks) -> list[tuple[HandPart, Part]]:
    """Without the parts that may be right by chance: words, labels, and integers next to zero."""

    def is_common(part: HandPart, row: Part) -> bool:
        answer = instance.answers[part.name]
        is_small = isinstance(answer, int | Fraction) and answer in range(-3, 4) and not row.expected
        return is_small or isinstance(part.form, OneOf) or bool(getattr(part.form, "labels", ""))

    return [pair for pair in zip(instance.problem.parts, marks.parts, strict=True) if not is_common(*pair)]
