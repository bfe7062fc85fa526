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

Solve = Callable[[Case, Callable[[OracleLog], None]], tuple[Any, bool]]
"""Runs the function on a case, after a preparation that gets the log: its value, and whether it failed."""

_NOTED_VISITS, _GUARDED_VISITS, _FIRST_UNKNOWN = 4, 2, 4
_NEAR, _ON_THE_PATH = 1e-9, 1e-4
_LONGEST_SEARCHED, _LONGEST_LIST, _MOST_BITS = 20_000, 100_000, 512
_MOST_SENT, _MOST_BYTES_SENT = 300, 8 << 20
_WORTH_A_VERDICT = 8000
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
    values: Set[float]
    """Those of the reference, with either sign, that the noted statements gave."""
    spoils: bool
    """It was ended for changing what was right."""

    def digest(self, probe: Probe) -> bytes:
        calls = (self.log.calls, self.log.trace[-1:]) if probe.counts_calls else ()
        return pickle.dumps((self.value, self.has_failed, calls))


class _RightStart:
    """The points that the unedited program visits up to its last right iterate. A repair visits them too."""

    def __init__(self, log: OracleLog, path: Sequence[Array]) -> None:
        points = [point for _, point in log.trace[:_MOST_POINTS]]
        is_alike = bool(points and path) and all(point.shape == path[0].shape for point in points)
        self._points = np.array(points) if is_alike else np.zeros((0, 0))
        self.end = 0
        for row in path if is_alike else ():
            if (place := self._first_near(row, _ON_THE_PATH)) is None:
                break
            self.end = max(self.end, place)
        self._places: dict[bytes, int | None] = {
            point.tobytes(): place for place, point in reversed(list(enumerate(points)))
        }

    def place_of(self, point: Array) -> int | None:
        if (text := point.tobytes()) not in self._places:
            self._places[text] = self._first_near(point, _NEAR)
        return self._places[text]

    def _first_near(self, point: Array, slack: float) -> int | None:
        if point.shape != self._points.shape[1:]:
            return None
        near = (np.abs(self._points - point) <= slack * (1 + np.abs(point))).reshape(len(self._points), -1)
        return next(map(int, np.flatnonzero(near.all(axis=1))), None)


class Sifter:
    def __init__(self, job: Trials, *, with_trace: bool) -> None:
        self._job, self._with_trace = job, with_trace
        self._switches, self._noted = [0] * job.switches, [False] * len(job.assigned)
        self._left, self._spent = 1 << 60, 0
        self._visits: dict[int, int] = {}
        self._notes: list[tuple[int, str, int, float | None]] = []
        self._sorts: dict[tuple[int, str], str] | None = None
        self._unedited: dict[int, tuple[_Run, bytes]] = {}
        self._right_values: set[tuple[int, str, int]] = set()
        """Each statement, variable and visit at which the unedited program has a value of the reference."""
        self._log, self._followed = OracleLog(), -1
        """How many calls have kept to the right start; -1 if it is passed, or not watched."""
        self._is_guarded = self._spoils = False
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
        job, rows, spoilers = self._job, [], []
        answers: list[Any] = []
        distinct: dict[frozenset[float], tuple[Case, Probe]] = {}
        for case, probe in self._probes:
            distinct.setdefault(probe.known, (case, probe))
        self._telling = [one for known, one in distinct.items() if known][:2]
        before, _, _ = self._attempt(_UNEDITED)
        had = self._known_values(_UNEDITED)
        self._learn_what_is_right()
        sent: dict[bytes, int] = {}
        whole, tried, size = [probe for probe in job.probes if not probe.is_glance], 0, 0
        for candidate in job.candidates:
            budget = min(job.budget, _WORTH_A_VERDICT) if answers else job.budget
            if self._spent > budget or len(answers) >= _MOST_SENT or size > _MOST_BYTES_SENT:
                break
            progress, first, runs = self._attempt(candidate)
            tried += 1
            if first.spoils:
                spoilers.append(tried - 1)
                continue
            answer = -1
            if progress[0] == len(self._probes):
                digest = b"".join(run.digest(probe) for run, probe in zip(runs, whole, strict=True))
                if (answer := sent.setdefault(digest, len(answers))) == len(answers):
                    answers.append([self._plain(run) for run in runs])
                    size += len(digest) + 100 * self._with_trace * sum(len(run.log.trace) for run in runs)
            glimpsed = {(0, value) for value in first.values}
            if answer >= 0 or (job.appraises and (progress > before or glimpsed - had)):
                has = self._known_values(candidate)
            else:
                has = had | glimpsed
            # It may only be slow if it got further, or has yet to call its oracles as often as the method.
            last = self._probes[min(progress[0], len(self._probes) - 1)][1]
            is_cut = bool(runs) and runs[-1].is_cut
            is_cut = is_cut and (progress[0] > before[0] or runs[-1].log.total <= last.calls)
            if answer >= 0 or progress > before or has - had or is_cut:
                advance = (progress > before) + (progress[0] > before[0] and self._is_sharp(before[0]))
                sizes, sizes_before = ({(n, abs(value)) for n, value in values} for values in (has, had))
                named = self._named(has - had), self._named(had - has)
                known = sum(value in self._telling[number][1].known for number, value in has)
                counts = *named, len(sizes - sizes_before), len(sizes_before - sizes), known
                rows.append([tried - 1, advance, is_cut, answer, *counts])
        return {"rows": rows, "answers": answers, "spoilers": spoilers, "tried": tried, "spent": self._spent}

    def _learn_what_is_right(self) -> None:
        (case, probe), (unedited, _) = self._probes[0], self._baseline(0)
        self._start, self._known = _RightStart(unedited.log, probe.path), probe.known
        self._run(self._noting(_UNEDITED), case, probe, _usual_passes(unedited, probe))
        # A value that is only handed on may be a stale one.
        first_to_give = {note[3]: note[:3] for note in reversed(self._notes) if note[3] in probe.known}
        self._right_values = {(s, n, v) for s, n, v in first_to_give.values() if v <= _GUARDED_VISITS}
        unknown = dict.fromkeys(s for s, *_, value in self._notes if value and value not in probe.known)
        self._watched = (*{s for s, _, _ in self._right_values}, *list(unknown)[:_FIRST_UNKNOWN])

    def _noting(self, candidate: Candidate) -> Candidate:
        return candidate._replace(statements=tuple(range(len(self._noted))), is_guarded=False)

    def _attempt(self, candidate: Candidate) -> tuple[tuple[int, int, bool], _Run, list[_Run]]:
        """How far it gets, its first run, and its runs of whole cases.

        It gets further by passing more probes, then by showing more landmarks, then by raising no error.
        """
        runs: list[_Run] = []
        for number, (case, probe) in enumerate(self._probes):
            run, digest = self._baseline(number)
            if candidate is not _UNEDITED:
                run = self._run(
                    candidate,
                    case,
                    probe,
                    _usual_passes(run, probe) * self._job.patience,
                    is_first=not number,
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

    def _known_values(self, candidate: Candidate) -> set[tuple[int, float]]:
        """Those of the reference that any of its variables takes first, on two cases."""
        limit = _usual_passes(self._baseline(0)[0], self._probes[0][1])
        runs = (self._run(self._noting(candidate), case, probe, limit) for case, probe in self._telling)
        return {(number, value) for number, run in enumerate(runs) for value in run.values}

    def _named(self, values: set[tuple[int, float]]) -> int:
        return sum(value in self._telling[number][1].named for number, value in values)

    def _run(
        self, candidate: Candidate, case: Case, probe: Probe, limit: int, *, is_first: bool = True
    ) -> _Run:
        def prepare(log: OracleLog) -> None:
            self._log = log
            for reload in self._reloads if candidate.reloads else ():
                reload()

        self._is_noting, self._is_guarded, self._spoils = is_first, is_first and candidate.is_guarded, False
        self._followed = 0 if self._is_guarded and self._start.end else -1
        noted = (*candidate.statements, *(self._watched if self._is_guarded else ()))
        for switch, setting in candidate.switches:
            self._switches[switch] = setting
        for statement in noted:
            self._noted[statement] = True
        self._left, self._visits, self._notes = limit, {}, []
        value, has_failed = self._solve(case, prepare)
        for switch, _ in candidate.switches:
            self._switches[switch] = 0
        for statement in noted:
            self._noted[statement] = False
        log, passes, is_cut = self._log, limit - max(self._left, 0), self._left < 0
        self._spent += passes + log.total + 1
        if self._spoils:
            return _Run(None, True, False, log, passes, 0, False, frozenset(), True)
        shown = _landmarks_shown(value, log, probe)
        arrives = not shown or any(n >= marks.least for n, marks in zip(shown, probe.landmarks, strict=True))
        if probe.rays:
            shown = [_rays_followed(log, probe)]
            arrives = shown[0] == len(probe.rays)
        values = {v for *_, v in self._notes if v and (v in probe.known or -v in probe.known)}
        most = max(shown, default=0)
        return _Run(value, has_failed or is_cut, is_cut, log, passes, most, arrives, values, False)

    def _tick(self) -> bool:
        self._left -= 1
        while 0 <= self._followed < len(self._log.trace) and not self._spoils:
            place = self._start.place_of(self._log.trace[self._followed][1])
            self._spoils = place is None
            self._followed = -1 if place is None or place >= self._start.end else self._followed + 1
        if self._left < 0 or self._spoils:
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
                number = None if statement in self._job.definitions else checksum(value)
                self._notes.append((statement, name, visits, number))
                is_due = self._is_guarded and (statement, name, visits) in self._right_values
                if is_due and number and number not in self._known and -number not in self._known:
                    self._spoils = True
                    raise CallLimitReached
                if self._sorts is not None and value is not None:
                    # In a case with one row or one variable, a matrix passes for less.
                    sorts = self._sorts.get((statement, name)), sort_of(value)
                    is_larger = visits == 1 and sorts[0] in ("number", "vector") and sorts[1] == "matrix"
                    self._sorts[statement, name] = sorts[1] if is_larger or not sorts[0] else sorts[0]
        self._noted[statement] = may_grow or (visits < _NOTED_VISITS and self._is_noting)

    def _returns(self, statement: int, value: Any) -> Any:
        if self._noted[statement] and self._is_noting:
            self._notes.append((statement, "", 1, checksum(value)))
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
