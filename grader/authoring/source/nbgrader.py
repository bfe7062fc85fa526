"""Reads a notebook whose cells carry nbgrader's metadata, or only the markers of solutions."""

import ast
import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from grader.analysis.top_level import parse_cell
from grader.authoring.source import markers
from grader.authoring.source.draft import (
    ANSWER_HERE,
    Draft,
    Entry,
    SourceCell,
    points_of,
    rewritten,
    runnable,
)
from grader.authoring.source.suite import HandoutCell, Test, TestedQuestion
from grader.decoding import read_text
from grader.errors import InputError
from grader.text import Text, tr
from reports.notebooks.document import field

AUTOTEST = re.compile(
    r"^(?P<margin>[ \t]*)#[# ]*(?P<hashed>HASHED +)?AUTOTEST\b(?P<snippets>.*)", re.MULTILINE
)

_CODE_HERE = Text("# YOUR CODE HERE", "# ESCRIBE AQUÍ TU CÓDIGO") + Text.same("\nraise NotImplementedError()")
_LONGEST_TITLE = 90
_FOLDERS_UP = 3
_REGIONS = {"solution": markers.SOLUTION, "test": markers.HIDDEN_TESTS, "mark_scheme": markers.MARK_SCHEME}
_DELIMITER = re.compile(
    r"""(?m)^[^#\n]*\.(begin|end)_(solution|test|mark_scheme)_delimeter *= *u?(["'])(.+?)\3"""
)


def read_nbgrader(cells: Sequence[SourceCell], draft: Draft) -> None:
    for cell in cells:
        with cell.named_in_errors():
            _read_cell(cell, draft)


def course_file(notebook: Path, name: str) -> Path | None:
    """One of nbgrader's settings files: beside the notebook, or up to the root of its course."""
    files = (folder / name for folder in notebook.absolute().parents[:_FOLDERS_UP])
    return next((file for file in files if file.is_file()), None)


def with_usual_markers(notebook: Path, data: bytes) -> bytes:
    """A course may have chosen its own words for the markers, and what they hide must stay hidden."""
    config = course_file(notebook, "nbgrader_config.py")
    found = _DELIMITER.findall(read_text(config)) if config else []
    usual = {own: f"{end.upper()} {_REGIONS[region]}" for end, region, _, own in found}

    def changed(cell: SourceCell) -> str:
        def marker(line: str) -> str:
            own = max((own for own in usual if own in line), key=len, default=None)
            return (
                line
                if own is None or usual[own] in line
                else f"{line[: -len(line.lstrip())]}### {usual[own]}"
            )

        return "\n".join(map(marker, cell.text.split("\n")))

    return rewritten(data, changed)


def _read_cell(cell: SourceCell, draft: Draft) -> None:
    flags, is_code = field(cell.metadata, "nbgrader", dict), cell.kind == "code"
    name, cell_id = str(flags.get("grade_id") or "").strip(), field(cell.stored, "id", str)
    stub = (_CODE_HERE if is_code else ANSWER_HERE).into(draft.language)
    stripped = markers.strip(cell.text, stub, is_code=is_code)
    is_graded = bool(flags.get("grade") or flags.get("task"))
    if is_graded and not name:
        raise InputError(tr("it is graded, but has no `grade_id`.", "se califica, pero no tiene `grade_id`."))
    if is_code and AUTOTEST.search(cell.text):
        raise InputError(
            tr(
                "its `AUTOTEST` lines test nothing until `optgrade import` makes assertions of them.",
                "sus líneas `AUTOTEST` no prueban nada hasta que `optgrade import` las convierta en "
                "aserciones.",
            )
        )
    if flags.get("checksum") and flags.get("solution") and _CODE_HERE.en.partition("\n")[0] in cell.text:
        draft.warnings.append(
            tr(
                f"cell {cell.number} has no solution. Is this the students' version?",
                f"la celda {cell.number} no tiene solución. ¿Es la versión de los estudiantes?",
            )
        )
    if flags.get("grade") and is_code and not (flags.get("solution") or flags.get("task")):
        _add_test(cell, stripped, HandoutCell("code", stripped.public, "test", name, cell_id), draft)
        return
    if markers.HIDDEN_TESTS in stripped.regions:
        draft.warnings.append(
            tr(
                f"cell {cell.number}: its hidden tests are not run, since it is no test cell.",
                f"celda {cell.number}: sus pruebas ocultas no se ejecutan, porque no es una celda de "
                "pruebas.",
            )
        )
    is_answer = bool(flags.get("solution")) or stripped.is_marked
    text = stub if flags.get("solution") and markers.SOLUTION not in stripped.regions else stripped.public
    kept = HandoutCell(
        cell.kind,
        text,
        "answer" if is_answer else "locked" if flags.get("locked") else "given",
        name,
        cell_id,
    )
    start = _start(draft) if is_answer else len(draft.cells)
    draft.add(cell, kept, stripped.whole if is_answer else None)
    if is_graded:
        title, statement = _title(draft, start) or name, draft.prose_from(start)
        if not is_answer:
            draft.add(None, HandoutCell("markdown", ANSWER_HERE.into(draft.language), "answer"))
        answer, points = range(len(draft.cells) - 1, len(draft.cells)), points_of(flags.get("points", 0))
        draft.entries.append(
            Entry(id=name, title=title, statement=statement, points=points, start=start, answer=answer)
        )


def _add_test(cell: SourceCell, stripped: markers.Stripped, kept: HandoutCell, draft: Draft) -> None:
    points, start = points_of(cell.metadata["nbgrader"].get("points", 0)), _start(draft)
    code = runnable(stripped.whole)
    statements, broken = parse_cell(stripped.public)
    # A loop whose whole body is hidden is not Python any more, and a docstring alone tests nothing.
    tests_something = not broken and not all(_docstring(top.node) for top in statements)
    is_whole = not stripped.is_marked and not stripped.regions & {markers.HIDDEN_TESTS, markers.MARK_SCHEME}
    public = code if is_whole else stripped.public if tests_something else ""
    test = Test(code=code, public_code=public, points=points, style="cell")
    draft.questions.append(
        TestedQuestion(id=kept.name, place=len(draft.cells), tests=(test,), has_hidden=not test.is_public)
    )
    purpose = _docstring(statements[0].node).split("\n")[0].rstrip(".") if statements else ""
    title = purpose if 0 < len(purpose) <= _LONGEST_TITLE else _title(draft, start) or kept.name
    entry = Entry(id=kept.name, title=title, statement=draft.prose_from(start), points=points, start=start)
    draft.entries.append(entry)
    draft.add(cell, kept)


def _title(draft: Draft, start: int) -> str:
    """Its own heading, or the one that it shares with earlier questions, numbered."""
    if draft.heading(start) or not (shared := draft.heading()):
        return draft.heading(start)
    under_it = takewhile(lambda entry: not draft.heading(entry.start), reversed(draft.entries))
    return f"{shared} ({len(list(under_it)) + 2})"


def _start(draft: Draft) -> int:
    """The first cell after the last question's."""
    ends = [e.answer.stop for e in draft.entries if e.answer] + [q.place + 1 for q in draft.questions]
    return max(ends, default=0)


def _docstring(node: ast.stmt) -> str:
    match node:
        case ast.Expr(ast.Constant(str(text))):
            return text.strip()
    return ""
