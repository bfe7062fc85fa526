"""Something to tell the student about their files."""

from dataclasses import dataclass

from grader.sandbox.protocol import Place
from grader.text import Text

_LONGEST_VALUE = 200


@dataclass(frozen=True)
class Remark:
    id: str
    text: Text
    place: Place | None = None

    def about(self, place: Place | None = None, **values: object) -> "Remark":
        """This remark with its placeholders filled in. `{file}` and `{where}` come from the place."""
        if place is not None:
            values = {"file": place.file, "where": where(place), **values}
        shown = {key: _printable(value) if isinstance(value, str) else value for key, value in values.items()}
        return Remark(self.id, self.text.format(**shown), place)


class Unreadable(Exception):
    """A file that cannot be used, and why."""

    def __init__(self, remark: Remark) -> None:
        super().__init__(remark)
        self.remark = remark


def where(place: Place) -> Text:
    parts = [Text.same(f"`{_printable(place.file)}`")]
    if place.cell is not None:
        parts.append(Text(f"cell {place.cell}", f"celda {place.cell}"))
    if place.line is not None:
        parts.append(Text(f"line {place.line}", f"línea {place.line}"))
    return Text.same(", ").join(*parts)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() and c != "`" else "?" for c in text[:_LONGEST_VALUE])
