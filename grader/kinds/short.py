"""What values, formulas and choices share: the answer is fixed, and a variable holds it."""

import keyword
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import field_validator

from grader.authoring.assignment.settings import KindSettings
from grader.authoring.question import Answer, Grader, KeyBuilder, Marks, Question, QuestionKey, Sample
from grader.feedback import Feedback
from grader.formulas.errors import FormulaError
from grader.formulas.formula import Formula
from grader.results import ExerciseResult
from grader.text import Text, tr

_FORM_ONLY = Feedback.of(
    "form_only",
    "The answer is there and has the right form. The self-check does not know whether it is right.",
    "La respuesta está y tiene la forma pedida. La autoevaluación no sabe si es correcta.",
)
_REUSED = Feedback.of(
    "name_reused",
    "`{name}` is set in {where}, and later to something else, so it is not clear which is the answer.",
    "`{name}` recibe un valor en {where} y después otro, así que no está claro cuál es la respuesta.",
    "Keep that name for the answer, and give the rest another.",
    "Reserva ese nombre para la respuesta y usa otro para lo demás.",
).settling("review")
_TAKEN = {"check", "np"}


@dataclass(frozen=True, kw_only=True)
class ShortKey(QuestionKey):
    """Its subclass holds the answer, except in a key that students get."""

    timeout: float | None

    @abstractmethod
    def without_answer(self) -> "ShortKey": ...

    @abstractmethod
    def judge(self, value: object) -> Marks:
        """Without the answer, a value of the right form gets no share. May raise `FormulaError`."""

    def preview(self, value: object) -> Marks:
        return self.without_answer()._judged(value)

    @staticmethod
    def refusing(marks: Marks, fault: Feedback) -> Marks:
        return replace(marks, share=0, diagnoses=[fault], status=fault.status)

    def read(self, grader: Grader, *, earlier: bool = False) -> Answer | Feedback:
        return grader.read(self.answer_name, timeout=self.timeout, earlier=earlier)

    def grade(self, grader: Grader) -> ExerciseResult:
        result = self._result(grader, self.read(grader))
        if result.status in ("failed", "error", "timeout"):
            earlier = self.read(grader, earlier=True)
            if isinstance(earlier, Answer) and self._result(grader, earlier).status == "passed":
                return grader.settle(self, _REUSED.about(earlier.location, name=self.answer_name))
        return result

    def _result(self, grader: Grader, answer: Answer | Feedback) -> ExerciseResult:
        if isinstance(answer, Feedback):
            return grader.settle(self, answer)
        marks = self._judged(answer.value)
        if marks.share is not None:
            return grader.mark(self, answer, marks)
        return by_form_alone(grader, self, answer, marks)

    def _judged(self, value: object) -> Marks:
        try:
            return self.judge(value)
        except FormulaError as error:
            return self.refusing(Marks(), error.feedback)


def by_form_alone(grader: Grader, key: QuestionKey, answer: Answer, marks: Marks) -> ExerciseResult:
    """A self-check's result for an answer that has the right form. It counts for no points."""
    result = grader.mark(key, answer, replace(marks, share=1, notes=[_FORM_ONLY]))
    return result.model_copy(update={"form_only": True, "score": 0.0, "max_score": 0.0})


@dataclass(frozen=True, kw_only=True)
class ShortQuestion(Question):
    key: ShortKey
    known: Sequence[Sample]

    def build_key(self, builder: KeyBuilder) -> QuestionKey:
        return self.key.without_answer() if builder.seed is None else self.key

    def samples(self, key: QuestionKey) -> Iterable[Sample]:
        return self.known


class ShortSettings(KindSettings):
    @field_validator("id")
    @classmethod
    def _require_a_name(cls, name: str) -> str:
        if not name.isidentifier() or keyword.iskeyword(name) or name in _TAKEN or name.startswith("_"):
            raise ValueError(
                tr(
                    'is the student\'s variable, so it should be a free Python name such as "step_1"',
                    "es la variable del estudiante, así que debe ser un nombre de Python libre, como "
                    '"paso_1"',
                )
            )
        return name

    def key_fields(self, how_to_answer: Text, blank: str = "...") -> dict[str, Any]:
        """Those of any `ShortKey`. `how_to_answer` follows the statement."""
        paragraphs = [*filter(None, [self.statement]), how_to_answer]
        return {
            "id": self.id,
            "title": self.heading,
            "statement": Text.same("\n\n").join(*paragraphs),
            "points": self.points,
            "answer_name": self.id,
            "template": Text.same(f"{self.id} = {blank}"),
            "in_python": how_to_answer,
            "timeout": self.timeout,
        }

    def asking(self, key: ShortKey, right: object, wrong: object = None) -> ShortQuestion:
        """The question of a key, with an answer that must pass and any that must fail."""
        samples = [Sample(tr("the answer", "la respuesta"), f"{self.id} = {right!r}")]
        if wrong is not None:
            samples.append(
                Sample(tr("a wrong answer", "una respuesta incorrecta"), f"{self.id} = {wrong!r}", "failed")
            )
        return ShortQuestion(id=key.id, title=key.title, statement=key.statement, key=key, known=samples)


def instructors_formula(answer: object, variables: Sequence[str]) -> Formula:
    try:
        return Formula.read(answer, variables)
    except FormulaError as error:
        raise ValueError(
            tr(f"`answer` cannot be read. {error}", f"`answer` no se puede leer. {error}")
        ) from None
