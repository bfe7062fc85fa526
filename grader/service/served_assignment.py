"""An assignment as it is served: its files read and its keys built. Reloading makes a new one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Self
from zoneinfo import ZoneInfo

from grader.authoring.assignment.loading import ASSIGNMENT_FILE, Assignment, load_assignment
from grader.authoring.assignment.settings import AssignmentSettings
from grader.authoring.deal import WHOLE_CLASS, Deal
from grader.course import notices
from grader.course.batch.keys import packed_key
from grader.course.batch.references import reference_sketches
from grader.course.batch.tasks import Task
from grader.course.batch.work import KeySource, blank
from grader.course.gradebook import Gradebook
from grader.course.identity.holders import holders_in, own_holder
from grader.course.identity.students import Student
from grader.course.policy.lateness import Deadline
from grader.course.policy.staleness import Basis
from grader.course.record.attempts import StoredAttempt
from grader.course.record.store import Rules
from grader.course.sheets.inputs import Inputs
from grader.course.similarity import Sketch
from grader.course.translation import glossary_from
from grader.errors import InputError
from grader.key.cache import PackedKey, Recipe
from grader.kinds.written import WrittenSettings, rubrics_of
from grader.service import work
from grader.submissions.uploads import Upload
from grader.text import Language, current_language, tr
from grader.workers.pool import WorkerPool


def name_of(assignment: Assignment) -> str:
    """Its folder's, unless its file has a name of its own."""
    is_usual = assignment.path.name == ASSIGNMENT_FILE
    return assignment.folder.resolve().name if is_usual else assignment.path.stem


@dataclass(frozen=True)
class ServedAssignment:
    assignment: Assignment
    seed: str = field(repr=False)
    basis: Basis
    inputs: Inputs
    key: PackedKey
    public_key: PackedKey | None
    """Only where hidden results are withheld."""
    statements: Sequence[work.ShownQuestion]
    references: Mapping[str, Sketch]
    book: Gradebook
    """Empty until the record has taken the assignment in."""
    remarks: Sequence[str] = ()
    """On what the last loading changed."""
    shares_roster: bool = False
    _dealt: dict[Deal, Sequence[work.ShownQuestion]] = field(default_factory=dict, repr=False)
    _handouts: dict[Language, Mapping[str, bytes]] = field(default_factory=dict, repr=False)

    @classmethod
    def load(cls, path: Path, roster: Path | None, pool: WorkerPool) -> Self:
        """An error may close the pool."""
        assignment = load_assignment(path)
        settings = assignment.settings
        withholds = settings.service.hidden_results == "after-due"
        if withholds and settings.due is None:
            raise InputError(
                tr(
                    f'{assignment.path}: `hidden_results = "after-due"` needs a `due` date.',
                    f'{assignment.path}: `hidden_results = "after-due"` necesita una fecha límite (`due`).',
                )
            )
        name, seed = name_of(assignment), assignment.seed()
        basis, inputs = Basis.of(assignment, seed), Inputs.read(assignment, roster=roster)
        key = packed_key(Recipe.of(assignment, seed), pool)
        rules = Rules(
            title=settings.title or name,
            blank=pool.run(blank, key),
            rubrics=rubrics_of(settings),
            deadline=Deadline.of(settings),
            counts=settings.service.counts,
            is_served=True,
            seed_mark=basis.seed_mark,
            basis=basis.digest,
            paths={kind: path.name for kind, path in inputs.paths.items()},
        )
        return cls(
            assignment,
            seed,
            basis,
            inputs,
            key,
            packed_key(Recipe.of(assignment, None), pool) if withholds else None,
            pool.run(work.statements, key),
            reference_sketches(assignment, pool),
            Gradebook(name, rules, (), (), ()),
        )

    @property
    def name(self) -> str:
        return self.book.name

    @property
    def settings(self) -> AssignmentSettings:
        return self.assignment.settings

    @property
    def title(self) -> str:
        return self.book.rules.title

    @property
    def students(self) -> dict[str, Student]:
        return self.book.students

    @cached_property
    def glossary(self) -> dict[str, str]:
        """For what a result gets from the assignment itself, and not from its grading."""
        written = (each for each in self.settings.exercise if isinstance(each, WrittenSettings))
        texts = [item.text for question in written for item in question.rubric]
        return glossary_from([*texts, *(each.title for each in self.statements)], self.settings.language)

    def key_for(self, student: str) -> KeySource:
        holders = holders_in(self.assignment, self.book.members, student)
        return Recipe.of(self.assignment, self.seed, student, holders) if holders else self.key

    def fingerprint(self, student: str, work: str = "", files: str = "") -> str:
        """`work` is an attempt's digest. `files` is that of a hand-in, whose files can be renamed."""
        basis = self.basis.with_calls(student, self.book.calls.get(work))
        return basis.fingerprint(student, files, holders_in(self.assignment, self.book.members, student))

    def task(self, attempt: StoredAttempt, upload: Upload) -> Task:
        owner, files = attempt.student, "" if self.book.rules.is_served else upload.digest()
        bindings = self.basis.with_calls(owner, self.book.calls.get(attempt.digest)).bindings.get(owner, {})
        return Task(upload, bindings, fingerprint=self.fingerprint(owner, attempt.digest, files))

    def statements_for(self, student: str, pool: WorkerPool) -> Sequence[work.ShownQuestion]:
        """With the student's own numbers. Blocks the first time."""
        if not (self.settings.per_student and any(each.has_numbers for each in self.statements)):
            return self.statements
        if (deal := self._deal(student)) not in self._dealt:
            self._dealt[deal] = pool.run(work.statements, self.key, deal)
        return self._dealt[deal]

    def handout_for(self, student: str, language: Language, pool: WorkerPool) -> bytes:
        """A zip, with the student's own numbers. Blocks."""
        if language not in self._handouts:
            self._handouts[language] = pool.run(work.common_handout, self.assignment, language)
        whose = self.students.get(student) if self.settings.per_student else None
        common = self._handouts[language]
        return pool.run(work.handout, self.assignment, language, common, self._deal(student), whose)

    def _deal(self, student: str) -> Deal:
        own = own_holder(self.book.student(student))
        return Deal.of(self.seed, own if self.settings.per_student else WHOLE_CLASS)

    def is_outdated(self, attempt: StoredAttempt) -> bool:
        """Its result is older than the assignment or the grader."""
        if not self.book.rules.is_served:
            return self.book.rules.basis != self.basis.digest
        is_final = bool(attempt.version) and not attempt.is_waiting
        return is_final and attempt.is_stale(self.fingerprint(attempt.student, attempt.digest))

    def owners(self, student: str) -> Sequence[str]:
        """Whose uploads count for this student: their team's."""
        return self.book.student(student).owners

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(ZoneInfo(self.settings.timezone) if self.settings.timezone else None)

    def due(self, student: str) -> datetime | None:
        return self.book.due(self.book.student(student))

    def is_past_due(self, student: str, moment: datetime) -> bool:
        return self.book.is_past_due(self.book.student(student), moment)

    def withholds_from(self, student: str, moment: datetime) -> bool:
        """Until nobody in the team has time left."""
        return self.public_key is not None and not all(
            self.is_past_due(s, moment) for s in self.owners(student)
        )

    @property
    def warnings(self) -> list[str]:
        """In the current language."""
        if (language := current_language()) not in self._warnings:
            self._warnings[language] = self._find_warnings()
        return self._warnings[language]

    @cached_property
    def _warnings(self) -> dict[str, list[str]]:
        return {}

    def _find_warnings(self) -> list[str]:
        book, roster = self.book, self.inputs.paths["roster"].name
        shared = notices.shared_extensions(book, roster, ("roster", "moodle")) if self.shares_roster else []
        return [
            *map(tr, (*self.remarks, *self.inputs.warnings)),
            *shared,
            *notices.about_decisions(book),
            *notices.about_people(book),
        ]
