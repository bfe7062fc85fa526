"""What an upload holds for an assignment, found by grading it up to the first run.

No code of the student's is run and no answer is judged, so a survey is quick and tells of nothing hidden.
"""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import NoReturn, cast

from grader.analysis.submission import Extract, Submission, load
from grader.authoring.assignment.settings import CallSettings
from grader.authoring.question import QuestionKey
from grader.feedback import Feedback
from grader.grading.finding import Claim, find_functions, own_iteration, stated_call
from grader.grading.notebook_tests.messages import UNANSWERED
from grader.grading.notebook_tests.placing import find_copy
from grader.grading.pipeline import Grader
from grader.key.model import ExerciseKey, Key
from grader.kinds.written import PLACED
from grader.results import ExerciseResult, Result
from grader.sandbox.runner import Sandbox
from grader.submissions import formats
from grader.submissions.messages import UNREADABLE
from grader.submissions.uploads import Upload

_CLEAR = (Claim.LIKELIEST, Claim.NAMED, Claim.UNNAMED)
_OF_A_HANDOUT = re.compile(r"(import|from) |(\w*check|practice|grader\.\w+|grader = otter\.\w+)\(")
"""What a handout of ours or of Otter's adds to the instructor's cells."""


@dataclass(frozen=True)
class Survey:
    result: Result
    """Of the questions that are settled without a run: what is missing, untouched or unreadable."""
    answered: frozenset[str]
    """The questions that its notebooks and scripts answer, rightly or not."""
    has_code: bool
    """Some notebook or script answers, or may answer, a question that is not marked by a person."""
    documents: dict[str, list[str]]
    """The files in which a written answer may be, each with the questions that it answers by name."""
    variables: dict[str, str]
    """A digest of each of its answers that could also be typed, by the name of the variable."""

    @property
    def has_work(self) -> bool:
        return self.has_code or bool(self.documents)


def survey(key: Key, upload: Upload, bindings: Mapping[str, CallSettings] | None = None) -> Survey:
    """Whatever may be work counts as work, since the grader alone can tell."""
    submission = load(upload)
    grader = _Surveyor(
        key, submission, cast(Sandbox, _NoSandbox()), key.language, upload.student, bindings or {}
    )
    settled, answered, is_unclear = [], set[str](), False
    for question in key.exercises:
        try:
            settled.append(grader.grade(question))
        except _Reached as reached:
            answered |= {question.id} if reached.is_clear else set()
            is_unclear |= not reached.is_clear
    answered |= {result.id for result in settled if not result.written and _is_answered(result)}
    has_code, documents = bool(answered) or is_unclear, _documents(key, submission, settled)
    answered |= {question for questions in documents.values() for question in questions}
    if not (has_code or answered) and any(map(_is_lost_program, (submission.problem, *submission.notes))):
        # To take the documents alone would hide that the code beside them is lost.
        documents = {}
    result = grader.writer.whole(key, upload, settled, ())
    return Survey(result, frozenset(answered), has_code, documents, dict(_variables(key, submission)))


class _Reached(BaseException):
    """Grading would now run the student's code. It is no `Exception`, which grading takes for its fault."""

    def __init__(self, *, is_clear: bool = True) -> None:
        self.is_clear = is_clear


class _NoSandbox:
    def __getattr__(self, name: str) -> NoReturn:
        raise _Reached


class _Surveyor(Grader):
    def grade_function(self, exercise: ExerciseKey) -> ExerciseResult:
        call = stated_call(exercise.call, self.bindings.get(exercise.id))
        found = find_functions(self.key, exercise, call, self.submission, self.sandbox)
        functions = [] if isinstance(found, Feedback) else found
        if functions and functions[0].extract.is_stub:
            return self.writer.untouched(functions[0])
        if functions or (call.free and own_iteration(self.key, exercise, self.submission)):
            raise _Reached(is_clear=any(function.claim in _CLEAR for function in functions))
        return self.writer.not_found(exercise, call, found if isinstance(found, Feedback) else None, None)

    def grade_by_tests(self, question: QuestionKey) -> ExerciseResult:
        suite = self.key.suite
        assert suite
        [(notebook, names)] = [
            (n, q.answers) for n in suite.notebooks for q in n.questions if q.id == question.id
        ]
        copy = find_copy(notebook, self.submission, suite.files)
        if copy.answers(names):
            raise _Reached
        own = {PurePosixPath(name).name: data for name, data in self.submission.upload.files.items()}
        is_edited = any(
            own.get(PurePosixPath(name).name) not in (None, suite.files.get(name))
            for name in suite.student_files
        )
        is_its_copy = copy.matches or not names or any(fault.name in names for fault in copy.source.broken)
        is_changed = copy.source.broken or not all(
            _OF_A_HANDOUT.match(top.snippet.source) for top in copy.own
        )
        if is_edited or (is_its_copy and is_changed):
            raise _Reached(is_clear=is_edited or not names)
        return self.settle(question, UNANSWERED.about(name=next(iter(names), question.id)))


def _is_answered(result: ExerciseResult) -> bool:
    return result.status != "missing" and not any(found.id in UNREADABLE for found in result.diagnoses)


def _documents(key: Key, submission: Submission, results: Sequence[ExerciseResult]) -> dict[str, list[str]]:
    files, given = submission.upload.files, set(key.suite.files.values()) if key.suite else set()
    written = [(result, result.written) for result in results if result.written]
    found: dict[str, list[str]] = {
        name: []
        for _, answer in written
        for name in answer.documents
        if files[name] not in given and formats.likelihood_of_work(name) < 2
    }
    for result, _ in written:
        if result.location and any(note.id == PLACED.id for note in result.notes):
            found.setdefault(result.location.file, []).append(result.id)
        # Text under no question's heading may be an answer, but other assignments' notebooks have some too.
        elif result.location and (len(written) == len(key.exercises) or not _has_functions(submission)):
            found.setdefault(result.location.file, [])
    return found


def _has_functions(submission: Submission) -> bool:
    extracts = (submission.extract(function.name) for function in submission.functions())
    return any(isinstance(extract, Extract) and not extract.is_stub for extract in extracts)


def _is_lost_program(fault: Feedback | None) -> bool:
    file = fault.location.file if fault and fault.location and fault.id in UNREADABLE else ""
    return formats.likelihood_of_work(file) == 2


def _variables(key: Key, submission: Submission) -> Iterator[tuple[str, str]]:
    for question in key.exercises:
        extract = question.blanks and submission.extract_variable(question.answer_name)
        if isinstance(extract, Extract) and not extract.is_stub:
            yield question.answer_name, hashlib.sha256(ascii(extract.source).encode()).hexdigest()[:16]
