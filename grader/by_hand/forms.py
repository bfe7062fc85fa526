"""What a part's answer may be: how it is read, whatever way it was typed, and when two are the same."""

from __future__ import annotations

import math
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from grader.authoring.question import Sampled
from grader.by_hand.dice import Exact
from grader.formulas.errors import FormulaError
from grader.formulas.formula import Formula
from grader.formulas.notations import as_vector, read_in_shape, readings, squeezed, with_decimal_points
from grader.text import Text

_SIMPLE = 2000
"""A fraction with a denominator up to this was meant exactly."""
_OTHER_FORM = Text("It should be {form}.", "Debería ser {form}.")
_NOT_FINITE = Text("It is not a finite real number.", "No es un número real finito.")
_CONJUNCTION = re.compile(r",?\s+(?:and|y|e)\s+")
_HULL = re.compile(r"^\s*(?:conv|co)\b", re.IGNORECASE)
_REASON = re.compile(r"\b(?:because|since|porque|pues|puesto que|ya que)\b.*", re.IGNORECASE | re.DOTALL)
_NOTHING = re.compile(r"\W*|none|ningun[oa]|vac[ií]o|empty", re.IGNORECASE)
_FILLERS = {"a", "an", "the", "is", "it", "f", "un", "una", "el", "la", "es", "de"}
_FILLERS |= {"point", "punto", "function", "funcion", "local", "relativo", "test", "criterio"}


class Form(ABC):
    """The kind of value that one part asks for. It goes into the handout, and hides nothing."""

    @abstractmethod
    def describe(self) -> Text: ...

    @abstractmethod
    def read(self, given: Any) -> Any:
        """From typed text or a variable's plain value. Raises `FormulaError`."""

    @abstractmethod
    def same(self, found: Any, expected: Any) -> bool: ...

    def typed(self, value: Any) -> Any:
        """As a student could write it in Python."""
        if isinstance(value, np.ndarray | list):
            return [self.typed(item) for item in value]
        if isinstance(value, int | Fraction) and value.denominator == 1:
            return int(value)
        if isinstance(value, Fraction) and value.denominator <= _SIMPLE and not _is_decimal(value):
            return str(value)
        return float(f"{float(value):.7g}") if isinstance(value, float | Fraction) else str(value)

    def _unfit(self) -> FormulaError:
        return FormulaError(_OTHER_FORM, form=self.describe())


@dataclass(frozen=True)
class Numbers(Form):
    """A number; with `rows`, a vector; with `columns` too, a matrix."""

    rows: int = 0
    columns: int = 0
    within: float = 0
    """How far an entry may be off, where the problem itself is worked with decimals."""

    def describe(self) -> Text:
        if self.columns:
            return Text("a {m}×{n} matrix, row by row", "una matriz {m}×{n}, fila por fila").format(
                m=self.rows, n=self.columns
            )
        many = Text("a list of {n} numbers", "una lista de {n} números").format(n=self.rows)
        return many if self.rows else Text("a number", "un número")

    def read(self, given: Any) -> Any:
        shape = tuple(filter(None, (self.rows, self.columns)))
        formula = read_in_shape(as_vector(_without_columns(given)), (), squeezed(shape))
        # A matrix may also come row after row in one list.
        if squeezed(formula.shape) not in (squeezed(shape), (self.rows * self.columns,)):
            raise self._unfit()
        return _fractions(formula).reshape(shape)[()]

    def same(self, found: Any, expected: Any) -> bool:
        return _are_close(found, expected, self.within)


@dataclass(frozen=True)
class Unordered(Form):
    """A set of numbers or, with `size`, of points with so many coordinates."""

    size: int = 0
    within: float = 0
    labels: str = ""
    """A letter that may precede each number, as in `g1`."""

    def describe(self) -> Text:
        if self.size:
            return Text("a list of points, in any order", "una lista de puntos, en cualquier orden")
        return Text("a list of numbers, in any order", "una lista de números, en cualquier orden")

    def read(self, given: Any) -> list[Any]:
        if isinstance(given, str) and _NOTHING.fullmatch(given.strip()):
            return []
        if given == [] if isinstance(given, list) else isinstance(given, np.ndarray) and not given.size:
            return []
        given = self._bare(given)
        if isinstance(given, str) and not self.size and re.search(r";|, ", given):
            given = with_decimal_points(given)
        for formula in readings(_without_columns(given), decimal_comma=False):
            shape = squeezed(formula.shape)
            if shape[-1:] == (self.size,) if self.size else len(shape) < 2:
                return list(_fractions(formula).reshape((-1, self.size) if self.size else -1))
        raise self._unfit()

    def same(self, found: Any, expected: Any) -> bool:
        close = np.array([[_are_close(one, other, self.within) for other in expected] for one in found])
        return bool(close.any(0).all() and close.any(1).all()) if close.size else len(found) == len(expected)

    def _bare(self, given: Any) -> Any:
        """Without labels, and without the dicts in which SymPy gives solutions and eigenvalues."""
        if isinstance(given, dict):
            return [given[name] for name in sorted(given)] if self.size else list(given)
        if isinstance(given, list):
            return [self._bare(item) for item in given]
        if isinstance(given, str):
            given = _CONJUNCTION.sub(", ", unicodedata.normalize("NFKC", given) if self.labels else given)
            return re.sub(rf"(?i){self.labels}_?(?=\d)", "", given) if self.labels else _HULL.sub("", given)
        return given


@dataclass(frozen=True)
class Formulas(Form):
    """A formula in some variables, or a vector or matrix of them.

    Its values are arrays of functions. Each takes a point, and has `derivative(i)` in variable `i`, from 0.
    """

    variables: tuple[str, ...]
    shape: tuple[int, ...] = ()

    @property
    def points(self) -> Any:
        """Where two formulas are compared. None has a coordinate that is 0, 1 or equal to another."""
        counts = np.arange(1, 1 + 8 * len(self.variables)).reshape(8, len(self.variables))
        return np.round(2.9 * np.sin(counts**2 * 0.7) + 0.4, 3)

    def describe(self) -> Text:
        what = [
            Text("a formula", "una fórmula"),
            Text("a list of {size} formulas", "una lista de {size} fórmulas"),
            Text("a {size} matrix of formulas", "una matriz {size} de fórmulas"),
        ][len(self.shape)].format(size="×".join(map(str, self.shape)))
        return what + Text(" in {x}", " en {x}").format(x=", ".join(self.variables))

    def read(self, given: Any) -> Any:
        if isinstance(given, Sampled):
            return self._from_samples(given.values)
        if isinstance(given, list) and _has_samples(given):
            if len(given) != next(iter(self.shape), 0):
                raise self._unfit()
            return np.array([Formulas(self.variables, self.shape[1:]).read(item) for item in given])
        formula = read_in_shape(_without_columns(given), self.variables, squeezed(self.shape))
        if squeezed(formula.shape) != squeezed(self.shape):
            raise self._unfit()
        return np.array([_Written(entry) for entry in formula.entries]).reshape(self.shape)[()]

    def same(self, found: Any, expected: Any) -> bool:
        pairs = zip(np.ravel(found), np.ravel(expected), strict=True)
        values = np.array([[(one(x), other(x)) for x in self.points] for one, other in pairs], dtype=float)
        return bool(np.allclose(values[..., 0], values[..., 1], rtol=1e-4, atol=1e-4))

    def _from_samples(self, samples: Sequence[Any]) -> Any:
        try:
            columns = np.array(samples, dtype=float).reshape(len(self.points), math.prod(self.shape)).T
        except (TypeError, ValueError):
            raise self._unfit() from None
        tables = [_Tabulated(dict(zip(map(tuple, self.points), column, strict=True))) for column in columns]
        return np.array(tables).reshape(self.shape)[()]


@dataclass(frozen=True)
class OneOf(Form):
    """One of a few words. Its value is the English one."""

    words: tuple[tuple[str, ...], ...]
    """For each, the English word, the Spanish word and any synonyms."""

    def describe(self) -> Text:
        *most, last = (Text(f'"{en}"', f'"{es}"') for en, es, *_ in self.words)
        return Text.same(", ").join(*most) + Text(" or ", " o ") + last

    def read(self, given: Any) -> str:
        given = given[0] if isinstance(given, list) and len(given) == 1 else given
        said = _words(f"{given:g}" if isinstance(given, float) else _REASON.sub("", str(given)))
        for synonyms in self.words:
            if said in map(_words, synonyms):
                return synonyms[0]
        raise self._unfit()

    def same(self, found: Any, expected: Any) -> bool:
        return bool(found == expected)

    def also(self, **synonyms: tuple[str, ...]) -> OneOf:
        """With more ways to say some of its words."""
        return OneOf(tuple((*known, *synonyms.get(known[0], ())) for known in self.words))

    def said(self, word: str) -> Text:
        return next(Text(en, es) for en, es, *_ in self.words if en == word)


YES_OR_NO = OneOf((("yes", "sí", "y", "s", "1"), ("no", "no", "n", "0"))).also(
    yes=("true", "verdadero", "cierto", "v", "holds", "cumple", "se cumple", "sí cumple", "sí se cumple"),
    no=("false", "falso", "f", "fails", "does not hold", "no cumple", "no se cumple", "falla"),
)


@dataclass(frozen=True)
class _Written:
    """A formula that a student wrote."""

    formula: Formula

    def __call__(self, x: Any) -> float:
        return float(self.formula.at(x))

    def derivative(self, i: int) -> _Written:
        return _Written(self.formula.derivative(self.formula.variables[i]))

    def __str__(self) -> str:
        return str(self.formula)


@dataclass(frozen=True)
class _Tabulated:
    """A student's Python function, which is known only at the points of the comparison."""

    values: dict[tuple[float, ...], float]

    def __call__(self, x: Any) -> float:
        return self.values[tuple(x)]

    def __str__(self) -> str:
        return "…"


def _has_samples(given: Any) -> bool:
    return isinstance(given, Sampled) or (isinstance(given, list) and any(map(_has_samples, given)))


def _without_columns(given: Any) -> Any:
    if isinstance(given, list | tuple):
        return _without_columns(given[0]) if len(given) == 1 else [_without_columns(item) for item in given]
    if isinstance(given, Fraction):
        return float(given)
    return given.squeeze() if isinstance(given, np.ndarray) else given


def _fractions(formula: Formula) -> Exact:
    values = formula.at()
    if not np.isfinite(values).all():
        raise FormulaError(_NOT_FINITE)
    return np.array([_fraction(float(value)) for value in values.flat], dtype=object)


def _fraction(value: float) -> Fraction:
    """The one that a float was meant to be, such as 1/3 or 0.667."""
    near = Fraction(value).limit_denominator(10**7)
    return near if math.isclose(near, value, rel_tol=1e-14) else Fraction(value)


def _is_decimal(number: Fraction) -> bool:
    return number.denominator % 50 == 0 and 10**12 % number.denominator == 0


def _are_close(found: Any, expected: Any, within: float) -> bool:
    pairs = zip(np.ravel(found), np.ravel(expected), strict=False)
    return np.shape(found) == np.shape(expected) and all(_is_close(*pair, within) for pair in pairs)


def _is_close(found: Any, expected: Any, within: float) -> bool:
    """An integer or a fraction must be exact. A decimal needs three places, or three significant digits."""
    error, size = math.fabs(found - expected), math.fabs(expected)
    if error <= max(within, 1e-6 * size, 1e-9):
        return True
    is_fraction = isinstance(found, Fraction) and found.denominator <= _SIMPLE
    if is_fraction and (found.denominator == 1 or 10**12 % found.denominator):
        return False
    if error < 1e-3 * (max(size, 1) if size >= 0.01 or not size else 10 * size):
        return True
    unit = Fraction(10) ** (math.floor(math.log10(size or 1e-9)) - 2)
    return bool(error < unit and found % unit == 0)


def _words(text: str) -> frozenset[str]:
    """In any order, without case, accents or the words that say nothing."""
    plain = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    words = frozenset(re.findall(r"[a-z0-9]+", plain))
    return words - _FILLERS or words
