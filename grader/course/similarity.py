"""Submissions that are nearly the same once names, comments and layout are set aside.

A sketch is a sample of the hashes of a source's runs of tokens. A name enters a run only as the
distance to its previous use, which renaming keeps and independent work seldom does.
"""

import keyword
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple, TypedDict

Sketch = Sequence[int]

_RUN = 8
_NAME_MEMORY = 12
_LONGEST_SOURCE = 20_000
_LARGEST_SKETCH = 256
_LEAST_SHARED = 12
"""Fewer unusual runs than this, about three lines of code, coincide by chance."""
_LEAST_SIMILARITY = 0.7
_ANCHORS = 8
_NEIGHBOURS = 5
MOST_PAIRS = 100

_KEYWORDS = frozenset(keyword.kwlist)
_PROSE = re.compile(
    r"#[^\n]*|(?:\b[rbfuRBFU]{1,2})?"
    r"(?:\"\"\"[\s\S]*?(?:\"\"\"|\Z)|'''[\s\S]*?(?:'''|\Z)|\"(?:\\.|[^\"\\\n])*\"?|'(?:\\.|[^'\\\n])*'?)"
)
# The statement dictates the signature, and annotations are as free as comments.
_SIGNATURE = re.compile(r"\bdef\s+\w+\s*\((?:[^()]|\([^()]*\))*+\)[^:\n]{0,200}:")
# Parentheses and commas are left out, because formatters add and remove them.
_TOKEN = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(\w+)|(\.\w+|[^\s(),;\\])")


class SimilarPair(TypedDict):
    first: str
    second: str | None
    """None for the reference."""
    exercises: list[str]
    similarity: float
    """The share of unusual runs that both have, averaged over those exercises."""


class _Match(NamedTuple):
    first: str
    second: str | None
    similarity: float
    weight: float
    """More for longer code, and less for code that many share."""


def sketch(source: str) -> list[int]:
    """The source need not be valid Python."""
    code = _SIGNATURE.sub(" def ", _PROSE.sub(" ", source[:_LONGEST_SOURCE]))
    symbols = bytearray()
    last_use: dict[str, int] = {}
    for position, (number, word, other) in enumerate(_TOKEN.findall(code)):
        if word and word not in _KEYWORDS:
            distance = position - last_use.get(word, position)
            last_use[word] = position
            symbols.append(distance if distance <= _NAME_MEMORY else 0)
        else:
            text = repr(float(number)) if number else word or other
            symbols.append(16 + zlib.crc32(text.encode(errors="replace")) % 240)
    hashes = {zlib.crc32(symbols[n : n + _RUN]) for n in range(len(symbols) - _RUN + 1)}
    return sorted(value >> 4 for value in hashes if value & 1)[:_LARGEST_SKETCH]


def similar_pairs(
    sketches: Mapping[str, Mapping[str, Sketch]],
    reference: Mapping[str, Sketch],
    most: int | None = MOST_PAIRS,
) -> list[SimilarPair]:
    """The most striking first. Within a large group of copies, each is paired with just one of them."""
    found: dict[tuple[str, str | None], dict[str, _Match]] = defaultdict(dict)
    for exercise in dict.fromkeys(name for own in sketches.values() for name in own):
        work = {student: own[exercise] for student, own in sorted(sketches.items()) if own.get(exercise)}
        for match in _matches(work, reference.get(exercise, ())):
            found[match.first, match.second][exercise] = match
    ranked = sorted(found.items(), key=lambda item: -sum(match.weight for match in item[1].values()))
    return [
        SimilarPair(
            first=first,
            second=second,
            exercises=list(matches),
            similarity=round(sum(match.similarity for match in matches.values()) / len(matches), 2),
        )
        for (first, second), matches in ranked[:most]
    ]


def _matches(work: Mapping[str, Sketch], reference: Sketch) -> Iterator[_Match]:
    users: Counter[int] = Counter()
    for runs in work.values():
        users.update(runs)
    # In a very small class, two or three copies are a majority and still worth a look.
    most = max(2, min(3, len(work) - 1), len(work) // 2)
    common = {run for run, count in users.items() if count > most}
    groups: dict[frozenset[int], list[str]] = defaultdict(list)
    for student, runs in work.items():
        if len(unusual := frozenset(runs) - common) >= _LEAST_SHARED:
            groups[unusual].append(student)

    solution = frozenset(reference) - common
    for own, students in groups.items():
        weight = len(own) / len(students)
        few = len(students) <= _NEIGHBOURS
        pairs = combinations(students, 2) if few else product(students[:1], students[1:])
        yield from (_Match(first, second, 1, weight) for first, second in pairs)
        if similarity := _similarity(own, solution):
            yield from (_Match(student, None, similarity, similarity * weight) for student in students)
    for one, other in _candidates(list(groups), users):
        if similarity := _similarity(one, other):
            weight = similarity * len(one & other) / (len(groups[one]) + len(groups[other]))
            for both in product(groups[one][:_NEIGHBOURS], groups[other][:_NEIGHBOURS]):
                yield _Match(min(both), max(both), similarity, weight)


def _candidates(
    sets: list[frozenset[int]], users: Counter[int]
) -> Iterator[tuple[frozenset[int], frozenset[int]]]:
    """Copies share their rarest runs, so each set meets only a few others that have two of those."""
    holders: dict[int, list[int]] = defaultdict(list)
    shared = {run for run, count in Counter(run for runs in sets for run in runs).items() if count > 1}
    for index, runs in enumerate(sets):
        met: Counter[int] = Counter()
        for run in sorted(sorted(runs & shared), key=users.__getitem__)[:_ANCHORS]:
            met.update(holders[run][-_NEIGHBOURS:])
            holders[run].append(index)
        yield from ((sets[other], runs) for other, count in met.items() if count > 1)


def _similarity(one: frozenset[int], other: frozenset[int]) -> float:
    """Dice's coefficient, or 0 when it is unremarkable."""
    shared = len(one & other)
    similarity = 2 * shared / (len(one) + len(other))
    return similarity if shared >= _LEAST_SHARED and similarity >= _LEAST_SIMILARITY else 0
