"""A whole term, with nothing but the commands: from `init` to the files that go back to Moodle."""

import csv
import io
import json
import zipfile

import nbformat

from tests.handout.students import ARMIJO, BFGS, WRONG, optgrade, python_without_optgrade, run

WORKSHEET = """\
Identificador;Nombre completo;Estado;Calificación;Calificación máxima;Última modificación (calificación);\
Comentarios de retroalimentación
Participante101;María Núñez;Enviado para calificar;;100,00;-;
Participante102;José Pérez;Enviado para calificar;;100,00;-;
Participante103;José Pérez;Enviado para calificar;;100,00;-;
Participante104;Íñigo Ausente;Sin entrega;;100,00;-;
"""
MARIA, JOSE, NAMESAKE = (
    f"{who}_assignsubmission_file" for who in ("María Núñez_101", "José Pérez_102", "José Pérez_103")
)


def solve(path):
    notebook = nbformat.read(path, as_version=4)
    solutions = iter((ARMIJO, BFGS))
    for cell in notebook.cells:
        if cell.source.startswith("def "):
            cell.source = next(solutions)
    nbformat.write(notebook, path)


def rows_of(path, delimiter):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig")), delimiter=delimiter))


def test_a_term(tmp_path):
    def instructor(*arguments):
        return optgrade(*arguments, cwd=tmp_path)

    instructor("init", "tarea2", "--exercise", "armijo", "--exercise", "bfgs", "--language", "es")
    instructor("validate", "tarea2")
    assert not instructor("release", "tarea2", "--out", "material").stderr
    handout, seed = tmp_path / "material", (tmp_path / "tarea2" / "secret.seed").read_bytes().strip()
    assert not any(seed in path.read_bytes() for path in handout.rglob("*") if path.is_file())

    python = python_without_optgrade(tmp_path / "venv")
    assert "plantilla vacía" in run(python, "check.py", cwd=handout, status=1).stdout
    solve(handout / "tarea.ipynb")
    assert "20 / 20" in run(python, "check.py", cwd=handout).stdout

    # María hands in her whole folder, the self-check included.
    folder = io.BytesIO()
    with zipfile.ZipFile(folder, "w") as archive:
        for path in handout.rglob("*"):
            archive.write(path, path.relative_to(tmp_path))
    with zipfile.ZipFile(tmp_path / "entregas.zip", "w") as download:
        download.writestr(f"{MARIA}/material.zip", folder.getvalue())
        download.writestr(f"{JOSE}/tarea.py", WRONG)
        download.write(handout / "tarea.py", f"{NAMESAKE}/tarea.py")
    (tmp_path / "hoja.csv").write_text(WORKSHEET, "utf-8-sig")

    grade = ("grade", "tarea2", "entregas.zip", "--out", "notas", "--roster", "hoja.csv", "--jobs", "1")
    instructor(*grade)
    rows = sorted(rows_of(tmp_path / "notas" / "grades.csv", ","), key=lambda row: -float(row["score"]))
    maria, jose, *others = rows
    assert (maria["name"], float(maria["score"])) == ("María Núñez", 20)
    assert jose["name"] == "José Pérez" and float(jose["score"]) == 17
    assert sorted((row["status"], float(row["score"])) for row in others) == [("absent", 0), ("graded", 0)]
    result = json.loads((tmp_path / "notas" / "students" / maria["student"] / "result.json").read_bytes())
    assert result["notes"] == [] and not result["public_only"]

    instructor("override", "tarea2", jose["student"], "7,5", "--exercise", "bfgs", "--comment", "Lo defendió")
    export = ("export", "moodle", "notas", "--worksheet", "hoja.csv", "--out", "subir.csv")
    assert "overrides.csv cambió después de calificar" in " ".join(instructor(*export).stderr.split())
    instructor(*grade)
    assert "cambió" not in instructor(*export).stderr
    grades = [row["Calificación"] for row in rows_of(tmp_path / "subir.csv", ";")]
    assert [float(grade.replace(",", ".")) for grade in grades] == [100, 87.5, 0, 0] and "," in grades[1]

    instructor("export", "moodle-feedback", "notas", "--out", "informes.zip")
    with zipfile.ZipFile(tmp_path / "informes.zip") as feedback:
        assert {name.partition("/")[0] for name in feedback.namelist()} >= {MARIA, JOSE, NAMESAKE}
        assert any("Lo defendió" in feedback.read(n).decode() for n in feedback.namelist() if JOSE in n)
