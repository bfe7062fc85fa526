"""Runs one function on an exercise's cases, in the sandbox."""

import dataclasses
from collections.abc import Sequence

from grader.assignment.model import CallSettings
from grader.key.model import Call, ExerciseKey
from grader.sandbox.protocol import Binding, CaseRun, Failure, Job, Limits, Observations, Program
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


def stated_binding(call: Call, job: Job, sandbox: Sandbox) -> Binding | None:
    """Parameters that the call leaves out still receive the statement's argument of the same name."""
    if not call.arguments and not call.fixed:
        return None
    declared = [parameter.name for parameter in sandbox.run(dataclasses.replace(job, cases=())).parameters]
    spoken_for = {*call.arguments.values(), *call.fixed}
    same_name = {name: name for name in declared if name in call.parameters and name not in spoken_for}
    return Binding({**same_name, **call.arguments}, call.fixed)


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


def roles(job: Job, seen: Observations) -> dict[str, str]:
    """The student's parameter, and the statement's argument that it received."""
    if job.binding:
        return dict(job.binding.arguments)
    names = [parameter.name for parameter in seen.parameters]
    by_keyword = set(job.parameters) <= set(names)
    return dict(zip(job.parameters if by_keyword else names, job.parameters, strict=False))


def _last_failure(runs: Sequence[CaseRun]) -> Failure:
    return next((run.failure for run in reversed(runs) if run.failure), Failure("crash"))
