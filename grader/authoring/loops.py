"""Compiles a plug-in so that a loop which never ends raises an error at its line, on any system or thread."""

import ast
import time
from collections.abc import Callable
from types import CodeType

from grader.problems.oracles import CallLimitReached

_START = "_optgrade_loop"
_PASSES, _SECONDS = 100_000, 2.0


class EndlessLoop(CallLimitReached):
    """Ends a solver as the limit on its oracles' calls does."""


def compiled(tree: ast.Module, file: str, limit: tuple[int, float] | None = None) -> CodeType:
    """Its code, to run with `LOOP_GLOBALS`. A `limit` of passes and seconds ends a loop at either of them."""
    return compile(ast.fix_missing_locations(_Metering(limit).visit(tree)), file, "exec", dont_inherit=True)


def _meter(limit: tuple[int, float] | None) -> Callable[[], None]:
    passes, start = 0, time.thread_time()

    def one_more() -> None:
        nonlocal passes
        passes += 1
        if limit:
            if passes > limit[0] or time.thread_time() > start + limit[1]:
                raise EndlessLoop
        elif passes > _PASSES and time.thread_time() > start + _SECONDS:
            raise EndlessLoop

    return one_more


LOOP_GLOBALS = {_START: _meter}


class _Metering(ast.NodeTransformer):
    def __init__(self, limit: tuple[int, float] | None) -> None:
        self._limit = limit

    def visit_While(self, node: ast.While | ast.For) -> list[ast.stmt]:
        self.generic_visit(node)
        name = f"{_START}_{node.lineno}"
        start, one_more = ast.parse(f"{name} = {_START}({self._limit})\n{name}()").body
        for part in (*ast.walk(start), *ast.walk(one_more)):
            ast.copy_location(part, node.test if isinstance(node, ast.While) else node.target)
        node.body.insert(0, one_more)
        return [start, node]

    def visit_For(self, node: ast.For) -> list[ast.stmt] | ast.AST:
        """One that an author wrote may be long, but hardly endless."""
        return self.visit_While(node) if self._limit else self.generic_visit(node)
