"""Where there is no oracle to watch: the same call with caps of 1, 2, 3, … steps shows one iterate each."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from grader.checks.attempt import Track, lengths
from grader.free.evidence.returned import nearest, printed_points, returned_points
from grader.problems.portable import Array
from grader.sandbox.protocol import CaseRun, Job
from grader.sandbox.runner import Sandbox

_FIRST_CAPS = 12
_AROUND_THE_END = 3


def sweep(job: Job, sandbox: Sandbox, tracks: Sequence[Sequence[Track]]) -> list[Array]:
    """The iterates on each of the job's cases. A track fills in the middle of a long run that keeps to it."""
    caps = [_caps(case["max_iter"], known) for case, known in zip(job.cases, tracks, strict=True)]
    calls = [case.given(max_iter=cap) for case, own in zip(job.cases, caps, strict=True) for cap in own]
    limits = dataclasses.replace(job.limits, cpu_seconds=3 * job.limits.cpu_seconds)
    runs = iter(sandbox.run(dataclasses.replace(job, cases=calls, trace=False, limits=limits)).runs)
    paths = []
    for case, known, own in zip(job.cases, tracks, caps, strict=True):
        rows, first = [np.atleast_1d(case["x0"])] if "x0" in case else [], 0
        size = known[0].answer.shape[1] if known else len(rows[0])
        for cap, run in zip(own, runs, strict=False):
            point = _point(run, size, known, cap)
            if point is not None and not (rows and np.array_equal(point, rows[-1], equal_nan=True)):
                rows.append(point)
            first = len(rows) if cap <= _FIRST_CAPS else first
        table = np.array(rows).reshape(-1, size)
        paths.append(bridged(table[:first], table[first:], known) if known else table[:first])
    return paths


def bridged(head: Array, tail: Array, tracks: Sequence[Track]) -> Array:
    """A run of which the middle was not seen. If both ends lie on one track, so does the middle."""
    for track in tracks if len(tail) else ():
        if len(track.answer) > len(head) and track.is_followed_by(head):
            distances = lengths(track.answer[len(head) :] - tail[0])
            end = len(head) + int(np.nan_to_num(distances, nan=np.inf).argmin())
            if distances.min() <= track.envelope[min(end, len(track.envelope) - 1)]:
                return np.vstack([head, track.answer[len(head) : end], tail])
    return np.vstack([head, tail])


def _caps(max_iter: int, tracks: Sequence[Track]) -> list[int]:
    if tracks and not len(tracks[0].envelope):
        return sorted({*range(min(max_iter, 300)), max_iter})
    steps = len(tracks[0].answer) - 1 if tracks else 0
    last = range(max(steps - _AROUND_THE_END, 0), steps + _AROUND_THE_END + 1)
    return sorted(cap for cap in {*range(_FIRST_CAPS + 1), *last, max_iter} if cap <= max_iter)


def _point(run: CaseRun, size: int, tracks: Sequence[Track], cap: int) -> Array | None:
    """Of `(x, r)`, it is x that lies near the iterates."""
    points = returned_points(run.value, size) or printed_points(run.printed, size)[-2:][::-1]
    if len(points) > 1 and tracks:
        return nearest(points, tracks[0].answer[min(cap, len(tracks[0].answer) - 1)])
    return points[0] if points and not run.failure else None
