"""Who is in the class, and in which team. A Moodle worksheet or a Canvas gradebook serves as a roster too."""

import re
from pathlib import Path
from typing import NamedTuple

from grader.course.identity.people import Person, whole_id
from grader.course.record.decisions import Decision
from grader.course.sheets import headers
from grader.course.sheets.csv_files import Columns, Row, Sheet, cell_text, plain, read_sheet
from grader.course.sheets.extensions import MOODLE_COLUMNS, dates_order, extension_in, granted_in_moodle
from grader.course.sheets.times import read_moment
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.submissions.lms_names import Lms
from grader.text import tr

IDENTITY_COLUMNS: Columns = {
    "id": (*headers.ID, *headers.PERSON, *headers.EMAIL),
    "name": (*headers.NAME, "first name", "firstname", *headers.PERSON),
    "surname": (
        "surname",
        "last name",
        "lastname",
        "apellidos",
        "apellido",
        "apellido s",
        "apellido paterno",
    ),
    "second_surname": ("apellido materno",),
    "email": headers.EMAIL,
    "number": ("sis user id", "id number", "numero de id", "sis id", "student id", "matricula"),
    "login": ("sis login id", "username", "nombre de usuario", "login", "login id"),
    "canvas_id": ("canvas id", "canvas user id"),
    "group": headers.GROUP,
    **MOODLE_COLUMNS,
}

_SUBMITTED_AT = (
    *("submitted at", "submission time", "submission date", "entregado el", "fecha de envio"),
    *("last modified submission", "ultima modificacion entrega", "ultima modificacion envio"),
)
_COLUMNS = {**IDENTITY_COLUMNS, "submitted_at": _SUBMITTED_AT, "team": headers.TEAM, **headers.EXTENSIONS}
_PARTICIPANT = re.compile(r"participante? ?(\d+)")
_POINTS_POSSIBLE = ("points possible", "puntos posibles")
_CANVAS_ID = re.compile(r"\s*[(（]\d+[)）]\s*$")


class Roster(NamedTuple):
    people: list[Person]
    decisions: list[Decision]
    """The extensions in its own columns, and those that Moodle granted."""
    warnings: list[str]


def read_roster(path: Path, title: str = "") -> Roster:
    """`title` names the assignment's column, should the roster be a Canvas gradebook."""
    sheet = read_sheet(read_bytes(path), str(path), _COLUMNS, ["id"])
    order, is_canvas = dates_order(sheet), _is_canvas(sheet)
    grades = grade_columns(sheet, title) if is_canvas and title else []
    rows = identities(sheet, "canvas" if is_canvas else None)
    people: dict[str, Person] = {}
    decisions = []
    for row, person in rows:
        if not person.id.strip(".") or not person.id.isprintable() or re.search(r"[/\\]", person.id):
            cause = (
                tr(
                    f"the id {person.id!r} cannot name a folder",
                    f"el id {person.id!r} no sirve como nombre de carpeta",
                )
                if person.id
                else tr("the id is missing", "falta el id")
            )
            raise InputError(f"{row.place}: {cause}.")
        when = row["submitted_at"].strip("-")
        more = {
            "submitted_at": read_moment(when, row.place, order) if when else None,
            "team": whole_id(row["team"]).strip("-"),
            "lms_grade": cell_text(sheet.grid[row.index], grades[0]) if grades else "",
        }
        person = person.model_copy(update=more)
        if people.setdefault(person.id.casefold(), person) != person:
            raise InputError(
                tr(
                    f"{row.place}: an earlier row has the id {person.id!r} too. Keep one.",
                    f"{row.place}: una fila anterior también tiene el id {person.id!r}. Deja solo una.",
                )
            )
        if (value := extension_in(row, order)) not in ("", "0 d"):
            decisions.append(Decision(kind="extension", student=person.id, value=value, source="roster"))
    if not people:
        raise InputError(tr(f"{path}: it lists no student.", f"{path}: no tiene estudiantes."))
    warnings = _oversights(sheet, path.name, is_moodles=rows[0][1].lms == "moodle")
    for row, person in rows:
        decisions += moodle_extensions(sheet, row, person.id, warnings) if person.lms == "moodle" else []
    return Roster(list(people.values()), decisions, warnings)


def moodle_extensions(sheet: Sheet, row: Row, student: str, warnings: list[str]) -> list[Decision]:
    return [
        Decision(kind="extension", student=student, item=item, value=value, source="moodle")
        for item, value in granted_in_moodle(row, dates_order(sheet) if "/" in row["due"] else None, warnings)
    ]


def read_teams(path: Path) -> tuple[list[Decision], list[str]]:
    """`teams.csv`, which may be Canvas's export of a group set. The decisions, and warnings."""
    columns = {"student": ("canvas user id", *headers.STUDENT), "team": (*headers.TEAM, *headers.GROUP)}
    sheet = read_sheet(read_bytes(path), str(path), columns, list(columns))
    prefix = "Canvas " * (plain(sheet.header[sheet.columns["student"]]) == "canvas user id")
    found = [
        Decision(kind="team", student=prefix + row["student"], value=whole_id(row["team"]))
        for row in sheet.rows
        if row["team"]
    ]
    return found, sheet.oversights(path.name, {})


def identities(sheet: Sheet, lms: Lms | None) -> list[tuple[Row, Person]]:
    """Whom each row is about, in a sheet read with `IDENTITY_COLUMNS`. Moodle shows in its ids."""
    # Canvas puts rows of settings, which have no id, among the students'.
    return [(row, _identity(row, lms)) for row in sheet.rows if row["id"] or lms != "canvas"]


def points_possible_row(sheet: Sheet) -> Row | None:
    labelled = (row for row in sheet.rows if plain(f"{row['name']} {row['surname']}") in _POINTS_POSSIBLE)
    return next((row for row in labelled if not row["id"]), None)


def grade_columns(sheet: Sheet, title: str) -> list[int]:
    """Those of a Canvas gradebook that fit the title. One that ends in Canvas's id picks among namesakes."""
    cells = {n: cell.strip() for n, cell in enumerate(sheet.header) if n not in sheet.columns.values()}
    return [n for n, cell in cells.items() if cell == title] or [
        n for n, cell in cells.items() if plain(_CANVAS_ID.sub("", cell)) == plain(title)
    ]


def _is_canvas(sheet: Sheet) -> bool:
    header = [plain(cell) for cell in sheet.header]
    begins_so = header[:2] == ["student", "id"] or header[:3] == ["lastname", "firstname", "id"]
    return bool(points_possible_row(sheet)) or (begins_so and "sis login id" in header)


def _oversights(sheet: Sheet, filename: str, *, is_moodles: bool) -> list[str]:
    missing = [name for name in ("email", "submitted_at", "team") if name not in sheet.columns]
    wanted = {
        name: _COLUMNS[name] for name in ("extension", *missing, *["name"] * ("name" not in sheet.columns))
    }
    warnings = sheet.oversights(filename, wanted)
    if not is_moodles and any(row["due"] for row in sheet.rows):
        warnings.append(
            tr(
                "{filename}: the column {column!r} was not read. If it is meant to count, head it "
                "`extension` or `submitted_at`.",
                "{filename}: no se leyó la columna {column!r}. Si debe contar, ponle el encabezado "
                "`extension` o `submitted_at`.",
                filename=filename,
                column=sheet.header[sheet.columns["due"]],
            )
        )
    return warnings


def _identity(row: Row, lms: Lms | None) -> Person:
    identifier = whole_id(row["id"])
    if participant := _PARTICIPANT.fullmatch(plain(identifier)):
        identifier, lms = participant[1], "moodle"
    lms_id = identifier if lms else whole_id(row["canvas_id"])
    return Person(
        id=identifier,
        name=" ".join(f"{row['name']} {row['surname']} {row['second_surname']}".split()),
        email=row["email"] if "@" in row["email"] else "",
        lms=lms or ("canvas" if lms_id else None),
        lms_id=lms_id or None,
        aliases=tuple(whole_id(alias) for alias in (row["number"], row["login"]) if alias.strip("-")),
        group=whole_id(row["group"]),
        is_draft=lms == "moodle" and bool(re.search(r"\b(draft|borrador)\b", plain(row["status"]))),
    )
