"""Notations that can be told apart only by the shape that is asked for, such as `(0,5; 1,5)`."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from grader.formulas.errors import FormulaError
from grader.formulas.formula import Formula
from grader.formulas.parsing import MAX_LENGTH

_LETTERS, _NUMBERED = ("x", "y", "z"), ("x1", "x2", "x3")


def read_in_shape(written: object, variables: Sequence[str], shape: tuple[int, ...]) -> Formula:
    """The first reading that has the shape once it is squeezed; else the usual one, or its error."""
    written = _without_singletons(written, depth=4)
    is_list_in_text = bool(shape) and isinstance(written, str)
    readings: list[Formula | FormulaError] = []
    for names in _namings(tuple(variables)):
        for spelling in _spellings(written):
            try:
                readings.append(formula := Formula.read(spelling, names, decimal_comma=not is_list_in_text))
            except FormulaError as error:
                readings.append(error)
                continue
            if squeezed(formula.shape) == shape:
                return formula
    if isinstance(readings[0], FormulaError):
        raise readings[0]
    return readings[0]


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
    if isinstance(written, str) and len(written) <= MAX_LENGTH:
        # `x1 = 1, x2 = 2`, `<1, 2>` and `(1 2)`.
        bare = re.sub(r"\b\w{1,20}\*? ?=", "", written).strip().removesuffix(".")
        bare = bare[1:-1] if bare[:1] + bare[-1:] in ("()", "<>", "⟨⟩") and "(" not in bare[1:] else bare
        yield f"[{bare}]"
        # Decimal commas. In `(1,2)` and `[1,2]` the comma is surely a separator.
        if not re.fullmatch(r"[(\[][^,;]*,[^,;]*[)\]]", written.strip()):
            yield f"[{re.sub(r'(?<=[0-9]),(?=[0-9])', '.', bare)}]"
