"""Numbers, arrays and polynomials as a report writes them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_LONGEST_ROW = 10


def show(value: Any, digits: int = 6) -> str:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, np.ndarray | list | tuple):
        items = [show(item, digits) for item in value[:_LONGEST_ROW]]
        return "[" + ", ".join(items + ["…"] * (len(value) > _LONGEST_ROW)) + "]"
    return f"{value + 0.0:.{digits}g}" if isinstance(value, float) else str(value)


def show_apart(first: Any, second: Any) -> tuple[str, str]:
    """Two values, with as many digits as it takes to tell them apart."""
    digits = next((d for d in (6, 9) if show(first, d - 2) != show(second, d - 2)), 12)
    return show(first, digits), show(second, digits)


def variable(index: int) -> str:
    return f"x{index + 1}".translate(_SUBSCRIPTS)


def polynomial(terms: Iterable[tuple[float, str]]) -> str:
    """A polynomial as text, from (coefficient, monomial) pairs."""
    text = ""
    for coefficient, monomial in terms:
        if coefficient:
            size = "" if abs(coefficient) == 1 and monomial else f"{abs(coefficient):.4g}"
            text += (" − " if coefficient < 0 else " + ") + size + monomial
    return (text[3:] if text.startswith(" + ") else "−" + text[3:]) if text else "0"


def quadratic_terms(Q: Any, linear: Any) -> list[tuple[float, str]]:
    """The (coefficient, monomial) pairs of ½xᵀQx + linearᵀx."""
    names = [variable(i) for i in range(len(linear))]
    squares = [(Q[i, i] / 2, f"{name}²") for i, name in enumerate(names)]
    products = [(Q[i, j], names[i] + names[j]) for j in range(len(names)) for i in range(j)]
    return [*squares, *products, *zip(linear, names, strict=True)]
