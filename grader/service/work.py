"""What the service has a worker do, so that its own process runs no exercise's code and stays quick."""

from dataclasses import dataclass

from grader.course.batch.work import main_notebook
from grader.key.cache import PackedKey
from grader.results import Result
from grader.submissions.uploads import Upload, upload_from_bytes
from grader.text import Text
from grader.workers.worker import sandbox

_PROBE = b"def probe(path):\n    open(path, 'rb').close()\n    return 1\n"


@dataclass(frozen=True)
class ShownQuestion:
    id: str
    title: Text
    points: float
    html: Text
    template: Text
    """The function to fill in."""


def statements(packed: PackedKey) -> list[ShownQuestion]:
    from reports.statement import statement_html

    return [
        ShownQuestion(
            e.id,
            e.title,
            e.points,
            Text(statement_html(e.statement.en), statement_html(e.statement.es)),
            e.template,
        )
        for e in packed.unpack().exercises
    ]


def annotated_notebook(upload: Upload, result: Result) -> str | None:
    from grader.analysis.submission import load
    from reports.notebook import notebook_page

    if not (notebooks := load(upload).notebooks):
        return None
    name = main_notebook(result, notebooks)
    return notebook_page(notebooks[name], name, result.model_dump(mode="json"))


def readable_by_students(paths: list[str]) -> list[str]:
    """Found by trying, in the sandbox, since some places are open to it in full."""
    from grader.analysis.submission import Extract, load
    from grader.problems.case import case
    from grader.sandbox.protocol import Job

    probe = load(upload_from_bytes("", "probe.py", _PROBE)).extract("probe")
    assert isinstance(probe, Extract)
    seen = sandbox().run(Job(probe.program, "probe", ("path",), [case(path=path) for path in paths]))
    return [path for path, run in zip(paths, seen.runs, strict=True) if not run.failure]
