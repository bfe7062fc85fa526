"""Pairs of similar work gathered into groups, and a group's code made ready to be read side by side."""

import keyword
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypedDict

from reports.data import Data

_REFERENCE = None
_TOKEN = re.compile(r"\.?\w+|[^\s\w(),]")


class Group(TypedDict):
    students: list[str]
    exercises: list[str]
    has_reference: bool
    least: float
    most: float
    """The range of similarity of the pairs that join it."""


class Version(NamedTuple):
    students: list[str]
    """Who handed in this very text."""
    source: str
    shared: tuple[int, ...]
    """The lines, counted from 1, that another version has too, if under other names."""


def groups_of(pairs: Iterable[Data]) -> list[Group]:
    """In the order of the pairs. Only likeness in one and the same exercise joins people."""
    leaders: dict[tuple[str, str | None], tuple[str, str | None]] = {}

    def leader(member: tuple[str, str | None]) -> tuple[str, str | None]:
        while (above := leaders.setdefault(member, member)) != member:
            leaders[member] = leaders[above]
            member = above
        return member

    links = [(exercise, pair) for pair in pairs for exercise in pair["exercises"]]
    for exercise, pair in links:
        leaders[leader((exercise, pair["second"]))] = leader((exercise, pair["first"]))
    clusters = defaultdict(list)
    for exercise, pair in links:
        clusters[leader((exercise, pair["first"]))].append(pair)
    groups: dict[frozenset[str | None], Group] = {}
    for (exercise, _), joined in clusters.items():
        members = frozenset(pair[side] for pair in joined for side in ("first", "second"))
        students = sorted(member for member in members if member is not _REFERENCE)
        new = Group(students=students, exercises=[], has_reference=_REFERENCE in members, least=1, most=0)
        group = groups.setdefault(members, new)
        group["exercises"].append(exercise)
        group["least"] = min(group["least"], *(pair["similarity"] for pair in joined))
        group["most"] = max(group["most"], *(pair["similarity"] for pair in joined))
    return list(groups.values())


def versions(sources: Mapping[str, str]) -> list[Version]:
    """From each student's code. Those with the same text share one, unless that would leave just one."""
    authors = defaultdict(list)
    for student, source in sources.items():
        authors[source.rstrip()].append(student)
    shapes = {source: [_shape(line) for line in source.split("\n")] for source in authors}
    shown = list(authors.items())
    if len(shown) == 1 < len(sources):
        [(source, (first, *others))] = shown
        shown = [(source, [first]), (source, others)]
    uses = Counter(shape for text, _ in shown for shape in set(shapes[text]) if shape)
    return [
        Version(students, source, tuple(n for n, shape in enumerate(shapes[source], 1) if uses[shape] > 1))
        for source, students in shown
    ]


def _shape(line: str) -> tuple[str, ...]:
    tokens = _TOKEN.findall(line.partition("#")[0])
    return tuple("" if token.isidentifier() and not keyword.iskeyword(token) else token for token in tokens)
