"""The problem as a SymPy formula.

It is an opaque function of the student's symbols. Given numbers it calls the oracle, and its derivative is
the next oracle, so any objective will do and the iterates are traced as usual.
"""

import contextlib
import functools
import itertools
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import FrameType, ModuleType
from typing import Any

import numpy as np
import sympy

from grader.problems.oracles import CallLimitReached
from grader.sandbox import places

Oracle = Callable[[Any], Any]

NAMES: dict[str, Any] = {}
"""The functions that the text of a formula may name."""

_MOST_LINES = 150
_WIDTH = 1e-5
_A_STEP = re.compile(r"al(ph|f)a\w*|lam\w*|beta|gamma|mu|eta|[ahkstαλ]")
_names = ("fq" + "".join(letters) for letters in itertools.product("bdgjkq", repeat=6))
"""Code that tidies a text leaves these alone, as it does `sin`."""


def usual_symbols(size: int) -> list[Any]:
    return list(sympy.symbols("x y"))[:size] if size < 3 else list(sympy.symbols(f"x1:{size + 1}"))


def formula(oracles: Sequence[Oracle], symbols: Sequence[Any], rank: int) -> Any:
    """An expression, or for a `rank` of 1 or 2 a matrix of them. Each oracle is the last one's derivative."""
    size, entry = len(symbols), _entries(oracles, len(symbols), rank)
    if not rank:
        # The text of a derivative may be evaluated too.
        for index in (index for order in (1, 2) for index in itertools.product(range(size), repeat=order)):
            entry(index)
        return entry(())(*symbols)
    return sympy.Matrix(size, size ** (rank - 1), lambda i, j: entry((int(i), int(j))[:rank])(*symbols))


def of_symbols(oracles: Sequence[Oracle], size: int) -> Callable[..., Any]:
    """The first oracle, which gives a formula when its point is made of symbols."""
    symbolic = _entries(oracles, size, 0)(())

    def function(*given: Any) -> Any:
        point = np.array(given, dtype=object).reshape(-1)
        is_symbolic = any(getattr(x, "free_symbols", None) for x in point)
        return symbolic(*point) if is_symbolic else oracles[0](*given)

    return function


def _entries(oracles: Sequence[Oracle], size: int, rank: int) -> Callable[[tuple[int, ...]], Any]:
    """The SymPy function for each entry of each derivative, by its indices."""

    @functools.lru_cache(maxsize=4)
    def answer(order: int, point: tuple[float, ...]) -> Any:
        if order < len(oracles):
            return np.asarray(oracles[order](point if size > 1 else point[0]))
        shifts = _WIDTH * np.eye(size)
        slopes = [answer(order - 1, tuple(point + e)) - answer(order - 1, tuple(point - e)) for e in shifts]
        return np.stack(slopes, axis=-1) / (2 * _WIDTH)

    @functools.cache
    def entry(index: tuple[int, ...]) -> Any:
        def number(*point: Any) -> float:
            values = answer(len(index) - rank, tuple(map(float, point)))
            return float(values.reshape((size,) * len(index))[index])

        def evaluated(cls: Any, *point: Any) -> Any:
            return sympy.Float(number(*point)) if all(x.is_number for x in point) else None

        def derivative(self: Any, argindex: int = 1) -> Any:
            return entry(tuple(sorted((*index, argindex - 1))))(*self.args)

        members = {"eval": classmethod(evaluated), "fdiff": derivative, "is_extended_real": True}
        members["_imp_"] = staticmethod(lambda *x: np.vectorize(number, otypes=[float])(*x)[()])
        function = type(next(_names), (sympy.Function,), members)
        # So that its name is understood in a text that SymPy or `eval` reads.
        setattr(sympy, function.__name__, function)
        sympy.__all__.append(function.__name__)
        NAMES[function.__name__] = function
        return function

    return entry


def own_symbols(trial: Callable[[], Any], modules: Iterable[ModuleType], size: int) -> list[Any]:
    """The symbols in which the solver expects its formula: those in its variables as it begins to run."""
    groups: dict[tuple[Any, ...], None] = {}
    lines = itertools.count()

    def look(frame: FrameType, event: str, argument: Any) -> Any:
        if not places.is_students(frame):
            return None
        variables = frame.f_locals
        own = getattr(variables.get("self"), "__dict__", {})
        groups.update(dict.fromkeys(_groups([*variables.values(), *own.values()])))
        if next(lines) > _MOST_LINES:
            raise CallLimitReached
        return look

    sys.settrace(look)
    with contextlib.suppress(BaseException):
        trial()
    sys.settrace(None)
    found = [*groups, *_groups(value for module in modules for value in vars(module).values())]
    singles = [*dict.fromkeys(symbol for group in found for symbol in group)]
    variables = sorted((s for s in singles if not _A_STEP.fullmatch(s.name)), key=_alphabetical) or singles
    options = (
        *(group for group in found if len(group) > 1 and set(group) <= set(variables)),
        variables[:size],
    )
    return next((list(group) for group in options if len(group) == size), usual_symbols(size))


def _groups(values: Iterable[Any]) -> Iterator[tuple[Any, ...]]:
    for value in values:
        items = tuple(value[:20]) if isinstance(value, list | tuple | sympy.MatrixBase) else (value,)
        if items and all(isinstance(item, sympy.Symbol) for item in items):
            yield items


def _alphabetical(symbol: Any) -> tuple[bool, str]:
    return not symbol.name.startswith(("x", "y", "z")), symbol.name
