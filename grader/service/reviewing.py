"""The service of `optgrade review`: its record is that of a folder that `grade` wrote, and nobody uploads."""

import io
import logging
import sqlite3
import threading
import zipfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from grader.authoring.assignment.loading import Assignment, load_assignment
from grader.course.batch.folder import ASSIGNMENT, ClassFolder
from grader.course.batch.grading import Batch, grade_class
from grader.course.batch.manifest import MANIFEST_FILE, Manifest, read_model
from grader.course.batch.publishing import Download, is_behind, publish
from grader.course.gradebook import Gradebook
from grader.course.lms.exporting import Reports
from grader.course.record.attempts import StoredAttempt, Waiting
from grader.errors import InputError
from grader.service.served_assignment import ServedAssignment
from grader.service.state import Service
from grader.service.tokens import Tokens
from grader.submissions.uploads import Upload
from grader.text import Text, tr
from grader.workers.pool import WorkerDied, WorkerPool

T = TypeVar("T")

_LOOK_SECONDS, _RETRY_SECONDS = 0.5, 5
_BEHIND = Text(
    "What was decided is saved, but is not yet in grades.csv and the reports: {cause}",
    "Lo decidido está guardado, pero aún no aparece en grades.csv ni en los informes: {cause}",
)
_FINISHING = Text(
    "Writing the last reports. If you press Ctrl-C again, the next `review` or `grade` writes them.",
    "Escribiendo los últimos informes. Con otro Ctrl-C, los escribirá el próximo `review` o `grade`.",
)
_NO_DOWNLOAD = Text(
    "The hand-ins that were graded cannot be found, or have changed. You can mark without them. To "
    "choose a function, and to keep the pages of notebooks, start `optgrade review` with --submissions.",
    "No se encuentran las entregas que se calificaron, o cambiaron. Puedes calificar sin ellas. Para elegir "
    "una función y conservar las páginas de los cuadernos, inicia `optgrade review` con --submissions.",
)

_log = logging.getLogger("optgrade.service")


class FolderService(Service):
    """What is decided goes into the record at once, and into the folder's other files moments later."""

    def __init__(
        self, folder: ClassFolder, tokens: Tokens, assignment: Path | None, submissions: Path | None
    ) -> None:
        """Without `assignment` or `submissions`, they are where the last `grade` found them."""
        super().__init__(folder.record, tokens, Path(), jobs=1)
        self.folder, self._named = folder, {"assignment": assignment, "submissions": submissions}
        self._publisher, self._keeper = WorkerPool(1), threading.Thread(target=self._keep_up, daemon=True)
        self._is_behind, self._woken, self._closing = False, threading.Event(), threading.Event()
        self._publishing, self._fault = threading.Lock(), ""

    def open(self) -> None:
        """Read the record and the assignment. The sheets count as the last `grade` found them."""
        last_run, book = self._last_run(), Gradebook.open(self.record, ASSIGNMENT)
        assert book
        if book.rules.is_frozen:
            raise InputError(
                tr(
                    f"{self.folder.path}: an earlier optgrade graded it. Run `optgrade grade` again first.",
                    f"{self.folder.path}: la calificó un optgrade anterior. Ejecuta antes `optgrade grade`.",
                )
            )
        if not ((path := self._path(book, "assignment")) and path.exists()):
            raise InputError(
                tr(
                    f"{path}: the assignment is no longer there. Name it with --assignment.",
                    f"{path}: la tarea ya no está ahí. Indícala con --assignment.",
                )
            )
        with WorkerPool() as builders:
            loaded = ServedAssignment.load(path, self._sheet(book, "roster", load_assignment(path)), builders)
        self._manifest = read_model(Manifest, self.folder.path / MANIFEST_FILE)
        self._run_seen, self._download = last_run, Download(self._path(book, "submissions"), book)
        with self._changing:
            self.offerings = {ASSIGNMENT: replace(loaded, book=book.refreshed(self.record), public_key=None)}
            self._standings.clear()
        if is_behind(self.folder, self.offerings[ASSIGNMENT].book, self.standings(ASSIGNMENT)):
            self._fall_behind()

    def start(self) -> None:
        self._publisher.warm_up()
        self._keeper.start()

    def reload(self) -> None:
        """Run `grade` as it was last run."""

        def refuse(warnings: list[str]) -> None:
            advice = tr(
                "To go on, run `optgrade grade` yourself.", "Para seguir, ejecuta tú `optgrade grade`."
            )
            raise InputError(" ".join([*warnings, advice]))

        with self._publishing, WorkerPool() as pool:
            offering = self.offerings[ASSIGNMENT]
            if not (submissions := self._path(offering.book, "submissions")):
                raise InputError(tr(_NO_DOWNLOAD))
            assignment = load_assignment(offering.assignment.path)
            roster, overrides = (self._sheet(offering.book, k, assignment) for k in ("roster", "overrides"))
            batch = Batch(assignment, submissions, roster=roster, overrides=overrides)
            grade_class(batch, self.folder.path, pool, confirm=refuse)
            self.open()

    def regrade(self, attempts: Iterable[StoredAttempt]) -> None:
        self.attempts.ask_again(attempts)
        self.reload()

    def close(self) -> None:
        """What is not yet in the folder's files is written first."""
        self._closing.set()
        self._woken.set()
        try:
            if self._keeper.is_alive():
                self._keeper.join(_RETRY_SECONDS)
            if self._keeper.is_alive():
                _log.warning("%s", tr(_FINISHING))
                self._keeper.join()
        finally:
            self._publisher.close()
            super().close()

    def change(self, name: str, action: Callable[[Gradebook], T]) -> T:
        try:
            # A command may have decided something meanwhile.
            super().change(name, lambda book: None)
            return super().change(name, action)
        finally:
            self._fall_behind()

    def grade_now(self, attempt: StoredAttempt) -> None:
        try:
            super().grade_now(attempt)
        finally:
            self._fall_behind()

    def upload(self, attempt: StoredAttempt) -> Upload:
        if not (upload := self._download.read(attempt)):
            raise InputError(tr(_NO_DOWNLOAD))
        return upload

    def file(self, attempt: StoredAttempt) -> tuple[bytes, str]:
        files = self.upload(attempt).files
        if len(files) == 1:
            return files[min(files)], min(files).rpartition("/")[2]
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return packed.getvalue(), f"{attempt.student}.zip"

    def reports(self) -> Reports:
        """Those in the folder, with all that has been decided."""
        with self._publishing:
            if self._is_behind:
                self._publish()
        return self.folder.reports

    def waiting(self) -> list[Waiting]:
        """Any that wait are for a `grade` that is running."""
        return []

    def unowned(self, offering: ServedAssignment, attempts: Sequence[StoredAttempt]) -> list[str]:
        """Here every hand-in is somebody's, if only a stranger's."""
        return []

    def troubles(self) -> list[str]:
        found = [tr(_BEHIND, cause=self._fault)] * bool(self._fault)
        for path in self._manifest.changed(self.folder.path):
            found.append(
                tr(
                    f"{path.name} changed after grading. That counts once you reload, on the class page.",
                    f"{path.name} cambió después de calificar. Contará al recargar, en la página del grupo.",
                )
            )
        return found + [tr(_NO_DOWNLOAD)] * (not self._download.handins)

    def _fall_behind(self) -> None:
        self._is_behind = True
        self._woken.set()

    def _keep_up(self) -> None:
        """With a `grade` that ran meanwhile, and with what is decided here."""
        is_last = False
        while not is_last:
            self._woken.wait(_RETRY_SECONDS if self._fault else _LOOK_SECONDS)
            self._woken.clear()
            is_last = self._closing.is_set()
            try:
                with self._publishing:
                    if self._last_run() not in (None, self._run_seen) and not is_last:
                        self.open()
                    if self._is_behind:
                        self._publish()
                self._fault = ""
            except CancelledError:
                return
            except (InputError, WorkerDied, OSError, sqlite3.Error) as error:
                if str(error) != self._fault or is_last:
                    _log.warning("%s", tr(_BEHIND, cause=error))
                self._fault = str(error)

    def _publish(self) -> None:
        self._is_behind, offering = False, self.offerings[ASSIGNMENT]
        submissions = self._path(offering.book, "submissions")
        try:
            self._publisher.run(publish, self.folder.path, submissions, offering.references)
        except BaseException:
            self._is_behind = True
            raise

    def _last_run(self) -> str | None:
        """Changes when a `grade` ends. None while one is under way."""
        return self.folder.last_run if (self.folder.path / MANIFEST_FILE).exists() else None

    def _path(self, book: Gradebook, kind: str) -> Path | None:
        recorded = book.rules.paths.get(kind)
        return self._named.get(kind) or (
            (self.folder.path.resolve() / recorded).resolve() if recorded else None
        )

    def _sheet(self, book: Gradebook, kind: str, assignment: Assignment) -> Path | None:
        """The one that `grade` was given. None where it looked beside the assignment."""
        path = self._path(book, kind)
        is_usual = path and path.parent == assignment.folder.resolve() and path.stem.lower() == kind
        return path if path and path.exists() and not is_usual else None
