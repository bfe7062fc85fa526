"""`optgrade validate`: tries an assignment on its own right and wrong solutions."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import progress_bar, say, warn
from grader.cli.help import helps, in_spanish
from grader.text import current_language, tr

if TYPE_CHECKING:
    from grader.authoring.assignment.loading import Assignment
    from grader.key.cache import Recipe
    from grader.validation.verdicts import Verdict
    from grader.workers.pool import WorkerPool


_STRICT = helps("Exit with 1 on a warning too.", "Termina con 1 también si hay un aviso.")


@in_spanish(
    """Prueba una tarea antes de publicarla.

    La referencia y cada variante aceptada deben obtener la puntuación máxima, y cada error conocido debe
    perder puntos y ser identificado. Si no, termina con 1. En tus propios ejercicios comprueba además las
    derivadas, y avisa de las ramas a las que no llega ningún caso y de los cambios pequeños que pasan.
    """
)
def validate(
    assignment: options.AssignmentPath,
    jobs: options.Jobs = None,
    strict: Annotated[bool, typer.Option("--strict", help=_STRICT)] = False,
) -> None:
    """Try an assignment before you release it.

    The reference and each accepted variant must earn full marks, and each known mistake must lose points
    and be named. Exits with 1 if not. In your own exercises it also checks the derivatives, and warns of
    branches that no case reaches and of small edits that still pass.
    """
    from grader.authoring.assignment.bindings import load_bindings
    from grader.authoring.assignment.loading import load_assignment
    from grader.course.sheets.inputs import Inputs
    from grader.key.cache import Recipe
    from grader.validation.verdicts import files_not_loaded
    from grader.workers.pool import WorkerPool, in_threads

    loaded = load_assignment(assignment)
    # A fault in the files beside the assignment is better found now than on the day of grading.
    load_bindings(loaded)
    for warning in Inputs.read(loaded).warnings:
        warn(warning)
    recipe = Recipe.of(loaded, loaded.seed())
    verdicts = _of_the_tests(loaded) if loaded.source else {}
    parts = [part for part in recipe.parts() if part.settings.exercise[0].id not in verdicts]
    with (
        WorkerPool(jobs) as pool,
        progress_bar(tr("Validating", "Validando")) as progress,
    ):
        # A worker loads the plug-ins, so that nothing which they print or do reaches this process.
        strays = [*files_not_loaded(loaded), *(_strays_in_worker(pool, recipe) if loaded.plugins else ())]
        for warning in strays:
            warn(warning)
        with in_threads(lambda part: _in_worker(pool, part), parts, pool) as finished:
            for verdict in finished:
                verdicts[verdict.exercise] = verdict
                progress(len(verdicts), len(loaded.settings.exercise))
    for name, problem in _misgraded_solutions(loaded, recipe):
        verdicts[name].problems.append(problem)
    _show([verdicts[exercise.id] for exercise in loaded.settings.exercise])
    failed = sum(bool(verdict.problems) for verdict in verdicts.values())
    warned = len(strays) + sum(len(verdict.warnings) for verdict in verdicts.values())
    say(f"\n{_conclusion(failed, len(verdicts), warned)}")
    if failed or (strict and warned):
        raise typer.Exit(1)


def _show(verdicts: list[Verdict]) -> None:
    marks = tr("FAILED", "FALLA"), tr("warning", "aviso"), tr("ok", "bien")
    width = max(len(verdict.exercise) for verdict in verdicts)
    for verdict in verdicts:
        mark = marks[0 if verdict.problems else 1 if verdict.warnings else 2]
        say(f"{mark:<7} {verdict.exercise:<{width}}  {verdict.tried}")
        for sign, lines in (("", verdict.notes), ("- ", verdict.problems), ("? ", verdict.warnings)):
            for line in lines:
                say(f"        {sign}{line}")


def _conclusion(failed: int, total: int, warned: int) -> str:
    if failed:
        return tr(
            f"{failed} of {total} would not be graded as intended. Put right the lines marked -.",
            f"Preguntas que se calificarían mal: {failed} de {total}. Corrige lo marcado con -.",
        )
    sound = tr(
        "Every right solution earns full marks, and every known mistake is caught and named.",
        "Toda solución correcta obtiene la puntuación máxima, y todo error conocido se detecta y se nombra.",
    )
    advice = tr(
        "\nLook at the warnings. Where wrong work would pass, draw problems on which that line matters.",
        "\nRevisa los avisos. Si pasa un trabajo incorrecto, genera problemas en los que esa línea cuente.",
    )
    return sound + advice * bool(warned)


def _of_the_tests(assignment: Assignment) -> dict[str, Verdict]:
    from grader.grading.notebook_tests.trying import try_tests
    from grader.kinds.tests import TIMEOUT, TestsSettings
    from grader.sandbox.runner import Sandbox
    from grader.validation.verdicts import Verdict

    assert assignment.source
    source, chosen = assignment.source, assignment.settings.exercise
    timeouts = {e.id: e.timeout or TIMEOUT for e in chosen if isinstance(e, TestsSettings)}
    with Sandbox() as sandbox:
        trials = try_tests(source, timeouts, sandbox, assignment.settings.memory_mb)
    unset = [name for name in source.entries if name not in {e.id for e in chosen}]
    for warning in (
        *source.warnings,
        *(
            tr(
                f"`{name}` is a question of the notebook, but no `[[exercise]]` sets it.",
                f"`{name}` es una pregunta del cuaderno, pero ningún `[[exercise]]` la incluye.",
            )
            for name in unset
        ),
        *(f"`{name}`: {warning}." for name, trial in trials.items() for warning in trial.warnings),
    ):
        warn(warning)
    # A written question's own samples would put it in a notebook that is not this one.
    written = {
        e.id: Verdict(e.id, tr("written; its rubric adds up", "escrita; su rúbrica cuadra"))
        for e in chosen
        if e.id in source.entries
    }
    return written | {name: Verdict(name, trial.tried, trial.problems) for name, trial in trials.items()}


def _misgraded_solutions(assignment: Assignment, recipe: Recipe) -> list[tuple[str, str]]:
    """The notebooks' own answers to the questions that have no tests in them."""
    if not (source := assignment.source) or {e.id for e in recipe.settings.exercise} <= source.entries.keys():
        return []
    from grader.grading.notebook_tests.trying import handed_in
    from grader.grading.pipeline import grade_upload
    from grader.sandbox.runner import Sandbox

    key = recipe.pack().unpack()
    solved = tuple(e for e in key.exercises if e.id not in source.entries and e.answer_name in source.answers)
    with Sandbox() as sandbox:
        result = grade_upload(
            replace(key, exercises=solved),
            handed_in(source, solved=True),
            sandbox,
            language=current_language(),
        )
    return [
        (
            e.id,
            " ".join(
                [
                    tr(
                        f"the notebook's solution gets `{e.status}`.",
                        f"la solución del cuaderno obtiene `{e.status}`.",
                    ),
                    *(d.message for d in e.diagnoses[:1]),
                ]
            ),
        )
        for e in result.exercises
        if not e.is_in_order
    ]


def _in_worker(pool: WorkerPool, part: Recipe) -> Verdict:
    from grader.validation.verdicts import Verdict, verdict_on
    from grader.workers.pool import WorkerDied

    try:
        return pool.run(verdict_on, part)
    except WorkerDied as error:
        why = tr(f"it could not be tried: {error}", f"no se pudo probar: {error}")
        return Verdict(part.settings.exercise[0].id, "", [why])


def _strays_in_worker(pool: WorkerPool, recipe: Recipe) -> list[str]:
    from grader.validation.verdicts import stray_declarations
    from grader.workers.pool import WorkerDied

    try:
        return pool.run(stray_declarations, recipe)
    except WorkerDied:
        # Each exercise is about to say so.
        return []
