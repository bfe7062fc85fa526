"""`optgrade import`: an assignment from the source notebooks of nbgrader or Otter."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn
from grader.cli.help import helps, in_spanish
from grader.errors import InputError
from grader.text import Language, Text, tr

if TYPE_CHECKING:
    from grader.authoring.source.importing import Offer
    from grader.authoring.source.reading import Source
    from grader.sandbox.runner import Sandbox

_PATIENCE_SECONDS, _MEMORY_MB = 300, 1024
_SLOWER_THAN_THE_SOLUTION = 5
_MOST_NAMED = 8
_LESS_PROTECTED = Text(
    "These tests run in the sandbox beside the student's code, which protects them less than optgrade's own "
    "exercises: code written to cheat can read a test or fake its outcome. The hidden ones stay out of the "
    "handout and the reports.",
    "Estas pruebas se ejecutan en el entorno aislado junto al código del estudiante, así que están menos "
    "protegidas que los ejercicios de optgrade: un código hecho para hacer trampa puede leer una prueba o "
    "falsear su resultado. Las ocultas no aparecen en el material ni en los informes.",
)


@in_spanish(
    """Crea una tarea a partir de un cuaderno de nbgrader u Otter.

    Conserva los puntos, las pruebas, las preguntas escritas y los archivos de datos, y prueba las
    soluciones.
    """
)
def import_notebook(
    notebooks: Annotated[
        list[Path],
        typer.Argument(
            metavar="NOTEBOOK...",
            help=helps("Source notebooks, or their folder.", "Los cuadernos fuente, o su carpeta."),
        ),
    ],
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            "-o",
            metavar="DIR",
            help=helps("The new assignment's folder.", "La carpeta de la nueva tarea."),
        ),
    ],
    language: options.LanguageOption = None,
) -> None:
    """Make an assignment of a notebook written for nbgrader or Otter.

    It keeps the points, the tests, the written questions and the data files, and tries the solutions.
    """
    from grader.authoring.assignment.creating import require_room, write_assignment
    from grader.authoring.source.importing import assignment_text
    from grader.grading.notebook_tests.trying import try_tests
    from grader.kinds.tests import TIMEOUT
    from grader.sandbox.runner import Sandbox

    paths, chosen = _paths(notebooks), options.language_of(language)
    require_room(out, {})
    with Sandbox() as sandbox:
        source = _read(paths, chosen, sandbox)
        require_room(out, source.contents)
        tested = [name for name, entry in source.entries.items() if entry.answer is None]
        trials = try_tests(source, dict.fromkeys(tested, _PATIENCE_SECONDS), sandbox, _MEMORY_MB)
        offers = _offers(source, sandbox)
    if not (source.entries or offers):
        raise InputError(
            tr(
                f"{paths[0]}: it has no question: no cell is graded in nbgrader's metadata, and none says "
                "`# BEGIN QUESTION`. Is it the students' version?",
                f"{paths[0]}: no tiene preguntas: ninguna celda se califica según los metadatos de "
                "nbgrader, y ninguna dice `# BEGIN QUESTION`. ¿Es la versión de los estudiantes?",
            )
        )
    needed = {name: math.ceil(_SLOWER_THAN_THE_SOLUTION * trial.seconds) for name, trial in trials.items()}
    timeouts = {name: seconds for name, seconds in needed.items() if seconds > TIMEOUT}
    title = paths[0].absolute().parent.name if paths[1:] else paths[0].stem
    path = write_assignment(out, assignment_text(source, title, chosen, timeouts, offers), source.contents)

    width = max(map(len, source.entries), default=0)
    for name, entry in source.entries.items():
        tried = trials[name].tried if name in trials else tr("written", "escrita")
        say(f"{name:<{width}}  {entry.points:>5g}  {tried}")
    say(
        tr(
            "Created {path}, worth {points:g} points.",
            "Se creó {path}, con {points:g} puntos.",
            path=path,
            points=sum(entry.points for entry in source.entries.values()),
        )
    )
    _tell_of_files(source, paths[0].parent)
    for offer in offers:
        say(
            tr(
                f"The solution's `{offer.function}` runs a known method: {offer.title}. Our exercise "
                f"`{offer.exercise}` checks each step on hidden problems and names mistakes: see the end of "
                f"{path.name}.",
                f"En la solución, `{offer.function}` ejecuta un método conocido: {offer.title}. Nuestro "
                f"ejercicio `{offer.exercise}` comprueba cada paso con problemas ocultos y nombra los "
                f"errores: consulta el final de {path.name}.",
            )
        )
    if tested:
        say(tr(_LESS_PROTECTED))
    for warning in source.warnings:
        warn(warning)
    for name, trial in trials.items():
        for remark in (*trial.problems, *trial.warnings):
            warn(f"`{name}`: {remark}")
    if unweighed := [name for name, entry in source.entries.items() if entry.answer and not entry.points]:
        warn(
            tr(
                f"{_listed(unweighed)}: written, with no points. Give them `points`, or take them out.",
                f"{_listed(unweighed)}: de respuesta escrita y sin puntos. Asigna `points`, o quita esas "
                "preguntas.",
            )
        )
    say(
        tr(
            f"Next: `optgrade validate {out}`, and then `optgrade release`.",
            f"Lo que sigue: `optgrade validate {out}` y después `optgrade release`.",
        )
    )


def _paths(given: list[Path]) -> list[Path]:
    paths = [
        p for path in given for p in (sorted(path.glob("*.ipynb")) or [path] if path.is_dir() else [path])
    ]
    if len({path.absolute().parent for path in paths}) > 1:
        raise InputError(
            tr(
                "the notebooks of one assignment should be in one folder.",
                "los cuadernos de una tarea deben estar en una misma carpeta.",
            )
        )
    return paths


def _read(paths: list[Path], language: Language, sandbox: "Sandbox") -> "Source":
    from grader.authoring.source.files import listed_files, named_files, stated_files
    from grader.authoring.source.nbgrader import with_usual_markers
    from grader.authoring.source.reading import Source, read_notebooks
    from grader.decoding import read_bytes
    from grader.grading.notebook_tests import autotests

    folder, stored = paths[0].parent, {path: with_usual_markers(path, read_bytes(path)) for path in paths}
    automatic = [path for path in paths if autotests.has_autotests(stored[path])]
    drafts = read_notebooks(
        stored | {path: autotests.probing(path, stored[path]) for path in automatic}, language
    )
    shown, hidden = (listed_files(folder, names, "files") for names in named_files(folder, drafts, ()))
    stored |= {p: autotests.with_assertions(p, stored[p], shown | hidden, sandbox) for p in automatic}
    own = listed_files(folder, stated_files(drafts, "student_files"), "student_files")
    return Source(
        read_notebooks(stored, language), shown, hidden, tuple(name for name in own if name in shown)
    )


def _offers(source: "Source", sandbox: "Sandbox") -> "list[Offer]":
    """For each function of the solutions that runs a known method, without a known mistake."""
    from grader.analysis.submission import load
    from grader.authoring.catalogue import catalogue
    from grader.authoring.source.importing import Offer
    from grader.grading.identify import Identifier
    from grader.grading.notebook_tests.trying import handed_in

    submission, answers = load(handed_in(source, solved=True)), source.answers
    offers = []
    for found in [] if submission.problem else Identifier(submission, sandbox).identify():
        if found.function.partition(".")[0] not in answers:
            continue
        if found.mistake:
            warn(
                tr(
                    f"The solution's `{found.function}` may have a mistake. {tr(found.message)}",
                    f"En la solución, `{found.function}` podría tener un error. {tr(found.message)}",
                )
            )
        if found.method in catalogue():
            offers.append(Offer(found.function, found.method, tr(catalogue()[found.method].title)))
    return offers


def _tell_of_files(source: "Source", folder: Path) -> None:
    from importlib.util import find_spec

    from grader.authoring.source.files import files_beside, stated_files
    from grader.authoring.source.importing import packages_of
    from grader.sandbox.compat.stubs import ALWAYS

    for label, names in (
        (tr("Handed out with it", "Se reparten con la tarea"), list(source.files)),
        (
            tr("Kept from students, in `hidden_files`", "Ocultos a los estudiantes, en `hidden_files`"),
            list(source.hidden_files),
        ),
        (
            tr(
                "Left out, since no cell names them (`files` can)",
                "Se omiten, porque ninguna celda los nombra (`files` puede hacerlo)",
            ),
            files_beside(folder, source.contents),
        ),
    ):
        if names:
            say(f"{label}: {_listed(names)}.")
    stated = (name for key in ("files", "autograder_files") for name in stated_files(source.notebooks, key))
    if lacking := [name for name in stated if not (folder / name).exists()]:
        warn(
            tr(
                f"The notebook's settings name {_listed(lacking)}, which are not beside it.",
                f"La configuración del cuaderno nombra archivos que no están junto a él: {_listed(lacking)}.",
            )
        )
    if absent := [name for name in packages_of(source) if name not in ALWAYS and not find_spec(name)]:
        warn(
            tr(
                f"Install {_listed(absent)} beside optgrade. Until then, what needs them goes to review.",
                f"Instala {_listed(absent)} junto a optgrade. Mientras tanto, lo que dependa de eso queda "
                "en revisión.",
            )
        )


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
