"""The source that an assignment file names, and what its questions take from it."""

from pathlib import Path
from typing import Any

from grader.authoring.assignment.errors import suggestion
from grader.authoring.assignment.settings import AssignmentSettings
from grader.authoring.source.draft import Entry
from grader.authoring.source.files import listed_files, named_files, stated_files, why_secret
from grader.authoring.source.reading import Source, read_notebooks
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.text import tr


def load_source(path: Path, settings: AssignmentSettings, plugins: list[str]) -> Source:
    """`path` is the assignment file's."""
    folder = path.parent
    for name in settings.notebook:
        if (folder / name).parent != folder or not (folder / name).is_file():
            raise InputError(
                tr(
                    f"{path}: `notebook` names {name!r}, which is not a file beside it.",
                    f"{path}: `notebook` nombra {name!r}, que no es un archivo de su carpeta.",
                )
            )
    notebooks = read_notebooks(
        {folder / n: read_bytes(folder / n) for n in settings.notebook}, settings.language
    )
    names, hidden_names = settings.files, settings.hidden_files
    try:
        if "files" not in settings.model_fields_set:
            names, unshown = named_files(folder, notebooks, plugins)
            hidden_names = hidden_names if "hidden_files" in settings.model_fields_set else unshown
        hidden = listed_files(folder, hidden_names, "hidden_files")
        is_stated = "student_files" in settings.model_fields_set
        own = listed_files(
            folder,
            settings.student_files if is_stated else stated_files(notebooks, "student_files"),
            "student_files",
        )
        files = {n: data for n, data in listed_files(folder, names, "files").items() if n not in hidden} | own
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    for name, data in files.items():
        if reason := tr("holds solutions", "contiene soluciones") * (
            name in (*settings.notebook, *plugins)
        ) or why_secret(name, data):
            raise InputError(
                tr(
                    f"{path}: `files` would hand out {name!r}, which {reason}.",
                    f"{path}: `files` repartiría {name!r}, que {reason}.",
                )
            )
    return Source(notebooks, files, hidden, tuple(own))


def completed(path: Path, tables: list[dict[str, Any]], source: Source) -> list[dict[str, Any]]:
    """Each `[[exercise]]` of the notebooks, with their wording and points where it states none."""
    entries = source.entries
    tested = [name for name, entry in entries.items() if entry.answer is None]
    filled = []
    for table in tables:
        kind, name = table.get("kind"), table["id"]
        if kind == "tests" and name not in tested:
            advice = suggestion(name, tested) if tested else ""
            raise InputError(
                tr(
                    f"{path}: exercise {name!r}: `notebook` has no tests of that name. {advice}",
                    f"{path}: ejercicio {name!r}: `notebook` no tiene pruebas con ese nombre. {advice}",
                ).strip()
            )
        is_the_notebooks = kind == "tests" or (kind == "written" and name in entries and name not in tested)
        filled.append(_defaults(entries[name], table) | table if is_the_notebooks else table)
    return filled


def _defaults(entry: Entry, table: dict[str, Any]) -> dict[str, Any]:
    points = {} if table.get("rubric") else {"points": entry.points}
    return {"title": entry.title, "statement": entry.statement, **points}
