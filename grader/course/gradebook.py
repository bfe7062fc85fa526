"""One assignment's grades, as they follow from the record. Folders, pages and LMS files are views of this."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from typing import Self

from grader.course.identity.people import Origin, Person
from grader.course.identity.students import Class, Membership, Student
from grader.course.policy.adjusting import BY_RUBRIC, Override, Terms
from grader.course.policy.lateness import Extension, days_late, due_time, extension_from
from grader.course.record.attempts import StoredAttempt
from grader.course.record.calls import ChosenCalls
from grader.course.record.decisions import NO_WORK, Decision
from grader.course.record.rubric_edits import RubricEdit, edited_rubric
from grader.course.record.store import Record, Rules
from grader.course.sheets.csv_files import plain
from grader.course.similarity import Sketch
from grader.results import Diagnosis, ExerciseResult, Result, RubricItem
from grader.submissions.messages import NOT_PYTHON
from grader.text import Text

_DOUBTS = {
    "submission_not_found": Text(
        "The roster gives a time of submission, but the files are not among those that were graded.",
        "La lista del grupo indica una fecha de entrega, pero los archivos no están entre los calificados.",
    ),
    "submission_not_matched": Text(
        "Nothing was handed in under this student's name, but some other work may be theirs or their team's.",
        "No hay ninguna entrega a nombre de esta persona, pero otra podría ser suya o de su equipo.",
    ),
    "old_scale": Text(
        "This work was graded before the exercises or their points changed, and has to be graded again.",
        "Esta entrega se calificó antes de que cambiaran los ejercicios o sus puntos: hay que recalificarla.",
    ),
}


@dataclass(frozen=True)
class Standing:
    """Where one student stands."""

    student: Student
    attempts: Sequence[StoredAttempt]
    """Their own and their team's, the oldest first."""
    counted: StoredAttempt | None
    result: Result
    """With overrides and the penalty; without evidence, checks, plots or source."""
    sketches: dict[str, Sketch]
    is_pending: bool = False
    """Some attempt that may count has no result, or one on an old scale of points."""
    has_time_left: bool = False
    """They have no grade yet, and their extension is still running."""


@dataclass(frozen=True)
class Gradebook:
    name: str
    rules: Rules
    people: Sequence[Person]
    origins: Sequence[Origin]
    decisions: Sequence[Decision]
    """The oldest first."""
    rubric_edits: Sequence[RubricEdit] = ()
    calls: ChosenCalls = field(default_factory=dict)

    @classmethod
    def open(cls, record: Record, name: str) -> Self | None:
        """None if the record has no such assignment."""
        if not (rules := record.rules(name)):
            return None
        return cls(name, rules, record.enrolment.people(), record.attempts.origins(name), ()).refreshed(
            record
        )

    def refreshed(self, record: Record) -> Self:
        """With the decisions that the record has now."""
        fresh = replace(
            self,
            decisions=record.decisions.of(self.name),
            rubric_edits=record.rubric_edits.of(self.name),
            calls=record.calls.of(self.name),
        )
        if fresh == self:
            return self
        if "members" in vars(self) and fresh._of_identity == self._of_identity:
            # Matching a large class takes longer than a marker should wait.
            vars(fresh)["members"] = self.members
        return fresh

    @cached_property
    def newest(self) -> int:
        """The number of the last decision."""
        return max((decision.number for decision in self.decisions), default=0)

    @cached_property
    def rubrics(self) -> dict[str, list[RubricItem]]:
        """Of each written question, with what was changed at the desk."""
        return {
            question: edited_rubric(filed, [edit for edit in self.rubric_edits if edit.question == question])
            for question, filed in self.rules.rubrics.items()
        }

    @cached_property
    def members(self) -> Class:
        matches = {plain(d.item): d.student for d in self.decisions if d.kind == "match"}
        teams = [
            Membership(d.student, d.value, d.source == "hand") for d in self.decisions if d.kind == "team"
        ]
        return Class(self.people, self.origins, matches, teams, has_folders=not self.rules.is_served)

    @property
    def students(self) -> dict[str, Student]:
        return self.members.students

    def student(self, key: str) -> Student:
        """Someone who is not on the roster has no decisions."""
        return self.students.get(key) or Student(key, Person(id=key), is_enrolled=False, owners=[key])

    def concerned(self, decision: Decision) -> list[Student]:
        if decision.source == "sheet":
            return self.members.named(decision.student)
        return [student] if (student := self.members.by_key.get(decision.student)) else []

    def key_of(self, decision: Decision) -> str:
        """One id for all the names of a decision's student."""
        meant = self.concerned(decision)
        return meant[0].key if len(meant) == 1 else decision.student

    def decided(self, student: Student, kind: str) -> list[Decision]:
        """The oldest first."""
        return self._decided.get((student.id, kind), [])

    def extension(self, student: Student) -> Extension | None:
        """The instructor's newest, where the roster's yields to any other; or Moodle's, if that is later."""
        decisions = self.decided(student, "extension")
        own = sorted((d for d in decisions if not d.item), key=lambda d: d.source != "roster")
        granted = [decision for decision in decisions if decision.item and self.is_extension(decision)]
        extensions = filter(None, (extension_from(decision.value) for decision in (*own[-1:], *granted)))
        return max(extensions, key=self._due_after, default=None)

    def is_extension(self, granted: Decision) -> bool:
        """Whether a date from Moodle is more than the usual one. It never closes a service that has none."""
        if usual := due_time(self.rules.deadline):
            return self._due_after(extension_from(granted.value)) > usual + timedelta(minutes=1)
        return not self.rules.is_served

    def due(self, student: Student) -> datetime | None:
        return due_time(self.rules.deadline, self.extension(student))

    def is_past_due(self, student: Student, moment: datetime) -> bool:
        """With the student's extension, and once the grace has run out."""
        return days_late(self.rules.deadline, moment, self.extension(student)) > 0

    def overrides(self, student: Student, attempt: StoredAttempt | None) -> list[Decision]:
        """Those that hold for this attempt, the oldest first."""
        return [
            decision
            for decision in self.decided(student, "override")
            if (
                decision.holds_for(attempt.digest if attempt else NO_WORK) or has_answer_of(attempt, decision)
            )
            and not self.lost_items(decision)
        ]

    def terms(self, student: Student, attempt: StoredAttempt | None) -> Terms:
        overrides = tuple(map(self._override, self.overrides(student, attempt)))
        days = self._days_late(student, attempt) if attempt else 0
        return Terms(student.id, student.name, overrides, self.rules.deadline.late, days)

    def lost_items(self, mark: Decision) -> list[str]:
        """Those that the rubric no longer has. With any, the answer has to be marked again."""
        if mark.value != BY_RUBRIC:
            return []
        known = {item.id for item in self.rubrics.get(mark.item, ())}
        return [name for name in mark.rubric if name not in known] if known else [mark.given]

    def absence(self, student: Student) -> Result:
        """The automatic result of a student for whom no attempt counts."""
        if student.doubt:
            return self._undecided("submission_not_matched")
        is_missing = student.person.submitted_at and not self.rules.is_served
        return self._undecided("submission_not_found") if is_missing else self.rules.blank

    def standing(self, student: Student, attempts: Sequence[StoredAttempt]) -> Standing:
        graded = [(attempt, attempt.summary) for attempt in attempts if attempt.summary]
        if self.rules.counts == "last":
            graded = graded[-1:]
        comparable = [(attempt, summary) for attempt, summary in graded if self._is_on_scale(summary.result)]
        is_pending = len(comparable) < len(graded) or not all(attempt.summary for attempt in attempts)
        if not graded:
            result = self.terms(student, None).apply(self.absence(student))
            return Standing(
                student, attempts, None, result, {}, is_pending, self._has_time_left(student, result)
            )
        if not comparable:
            attempt, summary = graded[-1]
            result = self._undecided("old_scale").model_copy(update={"files": summary.result.files})
            return Standing(
                student, attempts, attempt, Terms(student.id, student.name).apply(result), {}, True
            )
        attempt, summary = comparable[-1]
        if len(comparable) > 1:
            results = [each.result for _, each in comparable]
            has_code = any(r.score and not any(map(_is_not_python, r.exercises)) for r in results)
            attempt, summary = max(
                reversed(comparable), key=lambda p: self._merit(student, p[0], p[1].result, has_code)
            )
        if self.rules.is_frozen:
            result = summary.result
            return Standing(
                student, attempts, attempt, result, {}, False, self._has_time_left(student, result)
            )
        result = self.terms(student, attempt).apply(summary.result)
        return Standing(student, attempts, attempt, result, summary.sketches, is_pending)

    def standings(self, attempts: Iterable[StoredAttempt]) -> list[Standing]:
        """One for each student, from the attempts of the whole class."""
        own = self.by_student(attempts)
        return [self.standing(student, own[key]) for key, student in self.students.items()]

    def by_student(self, attempts: Iterable[StoredAttempt]) -> dict[str, list[StoredAttempt]]:
        """Those that may count for each."""
        readers, own = self.members.readers, defaultdict(list)
        for attempt in attempts:
            for student in readers.get(attempt.student, ()):
                own[student.id].append(attempt)
        return own

    def _override(self, decision: Decision) -> Override:
        """A mark is worth what the rubric says today."""
        marked = None
        if (rubric := self._ticked.get(decision.item)) is not None:
            items = rubric if decision.value == BY_RUBRIC else []
            marked = tuple(ticked if item.id in decision.rubric else item for item, ticked in items)
        return Override(decision.item or None, decision.value, decision.comment, marked)

    def _has_time_left(self, student: Student, result: Result) -> bool:
        if result.files or any(change.kind != "bonus" for change in result.adjustments):
            return False
        is_extended = self.extension(student) is not None and self.due(student) != due_time(
            self.rules.deadline
        )
        return is_extended and not self.is_past_due(student, datetime.now(UTC))

    @cached_property
    def _decided(self) -> dict[tuple[str, str], list[Decision]]:
        found: dict[tuple[str, str], list[Decision]] = defaultdict(list)
        for decision in self.decisions:
            for student in self.concerned(decision):
                found[student.id, decision.kind].append(decision)
        return found

    @cached_property
    def _ticked(self) -> dict[str, list[tuple[RubricItem, RubricItem]]]:
        """Each item as a mark that lacks it has it, and as one that gives it."""
        return {
            question: [(item, item.model_copy(update={"applies": True})) for item in rubric]
            for question, rubric in self.rubrics.items()
        }

    @cached_property
    def _of_identity(self) -> list[Decision]:
        return [decision for decision in self.decisions if decision.kind in ("match", "team")]

    @cached_property
    def _marked_late(self) -> set[str]:
        return {origin.student for origin in self.origins if origin.late}

    def _due_after(self, extension: Extension) -> datetime:
        return due_time(self.rules.deadline, extension) or datetime.min.replace(tzinfo=UTC)

    def _days_late(self, student: Student, attempt: StoredAttempt) -> int:
        extension = self.extension(student)
        if submitted := attempt.received if self.rules.is_served else self._submitted_at(student):
            return days_late(self.rules.deadline, submitted, extension)
        return int(attempt.student in self._marked_late and extension is None)

    def _submitted_at(self, student: Student) -> date | None:
        """A roster may give the time only in the row of the member who handed the work in."""
        members = sorted(
            self.members.team_of(student), key=lambda member: (not member.handins, member is not student)
        )
        return next(filter(None, (member.person.submitted_at for member in members)), None)

    def _is_on_scale(self, result: Result) -> bool:
        return self.rules.is_frozen or {e.id: e.max_score for e in result.exercises} == self._scale

    @cached_property
    def _scale(self) -> dict[str, float]:
        return {exercise.id: exercise.max_score for exercise in self.rules.blank.exercises}

    def _merit(
        self, student: Student, attempt: StoredAttempt, result: Result, has_code: bool
    ) -> tuple[float, bool, float]:
        """An undecided attempt that may yet be the best is taken for it, so the instructor has to look.

        Once another attempt `has_code`, a PDF is taken for the written answers alone.
        """
        hoped = [
            e.model_copy(update={"score": e.max_score})
            if e.status == "review" and not (has_code and _is_not_python(e))
            else e
            for e in result.exercises
        ]
        at_best = result.model_copy(
            update={"exercises": hoped, "score": round(sum(e.score for e in hoped), 6)}
        )
        adjusted = self.terms(student, attempt).apply(at_best)
        return adjusted.score, not adjusted.needs_review, result.score

    def _undecided(self, cause: str) -> Result:
        blank = self.rules.blank
        doubt = {
            "status": "review",
            "diagnoses": [Diagnosis(id=cause, message=_DOUBTS[cause].into(blank.language))],
        }
        return blank.model_copy(update={"exercises": [e.model_copy(update=doubt) for e in blank.exercises]})


def _is_not_python(exercise: ExerciseResult) -> bool:
    return any(diagnosis.id == NOT_PYTHON.id for diagnosis in exercise.diagnoses)


def has_answer_of(attempt: StoredAttempt | None, mark: Decision) -> bool:
    """Whether the attempt has the very written answer that was marked, whatever else has changed in it."""
    return bool(
        mark.answer and attempt and attempt.summary and attempt.summary.answers.get(mark.item) == mark.answer
    )
