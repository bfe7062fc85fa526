"""Runs each edit of a `Trials` job until it shows itself wrong, and reports those that get somewhere."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from grader.problems.case import Array, Case
from grader.problems.oracles import CallLimitReached, OracleLog
from grader.sandbox import trials
from grader.sandbox.trials import Candidate, Probe, Trials, checksum, sort_of
from grader.sandbox.wire import pack_trace

Solve = Callable[[Case, Callable[[], None]], tuple[Any, bool, OracleLog]]
"""Runs the function on a case, after some preparation: the plain value, whether it failed, and the log."""

_NOTED_VISITS = 4
_LONGEST_SEARCHED, _LONGEST_LIST, _MOST_BITS = 20_000, 100_000, 512
_MOST_SENT, _MOST_BYTES_SENT = 300, 8 << 20
_WORTH_A_VERDICT = 15_000
"""After this much work, the edits that passed are reported before any more are tried."""
_UNEDITED = Candidate((), ())


@dataclass(frozen=True)
class _Run:
    value: Any
    has_failed: bool
    is_cut: bool
    log: OracleLog
    passes: int
    landmarks: int
    """How many it shows."""
    arrives: bool
    """Whether it shows one that is far enough."""

    @property
    def digest(self) -> bytes:
        return pickle.dumps((self.value, self.has_failed, self.log.calls, self.log.trace[-1:]))


class Sifter:
    def __init__(self, job: Trials, *, with_trace: bool) -> None:
        self._job, self._with_trace = job, with_trace
        self._switches, self._noted = [0] * job.switches, [False] * len(job.assigned)
        self._left, self._spent = 1 << 60, 0
        self._visits: dict[int, int] = {}
        self._notes: list[tuple[int, str, float | None]] = []
        self._sorts: dict[tuple[int, str], str] | None = None
        self.builtins = {
            trials.SWITCHES: self._switches,
            trials.NOTED: self._noted,
            trials.NOTE: self._note,
            trials.TICK: self._tick,
        }

    def report(self, cases: Sequence[Case], solve: Solve, modules: Iterable[ModuleType]) -> dict[str, Any]:
        """Plain data, for `grading/repair/screen.py` to read."""
        self._solve, self._probes = solve, list(zip(cases, self._job.probes, strict=True))
        spaces = [vars(module) for module in modules]
        self._reloads = [f for space in spaces for name, f in space.items() if name.startswith(trials.RELOAD)]
        return self._sift() if self._job.candidates else self._survey(spaces)

    def _survey(self, spaces: list[dict[str, Any]]) -> dict[str, Any]:
        self._sorts = {
            (-1, name): sort_of(value) for space in spaces for name, value in list(space.items())[:200]
        }
        everything, visited, notes = Candidate((), tuple(range(len(self._noted)))), [], []
        for case, probe in self._probes:
            self._run(everything, case, probe, 10 * probe.passes)
            visited.append(list(self._visits))
            notes.append(self._notes)
        sorts = [[*key, sort] for key, sort in self._sorts.items()]
        return {"visited": visited, "notes": notes[0], "sorts": sorts, "spent": self._spent}

    def _sift(self) -> dict[str, Any]:
        job = self._job
        self._unedited: dict[int, tuple[_Run, bytes]] = {}
        before, _ = self._attempt(_UNEDITED)
        had = self._known_values(_UNEDITED)
        rows: list[list[Any]] = []
        sent: dict[bytes, int] = {}
        answers: list[Any] = []
        tried = size = 0
        for candidate in job.candidates:
            budget = min(job.budget, _WORTH_A_VERDICT) if answers else job.budget
            if self._spent > budget or len(answers) >= _MOST_SENT or size > _MOST_BYTES_SENT:
                break
            progress, runs = self._attempt(candidate)
            gains, answer, known = bool(self._first_values - had), -1, 0
            if progress[0] == len(self._probes):
                digest = b"".join(run.digest for run in runs)
                if (answer := sent.setdefault(digest, len(answers))) == len(answers):
                    answers.append([self._plain(run) for run in runs])
                    size += len(digest) + 100 * self._with_trace * sum(len(run.log.trace) for run in runs)
                if not any(probe.landmarks for probe in job.probes) or progress > before:
                    known = len(self._known_values(candidate)) if job.known else 0
            is_cut = bool(runs) and runs[-1].is_cut
            if answer >= 0 or progress > before or gains or is_cut:
                rows.append([tried, list(progress), gains, is_cut, answer, known])
            tried += 1
        return {
            "rows": rows,
            "answers": answers,
            "before": list(before),
            "tried": tried,
            "spent": self._spent,
        }

    def _attempt(self, candidate: Candidate) -> tuple[tuple[int, int, bool], list[_Run]]:
        """How far it gets: the probes that it passes, its landmarks in the next, and whether that ends."""
        runs: list[_Run] = []
        for number, (case, probe) in enumerate(self._probes):
            unedited, digest = self._baseline(number)
            usual = (
                probe.passes
                if unedited.is_cut
                else min(max(2 * unedited.passes, probe.passes), 10 * probe.passes)
            )
            run = (
                unedited
                if candidate is _UNEDITED
                else self._run(candidate, case, probe, usual * self._job.patience)
            )
            if not number:
                self._first_values = {value for *_, value in self._notes} & self._job.known
            if probe.is_glance and run.arrives:
                continue
            runs.append(run)
            if run.has_failed or not run.arrives or (probe.must_change and run.digest == digest):
                return (number, run.landmarks, not run.has_failed), runs
        return (len(self._probes), 0, True), runs

    def _baseline(self, number: int) -> tuple[_Run, bytes]:
        if number not in self._unedited:
            case, probe = self._probes[number]
            run = self._run(_UNEDITED, case, probe, 10 * probe.passes)
            self._unedited[number] = run, run.digest
        return self._unedited[number]

    def _known_values(self, candidate: Candidate) -> set[float | None]:
        """Those of the reference that any of its variables takes."""
        case, probe = self._probes[0]
        self._run(
            candidate._replace(statements=tuple(range(len(self._noted)))), case, probe, 10 * probe.passes
        )
        return {value for *_, value in self._notes} & self._job.known

    def _run(self, candidate: Candidate, case: Case, probe: Probe, limit: int) -> _Run:
        for switch, setting in candidate.switches:
            self._switches[switch] = setting
        for statement in candidate.statements:
            self._noted[statement] = True
        self._left, self._visits, self._notes = limit, {}, []
        value, has_failed, log = self._solve(case, self._reload if candidate.reloads else lambda: None)
        for switch, _ in candidate.switches:
            self._switches[switch] = 0
        for statement in candidate.statements:
            self._noted[statement] = False
        passes, is_cut = limit - max(self._left, 0), self._left < 0
        self._spent += passes + log.total + 1
        shown = _landmarks_shown(value, log, probe)
        arrives = not probe.landmarks or any(rows[probe.needed :].any() for rows in shown)
        count = max((int(rows.sum()) for rows in shown), default=0)
        return _Run(value, has_failed or is_cut, is_cut, log, passes, count, arrives)

    def _reload(self) -> None:
        for reload in self._reloads:
            reload()

    def _tick(self) -> bool:
        self._left -= 1
        if self._left < 0:
            raise CallLimitReached
        return True

    def _note(self, statement: int, variables: Mapping[str, Any]) -> None:
        visits = self._visits[statement] = self._visits.get(statement, 0) + 1
        for name in self._job.assigned[statement]:
            owner, _, attribute = name.partition(".")
            value = getattr(variables.get(owner), attribute, None) if attribute else variables.get(name)
            # An edit such as `k = k * k` would soon take all the time there is, within few passes.
            if (type(value) is int and value.bit_length() > _MOST_BITS) or (
                type(value) is list and len(value) > _LONGEST_LIST
            ):
                raise OverflowError
            if visits <= _NOTED_VISITS:
                self._notes.append((statement, name, checksum(value)))
                if self._sorts is not None and value is not None:
                    self._sorts.setdefault((statement, name), sort_of(value))

    def _plain(self, run: _Run) -> list[Any]:
        log = run.log
        return [
            run.value,
            log.calls,
            pack_trace(log.trace, list(log.calls)) if self._with_trace and log.trace else None,
        ]


def _landmarks_shown(value: Any, log: OracleLog, probe: Probe) -> list[Any]:
    """For each right way, which rows have all their numbers somewhere in the value or the trace."""
    if not probe.landmarks:
        return []
    parts = [*_arrays_in(value), *(point for _, point in log.trace[:200]), _FENCE]
    numbers = np.concatenate(parts)
    numbers.sort()
    return [
        (numbers[numbers.searchsorted(rows - slack)] <= rows + slack).all(axis=1)
        for rows, slack in probe.landmarks
    ]


_FENCE = np.array([np.inf])


def _arrays_in(value: Any) -> Iterator[Array]:
    if isinstance(value, np.ndarray):
        yield value.ravel()[:_LONGEST_SEARCHED]
    elif isinstance(value, float):
        yield np.array([value])
    elif isinstance(value, list | dict):
        for item in list(value.values() if isinstance(value, dict) else value)[:100]:
            yield from _arrays_in(item)
