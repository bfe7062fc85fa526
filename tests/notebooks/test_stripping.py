"""What a source notebook gives students, and what it must never give them."""

import json
import random
from pathlib import Path

import nbformat
import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.authoring.source.files import named_files
from grader.authoring.source.markers import strip
from grader.authoring.source.nbgrader import with_usual_markers
from grader.authoring.source.reading import read_notebooks
from grader.errors import InputError
from tests.notebooks.sources import (
    THREE,
    Course,
    answer,
    cell,
    code,
    flagged,
    graded,
    notebook,
    prose,
    question,
    raw,
    text_of,
)


def read(cells):
    return read_notebooks({Path("hw.ipynb"): notebook(cells)}, "en")[0]


def shown(cells):
    return "\n".join(made.text for made in read(cells).draft.cells)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a\n    ### BEGIN SOLUTION\n    b\n    ### END SOLUTION\nc", "a\n    STUB\nc"),
        ("# begin solution\nb\n#END  SOLUTION", "STUB"),
        ("# BEGIN SOLUTION NO PROMPT\nb\n# END SOLUTION\nc", "c"),
        ("x, y[0] = f(z == 1) # SOLUTION", "x, y[0] = ..."),
        ("def f():\n    return x == 3 # SOLUTION", "def f():\n    ..."),
        ("a[i] == b[k] #SOLUTION", "..."),
        ("a\nb # SOLUTION NO PROMPT\nc # IGNORE\nseed(1) # SEED\nd # type: ignore", "a\nd # type: ignore"),
        ("x = f(1,\n      2,\n      3) # SOLUTION\ny = 1", "x = ...\ny = 1"),
        ("f(\n    a=1, # SOLUTION\n    )", "f(\n    a= ...\n    )"),
        ('""" # BEGIN PROMPT\nx = ...\n"""; # END PROMPT', "x = ..."),
        ("a\n### BEGIN HIDDEN TEST\nb\n### END HIDDEN TESTS", "a"),
    ],
)
def test_each_marker_takes_out_what_it_marks(source, expected):
    assert strip(source, "STUB", is_code=True).public == expected


FUNCTION = code("def f():\n    return 1 # SOLUTION")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (
            [prose("#"), answer("a", "x\n### BEGIN SOLUTION\nsecret")],
            "cell 2, line 2: `BEGIN SOLUTION` has no",
        ),
        ([answer("a", "secret\n### END SOLUTION")], "line 2: `END SOLUTION` has no `BEGIN"),
        ([answer("a", "# BEGIN SOLUTION\n# BEGIN SOLUTION\n# END SOLUTION")], "before line 2"),
        ([graded("t", "### BEGIN HIDDEN TESTS\nsecret\n### END SOLUTION")], "`END SOLUTION` has no"),
        ([graded("t", "### BEGIN HIDEN TESTS\nsecret\n### END HIDEN TESTS")], "mean `BEGIN HIDDEN TESTS`"),
        ([prose("=== BEGIN MARK SCHEME ===\nsecret")], "`BEGIN MARK SCHEME` has no"),
        ([graded("t", "assert (")], "syntax error"),
        ([graded("t", "1"), graded("t", "2")], "2 of its questions are called 't'"),
        ([graded("t", "1", points="many")], "`points` should be a number"),
        ([graded("t", "### AUTOTEST f(1)")], "`optgrade import`"),
        (question("name: q", FUNCTION)[:-1], "cell 1: `# BEGIN QUESTION` has no `# END QUESTION`"),
        ([c for c in question("name: q", FUNCTION) if c != raw("# END SOLUTION")], "SOLUTION` of cell 3"),
        (
            [c for c in question("name: q", FUNCTION, code("f()")) if c != raw("# BEGIN TESTS")],
            "`# END TESTS`",
        ),
        ([*question("name: q", FUNCTION), code("# HIDDEN\nf() == 1")], "it is a test, but"),
        (question("points: 2", FUNCTION), "no `name`"),
        (question("name: [", FUNCTION), "not YAML"),
        (question("name: q\npoints: [1, 2]", FUNCTION, code("f()")), "lists 2 numbers"),
        (question("name: q", FUNCTION, code('""" # BEGIN TEST CONFIG\nhidden: true\n"""\nf()')), "pair up"),
        ([prose("Do it.\n```\nBEGIN QUESTION\nname: q\n```")], "Otter 3"),
    ],
)
def test_a_marker_in_doubt_is_an_error_that_names_the_place(cells, cause):
    with pytest.raises(InputError, match=r"^hw\.ipynb") as raised:
        read(cells)
    assert cause in str(raised.value)


def test_losing_any_one_marker_is_an_error_and_never_a_leak():
    rng = random.Random(0)
    for _ in range(200):
        lines, markers = [], []
        for region in rng.choices(["SOLUTION", "HIDDEN TESTS", "MARK SCHEME"], k=rng.randint(1, 4)):
            markers += [len(lines) + 1, len(lines) + 3]
            lines += ["kept = 1", f"### BEGIN {region}", "secret = 1", f"### END {region}"]
        whole = strip("\n".join(lines), "", is_code=True).public
        assert "secret" not in whole and whole.count("kept") == len(markers) // 2
        del lines[rng.choice(markers)]
        with pytest.raises(InputError):
            strip("\n".join(lines), "", is_code=True)


def test_otter_s_blocks_count_in_whatever_cell_they_were_typed():
    cells = [
        prose("Before.\n```otter\n# BEGIN QUESTION\nname: q\nmanual: true\n```\nWhy?"),
        prose("# BEGIN SOLUTION"),
        prose("secret"),
        cell("markdown", "A hint.", tags=["otter_include"]),
        code("# END SOLUTION"),
        raw("# end question"),
        code("# IGNORE\nsecret"),
        prose("**SOLUTION:** secret"),
    ]
    assert shown(cells) == "Before.\nWhy?\nYOUR ANSWER HERE\nA hint."


def test_the_handout_keeps_the_prose_and_no_trace_of_a_solution(tmp_path):
    pictured = flagged(
        "why",
        "![](attachment:task.png)\n=== BEGIN MARK SCHEME ===\nsecret ![](attachment:secret.png)\n"
        "=== END MARK SCHEME ===",
        "markdown",
        task=True,
        points=2,
    )
    pictured["attachments"] = {"task.png": {"image/png": "AAAA"}, "secret.png": {"image/png": "BBBB"}}
    essay = flagged("essay", "secret", "markdown", grade=True, solution=True, points=1)
    essay["metadata"]["note"] = "secret"
    cells = [*THREE, code("norm([1])", shown="secret"), answer("whole", "secret = 1"), pictured, essay]
    handout = Course(tmp_path, None, cells, language="es").handout()
    text = json.dumps(handout, ensure_ascii=False)
    for secret in ("secret", "BBBB", "77120", "** 0.5", "SOLUTION", "HIDDEN"):
        assert secret not in text
    for kept in ("## Slope", "AAAA", "assert norm([3, 4]) == 5", "pruebas ocultas", "H = 1e-6"):
        assert kept in text
    assert "def norm(v):\n    # ESCRIBE AQUÍ TU CÓDIGO\n    raise NotImplementedError()" in map(
        text_of, handout
    )
    nbformat.validate({"cells": handout, "metadata": {}, "nbformat": 4, "nbformat_minor": 5})


def stated(points):
    return code(f'""" # BEGIN TEST CONFIG\npoints: {points}\n""" # END TEST CONFIG\nf()')


@pytest.mark.parametrize(
    ("config", "tests", "expected"),
    [
        ("", [code("f()")] * 4, [0.25] * 4),
        ("points: 3", [stated(2), code("f()"), code("f()")], [2, 0.5, 0.5]),
        ("", [stated(2), code("f()")], [2, 0]),
        ("", [stated(0), code("f()")], [0, 1]),
        ("points: [1, 4]", [code("f()")] * 2, [1, 4]),
        ("points: {each: 2}", [code("f()")] * 2, [2, 2]),
    ],
)
def test_otter_s_points_are_shared_out_as_otter_does(config, tests, expected):
    [tested] = read(question(f"name: q\n{config}", FUNCTION, *tests)).notebook.questions
    assert [test.points for test in tested.tests] == expected


def test_only_the_files_that_the_cells_name_go_with_it(tmp_path):
    texts = {"util.py": "open('table.txt')", "worked.py": "", "marked.py": "x = 1 # SOLUTION"}
    others = "a.csv data/b.csv data/key.csv run1.txt run2.txt table.txt secret.npy out.csv notes.pdf key.png"
    for name in (*texts, *others.split()):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(texts.get(name, "1"))
    solution = "import worked\nx = load('data/b.csv').to_numpy()\nx.to_csv('out.csv')"
    cells = [
        prose("Read `a.csv`."),
        code("import util, marked\nruns = [load(f'run{i}.txt') for i in (1, 2)]"),
        answer("x", solution),
        flagged("why", "![](key.png)", "markdown", grade=True, solution=True, points=1),
        graded("t", "### BEGIN HIDDEN TESTS\nassert x == load('secret.npy')\n### END HIDDEN TESTS"),
    ]
    assert named_files(tmp_path, [read(cells)], ()) == (
        ["a.csv", "data/b.csv", "run1.txt", "run2.txt", "table.txt", "util.py"],
        ["marked.py", "secret.npy", "worked.py"],
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('files = ["hw.ipynb"]', "holds solutions"),
        ('files = ["."]', "would hand out"),
        ('files = ["marked.py"]', "has marked solutions"),
        ('files = ["../x"]', "outside"),
        ('hidden_files = ["absent.csv"]', "no such file"),
        ('[[exercise]]\nid = "t_nrom"\nkind = "tests"', "t_norm"),
    ],
)
def test_an_assignment_that_would_hand_out_a_secret_or_names_what_is_not_there_is_refused(
    tmp_path, line, cause
):
    (tmp_path / "hw.ipynb").write_bytes(notebook(THREE))
    (tmp_path / "marked.py").write_text("x = 1 # SOLUTION")
    table = '[[exercise]]\nid = "t_slope"\nkind = "tests"\n'
    (tmp_path / "assignment.toml").write_text(f'format = 1\nnotebook = "hw.ipynb"\n{line}\n{table}')
    with pytest.raises(InputError, match=cause):
        load_assignment(tmp_path)


def test_a_course_s_own_markers_hide_as_much_as_the_usual_ones(tmp_path):
    (tmp_path / "nbgrader_config.py").write_text(
        "c.ClearHiddenTests.begin_test_delimeter = 'INICIO OCULTAS'\n"
        'c.ClearHiddenTests.end_test_delimeter = "FIN OCULTAS"\n'
        "# c.ClearSolutions.begin_solution_delimeter = 'assert'\n"
    )
    path = tmp_path / "source/ps1/hw.ipynb"
    test = graded("t", "### BEGIN TESTS\nassert 1\n# INICIO OCULTAS\nassert 2\n# FIN OCULTAS")
    [source] = read_notebooks({path: with_usual_markers(path, notebook([test]))}, "en")
    assert source.draft.cells[0].text == "### BEGIN TESTS\nassert 1"
