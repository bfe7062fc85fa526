"""Runs one function on an exercise's cases, in the sandbox."""

import dataclasses
from collections.abc import Sequence

from grader.authoring.assignment.settings import CallSettings
from grader.grading.diagnosis.failures import is_endless
from grader.key.model import Call, ExerciseKey
from grader.sandbox.libraries import optimiser_package
from grader.sandbox.protocol import CaseRun, Failure, Job, Limits, Observations, Program
from grader.sandbox.runner import Sandbox

_GRACE_SECONDS = 0.3


def stated_call(call: Call, stated: CallSettings | None) -> Call:
    """The assignment's call, unless the student's bindings say otherwise."""
    if stated is None:
        return call
    function = stated.function or call.function
    if not stated.arguments and not stated.fixed:
        return dataclasses.replace(call, function=function)
    return dataclasses.replace(call, function=function, arguments=stated.arguments, fixed=stated.fixed)


def job_for(key: ExerciseKey, call: Call, program: Program, function: str, memory_mb: int) -> Job:
    return Job(
        program,
        function,
        call.parameters,
        [expected.case for expected in key.cases],
        allow=call.allow,
        trace=any(check.needs_trace for check in key.checks),
        call_limit=call.call_limit,
        limits=Limits(call.timeout, memory_mb),
    )


def observe(job: Job, sandbox: Sandbox) -> Observations:
    """With a run for every case, unless none could be run."""
    seen = sandbox.run(job)
    if seen.failure or seen.mismatch:
        return seen
    runs, forbidden = list(seen.runs), seen.forbidden
    if 1 < len(runs) < len(job.cases):
        # One case that hangs should not take with it those that come after.
        limits = dataclasses.replace(job.limits, cpu_seconds=_GRACE_SECONDS)
        rest = sandbox.run(dataclasses.replace(job, cases=job.cases[len(runs) :], limits=limits))
        runs, forbidden = [*runs, *rest.runs], (*forbidden, *rest.forbidden)
    runs += [CaseRun(failure=_last_failure(runs))] * (len(job.cases) - len(runs))
    return dataclasses.replace(seen, runs=runs, forbidden=forbidden)


def is_refused(seen: Observations) -> bool:
    """There is nothing to judge."""
    return bool(seen.failure or seen.mismatch or seen.forbidden)


def fit_to_show(job: Job, seen: Observations, public_cases: int, sandbox: Sandbox) -> Observations:
    """With every text that a report may quote taken from a process that held no hidden case.

    The student's code words these texts, and can read any case of its job, even while it is loading.
    """
    arguments = set(roles(job, seen).values())
    runs = [
        dataclasses.replace(run, overwritten=tuple(name for name in run.overwritten if name in arguments))
        for run in seen.runs
    ]
    seen = dataclasses.replace(seen, runs=runs)
    has_text = seen.skipped or seen.mismatch or seen.forbidden or (seen.failure and seen.failure.message)
    if not has_text or len(job.cases) <= public_cases:
        return seen
    ended = [
        case for case, run in zip(job.cases[:public_cases], runs, strict=False) if not is_endless(run.failure)
    ]
    public = sandbox.run(dataclasses.replace(job, cases=ended, trace=False))
    packages = filter(None, map(optimiser_package, seen.forbidden))
    return dataclasses.replace(
        seen,
        failure=seen.failure and (public.failure or Failure(seen.failure.kind)),
        parameters=public.parameters,
        skipped=public.skipped,
        forbidden=public.forbidden or tuple(packages),
    )


def roles(job: Job, seen: Observations) -> dict[str, str]:
    """The student's parameter, and the statement's argument that it received."""
    if job.binding:
        return dict(job.binding.arguments)
    names = [parameter.name for parameter in seen.parameters]
    by_keyword = set(job.parameters) <= set(names)
    return dict(zip(job.parameters if by_keyword else names, job.parameters, strict=False))


def _last_failure(runs: Sequence[CaseRun]) -> Failure:
    return next((run.failure for run in reversed(runs) if run.failure), Failure("crash"))
