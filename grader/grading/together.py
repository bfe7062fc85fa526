"""Tries a submission's prescribed functions in one process, since starting one costs more than most runs.

Only full marks count from such a run. One function may have spoilt the process for another, so whatever is
not right there is graded in a process of its own, as if this had not happened.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from grader.grading.binding.alternatives import bind, loading_job
from grader.grading.evaluation import Evaluation
from grader.grading.finding import StudentFunction
from grader.grading.running import Runs
from grader.key.model import Call
from grader.sandbox.protocol import Job

_MOST_AT_ONCE = 5
_CPU_SECONDS = 0.5
_SHARE_OF_CALLS = 0.1
"""With `_CPU_SECONDS`, ample for usual right work and little to lose on an endless loop."""


def can_share(call: Call) -> bool:
    """Whether it is called in one way only, and has a limit on calls, as the brief methods do."""
    return not (call.free or call.arguments or call.fixed) and call.call_limit is not None


def right_together(
    functions: Sequence[StudentFunction], evaluate: Callable[[Runs], Evaluation]
) -> Iterator[tuple[StudentFunction, Evaluation]]:
    """Those that prove right, with their evaluations."""
    for start in range(0, len(functions) - 1, _MOST_AT_ONCE):
        group = functions[start : start + _MOST_AT_ONCE]
        seconds = min(_CPU_SECONDS, *(function.call.timeout for function in group))
        jobs = [_job(function, seconds) for function in group]
        for function, job, seen in zip(group, jobs, group[0].sandbox.run_together(jobs), strict=True):
            if seen:
                call = replace(next(bind(function)), loaded=seen)
                own = replace(job, limits=loading_job(function).limits, call_limit=function.call.call_limit)
                evaluation = evaluate(Runs(function, call, own, seen, range(len(job.cases))))
                if evaluation.is_right:
                    yield function, evaluation


def _job(function: StudentFunction, seconds: float) -> Job:
    job, exercise = loading_job(function), function.exercise
    return replace(
        job,
        cases=[expected.case for expected in exercise.cases],
        trace=any(check.needs_trace for check in exercise.checks),
        call_limit=int(_SHARE_OF_CALLS * (function.call.call_limit or 0)),
        limits=replace(job.limits, cpu_seconds=seconds),
    )
