"""Gives each class of an instructor's file the source with which it travels, and no more of the file."""

import re
import sys
from types import ModuleType

from grader.analysis.submission import source_for
from grader.errors import InputError
from grader.problems.objective import Objective
from grader.problems.serialisation import travels_with_source

_STAR = re.compile(r"^from +([\w.]+) +import *\*", re.MULTILINE)
_SOLUTIONS = re.compile(r"^\s*(?:from|import) +(reference|exercises)\b", re.MULTILINE)


def declare_sources(module: ModuleType, file: str, source: str) -> None:
    source = _without_stars(source)
    for name, value in vars(module).items():
        if isinstance(value, type) and value.__module__ == module.__name__:
            own = source_for(source, name)
            if issubclass(value, Objective) and (found := _SOLUTIONS.search(own)):
                raise InputError(
                    f"{file}: the objective `{name}` uses `{found[1]}`, which cannot be imported where it "
                    "runs, beside the student's code. Write its formulas in the class."
                )
            travels_with_source(value, own)


def _without_stars(source: str) -> str:
    """Or every class would carry `from reference import *`, in case a name came from there."""
    words = set(re.findall(r"\w+", source))

    def spelt_out(star: re.Match[str]) -> str:
        members = vars(sys.modules[star[1]])
        names = words.intersection(members.get("__all__") or (n for n in members if not n.startswith("_")))
        return f"from {star[1]} import {', '.join(sorted(names))}" if names else "pass"

    return _STAR.sub(lambda star: spelt_out(star) if star[1] in sys.modules else star[0], source)
