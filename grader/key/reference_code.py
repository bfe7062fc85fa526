"""The functions of a plug-in that its reference runs, and copies of the reference with other code in them."""

import ast
import inspect
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from types import FrameType, FunctionType
from typing import Any

from grader.authoring.loops import compiled
from grader.authoring.origins import code_objects
from grader.authoring.solvers import Solver, required_parameters, solver_of
from grader.key.in_process import InProcessRunner
from grader.problems.case import Case
from grader.sandbox.protocol import CaseRun
from grader.sandbox.trials import Sort, sort_of


@dataclass
class Watched:
    """One run of the reference."""

    run: CaseRun = field(default_factory=CaseRun)
    lines: set[int] = field(default_factory=set)
    work: int = 1
    """Lines and calls: a measure of its time that is the same on every machine."""


class ReferenceCode:
    """Of a reference that a plug-in defines. For any other, `source` is empty."""

    def __init__(self, reference: Solver) -> None:
        self.reference, self._inner = reference, inspect.unwrap(reference)
        self._function: Any = self._inner.func if isinstance(self._inner, partial) else self._inner
        self._globals = self._function.__globals__ if isinstance(self._function, FunctionType) else {}
        self.source: str = self._globals.get("__source__", "")
        self.file: str = self._function.__code__.co_filename if self.source else ""
        self.first_line: int = self._function.__code__.co_firstlineno if self.source else 0
        self.lines: set[int] = set()
        """Those that the runs watched so far have reached."""
        self.sorts: dict[tuple[str, str], Sort] = {}
        """What each variable holds, by the function's name and its own."""

    def watch(self, run: InProcessRunner, case: Case) -> Watched:
        watched, root = Watched(), sys._getframe()

        def on_call(frame: FrameType, event: str, value: Any) -> Any:
            watched.work += 1
            return on_line if frame.f_globals is self._globals and not _in_an_oracle(frame, root) else None

        def on_line(frame: FrameType, event: str, value: Any) -> Any:
            watched.work += 1
            if event == "line":
                watched.lines.add(frame.f_lineno)
            elif not watched.lines <= self.lines:
                name = frame.f_code.co_name
                self.sorts |= {(name, variable): sort_of(held) for variable, held in frame.f_locals.items()}
            return on_line

        before = sys.gettrace()
        sys.settrace(on_call)
        try:
            watched.run = run(self.reference, case)
        finally:
            sys.settrace(before)
        self.lines |= watched.lines
        return watched

    def definitions(self) -> list[ast.FunctionDef]:
        """A fresh tree of each top-level function that those runs have entered."""
        functions = (node for node in ast.parse(self.source).body if isinstance(node, ast.FunctionDef))
        return [node for node in functions if self.lines.intersection(lines_in(node))]

    def rewritten(
        self,
        functions: Iterable[ast.stmt],
        limit: tuple[int, float] | None = None,
        names: Mapping[str, object] | None = None,
    ) -> Solver:
        """The reference with these functions in place of their namesakes, and with more global `names`."""
        module = compiled(ast.Module(list(functions), []), self.file, limit)
        codes = {code.co_qualname: code for code in code_objects(module) if "<" not in code.co_name}
        namespace = {**self._globals, **(names or {})}
        namespace |= {
            name: _copied(value, codes, namespace)
            for name, value in self._globals.items()
            if isinstance(value, FunctionType) and value.__globals__ is self._globals
        }
        solve: Solver = _copied(self._function, codes, namespace)
        if isinstance(self._inner, partial):
            solve = partial(solve, *self._inner.args, **self._inner.keywords)
        return solver_of(required_parameters(self.reference), lambda given: solve(**given), self.reference)


def lines_in(node: ast.stmt | ast.expr) -> range:
    return range(node.lineno, (node.end_lineno or node.lineno) + 1)


def _copied(function: FunctionType, codes: Mapping[str, Any], namespace: dict[str, Any]) -> FunctionType:
    old = function.__code__
    new = codes.get(old.co_qualname, old)
    code = new if new.co_freevars == old.co_freevars else old
    copy = FunctionType(code, namespace, function.__name__, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _in_an_oracle(frame: FrameType | None, root: FrameType) -> bool:
    while frame and frame is not root:
        if str(frame.f_globals.get("__name__")).startswith("grader.problems."):
            return True
        frame = frame.f_back
    return False
