"""The figures of a whole class. Averages and pass rates leave out the excused and the ungraded."""

import statistics
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from reports.data import Data
from reports.digest.similar import groups_of
from reports.digest.student import (
    handed_in_nothing,
    is_excused,
    name_of,
    said_once,
    title_of,
    undecided,
    with_settled,
)

_BANDS = 10


@dataclass
class ExerciseFigures:
    id: str
    title: str
    max_score: float
    statuses: Counter[str] = field(default_factory=Counter)
    total: float = 0.0

    @property
    def students(self) -> int:
        return self.statuses.total()

    @property
    def mean(self) -> float:
        return self.total / (self.students or 1)


@dataclass
class Mistake:
    exercise: str | None
    """Its title, or None for a fault of the whole submission."""
    misprint: bool
    students: dict[str, None] = field(default_factory=dict)
    wordings: Counter[str] = field(default_factory=Counter)
    """A message may hold a student's own names and numbers."""

    @property
    def message(self) -> str:
        return self.wordings.most_common(1)[0][0]


class Entry:
    """What the class's figures need of one result. A page that is made often keeps those that stand."""

    def __init__(self, result: Data) -> None:
        self.result = result = with_settled(result)
        self.student: str = result["student"]
        self.name, self.order = name_of(result), alphabetical(result)
        self.is_queued, has_nothing = bool(result.get("is_queued")), handed_in_nothing(result)
        self.is_ungraded = has_nothing and self.is_queued
        """Their only work is still in the queue."""
        self.is_absent = has_nothing and not self.is_queued
        self.is_excused = is_excused(result)
        self.counts = not (has_nothing or self.is_excused)
        self.needs_review = bool(result.get("needs_review", undecided(result)))
        self.reviews = review_reasons(result) if self.needs_review else []
        self.mistakes = list(_mistakes_in(result)) if self.counts else []
        self.faulty_lines = [
            (exercise["id"], diagnosis)
            for exercise in (result["exercises"] if self.counts else ())
            for diagnosis in exercise.get("diagnoses", ())
            if (diagnosis.get("repair") or {}).get("corrected")
        ]
        self.written: dict[object, str] = {}
        """Its rows in the page's tables, by all else that they depend on."""


class ClassDigest:
    def __init__(self, overview: Data) -> None:
        given = (each if isinstance(each, Entry) else Entry(each) for each in overview["results"])
        self.entries = entries = sorted(given, key=lambda entry: entry.order)
        self.results = [entry.result for entry in entries]
        self.absent = [entry.result for entry in entries if entry.is_absent and not entry.is_excused]
        self.queued = [entry.result for entry in entries if entry.is_queued]
        self.present = [entry.result for entry in entries if entry.counts]
        self.to_review = [entry.result for entry in entries if entry.needs_review]
        self.submissions = sum(entry.counts or entry.is_ungraded for entry in entries)
        self.has_teams = any(result.get("team") for result in self.results)
        self.has_extensions = any(result.get("extended_until") for result in self.results)
        self.warnings: list[str] = list(overview.get("warnings") or ())
        self.similar: list[Data] = list(overview.get("similar") or ())
        self.groups: Sequence[Data] = overview.get("groups") or groups_of(self.similar)
        self.names = _distinct_names(entries)
        self.max_score = max((result["max_score"] for result in self.results), default=0)
        scores = [result["score"] for result in self.present] or [0]
        self.mean, self.median = statistics.fmean(scores), statistics.median(scores)
        self.full_marks = sum(result["score"] >= result["max_score"] - 1e-6 for result in self.present)
        self.bands = _bands(self.present)
        self.exercises = _exercises(entries)
        mistakes = _mistakes(entries, self.exercises)
        self.mistakes = [mistake for mistake in mistakes if not mistake.misprint]
        self.misprints = [mistake for mistake in mistakes if mistake.misprint]
        self.faulty_lines = [(entry.student, *line) for entry in entries for line in entry.faulty_lines]
        self.missing_protections = sorted({p for r in self.results for p in r.get("missing_protections", ())})

    @property
    def reviews(self) -> list[Mistake]:
        """Those who wait for the same reason, the most first."""
        found: dict[tuple[str, str], Mistake] = {}
        for entry in self.entries:
            for key in entry.reviews:
                if key not in found:
                    found[key] = Mistake(self.exercises[key[0]].title, False, wordings=Counter(key[1:]))
                found[key].students[entry.student] = None
        return sorted(found.values(), key=lambda review: -len(review.students))

    def row(self, result: Data) -> list[Data | None]:
        """A student's exercises, in the order of the class's."""
        own = {exercise["id"]: exercise for exercise in result["exercises"]}
        return [own.get(name) for name in self.exercises]


def review_reasons(result: Data) -> list[tuple[str, str]]:
    """Each undecided exercise, with what the grader said of it."""
    waiting = undecided(result)
    return [
        (e["id"], " ".join(remark["message"] for remark in e.get("diagnoses") or e.get("notes", ())))
        for e in result["exercises"]
        if e["id"] in waiting
    ]


def alphabetical(result: Data) -> tuple[str, str]:
    letters = unicodedata.normalize("NFKD", name_of(result).casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)), result["student"]


def _distinct_names(entries: list[Entry]) -> dict[str, str]:
    uses = Counter(entry.name for entry in entries)
    return {e.student: e.name if uses[e.name] == 1 else f"{e.name} ({e.student})" for e in entries}


def _bands(results: list[Data]) -> list[int]:
    """How many students are in each tenth of the maximum. Full marks count in the last."""
    counts = [0] * _BANDS
    for result in results:
        share = result["score"] / result["max_score"] if result["max_score"] else 0
        counts[max(0, min(_BANDS - 1, int(share * _BANDS + 1e-9)))] += 1
    return counts


def _exercises(entries: list[Entry]) -> dict[str, ExerciseFigures]:
    found: dict[str, ExerciseFigures] = {}
    for entry in entries:
        for exercise in entry.result["exercises"]:
            if not (figures := found.get(name := exercise["id"])):
                figures = found[name] = ExerciseFigures(name, title_of(exercise), exercise["max_score"])
            if entry.counts:
                figures.statuses[exercise["status"]] += 1
                figures.total += exercise["score"]
    return found


def _mistakes_in(result: Data) -> Iterator[tuple[str | None, Data]]:
    """Each diagnosis with its exercise. Leaving an exercise out is no mistake, nor is waiting for review."""
    result = said_once(result)
    attempted = [e for e in result["exercises"] if e["status"] not in ("missing", "review", "settled")]
    for name, graded in [(None, result), *((e["id"], e) for e in attempted)] if attempted else []:
        yield from ((name, diagnosis) for diagnosis in graded.get("diagnoses", ()))


def _mistakes(entries: list[Entry], exercises: dict[str, ExerciseFigures]) -> list[Mistake]:
    """The commonest first."""
    found: dict[tuple[str | None, str], Mistake] = {}
    for entry in entries:
        for name, diagnosis in entry.mistakes:
            # A fault of the whole upload names the student's own file.
            if (key := (name, diagnosis["id"] if name else diagnosis["message"])) not in found:
                found[key] = Mistake(name and exercises[name].title, bool(diagnosis.get("misprint")))
            found[key].students[entry.student] = None
            found[key].wordings[diagnosis["message"]] += 1
    return sorted(found.values(), key=lambda mistake: -len(mistake.students))
