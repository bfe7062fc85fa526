"""From `import` to a grade, as an instructor and a student go."""

import json
import sys
import tomllib
import zipfile

import nbclient
import nbformat
import pytest

from tests.handout.students import optgrade, run
from tests.notebooks.sources import answer, code, flagged, graded, notebook, place, prose, question, text_of

DESCENT = """\
def descend(grad, x0, step, max_iter):
    ### BEGIN SOLUTION
    xs = [x0]
    for _ in range(max_iter):
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs
    ### END SOLUTION"""
MEAN = "mean = np.loadtxt('datos.csv').mean()"
SOURCE = [
    prose("# Práctica 1"),
    code("import numpy as np"),
    prose("## Descenso"),
    answer("descend", DESCENT),
    graded(
        "descenso", "### AUTOTEST descend(abs, 4, 0.5, 1)\n### HASHED AUTOTEST descend(abs, 77120, 1, 1)", 2
    ),
    prose("## Media\n\nLee `datos.csv`."),
    answer("mean", f"mean = ...\n### BEGIN SOLUTION\n{MEAN}\n### END SOLUTION"),
    graded("media", "assert mean > 0\n### BEGIN HIDDEN TESTS\nassert mean == 77121\n### END HIDDEN TESTS", 3),
    prose("## Por qué"),
    flagged("por-que", "Por 77122.", "markdown", grade=True, solution=True, points=5),
]
CHOICE = '\n[[exercise]]\nid = "forma"\nkind = "choice"\nchoices = ["a", "b"]\nanswer = "a"\npoints = 1\n'


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("imported")
    (folder / "práctica 1.ipynb").write_bytes(notebook(SOURCE))
    (folder / "datos.csv").write_text("77000\n77242\n")
    (folder / "notas.pdf").write_text("77123")
    said = optgrade("import", "práctica 1.ipynb", "--out", "hw", "--language", "es", cwd=folder)
    with (folder / "hw/assignment.toml").open("a", encoding="utf-8") as file:
        file.write(CHOICE)
    optgrade("release", "hw", "--out", "handout", cwd=folder)
    return folder, said


def worked(folder, mean):
    cells = json.loads((folder / "handout/práctica 1.ipynb").read_bytes())["cells"]
    place(cells, "def descend")["source"] = DESCENT
    place(cells, "mean = ...")["source"] = mean
    place(cells[::-1], "forma = ")["source"] = "forma = 'a'"
    place(cells, "TU RESPUESTA")["source"] = "Porque sí."
    return cells


def test_import_keeps_the_points_offers_our_exercise_and_says_what_tests_protect(imported):
    folder, said = imported
    settings = tomllib.loads((folder / "hw/assignment.toml").read_text("utf-8"))
    assert [(e["kind"], e["points"]) for e in settings["exercise"][:3]] == [
        ("tests", 2),
        ("tests", 3),
        ("written", 5),
    ]
    assert "están menos protegidas" in said.stdout and "notas.pdf" in said.stdout and not said.stderr
    assert "`descend` ejecuta" in said.stdout and "`gradient_descent" in said.stdout
    assert "already exists" in optgrade("import", "práctica 1.ipynb", "-o", "hw", cwd=folder, status=2).stderr


def test_no_file_of_the_handout_holds_a_secret(imported):
    handout = imported[0] / "handout"
    assert (handout / "datos.csv").exists()
    with zipfile.ZipFile(handout / "_optgrade.zip") as runtime:
        contents = [runtime.read(name) for name in runtime.namelist()]
    for data in (*contents, *(path.read_bytes() for path in handout.rglob("*") if path.is_file())):
        assert not any(
            secret in data for secret in (b"77120", b"77121", b"77122", b"77123", b"step * grad(xs")
        )


def test_a_class_is_graded_and_no_output_holds_a_hidden_test(imported):
    folder = imported[0]
    (folder / "class").mkdir()
    for name, mean in (("ana", MEAN), ("beto", "mean = 1")):
        (folder / f"class/{name}.ipynb").write_bytes(notebook(worked(folder, mean)))
    optgrade(
        "grade",
        "hw",
        "class",
        "--out",
        "graded",
        "--jobs",
        "1",
        "--junit",
        "graded/junit.xml",
        cwd=folder,
        status=3,
    )
    rows = (folder / "graded/grades.csv").read_text("utf-8-sig").splitlines()[1:]
    assert [row.split(",")[2:6] for row in rows] == [["2", "3", "", "1"], ["2", "0", "", "1"]]
    assert "Pruebas ocultas que no se superan" in (folder / "graded/students/beto/report.html").read_text(
        "utf-8"
    )
    assert not any(b"77121" in path.read_bytes() for path in (folder / "graded").rglob("*") if path.is_file())
    # Only the hidden test tells that this mean is wrong.
    run(sys.executable, "handout/check.py", "class/beto.ipynb", cwd=folder)


def test_check_in_a_kernel_runs_the_tests_on_what_has_been_run(imported):
    folder = imported[0]
    texts = [
        text_of(c)
        for c in worked(folder, "mean = -1")
        if c["cell_type"] == "code" and "assert" not in text_of(c)
    ]
    texts = [*(text for text in texts if not text.startswith("check(")), 'check("media")', MEAN, "check()"]
    live = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(text) for text in texts])
    nbclient.execute(live, cwd=str(folder / "handout"))
    first, last = (live.cells[index].outputs[0].data["text/plain"] for index in (-3, -1))
    assert "Se comparó `-1` con `0`" in first and "In [4]" in first
    assert "Media: Correcto, 3 / 3" in last and "Descenso: Correcto" in last and "Forma: " in last


def test_validate_tells_of_a_solution_that_fails_and_of_a_test_that_anything_passes(tmp_path):
    cells = [
        *question("name: q1", code("x = 2 # SOLUTION"), code("# HIDDEN\nx", "3")),
        *question("name: q2", code("y = 2 # SOLUTION"), code("y is not None", "True")),
    ]
    (tmp_path / "hw.ipynb").write_bytes(notebook(cells))
    (tmp_path / "secret.seed").write_text("s")
    tables = "".join(f'[[exercise]]\nid = "{name}"\nkind = "tests"\n' for name in ("q1", "q2"))
    (tmp_path / "assignment.toml").write_text(f'format = 1\nnotebook = "hw.ipynb"\n{tables}')
    said = optgrade("validate", tmp_path, status=1)
    assert "its saved output is '3', and now it is '2'" in said.stdout and "ok      q2" in said.stdout
    assert "`q2`: an untouched handout earns 1 of its 1 points" in said.stderr


def test_a_notebook_with_markers_alone_is_the_handout_of_our_own_exercise(tmp_path):
    (tmp_path / "mine.ipynb").write_bytes(notebook([prose("My own words."), code(DESCENT), prose("More.")]))
    table = '[[exercise]]\nid = "gradient_descent"\nfunction = "descend"\nsignature = "free"\n'
    (tmp_path / "assignment.toml").write_text(f'format = 1\nnotebook = "mine.ipynb"\n{table}')
    optgrade("release", tmp_path, "--out", tmp_path / "handout")
    texts = list(map(text_of, json.loads((tmp_path / "handout/mine.ipynb").read_bytes())["cells"]))
    stub = "def descend(grad, x0, step, max_iter):\n    # YOUR CODE HERE\n    raise NotImplementedError()"
    assert texts[0] == "My own words." and texts[3:6] == [stub, "check(descend)", "More."]
