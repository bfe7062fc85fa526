"""Keeps solutions out of the handout: out of the classes in its key, and out of the code that it copies."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from grader.analysis.scopes import imports_of
from grader.authoring.catalogue import catalogue, exercises_in
from grader.authoring.class_sources import SOLUTION_PACKAGES
from grader.authoring.exercise import Drawer, Exercise, SolutionLeak
from grader.authoring.question import QuestionKey
from grader.by_hand.problem import HandProblem
from grader.errors import InputError
from grader.handout.vendoring import PACKAGES
from grader.key.in_process import InProcessRunner
from grader.key.model import ExerciseKey, Key
from grader.problems import serialisation
from grader.text import tr

_DRAWS = 12


def withhold(files: dict[str, str], key: Key, exercises: Iterable[Exercise | HandProblem]) -> list[str]:
    """Blanks in `files` what would give an exercise away. Returns a warning for each that must stay."""
    traits = {question.id: traits_of(question) for question in key.exercises}
    chosen = _catalogue_ids(key)
    solved: dict[SolutionLeak, list[str]] = {}
    for exercise in exercises:
        for leak in exercise.leaks if exercise.id in chosen else ():
            solved.setdefault(leak, []).append(exercise.id)
    warnings = []
    for leak, revealed in solved.items():
        file, name = leak.definition.__module__.replace(".", "/") + ".py", leak.definition.__qualname__
        where = f"_optgrade/{file}" if file in files else tr("the handout's key", "la clave del material")
        if users := [user for user, own in traits.items() if own.intersection(leak.needed_by)]:
            warnings.append(
                tr(
                    "The handout gives away {revealed}: the self-check of {users} needs `{name}`, which "
                    "students can read in {where}. To avoid it, set {revealed} in an earlier assignment.",
                    "El material revela {revealed}: la autocomprobación de {users} necesita `{name}`, que "
                    "los estudiantes pueden leer en {where}. Para evitarlo, pon {revealed} en una tarea "
                    "anterior.",
                    revealed=_listed(revealed),
                    users=_listed(users),
                    name=name,
                    where=where,
                )
            )
        elif file in files:
            files[file] = blanked(files[file], name)
    return warnings


def blanked(source: str, definition: str) -> str:
    """The source without the body of this function, or `Class.method`."""
    node: ast.Module | ast.ClassDef | ast.FunctionDef = ast.parse(source)
    for name in definition.split("."):
        [node] = (n for n in node.body if isinstance(n, ast.ClassDef | ast.FunctionDef) and n.name == name)
    lines, first, last = source.split("\n"), node.body[0], node.body[-1]
    lines[first.lineno - 1 : last.end_lineno] = [" " * first.col_offset + "raise NotImplementedError"]
    return "\n".join(lines)


def _catalogue_ids(key: Key) -> set[str]:
    return {e.catalogue_id if isinstance(e, ExerciseKey) else e.id for e in key.exercises}


def _listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


@dataclass(frozen=True)
class EmbeddedClass:
    """A class that a key names: by its module, or with its source."""

    name: str
    module: str = ""
    source: str = ""

    @property
    def imports(self) -> list[str]:
        return [self.module] if self.module else list(imports_of(self.source))


def classes_in(exercise: QuestionKey) -> set[EmbeddedClass]:
    return set(_classes(serialisation.encode(exercise)))


def traits_of(exercise: QuestionKey) -> set[str]:
    """The names of its parameters and of its classes, and any name in an instructor's class."""
    code = " ".join(f"{embedded.name} {embedded.source}" for embedded in classes_in(exercise))
    return {
        *(exercise.call.parameters if isinstance(exercise, ExerciseKey) else ()),
        *re.findall(r"\w+", code),
    }


def require_no_solution(key: Key, plugins: Mapping[str, str]) -> None:
    """Refuses a key that holds a fixed answer, or whose classes use a solution: students get it whole."""
    chosen = _catalogue_ids(key)
    declared = {exercise.id: exercise for exercise in exercises_in(catalogue(plugins))}
    for question in key.exercises:
        if isinstance(question, ExerciseKey) and (
            why := _why_fixed(declared[question.catalogue_id], question)
        ):
            raise InputError(
                tr(
                    f"exercise {question.id!r}: {why}, so the handout would hold its answer, and the "
                    'self-check would print it. Set it with `kind = "value"`, `"formula"` or `"choice"`, '
                    "whose answers stay with you, or draw its hidden cases with `rng`.",
                    f"ejercicio {question.id!r}: {why}, así que el material contendría su respuesta, y la "
                    'autocomprobación la mostraría. Plantéalo con `kind = "value"`, `"formula"` o '
                    '`"choice"`, cuyas respuestas no se reparten, o genera sus casos ocultos con `rng`.',
                )
            )
    solvers = {
        getattr(solver, "__name__", "")
        for exercise in declared.values()
        if exercise.id in chosen
        for solver in (
            exercise.reference,
            *(variant.solver for variant in exercise.variants),
            *(form for mistake in exercise.mistakes for form in mistake.forms),
        )
    }
    for exercise in key.exercises:
        for embedded in sorted(classes_in(exercise), key=lambda embedded: embedded.name):
            if fault := _fault(embedded, solvers):
                raise InputError(
                    tr(
                        f"exercise {exercise.id!r}: the class `{embedded.name}` {fault}",
                        f"ejercicio {exercise.id!r}: la clase `{embedded.name}` {fault}",
                    )
                )


def _why_fixed(exercise: Exercise, key: ExerciseKey) -> str | None:
    """Why the answers of the self-check's cases would be those of the hidden ones."""
    if not exercise.parameters:
        return tr("its function takes no arguments", "su función no recibe argumentos")

    def is_constant(draw: Drawer) -> bool:
        cases = (draw(np.random.default_rng(seed)) for seed in range(_DRAWS))
        drawn = (case.values for case in cases if case)
        return len({repr(serialisation.encode(values)) for values in drawn}) == 1

    if exercise.hidden and all(map(is_constant, exercise.hidden)):
        return tr(
            "its hidden cases are the same for every seed",
            "sus casos ocultos son los mismos con cualquier semilla",
        )
    # Two verdicts may agree by chance, so further cases are solved before it is called constant.
    answers = [expected.reference for expected in key.cases]
    if exercise.hidden and all(np.array_equal(answer, answers[0]) for answer in answers):
        cases = (draw(np.random.default_rng(seed)) for seed in range(_DRAWS) for draw in exercise.hidden)
        if len({repr(InProcessRunner()(exercise.reference, case).value) for case in cases if case}) == 1:
            return tr("its answer is the same on every case", "su respuesta es la misma en todos los casos")
    return None


def _fault(embedded: EmbeddedClass, solvers: set[str]) -> str | None:
    if embedded.module and embedded.module.partition(".")[0] not in PACKAGES:
        return tr(
            f"is in `{embedded.module}`, which students do not get. Define it in the exercise's own file.",
            f"está en `{embedded.module}`, que los estudiantes no reciben. Defínela en el archivo del "
            "propio ejercicio.",
        )
    used = {name.partition(".")[0] for name in embedded.imports} & SOLUTION_PACKAGES
    used |= {getattr(node, "name", None) or "." for node in ast.parse(embedded.source).body} & solvers
    if used:
        return tr(
            f"uses `{min(used)}`, so the handout would hold a solution. A check finds the reference's "
            "answer in `attempt.expected.reference`.",
            f"usa `{min(used)}`, así que el material contendría una solución. Una comprobación encuentra la "
            "respuesta de la referencia en `attempt.expected.reference`.",
        )
    return None


def _classes(data: Any) -> Iterator[EmbeddedClass]:
    if isinstance(data, dict):
        if isinstance(data.get("class"), str) and "fields" in data:
            yield EmbeddedClass(data["class"], data.get("module", ""), data.get("source", ""))
        data = list(data.values())
    for item in data if isinstance(data, list) else ():
        yield from _classes(item)
