"""One job, from loading the program to its last case. Each step is sent as soon as it is done."""

import contextlib
import copy
import faulthandler
import functools
import mmap
import os
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from inspect import Parameter
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from grader.problems import oracles
from grader.problems.case import AMBIENT_SEED, Case
from grader.sandbox import places
from grader.sandbox.child import calling, reading
from grader.sandbox.child.channel import Channel, Described, describe
from grader.sandbox.child.delivery import Delivery
from grader.sandbox.child.loader import Loader
from grader.sandbox.child.outside_modules import OutsideModules
from grader.sandbox.child.runtime import Runtime
from grader.sandbox.child.sifting import Sifter
from grader.sandbox.child.snapshot import Snapshot
from grader.sandbox.child.steps import Steps
from grader.sandbox.child.variables import watching
from grader.sandbox.compat import output_suppression
from grader.sandbox.compat.pandas_stub import AbsentTable, Rows
from grader.sandbox.plain import TooLargeError, to_plain
from grader.sandbox.protocol import Job
from grader.sandbox.wire import MAX_NOTES, pack_trace

_MAX_TRACE_NUMBERS = 200_000
_SPARE_BYTES = 32 << 20


class Session:
    def __init__(self, job: Job, channel: Channel, runtime: Runtime) -> None:
        self._job, self._channel, self._runtime = job, channel, runtime
        self._log = oracles.OracleLog()
        self._skipped = 0
        self._is_solving = self._lacked_a_package = False
        self._forbidden: set[str] = set()
        self._sources = (
            dict(job.binding.arguments) if job.binding else {name: name for name in job.parameters}
        )
        self._is_offered = all(oracles.offers(c, name) for c in job.cases for name in self._sources.values())
        if not (self._is_offered or job.binding):
            raise ValueError(f"a case lacks one of the arguments {', '.join(job.parameters)}")
        # Address space given back after a MemoryError, so that it can still be reported.
        self._spare = mmap.mmap(-1, _SPARE_BYTES)
        _lay_out(job)

    def run(self, resident_bytes: int, read_rest: Callable[[], list[Case]]) -> None:
        faulthandler.enable(self._channel.descriptor, all_threads=False)
        outside = OutsideModules(self._job, self._runtime, self._report_missing)
        absent = outside.absent_packages()
        self._channel.send(pid=os.getpid(), cpu=time.process_time(), resident=resident_bytes, absent=absent)
        self._runtime.library_imports.channel = self._channel
        self._runtime.begin()
        own_builtins = self._runtime.console.builtins | {output_suppression.NAME: self._aside}
        sifter = self._job.trials and Sifter(self._job.trials, with_trace=self._job.trace)
        own_builtins |= sifter.builtins if sifter else {}
        loader = Loader(self._job.program, outside, own_builtins, self._skip)
        if self._job.steps:
            if absent:
                self._channel.send(type="missing")
            Steps(self._job, loader.empty_main(), self._channel, self._runtime).run()
            return
        main = loader.load_main()
        try:
            find = reading.reader_of if self._job.is_variable else calling.find_function
            function = find(main, self._job.function)
            signatures = calling.signatures(function)
        except BaseException as error:
            self._channel.send(type="loaded", parameters=[], mismatch=False, failure=describe(error))
            return
        call = calling.plan_call(self._job, signatures) if self._is_offered else None
        parameters = [_described(p) for p in calling.named_parameters(signatures[0])[:MAX_NOTES]]
        self._channel.send(type="loaded", parameters=parameters, mismatch=bool(self._job.cases) and not call)
        if call:
            snapshot = Snapshot(loader.modules, function)
            modules = [main, *loader.modules.values()]
            delivery = Delivery(functools.partial(call.make, function), self._job.binding, modules)
            self._runtime.optimisers.enforce(self._job.allow, self._report_forbidden)
            self._is_solving = True
            if sifter:
                self._sift(sifter, delivery, snapshot, loader.modules.values())
                return
            self._run_cases(self._job.cases, delivery, snapshot)
            self._run_cases(read_rest(), delivery, snapshot)

    def interrupt(self, frame: FrameType | None) -> NoReturn:
        """Ends the process rather than raising, which a bare `except:` would swallow."""
        position = places.first_position(traceback.walk_stack(frame)) if frame else None
        with self._channel.lock:
            try:
                failure = Described("timeout", position=position)
                self._channel.send(
                    type="interrupted", failure=failure, overwritten=[], **self._evidence(True)
                )
            finally:
                os._exit(0)

    @contextlib.contextmanager
    def _aside(self, kind: output_suppression.Kind) -> Iterator[None]:
        log = self._log
        before, log.aside = log.aside, kind
        try:
            with contextlib.suppress(Exception):
                yield
        finally:
            log.aside = before

    def _skip(self, error: BaseException, position: places.Position) -> None:
        self._skipped += 1
        if self._skipped <= MAX_NOTES:
            self._channel.send(type="skipped", failure=self._failure(error, position))

    def _report_forbidden(self, name: str) -> None:
        if name not in self._forbidden and len(self._forbidden) < MAX_NOTES:
            self._forbidden.add(name)
            self._channel.send(type="forbidden", name=name)

    def _report_missing(self) -> None:
        """The student's own `except` may swallow the error, and leave only a wrong answer."""
        if self._is_solving and not self._log.aside and not self._lacked_a_package:
            self._lacked_a_package = True
            self._channel.send(type="missing")

    def _failure(self, error: BaseException, position: places.Position | None = None) -> Described:
        if isinstance(error, MemoryError):
            self._spare.close()
        return describe(error, position)

    def _run_cases(self, cases: Iterable[Case], delivery: Delivery, snapshot: Snapshot) -> None:
        for case in cases:
            values = self._rehearsed(case, delivery, snapshot)
            before = {name: _contents(value) for name, value in values.items() if name in self._sources}
            self._runtime.begin(case.get(AMBIENT_SEED, 0))
            value = failure = None
            try:
                with watching(self._log, np.size(case.get("x0", 0)) if self._job.watch else 0):
                    value = _answer(delivery.solve(values))
            except BaseException as error:
                failure = self._failure(error)
            if self._log.total > self._log.limit and not (failure and failure.kind == "cut"):
                value, failure = None, Described("cut")
            with contextlib.suppress(Exception):
                snapshot.restore()
            changed = [self._sources[name] for name in before if _contents(values[name]) != before[name]]
            self._send_case(value, failure, changed)

    def _sift(
        self,
        sifter: Sifter,
        delivery: Delivery,
        snapshot: Snapshot,
        modules: Iterable[Any],
    ) -> None:
        """The report goes as the first case's value."""

        def attempt(case: Case, prepare: Callable[[oracles.OracleLog], None]) -> tuple[Any, bool]:
            values, value, has_failed = self._rehearsed(case, delivery, snapshot), None, True
            self._runtime.begin(case.get(AMBIENT_SEED, 0))
            with contextlib.suppress(BaseException):
                prepare(self._log)
                value, has_failed = _answer(delivery.solve(values)), False
            with contextlib.suppress(Exception):
                snapshot.restore()
            return value, has_failed

        report = sifter.report(self._job.cases, attempt, modules)
        self._log = oracles.OracleLog()
        for number in range(len(self._job.cases)):
            self._send_case(None if number else report, None, [])

    def _rehearsed(self, case: Case, delivery: Delivery, snapshot: Snapshot) -> dict[str, Any]:
        if self._job.binding and self._job.binding.is_symbolic:
            delivery.rehearse(self._values(case))
            snapshot.restore()
        return self._values(case)

    def _values(self, case: Case) -> dict[str, Any]:
        limit, binding = self._job.call_limit, self._job.binding
        self._log = log = oracles.OracleLog(float("inf") if limit is None else limit)
        if binding is None:
            return oracles.arguments(case, self._sources, log)
        case = case.given(**{name: -case[name] for name in binding.negated}) if binding.negated else case
        # One at a time, so that two parameters with the same source do not share an array.
        layouts: dict[str, oracles.Layout] = dict.fromkeys(binding.kept_flat, "flat")
        values = {
            name: oracles.arguments(case, [source], log, layouts.get(name, binding.layout))[source]
            for name, source in self._sources.items()
        }
        return values | copy.deepcopy(dict(binding.fixed))

    def _send_case(self, value: Any, failure: Described | None, overwritten: list[str]) -> None:
        message = {"type": "case", "value": value, "failure": failure, "overwritten": overwritten}
        message |= self._evidence(self._job.trace or failure is not None)
        # Once this is sent, a timeout falls to the next case, which must not inherit this one's evidence.
        self._log = oracles.OracleLog()
        self._runtime.printed.capture()
        try:
            self._channel.send_if_it_fits(**message)
        except (TooLargeError, MemoryError) as error:
            failure = failure or self._failure(error)
            self._channel.send(**message | {"value": None, "failure": failure, "trace": None})

    def _evidence(self, with_trace: bool) -> dict[str, Any]:
        # The trace is copied first: on the portable path the solver is still running.
        trace = list(self._log.trace) if with_trace else []
        calls = dict(self._log.calls)
        return {"printed": self._runtime.printed.text(), "calls": calls, "trace": _packed(trace, list(calls))}


def _lay_out(job: Job) -> None:
    for name, contents in job.program.data.items():
        path = Path(name)
        # A name that this system refuses is a missing file, which the student's own statement reports.
        with contextlib.suppress(OSError, ValueError):
            if not path.anchor and ".." not in path.parts:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(contents)


def _answer(returned: Any) -> Any:
    if isinstance(returned, Rows) and len(returned):
        return to_plain(returned.contents)
    if isinstance(returned, AbsentTable):
        returned.refuse()
    if type(returned) is tuple:
        returned = [part.contents if isinstance(part, Rows) else part for part in returned]
    return to_plain(returned)


def _described(parameter: Parameter) -> tuple[str, bool, Any]:
    required, default = parameter.default is parameter.empty, None
    if not required and not isinstance(parameter.default, Iterator):
        with contextlib.suppress(Exception):
            default = to_plain(parameter.default)
    return parameter.name, required, default


def _contents(value: Any) -> Any:
    if isinstance(value, list):
        return [_contents(item) for item in value]
    return value.tobytes() if isinstance(value, np.ndarray) else None


def _packed(trace: list[tuple[str, Any]], names: list[str]) -> list[Any] | None:
    if not trace:
        return None
    trace = trace[: max(_MAX_TRACE_NUMBERS // trace[0][1].size, 1)]
    return pack_trace(trace, names)
