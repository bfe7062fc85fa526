"""How a by-hand problem is declared.

Its `draw` gives the numbers by name. Every other function takes what it needs by the names of its
parameters: any of those numbers, and the answers to earlier parts. Calling it with the student's own earlier
answers is what gives follow-through credit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from grader.authoring.exercise import SolutionLeak
from grader.authoring.question import KeyBuilder, Question, QuestionKey, Sample
from grader.by_hand.dice import Dice
from grader.by_hand.forms import Form
from grader.by_hand.key import HandKey, key_of, samples_of
from grader.by_hand.rules import Rule, each_of, inputs_of
from grader.text import Text, tr

if TYPE_CHECKING:
    from grader.authoring.exercise import Exercise


@dataclass(frozen=True)
class Slip:
    """A wrong way to work a part, which the report names."""

    id: str
    message: Text
    rules: Rule | Sequence[Rule]
    """One for each form that it takes. A rule gives None for numbers on which it cannot be made."""
    always: bool = True
    """Numbers on which it would give the right answer are not used."""
    misprint: bool = False

    @classmethod
    def of(cls, exercise: Exercise, id: str, rules: Rule | Sequence[Rule], *, always: bool = True) -> Slip:
        """One of an exercise's known mistakes, under the same id and in the same words."""
        [known, *_] = (mistake for mistake in exercise.mistakes if mistake.id == id)
        return cls(id, known.message, rules, always, known.misprint)


@dataclass(frozen=True)
class HandPart:
    """One entry of the answer."""

    name: str
    form: Form
    ask: Text
    """What it is, as the statement lists it."""
    rules: Rule | Sequence[Rule]
    """The answer. Any rule after the first is another right formula, which differs after a wrong part."""
    hint: Text
    slips: Sequence[Slip] = ()
    accepts: Rule | None = None
    """Whether an answer is right, where there are many. It gets the answer by the part's name."""

    @property
    def inputs(self) -> set[str]:
        """The numbers and earlier parts that it is judged by."""
        return {name for rule in each_of(self.accepts or self.rules) for name in inputs_of(rule)} - {
            self.name
        }


@dataclass(frozen=True, kw_only=True)
class HandProblem(Question):
    """An exam problem with drawn numbers. Its texts name them as `@x0`: see `notation.filled`."""

    draw: Callable[[Dice], Mapping[str, Any] | None]
    """The numbers, or None to draw again."""
    parts: Sequence[HandPart]
    solution: Text
    """One paragraph for each step."""
    working: Rule | None = None
    """More values by name, for the solution's text."""
    fit: Rule | None = None
    """Whether numbers and their answers are fit to set. Those that divide by zero never are."""
    largest: int = 100
    """Of the numerators and denominators in an answer, so that it can be reached on paper."""
    reserved: Sequence[tuple[str, ...]] = ()
    """Groups of the numbers that alone settle some part; by default, all as one. No twin shares any group."""
    leaks: Sequence[SolutionLeak] = ()
    """What the grader has that would work out a part, and is kept out of the handout."""
    accepts: ClassVar[tuple[str, ...]] = ("timeout",)

    def __post_init__(self) -> None:
        names = [part.name for part in self.parts]
        if not names or len(set(names)) < len(names):
            raise ValueError(
                tr(
                    f"the problem {self.id!r} needs parts, each with a name of its own",
                    f"el problema {self.id!r} necesita apartados, cada uno con su propio nombre",
                )
            )

    def build_key(self, builder: KeyBuilder) -> QuestionKey:
        return key_of(self, builder.settings, builder.deal)

    def samples(self, key: QuestionKey) -> Iterable[Sample]:
        assert isinstance(key, HandKey)
        return samples_of(self, key)
