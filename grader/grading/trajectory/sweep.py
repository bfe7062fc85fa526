"""The sweep of `max_iter`: the same call with caps of 1, 2, 3, … steps shows one iterate each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from grader.checks.attempt import Track
from grader.checks.trajectory import PRINTED_NOISE, Trajectory, lengths
from grader.grading.running import Runs
from grader.grading.trajectory.points import printed_points, returned_points, rounding_of
from grader.problems.case import Array, Case
from grader.sandbox.protocol import CaseRun, Job
from grader.sandbox.runner import Sandbox

_FIRST_CAPS = 12
_AROUND_THE_END = 3


def swept(
    runs: Runs, known: Mapping[int, Trajectory], *, along_key: bool, exactly: bool = False
) -> dict[int, Trajectory]:
    """The known trajectories with the iterates that the caps reveal. Empty if the solver ignores its cap.

    `along_key` is for a solver that should follow the key's tracks, and `exactly` for one that must return
    its points in full.
    """
    tracks: list[list[Track]] = []
    for index, one in known.items():
        slack = 10 * PRINTED_NOISE * (one.run.value is None)
        own = runs.exercise.cases[index].tracks if along_key else ()
        tracks.append([replace(track, envelope=track.envelope + slack) for track in own])
    tables = _sweep(runs.job, runs.function.sandbox, tracks)
    if _ignores_cap(tables, runs.job.cases):
        return {}
    found = {}
    for (index, one), rows in zip(known.items(), tables, strict=True):
        is_returned = len(rows) > 0 and bool(returned_points(one.run.value, rows.shape[1]))
        found[index] = replace(
            one,
            run=replace(one.run, trace=()) if along_key and not exactly else one.run,
            paths=[rows] if is_returned or (len(rows) > 1 and not exactly) else one.paths,
            source="swept",
            noise=max(one.noise, rounding_of(rows[1:]), PRINTED_NOISE * (one.run.value is None)),
            is_whole=along_key,
        )
    return found


def _sweep(job: Job, sandbox: Sandbox, tracks: Sequence[Sequence[Track]]) -> list[Array]:
    """The iterates on each of the job's cases. A track fills in the middle of a long run that keeps to it."""
    caps = [_caps(case["max_iter"], known) for case, known in zip(job.cases, tracks, strict=True)]
    calls = [case.given(max_iter=cap) for case, own in zip(job.cases, caps, strict=True) for cap in own]
    limits = replace(job.limits, cpu_seconds=3 * job.limits.cpu_seconds)
    runs = iter(sandbox.run(replace(job, cases=calls, trace=False, limits=limits)).runs)
    paths = []
    for case, known, own in zip(job.cases, tracks, caps, strict=True):
        rows, first = [np.atleast_1d(case["x0"])] if "x0" in case else [], 0
        size = known[0].answer.shape[1] if known else len(rows[0])
        offered = [_points(run, size) for _, run in zip(own, runs, strict=False)]
        place = _place_of_x(offered, known[0].answer if known else rows)
        if _zero_means_no_cap([points[place : place + 1] for points in offered], case):
            offered[0] = []
        for cap, points in zip(own, offered, strict=False):
            point = points[place] if place < len(points) else None
            if point is not None and not _is_same(point, rows):
                rows.append(point)
            first = len(rows) if cap <= _FIRST_CAPS else first
        table = np.array(rows).reshape(-1, size)
        paths.append(bridged(table[:first], table[first:], known) if known else table[:first])
    return paths


def _ignores_cap(tables: Sequence[Array], cases: Sequence[Case]) -> bool:
    """Whatever the cap, it gave the end of the run, so the sweep showed nothing."""
    solved = [
        lengths(rows[-1:] - case.facts["solution"]) < 0.1 * lengths(rows[:1] - case.facts["solution"])
        for rows, case in zip(tables, cases, strict=True)
        if "solution" in case.facts and len(rows) == 2
    ]
    return all(len(rows) <= 2 for rows in tables) and 2 * int(np.sum(solved)) > len(tables)


def bridged(head: Array, tail: Array, tracks: Sequence[Track]) -> Array:
    """Joins the two ends of a run whose middle was not seen, along a track if both lie on it."""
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


def _is_same(point: Array, rows: Sequence[Array]) -> bool:
    """Whether a point repeats the last row. The start may come back rounded."""
    near = max(1.01 * rounding_of(point), 1e-7) if len(rows) == 1 else 0
    return bool(rows) and np.allclose(point, rows[-1], rtol=0, atol=near, equal_nan=True)


def _zero_means_no_cap(by_cap: Sequence[list[Array]], case: Case) -> bool:
    """Whether a cap of 0 runs to the end, as in `range(max_iter or n)`."""
    if len(by_cap) < 2 or not all((by_cap[0], by_cap[1], by_cap[-1])):
        return False
    end = case.facts.get("solution", by_cap[-1][0])
    return bool(np.linalg.norm(by_cap[0][0] - end) < 0.5 * np.linalg.norm(by_cap[1][0] - end))


def _points(run: CaseRun, size: int) -> list[Array]:
    if run.failure:
        return []
    return returned_points(run.value, size) or printed_points(run.printed, size)[-3:][::-1]


def _place_of_x(offered: Sequence[list[Array]], due: Sequence[Array] | Array) -> int:
    """Where x stands among the points returned: where they begin as the iterates do, or else first."""
    pairs = zip(offered[:2], due, strict=False)
    return next((i for points, x in pairs for i, p in enumerate(points) if np.allclose(p, x, atol=1e-2)), 0)
