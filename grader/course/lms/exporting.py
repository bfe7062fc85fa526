"""What the exports to Moodle and Canvas have in common. None replaces a grade that a person entered."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.course.gradebook import Gradebook, Standing
from grader.course.identity.people import Person
from grader.course.identity.students import Student
from grader.course.intake import follow
from grader.course.lms.comments import comment_key
from grader.course.lms.rows import place
from grader.course.notices import about_work, listing, unapplied
from grader.course.policy.adjusting import EXCUSED
from grader.course.record.decisions import Decision
from grader.course.record.history import Change, now
from grader.course.record.store import Exported, Record
from grader.course.sheets.csv_files import Row
from grader.course.sheets.numbers import write_number
from grader.errors import InputError
from grader.text import Text, tr

Reports = Callable[[str], Mapping[str, bytes]]
"""The reports of a student or of a team's hand-in, by file name."""

_ROUNDING = 0.00501
_BY_HAND = Text(
    "Left as they were, since optgrade did not enter these grades",
    "Se dejaron como estaban, porque optgrade no puso estas calificaciones",
)
_COMMENTS = Text(
    "Their comments were kept, since optgrade did not write them",
    "Se conservaron sus comentarios, porque optgrade no los escribió",
)
_GROUPMATES = Text(
    "Given no 0, since someone in their group in Moodle has work. List the teams in teams.csv",
    "No se les puso 0, porque alguien de su grupo de Moodle sí entregó. Indica los equipos en teams.csv",
)
_NO_ROW = Text(
    "Rows that match no graded student, left as they were",
    "Filas que no coinciden con ningún estudiante calificado, y que se dejaron como estaban",
)


class Export(NamedTuple):
    content: bytes
    warnings: list[str]
    changes: Sequence[str] = ()
    """Each grade that an import will change, by name."""


@dataclass
class Exporting:
    """One export under way."""

    record: Record
    book: Gradebook
    author: str
    overwrite: bool = False
    how_to_match: str = field(
        default_factory=lambda: tr(
            "Say whose a row is with `optgrade match`.", "Indica de quién es una fila con `optgrade match`."
        )
    )
    how_to_overwrite: str = field(
        default_factory=lambda: tr(
            "To replace them, export with `--overwrite`.",
            "Para reemplazar lo que hay, exporta con `--overwrite`.",
        )
    )
    has_replaced: bool = False
    """Something that the LMS already holds is to be replaced."""
    _lists: dict[Text | str, list[str]] = field(default_factory=lambda: defaultdict(list))
    _remarks: list[str] = field(default_factory=list)
    _changes: list[tuple[Standing, str, str, str]] = field(default_factory=list)
    _written: list[tuple[str, Exported]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._earlier = self.record.exported(self.book.name)
        self._take(self.book)

    def match(
        self,
        rows: Sequence[tuple[Row, Person]],
        filename: str,
        extensions: Callable[[Row, str], Iterable[Decision]] | None = None,
    ) -> list[tuple[Row, Person, Standing]]:
        """The rows that have a student. What the sheet adds to the record is recorded first."""
        people = [person for _, person in rows]
        placement = place(self.book, people)
        if not placement.students:
            doubts = [
                tr(
                    " Of {row}, {reason}.",
                    " En cuanto a {row}, {reason}.",
                    row=row_label(people[n]),
                    reason=reason,
                )
                for n, reason in placement.reasons.items()
            ]
            raise InputError(
                tr(
                    "{filename}: no row matches a graded student. Is it this assignment's?{doubt}",
                    "{filename}: ninguna fila coincide con un estudiante calificado. ¿Es de esta "
                    "tarea?{doubt}",
                    filename=filename,
                    doubt="".join(doubts[:1]),
                )
            )
        if learnt := placement.links + placement.teams:
            self.record.decisions.change(self.book.name, [], learnt, self.author)
            self._take(self.book.refreshed(self.record))
            placement = place(self.book, people)
        if extensions:
            self._follow([d for n, s in placement.students.items() for d in extensions(rows[n][0], s.key)])
        held = self._groupmates(people, placement.students)
        for n, person in enumerate(people):
            if n in held:
                self.mention(_GROUPMATES, row_label(person))
            elif n in placement.reasons:
                self.remark(
                    tr(
                        "{row_label} was left as it was: {reason}. {advice}",
                        "La fila de {row_label} se dejó como estaba: {reason}. {advice}",
                        row_label=row_label(person),
                        reason=placement.reasons[n],
                        advice=self.how_to_match,
                    )
                )
            elif n not in placement.students:
                self.mention(_NO_ROW, row_label(person))
        placed = {student.id for student in placement.students.values()}
        for standing in self.standings.values():
            if standing.student.id not in placed:
                self.mention(
                    tr(
                        "Graded students who match no row",
                        "Estudiantes calificados que no coinciden con ninguna fila",
                    ),
                    standing.student.label,
                )
        return [
            (*rows[n], self.standings[student.id])
            for n, student in placement.students.items()
            if n not in held
        ]

    def is_final(self, standing: Standing, label: str) -> bool:
        """If not, the reason is listed."""
        if standing.is_pending:
            self.mention(
                tr(
                    "Given nothing until their work is graded, or graded again on today's points",
                    "No reciben nada hasta que su trabajo se califique, o se recalifique con los puntos "
                    "actuales",
                ),
                label,
            )
        elif standing.result.needs_review:
            self.mention(
                tr("Given no grade until you review them", "No reciben calificación hasta que los revises"),
                label,
            )
        elif standing.has_time_left:
            self.mention(
                tr(
                    "Given no 0, since their extension is still running",
                    "No se les puso 0, porque su prórroga sigue vigente",
                ),
                label,
            )
        else:
            return True
        return False

    def grade(
        self,
        standing: Standing,
        label: str,
        present: str,
        maximum: float | None,
        mark: str,
        *,
        is_moodle: bool,
    ) -> str | None:
        """What the cell that holds `present` is to hold. None if the row is to be left alone."""
        result = standing.result
        if not self.is_final(standing, label):
            return None
        if result.is_excused and is_moodle:
            self.mention(
                tr(
                    "Excused, so left as they were: exclude their grades in Moodle's gradebook",
                    "Tienen exención, así que se dejaron como estaban: excluye sus calificaciones en el "
                    "libro de Moodle",
                ),
                label,
            )
            return None
        scale = maximum or result.max_score or 1
        score = round(result.score * scale / result.max_score if result.max_score else result.score, 2)
        if is_moodle and maximum and score > maximum:
            score = maximum
            self.mention(
                tr(
                    "Lowered to the maximum, since Moodle skips a higher grade",
                    "Se bajaron al máximo, porque Moodle omite una calificación mayor",
                ),
                label,
            )
        new, present = (
            Exported(text=EXCUSED) if result.is_excused else Exported(score / scale),
            present.strip("-"),
        )
        text = new.text or write_number(score, mark)
        if _holds(present, new, scale):
            return present
        if present and not (
            self.overwrite or any(_holds(present, each, scale) for each in self._ours(standing))
        ):
            self.mention(
                _BY_HAND,
                tr(
                    f"{label}: has {present}, would get {text}", f"{label}: tiene {present}, recibiría {text}"
                ),
            )
            return None
        if not (result.files or result.score or result.is_excused):
            self.mention(tr("Given 0 for handing in nothing", "Reciben 0 por no entregar"), label)
        self.has_replaced |= bool(present)
        self._changes.append((standing, label, present, text))
        self._written.append((standing.student.key, new))
        return text

    def may_comment(self, standing: Standing, label: str, present: str, comment: str) -> bool:
        old, new = comment_key(present), comment_key(comment)
        if old == new:
            return False
        if old and not (self.overwrite or any(old == each.text for each in self._ours(standing))):
            self.mention(_COMMENTS, label)
            return False
        self.has_replaced |= bool(old)
        self._written.append((standing.student.key, Exported(text=new)))
        return True

    def mention(self, subject: Text | str, label: str) -> None:
        self._lists[subject].append(label)

    def remark(self, text: str) -> None:
        self._remarks.append(text)

    def finish(self, content: bytes, lms: str) -> Export:
        """Notes what was written, so that a later export knows it from what a person entered."""
        with self.record.database.transaction():
            self.record.add_exported(self.book.name, self._written)
            for standing, _, present, text in self._changes:
                change = Change(
                    now(), self.author, standing.student.key, f"grade exported to {lms}", present, text
                )
                self.record.history.add(self.book.name, change)
        advice: dict[Text | str, str] = {
            _BY_HAND: self.how_to_overwrite,
            _COMMENTS: self.how_to_overwrite,
            _NO_ROW: self.how_to_match,
        }
        warnings = [
            text
            for subject, labels in self._lists.items()
            for text in listing(tr(subject), labels, advice.get(subject, ""))
        ]
        warnings += self._remarks + unapplied(self.book) + about_work(self.book, [*self.standings.values()])
        blank = tr("no grade", "sin calificación")
        return Export(
            content, warnings, [f"{label}: {old or blank} → {new}" for _, label, old, new in self._changes]
        )

    def _take(self, book: Gradebook) -> None:
        self.book = book
        self.standings = {s.student.id: s for s in book.standings(self.record.attempts.of_class(book.name))}

    def _follow(self, granted: Sequence[Decision]) -> None:
        """Moodle's extensions count, although the roster was not its worksheet."""
        book = self.book
        known = {(d.student, d.item, d.value) for d in book.decisions if d.source == "moodle"}
        rows = [
            decision.model_copy(update={"source": "export"})
            for decision in granted
            if (decision.student, decision.item, decision.value) not in known and book.is_extension(decision)
        ]
        follow(self.record, book, [d for d in book.decisions if d.source == "export"], rows, self.author)
        self._take(book.refreshed(self.record))
        for key, student in self.book.students.items():
            if (due := self.book.due(student)) and due != book.due(book.students[key]):
                self.remark(
                    tr(
                        f"By the worksheet, {student.label} is due on {due:%Y-%m-%d %H:%M}. That now counts.",
                        f"Según la hoja, la fecha límite de {student.label} es {due:%Y-%m-%d %H:%M}. Ahora "
                        "cuenta esa.",
                    )
                )

    def _groupmates(self, people: Sequence[Person], students: Mapping[int, Student]) -> set[int]:
        """The rows without work whose group may be a team that the record does not know."""
        results = {
            n: self.standings[s.id].result for n, s in students.items() if people[n].group and not s.team
        }
        # Had Moodle taken the work for a team's, its folder would bear the group's name.
        working = {
            people[n].group for n, r in results.items() if r.files and not students[n].entry.lms_folder
        }
        return {
            n for n, r in results.items() if people[n].group in working and not (r.files or r.adjustments)
        }

    def _ours(self, standing: Standing) -> Iterable[Exported]:
        student = standing.student
        keys = {student.id, student.key, *(self.book.members.team_handins.keys() & student.owners)}
        return (each for key in keys for each in self._earlier.get(key, ()))


def row_label(person: Person) -> str:
    return (
        f"{person.known_name} ({person.lms_label or person.id})"
        if person.known_name
        else person.lms_label or person.id
    )


def _holds(cell: str, exported: Exported, scale: float) -> bool:
    if exported.share is None:
        return cell.upper() == exported.text == EXCUSED
    with contextlib.suppress(ValueError):
        return abs(float(cell.replace(",", ".")) - exported.share * scale) <= _ROUNDING
    return False
