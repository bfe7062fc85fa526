"""The classes that a key names, and the source of those from an instructor's own file."""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from grader.authoring.catalogue import catalogue
from grader.errors import InputError
from grader.handout.vendoring import PACKAGES, imports_of
from grader.key.model import ExerciseKey, Key
from grader.problems import serialisation

_SOLUTION_PACKAGES = {"reference", "exercises"}


@dataclass(frozen=True)
class EmbeddedClass:
    name: str
    module: str = ""
    source: str = ""

    @property
    def imports(self) -> list[str]:
        return [self.module] if self.module else list(imports_of(self.source))


def classes_in(exercise: ExerciseKey) -> set[EmbeddedClass]:
    return set(_classes(serialisation.encode(exercise)))


def traits_of(exercise: ExerciseKey) -> set[str]:
    """The names of its parameters and of its classes, and any name in an instructor's class."""
    code = " ".join(f"{embedded.name} {embedded.source}" for embedded in classes_in(exercise))
    return {*exercise.call.parameters, *re.findall(r"\w+", code)}


def require_no_solution(key: Key, plugins: Mapping[str, str]) -> None:
    """An instructor's objective or check goes to the students with all that it uses."""
    exercises = catalogue(plugins)
    solvers = {
        getattr(solver, "__name__", "")
        for exercise in (exercises[chosen.id] for chosen in key.exercises)
        for solver in (
            exercise.reference,
            *(variant.solver for variant in exercise.variants),
            *(form for mistake in exercise.mistakes for form in mistake.forms),
        )
    }
    for exercise in key.exercises:
        for embedded in sorted(classes_in(exercise), key=lambda embedded: embedded.name):
            if fault := _fault(embedded, solvers):
                raise InputError(f"exercise {exercise.id!r}: the class `{embedded.name}` {fault}")


def _fault(embedded: EmbeddedClass, solvers: set[str]) -> str | None:
    if embedded.module and embedded.module.partition(".")[0] not in PACKAGES:
        return f"is in `{embedded.module}`, which students do not get. Define it in the exercise's own file."
    used = {name.partition(".")[0] for name in embedded.imports} & _SOLUTION_PACKAGES
    used |= {getattr(node, "name", None) or "." for node in ast.parse(embedded.source).body} & solvers
    if used:
        return (
            f"uses `{min(used)}`, so the handout would hold a solution. A check finds the reference's "
            "answer in `attempt.expected.reference`."
        )
    return None


def _classes(data: Any) -> Iterator[EmbeddedClass]:
    if isinstance(data, dict):
        if isinstance(data.get("class"), str) and "fields" in data:
            yield EmbeddedClass(data["class"], data.get("module", ""), data.get("source", ""))
        data = list(data.values())
    for item in data if isinstance(data, list) else ():
        yield from _classes(item)
