"""The tree of a formula, and the functions and constants that it may hold."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

CONSTANTS = {"pi": math.pi, "e": math.e, "inf": math.inf}


def _folded(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: functools.reduce(function, values)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{"sqrt": np.sqrt, "cbrt": np.cbrt, "exp": np.exp, "log": np.log, "abs": np.abs, "sign": np.sign},
    **{"sin": np.sin, "cos": np.cos, "tan": np.tan, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan},
    **{"sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh, "floor": np.floor, "ceiling": np.ceil},
    **{"max": _folded(np.maximum), "min": _folded(np.minimum)},
}
OPERATIONS: dict[str, Callable[..., Any]] = {
    **{"add": _folded(np.add), "mul": _folded(np.multiply)},
    **{"neg": np.negative, "div": np.divide, "pow": np.power},
    **FUNCTIONS,
}


@dataclass(frozen=True)
class Node:
    """`op` is `number`, `constant` or `variable`, with its `text`; or `list` or one of `OPERATIONS`.

    `add`, `mul`, `max` and `min` take any number of `args`. A `list` holds scalars, or lists of scalars.
    """

    op: str
    args: tuple[Node, ...] = ()
    text: str = ""

    def walk(self) -> Iterator[Node]:
        """This node and all below it, each once."""
        seen, pending = {id(self)}, [self]
        for node in pending:
            yield node
            for arg in node.args:
                if id(arg) not in seen:
                    seen.add(id(arg))
                    pending.append(arg)

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.args), *self.args[0].shape) if self.op == "list" else ()

    @property
    def entries(self) -> list[Node]:
        """Its scalars, row by row."""
        return [entry for arg in self.args for entry in arg.entries] if self.op == "list" else [self]

    def each(self, change: Callable[[Node], Node]) -> Node:
        """The same shape, with each scalar changed."""
        return apply("list", *(arg.each(change) for arg in self.args)) if self.op == "list" else change(self)


def apply(op: str, *args: Node) -> Node:
    return Node(op, args)


def number(value: float) -> Node:
    if value < 0:
        return apply("neg", number(-value))
    if math.isinf(value):
        return Node("constant", text="inf")
    return Node("number", text=repr(abs(float(value))).removesuffix(".0"))


ZERO, ONE, TWO = number(0), number(1), number(2)
