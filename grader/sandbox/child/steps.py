"""Runs a notebook one statement at a time, with the instructor's tests among the student's statements."""

import __future__

import ast
import builtins
import io
import linecache
import numbers
import os
import random
import sys
import time
import traceback
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from grader.sandbox import places
from grader.sandbox.child.channel import Channel, describe
from grader.sandbox.child.printing import print_arrays_as_numpy_does
from grader.sandbox.child.runtime import Runtime
from grader.sandbox.compat import stubs
from grader.sandbox.compat.output_suppression import set_aside
from grader.sandbox.compat.testing_tools import install_testing_tools
from grader.sandbox.plain import MAX_TEXT
from grader.sandbox.protocol import Job, Step

_RECORD = "__compared__"
_COMPARISONS = ("allclose", "isclose", "array_equal")
_QUESTIONS_TO_A_VALUE = ("__len__", "__eq__", "__contains__", "__float__", "__instancecheck__")


class Steps:
    """Each step is answered like a case. A test's answer is what it showed, not whether that is right."""

    def __init__(self, job: Job, main: ModuleType, channel: Channel, runtime: Runtime) -> None:
        self._job, self._main, self._channel, self._printed = job, vars(main), channel, runtime.printed
        self._tests = {step.statement for step in job.steps if step.test is not None}
        self._flags = 0
        self._test: int | None = None
        self._has_failed = False
        self._namespace = self._main
        self._seen: dict[str, Any] = {}
        self._compared: dict[int, object] = {}
        _be_a_notebook(main)
        self._main["__builtins__"][_RECORD] = self._record
        self._watch_stand_ins()

    def run(self) -> None:
        self._channel.send(type="loaded", parameters=[], mismatch=False)
        for step in self._job.steps:
            if step.test is None or step.test != self._test:
                self._begin(step)
            began, failure, self._seen = time.process_time(), None, {"was_reached": not self._has_failed}
            self._has_failed |= step.is_dropped
            try:
                if not self._has_failed:
                    self._execute(step)
            except BaseException as error:
                self._has_failed = True
                is_refuted = isinstance(error, AssertionError) and self._is_test(describe(error).position)
                if is_refuted or "met_a_stand_in" in self._seen:
                    self._seen |= {"refuted": describe(error).message, "compared": self._operands()}
                else:
                    failure = describe(error, (step.statement, getattr(error, "lineno", None) or 1))
            self._channel.send(
                type="case",
                value=self._seen | {"seconds": time.process_time() - began},
                failure=failure,
                printed="" if step.test is None else self._printed.text(),
                calls={},
                overwritten=[],
            )

    def _begin(self, step: Step) -> None:
        """Not within a test, which may redirect the output in one statement and read it in the next."""
        self._test, self._has_failed = step.test, False
        self._printed.capture()
        sys.stderr = _Errors(self._note_complaint)
        if step.starts_cell and (pyplot := sys.modules.get("matplotlib.pyplot")):
            pyplot.close("all")
        if step.seed is not None and step.seed_variable:
            self._main[step.seed_variable] = step.seed
        elif step.seed is not None:
            random.seed(step.seed)
            np.random.seed(step.seed)
        apart = {"__builtins__": self._main["__builtins__"], "__name__": "tests", "env": self._main}
        self._namespace = {"shared": self._main, "copy": dict(self._main), "apart": apart}[step.scope]

    def _execute(self, step: Step) -> None:
        name, source = places.file_name(step.statement), self._job.program.main[step.statement].source
        # Tests read a function's text with `inspect`.
        linecache.cache[name] = (len(source), None, f"{source}\n".splitlines(keepends=True), name)
        self._compared.clear()
        if step.shows:
            shown = ast.Expression(_recording_sides(ast.parse(source, mode="eval").body))
            code = compile(ast.fix_missing_locations(shown), name, "eval", dont_inherit=True)
            self._show(eval(code, self._namespace))
            return
        tree = set_aside(source, name) if step.test is None else _recording(source)
        code = compile(tree, name, "exec", self._flags, dont_inherit=True)
        self._flags |= code.co_flags & __future__.annotations.compiler_flag
        exec(code, self._namespace)

    def _show(self, value: object) -> None:
        if value is not None:
            self._seen["shown"] = repr(value)[:MAX_TEXT]
        if value is False or value is np.False_:
            self._seen["compared"] = self._operands()
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            self._seen["number"] = float(value)

    def _record(self, side: int, value: object) -> object:
        if side != 1:
            self._compared.clear()
        self._compared[side] = value
        return value

    def _operands(self) -> list[str]:
        try:
            return [repr(self._compared[side])[:MAX_TEXT] for side in (0, 1)]
        except Exception:
            return []

    def _is_test(self, position: places.Position | None) -> bool:
        return position is not None and position[0] in self._tests

    def _note_complaint(self) -> None:
        if self._is_test(places.first_position(traceback.walk_stack(sys._getframe()))):
            self._seen["complained"] = True

    def _note_stand_in(self) -> None:
        """Unless the student's own function meets it. A test may ask through a module of the instructor's."""
        positions = (places.first_position([frame]) for frame in traceback.walk_stack(sys._getframe()))
        if self._is_test(next((p for p in positions if p and p[0] < len(self._job.program.main)), None)):
            self._seen["met_a_stand_in"] = True

    def _watch_stand_ins(self) -> None:
        """A test that looks into a plot learns nothing from a stand-in, whichever way it ends."""

        def watched(method: Callable[..., Any]) -> Callable[..., Any]:
            def asked(*arguments: Any) -> Any:
                if sys._getframe(1).f_globals is not vars(stubs):
                    self._note_stand_in()
                return method(*arguments)

            return asked

        for name in _QUESTIONS_TO_A_VALUE:
            setattr(stubs.Inert, name, watched(vars(stubs.Inert).get(name, lambda one, other: one is other)))


class _Errors(io.TextIOBase):
    """Standard error, which is no part of what a test prints."""

    def __init__(self, on_write: Callable[[], None]) -> None:
        self._on_write = on_write

    def write(self, text: str) -> int:
        # What a library writes is a warning or a progress bar.
        caller = sys._getframe(1)
        if text.strip() and (places.is_students(caller) or caller.f_globals is globals()):
            self._on_write()
        return len(text)


def _be_a_notebook(main: ModuleType) -> None:
    """Tests patch `__main__.f` and `builtins.input`, and compare the text of objects and arrays."""
    main.__name__, sys.modules["__main__"] = "__main__", main
    own = vars(main)["__builtins__"]
    builtins.input = own["input"]
    for name in ("input", "print"):
        own[name] = _looked_up(name)
    os.environ |= {"NBGRADER_EXECUTION": "autograde", "MPLBACKEND": "Agg", "MPLCONFIGDIR": ".matplotlib"}
    print_arrays_as_numpy_does()
    install_testing_tools()


def _looked_up(name: str) -> Callable[..., Any]:
    return lambda *arguments, **keywords: getattr(builtins, name)(*arguments, **keywords)


def _recording(source: str) -> ast.Module:
    """The test, with each `assert` keeping the two values that it compares."""
    tree = ast.parse(source)
    for node in [node for node in ast.walk(tree) if isinstance(node, ast.Assert)]:
        node.test = _recording_sides(node.test)
    return ast.fix_missing_locations(tree)


def _recording_sides(condition: ast.expr) -> ast.expr:
    match condition:
        case ast.Compare(left, [_], [right]):
            condition.left, condition.comparators = _recorded(0, left), [_recorded(1, right)]
        case ast.Call(ast.Attribute(attr=name) | ast.Name(name), [left, right, *_]) if (
            name in _COMPARISONS and not any(isinstance(value, ast.Starred) for value in condition.args)
        ):
            condition.args[:2] = _recorded(0, left), _recorded(1, right)
        case _:
            # What an earlier `assert` compared says nothing of this one.
            return _recorded(2, condition)
    return condition


def _recorded(side: int, value: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name(_RECORD, ast.Load()), [ast.Constant(side), value], []), value)
