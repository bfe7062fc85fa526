"""Finds and reads the sheets that the instructor keeps beside an assignment."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from grader.authoring.assignment.loading import Assignment
from grader.course.identity.people import Person
from grader.course.record.decisions import Decision
from grader.course.sheets.csv_files import is_near, plain
from grader.course.sheets.extensions import read_extensions
from grader.course.sheets.overrides import read_overrides
from grader.course.sheets.roster import read_roster, read_teams
from grader.kinds.written import rubrics_of
from grader.text import tr

_NAMES = {
    "roster": ("roster", "lista", "alumnos", "estudiantes"),
    "overrides": ("overrides", "ajustes"),
    "extensions": ("extensions", "prorrogas", "extensiones"),
    "teams": ("teams", "equipos"),
}
_SUFFIXES = (".csv", ".xlsx", ".ods", ".xls", ".tsv")


@dataclass
class Inputs:
    paths: dict[str, Path] = field(default_factory=dict)
    """Where each sheet is, or would be, by its usual name."""
    people: list[Person] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def read(
        cls, assignment: Assignment, *, roster: Path | None = None, overrides: Path | None = None
    ) -> Self:
        """A sheet that is not named is looked for beside the assignment, where it need not exist."""
        inputs, named = cls(), {"roster": roster, "overrides": overrides}
        ids = [exercise.id for exercise in assignment.settings.exercise]
        for kind in _NAMES:
            given = named.get(kind)
            path, warnings = (given, []) if given else find_sheet(assignment.folder, kind)
            inputs.paths[kind] = path
            inputs.warnings += warnings
            if not (given or path.exists()):
                continue
            if kind == "roster":
                inputs.people, decisions, warnings = read_roster(path, assignment.settings.title)
            elif kind == "overrides":
                decisions, warnings = read_overrides(path, ids, rubrics_of(assignment.settings))
            else:
                decisions, warnings = (read_teams if kind == "teams" else read_extensions)(path)
            inputs.decisions += decisions
            inputs.warnings += warnings
        return inputs


def find_sheet(folder: Path, kind: str) -> tuple[Path, list[str]]:
    """The one to read, and warnings of others with nearly its name, which are not read."""
    files = sorted(
        path
        for path in folder.iterdir()
        if path.suffix.lower() in (*_SUFFIXES, ".txt", ".numbers", "") and path.name[0] not in ".~"
    )
    usual = folder / f"{kind}.csv"
    exact = [path for path in files if path.stem.lower() == kind and path.suffix.lower() in _SUFFIXES]
    chosen = min(exact, key=lambda path: (path != usual, _SUFFIXES.index(path.suffix.lower())), default=usual)
    near = (path for path in files if path != chosen and is_near(plain(path.stem), _NAMES[kind]))

    def advice(path: Path) -> str:
        if exact:
            return tr(f"{chosen.name} is read instead", f"En su lugar se lee {chosen.name}")
        name = kind + _suffix(path)
        return tr(f"If it is meant to count, name it {name}", f"Si debe contar, llámalo {name}")

    return chosen, [
        tr(
            "{file} was not read. {advice}.",
            "No se leyó {file}. {advice}.",
            file=path.name,
            advice=advice(path),
        )
        for path in near
        if path.is_file()
    ]


def _suffix(path: Path) -> str:
    return path.suffix.lower() if path.suffix.lower() in _SUFFIXES else ".csv"
