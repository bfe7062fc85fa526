"""The manual's whole homework, in Spanish, from `init` to the grades that go back to Moodle."""

import csv
import io
import json
import re
import zipfile
from dataclasses import replace

import nbformat
from nbclient import NotebookClient

from grader.authoring.assignment.loading import load_assignment
from grader.authoring.assignment.settings import AssignmentSettings
from grader.authoring.catalogue import catalogue
from grader.grading.validating import misgraded
from grader.key.build import build_key
from tests.handout.students import BFGS, DOCS, code_blocks, optgrade, python_without_optgrade, run
from tests.kinds.homework import graded
from tests.service.server import Server, write_roster

NEEDS_REVIEW = 3
WORKSHEET = """\
Identificador;Nombre completo;Estado;Calificación;Calificación máxima;Última modificación (calificación);\
Comentarios de retroalimentación
Participante101;María Núñez;Enviado para calificar;;50,00;-;
Participante102;José Pérez;Enviado para calificar;;50,00;-;
"""
MARIA = {
    "example_stationary_not_extremum": '{"f": "x1^2 - x2^2", "x": [0, 0]}',
    "example_convex_not_strictly": '{"f": "|x|"}',
    "gradient": '["0,02", "2(x_2 + 100)"]\ngradient[0] = "x[0]/50"',
    "direction": "-np.linalg.solve(np.diag([10, 3, -1]), [1, -3, 2])",
    "shape": '"CONVEXA"',
}
JOSE = """
example_stationary_not_extremum = {"f": "x^4", "x": 0}
gradient = ["x1/100", "2x2 + 200"]
direction = "(-1/10, 1, 2)"
shape = "concava"
"""


def filled(path, by_hand):
    notebook = nbformat.read(path, as_version=4)
    answers = {f"{name} =": f"{name} = {answer}" for name, answer in MARIA.items()}
    answers |= {"def bfgs": BFGS, "hand_kkt =": by_hand}
    for cell in notebook.cells:
        cell.source = next(
            (text for start, text in answers.items() if cell.source.startswith(start)), cell.source
        )
        if cell.cell_type == "markdown" and "answer" in cell.metadata.get("optgrade", {}):
            cell.source = "Por inducción en $n$; y cada inicio cae en su propio valle."
    return notebook


def test_a_mixed_homework(tmp_path):
    def instructor(*arguments, status=0):
        return optgrade(*arguments, cwd=tmp_path, status=status)

    def exported(status):
        instructor(
            "grade",
            "tarea",
            "entregas.zip",
            "--out",
            "notas",
            "--roster",
            "hoja.csv",
            "--jobs",
            "1",
            status=status,
        )
        instructor("export", "moodle", "notas", "--worksheet", "hoja.csv", "--out", "subir.csv")
        rows = csv.DictReader(io.StringIO((tmp_path / "subir.csv").read_text("utf-8-sig")), delimiter=";")
        return [row["Calificación"] for row in rows]

    instructor("init", "tarea", "--exercise", "bfgs", "--language", "es")
    whole = (DOCS / "whole-homework/assignment.toml").read_text("utf-8")
    (tmp_path / "tarea/assignment.toml").write_text(
        whole.replace('language = "en"', 'language = "es"'), "utf-8"
    )
    assert "no solutions to try" not in instructor("validate", "tarea", "--jobs", "1").stdout
    instructor("release", "tarea", "--out", "material")
    handout = tmp_path / "material"
    texts = "".join(path.read_text("utf-8", "replace") for path in handout.rglob("*") if path.is_file())
    assert "Dirección de Newton" in texts and "x1/50" not in texts and "-0.1, 1" not in texts

    solution = instructor("show", "hand_kkt", "-a", "tarea", "--solution").stdout
    notebook = filled(handout / "tarea.ipynb", re.search(r"hand_kkt = \{.*?\}\s*$", solution, re.DOTALL)[0])
    nbformat.write(notebook, handout / "tarea.ipynb")
    python = python_without_optgrade(tmp_path / "venv")
    checked = json.loads(run(python, "check.py", "--json", cwd=handout).stdout)["exercises"]
    assert [e["id"] for e in checked if e["score"]] == [*list(MARIA)[:2], "bfgs", "himmelblau"]
    assert {e["id"] for e in checked if e["form_only"]} >= {"gradient", "direction", "shape"}

    cells = ("from check import check", "gradient = '(2x1, ln x2)'", 'check("gradient")', "check(gradient)")
    live = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(live, timeout=120, resources={"metadata": {"path": handout}}).execute()
    for cell in live.cells[2:]:
        assert (
            "Respondido\n\nTu respuesta se leyó como `[2*x1, ln(x2)]`" in cell.outputs[0].data["text/plain"]
        )

        assert "In [" not in cell.outputs[0].data["text/html"]

    with zipfile.ZipFile(tmp_path / "entregas.zip", "w") as download:
        download.write(handout / "tarea.ipynb", "María Núñez_101_assignsubmission_file/tarea.ipynb")
        download.writestr("José Pérez_102_assignsubmission_file/tarea.py", JOSE)
    (tmp_path / "hoja.csv").write_text(WORKSHEET, "utf-8-sig")
    assert exported(NEEDS_REVIEW) == ["", "3,00"]
    report = next(path for path in tmp_path.glob("notas/students/Jos*/report.html")).read_text("utf-8")
    assert all(said in report for said in ("La componente 1", "minimizador local", "se leyó como", "<mfrac>"))

    for question, items in (("jensen", ["Caso base"]), ("two_minima", ["1", "2"])):
        marks = [word for item in items for word in ("--item", item)]
        instructor("override", "tarea", "María Núñez", "--exercise", question, *marks, "--comment", "Visto")
    assert exported(0) == ["44,00", "3,00"]

    write_roster(tmp_path, {"jose": "José Pérez"})
    with Server(tmp_path, "tarea") as server:
        jose = server.visitor("jose")
        served = jose.result(jose.hand_in(JOSE))
    assert served["score"] == 3 and served["exercises"][3]["diagnoses"][0]["id"] == "wrong_component"


def test_the_manuals_assignment_file_builds_its_key(tmp_path):
    (tmp_path / "assignment.toml").write_text(code_blocks("assignment.md", "toml")[0], "utf-8")
    assert [each.id for each in build_key(load_assignment(tmp_path).settings, "a seed").exercises] == ["bfgs"]


def test_the_manuals_short_questions_take_their_own_answers(sandbox):
    tables = code_blocks("questions.md", "toml")[0].split("[[exercise]]")[1:]
    code = 'direction = [-0.1, 1, 2]\ngradient = ["x1/50", "2x2 + 200"]\nshape = "convex"'
    assert [graded(table, code, sandbox).status for table in tables] == ["passed"] * 3


def test_the_manuals_own_kind_of_question_grades_its_samples():
    plugins = {"mine.py": next(block for block in code_blocks("plugins.md", "py") if "DescentKey" in block)}
    key = build_key(AssignmentSettings(format=1, exercise=[{"id": "d"}]), "a secret", plugins)
    samples = catalogue(plugins)["d"].samples(key.exercises[0])
    assert len(samples) == 2 and list(misgraded(samples, key)) == []
    assert "is `failed`, not `passed`" in next(misgraded([replace(samples[1], status="passed")], key))
