"""Notations that can be told apart only by the shape that is asked for, such as `(0,5; 1,5)`."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from grader.formulas.errors import FormulaError
from grader.formulas.formula import Formula
from grader.formulas.parsing import MAX_LENGTH

_LETTERS, _NUMBERED = ("x", "y", "z"), ("x1", "x2", "x3")
_TIGHT_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")


def read_in_shape(
    written: object, variables: Sequence[str], shape: tuple[int, ...], *, rename: bool = True
) -> Formula:
    """The first reading that has the shape once it is squeezed; else the usual one, or its error."""
    is_list_in_text = bool(shape) and isinstance(written, str)
    others = []
    for formula in readings(written, variables, decimal_comma=not is_list_in_text, rename=rename):
        if squeezed(formula.shape) == shape:
            return formula
        others.append(formula)
    return others[0]


def readings(
    written: object, variables: Sequence[str] = (), *, decimal_comma: bool, rename: bool = True
) -> Iterator[Formula]:
    """All that it may mean, the usual reading first. If nothing, raises the error of the usual one."""
    written = _without_singletons(written, depth=4)
    faults, is_read = [], False
    for names in _namings(tuple(variables)) if rename else [variables]:
        for spelling in _spellings(written):
            try:
                formula = Formula.read(spelling, names, decimal_comma=decimal_comma)
            except FormulaError as error:
                faults.append(error)
            else:
                is_read = True
                yield formula
    if not is_read:
        raise faults[0]


def as_vector(value: object) -> object:
    """A solution as SymPy gives it, such as `{x1: 1, x2: 2}`, as a list. Anything else is left alone."""
    if isinstance(value, dict):
        stems = {re.sub(r"_?[0-9]+$", "", name) for name in value}
        if len(stems) == 1 or value.keys() <= set(_LETTERS):
            return [value[name] for name in sorted(value, key=lambda name: (len(name), name))]
    return value


def with_decimal_points(written: object) -> object:
    """With a point for each comma between digits, in a text or in the texts of a vector or matrix."""
    if isinstance(written, list):
        return [with_decimal_points(item) for item in written]
    return _TIGHT_COMMA.sub(".", written) if isinstance(written, str) else written


def squeezed(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(size for size in shape if size != 1)


def _without_singletons(written: object, depth: int) -> object:
    if isinstance(written, np.ndarray):
        return np.squeeze(written)
    if not (isinstance(written, list) and depth):
        return written
    items = [_without_singletons(item, depth - 1) for item in written]
    return items[0] if len(items) == 1 else items


def _namings(variables: tuple[str, ...]) -> list[tuple[str, ...]]:
    """`x, y` may stand for `x1, x2`, and the other way round."""
    usual = [_LETTERS[: len(variables)], _NUMBERED[: len(variables)]]
    return [variables, *(names for names in usual if variables in usual and names != variables)]


def _spellings(written: object) -> Iterator[object]:
    yield written
    if isinstance(written, list):
        yield with_decimal_points(written)
    if isinstance(written, str) and len(written) <= MAX_LENGTH:
        # `x1 = 1, x2 = 2`, `<1, 2>` and `(1 2)`.
        bare = re.sub(r"\b\w{1,20}\*? ?=", "", written).strip().removesuffix(".")
        bare = bare[1:-1] if bare[:1] + bare[-1:] in ("()", "<>", "⟨⟩") and "(" not in bare[1:] else bare
        yield f"[{bare}]"
        # Decimal commas. In `(1,2)` and `[1,2]` the comma is surely a separator.
        if not re.fullmatch(r"[(\[][^,;]*,[^,;]*[)\]]", written.strip()):
            yield f"[{with_decimal_points(bare)}]"
