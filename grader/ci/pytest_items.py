"""A submission as pytest's tests: one for each exercise, with the diagnosis as its failure message."""

from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from grader.authoring.assignment.bindings import load_bindings
from grader.authoring.assignment.loading import Assignment, load_assignment
from grader.ci.single import grade_one
from grader.errors import InputError, SandboxError
from grader.language import language_for
from grader.results import Result
from grader.text import set_language, tr
from reports.plain import exercise_text
from reports.wording.characters import one_line


class SubmissionTests:
    """The hooks of a run that was given a submission."""

    def __init__(self, config: pytest.Config) -> None:
        assignment, submission = (config.getoption(f"optgrade_{n}") for n in ("assignment", "submission"))
        set_language(language_for([str(config.invocation_params.dir / (assignment or ""))]))
        config.add_cleanup(lambda: set_language(None))
        if not (assignment and submission):
            raise pytest.UsageError(
                tr(
                    "--optgrade-assignment and --optgrade-submission are both needed.",
                    "Se necesitan --optgrade-assignment y --optgrade-submission.",
                )
            )
        self.submission: Path = (config.invocation_params.dir / submission).resolve()
        self._hidden = bool(config.getoption("optgrade_hidden"))
        self._result: Result | None = None
        try:
            self.assignment: Assignment = load_assignment(config.invocation_params.dir / assignment)
            load_bindings(self.assignment)
            if self._hidden:
                self.assignment.seed()
            if not self.submission.exists():
                raise InputError(
                    tr(
                        f"{submission}: no such file or folder.",
                        f"{submission}: no existe ese archivo o carpeta.",
                    )
                )
        except InputError as error:
            raise pytest.UsageError(str(error)) from None

    def result(self) -> Result:
        if self._result is None:
            try:
                self._result = grade_one(self.assignment, self.submission, hidden=self._hidden)
            except (InputError, SandboxError) as error:
                pytest.exit(str(error), pytest.ExitCode.USAGE_ERROR)
        return self._result

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if isinstance(collector, pytest.Session):
            name = one_line(self.submission.name)
            report.result.append(SubmissionFile.from_parent(collector, name=name, nodeid=name, tests=self))
        return report

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        """A student's own tests and `conftest.py` would run outside the sandbox."""
        return collection_path.resolve() == self.submission or None


class SubmissionFile(pytest.Collector):
    def __init__(self, *, tests: SubmissionTests, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._tests = tests

    def collect(self) -> Iterator[pytest.Item]:
        for exercise in self._tests.assignment.settings.exercise:
            yield ExerciseTest.from_parent(self, name=exercise.id, tests=self._tests)


class ExerciseTest(pytest.Item):
    def __init__(self, *, tests: SubmissionTests, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._tests = tests

    def runtest(self) -> None:
        result = self._tests.result()
        exercise = next(exercise for exercise in result.exercises if exercise.id == self.name)
        self.user_properties += [("score", exercise.score), ("max_score", exercise.max_score)]
        if exercise.status != "passed":
            text = exercise_text(exercise.model_dump(mode="json"), result.language)
            # pytest's summary shows the first line, so the diagnosis goes there and the score last.
            heading, _, details = text.partition("\n\n")
            if exercise.is_in_order:
                pytest.skip(one_line(details))
            pytest.fail(f"{details}\n\n{heading}".strip(), pytrace=False)

    def reportinfo(self) -> tuple[Path, None, str]:
        return self._tests.submission, None, self.name
