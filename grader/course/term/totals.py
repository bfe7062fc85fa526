"""The term gradebook: each person's result in each assignment, and their weighted total."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from grader.course import notices
from grader.course.gradebook import Gradebook, Standing
from grader.course.identity.people import Person
from grader.course.sheets.csv_files import plain
from grader.course.sheets.numbers import read_number
from grader.course.term.people import Member, Members
from grader.errors import InputError
from grader.text import Text, tr

State = Literal["graded", "absent", "excused", "open", "queued", "review", "unlisted"]

_LEFT_OUT = ("excused", "open", "queued")
_SETTLED = ("graded", "absent", "excused")
_UNLISTED = Text(
    "Not on the roster of {name}, which counts as 0 for now",
    "No están en la lista del grupo de {name}, que por ahora les cuenta como 0",
)
_HOW_TO_LIST = Text(
    "Add them to it and grade again, excusing any who joined later; or give the term's own --roster.",
    "Añádelos y califica de nuevo, con exención para quien llegó después; o indica la lista final con "
    "--roster.",
)
_DROPPED = Text(
    "Left out, since they are not on the term's roster",
    "Se omitieron, porque no están en la lista final del grupo",
)
_WEIGHTLESS = Text(
    "These have no weight yet, so they count for nothing", "Aún no tienen peso, así que no cuentan"
)


class Part(NamedTuple):
    """An assignment of the term."""

    name: str
    book: Gradebook
    standings: Sequence[Standing]
    weight: float | None = None


class Column(NamedTuple):
    name: str
    heading: str
    """Its title, and its name too if another has that title."""
    max_score: float
    weight: float
    share: float
    """Of all the weights."""


class Cell(NamedTuple):
    state: State
    score: float = 0
    standing: Standing | None = None


@dataclass(frozen=True)
class Row:
    member: Member
    cells: list[Cell]
    total: float | None
    """Out of 100. None if nothing counts."""
    is_final: bool


class Term:
    """If no part has a weight, each weighs its points. With a `roster`, only those on it have a row."""

    def __init__(self, parts: Sequence[Part], roster: Sequence[Person] = ()) -> None:
        self.parts, self._now = parts, datetime.now(UTC)
        self.columns = _columns(parts)
        self._people = Members([part.standings for part in parts], roster)
        self.rows = list(map(self._row, self._people.listed or self._people.members.values()))

    def warnings(self) -> Iterator[str]:
        if any(part.weight is not None for part in self.parts):
            yield from notices.listing(tr(_WEIGHTLESS), (p.name for p in self.parts if p.weight is None))
        yield from self._people.warnings()
        shown = {row.member.id for row in self.rows}
        dropped = (member.label for member in self._people.members.values() if member.id not in shown)
        yield from notices.listing(tr(_DROPPED), dropped)
        for n, column in enumerate(self.columns):
            unlisted = (row.member.label for row in self.rows if row.cells[n].state == "unlisted")
            yield from notices.listing(tr(_UNLISTED, name=column.name), unlisted, tr(_HOW_TO_LIST))

    def _row(self, member: Member) -> Row:
        cells = [self._cell(member, position) for position in range(len(self.parts))]
        weighed = [(column, cell) for column, cell in zip(self.columns, cells, strict=True) if column.weight]
        counted = [(column, cell) for column, cell in weighed if cell.state not in _LEFT_OUT]
        earned = math.fsum(column.share * cell.score / column.max_score for column, cell in counted)
        total = 100 * earned / math.fsum(column.share for column, _ in counted) if counted else None
        return Row(member, cells, total, all(cell.state in _SETTLED for _, cell in weighed))

    def _cell(self, member: Member, position: int) -> Cell:
        book = self.parts[position].book
        if not (standing := member.standings.get(position)):
            # Without a roster, a folder knows only of those who handed in.
            return Cell("review" if member.is_in_doubt else "unlisted" if book.people else "absent")
        return Cell(self._state(book, standing), standing.result.score, standing)

    def _state(self, book: Gradebook, standing: Standing) -> State:
        result, student = standing.result, standing.student
        if result.is_excused:
            return "excused"
        if standing.is_pending:
            return "review" if standing.counted else "queued"
        if result.needs_review:
            return "review"
        if result.files or any(change.kind == "override" for change in result.adjustments):
            return "graded"
        is_open = book.rules.is_served and book.due(student) and not book.is_past_due(student, self._now)
        return "open" if is_open or standing.has_time_left else "graded" if result.score else "absent"


def read_weight(text: str, place: str) -> float:
    """Such as `20`, `20%`, `0.2` or `0,2`."""
    number = text.strip().removesuffix("%").strip()
    if not 0 <= (weight := read_number(number, place, "," if "," in number else ".")) < 1e9:
        raise InputError(
            tr(
                f"{place}: a weight should be 0 or more, such as 20, and not {text[:40]}.",
                f"{place}: un peso debe ser 0 o más, como 20, y no {text[:40]}.",
            )
        )
    return weight


def _columns(parts: Sequence[Part]) -> list[Column]:
    points = [part.book.rules.blank.max_score for part in parts]
    has_weights = any(part.weight is not None for part in parts)
    weights = [
        (p.weight or 0) if has_weights and most else most for p, most in zip(parts, points, strict=True)
    ]
    titles = [part.book.rules.title or part.name for part in parts]
    uses, whole = Counter(map(plain, titles)), math.fsum(weights) or 1
    return [
        Column(
            p.name, title if uses[plain(title)] == 1 else f"{title}: {p.name}", most, weight, weight / whole
        )
        for p, title, most, weight in zip(parts, titles, points, weights, strict=True)
    ]
