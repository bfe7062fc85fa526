"""A formula that has been read: its values, its derivatives and how it is written."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from grader.formulas import errors, parsing, writing
from grader.formulas.derivatives import derivative
from grader.formulas.errors import FormulaError
from grader.formulas.tree import CONSTANTS, OPERATIONS, Node, apply, number

_MAX_EXACT_BITS = 4000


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
        given = np.asarray(points, dtype=float)
        steps, outputs = self._program
        values: list[Any] = [given[..., i] for i in range(len(self.variables))]
        with np.errstate(all="ignore"):
            for function, places in steps:
                values.append(function(*[values[place] for place in places]))
        result = np.empty((*given.shape[:-1], len(outputs)))
        for index, place in enumerate(outputs):
            result[..., index] = values[place]
        return (
            result.reshape(*given.shape[:-1], *self.shape) if given.ndim > 1 else result.reshape(self.shape)
        )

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

    @cached_property
    def _program(self) -> tuple[list[tuple[Callable[..., Any], tuple[int, ...]]], list[int]]:
        """Steps that each append one value to the variables', and the places of the entries among them."""
        steps: list[tuple[Callable[..., Any], tuple[int, ...]]] = []
        by_form: dict[object, int] = {("variable", name, ()): i for i, name in enumerate(self.variables)}
        by_identity: dict[int, int] = {}

        def place_of(node: Node) -> int:
            if id(node) not in by_identity:
                places = tuple(map(place_of, node.args))
                if (form := (node.op, node.text, places)) not in by_form:
                    by_form[form] = len(self.variables) + len(steps)
                    steps.append((OPERATIONS[node.op] if places else _constant(node), places))
                by_identity[id(node)] = by_form[form]
            return by_identity[id(node)]

        return steps, [place_of(entry) for entry in self.tree.entries]

    def __reduce__(self) -> tuple[type[Formula], tuple[Node, tuple[str, ...]]]:
        return Formula, (self.tree, self.variables)


def _constant(node: Node) -> Callable[[], float]:
    value = CONSTANTS[node.text] if node.op == "constant" else float(node.text)
    return lambda: value
