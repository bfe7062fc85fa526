"""Puts feedback, scores and tables together as a result, in one language."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from grader.analysis.iterations import Iteration
from grader.analysis.submission import Submission
from grader.authoring.assignment.settings import CallSettings
from grader.authoring.question import Answer, Marks, QuestionKey
from grader.checks.scorecard import Scorecard
from grader.feedback import Feedback, Location, Status
from grader.grading import doubts
from grader.grading.doubts import Doubt
from grader.grading.evaluation import Evaluation
from grader.grading.finding import StudentFunction
from grader.grading.result import notes, refusals
from grader.grading.result.documents import documents_of
from grader.grading.result.evidence import evidence_of
from grader.grading.result.plots import convergence_plot, path_plot
from grader.grading.result.problem_runs import problem_runs
from grader.grading.result.tables import case_results, check_results, kkt_rows
from grader.key.model import Call, ExerciseKey, Key
from grader.results import (
    CheckResult,
    CreditRow,
    Diagnosis,
    Evidence,
    ExerciseResult,
    Note,
    Reading,
    Repair,
    Result,
    Suspects,
)
from grader.submissions.uploads import Upload
from grader.text import Language, Text, listening, said_again

if TYPE_CHECKING:
    from grader.grading.credit import Credit

# The verdict cache gives one scorecard to many students.
_measured: WeakKeyDictionary[Scorecard, dict[Language, tuple[ExerciseResult, set[Text]]]] = (
    WeakKeyDictionary()
)


@dataclass(frozen=True)
class ResultWriter:
    """Writes the results of one submission."""

    submission: Submission
    language: Language
    student: str

    def whole(
        self, key: Key, upload: Upload, questions: list[ExerciseResult], missing: Iterable[str]
    ) -> Result:
        """The result of a whole submission. `missing` are the protections that the sandbox lacked."""
        return Result(
            student=upload.student,
            name=upload.name,
            title=key.title,
            language=self.language,
            score=round(sum(question.score for question in questions), 6),
            max_score=round(sum(question.max_score for question in questions), 6),
            exercises=questions,
            notes=self._notes(self.submission.notes),
            files=list(upload.files),
            documents=list(documents_of(questions, upload.files)),
            submitted_at=upload.submitted_at,
            public_only=key.public_only,
            missing_protections=list(missing),
        )

    def settled(self, question: QuestionKey, feedback: Feedback, evidence: str = "") -> ExerciseResult:
        """The result of a question on which nothing was checked."""
        assert feedback.status
        return ExerciseResult(
            id=question.id,
            title=question.title.into(self.language),
            score=0,
            max_score=question.points,
            status=feedback.status,
            diagnoses=[self._diagnosis(feedback, Evidence(summary=evidence) if evidence else None)],
            retry=feedback.retry,
        )

    def marked(self, question: QuestionKey, answer: Answer | None, marks: Marks) -> ExerciseResult:
        """The result of a question whose key judged the answer itself."""
        language, total = self.language, sum(part.weight for part in marks.parts) or 1
        earned = sum(part.weight for part in marks.parts if part.passed) / total
        share = earned if marks.share is None else marks.share
        location = self._located(answer.location) if answer else None
        diagnoses = [self._diagnosis(found, _evidence_in(found, language)) for found in marks.diagnoses]
        for diagnosis in diagnoses:
            diagnosis.location = diagnosis.location or location
        return ExerciseResult(
            id=question.id,
            title=question.title.into(language),
            score=_points(share, question.points),
            max_score=question.points,
            status=marks.status or ("passed" if share == 1 else "partial" if share > 0 else "failed"),
            diagnoses=diagnoses,
            notes=self._notes([*(answer.notes if answer else ()), *marks.notes]),
            location=location,
            source=answer.source if answer else "",
            checks=[
                CheckResult(
                    id=part.id,
                    title=part.title.into(language),
                    weight=part.weight / total,
                    passed=part.passed,
                    cases_passed=0,
                    cases=0,
                    measured=part.found.into(language) if part.found else "",
                    expected=part.expected.into(language) if part.expected else "",
                )
                for part in marks.parts
            ],
            readings=[
                Reading(label=label, text=str(read), latex="" if isinstance(read, str) else read.latex())
                for label, read in marks.readings.items()
            ],
        )

    def not_found(
        self, exercise: ExerciseKey, call: Call, reason: Feedback | Doubt | None, script: Iteration | None
    ) -> ExerciseResult:
        """The result where no function is graded. A `script` may be the work, and is shown for review."""
        if isinstance(reason, Doubt):
            reason = refusals.review(reason, self.student, exercise, CallSettings(function=reason.names[0]))
        absent = reason or self.submission.extract(call.function)
        if isinstance(absent, Feedback) and not (script and absent.status == "missing"):
            return self.settled(exercise, absent)
        result = self.settled(
            exercise, refusals.review(doubts.BUILT_IN_PROBLEM, self.student, exercise, None)
        )
        if script:
            result.location = result.diagnoses[0].location = self._located(script.location)
            result.source = script.source
        return result

    def untouched(self, function: StudentFunction) -> ExerciseResult:
        return self._without_checks(function, function.extract.unread or refusals.UNTOUCHED)

    def refused(self, evaluation: Evaluation) -> ExerciseResult | None:
        """The result of work that the checks do not decide: it is excused, refused or in doubt."""
        match, runs = evaluation.match, evaluation.match.runs
        assert runs
        if evaluation.share < 1 and (excuse := refusals.excuse(runs)):
            return self._without_checks(runs.function, excuse)
        function, seen = runs.function, runs.fit_to_show
        if refusal := refusals.refusal(function.call, seen):
            return self._without_checks(function, *refusal)
        if doubt := match.doubt:
            stated = refusals.call_to_correct(runs.job.function, runs.call.binding, doubt)
            review = refusals.review(doubt, self.student, match.exercise, stated)
            return self._about(
                function, self.settled(match.exercise, review, doubt.evidence), notes.on_runs(seen)
            )
        return None

    def evaluated(
        self, evaluation: Evaluation, diagnoses: Sequence[Feedback], credit: "Credit | None" = None
    ) -> ExerciseResult:
        match, runs = evaluation.match, evaluation.match.runs
        assert runs
        result = self._scored(evaluation, diagnoses)
        if credit:
            self._give(result, credit)
            result.status = _status(evaluation.card, credit.percent)
        self._mark(result, runs.function, diagnoses)
        more = [
            *notes.on_call(runs.job),
            *notes.on_runs(runs.fit_to_show),
            *notes.on_answers(evaluation.card),
        ]
        return self._about(runs.function, result, [*match.notes, *more])

    def with_slips(
        self, result: ExerciseResult, evaluation: Evaluation, slips: Sequence[Feedback]
    ) -> ExerciseResult:
        """A result under review, with the line that may explain the doubt."""
        if slips and (runs := evaluation.match.runs):
            result.diagnoses += [self._diagnosis(slip, None) for slip in slips]
            self._mark(self._about(runs.function, result, notes.on_call(runs.job)), runs.function, slips)
        return result

    def mended(
        self, function: StudentFunction, diagnoses: Sequence[Feedback], credit: "Credit | None"
    ) -> ExerciseResult:
        """The result of work with a syntax error. `function` is read with that line put right."""
        result = self.settled(function.exercise, diagnoses[0].settling("error"))
        result.diagnoses += [self._diagnosis(found, None) for found in diagnoses[1:]]
        if credit:
            self._give(result, credit)
            result.status = "partial" if credit.percent else "error"
        self._mark(self._about(function, result), function, diagnoses)
        lines = zip(function.extract.origins, result.source.split("\n"), strict=False)
        broken = diagnoses[0].location
        result.source = "\n".join(
            self.submission.line(origin) if origin and origin == broken else line for origin, line in lines
        )
        return result

    def _mark(self, result: ExerciseResult, function: StudentFunction, diagnoses: Sequence[Feedback]) -> None:
        key = function.key
        for repair in (diagnosis.repair for diagnosis in result.diagnoses if diagnosis.repair):
            repair.is_shown = key.shows_corrections
            # Whoever holds a key of public cases is a student.
            repair.corrected = repair.corrected if repair.is_shown or not key.public_only else ""
        marked = {line for f in diagnoses if f.slip for line in (f.location, *f.slip.lines) if line}
        result.marked = [n for n, origin in enumerate(function.extract.origins, 1) if origin in marked]

    def unsettled(self, result: ExerciseResult) -> ExerciseResult:
        """The result left for review, since a search that was cut short may have missed a better row."""
        said = self._diagnosis(refusals.SEARCH_UNFINISHED, None)
        return result.model_copy(update={"status": "review", "diagnoses": [*result.diagnoses, said]})

    def _without_checks(self, function: StudentFunction, why: Feedback, evidence: str = "") -> ExerciseResult:
        result = self.settled(function.exercise, why, evidence)
        if function.key.credit and why.id in refusals.NO_WORK_OF_ITS_OWN:
            from grader.grading.credit import no_attempt

            self._give(result, no_attempt(function.key.credit))
        return self._about(function, result)

    def _give(self, result: ExerciseResult, credit: "Credit") -> None:
        result.score = _points(credit.percent / 100, result.max_score)
        message = credit.message.into(self.language)
        result.credit = CreditRow(id=credit.row, percent=round(credit.percent, 2), message=message)

    def _scored(self, evaluation: Evaluation, diagnoses: Sequence[Feedback]) -> ExerciseResult:
        key, card, language = evaluation.match.exercise, evaluation.card, self.language
        known, share = _measured.setdefault(card, {}), evaluation.share
        if language not in known:
            with listening() as said:
                measured = ExerciseResult(
                    id=key.id,
                    title=key.title.into(language),
                    score=_points(share, key.points),
                    max_score=key.points,
                    status=_status(card, share),
                    checks=check_results(card, language),
                    cases=case_results(key, card, language),
                    convergence=convergence_plot(key, card, language),
                    path=path_plot(key, card, language),
                    kkt=kkt_rows(key, card),
                    problems=problem_runs(key, card, language),
                )
            known[language] = measured, said
        measured, said = known[language]
        said_again(said)
        runs = evaluation.match.runs
        worded = [
            self._diagnosis(found, evidence_of(key, card, found, language, runs)) for found in diagnoses
        ]
        return measured.model_copy(update={"diagnoses": worded})

    def _about(
        self, function: StudentFunction, result: ExerciseResult, more: Iterable[Feedback] = ()
    ) -> ExerciseResult:
        """Adds the notes and the graded definition, which is also where a diagnosis with no line points."""
        extract = function.extract
        result.notes = self._notes([*extract.notes, *more])
        result.location, result.source = self._located(extract.location), extract.source
        for diagnosis in result.diagnoses:
            diagnosis.location = diagnosis.location or result.location
        return result

    def _diagnosis(self, feedback: Feedback, evidence: Evidence | None) -> Diagnosis:
        slip, repair, suspects = feedback.slip, None, None
        if slip and slip.kind:
            repair = Repair(
                kind=slip.kind,
                message=slip.message.into(self.language),
                corrected=slip.corrected,
                alternatives=[replace(line, code=self.submission.line(line)) for line in slip.lines],
            )
        elif slip:
            lines = [replace(line, code=self.submission.line(line)) for line in slip.lines]
            suspects = Suspects(message=slip.message.into(self.language), lines=lines)
        return Diagnosis(
            id=feedback.id,
            message=feedback.message.into(self.language),
            hint=feedback.hint.into(self.language) if feedback.hint else "",
            evidence=evidence,
            location=self._located(feedback.location),
            misprint=feedback.misprint,
            repair=repair,
            suspects=suspects,
        )

    def _notes(self, feedback: Iterable[Feedback]) -> list[Note]:
        return [
            Note(id=f.id, message=f.message.into(self.language), location=self._located(f.location))
            for f in feedback
        ]

    def _located(self, location: Location | None) -> Location | None:
        return location and replace(location, code=self.submission.line(location))


def _points(share: float, points: float) -> float:
    return points if share == 1 else float(np.floor(100 * share * points + 1e-9) / 100)


def _evidence_in(feedback: Feedback, language: Language) -> Evidence | None:
    if not (finding := feedback.finding) or not finding.summary:
        return None
    expected, found = (text.into(language) for text in finding.values) if finding.values else ("", "")
    return Evidence(summary=finding.summary.into(language), expected=expected, found=found)


def _status(card: Scorecard, share: float) -> Status:
    failures = [attempt.run for attempt in card.attempts if attempt.run.failure]
    if not any(card.failed):
        return "passed"
    if share > 0:
        return "partial"
    if not failures or (card.answered and any(card.failures())):
        return "failed"
    kinds = {run.failure.kind for run in failures if run.failure}
    return "timeout" if "timeout" in kinds else "failed" if "cut" in kinds else "error"
