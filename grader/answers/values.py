"""Answers that are one value: a number, an array, a tuple of them, a truth value or a word."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from grader.answers.shape import Shape, Sizes, as_array, members, unwrapped
from grader.problems.case import Array, Case
from grader.problems.formulas import show
from grader.text import Text

_MOST_EXTRAS = 6
_OTHER_NAMES = {
    **dict.fromkeys(("lambda", "lambdas", "lamb", "lamda", "lmbda", "lmb", "λ"), "lam"),
    **dict.fromkeys(("mus", "μ"), "mu"),
    "precio": "price",
}


@dataclass(frozen=True)
class Number(Shape):
    """Alone, or as the first number of a tuple."""

    def sizes(self, value: Any) -> Sizes:
        return ()

    def readings(self, value: Any, case: Case, sizes: Sizes) -> Iterator[Array]:
        inside = members(value)
        for candidate in [value, *inside] if len(inside) <= _MOST_EXTRAS else []:
            array = as_array(candidate)
            if array is not None and array.size == 1 and not isinstance(candidate, bool):
                yield array.reshape(())
                return

    def describe(self) -> Text:
        return Text("one number", "un número")


@dataclass(frozen=True)
class Vector(Shape):
    """One array of the reference's shape, but for axes of length 1."""

    def sizes(self, value: Any) -> Sizes:
        return tuple(np.shape(value))

    def readings(self, value: Any, case: Case, sizes: Sizes) -> Iterator[Array]:
        for candidate in unwrapped(value, depth=1):
            array = as_array(candidate)
            if array is not None and array.squeeze().shape == tuple(n for n in sizes if n != 1):
                yield array.reshape(sizes)
                return

    def describe(self) -> Text:
        return Text("one vector", "un vector")


@dataclass(frozen=True)
class Matrix(Vector):
    def describe(self) -> Text:
        return Text("one matrix", "una matriz")


@dataclass(frozen=True)
class Parts(Shape):
    """A tuple of numbers and vectors, read end to end. A dict with these names, or in this order, will do."""

    names: tuple[str, ...]

    def sizes(self, value: Any) -> Sizes:
        return tuple(int(np.size(part)) for part in members(value))

    def readings(self, value: Any, case: Case, sizes: Sizes) -> Iterator[Array]:
        for candidate in unwrapped(value, depth=1):
            if (answer := self.joined(candidate, sizes)) is not None:
                yield answer
                return

    def joined(self, value: Any, sizes: Sizes) -> Array | None:
        by_name = {_usual_name(k): part for k, part in value.items()} if isinstance(value, dict) else {}
        named = all(name.lower() in by_name for name in self.names)
        parts = [by_name[name.lower()] for name in self.names] if named else members(value)
        arrays = [np.zeros(0) if part is None else as_array(part) for part in parts[: len(sizes)]]
        flat = [array.reshape(-1) for array in arrays if array is not None]
        fits = tuple(map(len, flat)) == sizes and len(parts) <= len(sizes) + _MOST_EXTRAS
        return np.concatenate(flat) if fits else None

    def describe(self) -> Text:
        return Text("a tuple `({names})`", "una tupla `({names})`").format(names=", ".join(self.names))

    def show(self, answer: Array, sizes: Sizes, digits: int = 6) -> Text:
        parts = zip(self.names, split_parts(answer, sizes), strict=True)
        return Text.same(", ".join(f"{n} = {show(p[0] if len(p) == 1 else p, digits)}" for n, p in parts))


def _usual_name(key: str) -> str:
    name = key.lower().strip("_")
    return _OTHER_NAMES.get(name, name)


def split_parts(answer: Array, sizes: Sizes) -> list[Array]:
    return list(np.split(answer, np.cumsum(sizes)[:-1]))


@dataclass(frozen=True)
class Truth(Number):
    def readings(self, value: Any, case: Case, sizes: Sizes) -> Iterator[Array]:
        first = as_array((members(value) or [value])[0])
        if first is not None and first.size == 1 and first.item() in (0, 1):
            yield first.reshape(())

    def describe(self) -> Text:
        return Text("`True` or `False`", "`True` o `False`")

    def show(self, answer: Array, sizes: Sizes, digits: int = 6) -> Text:
        return Text.same(str(bool(answer)))


@dataclass(frozen=True)
class Word(Number):
    """One of a few words, read as its index. Case, accents and punctuation do not count."""

    words: tuple[tuple[str, ...], ...]
    """For each, the English word, the Spanish word and any synonyms."""

    def __post_init__(self) -> None:
        """A lone word stands for both languages."""
        groups = ((words,) if isinstance(words, str) else tuple(words) for words in self.words)
        object.__setattr__(self, "words", tuple(words if words[1:] else words * 2 for words in groups))

    def readings(self, value: Any, case: Case, sizes: Sizes) -> Iterator[Array]:
        said = next((item for item in unwrapped(value, depth=1) if isinstance(item, str)), "")
        for index, synonyms in enumerate(self.words):
            if _bare(said) in map(_bare, synonyms):
                yield np.array(float(index))

    def describe(self) -> Text:
        listed = Text.same(", ").join(*(Text(f'`"{en}"`', f'`"{es}"`') for en, es, *_ in self.words))
        return Text("one of ", "uno de los textos ") + listed

    def show(self, answer: Array, sizes: Sizes, digits: int = 6) -> Text:
        return Text(*self.words[int(answer)][:2])


def _bare(words: str) -> str:
    return re.sub("[^a-z]", "", unicodedata.normalize("NFKD", words.casefold()))
