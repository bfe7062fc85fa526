"""What an upload holds, told without a sandbox."""

import json

import pytest

from grader.grading.survey import survey
from grader.handout import worksheets
from grader.submissions.uploads import Upload
from tests.kinds.homework import key_of
from tests.notebooks import sources

CODE = 'id = "gradient_descent"\n[[exercise]]\nid = "slope"\nkind = "value"\nanswer = 2\n'
MIXED = CODE + '[[exercise]]\nid = "proof"\nkind = "written"\n'
FREE = 'id = "gradient_descent"\nsignature = "free"\n'
SOLVER = "def {}(f, grad, x0, step, tol, max_iter):\n    while True:\n        x0 = x0 - step * grad(x0)\n"
PDF = b"%PDF-1.7 a proof"
OTHER_HOMEWORK = sources.notebook([sources.prose("# Linear algebra"), sources.code("def det(a): return a")])


def found(key, files):
    contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    seen = survey(key, Upload("ana", "", contents, None))
    return seen.has_code, sorted(seen.answered), sorted(seen.documents)


@pytest.mark.parametrize("table", [CODE, MIXED, FREE])
def test_the_handout_and_what_cannot_be_read_are_no_work(table):
    key = key_of(table)
    notebook = worksheets.notebook(key)
    for files in (
        {"hw.ipynb": notebook},
        {"hw.py": worksheets.script(key)},
        {"hw.ipynb": notebook[:500]},
        {"hw.ipynb": notebook[:500], "proof.pdf": PDF},
        {"hw.ipynb": OTHER_HOMEWORK},
        {"hw.m": "function y = f(x)\n"},
        {"hw.py": "\n"},
        {"data.csv": "1,2\n"},
    ):
        assert found(key, files) == (False, [], []), list(files)


@pytest.mark.parametrize(
    ("text", "answered"),
    [
        (SOLVER.format("gradient_descent"), ["gradient_descent"]),
        ("def gradient_descent(f, grad:\n    return 1\n", ["gradient_descent"]),
        ("slope = 0", ["slope"]),
        ("slope = 1 / 0", ["slope"]),
    ],
)
def test_wrong_and_broken_answers_are_work(text, answered):
    assert found(key_of(CODE), {"hw.py": text}) == (True, answered, [])


def test_under_a_free_signature_any_solver_may_be_meant():
    assert found(key_of(FREE), {"hw.py": SOLVER.format("mi_metodo")})[0]
    assert found(key_of(FREE), {"hw.py": "x = 1\nfor k in range(9):\n    x = x - 0.1 * (2 * x)\n"})[0]


def test_a_document_is_work_only_where_a_person_reads_it():
    key = key_of(MIXED)
    assert found(key_of(CODE), {"a.pdf": PDF}) == (False, [], [])
    assert found(key, {"a.pdf": PDF, "hw.ipynb": worksheets.notebook(key)}) == (False, [], ["a.pdf"])
    proved = worksheets.notebook(key).replace("*Write your answer here.*", "By induction.")
    assert found(key, {"hw.ipynb": proved}) == (False, ["proof"], ["hw.ipynb"])


def test_a_notebook_with_its_own_tests_has_work_once_it_is_changed(tmp_path):
    course = sources.Course(tmp_path, None, sources.THREE)

    def of(cells):
        return found(course.key, {"hw.ipynb": json.dumps({"cells": cells})})

    assert of(course.handout()) == found(course.key, {"hw.ipynb": OTHER_HOMEWORK}) == (False, [], [])
    assert of(course.handout(norm=sources.NORM))[:2] == (True, [course.key.exercises[0].id])
    assert of(course.handout(norm="def norm(v:"))[0]
    assert found(course.key, {"own.py": sources.SLOPE})[0]
