"""How the reference works out its answers: the values that it passes through, and its formulas.

Both are read by watching it run on a few cases, so a plug-in has them without declaring anything.
"""

import ast
import itertools
import linecache
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from types import CodeType, FrameType, FunctionType
from typing import Any

import numpy as np

from grader.authoring.exercise import Solver
from grader.edits.templates import Formula, operations_in
from grader.key.in_process import InProcessRunner
from grader.key.model import Workings
from grader.problems import oracles
from grader.problems.case import Case
from grader.sandbox.trials import Sort, checksum, sort_of

_CASES, _VARIANTS, _VISITS, _EVENTS = 4, 3, 5, 1500
_MOST_HOLES, _MOST_FORMS, _MOST_FORMULAS = 5, 8, 60
_LIBRARIES = sys.stdlib_module_names | {"numpy", "scipy", "grader"}
_BUILT_INS = (len, min, max, abs, sum)
_NUMERIC = ("integer", "number", "vector", "matrix")

_Holes = dict[str, Sort]
_Form = tuple[ast.expr, _Holes]
"""An expression in which each name but `np` and the built-ins is a hole."""


def workings_of(
    reference: Solver, cases: Iterable[Case], *, with_formulas: bool, variants: Iterable[Solver] = ()
) -> Workings:
    """The formulas are the solution, and so stay out of a key that students get."""
    watcher, values, parts = _Watcher(with_formulas), [], []
    others = list(itertools.islice(variants, _VARIANTS))
    for case in itertools.islice(cases, _CASES):
        named, more = watcher.watch(partial(InProcessRunner(), reference, case))
        for variant in others:
            more += sum(_Watcher(False).watch(partial(InProcessRunner(), variant, case)), ())
        values.append(named)
        parts.append(tuple(sorted(set(more) - set(named))))
    formulas = sorted(watcher.formulas, key=lambda formula: (-formula.operations, formula.template))
    return Workings(tuple(values), tuple(parts), tuple(formulas[:_MOST_FORMULAS]))


class _Watcher:
    def __init__(self, with_formulas: bool) -> None:
        self.formulas: dict[Formula, None] = {}
        self._with_formulas = with_formulas
        self._read: set[ast.AST] = set()
        self._parts: dict[ast.AST, list[Any]] = {}
        self._definitions: dict[tuple[object, str], list[_Form]] = {}

    def watch(self, run: Callable[[], object]) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The checksums of the first values of its variables, and of the other parts of its expressions."""
        values: set[float | None] = set()
        parts: set[float | None] = set()
        visits: dict[tuple[object, int], int] = {}
        events = itertools.count()

        def look(frame: FrameType, event: str, returned: Any) -> Any:
            if next(events) > _EVENTS:
                sys.settrace(None)
            elif str(frame.f_globals.get("__name__")).partition(".")[
                0
            ] not in _LIBRARIES and not _is_conversion(frame.f_globals.get(frame.f_code.co_name)):
                place = frame.f_code, frame.f_lineno if event == "line" else -len(event)
                visits[place] = visits.get(place, 0) + 1
                if visits[place] <= _VISITS:
                    values.update(map(checksum, (returned, *frame.f_locals.values())))
                    if event == "line":
                        parts.update(map(checksum, self._read_line(frame)))
                return look
            return None

        before = sys.gettrace()
        sys.settrace(look)
        try:
            run()
        finally:
            sys.settrace(before)
        return tuple(sorted(filter(None, values))), tuple(sorted(filter(None, parts - values)))

    def _read_line(self, frame: FrameType) -> Iterator[Any]:
        """Keeps the formulas of the line that is about to run, and yields the values of its parts."""
        source = frame.f_globals.get("__source__") or "".join(linecache.getlines(frame.f_code.co_filename))
        is_lambda = frame.f_code.co_name == "<lambda>"
        for target, value in _computations(source).get((frame.f_lineno, is_lambda), ()):
            if value not in self._parts:
                self._parts[value] = [part for part in ast.walk(value) if _is_arithmetic(part, frame)]
            yield from (_evaluated(part, frame) for part in self._parts[value])
            if self._with_formulas and value not in self._read:
                self._read.add(value)
                forms = self._forms(value, frame)
                if target:
                    self._definitions[frame.f_code, target] = [f for f in forms if operations_in(f[0])]

    def _forms(self, node: ast.expr, frame: FrameType) -> list[_Form]:
        """The expression as it stands, and with its variables written out. Each is kept as a formula."""
        value = _evaluated(node, frame) if _is_lookup(node) else None
        if isinstance(node, ast.Constant | ast.Slice) and not any(
            isinstance(n, ast.Name) for n in ast.walk(node)
        ):
            return [(node, {})]
        if isinstance(node, ast.Name) and node.id not in frame.f_locals and isinstance(value, float):
            return self._kept([(ast.Constant(value), {})], least=0)
        if isinstance(node, ast.Name) and sort_of(value) in _NUMERIC:
            return [_hole(node, sort_of(value)), *self._definitions.get((frame.f_code, node.id), ())]
        match node:
            case ast.BinOp(left, operator, right):
                return self._combined(lambda a, b: ast.BinOp(a, operator, b), [left, right], frame)
            case ast.UnaryOp(sign, operand):
                return self._combined(lambda a: ast.UnaryOp(sign, a), [operand], frame)
            case ast.Attribute(inner, "T"):
                return self._combined(lambda a: ast.Attribute(a, "T"), [inner], frame)
            case ast.Subscript(inner, ast.Slice() as index) if sort_of(value) != "list":
                return self._combined(ast.Subscript, [inner, index], frame)
            case ast.Call(_, arguments, []) if _is_lookup(node.func) and (forms := self._call(node, frame)):
                return forms
            case ast.IfExp() | ast.Tuple() | ast.Call():
                arguments = [part for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr)]
                for part in arguments:
                    self._forms(part, frame)
        return [_hole(node, sort_of(value) if sort_of(value) in _NUMERIC else "")]

    def _call(self, node: ast.Call, frame: FrameType) -> list[_Form]:
        function = _evaluated(node.func, frame)
        name = getattr(function, "__name__", "")
        if len(node.args) == 1 and (function is float or _is_conversion(function)):
            return self._forms(node.args[0], frame)
        called = _numpy_name(function)
        callee: _Form = ast.Name(called or name), {}
        if getattr(function, "__module__", "") == oracles.__name__:
            callee = _hole(node.func, "function")
        elif not (called or any(function is built_in for built_in in _BUILT_INS)):
            return []
        return self._combined(
            lambda *given: ast.Call(callee[0], list(given), []), node.args, frame, callee[1]
        )

    def _combined(
        self,
        join: Callable[..., ast.expr],
        parts: list[ast.expr],
        frame: FrameType,
        more: _Holes | None = None,
    ) -> list[_Form]:
        forms = []
        for chosen in itertools.islice(itertools.product(*(self._forms(p, frame) for p in parts)), 64):
            holes = {name: sort for _, its in chosen for name, sort in its.items()} | (more or {})
            forms.append((join(*(node for node, _ in chosen)), holes))
        # The one with the fewest variables is the likeliest to fit the student's.
        return self._kept(forms[:1] + sorted(forms[1:], key=lambda form: len(form[1]))[: _MOST_FORMS - 1])

    def _kept(self, forms: list[_Form], least: int = 2) -> list[_Form]:
        for node, holes in forms:
            if operations_in(node) >= least and len(holes) <= _MOST_HOLES:
                template = ast.unparse(node).replace("np.", "{np}.")
                for number, name in enumerate(holes):
                    template = template.replace(name, f"{{{number}}}")
                self.formulas[Formula(template, tuple(holes.values()), operations_in(node))] = None
        return forms


def _hole(node: ast.expr, sort: Sort) -> _Form:
    name = f"«{ast.unparse(node).encode().hex()}»"
    return ast.Name(name), {name: sort}


def _is_lookup(node: ast.expr) -> bool:
    """Whether evaluating it calls nothing."""
    return isinstance(node, ast.Name | ast.Attribute | ast.Subscript) and not any(
        isinstance(part, ast.Call | ast.NamedExpr) for part in ast.walk(node)
    )


def _evaluated(node: ast.expr, frame: FrameType) -> Any:
    with suppress(Exception):
        return eval(_compiled(node), frame.f_globals, frame.f_locals)
    return None


@cache
def _compiled(node: ast.expr) -> CodeType:
    return compile(ast.Expression(node), "<reference>", "eval")


def _is_arithmetic(node: ast.AST, frame: FrameType) -> bool:
    """Whether it computes something, and can be computed once more to no effect."""
    if not isinstance(node, ast.BinOp | ast.UnaryOp | ast.Call):
        return False
    calls = [
        part for part in ast.walk(node) if isinstance(part, ast.Call | ast.NamedExpr | ast.comprehension)
    ]
    called = (
        _evaluated(c.func, frame) if isinstance(c, ast.Call) and _is_lookup(c.func) else None for c in calls
    )
    return all(_numpy_name(f) or f in (float, *_BUILT_INS) or _is_conversion(f) for f in called)


def _numpy_name(function: Any) -> str:
    name = getattr(function, "__name__", "")
    homes = {f"np.{name}": getattr(np, name, None), f"np.linalg.{name}": getattr(np.linalg, name, None)}
    return next((text for text, found in homes.items() if found is function is not None), "")


def _is_conversion(function: Any) -> bool:
    """Whether it is a helper that hands back any array of floats as it is."""
    return isinstance(function, FunctionType) and function.__closure__ is None and _hands_back(function)


@cache
def _hands_back(function: FunctionType) -> bool:
    with suppress(Exception), np.errstate(all="ignore"):
        return function(sample := np.array([2.0, -3.0])) is sample
    return False


@cache
def _computations(source: str) -> dict[tuple[int, bool], list[tuple[str, ast.expr]]]:
    """By line, and by whether a `lambda` does it: what is computed, and the variable that gets it."""
    found: dict[tuple[int, bool], list[tuple[str, ast.expr]]] = {}
    for node in ast.walk(ast.parse(source)):
        for target, value in _computed(node):
            line = value.lineno if isinstance(node, ast.Lambda) else getattr(node, "lineno", 0)
            found.setdefault((line, isinstance(node, ast.Lambda)), []).append(
                (getattr(target, "id", ""), value)
            )
    return found


def _computed(node: ast.AST) -> Iterator[tuple[ast.AST | None, ast.expr]]:
    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
            yield from zip(targets, values, strict=False)
        case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
            yield target, value
        case ast.Return(ast.expr() as value) | ast.Expr(value) | ast.Lambda(_, value):
            yield None, value
