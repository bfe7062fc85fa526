"""Grades one exercise of one submission: finds the function, runs it and scores what it did."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

from grader.analysis.submission import Extract, Submission
from grader.authoring.assignment.settings import CallSettings
from grader.feedback import Feedback, Location, Status
from grader.grading import refusals
from grader.grading.binding.names import method_named
from grader.grading.diagnosis import failures
from grader.grading.finding import Found, find
from grader.grading.free import messages
from grader.grading.free.final_point import as_prescribed
from grader.grading.free.subject import Judged, Subject, Undecided
from grader.grading.running import fit_to_show, job_for, observe, roles
from grader.grading.scoring import score, unscored, worded
from grader.grading.verdict_cache import CachedVerdict
from grader.key.model import Call, ExerciseKey, Key
from grader.results import Evidence, ExerciseResult, Note
from grader.sandbox.protocol import CaseRun, Observations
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
        if isinstance(extract, Feedback):
            return self.refuse(exercise, extract.status or "missing", extract)
        result = (
            self.refuse(exercise, "missing", refusals.UNTOUCHED, extract.location)
            if extract.is_stub
            else self._run(exercise, call, extract)
        )
        result.notes[:0] = map(self.note, extract.notes)
        result.location, result.source = self.locate(extract.location), extract.source
        return result

    def refuse(
        self,
        exercise: ExerciseKey,
        status: Status,
        fault: Feedback,
        location: Location | None = None,
        found: str = "",
    ) -> ExerciseResult:
        evidence = Evidence(summary=found) if found else None
        diagnosis = worded(fault, self.language, lambda own: self.locate(own or location), evidence)
        return unscored(exercise, status, diagnosis, self.language)

    def note(self, note: Feedback) -> Note:
        return Note(id=note.id, message=note.message.into(self.language), location=self.locate(note.location))

    def locate(self, location: Location | None) -> Location | None:
        if location is None:
            return None
        return Location(
            file=location.file, cell=location.cell, line=location.line, code=self.submission.line(location)
        )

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
            from grader.grading.free.examining import FreeExaminer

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
        precedent = CachedVerdict(subject.key, runs, self.language)
        if not (result := precedent.result()):
            precedent.keep(result := self._result(subject, as_prescribed(subject, runs)))
        return result

    def _result(self, subject: Subject, outcome: Judged | Undecided) -> ExerciseResult:
        job, location = subject.job, subject.extract.location
        if isinstance(outcome, Undecided):
            stated = messages.call_to_correct(job.function, job.binding, outcome)
            return self._review(subject.key, outcome, stated, location)
        result = score(outcome.key, outcome.work, self.language, lambda own: self.locate(own or location))
        result.notes += map(self.note, outcome.notes)
        return result

    def _review(
        self,
        exercise: ExerciseKey,
        doubt: Undecided,
        stated: CallSettings | None,
        location: Location | None = None,
    ) -> ExerciseResult:
        fault = messages.undecided(doubt, self.student, exercise, stated)
        return self.refuse(exercise, "review", fault, location, doubt.evidence)

    def _refusal(
        self, exercise: ExerciseKey, call: Call, extract: Extract, seen: Observations
    ) -> ExerciseResult | None:
        if seen.failure:
            failure = seen.skipped[-1] if seen.skipped and seen.failure.kind == "exception" else seen.failure
            status: Status = "timeout" if failures.is_endless(failure) else "error"
            raised = f"{failure.exception}: {failure.message}" if failure.kind == "exception" else ""
            return self.refuse(exercise, status, failures.explain(failure), extract.location, raised)
        if seen.mismatch:
            return self.refuse(
                exercise, "error", refusals.wrong_signature(call, seen.parameters), extract.location
            )
        if seen.forbidden:
            return self.refuse(
                exercise, "failed", refusals.forbidden_optimiser(seen.forbidden[0]), extract.location
            )
        return None


def _remarks(seen: Observations) -> list[Feedback]:
    overwritten = dict.fromkeys(name for run in seen.runs for name in run.overwritten)
    return [
        *(
            Feedback("statement_skipped", _SKIPPED).about(f.location, error=f"{f.exception}: {f.message}")
            for f in seen.skipped[:3]
        ),
        *(Feedback("argument_overwritten", _OVERWRITTEN).about(name=name) for name in overwritten),
    ]
