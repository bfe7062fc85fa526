"""A formula that has been read: its values, its derivatives and how it is written."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from grader.formulas import errors, parsing, writing
from grader.formulas.derivatives import derivative
from grader.formulas.errors import FormulaError
from grader.formulas.tree import CONSTANTS, OPERATIONS, Node, apply, number

_MAX_EXACT_BITS = 4000
_ROUND_OFF, _NOISY_RUNS = 2.0**-52, 6
_MOST_DECIMALS = 30
_LARGEST = 1e150


@dataclass(frozen=True)
class Formula:
    """A scalar, vector or matrix of expressions in some variables. It can be stored in a key."""

    tree: Node
    variables: tuple[str, ...] = ()

    @classmethod
    def read(cls, written: object, variables: Sequence[str] = (), *, decimal_comma: bool = True) -> Formula:
        """From text, a number, an array, or lists of these. Raises `FormulaError`.

        A text such as `0,5` is one number, unless `decimal_comma` is off.
        """
        room = parsing.MAX_NODES

        def tree_of(value: object, depth: int) -> Node:
            nonlocal room
            room -= len(value) // 2 + 1 if isinstance(value, str) and depth else 1
            if room < 0 or (isinstance(value, np.ndarray) and value.size > room):
                raise FormulaError(errors.TOO_LARGE, most=parsing.MAX_NODES)
            value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
            if isinstance(value, str):
                return parsing.parse(value, variables, decimal_comma=decimal_comma)
            if isinstance(value, list | tuple):
                if depth == 2:
                    raise FormulaError(errors.RAGGED)
                return parsing.listed([tree_of(item, depth + 1) for item in value])
            if isinstance(value, bool) or not isinstance(value, int | float):
                raise FormulaError(errors.NOT_A_FORMULA)
            if math.isnan(value):
                raise FormulaError(errors.NOT_A_NUMBER)
            return number(value)

        return cls(parsing.bounded(tree_of(written, 0)), tuple(variables))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.tree.shape

    @property
    def entries(self) -> list[Formula]:
        """Its scalars, row by row."""
        return [replace(self, tree=entry) for entry in self.tree.entries]

    @property
    def used(self) -> set[str]:
        """The variables that it mentions."""
        return {node.text for node in self.tree.walk() if node.op == "variable"}

    def at(self, points: ArrayLike = ()) -> NDArray[np.float64]:
        """The value at a point; or at many, along the leading axes, which also lead in the result.

        Where it is undefined or overflows, it is `nan` or infinite, with no warning.
        """
        return self._run(np.asarray(points, dtype=float), lambda node, value: value)

    def uncertainty(self, points: ArrayLike, digits: int) -> NDArray[np.float64]:
        """How far round-off may move each value, and the rounding of decimals with at least these digits.

        It is `nan` where that cannot be told.
        """
        given, rng = np.asarray(points, dtype=float), np.random.default_rng(0)

        def jittered(node: Node, value: Any) -> Any:
            if node.op in ("exp", "pow", "sinh", "cosh"):
                # What follows from an overflow or an underflow is unknown, even if it is finite.
                value = np.where((np.abs(value) < _LARGEST) & (np.abs(value) > 1 / _LARGEST), value, np.nan)
            shake = _ROUND_OFF * rng.choice((-2, -1, 1, 2), given.shape[:-1])
            return value * (1 + shake) if node.args else value

        def nudged(decimal: Node) -> NDArray[np.float64]:
            half = 0.501 * 10.0 ** int(Decimal(decimal.text).as_tuple().exponent)
            return self._run(given, lambda node, value: value + half if node == decimal else value)

        numbers = dict.fromkeys(node for node in self.tree.walk() if node.op == "number" and "." in node.text)
        decimals = [node for node in numbers if len(Decimal(node.text).as_tuple().digits) >= digits]
        exact = self.at(given)
        with np.errstate(all="ignore"):
            noise = np.max([np.abs(self._run(given, jittered) - exact) for _ in range(_NOISY_RUNS)], axis=0)
            return np.asarray(10 * noise + sum(np.abs(nudged(d) - exact) for d in decimals[:_MOST_DECIMALS]))

    def derivative(self, variable: str) -> Formula:
        return replace(self, tree=derivative(self.tree, variable))

    def gradient(self) -> Formula:
        """Of a scalar, its gradient; of a vector, its Jacobian. So the gradient's is the Hessian."""

        def row(entry: Node) -> Node:
            return apply("list", *(derivative(entry, name) for name in self.variables))

        return replace(self, tree=self.tree.each(row))

    def __str__(self) -> str:
        return writing.as_text(self.tree)

    def latex(self) -> str:
        return writing.as_latex(self.tree)

    def sympy(self) -> Any:
        """An exact expression or `Matrix`, in real symbols named as the variables.

        Raises `FormulaError` for a power too large to work out. What SymPy then does with it is not bounded.
        """
        import sympy

        names = {"abs": "Abs", "max": "Max", "min": "Min", "add": "Add", "mul": "Mul"}
        others: dict[str, Callable[..., Any]] = {
            "neg": lambda u: -u,
            "div": lambda u, v: u / v,
            "cbrt": lambda u: sympy.real_root(u, 3),
            "list": lambda *items: list(items),
        }

        def power(base: Any, exponent: Any) -> Any:
            sizes = [max(abs(n.p), n.q).bit_length() for n in base.atoms(sympy.Rational)]
            most = max((abs(n) for n in exponent.atoms(sympy.Rational)), default=1)
            if most * max(sizes, default=1) > _MAX_EXACT_BITS:
                raise FormulaError(errors.TOO_LARGE, most=parsing.MAX_NODES)
            return base**exponent

        def converted(node: Node) -> Any:
            match node.op:
                case "number":
                    return sympy.Rational(node.text)
                case "constant":
                    return {"pi": sympy.pi, "e": sympy.E, "inf": sympy.oo}[node.text]
                case "variable":
                    return sympy.Symbol(node.text, real=True)
            function = power if node.op == "pow" else others.get(node.op)
            return (function or getattr(sympy, names.get(node.op, node.op)))(*map(converted, node.args))

        return sympy.Matrix(converted(self.tree)) if self.shape else converted(self.tree)

    def _run(self, points: NDArray[np.float64], alter: Callable[[Node, Any], Any]) -> NDArray[np.float64]:
        steps, outputs = self._program
        values: list[Any] = [points[..., i] for i in range(len(self.variables))]
        with np.errstate(all="ignore"):
            for node, places in steps:
                value = OPERATIONS[node.op](*[values[i] for i in places]) if places else _constant(node)
                values.append(alter(node, value))
        result = np.empty((*points.shape[:-1], len(outputs)))
        for index, place in enumerate(outputs):
            result[..., index] = values[place]
        return result.reshape((*points.shape[:-1], *self.shape))

    @cached_property
    def _program(self) -> tuple[list[tuple[Node, tuple[int, ...]]], list[int]]:
        """Steps that each append one value to the variables', and the places of the entries among them."""
        steps: list[tuple[Node, tuple[int, ...]]] = []
        by_form: dict[object, int] = {("variable", name, ()): i for i, name in enumerate(self.variables)}
        by_identity: dict[int, int] = {}

        def place_of(node: Node) -> int:
            if id(node) not in by_identity:
                places = tuple(map(place_of, node.args))
                if (form := (node.op, node.text, places)) not in by_form:
                    by_form[form] = len(self.variables) + len(steps)
                    steps.append((node, places))
                by_identity[id(node)] = by_form[form]
            return by_identity[id(node)]

        return steps, [place_of(entry) for entry in self.tree.entries]


def _constant(node: Node) -> float:
    return CONSTANTS[node.text] if node.op == "constant" else float(node.text)
