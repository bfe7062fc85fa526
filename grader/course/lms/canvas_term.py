"""One file for Canvas with a whole term: a column for each assignment, and one for the weighted total."""

from collections import Counter
from collections.abc import Iterator, Sequence

from grader.course.lms import canvas
from grader.course.lms.exporting import Export, Exporting
from grader.course.notices import listing
from grader.course.sheets.csv_files import cell_text, write_sheet
from grader.course.sheets.numbers import write_number
from grader.course.term.totals import Row, Term
from grader.text import Text, tr

TOTAL = "Total (optgrade)"
"""The same in either language, so that a later export finds the column."""

_WEIGHTS = Text(
    "Canvas imports no weights, so the weighted total has a column of its own, {total!r}. In Canvas, set it "
    "not to count towards the final grade, or let it alone count.",
    "Canvas no importa pesos, así que el total ponderado tiene su propia columna, {total!r}. En Canvas, haz "
    "que no cuente para la calificación final, o que sea la única que cuente.",
)
_PROVISIONAL = Text(
    "Given no total, since it is provisional", "No reciben total, porque todavía es provisional"
)


def term_gradebook(term: Term, exports: Sequence[Exporting], gradebook: bytes, filename: str) -> Export:
    """`exports` has one for each assignment. Without Canvas's own gradebook, a new one is written."""
    content, remarks, totals = (
        _filled(term, exports, gradebook, filename) if gradebook else _new(term, exports)
    )
    made = [export.finish(content, "Canvas") for export in exports]
    named = list(zip((column.heading for column in term.columns), made, strict=True))
    uses = Counter(warning for export in made for warning in set(export.warnings))
    warnings = [
        warning if uses[warning] == len(made) else f"{heading}: {warning}"
        for heading, export in named
        for warning in export.warnings
    ]
    warnings += listing(tr(_PROVISIONAL), (row.member.label for row in term.rows if not row.is_final))
    changes = [f"{heading}: {change}" for heading, export in named for change in export.changes]
    return Export(content, [*dict.fromkeys(warnings), *remarks, tr(_WEIGHTS, total=TOTAL)], changes + totals)


def _new(term: Term, exports: Sequence[Exporting]) -> tuple[bytes, list[str], list[str]]:
    def grades(row: Row) -> Iterator[str]:
        for export, cell in zip(exports, row.cells, strict=True):
            if cell.standing and cell.state != "open":
                yield canvas.new_grade(export, cell.standing)
            else:
                yield write_number(0) if cell.state == "absent" else ""

    grid = canvas.new_header({column.heading: column.max_score for column in term.columns} | {TOTAL: 100})
    unknown, totals = [], []
    for row in term.rows:
        member = row.member
        canvas_id = canvas.canvas_id_of(member.descriptions)
        login = member.email if member.email and not member.descriptions[0].id else member.id
        grid.append(
            [*canvas.identity_cells(member.name or member.id, canvas_id, login), *grades(row), _total(row)]
        )
        unknown += [member.id] * (not canvas_id)
        totals += _change(row, "", _total(row))
    return write_sheet(grid, "utf-8"), [*listing(tr(canvas.NO_ID), unknown), tr(canvas.NO_GRADEBOOK)], totals


def _filled(
    term: Term, exports: Sequence[Exporting], gradebook: bytes, filename: str
) -> tuple[bytes, list[str], list[str]]:
    filling, owners = canvas.Filling(gradebook, filename), dict[int, dict[str, Row]]()
    for n, (export, column) in enumerate(zip(exports, term.columns, strict=True)):
        rows = {standing.student.id: row for row in term.rows if (standing := row.cells[n].standing)}
        # Those who still have time get no 0, and those who have left the course get nothing.
        wanted = {key for key, row in rows.items() if row.cells[n].state != "open"}
        for index, key in filling.fill(export, column.heading, wanted).items():
            if key in rows:
                owners.setdefault(index, {})[rows[key].member.id] = rows[key]
    remarks: list[str] = []
    place, maximum = filling.column(TOTAL, 100, remarks.append)
    totals = []
    for index, (row, *others) in ((index, list(rows.values())) for index, rows in sorted(owners.items())):
        if not others and (total := _total(row, maximum or 100, filling.mark)):
            filling.changes[index, place] = total
            totals += _change(row, cell_text(filling.sheet.grid[index], place), total)
    return filling.content(), remarks, totals


def _total(row: Row, maximum: float = 100, mark: str = ".") -> str:
    if not row.is_final:
        return ""
    return "EX" if row.total is None else write_number(round(row.total * maximum / 100, 2), mark)


def _change(row: Row, present: str, total: str) -> list[str]:
    change = f"{TOTAL}: {row.member.label}: {present or tr('no grade', 'sin calificación')} → {total}"
    return [change] * (total not in ("", present))
