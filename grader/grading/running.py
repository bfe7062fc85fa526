"""Runs one call of a function on an exercise's cases, in the sandbox."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.grading import doubts
from grader.grading.binding.alternatives import loading_job
from grader.grading.binding.call import BoundCall
from grader.grading.binding.errors import refused_call
from grader.grading.binding.special_cases import narrowed
from grader.grading.finding import StudentFunction
from grader.key.model import ExerciseKey
from grader.sandbox.libraries import optimiser_package
from grader.sandbox.protocol import CaseRun, Failure, Job, Observations

_GRACE_SECONDS = 0.3
_BRIEF_CALL_LIMIT, _CALL_LIMIT = 3000, 12_000
"""For a solver that chooses its steps, of which the reference's count says nothing."""


@dataclass(frozen=True, eq=False)
class Runs:
    """What one call of a function did on each case that it can take."""

    function: StudentFunction
    call: BoundCall
    job: Job
    seen: Observations
    indices: Sequence[int] = ()
    """The place of each of the job's cases among the exercise's."""

    @property
    def exercise(self) -> ExerciseKey:
        return self.function.exercise

    @property
    def is_complete(self) -> bool:
        return self.call.is_complete(self.exercise.optional)

    @cached_property
    def code(self) -> Code:
        """The function's source, with the statement's argument that each parameter received."""
        arguments = {p: name for p, name in self.call.arguments.items() if name in self.call.method.roles}
        return Code(self.call.code.source, self.call.code.function, arguments)

    @cached_property
    def doubt(self) -> doubts.Doubt | None:
        """Why there is nothing to judge."""
        seen = self.seen
        if self.call.error or seen.failure or seen.mismatch or seen.forbidden:
            return self.call.error or doubts.CALL_REFUSED
        if self.call.is_literal or (self.is_complete and not self.function.call.free):
            return None
        return refused_call(seen.runs, may_quote=self.indices[0] < self.exercise.public_cases)

    def without_trivial(self) -> "Runs":
        """The runs without the cases whose start meets the stop, where a stop of its own shows nothing."""
        kept = [
            place for place, index in enumerate(self.indices) if not self.exercise.cases[index].is_trivial
        ]
        job = replace(self.job, cases=[self.job.cases[place] for place in kept])
        seen = replace(self.seen, runs=[self.seen.runs[place] for place in kept])
        return replace(self, job=job, seen=seen, indices=[self.indices[place] for place in kept])

    def traced(self) -> "Runs":
        """The runs with every oracle call on record, which may take running them again."""
        if self.job.trace:
            return self
        runs = observe(replace(self.job, trace=True), self.function).runs
        return replace(self, seen=replace(self.seen, runs=runs or self.seen.runs))

    @cached_property
    def fit_to_show(self) -> Observations:
        """What was seen, with every text that a report may quote taken from a process without hidden cases.

        The student's code words these texts, and can read any case of its job, even while it is loading.
        """
        seen, job = self.seen, self.job
        arguments = set(job.binding.arguments.values()) if job.binding else self.call.given
        runs = [replace(r, overwritten=tuple(n for n in r.overwritten if n in arguments)) for r in seen.runs]
        seen = replace(seen, runs=runs)
        public_cases = sum(index < self.exercise.public_cases for index in self.indices)
        has_text = seen.skipped or seen.mismatch or seen.forbidden or (seen.failure and seen.failure.message)
        if not has_text or len(job.cases) <= public_cases:
            return seen
        ended = [
            case for case, run in zip(job.cases[:public_cases], runs, strict=False) if not run.is_endless
        ]
        public = self.function.sandbox.run(replace(job, cases=ended, trace=False))
        return replace(
            seen,
            failure=seen.failure and (public.failure or Failure(seen.failure.kind)),
            parameters=public.parameters,
            skipped=public.skipped,
            forbidden=public.forbidden or tuple(filter(None, map(optimiser_package, seen.forbidden))),
        )


def run(function: StudentFunction, call: BoundCall, *, briefly: bool = False) -> Runs:
    """Runs the call on the cases that it can take. `briefly` is for a look at how the runs begin."""
    if call.special and not call.error:
        special = narrowed(function, call.special)
        function, call = (special, call) if special else (function, replace(call, error=doubts.SPECIAL_CASE))
    exercise, method = function.exercise, call.method
    job = replace(
        loading_job(function), binding=call.binding, program=call.program or function.extract.program
    )
    if call.error:
        return Runs(function, call, job, call.loaded)
    chooses = method.replayable and not call.is_complete(exercise.optional)
    is_patient = chooses and not briefly
    indices = [
        i for i, e in enumerate(exercise.cases) if call.can_take(e.case) and not (is_patient and e.is_trivial)
    ]
    may_be_followed = call.binding is not None and (method.replayable or method.answer_rule is not None)
    may_be_slow = is_patient and not idioms.waits_for_zero(call.code)
    job = replace(
        job,
        cases=[call.adapted(exercise.cases[index].case, chooses=chooses) for index in indices],
        trace=may_be_followed or any(check.needs_trace for check in exercise.checks),
        call_limit=_BRIEF_CALL_LIMIT if briefly else _CALL_LIMIT if chooses else function.call.call_limit,
        limits=replace(job.limits, cpu_seconds=job.limits.cpu_seconds * (1 + may_be_slow)),
    )
    seen = observe(job, function)
    if is_patient and seen.runs and all(_is_slow(one, may_rest=call.counts_steps) for one in seen.runs):
        # A small step or a long count of its own: one case is given the time to show that the loop ends.
        patient = observe(replace(job, cases=job.cases[:1], call_limit=None), function)
        seen = replace(seen, runs=[*(patient.runs or seen.runs)[:1], *seen.runs[1:]])
    return Runs(function, call if call.binding else replace(call, loaded=seen), job, seen, indices)


def observe(job: Job, function: StudentFunction) -> Observations:
    """Runs a job, and gives a run for every case unless none could be run."""
    seen = function.run(job)
    if seen.failure or seen.mismatch:
        return seen
    runs, forbidden = list(seen.runs), seen.forbidden
    if 1 < len(runs) < len(job.cases):
        # One case that hangs should not take with it those that come after.
        limits = replace(job.limits, cpu_seconds=_GRACE_SECONDS)
        rest = function.sandbox.run(replace(job, cases=job.cases[len(runs) :], limits=limits))
        runs, forbidden = [*runs, *rest.runs], (*forbidden, *rest.forbidden)
    last_failure = next((run.failure for run in reversed(runs) if run.failure), Failure("crash"))
    runs += [CaseRun(failure=last_failure)] * (len(job.cases) - len(runs))
    return replace(seen, runs=runs, forbidden=forbidden)


def _is_slow(run: CaseRun, *, may_rest: bool) -> bool:
    """Whether it was cut short, had not blown up and, unless it `may_rest`, still moved."""
    points = np.array([point for _, point in run.trace[-40:]])
    is_cut = run.failure is not None and run.failure.kind == "cut"
    if not (is_cut and points.size and np.abs(points).max() < 1e3):
        return False
    spread = np.ptp(points, axis=0).max()
    return bool(spread < 10 and (may_rest or spread > 0))
