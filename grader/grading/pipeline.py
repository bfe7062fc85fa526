"""The whole flow of grading one submission.

    find → bind → run → recover iterates → match → check → locate → diagnose → credit → result

A function may be callable in several ways, and its iterates may be known from several sources. Each is
evaluated in turn until one earns full marks. Among ways of calling it, the one best for the student counts,
since the others may be our mistake. Among readings of one run, the one that explains most counts.
"""

import logging
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from grader.analysis.submission import Submission, load
from grader.authoring.assignment.settings import CallSettings
from grader.authoring.question import Answer, Marks, QuestionKey
from grader.feedback import Feedback
from grader.grading import doubts, verdict_cache
from grader.grading.binding.alternatives import bind
from grader.grading.binding.retries import other_forms
from grader.grading.checking.check import check
from grader.grading.checking.textbooks import allowing_textbooks
from grader.grading.choosing import choose
from grader.grading.doubts import Doubt
from grader.grading.evaluation import Evaluation, Standard
from grader.grading.finding import StudentFunction, find_functions, own_iteration, stated_call
from grader.grading.matching.match import match
from grader.grading.reading import read_variable
from grader.grading.reservations import reservation
from grader.grading.result.assembly import ResultWriter
from grader.grading.result.refusals import grader_fault
from grader.grading.running import Runs, run
from grader.grading.together import can_share, right_together
from grader.grading.trajectory.recovery import recover, standards
from grader.key.model import Call, ExerciseKey, Key
from grader.results import ExerciseResult, Result
from grader.sandbox.protocol import Limits
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import Upload
from grader.submissions.written import Found, Landmarks, find_written
from grader.text import Language

if TYPE_CHECKING:
    from grader.grading.notebook_tests.marking import NotebookMarker

_log = logging.getLogger("optgrade")
_MISREAD = (doubts.WHICH_FUNCTION.id, doubts.UNKNOWN_PARAMETERS.id, doubts.CALL_REFUSED.id)


def grade_upload(
    key: Key,
    upload: Upload,
    sandbox: Sandbox,
    *,
    bindings: Mapping[str, CallSettings] | None = None,
    language: Language | None = None,
    submission: Submission | None = None,
) -> Result:
    """Grades every question. `bindings` are this student's. Pass `submission` if it is already loaded."""
    grader = Grader(
        key, submission or load(upload), sandbox, language or key.language, upload.student, bindings or {}
    )
    questions = [grader.grade(question) for question in key.exercises]
    return grader.writer.whole(key, upload, questions, sandbox.missing_protections)


@dataclass(frozen=True)
class Grader:
    """Grades the questions of one submission."""

    key: Key
    submission: Submission
    sandbox: Sandbox
    language: Language
    student: str
    bindings: Mapping[str, CallSettings]

    @property
    def writer(self) -> ResultWriter:
        return ResultWriter(self.submission, self.language, self.student)

    @property
    def plugins(self) -> Mapping[str, str]:
        return self.key.plugins

    def grade(self, question: QuestionKey) -> ExerciseResult:
        """Lets a question's key grade the submission. An exercise's calls `grade_function`."""
        if self.submission.problem and question.needs_code:
            return self.settle(question, self.submission.problem)
        try:
            with np.errstate(all="ignore"):
                return question.grade(self)
        except Exception as error:
            _log.debug("grading %s for %s failed", question.id, self.student, exc_info=True)
            return self.settle(question, grader_fault(error))

    def grade_function(self, exercise: ExerciseKey) -> ExerciseResult:
        if right := self._right_at_once.get(exercise.id):
            return self._result(right)
        call = stated_call(exercise.call, self.bindings.get(exercise.id))
        readings: list[Evaluation] = []
        chosen = self._chosen(exercise, call, self.submission, readings)
        if isinstance(chosen, StudentFunction):
            return self.writer.untouched(chosen)
        is_right = isinstance(chosen, Evaluation) and chosen.is_right
        if self.key.locates and not is_right and (mended := self._mended(exercise, call, chosen)):
            return mended
        if isinstance(chosen, Evaluation):
            result = self._result(chosen)
        else:
            script = own_iteration(self.key, exercise, self.submission) if call.free else None
            result = self.writer.not_found(exercise, call, chosen, script)
        return self._reread(result, readings) if self.key.locates and readings else result

    def _chosen(
        self, exercise: ExerciseKey, call: Call, submission: Submission, readings: list[Evaluation]
    ) -> Evaluation | StudentFunction | Feedback | Doubt | None:
        """The evaluation of the function that is meant, the empty template, or why there is neither."""
        functions = find_functions(self.key, exercise, call, submission, self.sandbox)
        if isinstance(functions, Feedback):
            return functions
        if functions and functions[0].extract.is_stub:
            return functions[0]
        return choose(functions, partial(evaluate, readings=readings))

    def _mended(self, exercise: ExerciseKey, call: Call, chosen: object) -> ExerciseResult | None:
        """The result of work that a syntax error keeps from running, if one changed line lets it."""
        from grader.grading.credit import credit_once_mended
        from grader.grading.diagnosis.slips import diagnose_mended
        from grader.grading.repair.mending import mend
        from grader.grading.repair.search import search

        mended = mend(self.submission, chosen, lambda other: self._chosen(exercise, call, other, []))
        if not (mended and (runs := mended.evaluation.match.runs)) or self.writer.refused(mended.evaluation):
            return None
        found, table = search(mended.evaluation, evaluate_runs), self.key.credit
        credit = credit_once_mended(mended.evaluation, found, table) if table else None
        return self.writer.mended(runs.function, diagnose_mended(mended, found), credit)

    def _reread(self, result: ExerciseResult, readings: Sequence[Evaluation]) -> ExerciseResult:
        """Where no function or no call was found, one that is a slip from right is shown for review."""
        if not (result.diagnoses and (result.status == "missing" or result.diagnoses[0].id in _MISREAD)):
            return result
        from grader.grading.diagnosis.slips import slip_or_choice
        from grader.grading.repair.readings import search_readings

        if not (found := search_readings(readings, evaluate_runs)) or not (runs := found[0].match.runs):
            return result
        if result.status == "missing":
            doubt = doubts.WHICH_FUNCTION.about([runs.job.function])
            result = self.writer.not_found(runs.exercise, runs.function.call, doubt, None)
        return self.writer.with_slips(result, found[0], slip_or_choice(found[1]))

    @cached_property
    def _right_at_once(self) -> dict[str, Evaluation]:
        """The exercises that one shared run shows to be right. A fault here is met again by its own."""
        functions: list[StudentFunction] = []
        right = {}
        with suppress(Exception):
            exercises = [e for e in self.key.exercises if isinstance(e, ExerciseKey)]
            for exercise in exercises if len(exercises) > 1 and not self.key.whole_file else ():
                if can_share(call := stated_call(exercise.call, self.bindings.get(exercise.id))):
                    found = find_functions(self.key, exercise, call, self.submission, self.sandbox)
                    functions += [] if isinstance(found, Feedback) or found[0].extract.is_stub else found
            for function, evaluation in right_together(functions, evaluate_runs):
                right[function.exercise.id] = evaluation
        return right

    def grade_by_tests(self, question: QuestionKey) -> ExerciseResult:
        return self._markers[question.id].result(question, is_self_check=self.key.public_only)

    def find_written(self, marks: Landmarks) -> Found:
        if self.key.suite is None:
            return find_written(self.submission.upload, marks)
        from grader.grading.notebook_tests.written import find_in_copies

        return find_in_copies(self.key.suite, self.submission, marks)

    @cached_property
    def _markers(self) -> "dict[str, NotebookMarker]":
        from grader.grading.notebook_tests.marking import markers_of

        return markers_of(self.key, self.sandbox, self.writer)

    def _result(self, evaluation: Evaluation) -> ExerciseResult:
        if evaluation.is_right:
            return self.writer.refused(evaluation) or self.writer.evaluated(evaluation, [])
        # Right work does not wait for these.
        from grader.grading.credit import credit_for
        from grader.grading.diagnosis.slips import SLIPS_OR_CHOICES, diagnose_with, slip_or_choice
        from grader.grading.repair.search import Search, search

        refused, doubt, table = self.writer.refused(evaluation), evaluation.match.doubt, self.key.credit
        may_be_a_slip = not refused or (
            doubt and doubt.id == refused.diagnoses[0].id and doubt.id in SLIPS_OR_CHOICES
        )
        found = search(evaluation, evaluate_runs) if self.key.locates and may_be_a_slip else Search()
        if refused:
            return self.writer.with_slips(refused, evaluation, slip_or_choice(found))
        credit = credit_for(evaluation, found, table) if table and evaluation.share < 1 else None
        result = self.writer.evaluated(evaluation, diagnose_with(found, evaluation), credit)
        return self.writer.unsettled(result) if credit and found.is_unfinished else result

    def read(
        self,
        name: str,
        variables: Sequence[str] = (),
        points: ArrayLike = (),
        *,
        timeout: float | None = None,
        earlier: bool = False,
    ) -> Answer | Feedback:
        extract = self.submission.extract_variable(name, earlier=earlier)
        if isinstance(extract, Feedback):
            return extract
        limits = Limits(timeout or Limits.cpu_seconds, self.key.memory_mb)
        return read_variable(extract, self.sandbox, limits, variables, points)

    def mark(self, question: QuestionKey, answer: Answer | None, marks: Marks) -> ExerciseResult:
        return self.writer.marked(question, answer, marks)

    def settle(self, question: QuestionKey, feedback: Feedback) -> ExerciseResult:
        return self.writer.settled(question, feedback)


def evaluate(function: StudentFunction, readings: list[Evaluation] | None = None) -> Evaluation:
    """Calls the function in each plausible way, and gives the evaluation that is best for the student.

    Each of the others is added to `readings`.
    """
    calls, evaluations = deque(bind(function)), []
    while calls:
        runs = run(function, calls.popleft())
        evaluation = evaluate_runs(runs)
        if evaluation.is_right:
            return evaluation
        if readings is not None:
            readings.append(evaluation)
        if not runs.call.is_guess:
            evaluations.append(evaluation.doubting(reservation(evaluation, runs)))
        calls.extendleft(reversed(other_forms(function, runs.call, runs.seen)))
    return max(evaluations, key=lambda evaluation: evaluation.favour)


@verdict_cache.remembering_passes
def evaluate_runs(runs: Runs) -> Evaluation:
    """Holds the runs to the statement and then, if the solver may choose for itself, to the method alone."""
    if runs.doubt:
        return Evaluation.undecided(runs, runs.doubt)
    evaluations = []
    for standard in standards(runs):
        evaluations.append(_by_standard(runs, standard))
        if evaluations[-1].is_right:
            break
    return max(evaluations, key=lambda evaluation: evaluation.certainty)


def _by_standard(runs: Runs, standard: Standard) -> Evaluation:
    """Tries each source of iterates, the cheapest first, until one settles the matter.

    If no source supports what it shows, the first stands.
    """
    evaluations = []
    for recovery in recover(runs, standard):
        evaluation = allowing_textbooks(check(match(recovery)))
        evaluation = replace(evaluation, is_supported=evaluation.outcome in recovery.supports)
        if evaluation.is_conclusive:
            return evaluation
        evaluations.append(evaluation)
    return max(evaluations, key=lambda evaluation: evaluation.certainty)
