"""Grades a class into its folder, doing only what the record and that folder lack."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from grader.authoring.assignment.bindings import BINDINGS_FILE
from grader.authoring.assignment.loading import Assignment
from grader.authoring.deal import Holders
from grader.course import notices
from grader.course.batch import marking, work
from grader.course.batch.folder import (
    ASSIGNMENT,
    STUDENTS,
    ClassFolder,
    Published,
)
from grader.course.batch.keys import packed_key
from grader.course.batch.manifest import file_digest, seen_from, sources_of
from grader.course.batch.opening import open_to_grade
from grader.course.batch.precautions import is_another_assignment, precautions
from grader.course.batch.publishing import digest_of, save_class
from grader.course.batch.references import reference_sketches
from grader.course.batch.tasks import RESULT_FILE, Marked, Task
from grader.course.batch.views import View, student_view, views
from grader.course.gradebook import Gradebook, Standing
from grader.course.identity.holders import holders_in
from grader.course.identity.people import Origin
from grader.course.intake import take_in
from grader.course.policy.lateness import Deadline
from grader.course.policy.staleness import Basis
from grader.course.record.attempts import StoredAttempt
from grader.course.record.history import local_author
from grader.course.record.store import Rules
from grader.course.sheets.inputs import Inputs
from grader.key.cache import PackedKey, Recipe
from grader.kinds.written import rubrics_of
from grader.results import Result
from grader.submissions.discovery import find_handins
from grader.submissions.uploads import Upload
from grader.text import tr
from grader.workers.pool import WorkerPool, Workers, in_threads

T = TypeVar("T")
Progress = Callable[[int, int], None]
"""Is told how many are done, and of how many."""


class Batch:
    """An assignment, its sheets and a download, all read and found in order before anything is written."""

    def __init__(
        self,
        assignment: Assignment,
        submissions: Path,
        *,
        seed: str | None = None,
        roster: Path | None = None,
        overrides: Path | None = None,
        require_containment: bool = False,
        regrade: bool = False,
    ) -> None:
        self.assignment, self.submissions = assignment, submissions
        self.require_containment, self.regrade = require_containment, regrade
        self.inputs = Inputs.read(assignment, roster=roster, overrides=overrides)
        canvas_ids = {
            person.lms_id for person in self.inputs.people if person.lms == "canvas" and person.lms_id
        }
        self.handins = {handin.student: handin for handin in find_handins(submissions, canvas_ids)}
        self.seed = seed or assignment.seed()
        self.basis = Basis.of(assignment, self.seed)


@dataclass(frozen=True)
class Outcome:
    standings: list[Standing]
    graded: int
    """How many students were graded now. The rest were already in the folder."""
    removed: list[str]
    """Those whom the folder had, and who are no longer in the class."""
    warnings: list[str]

    @property
    def results(self) -> list[Result]:
        """Without evidence, checks, plots or source."""
        return [standing.result for standing in self.standings]


def grade_class(
    batch: Batch,
    out: Path,
    pool: WorkerPool,
    cluster: Workers | None = None,
    progress: Progress = lambda done, total: None,
    confirm: Callable[[list[str]], None] = lambda warnings: None,
) -> Outcome:
    """Keys are built by `pool`, which also grades unless there is a cluster. An error closes both.

    `confirm` is told what the instructor may not intend, and can stop the run by raising.
    """
    with open_to_grade(out, batch.submissions) as folder:
        run = _Run(batch, folder, pool, cluster or pool, progress)
        book = run.take_in(confirm)
        run.grade(book)
        standings = book.standings(folder.record.attempts.of_class(ASSIGNMENT))
        run.report(book, standings)
        return run.finish(book, standings)


class _Run:
    def __init__(
        self, batch: Batch, folder: ClassFolder, pool: WorkerPool, workers: Workers, progress: Progress
    ) -> None:
        self._batch, self._folder, self._record = batch, folder, folder.record
        self._pool, self._workers, self._progress = pool, workers, progress
        self._fingerprints: dict[str, str] = {}
        self._bases: dict[str, Basis] = {}
        self._holders: dict[str, Holders | None] = {}
        self._graded: set[str] = set()
        self._warnings = list(batch.inputs.warnings)
        beside = [batch.inputs.paths[kind] for kind in ("overrides", "extensions")]
        beside += [batch.assignment.folder / BINDINGS_FILE, batch.inputs.paths["teams"]]
        self._sources = sources_of(folder.path, [batch.assignment.path, *beside])

    def take_in(self, confirm: Callable[[list[str]], None]) -> Gradebook:
        batch, folder, record, author = self._batch, self._folder, self._record, local_author()
        before = Gradebook.open(record, ASSIGNMENT)
        rules = self._rules(before.rules if before else None)
        warnings, aside = precautions(folder, before.rules if before else None, rules)
        if warnings:
            confirm(warnings)
        download, digests = {}, {}
        for owner, handin in batch.handins.items():
            upload = handin.read()
            digests[owner] = upload.digest()
            download[Origin.model_validate(handin)] = digest_of(upload)
        folder.set_aside(aside)
        folder.mark_unfinished()
        if before and is_another_assignment(folder, before.rules, rules):
            record.forget_exported(ASSIGNMENT)
            before = None
        self._warnings += record.enrolment.enrol(batch.inputs.people, author)
        book = take_in(record, before, ASSIGNMENT, rules, batch.inputs, author, download)
        for origin, digest in download.items():
            self._bases[origin.student] = batch.basis.with_calls(origin.student, book.calls.get(digest))
        for owner, whole in digests.items():
            holders = self._holders[owner] = holders_in(batch.assignment, book.members, owner)
            self._fingerprints[owner] = self._bases[owner].fingerprint(owner, whole, holders)
        if batch.regrade:
            record.attempts.ask_again(record.attempts.of_class(ASSIGNMENT))
        return book

    def grade(self, book: Gradebook) -> None:
        """What is stale. Where it is plain that an attempt counts, its reports are written with it."""
        attempts = self._record.attempts.of_class(ASSIGNMENT)
        standings, published = book.standings(attempts), self._folder.published()
        # Deleting a result is a way to have it graded again.
        lost = {each.counted.id for each in standings if each.counted and self._is_lost(each, published)}
        stale = [attempt for attempt in attempts if attempt.id in lost or self._is_stale(attempt)]
        if not stale:
            return
        readers = defaultdict(list)
        for each in standings:
            if len(each.attempts) == 1:
                readers[each.attempts[0].id].append(student_view(book, each, each.attempts[0]))
        common = self._key

        def mark(attempt: StoredAttempt) -> None:
            task, batch = self._task(attempt, readers[attempt.id]), self._batch
            own = (
                Recipe.of(batch.assignment, batch.seed, attempt.student, self._holders[attempt.student])
                if common.settings.per_student
                else None
            )
            marked = marking.mark(self._workers, own or common, task)
            self._record.attempts.store(attempt, marked.version, marked.packed)
            stored = replace(attempt, answered=attempt.asked, version=marked.version)
            self._save(marked, [view._replace(source=stored) for view in readers[attempt.id]])

        self._run(mark, stale, len(attempts))
        graded = {attempt.id for attempt in stale}
        self._graded |= {s.student.id for s in standings if any(a.id in graded for a in s.attempts)}

    def report(self, book: Gradebook, standings: Sequence[Standing]) -> None:
        """Write the reports that are missing, or that no longer say what the record does."""
        published = self._folder.published()
        wanted: dict[str, list[View]] = defaultdict(list)
        for view in views(book, standings):
            known = published.get(view.place, Published())
            if isinstance(view.source, StoredAttempt):
                if not self._is_written(view, known):
                    wanted[view.source.id].append(view)
            elif known.fingerprint != self._batch.basis.fingerprint(view.terms.student):
                wanted[view.place].append(view)
                self._graded.add(view.terms.student)
            elif not self._is_written(view, known):
                wanted[view.place].append(view)

        def write(alike: list[View]) -> None:
            source = alike[0].source
            result = source if isinstance(source, Result) else self._record.attempts.result(source)
            assert result
            self._save(marking.report(self._workers, result, self._task(source, alike)), alike)

        if wanted:
            self._run(write, list(wanted.values()), len(wanted))

    def finish(self, book: Gradebook, standings: list[Standing]) -> Outcome:
        batch, references = self._batch, reference_sketches(self._batch.assignment, self._pool)
        lasting, gone = save_class(self._folder, book, standings, references, self._sources)
        self._folder.mark_finished()
        removed = [name for name in gone if name not in batch.handins and not book.members.named(name)]
        return Outcome(
            standings, len(self._graded), removed, [*self._warnings, *self._of_files(book), *lasting]
        )

    def _of_files(self, book: Gradebook) -> Iterator[str]:
        batch = self._batch
        for name in sorted(batch.basis.bindings.keys() - batch.handins.keys() - book.students.keys()):
            yield tr(
                f"{BINDINGS_FILE}: the binding for {name!r} was not applied: no student has that id.",
                f"{BINDINGS_FILE}: no se aplicó la llamada indicada para {name!r}: ningún estudiante tiene "
                "ese id.",
            )
        for owner, handin in batch.handins.items():
            yield from notices.listing(
                tr(
                    f"Taken for more files of {owner!r}", f"Se tomaron como archivos adicionales de {owner!r}"
                ),
                handin.copies,
            )
        roster = batch.inputs.paths["roster"]
        if roster.resolve().parent != batch.assignment.folder.resolve():
            yield from notices.shared_extensions(book, roster.name, ("roster",))

    @cached_property
    def _key(self) -> PackedKey:
        """Built even where each student has their own, to find a fault before anyone is graded."""
        return packed_key(Recipe.of(self._batch.assignment, self._batch.seed), self._pool)

    def _rules(self, old: Rules | None) -> Rules:
        batch, settings = self._batch, self._batch.assignment.settings
        paths = {"assignment": batch.assignment.path, "submissions": batch.submissions, **batch.inputs.paths}
        return Rules(
            title=settings.title,
            blank=old.blank
            if old and old.basis == batch.basis.digest
            else self._pool.run(work.blank, self._key),
            rubrics=rubrics_of(settings),
            deadline=Deadline.of(settings),
            seed_mark=batch.basis.seed_mark,
            basis=batch.basis.digest,
            paths={kind: seen_from(self._folder.path, path) for kind, path in paths.items()},
        )

    def _is_stale(self, attempt: StoredAttempt) -> bool:
        is_untrusted = (
            self._batch.require_containment and attempt.summary and attempt.summary.result.missing_protections
        )
        return (
            attempt.is_waiting or attempt.is_stale(self._fingerprints[attempt.student]) or bool(is_untrusted)
        )

    def _is_lost(self, standing: Standing, published: Mapping[str, Published]) -> bool:
        place = f"{STUDENTS}/{standing.student.id}"
        digest, noted = (
            file_digest(self._folder.path / place / RESULT_FILE),
            published.get(place, Published()).digest,
        )
        return not digest or noted not in ("", digest)

    def _is_written(self, view: View, known: Published) -> bool:
        folder = self._folder.path / view.place
        has_reports = all((folder / name).is_file() for name in known.files.split())
        return (
            known.content == view.content
            and has_reports
            and known.digest == file_digest(folder / RESULT_FILE)
        )

    def _task(self, source: StoredAttempt | Result, readers: Sequence[View]) -> Task:
        """Reads the files."""
        batch, terms = self._batch, {view.place: view.terms for view in readers}
        if isinstance(source, Result):
            student = readers[0].terms.student
            return Task(Upload(student, "", {}, None), {}, terms, batch.basis.fingerprint(student))
        owner = source.student
        bindings = self._bases[owner].bindings.get(owner, {})
        return Task(
            batch.handins[owner].read(), bindings, terms, self._fingerprints[owner], batch.require_containment
        )

    def _save(self, marked: Marked, written: Sequence[View]) -> None:
        for view in written:
            self._folder.save_reports(view.place, marked.files[view.place], marked.version, view.content)

    def _run(self, function: Callable[[T], None], items: Sequence[T], total: int) -> None:
        self._progress(total - len(items), total)
        with in_threads(function, items, self._workers) as finished:
            for done, _ in enumerate(finished, total - len(items) + 1):
                self._progress(done, total)
