"""Grades one exercise of one submission: finds the function, runs it and scores what it did."""

import dataclasses
from dataclasses import dataclass

from grader.checks.verdicts import judge
from grader.diagnosis import failures
from grader.diagnosis.work import Fault, Work
from grader.grading import refusals
from grader.grading.observing import job_for, observe, roles, stated_binding
from grader.grading.scoring import read_runs, score, unscored, worded
from grader.intake.remarks import Remark
from grader.intake.submission import Absent, Extract, Submission
from grader.key.model import Call, ExerciseKey, Key
from grader.results import Evidence, ExerciseResult, Location, Note, Status
from grader.sandbox.protocol import Observations, Place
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

    def _run(self, exercise: ExerciseKey, call: Call, extract: Extract) -> ExerciseResult:
        job = job_for(exercise, call, extract.program, extract.function, self.key.memory_mb)
        job = dataclasses.replace(job, binding=stated_binding(call, job, self.sandbox))
        seen = observe(job, self.sandbox)
        if refusal := self._refusal(exercise, call, extract, seen):
            return refusal
        attempts = read_runs(exercise, seen.runs)
        work = Work(
            attempts,
            judge(exercise.checks, attempts),
            extract.function,
            extract.source,
            roles(job, seen),
            extract.globals_read,
            extract.functions_read,
        )
        result = score(exercise, work, self.language, lambda place: self.locate(place or extract.place))
        result.notes += map(self.note, _remarks(seen))
        return result

    def _refusal(
        self, exercise: ExerciseKey, call: Call, extract: Extract, seen: Observations
    ) -> ExerciseResult | None:
        if seen.failure:
            # No case has been run yet, so what was raised can be shown.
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
