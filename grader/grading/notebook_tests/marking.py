"""The result of each question that has tests.

Scores come from a run with every test. Whatever the student's code words (errors, values, printed text) comes
from another, in a process that never held a hidden test, a hidden file or the secret seed.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import PurePosixPath

from grader.analysis.submission import Extract, Submission
from grader.analysis.top_level import TopLevel, imported_by
from grader.authoring.question import Answer, Marks, QuestionKey
from grader.authoring.source.suite import Notebook, Suite, TestedQuestion
from grader.feedback import Feedback, Location, Status, Unreadable
from grader.grading.diagnosis.failures import explain, missing_module
from grader.grading.notebook_tests import messages
from grader.grading.notebook_tests.outcomes import Outcome, error_of, outcomes_of, share_of, summary_of
from grader.grading.notebook_tests.placing import find_copy
from grader.grading.notebook_tests.program import program_of
from grader.grading.notebook_tests.running import Run, Runner
from grader.grading.notebook_tests.script import Script
from grader.grading.result.assembly import ResultWriter
from grader.key.model import Key
from grader.kinds.tests import TestsKey
from grader.results import CaseResult, Evidence, ExerciseResult
from grader.sandbox.compat.stubs import PLOTTING
from grader.sandbox.protocol import Failure
from grader.sandbox.runner import Sandbox
from grader.submissions.formats import is_document
from grader.submissions.messages import BROKEN_DEFINITION
from grader.text import Text

_MOST_SHOWN = 3
_LONGEST_TEXT = 2000
_SHORT_TEST, _SHORT_TEST_LINES = 70, 8


def markers_of(key: Key, sandbox: Sandbox, writer: ResultWriter) -> "dict[str, NotebookMarker]":
    """By question. Those of one notebook share theirs."""
    assert key.suite
    timeouts = {question.id: question.timeout for question in key.exercises if isinstance(question, TestsKey)}
    markers: dict[str, NotebookMarker] = {}
    for notebook in key.suite.notebooks:
        if own := {q.id: timeouts[q.id] for q in notebook.questions if q.id in timeouts}:
            marker = NotebookMarker(key.suite, notebook, Runner(sandbox, own, key.memory_mb), writer)
            markers |= dict.fromkeys(own, marker)
    return markers


class NotebookMarker:
    """Runs one notebook of one submission, once for all of its questions."""

    def __init__(self, suite: Suite, notebook: Notebook, runner: Runner, writer: ResultWriter) -> None:
        self._suite, self._notebook, self._runner, self._writer = suite, notebook, runner, writer
        self._submission: Submission = writer.submission
        self._copy = find_copy(notebook, self._submission, suite.files)
        own = {PurePosixPath(name).name for name in self._submission.upload.files}
        edited = {name for name in suite.student_files if PurePosixPath(name).name in own}
        self._files = {name: data for name, data in suite.files.items() if name not in edited}
        self._graded = [question for question in notebook.questions if question.id in runner.timeouts]

    @cached_property
    def whole(self) -> Run:
        return self._run(self._notebook, {**self._files, **self._suite.hidden_files})

    @cached_property
    def public(self) -> Run:
        notebook = self._notebook.public()
        if notebook == self._notebook and not self._suite.hidden_files:
            return self.whole
        return self._run(notebook, self._files)

    def outcomes(self, question_id: str, run: Run) -> list[Outcome]:
        return outcomes_of(next(q for q in run.script.notebook.questions if q.id == question_id), run)

    def _run(self, notebook: Notebook, files: Mapping[str, bytes]) -> Run:
        """Statements that seemed needless are left out if slow, unless a test then fails."""
        script = Script(self._copy, notebook, {question.id for question in self._graded})
        program = program_of(script, self._submission, files)
        runs = [self._runner.run(script, program)]

        def outcomes(run: Run) -> list[Outcome]:
            return [outcome for question in self._graded for outcome in self.outcomes(question.id, run)]

        lost = (o for o in outcomes(runs[0]) if not (o.passed or (o.failure and o.failure.is_endless)))
        if runs[0].was_hurried and any(lost):
            runs.append(self._runner.run(script, program, patiently=True))
        return max(runs, key=lambda run: sum(outcome.share for outcome in outcomes(run)))

    def result(self, key: QuestionKey, *, is_self_check: bool) -> ExerciseResult:
        try:
            return self._result(key, is_self_check)
        except Unreadable as error:
            return self._writer.settled(key, error.feedback)

    def _result(self, key: QuestionKey, is_self_check: bool) -> ExerciseResult:
        question = next(question for question in self._graded if question.id == key.id)
        outcomes, written = self.outcomes(key.id, self.whole), self._copy.answers(question.answers)
        share, passed = share_of(question, outcomes), all(outcome.passed for outcome in outcomes)
        is_unanswered = bool(question.answers and not written)
        if reason := self._doubt(question, outcomes) or (
            is_unanswered and (not share or not outcomes) and self._why_unanswered(question)
        ):
            return self._writer.settled(key, reason)
        shown = self.outcomes(key.id, self.public) if not passed else []
        diagnoses = [] if passed else list(self._diagnoses(question, outcomes, shown))
        notes = list(self._notes(question, passed=passed))
        if is_self_check and question.has_hidden:
            notes.append(messages.HAS_HIDDEN if outcomes else messages.ONLY_HIDDEN)
        marks = Marks(
            share=share,
            diagnoses=[found for found, _ in diagnoses],
            notes=notes,
            status=_status(outcomes, share),
        )
        result = self._writer.marked(key, self._answer(question, written), marks)
        for diagnosis, (_, evidence) in zip(result.diagnoses, diagnoses, strict=True):
            diagnosis.evidence = evidence
        # Not rounded to cents, so that the total is that of the tool that the notebook was written for.
        result.score = round(share * key.points, 6)
        if is_self_check and question.has_hidden and not outcomes:
            result.score, result.form_only = 0, True
        result.cases = _cases(outcomes, shown)
        return result

    def _answer(self, question: TestedQuestion, written: list[TopLevel]) -> Answer | None:
        script = self.whole.script
        needed = {script.items[place].top for place in script.needs[question.id]}
        if not (used := [top for top in written if top in needed] or written):
            return None
        return Answer(None, used[-1].statement.location, "\n\n".join(top.snippet.source for top in used))

    def _doubt(self, question: TestedQuestion, outcomes: list[Outcome]) -> Feedback | None:
        """Why the outcomes may not be the student's doing."""
        run, script = self.whole, self.whole.script
        if any(outcome.share > 1 for outcome in outcomes):
            return messages.TOO_MANY_POINTS
        needs = sorted(script.needs[question.id])
        used = {name.partition(".")[0] for name in imported_by(script.items[place].top for place in needs)}
        errors = [f.message for place in needs if (f := run.steps[place].failure) and "Module" in f.exception]
        lacking = tuple(n for n in run.missing_packages if n in used or any(f"'{n}'" in e for e in errors))
        if run.met_a_stand_in(script.places(question.id)):
            return missing_module(lacking or tuple(sorted(used.intersection(PLOTTING))) or PLOTTING[:1])
        if all(outcome.passed for outcome in outcomes):
            return None
        if lacking and (self._copy.answers(question.answers) or not question.answers):
            return missing_module(lacking)
        has_raised = any(o.failure and o.failure.kind == "exception" for o in outcomes)
        for name in question.answers:
            found = self._submission.extract(name)
            reason = (found.unread if has_raised else None) if isinstance(found, Extract) else found
            if not (reason and reason.status == "review" and reason.location):
                continue
            # Otter hands in a PDF of the notebook with it, in which no answer is hiding.
            is_elsewhere = not (is_document(reason.location.file) and self._copy.own)
            if reason.retry or (
                is_elsewhere and (isinstance(found, Extract) or not self._copy.answers([name]))
            ):
                return reason
        return None

    def _why_unanswered(self, question: TestedQuestion) -> Feedback:
        for fault in reversed(self._copy.source.broken):
            name = fault.name or re.split(r"\W", self._submission.line(fault.location))[0]
            if name in question.answers:
                return BROKEN_DEFINITION.about(fault.location, name=name, error=fault.error).settling("error")
        found = self._submission.extract(question.answers[0])
        # A function that is misspelt, or stands inside another, has a place to point at.
        if isinstance(found, Feedback) and found.location and found.status != "review":
            return found
        return messages.UNANSWERED.about(name=question.answers[0])

    def _diagnoses(
        self, question: TestedQuestion, outcomes: list[Outcome], shown: list[Outcome]
    ) -> Iterator[tuple[Feedback, Evidence | None]]:
        causes = self._failed_statements(self.public, sorted(self.public.script.needs[question.id]))
        for failure in causes[:1]:
            found = messages.NEEDED_FAILED.about(failure.location, error=error_of(failure))
            yield self._in_own_code(found if failure.kind == "exception" else explain(failure)), None
        failed = [(number, outcome) for number, outcome in enumerate(shown, 1) if not outcome.passed]
        news = [(number, outcome) for number, outcome in failed if not (causes and _follows(outcome.failure))]
        for number, outcome in news[:_MOST_SHOWN]:
            yield self._of_public_test(number, outcome)
        hidden = [outcome for outcome in outcomes if not outcome.test.is_public]
        told = {outcome.test.public_code for _, outcome in failed}
        if lost := [o for o in hidden if not o.passed and o.test.public_code not in told]:
            cause = next((outcome.failure for outcome in lost if outcome.failure), None)
            if cause and cause.kind != "exception":
                yield self._in_own_code(explain(Failure(cause.kind, location=cause.location))), None
            found = messages.HIDDEN_FAILED.about(count=len(lost), total=len(hidden))
            yield self._in_own_code(replace(found, location=cause.location if cause else None)), None
        elif not (failed or causes):
            yield messages.OTHER_DATA, None

    def _of_public_test(self, number: int, outcome: Outcome) -> tuple[Feedback, Evidence | None]:
        failure, test, language = outcome.failure, outcome.test, self._writer.language
        if failure and failure.kind != "exception":
            return self._in_own_code(explain(failure)), None
        is_error = failure is not None and failure.exception != "AssertionError"
        found = messages.RAISED if is_error else messages.PARTLY if outcome.share else messages.REFUTED
        expected, output = outcome.output or ("", "")
        nothing = messages.NOTHING.into(language) if outcome.output else ""
        # nbgrader's tests stand in the notebook, and a long one would bury the statement that failed.
        is_whole = test.style != "cell" and test.code.count("\n") < _SHORT_TEST_LINES
        code = test.code.rpartition("\n")[0] if test.style == "function" else test.code if is_whole else ""
        code = (code or outcome.statement).strip()
        is_short = len(code) <= _SHORT_TEST and code.isprintable() and "`" not in code
        name = messages.THE_TEST.format(code=code) if is_short else messages.NUMBERED.format(number=number)
        found = found.about(failure.location if failure else None, test=name)
        evidence = Evidence(
            summary=summary_of(outcome).into(language),
            test="" if is_short else code[:_LONGEST_TEXT],
            expected=expected[:_LONGEST_TEXT] or nothing,
            found=output[:_LONGEST_TEXT] or nothing,
            printed="" if test.printed else outcome.printed[-_LONGEST_TEXT:],
        )
        found = replace(found, hint=Text.same(test.hint)) if test.hint else found
        return self._in_own_code(found), evidence

    def _in_own_code(self, feedback: Feedback) -> Feedback:
        """A place in a test, or in another of the assignment's cells, is no place in the student's files."""
        is_own = feedback.location and feedback.location.file in self._submission.upload.files
        return feedback if is_own else replace(feedback, location=None)

    def _notes(self, question: TestedQuestion, *, passed: bool) -> Iterator[Feedback]:
        script = self.whole.script
        yield from (script.notes[name] for name in question.answers if name in script.notes)
        if question.all_or_nothing and not passed:
            yield messages.ALL_OR_NOTHING
        if self._copy.is_history or not self._failed_statements(self.whole, _just_before(question, script)):
            return
        noted = {note.location.cell or note.location.line for note in self._submission.notes if note.location}
        places = _just_before(question, self.public.script)
        places = [place for place in places if passed or place not in self.public.script.needs[question.id]]
        for failure in self._failed_statements(self.public, places)[:_MOST_SHOWN]:
            where = failure.location or Location("")
            is_new = (where.cell or where.line) not in noted and (passed or not _follows(failure))
            if is_new and where.file in self._submission.upload.files:
                found = messages.SKIPPED if failure.kind == "exception" else messages.CUT_SHORT
                yield found.about(where, error=error_of(failure))

    def _failed_statements(self, run: Run, places: list[int]) -> list[Failure]:
        """Outside the tests. A template's `raise NotImplementedError` is no news."""
        failures = (run.steps[place].failure for place in places if not run.script.items[place].question)
        return [failure for failure in failures if failure and failure.exception != "NotImplementedError"]


def _follows(failure: Failure | None) -> bool:
    """Whether it may only follow from an earlier statement's."""
    return failure is not None and failure.exception == "NameError"


def _just_before(question: TestedQuestion, script: Script) -> list[int]:
    """The statements between the tests before a question's and its own."""
    places = script.places(question.id)[:1]
    while places and places[0] and not script.items[places[0] - 1].question:
        places.insert(0, places[0] - 1)
    return places


def _status(outcomes: list[Outcome], share: float) -> Status:
    if all(outcome.passed for outcome in outcomes):
        return "passed"
    failures = [outcome.failure for outcome in outcomes if not outcome.passed]
    if share > 0:
        return "partial"
    if any(failure and failure.is_endless for failure in failures):
        return "timeout"
    return "error" if all(f and f.exception != "AssertionError" for f in failures) else "failed"


def _cases(outcomes: list[Outcome], shown: list[Outcome]) -> list[CaseResult]:
    """A test with a public and a hidden part is a case of each kind."""
    failed = {outcome.test.public_code for outcome in shown if not outcome.passed}
    public = [
        o.passed or (not o.test.is_public and o.test.public_code not in failed)
        for o in outcomes
        if o.test.public_code
    ]
    hidden = [outcome.passed for outcome in outcomes if not outcome.test.is_public]
    return [
        CaseResult(number=number, hidden=is_hidden, passed=passed)
        for is_hidden, verdicts in ((False, public), (True, hidden))
        for number, passed in enumerate(verdicts, 1)
    ]
