"""Arguments and options that several commands take."""

import os
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.help import helps
from grader.text import Language, current_language

if TYPE_CHECKING:
    from grader.results import Result


class LanguageName(StrEnum):
    en = "en"
    es = "es"


AssignmentPath = Annotated[
    Path,
    typer.Argument(
        metavar="ASSIGNMENT",
        help=helps("An assignment.toml, or its folder.", "Un assignment.toml, o su carpeta."),
    ),
]
Port = Annotated[
    int,
    typer.Option(
        min=0,
        max=65535,
        metavar="N",
        help=helps("0 takes any free one.", "Con 0 se usa cualquiera que esté libre."),
    ),
]
GradedFolder = Annotated[
    Path,
    typer.Argument(
        metavar="DIR",
        help=helps("The --out folder of `optgrade grade`.", "La carpeta --out de `optgrade grade`."),
    ),
]
AssignmentOption = Annotated[
    Path | None,
    typer.Option(
        "--assignment",
        "-a",
        metavar="A",
        help=helps("An assignment.toml, or its folder.", "Un assignment.toml, o su carpeta."),
    ),
]
LanguageOption = Annotated[
    LanguageName | None,
    typer.Option(
        "--language", "-l", case_sensitive=False, help=helps("English or Spanish.", "Inglés o español.")
    ),
]
Student = Annotated[
    str | None,
    typer.Option(
        "--student",
        metavar="ID",
        help=helps(
            "With `per_student`: whose numbers to use.",
            "Con `per_student`: de quién son los datos que se usan.",
        ),
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        "-j",
        min=1,
        max=256,
        metavar="N",
        help=helps(
            "Worker processes. Default: one a core, up to 8.",
            "Procesos de trabajo. Por omisión: uno por núcleo, hasta 8.",
        ),
    ),
]
Junit = Annotated[
    Path | None,
    typer.Option(
        "--junit", metavar="FILE", help=helps("Also write JUnit XML.", "Escribe también JUnit XML.")
    ),
]
Markdown = Annotated[
    Path | None,
    typer.Option(
        "--markdown", metavar="FILE", help=helps("Also write Markdown.", "Escribe también Markdown.")
    ),
]
ReportsFolder = Annotated[
    Path,
    typer.Option(
        "--out", "-o", metavar="DIR", help=helps("Where the reports go.", "Dónde se guardan los informes.")
    ),
]
FailUnder = Annotated[
    float | None,
    typer.Option(
        "--fail-under",
        min=0,
        max=100,
        metavar="PERCENT",
        help=helps(
            "Exit with 1 only for a score under this share of the maximum.",
            "Termina con 1 solo si una puntuación queda bajo este porcentaje del máximo.",
        ),
    ),
]


def language_of(chosen: LanguageName | None) -> Language:
    return current_language() if chosen is None else "es" if chosen is LanguageName.es else "en"


def write_for_ci(results: "Sequence[Result]", junit: Path | None, markdown: Path | None) -> None:
    if junit or markdown or os.environ.get("GITHUB_STEP_SUMMARY"):
        from grader.ci.outputs import write_ci_outputs

        write_ci_outputs(results, junit=junit, markdown=markdown)


def any_under(results: "Sequence[Result]", percent: float) -> bool:
    from grader.ci.outputs import falls_under

    return any(falls_under(result, percent) for result in results)
