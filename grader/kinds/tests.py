"""`kind = "tests"`: a question that the tests of the instructor's own notebook grade."""

from dataclasses import dataclass

from grader.authoring.assignment.settings import KindSettings
from grader.authoring.question import Grader, KeyBuilder, Question, QuestionKey
from grader.results import ExerciseResult
from grader.text import Text

TIMEOUT = 10.0
"""CPU seconds for each statement that the question needs."""


class TestsSettings(KindSettings):
    def question(self) -> "Tests":
        return Tests(id=self.id, title=self.heading, statement=self.statement or Text.same(""))


@dataclass(frozen=True, kw_only=True)
class Tests(Question):
    def build_key(self, builder: KeyBuilder) -> "TestsKey":
        return TestsKey(
            id=self.id,
            title=self.title,
            statement=self.statement,
            points=builder.settings.points,
            answer_name=self.id,
            template=Text.same(""),
            timeout=builder.settings.timeout or TIMEOUT,
        )


@dataclass(frozen=True, kw_only=True)
class TestsKey(QuestionKey):
    """The tests themselves are in the `suite` of the whole key, since questions run one after another."""

    timeout: float

    def grade(self, grader: Grader) -> ExerciseResult:
        return grader.grade_by_tests(self)
