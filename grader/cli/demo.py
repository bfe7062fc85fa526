"""`optgrade demo`: grades the class that comes with the exercises."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from grader.cli import options
from grader.cli.help import in_spanish
from grader.errors import InputError
from grader.text import Text, tr

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable


@in_spanish("Califica la clase de ejemplo y dice dónde quedan sus informes.")
def demo(
    out: options.ReportsFolder = Path("optgrade-demo"),
    language: options.LanguageOption = None,
    jobs: options.Jobs = None,
) -> None:
    """Grade the built-in class, and say where its reports are."""
    import tempfile

    from grader.workers.pool import WorkerPool

    with WorkerPool(jobs) as pool, tempfile.TemporaryDirectory(prefix="optgrade-demo-") as temporary:
        pool.warm_up()

        from grader.authoring.assignment.loading import load_assignment
        from grader.cli.grade import grade_batch
        from grader.course.batch.grading import Batch

        folder = Path(temporary)
        _copy(_built_in_class(), folder)
        assignment = load_assignment(folder)
        spoken = options.language_of(language)
        chosen = {"language": spoken, "title": Text("Demo class", "Clase de ejemplo").into(spoken)}
        assignment = replace(assignment, settings=assignment.settings.model_copy(update=chosen))
        seed = (folder / "seed.txt").read_text(encoding="utf-8").strip()
        grade_batch(Batch(assignment, folder / "submissions", seed=seed), out, pool, asks=False)


def _built_in_class() -> "Traversable":
    from importlib.resources import files

    from grader.key.fingerprint import exercise_packages

    for package in exercise_packages():
        if (files(package) / "demo" / "assignment.toml").is_file():
            return files(package) / "demo"
    raise InputError(
        tr(
            "this installation has no demo class. Install optgrade again.",
            "esta instalación no tiene la clase de ejemplo. Vuelve a instalar optgrade.",
        )
    )


def _copy(source: "Traversable", target: Path) -> None:
    for item in source.iterdir():
        if item.is_dir():
            (target / item.name).mkdir()
            _copy(item, target / item.name)
        else:
            (target / item.name).write_bytes(item.read_bytes())
