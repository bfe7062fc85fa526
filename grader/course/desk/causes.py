"""Reviews and lost points, grouped by what the grader said of them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from grader.course.desk.answers import Answer, short_digest
from grader.results import ExerciseResult

_ADVICE_ON_BINDINGS = re.compile(r"(?<=\.) [^.`]*`bindings\.toml`.*", re.DOTALL)


@dataclass
class Cause:
    """Answers to one question with the very same diagnoses. One with a further fault is in another group."""

    id: str
    answers: list[Answer] = field(default_factory=list)

    @property
    def exercise(self) -> ExerciseResult:
        return self.answers[0].exercise

    @property
    def is_review(self) -> bool:
        return self.exercise.status == "review"

    @cached_property
    def undecided(self) -> list[Answer]:
        return [answer for answer in self.answers if answer.undecided]

    @cached_property
    def students(self) -> int:
        """Of those that are undecided."""
        return sum(len(answer.undecided) for answer in self.undecided)

    @cached_property
    def scores(self) -> list[float]:
        """The distinct automatic ones, the lowest first."""
        return sorted({answer.automatic_score for answer in self.undecided or self.answers})

    @cached_property
    def typical(self) -> Answer:
        """Its wording is the commonest. A message may hold a student's own names and numbers."""
        wordings = [reasons(answer.exercise) for answer in self.answers[:200]]
        return self.answers[wordings.index(Counter(wordings).most_common(1)[0][0])]


def causes_among(answers: Iterable[Answer]) -> list[Cause]:
    """Reviews first, and then those that the most students share. Written answers are marked one by one."""
    found: dict[str, Cause] = {}
    for answer in answers:
        if key := cause_of(answer):
            (found.get(key) or found.setdefault(key, Cause(key))).answers.append(answer)
    return sorted(
        found.values(), key=lambda c: (not c.is_review, c.exercise.status == "missing", -c.students, c.id)
    )


def cause_of(answer: Answer) -> str:
    """Its id. Empty if there is nothing to decide."""
    exercise = answer.exercise
    if exercise.status == "passed" or exercise.written:
        return ""
    if exercise.status != "review" and answer.automatic_score >= exercise.max_score:
        return ""
    said = frozenset(remark.id for remark in exercise.diagnoses or exercise.notes)
    return _cause_id(exercise.id, exercise.status == "review", said)


def reasons(exercise: ExerciseResult) -> tuple[str, ...]:
    return tuple(without_bindings(remark.message) for remark in exercise.diagnoses or exercise.notes)


def without_bindings(message: str) -> str:
    """At the desk a call is chosen beside the code, and not in a file."""
    return _ADVICE_ON_BINDINGS.sub("", message) if "bindings.toml" in message else message


@lru_cache(maxsize=5_000)
def _cause_id(question: str, is_review: bool, said: frozenset[str]) -> str:
    return short_digest(question, is_review, sorted(said))
