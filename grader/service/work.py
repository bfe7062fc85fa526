"""What the service has a worker do, so that its own process runs no exercise's code and stays quick."""

from dataclasses import dataclass

from grader.authoring.deal import Deal
from grader.course.batch.work import main_notebook
from grader.key.cache import PackedKey
from grader.results import Result
from grader.submissions.uploads import Upload, upload_from_bytes
from grader.text import Text
from grader.workers.worker import sandbox

HELPERS = 2
"""So many workers may look over uploads, and as many again help with pages, whatever is being graded."""

_PROBE = b"def probe(path):\n    open(path, 'rb').close()\n    return 1\n"


@dataclass(frozen=True)
class ShownQuestion:
    id: str
    title: Text
    points: float
    html: Text
    template: Text
    """The function to fill in."""
    is_function: bool = True
    has_numbers: bool = False
    """With `per_student`, its statement differs from one student to another."""


def statements(packed: PackedKey, deal: Deal | None = None) -> list[ShownQuestion]:
    """By default with the numbers that the key was built with."""
    from grader.by_hand.assigned import instances_for, problems_in, showing
    from grader.by_hand.key import HandKey
    from grader.key.model import ExerciseKey
    from reports.statement import statement_html

    key = packed.unpack()
    if deal:
        key = showing(key, instances_for(problems_in(packed.settings, key.plugins), deal))
    return [
        ShownQuestion(
            e.id,
            e.title,
            e.points,
            Text(statement_html(e.statement.en), statement_html(e.statement.es)),
            e.template,
            isinstance(e, ExerciseKey),
            isinstance(e, HandKey),
        )
        for e in key.exercises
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
