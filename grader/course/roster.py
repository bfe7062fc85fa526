"""Who is in the class. A Moodle worksheet or a Canvas gradebook serves as a roster too."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from grader.course.extensions import read_extension
from grader.course.lateness import Extension
from grader.course.sheets import headers
from grader.course.sheets.csv_files import Columns, Row, Sheet, plain, read_sheet
from grader.course.sheets.times import date_order, read_moment
from grader.decoding import read_bytes
from grader.errors import InputError

Lms = Literal["moodle", "canvas"]

ROSTER_FILE = "roster.csv"
IDENTITY_COLUMNS: Columns = {
    "id": (*headers.ID, *headers.PERSON, *headers.EMAIL),
    "name": (*headers.NAME, "first name", *headers.PERSON),
    "surname": ("surname", "last name", "apellidos", "apellido", "apellido s"),
    "email": headers.EMAIL,
    "number": ("sis user id", "id number", "numero de id"),
    "login": ("sis login id", "username", "nombre de usuario"),
}

_COLUMNS = {
    **IDENTITY_COLUMNS,
    "submitted_at": (
        *("submitted at", "submission time", "submission date", "entregado el", "fecha de envio"),
        *("last modified submission", "ultima modificacion entrega", "ultima modificacion envio"),
    ),
    "extension": headers.EXTENSION,
}
_PARTICIPANT = re.compile(r"participante? ?(\d+)")
_POINTS_POSSIBLE = ("points possible", "puntos posibles")


@dataclass(frozen=True)
class RosterEntry:
    id: str
    name: str = ""
    email: str = ""
    lms: Lms | None = None
    lms_id: str | None = None
    aliases: tuple[str, ...] = ()
    """Other ids, such as a login."""
    submitted_at: datetime | date | None = None
    extension: Extension | None = None


def read_roster(path: Path) -> list[RosterEntry]:
    sheet = read_sheet(read_bytes(path), str(path), _COLUMNS, ["id"])
    order = date_order(row[column] for row in sheet.rows for column in ("submitted_at", "extension"))
    entries: dict[str, RosterEntry] = {}
    for row, person in identities(sheet, "canvas" if _is_canvas(sheet) else None):
        if not person.id.strip(".") or not person.id.isprintable() or re.search(r"[/\\]", person.id):
            cause = f"the id {person.id!r} cannot name a folder" if person.id else "the id is missing"
            raise InputError(f"{row.place}: {cause}.")
        when = row["submitted_at"].strip("-")
        entry = replace(
            person,
            submitted_at=read_moment(when, row.place, order) if when else None,
            extension=read_extension(row["extension"], row.place, order),
        )
        if entries.setdefault(entry.id.casefold(), entry) != entry:
            raise InputError(f"{row.place}: an earlier row has the id {entry.id!r} too. Keep one.")
    if not entries:
        raise InputError(f"{path}: it lists no student.")
    return list(entries.values())


def identities(sheet: Sheet, lms: Lms | None) -> list[tuple[Row, RosterEntry]]:
    """Whom each row is about, in a sheet read with `IDENTITY_COLUMNS`. Moodle shows in its ids."""
    # Canvas puts rows of settings, which have no id, among the students'.
    return [(row, _identity(row, lms)) for row in sheet.rows if row["id"] or lms != "canvas"]


def points_possible_row(sheet: Sheet) -> Row | None:
    return next((row for row in sheet.rows if not row["id"] and plain(row["name"]) in _POINTS_POSSIBLE), None)


def _is_canvas(sheet: Sheet) -> bool:
    header = [plain(cell) for cell in sheet.header]
    return bool(points_possible_row(sheet)) or (header[:2] == ["student", "id"] and "sis login id" in header)


def _identity(row: Row, lms: Lms | None) -> RosterEntry:
    identifier = row["id"]
    if participant := _PARTICIPANT.fullmatch(plain(identifier)):
        identifier, lms = participant[1], "moodle"
    return RosterEntry(
        id=identifier,
        name=" ".join(f"{row['name']} {row['surname']}".split()),
        email=row["email"],
        lms=lms,
        lms_id=identifier if lms else None,
        aliases=tuple(filter(None, (row["number"], row["login"]))),
    )
