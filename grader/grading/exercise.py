"""Grades one exercise of one submission: finds the function, runs it and scores what it did."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

from grader.assignment.model import CallSettings
from grader.diagnosis import failures
from grader.diagnosis.work import Fault
from grader.free import messages
from grader.free.calling.finding import Found, find
from grader.free.calling.names import method_named
from grader.free.final_point import as_prescribed
from grader.free.subject import Judged, Subject, Undecided
from grader.grading import refusals
from grader.grading.observing import fit_to_show, job_for, observe, roles
from grader.grading.precedents import Precedent
from grader.grading.scoring import score, unscored, worded
from grader.intake.remarks import Remark
from grader.intake.submission import Absent, Extract, Submission
from grader.key.model import Call, ExerciseKey, Key
from grader.results import Evidence, ExerciseResult, Location, Note, Status
from grader.sandbox.protocol import CaseRun, Observations, Place
from grader.sandbox.runner import Sandbox
from grader.text import Language, Text

_OVERWRITTEN = Text(
    "It changes the caller's `{name}` in place. That costs nothing here, but work on a copy.",
    "Modifica el `{name}` de quien la llama. Aquí no resta puntos, pero conviene trabajar con una copia.",
)
_SKIPPED = Text(
    "A statement outside your function failed and was skipped: `{error}`",
    "Una instrucción fuera de tu función falló y se omitió: `{error}`",
)


@dataclass(frozen=True)
class Examiner:
    key: Key
    submission: Submission
    sandbox: Sandbox
    language: Language
    student: str

    def grade(self, exercise: ExerciseKey, call: Call) -> ExerciseResult:
        found = self._find(exercise, call) if call.free else Found((), is_sure=False)
        if found.names and not found.is_sure:
            doubt = Undecided("which_function", found.names)
            return self._review(exercise, doubt, CallSettings(function=found.names[0]))
        call = dataclasses.replace(call, function=(*found.names, call.function)[0])
        extract = self.submission.extract(call.function, whole_file=self.key.whole_file)
        if isinstance(extract, Absent):
            return self.refuse(exercise, "error" if extract.broken else "missing", as_fault(extract.remark))
        result = (
            self.refuse(exercise, "missing", refusals.UNTOUCHED, extract.place)
            if extract.is_stub
            else self._run(exercise, call, extract)
        )
        result.notes[:0] = map(self.note, extract.remarks)
        result.location, result.source = self.locate(extract.place), extract.source
        return result

    def refuse(
        self, exercise: ExerciseKey, status: Status, fault: Fault, place: Place | None = None, found: str = ""
    ) -> ExerciseResult:
        evidence = Evidence(summary=found) if found else None
        diagnosis = worded(fault, self.language, lambda own: self.locate(own or place), evidence)
        return unscored(exercise, status, diagnosis, self.language)

    def note(self, remark: Remark) -> Note:
        return Note(id=remark.id, message=remark.text.into(self.language), location=self.locate(remark.place))

    def locate(self, place: Place | None) -> Location | None:
        if place is None:
            return None
        return Location(file=place.file, cell=place.cell, line=place.line, code=self.submission.line(place))

    def _find(self, exercise: ExerciseKey, call: Call) -> Found:
        """A template that was left empty does not hide the student's own function."""
        others = {name for e in self.key.exercises if e.id != exercise.id for name in (e.id, e.call.function)}
        functions = self.submission.functions()
        found = find(exercise.id, call, functions, others)
        if not found.is_sure:
            meant = [name for name in self.submission.out_of_reach() if method_named(name) == exercise.id]
            if meant and not any(map(method_named, found.names)):
                return Found((meant[-1],), is_sure=True)
        extracts = [self.submission.extract(name) for name in found.names]
        if stubs := {e.function for e in extracts if isinstance(e, Extract) and e.is_stub}:
            written = find(exercise.id, call, [f for f in functions if f.name not in stubs], others)
            return written if written.is_sure or len(stubs) < len(found.names) else found
        return found

    def _run(self, exercise: ExerciseKey, call: Call, extract: Extract) -> ExerciseResult:
        job = job_for(exercise, call, extract.program, extract.function, self.key.memory_mb)
        outcome = None
        if call.free or call.arguments or call.fixed:
            from grader.free.examining import FreeExaminer

            found = FreeExaminer(self.key, exercise, call, self.submission, self.sandbox, extract).examine(
                job
            )
            job, outcome = found.job, found.outcome
            seen = fit_to_show(job, found.seen, found.public_cases, self.sandbox)
        else:
            seen = fit_to_show(job, observe(job, self.sandbox), exercise.public_cases, self.sandbox)
        if refusal := self._refusal(exercise, call, extract, seen):
            return refusal
        subject = Subject(exercise, job, self.sandbox, extract, roles(job, seen))
        result = self._result(subject, outcome) if outcome else self._as_prescribed(subject, seen.runs)
        result.notes += map(self.note, _remarks(seen))
        return result

    def _as_prescribed(self, subject: Subject, runs: Sequence[CaseRun]) -> ExerciseResult:
        precedent = Precedent(subject.key, runs, self.language)
        if not (result := precedent.result()):
            precedent.keep(result := self._result(subject, as_prescribed(subject, runs)))
        return result

    def _result(self, subject: Subject, outcome: Judged | Undecided) -> ExerciseResult:
        job, place = subject.job, subject.extract.place
        if isinstance(outcome, Undecided):
            stated = messages.call_to_correct(job.function, job.binding, outcome)
            return self._review(subject.key, outcome, stated, place)
        result = score(outcome.key, outcome.work, self.language, lambda own: self.locate(own or place))
        result.notes += map(self.note, outcome.remarks)
        return result

    def _review(
        self, exercise: ExerciseKey, doubt: Undecided, stated: CallSettings | None, place: Place | None = None
    ) -> ExerciseResult:
        fault = messages.undecided(doubt, self.student, exercise, stated)
        return self.refuse(exercise, "review", fault, place, doubt.evidence)

    def _refusal(
        self, exercise: ExerciseKey, call: Call, extract: Extract, seen: Observations
    ) -> ExerciseResult | None:
        if seen.failure:
            failure = seen.skipped[-1] if seen.skipped and seen.failure.kind == "exception" else seen.failure
            status: Status = "timeout" if failures.is_endless(failure) else "error"
            raised = f"{failure.exception}: {failure.message}" if failure.kind == "exception" else ""
            return self.refuse(exercise, status, failures.explain(failure), extract.place, raised)
        if seen.mismatch:
            return self.refuse(
                exercise, "error", refusals.wrong_signature(call, seen.parameters), extract.place
            )
        if seen.forbidden:
            return self.refuse(
                exercise, "failed", refusals.forbidden_optimiser(seen.forbidden[0]), extract.place
            )
        return None


def as_fault(remark: Remark) -> Fault:
    return Fault(remark.id, remark.text, place=remark.place)


def _remarks(seen: Observations) -> list[Remark]:
    overwritten = dict.fromkeys(name for run in seen.runs for name in run.overwritten)
    return [
        *(
            Remark("statement_skipped", _SKIPPED).about(f.place, error=f"{f.exception}: {f.message}")
            for f in seen.skipped[:3]
        ),
        *(Remark("argument_overwritten", _OVERWRITTEN).about(name=name) for name in overwritten),
    ]
