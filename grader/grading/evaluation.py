"""What the pipeline has found out about one function: the match, the verdicts, or why it is undecided."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

from grader.analysis.code import Code
from grader.authoring.textbooks import TextbookVariant
from grader.checks.attempt import Attempt
from grader.checks.scorecard import PARTIAL_CREDIT, Scorecard, credit
from grader.feedback import Feedback
from grader.grading import defects
from grader.grading.doubts import UNSUITED_CHOICES, Doubt
from grader.grading.running import Runs
from grader.key.model import ExerciseKey
from grader.key.signatures import KnownMistake

_DOUBT_IS_WORTH = 0.75
"""More than any wrong method earns, so that a worse way of calling a function never settles its grade."""


class Standard(Enum):
    """What a solver is held to."""

    STATEMENT = auto()
    """Every check of the exercise, against the answer key."""
    METHOD = auto()
    """The method alone: the solver chooses its own steps, constants, stop and output."""


class Outcome(Enum):
    """How much an evaluation has established."""

    RIGHT = auto()
    MISTAKE = auto()
    """A known mistake of this method."""
    DOUBT = auto()
    OTHER_METHOD = auto()
    FAULT = auto()
    """Something that no choice of the student's excuses: an error, a defect, an ignored argument, a stop."""
    OFF_PATH = auto()
    """Only that its iterates are not the method's."""


_RANKS = {Outcome.RIGHT: 4, Outcome.MISTAKE: 3, Outcome.DOUBT: 2, Outcome.OTHER_METHOD: 1}


@dataclass(frozen=True, eq=False)
class Match:
    """A function's answers, each beside the track that it is to be compared with."""

    exercise: ExerciseKey
    """With the checks and the known mistakes that apply."""
    attempts: Sequence[Attempt] = ()
    runs: Runs | None = None
    """None for an exercise's own solvers, which run in this process."""
    standard: Standard = Standard.STATEMENT
    notes: tuple[Feedback, ...] = ()
    doubt: Doubt | None = None
    is_not_the_method: bool = False
    """The cases together show it, even if no single step departs."""
    variants: tuple[TextbookVariant, ...] = ()
    """The other textbooks' ways that it was matched by."""

    @property
    def code(self) -> Code:
        return self.runs.code if self.runs else Code()


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A match with the verdicts on it. Scores follow from this alone."""

    match: Match
    card: Scorecard
    mistake: KnownMistake | None = None
    """The method's own known mistake that the answers match."""
    other_method: KnownMistake | None = None
    is_supported: bool = True
    """False if the source of the iterates is too weak to establish this outcome."""

    @classmethod
    def undecided(cls, runs: Runs, doubt: Doubt) -> "Evaluation":
        return cls(Match(runs.exercise, runs=runs, doubt=doubt), Scorecard((), ()))

    def doubting(self, doubt: Doubt | None) -> "Evaluation":
        return replace(self, match=replace(self.match, doubt=doubt)) if doubt else self

    @cached_property
    def share(self) -> float:
        """The share of the points that it earns."""
        card = self.card
        if self.match.doubt:
            return 0.0
        if card.attempts and not any(card.failed):
            return 1.0
        return credit(card.verdicts) if card.answered and not defects.shows_no_attempt(card) else 0.0

    @property
    def unsuited(self) -> Doubt | None:
        """The instructor's own problems were tried with the statement's start and steps, and no others."""
        runs, problems = self.match.runs, {problem.case for problem in self.match.exercise.problems}
        lost = {index for index, failed in enumerate(self.card.failed) if failed}
        chooses = runs is not None and runs.call.binding is not None and runs.call.has_own_path
        return UNSUITED_CHOICES if chooses and lost and lost <= problems else None

    @cached_property
    def has_defect(self) -> bool:
        return defects.has_defect(self.card, self.match.code)

    @cached_property
    def outcome(self) -> Outcome:
        if self.match.doubt:
            return Outcome.DOUBT
        if self.share == 1:
            return Outcome.RIGHT
        if self.mistake:
            return Outcome.MISTAKE
        if self.has_defect:
            return Outcome.FAULT
        if self.other_method:
            return Outcome.OTHER_METHOD
        is_off_path = defects.is_only_off_path(self.card, self.match.code, self.match.exercise)
        return Outcome.OFF_PATH if is_off_path else Outcome.FAULT

    @property
    def is_right(self) -> bool:
        return self.is_supported and self.outcome is Outcome.RIGHT

    @property
    def is_conclusive(self) -> bool:
        """Whether it settles its standard, whatever other sources of iterates left in doubt.

        A plain fault does so only for the method: under the statement's exact checks, it may come from how
        the iterates were recovered.
        """
        faults = (Outcome.FAULT, Outcome.OTHER_METHOD) if self.match.standard is Standard.METHOD else ()
        return self.is_supported and self.outcome in (Outcome.RIGHT, Outcome.MISTAKE, *faults)

    @property
    def certainty(self) -> tuple[int, bool, float]:
        """Ranks readings of one run: by `_RANKS`, then the method's before the statement's, then by share.

        Among plain failures the statement's counts, since the method alone has fewer checks to fail. It gives
        way if it could not read some answer, or if the other shows that the method itself is right.
        """
        is_relaxed = self.match.standard is Standard.METHOD
        if not self.is_supported:
            return -1, False, 0
        if self.outcome in _RANKS:
            return _RANKS[self.outcome], is_relaxed, self.share
        if is_relaxed:
            return 0, False, self.share if self.share > PARTIAL_CREDIT else 0
        unread = (self.card.attempts[index].expected for index in self.card.unanswered)
        return 0, False, self.share - any(not expected.is_trivial for expected in unread)

    @property
    def favour(self) -> tuple[float, int]:
        """Ranks ways of calling a function: by what they leave the student, then by how much they explain."""
        if doubt := self.match.doubt:
            return _DOUBT_IS_WORTH if doubt.has_run else 0, 0
        return self.share, 2 if self.outcome is Outcome.MISTAKE else 1
