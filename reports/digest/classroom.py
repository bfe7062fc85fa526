"""The figures of a whole class. Averages and pass rates leave out the excused and the ungraded."""

import statistics
import unicodedata
from collections import Counter
from collections.abc import Sequence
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


class ClassDigest:
    def __init__(self, overview: Data) -> None:
        self.results: list[Data] = sorted(map(with_settled, overview["results"]), key=alphabetical)
        self.absent = [result for result in self.results if is_absent(result) and not is_excused(result)]
        self.queued = [result for result in self.results if result.get("is_queued")]
        self.has_teams = any(result.get("team") for result in self.results)
        self.has_extensions = any(result.get("extended_until") for result in self.results)
        self.present = [result for result in self.results if _counts(result)]
        self.submissions = len(self.present) + sum(map(is_ungraded, self.queued))
        self.warnings: list[str] = list(overview.get("warnings") or ())
        self.to_review = [r for r in self.results if r.get("needs_review", undecided(r))]
        self.similar: list[Data] = list(overview.get("similar") or ())
        self.groups: Sequence[Data] = overview.get("groups") or groups_of(self.similar)
        self.names = _distinct_names(self.results)
        self.max_score = max((result["max_score"] for result in self.results), default=0)
        scores = [result["score"] for result in self.present] or [0]
        self.mean, self.median = statistics.fmean(scores), statistics.median(scores)
        self.full_marks = sum(result["score"] >= result["max_score"] - 1e-6 for result in self.present)
        self.bands = _bands(self.present)
        self.exercises = _exercises(self.results)
        mistakes = _mistakes(self.present, self.exercises)
        self.mistakes = [mistake for mistake in mistakes if not mistake.misprint]
        self.misprints = [mistake for mistake in mistakes if mistake.misprint]
        self.faulty_lines = [
            (result["student"], exercise["id"], diagnosis)
            for result in self.present
            for exercise in result["exercises"]
            for diagnosis in exercise.get("diagnoses", ())
            if (diagnosis.get("repair") or {}).get("corrected")
        ]
        self.missing_protections = sorted({p for r in self.results for p in r.get("missing_protections", ())})

    @property
    def reviews(self) -> list[Mistake]:
        """Those who wait for the same reason, the most first."""
        found: dict[tuple[str, str], Mistake] = {}
        for result in self.to_review:
            for key in review_reasons(result):
                if key not in found:
                    found[key] = Mistake(self.exercises[key[0]].title, False, wordings=Counter(key[1:]))
                found[key].students[result["student"]] = None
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


def is_ungraded(result: Data) -> bool:
    """Their only work is still in the queue."""
    return bool(result.get("is_queued")) and handed_in_nothing(result)


def is_absent(result: Data) -> bool:
    return not result.get("is_queued") and handed_in_nothing(result)


def _counts(result: Data) -> bool:
    return not (handed_in_nothing(result) or is_excused(result))


def alphabetical(result: Data) -> tuple[str, str]:
    letters = unicodedata.normalize("NFKD", name_of(result).casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)), result["student"]


def _distinct_names(results: list[Data]) -> dict[str, str]:
    uses = Counter(map(name_of, results))
    return {
        r["student"]: name_of(r) if uses[name_of(r)] == 1 else f"{name_of(r)} ({r['student']})"
        for r in results
    }


def _bands(results: list[Data]) -> list[int]:
    """How many students are in each tenth of the maximum. Full marks count in the last."""
    counts = [0] * _BANDS
    for result in results:
        share = result["score"] / result["max_score"] if result["max_score"] else 0
        counts[max(0, min(_BANDS - 1, int(share * _BANDS + 1e-9)))] += 1
    return counts


def _exercises(results: list[Data]) -> dict[str, ExerciseFigures]:
    found: dict[str, ExerciseFigures] = {}
    for result in results:
        counts = _counts(result)
        for exercise in result["exercises"]:
            if (name := exercise["id"]) not in found:
                found[name] = ExerciseFigures(name, title_of(exercise), exercise["max_score"])
            if counts:
                found[name].statuses[exercise["status"]] += 1
                found[name].total += exercise["score"]
    return found


def _mistakes(results: list[Data], exercises: dict[str, ExerciseFigures]) -> list[Mistake]:
    """The commonest first. Leaving an exercise out is not a mistake, nor is waiting for review."""
    found: dict[tuple[str | None, str], Mistake] = {}
    for result in map(said_once, results):
        attempted = [e for e in result["exercises"] if e["status"] not in ("missing", "review", "settled")]
        for name, graded in [(None, result), *((e["id"], e) for e in attempted)] if attempted else []:
            for diagnosis in graded.get("diagnoses", ()):
                # A fault of the whole upload names the student's own file.
                if (key := (name, diagnosis["id"] if name else diagnosis["message"])) not in found:
                    found[key] = Mistake(name and exercises[name].title, bool(diagnosis.get("misprint")))
                found[key].students[result["student"]] = None
                found[key].wordings[diagnosis["message"]] += 1
    return sorted(found.values(), key=lambda mistake: -len(mistake.students))
