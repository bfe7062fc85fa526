"""Runs each edit of a `Trials` job until it shows itself wrong, and reports those that get somewhere."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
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
_LONGEST_BASELINE, _MOST_POINTS, _PARALLEL = 8, 600, 1 - 1e-7
_FENCE = np.array([np.inf])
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
    values: Set[float | None]
    """Those of the reference that the noted statements gave."""

    def digest(self, probe: Probe) -> bytes:
        calls = (self.log.calls, self.log.trace[-1:]) if probe.counts_calls else ()
        return pickle.dumps((self.value, self.has_failed, calls))


class Sifter:
    def __init__(self, job: Trials, *, with_trace: bool) -> None:
        self._job, self._with_trace = job, with_trace
        self._switches, self._noted = [0] * job.switches, [False] * len(job.assigned)
        self._left, self._spent = 1 << 60, 0
        self._visits: dict[int, int] = {}
        self._notes: list[tuple[int, str, float | None]] = []
        self._sorts: dict[tuple[int, str], str] | None = None
        self._unedited: dict[int, tuple[_Run, bytes]] = {}
        self.builtins = {
            trials.SWITCHES: self._switches,
            trials.NOTED: self._noted,
            trials.NOTE: self._note,
            trials.RETURNS: self._returns,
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
            self._run(everything, case, probe, _LONGEST_BASELINE * probe.passes)
            visited.append(list(self._visits))
            notes.append(self._notes)
        sorts = [[*key, sort] for key, sort in self._sorts.items()]
        return {"visited": visited, "notes": notes[0], "sorts": sorts, "spent": self._spent}

    def _sift(self) -> dict[str, Any]:
        job, rows = self._job, []
        answers: list[Any] = []
        distinct: dict[frozenset[float], tuple[Case, Probe]] = {}
        for case, probe in self._probes:
            distinct.setdefault(probe.known, (case, probe))
        self._telling = [one for known, one in distinct.items() if known][:2]
        before, _, _ = self._attempt(_UNEDITED)
        had = self._known_values(_UNEDITED)
        sent: dict[bytes, int] = {}
        whole, tried, size = [probe for probe in job.probes if not probe.is_glance], 0, 0
        for candidate in job.candidates:
            budget = min(job.budget, _WORTH_A_VERDICT) if answers else job.budget
            if self._spent > budget or len(answers) >= _MOST_SENT or size > _MOST_BYTES_SENT:
                break
            progress, first, runs = self._attempt(candidate)
            answer, has = -1, had
            if progress[0] == len(self._probes):
                digest = b"".join(run.digest(probe) for run, probe in zip(runs, whole, strict=True))
                if (answer := sent.setdefault(digest, len(answers))) == len(answers):
                    answers.append([self._plain(run) for run in runs])
                    size += len(digest) + 100 * self._with_trace * sum(len(run.log.trace) for run in runs)
            if answer >= 0 or progress > before or any((0, value) not in had for value in first.values):
                has = self._known_values(candidate)
            # Cut before it has called its oracles as often as the method does, it may only be slow.
            last = self._probes[min(progress[0], len(self._probes) - 1)][1]
            is_cut = bool(runs) and runs[-1].is_cut and runs[-1].log.total <= last.calls
            if answer >= 0 or progress > before or has - had or is_cut:
                advance = (progress > before) + (progress[0] > before[0] and self._is_sharp(before[0]))
                rows.append(
                    [
                        tried,
                        advance,
                        is_cut,
                        answer,
                        self._named(has - had),
                        self._named(had - has),
                        len(has - had),
                    ]
                )
            tried += 1
        return {"rows": rows, "answers": answers, "tried": tried, "spent": self._spent}

    def _attempt(self, candidate: Candidate) -> tuple[tuple[int, int, bool], _Run, list[_Run]]:
        """How far it gets, its first run, and its runs of whole cases.

        It gets further by passing more probes, then by showing more landmarks, then by raising no error.
        """
        runs: list[_Run] = []
        for number, (case, probe) in enumerate(self._probes):
            run, digest = self._baseline(number)
            if candidate is not _UNEDITED:
                run = self._run(
                    candidate, case, probe, _usual_passes(run, probe) * self._job.patience, notes=not number
                )
            if not number:
                first = run
            if probe.is_glance and run.arrives:
                continue
            runs.append(run)
            if run.has_failed or not run.arrives or (probe.must_change and run.digest(probe) == digest):
                return (number, run.landmarks, not run.has_failed), first, runs
        return (len(self._probes), 0, True), first, runs

    def _is_sharp(self, number: int) -> bool:
        """Whether the program as it stands is seen to leave the method in this probe."""
        return not self._baseline(number)[0].arrives

    def _baseline(self, number: int) -> tuple[_Run, bytes]:
        if number not in self._unedited:
            case, probe = self._probes[number]
            run = self._run(_UNEDITED, case, probe, _LONGEST_BASELINE * probe.passes)
            self._unedited[number] = run, run.digest(probe)
        return self._unedited[number]

    def _known_values(self, candidate: Candidate) -> set[tuple[int, float | None]]:
        """Those of the reference that any of its variables takes first, on two cases."""
        noting = candidate._replace(statements=tuple(range(len(self._noted))))
        limit = _usual_passes(self._baseline(0)[0], self._probes[0][1])
        runs = (self._run(noting, case, probe, limit) for case, probe in self._telling)
        return {(number, value) for number, run in enumerate(runs) for value in run.values}

    def _named(self, values: set[tuple[int, float | None]]) -> int:
        return sum(value in self._telling[number][1].named for number, value in values)

    def _run(self, candidate: Candidate, case: Case, probe: Probe, limit: int, *, notes: bool = True) -> _Run:
        self._is_noting = notes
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
        arrives = not shown or any(n >= marks.least for n, marks in zip(shown, probe.landmarks, strict=True))
        if probe.rays:
            shown = [_rays_followed(log, probe)]
            arrives = shown[0] == len(probe.rays)
        values = {value for *_, value in self._notes if value in probe.known}
        return _Run(value, has_failed or is_cut, is_cut, log, passes, max(shown, default=0), arrives, values)

    def _reload(self) -> None:
        for reload in self._reloads:
            reload()

    def _tick(self) -> bool:
        self._left -= 1
        if self._left < 0:
            raise CallLimitReached
        return True

    def _note(self, statement: int, variables: Mapping[str, Any] | None = None) -> None:
        if variables is None:
            self._visits.setdefault(statement, 0)
            return
        visits = self._visits[statement] = self._visits.get(statement, 0) + 1
        may_grow = False
        for name in self._job.assigned[statement]:
            owner, _, attribute = name.partition(".")
            value = getattr(variables.get(owner), attribute, None) if attribute else variables.get(name)
            # An edit such as `k = k * k` would soon take all the time there is, within few passes.
            if (type(value) is int and value.bit_length() > _MOST_BITS) or (
                type(value) is list and len(value) > _LONGEST_LIST
            ):
                raise OverflowError
            may_grow |= type(value) in (int, list)
            if visits <= _NOTED_VISITS and self._is_noting:
                self._notes.append(
                    (statement, name, None if statement in self._job.definitions else checksum(value))
                )
                if self._sorts is not None and value is not None:
                    # In a case with one row or one variable, a matrix passes for less.
                    sorts = self._sorts.get((statement, name)), sort_of(value)
                    is_larger = visits == 1 and sorts[0] in ("number", "vector") and sorts[1] == "matrix"
                    self._sorts[statement, name] = sorts[1] if is_larger or not sorts[0] else sorts[0]
        self._noted[statement] = may_grow or (visits < _NOTED_VISITS and self._is_noting)

    def _returns(self, statement: int, value: Any) -> Any:
        if self._noted[statement] and self._is_noting:
            self._notes.append((statement, "", checksum(value)))
        return value

    def _plain(self, run: _Run) -> list[Any]:
        log = run.log
        return [
            run.value,
            log.calls,
            pack_trace(log.trace, list(log.calls)) if self._with_trace and log.trace else None,
        ]


def _usual_passes(unedited: _Run, probe: Probe) -> int:
    """Code with loops in place of NumPy needs more passes for each call of an oracle, and shows how many."""
    if unedited.is_cut and not unedited.log.total:
        return probe.passes
    share = min(1.0, (probe.calls + 4) / unedited.log.total) if probe.calls and unedited.log.total else 1.0
    return max(probe.passes, int(1.5 * share * unedited.passes) if share < 1 or not unedited.is_cut else 0)


def _landmarks_shown(value: Any, log: OracleLog, probe: Probe) -> list[int]:
    if not probe.landmarks:
        return []
    points = (point for _, point in (*log.trace[:_MOST_POINTS], *log.trace[-2:]))
    numbers = np.concatenate([*_arrays_in(value), *points, _FENCE])
    numbers.sort()
    return [
        int((numbers[numbers.searchsorted(rows - slack)] <= rows + slack).all(axis=1).sum())
        for rows, slack, _ in probe.landmarks
    ]


def _rays_followed(log: OracleLog, probe: Probe) -> int:
    """How many in a row. Once a run has taken a step of another length, the later ones say nothing of it."""
    points = np.array([point for _, point in log.trace[:_MOST_POINTS]] or [probe.rays[0][0]])
    for number, (start, direction) in enumerate(probe.rays):
        offsets = points - start
        squares, scale = (offsets * offsets).sum(axis=1), 1e-12 * (1 + start @ start)
        if number and not (squares < scale).any():
            break
        if not ((offsets @ direction) ** 2 >= _PARALLEL * squares)[squares > scale].any():
            return number
    return len(probe.rays)


def _arrays_in(value: Any) -> Iterator[Array]:
    if isinstance(value, np.ndarray):
        yield value.ravel()[:_LONGEST_SEARCHED]
    elif isinstance(value, float):
        yield np.array([value])
    elif isinstance(value, list | dict):
        for item in list(value.values() if isinstance(value, dict) else value)[:100]:
            yield from _arrays_in(item)
