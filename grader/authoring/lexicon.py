"""The method that a function's name speaks of, in English or Spanish and however it is spelt."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from grader.authoring.method import Method

_FILLERS = re.compile("metodo|method|algoritmo|algorithm|alg|mi|my|de|del|el|la|the|of|con|with")


@dataclass(frozen=True)
class Entry:
    """The names of one method, or of a family."""

    id: str
    names: tuple[str, ...]
    specialises: tuple[str, ...] = ()
    family: str = ""
    is_weak: bool = False
    is_like_a_derivative: bool = False


@dataclass(frozen=True)
class Lexicon:
    """The names of all the installed methods, in the order of the course. It travels in the answer key."""

    entries: tuple[Entry, ...] = ()

    @classmethod
    def of(cls, methods: Iterable[Method]) -> "Lexicon":
        entries: dict[str, Entry] = {}
        for m in methods:
            if family := m.family:
                entries.setdefault(family.id, Entry(family.id, tuple(family.names)))
            traits = family.id if family else "", m.weak_name, m.named_like_a_derivative
            entries.setdefault(m.id, Entry(m.id, tuple(m.names), tuple(m.specialises), *traits))
        return cls(tuple(entry for entry in entries.values() if entry.names))

    def method_named(self, name: str) -> str | None:
        """The id of a method or of a family."""
        return entry.id if (entry := self.entry_for(name)) else None

    def entry_for(self, name: str) -> Entry | None:
        if name not in self._known:
            self._known[name] = self._look_up(tuple(words_of(name)))
        return self._known[name]

    @cached_property
    def _known(self) -> dict[str, Entry | None]:
        return {}

    def _look_up(self, words: tuple[str, ...]) -> Entry | None:
        """The entry that fits: a longer phrase beats one that it overlaps, and a special method a general.

        Of the rest, the latest in the course wins, since methods are built from earlier ones.
        """
        fitting = [(e, found) for e in self.entries for name in e.names if (found := _stems(name, words))]
        fitting = [
            (entry, found)
            for entry, found in fitting
            if not any(len(other) > len(found) and _overlap(found, other) for _, other in fitting)
        ]
        general = {method for entry, _ in fitting for method in entry.specialises}
        entries = [entry for entry, _ in reversed(fitting) if entry.id not in general]
        return min(entries, key=lambda entry: entry.is_weak, default=None)


def words_of(name: str) -> list[str]:
    """A name's words, in lower case and without accents. `gradF_0` gives grad, f and 0."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name[:100]) if not unicodedata.combining(c))
    return [word.lower() for word in re.findall(r"1[dD]|[A-Z]{2,}(?![a-z])|[^\W\d_][a-z]*|\d+", bare)]


def is_spelling_of(name: str, other: str, likeness: float = 1.0) -> bool:
    """Whether a name is the other, but for case, accents, underscores and words such as `my`."""
    letters = "".join(word for word in words_of(name) if not _FILLERS.fullmatch(word))
    return difflib.SequenceMatcher(None, letters, other.replace("_", "")).ratio() >= likeness


def _stems(phrase: str, words: tuple[str, ...]) -> list[set[str]] | None:
    """For each word of the phrase, its stems that appear. None unless each has one."""
    found = []
    for stems in phrase.split():
        found.append({stem for stem in stems.split("|") if _appears(stem, words)})
        if not found[-1]:
            return None
    return found


def _overlap(first: list[set[str]], second: list[set[str]]) -> bool:
    return any(one & other for one in first for other in second)


@lru_cache(maxsize=16384)
def _appears(stem: str, words: tuple[str, ...]) -> bool:
    if stem in words or stem.startswith("="):
        return stem.removeprefix("=") in words
    if not set(stem) & set("aeiou"):
        # Initials are often shuffled, and never run across words: `cg_from_scratch` has no `cgfr`.
        shuffled = (len(stem) > 2 and sorted(word) == sorted(stem) and word != "pdf" for word in words)
        return any(shuffled) or (len(stem) > 3 and any(stem in word for word in words))
    if len(stem) > 3 and stem in "".join(words):
        return True
    return len(stem) > 5 and any(
        word[0] == stem[0] and difflib.SequenceMatcher(None, stem, word[: len(stem) + 1]).ratio() > 0.82
        for word in words
    )
