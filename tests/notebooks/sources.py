"""Source notebooks in the manner of nbgrader and of Otter, and ways to hand in a copy of one."""

import json

from grader.authoring.assignment.loading import load_assignment
from grader.authoring.source.importing import assignment_text
from grader.authoring.source.reading import Source, read_notebooks
from grader.grading.pipeline import grade_upload
from grader.handout.own_notebooks import notebooks
from grader.key.cache import key_for
from grader.submissions.uploads import Upload


def cell(kind, text, **metadata):
    outputs = {"outputs": [], "execution_count": None} if kind == "code" else {}
    return {"cell_type": kind, "source": text, "metadata": metadata, **outputs}


def code(text, shown=None, printed=None):
    made = cell("code", text)
    made["outputs"] += [{"output_type": "stream", "name": "stdout", "text": printed}] * bool(printed)
    made["outputs"] += [{"output_type": "execute_result", "data": {"text/plain": shown}}] * bool(shown)
    return made


def prose(text):
    return cell("markdown", text)


def raw(text):
    return cell("raw", text)


def flagged(name, text, kind="code", **flags):
    return cell(kind, text, nbgrader={"grade_id": name, **flags})


def answer(name, text):
    return flagged(name, text, solution=True)


def graded(name, text, points=1):
    return flagged(name, text, grade=True, locked=True, points=points)


def question(config, solution, *tests, statement="Do it."):
    """Otter's. `solution` is one cell."""
    tested = [raw("# BEGIN TESTS"), *tests, raw("# END TESTS")] if tests else []
    solved = [raw("# BEGIN SOLUTION"), solution, raw("# END SOLUTION")]
    return [raw(f"# BEGIN QUESTION\n{config}"), prose(statement), *solved, *tested, raw("# END QUESTION")]


def notebook(cells):
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}).encode()


def text_of(made):
    return "".join(made["source"])


NORM = "def norm(v):\n    return sum(x * x for x in v) ** 0.5"
SLOPE = "def slope(f, x):\n    return (f(x + H) - f(x - H)) / (2 * H)"
HALVE = "def halve(step, least):\n    while step > least:\n        step /= 2\n    return step"


def _marked(function):
    head, body = function.split("\n", 1)
    return f"{head}\n    ### BEGIN SOLUTION\n{body}\n    ### END SOLUTION"


def _hiding(public, hidden):
    return f"{public}\n### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"


THREE = [
    prose("# Warm-up"),
    flagged("setup", "import numpy as np\nH = 1e-6", locked=True),
    prose("## Length"),
    answer("norm", _marked(NORM)),
    graded("t_norm", _hiding("assert norm([3, 4]) == 5", "assert norm([77120, 0, 0]) == 77120"), 3),
    prose("## Slope"),
    answer("slope", _marked(SLOPE)),
    graded("t_slope", _hiding("assert np.isclose(slope(abs, 2), 1)", "assert slope(np.cos, 0) == 0"), 3),
    prose("## Halving"),
    answer("halve", _marked(HALVE)),
    graded("t_halve", _hiding("assert halve(8, 1) == 1", "assert halve(3, 2) == 1.5"), 3),
]
"""Three functions, of three points each."""


class Course:
    """An assignment made of these cells, as `import` would write it."""

    def __init__(self, folder, sandbox, cells, *, language="en", timeout=None, files=None, hidden=None):
        folder.mkdir(exist_ok=True)
        data, self._sandbox = notebook(cells), sandbox
        source = Source(read_notebooks({folder / "hw.ipynb": data}, language), files or {}, hidden or {})
        timeouts = dict.fromkeys(source.entries, timeout) if timeout else {}
        text = assignment_text(source, "hw", language, timeouts, [])
        for name, content in {
            **source.contents,
            "assignment.toml": text.encode(),
            "secret.seed": b"s",
        }.items():
            (folder / name).write_bytes(content)
        self.assignment = load_assignment(folder)
        self.key, self.public_key = key_for(self.assignment), key_for(self.assignment, public=True)

    def handout(self, **answers):
        """Its cells. One that holds the words `def NAME` or `NAME =` is replaced by that answer."""
        cells = json.loads(notebooks(self.public_key, self.assignment.source)["hw.ipynb"])["cells"]
        for name, text in answers.items():
            place(cells, f"def {name}(", f"{name} = ")["source"] = text
        return cells

    def grade(self, cells, *, public=False, name="hw.ipynb", **files):
        content = cells.encode() if isinstance(cells, str) else notebook(cells)
        upload = Upload("ana", "ana", {name: content, **files}, None)
        return grade_upload(self.public_key if public else self.key, upload, self._sandbox)


def place(cells, *words):
    return next(made for made in cells if any(word in text_of(made) for word in words))


def scores(result):
    return [exercise.score for exercise in result.exercises]


def statuses(result):
    return [exercise.status for exercise in result.exercises]
