"""`optgrade grade`: a whole class, into a folder of reports."""

import contextlib
import functools
import statistics
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import agrees, progress_bar, say, warn
from grader.cli.help import helps, in_spanish
from grader.errors import InputError
from grader.text import Text, tr

if TYPE_CHECKING:
    from grader.course.batch.grading import Batch, Outcome
    from grader.course.gradebook import Standing
    from grader.workers.pool import WorkerPool

_NEEDS_REVIEW = 3
_MOST_NAMED = 10
_ABSENT = Text("Handed in nothing", "Sin entrega")
_IN_TIME = Text("Still have time", "Aún tienen tiempo")
_EXCUSED = Text("Excused", "Con exención")
_ZERO = Text("Earned nothing", "Con cero puntos")
_TO_REVIEW = Text("Need your review", "Necesitan tu revisión")


@in_spanish(
    """Califica a un grupo y escribe un informe por estudiante.

    Al repetirlo, solo califica lo que cambió o quedó pendiente, y quita a quien ya no esté en ENTREGAS.
    Termina con 3 si algún resultado necesita revisión.
    """
)
def grade(
    assignment: options.AssignmentPath,
    submissions: Annotated[
        Path,
        typer.Argument(
            metavar="SUBMISSIONS",
            help=helps(
                "A folder or zip with a file, folder or zip for each student, or an LMS download.",
                "Una carpeta o un zip con un archivo, una carpeta o un zip por estudiante, o una descarga "
                "de Moodle o Canvas.",
            ),
        ),
    ],
    out: options.ReportsFolder,
    jobs: options.Jobs = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help=helps(
                "Grade on the Dask cluster of this scheduler.",
                "Califica en el clúster de Dask de este planificador.",
            ),
        ),
    ] = None,
    roster: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV",
            help=helps(
                "Default: roster.csv beside the assignment, if any.",
                "Por omisión: roster.csv junto a la tarea, si existe.",
            ),
        ),
    ] = None,
    overrides: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV",
            help=helps(
                "Default: overrides.csv beside the assignment, if any.",
                "Por omisión: overrides.csv junto a la tarea, si existe.",
            ),
        ),
    ] = None,
    require_containment: Annotated[
        bool,
        typer.Option(
            "--require-containment",
            help=helps(
                "Refuse to run code that cannot be fully contained.",
                "No ejecuta código que no se pueda aislar por completo.",
            ),
        ),
    ] = False,
    regrade: Annotated[
        bool,
        typer.Option(
            "--regrade",
            help=helps(
                "Grade everyone again, although nothing has changed.",
                "Vuelve a calificar a todos, aunque nada haya cambiado.",
            ),
        ),
    ] = False,
    yes: Annotated[
        bool,
        typer.Option(
            "--yes",
            "-y",
            help=helps(
                "Do not ask before going on with a changed seed or the like.",
                "No pregunta antes de seguir si cambió la semilla o algo parecido.",
            ),
        ),
    ] = False,
    junit: options.Junit = None,
    markdown: options.Markdown = None,
    fail_under: options.FailUnder = None,
) -> None:
    """Grade a class, and write a report for each student.

    Run again, it grades only what has changed or was left undone, and drops whoever is no longer in
    SUBMISSIONS. Exits with 3 when a result needs review.
    """
    from grader.workers.pool import WorkerPool

    with WorkerPool(jobs) as pool:
        if not out.exists():
            pool.warm_up(2)

        from grader.authoring.assignment.loading import load_assignment
        from grader.course.batch.folder import StoredResults
        from grader.course.batch.grading import Batch

        batch = Batch(
            load_assignment(assignment),
            submissions,
            roster=roster,
            overrides=overrides,
            require_containment=require_containment,
            regrade=regrade,
        )
        results = grade_batch(batch, out, pool, scheduler, asks=not yes).results
    options.write_for_ci(StoredResults(out, [r.student for r in results]), junit, markdown)
    if any(result.needs_review for result in results):
        raise typer.Exit(_NEEDS_REVIEW)
    raise typer.Exit(
        int(
            fail_under is not None and options.any_under([r for r in results if not r.is_excused], fail_under)
        )
    )


def grade_batch(
    batch: "Batch", out: Path, pool: "WorkerPool", scheduler: str | None = None, *, asks: bool
) -> "Outcome":
    """Grade, and say how it went."""
    from grader.course.batch.grading import grade_class
    from grader.course.batch.tasks import require_containment
    from grader.sandbox.protections import missing_protections
    from grader.workers.cluster import Cluster

    missing_here = missing_protections() if scheduler is None else ()
    if batch.require_containment:
        require_containment(missing_here, tr("this machine", "este equipo"))
    _warn_of(missing_here)
    try:
        with contextlib.ExitStack() as stack:
            cluster = None if scheduler is None else stack.enter_context(Cluster(scheduler))
            # The bar begins with the first step, so that it cannot hide a question.
            bar = functools.cache(lambda: stack.enter_context(progress_bar(tr("Grading", "Calificando"))))
            confirm = functools.partial(_confirm, asks=asks)
            outcome = grade_class(batch, out, pool, cluster, lambda done, total: bar()(done, total), confirm)
    except KeyboardInterrupt:
        print(
            tr(
                "Interrupted. What is graded is kept, and the same command goes on from there.",
                "Interrumpido. Lo calificado se conserva, y el mismo comando continúa desde ahí.",
            ),
            file=sys.stderr,
        )
        raise
    if not missing_here:
        _warn_of(tuple(dict.fromkeys(name for r in outcome.results for name in r.missing_protections)))
    for warning in outcome.warnings:
        warn(warning)
    if outcome.removed:
        warn(
            tr(
                f"No longer among the submissions, so removed from {out}: {_some_of(outcome.removed)}.",
                f"Ya no están entre las entregas, así que se quitaron de {out}: {_some_of(outcome.removed)}.",
            )
        )
    _summarise(outcome, out)
    return outcome


def _confirm(warnings: list[str], *, asks: bool) -> None:
    """Only a person at a terminal is asked."""
    for warning in warnings:
        warn(warning)
    if (
        asks
        and sys.stdin
        and sys.stdin.isatty()
        and sys.stderr.isatty()
        and not agrees(tr("Go on?", "¿Continuar?"))
    ):
        raise InputError(tr("stopped, and nothing was changed.", "se detuvo sin cambiar nada."))


def _warn_of(missing: tuple[str, ...]) -> None:
    from grader.sandbox.protections import DESCRIPTIONS

    if missing:
        lines = [f"  - {tr(text)}" for name, text in DESCRIPTIONS.items() if name in missing]
        warn(
            "\n".join(
                [
                    tr(
                        "some protections are missing. Scores are not affected.",
                        "faltan algunas protecciones. Esto no afecta a las puntuaciones.",
                    ),
                    *lines,
                ]
            )
        )


def _summarise(outcome: "Outcome", out: Path) -> None:
    from grader.course.batch.folder import GRADES_FILE, INDEX_FILE

    results = outcome.results
    present = [result for result in results if result.files and not result.is_excused]
    counts = [tr(f"{outcome.graded} graded", f"{outcome.graded} con calificación nueva")]
    if kept := len(results) - outcome.graded:
        counts.append(tr(f"{kept} kept from the last run", f"{kept} sin cambios desde la última vez"))
    students = tr("student", "estudiante") + "s" * (len(results) != 1)
    say(f"{len(results)} {students}: {', '.join(counts)}.")
    if present:
        mean = statistics.fmean(result.score for result in present)
        perfect = sum(result.score >= result.max_score for result in present)
        say(
            tr(
                f"Mean {round(mean, 1):g} of {present[0].max_score:g}; {perfect} with full marks.",
                f"Media de {round(mean, 1):g} sobre {present[0].max_score:g}; {perfect} con la puntuación "
                "máxima.",
            )
        )
    for label in (_ABSENT, _IN_TIME, _EXCUSED, _ZERO, _TO_REVIEW):
        if named := [each.student.label for each in outcome.standings if _case(each) == label]:
            say(f"{tr(label)}: {_some_of(named)}.")
    if any(result.needs_review for result in results):
        say(
            tr(
                f'To mark them in a browser: optgrade review "{out}"',
                f'Para revisarlos en el navegador: optgrade review "{out}"',
            )
        )
    say(
        tr(
            f"Class page: {(out / INDEX_FILE).absolute()}",
            f"Informe del grupo: {(out / INDEX_FILE).absolute()}",
        )
    )
    say(
        tr(
            f"Grades:     {(out / GRADES_FILE).absolute()}",
            f"Calificaciones:    {(out / GRADES_FILE).absolute()}",
        )
    )
    say(
        tr(
            f"Reports:    {(out / 'students').absolute()}",
            f"Informes:          {(out / 'students').absolute()}",
        )
    )


def _case(standing: "Standing") -> Text | None:
    result = standing.result
    if result.needs_review or result.is_excused:
        return _EXCUSED if result.is_excused else _TO_REVIEW
    if not result.files:
        return _IN_TIME if standing.has_time_left else _ABSENT
    return None if result.score else _ZERO


def _some_of(students: list[str]) -> str:
    more = tr(f" and {len(students) - _MOST_NAMED} more", f" y {len(students) - _MOST_NAMED} más") * (
        len(students) > _MOST_NAMED
    )
    return ", ".join(students[:_MOST_NAMED]) + more
