"""Writes the page that lists the exercises: `python -m exercises docs/exercises.md`."""

import sys
from importlib import import_module
from pathlib import Path

from exercises.syllabus import CHAPTERS, SYLLABUS
from grader.api import Exercise

_HEAD = """\
# The exercises

This page is generated from their definitions by `python -m exercises docs/exercises.md`. `optgrade show ID`
prints a statement, in English or Spanish. [How grading decides](grading.md) explains the checks and lists the
general mistakes. † marks a misprint of the course notes. ‡ marks an exercise that may use any library.
"""
_COLUMNS = "| exercise | checks | accepted variants | named mistakes |\n|---|---|---|---|"


def page() -> str:
    by_id, lines = {exercise.id: exercise for exercise in SYLLABUS}, [_HEAD]
    for chapter, names in CHAPTERS.items():
        heading = str(import_module(f"exercises.{chapter}").__doc__).rstrip(".")
        lines += [f"## {heading}\n", _COLUMNS, *(_row(by_id[name]) for name in names), ""]
    return "\n".join(lines)


def _row(exercise: Exercise) -> str:
    title = exercise.title.en + " ‡" * bool(exercise.allow)
    call = f"{title}<br>`{exercise.id}({', '.join(exercise.parameters)})`"
    columns = (
        (f"`{check.id}`" for check in exercise.checks),
        (f"`{variant.id}`" for variant in exercise.variants),
        (f"`{mistake.id}`" + "†" * mistake.misprint for mistake in exercise.mistakes),
    )
    return "| " + " | ".join([call, *(", ".join(dict.fromkeys(names)) for names in columns)]) + " |"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8")
