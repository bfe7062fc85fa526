"""Answers that are a sequence: iterates, intervals or triples, one to a row."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from grader.answers.shape import Shape, Sizes, as_array, members, unwrapped
from grader.answers.values import Parts
from grader.problems.case import Array, Case
from grader.problems.formulas import show
from grader.text import Text

_MOST_EXTRA_COLUMNS = 5


@dataclass(frozen=True)
class Points(Shape):
    """A list of iterates."""

    start: tuple[str, ...] = ("x0",)
    """The arguments that make up the first row, which a student may leave out."""

    def sizes(self, value: Any) -> Sizes:
        return (int(np.size(value[0])),)

    def first_row(self, case: Case) -> Array | None:
        if len(self.start) == 1:
            return np.atleast_1d(case[self.start[0]])
        return np.array([case[name] for name in self.start], dtype=float) if self.start else None

    def readings(self, value: Any, case: Case, sizes: Sizes) -> Iterator[Array]:
        start = self.first_row(case)
        later = []
        for table in _tables(value, sizes[0]):
            if start is None or (len(table) and _same(table[0], start)):
                yield from _tidied(table)
            else:
                later.append(np.vstack([start, table]))
                if "x1" in case and not (len(table) and _same(table[0], case["x1"])):
                    later.append(np.vstack([start, case["x1"], table]))
        for table in later:
            yield from _tidied(table)
        lone = self.final_point(value, sizes)
        if start is not None and lone is not None and _same(lone, start):
            yield start[None]

    def final_point(self, value: Any, sizes: Sizes) -> Array | None:
        """The point of a solver that returns no history."""
        inside = members(value) if sizes == (1,) else unwrapped(value, depth=1)
        for candidate in [value, *inside]:
            array = as_array(candidate)
            if array is not None and array.size == sizes[0]:
                return array.reshape(-1)
        return None

    def describe(self) -> Text:
        if self.start == ("x0",):
            return Text("the list of iterates `[x0, x1, …]`", "la lista de iterados `[x0, x1, …]`")
        return Text("a list with one entry for each step", "una lista con un elemento por paso")

    def show(self, answer: Array, sizes: Sizes, digits: int = 6) -> Text:
        rows = [show(row[0] if sizes == (1,) else row, digits) for row in answer[:4]]
        return Text.same("[" + ", ".join(rows + ["…"] * (len(answer) > 4)) + "]")


@dataclass(frozen=True)
class Triples(Parts):
    """A list of triples (x, lam, mu)."""

    names: tuple[str, ...] = ("x", "lam", "mu")

    def sizes(self, value: Any) -> Sizes:
        return super().sizes(value[0])

    def readings(self, value: Any, case: Case, sizes: Sizes) -> Iterator[Array]:
        for candidate in unwrapped(value, depth=1):
            rows = [row for item in members(candidate) if (row := self.joined(item, sizes)) is not None]
            if rows and len(rows) == len(candidate):
                yield np.array(rows)

    def describe(self) -> Text:
        return Text("a list of triples `(x, lam, mu)`", "una lista de ternas `(x, lam, mu)`")

    def show(self, answer: Array, sizes: Sizes, digits: int = 6) -> Text:
        return Text.same("; ").join(*(Parts.show(self, row, sizes, digits) for row in answer[:3]))


def _tables(value: Any, n: int) -> Iterator[Array]:
    """Every table of n columns that the value holds."""
    candidates = list(unwrapped(value))
    arrays = [array for array in map(as_array, candidates) if array is not None and array.ndim]
    arrays += [column for candidate in candidates for column in _fields(candidate)]
    tables = [array.reshape(len(array), -1) for array in arrays if array.size and (n == 1 or array.ndim > 1)]
    # A lone column vector is a final point, not a transposed history.
    yield from (table for table in tables if table.shape[1] == n)
    yield from (table.T for table in tables if len(table) == n and table.shape[1] > 1)
    for table in tables:
        if n < table.shape[1] <= 2 * n + _MOST_EXTRA_COLUMNS and not _holds_matrices(arrays, table):
            yield from (table[:, i : i + n] for i in range(table.shape[1] - n + 1))
    if any(not array.size for array in arrays):
        yield np.zeros((0, n))


def _holds_matrices(arrays: list[Array], table: Array) -> bool:
    return any(array.squeeze().ndim > 2 and array.size == table.size for array in arrays)


def _fields(value: Any) -> Iterator[Array]:
    """From a list of records such as `(k, x, f)`, each field in turn."""
    records = [members(record) for record in value] if isinstance(value, list) else []
    stacked = isinstance(value, np.ndarray) and value.ndim == 3 and value.shape[1] < value.shape[2]
    if stacked and value.shape[1] > 1:
        yield from value.swapaxes(0, 1)
    elif records and all(isinstance(record, list | dict) for record in value):
        for field in zip(*records, strict=False):
            if (column := as_array(list(field))) is not None:
                yield column


def _tidied(table: Array) -> Iterator[Array]:
    """A table as it is, then without the rows that were never filled in, or were recorded twice."""
    if not len(table):
        return
    yield table
    filled = np.flatnonzero(np.nan_to_num(table).any(axis=1))
    if len(filled) and filled[-1] + 1 < len(table):
        table = table[: filled[-1] + 1]
        yield table
    moved = np.concatenate([[True], (table[1:] != table[:-1]).any(axis=1)])
    if not moved.all() and moved.sum() > 2:
        last = int(np.flatnonzero(moved)[-1])
        yield np.vstack([table[moved], table[last + 2 :]])


def _same(row: Array, start: Array) -> bool:
    return bool(np.abs(row - start).max() <= 1e-12 * (1 + np.abs(start).max()))
