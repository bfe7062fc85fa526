"""The class page's data, kept from one request to the next, since the page asks every few seconds."""

import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache, partial
from typing import Any

from grader.course import overview
from grader.course.gradebook import Standing
from grader.course.record.attempts import StoredAttempt
from grader.results import ExerciseResult
from grader.service.state import Service
from grader.text import Language
from reports.data import Data
from reports.digest.classroom import Entry

_PATIENCE_SECONDS, _SMALL_CLASS = 0.02, 100


class Overviews:
    """Of one assignment."""

    def __init__(self, service: Service, name: str) -> None:
        self._service, self._name, self._working = service, name, threading.Lock()
        self._results: dict[Language, dict[int, tuple[Standing, Entry]]] = {}
        self._exercises: dict[Language, dict[int, tuple[ExerciseResult, Data]]] = {}
        self._glossary: dict[str, str] = {}
        self._basis: object = None
        self._outdated: dict[int, tuple[StoredAttempt, bool]] = {}
        self._comparer = ThreadPoolExecutor(1)
        self._compared: object = None
        self._comparing: Future[Data] | None = None
        self._similar: Data = {"similar": [], "groups": []}

    def results(self, standings: Sequence[Standing], language: Language) -> list[Entry]:
        """Only those of the standings that have changed are made again."""
        book = self._service.offerings[self._name].book
        with self._working:
            known = self._results.get(language, {})
            if len(self._exercises.get(language, ())) > 2 * len(standings) * len(book.rules.points):
                del self._exercises[language]
            self._results[language] = fresh = {
                id(each): known.get(id(each))
                or (each, Entry(overview.result_data(each, book, partial(self._exercise, each, language))))
                for each in standings
            }
        return [entry for _, entry in fresh.values()]

    def similar(self, standings: Sequence[Standing], *, waits: bool = False) -> Data:
        """A large class takes a while to compare, so its page has the last findings meanwhile."""
        work, references = overview.work_of(standings), self._service.offerings[self._name].references
        with self._working:
            self._collect()
            if not self._comparing and self._compared != (work, references):
                self._compared = work, references
                self._comparing = self._comparer.submit(overview.resemblances, work, references)
            if self._comparing:
                wait([self._comparing], None if waits or len(work) <= _SMALL_CLASS else _PATIENCE_SECONDS)
            self._collect()
            return self._similar

    def outdated(self, attempts: Sequence[StoredAttempt]) -> int:
        """How many of them have a result that is older than the assignment or the grader."""
        offering = self._service.offerings[self._name]
        with self._working:
            basis = offering.basis, offering.book.rules.basis, offering.book.members, offering.book.calls
            known, self._basis = self._outdated if basis == self._basis else {}, basis
            self._outdated = {
                id(each): known.get(id(each)) or (each, offering.is_outdated(each)) for each in attempts
            }
            return sum(is_outdated for _, is_outdated in self._outdated.values())

    def _collect(self) -> None:
        if (done := self._comparing) and done.done():
            self._comparing = None
            self._similar = done.result()

    def _exercise(self, standing: Standing, language: Language, exercise: ExerciseResult) -> Data:
        known = self._exercises.setdefault(language, {})
        if id(exercise) not in known:
            data = overview.exercise_data(exercise)
            if language != standing.result.language:
                self._translate(data, standing)
            known[id(exercise)] = exercise, data
        return known[id(exercise)][1]

    def _translate(self, exercise: dict[str, Any], standing: Standing) -> None:
        remarks = (*exercise.get("diagnoses", ()), *exercise.get("notes", ()))
        for part, field in ((exercise, "title"), *((remark, "message") for remark in remarks)):
            if (text := part.get(field, "")) not in self._glossary:
                own = self._service.attempts.glossary(standing.counted) if standing.counted else {}
                self._glossary[text] = (self._service.offerings[self._name].glossary | own).get(text, text)
            part[field] = self._glossary[text]


@cache
def overviews_of(service: Service, name: str) -> Overviews:
    return Overviews(service, name)
