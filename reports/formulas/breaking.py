"""Lets a long formula run over several lines, which browsers do not do for MathML by themselves.

It is cut into nested rows, the loosest joints first. A row that has the attribute `linebreak` is one whose
pieces the page's styles may wrap.
"""

from collections.abc import Iterator
from itertools import pairwise
from xml.etree.ElementTree import Element

_SHORT = 14
"""So many characters fit on any screen."""
_RELATIONS = set("=<>≤≥≈≠∈⊂⊆⪯⪰≺≻→⇒⟹⇔⟺↦:") | {":="}
_SIGNS = set("+−±∪∩")
_OPENING, _CLOSING = set("([{⟨"), set(")]}⟩")


def allow_breaks(math: Element) -> None:
    items = list(math[0]) if len(math) == 1 and math[0].tag == "mrow" else list(math)
    row = _row(items, dict(_joints(items)), 0, len(items))
    if row.attrib:
        math[:] = row
        math.attrib |= row.attrib


def _joints(items: list[Element]) -> Iterator[tuple[int, tuple[int, int]]]:
    """The places before which a line may end, each with its depth in brackets and how tightly it binds."""
    depth = 0
    for place, (before, item) in enumerate(pairwise(items), 1):
        depth += (before.text in _OPENING) - (before.text in _CLOSING)
        if item.tag == "mspace" or before.text in _OPENING:
            continue
        if before.tag == "mspace" and before.get("width") in ("1em", "2em"):
            yield place, (depth, 0)
        elif before.text in (",", ";") or (before.tag == "mspace" and items[place - 2].text in (",", ";")):
            yield place, (depth, 1)
        elif item.text in _RELATIONS and before.text not in _RELATIONS:
            yield place, (depth, 2)
        elif item.text in _SIGNS and item.get("form") != "prefix":
            yield place, (depth, 3)
        elif before.text in _CLOSING and item.text in _OPENING:
            yield place, (depth, 4)


def _row(items: list[Element], joints: dict[int, tuple[int, int]], start: int, end: int) -> Element:
    row, own = Element("mrow"), items[start:end]
    inside = {place: rank for place, rank in joints.items() if start < place < end}
    if inside and sum(len(text) for item in own for text in item.itertext()) > _SHORT:
        cuts = [start, *(place for place, rank in inside.items() if rank == min(inside.values())), end]
        row.set("linebreak", "auto")
        row.extend(_row(items, joints, *ends) for ends in pairwise(cuts))
        return row
    # At the edge of a row, an operator would be spaced as a sign.
    for place in {start, end - 1} - {0, len(items) - 1}:
        if own and items[place].text in _RELATIONS | _SIGNS | {",", ";"}:
            items[place].attrib.setdefault("form", "infix")
    row.extend(own)
    return row
