import csv
import json
import zipfile

GRADE = ("grade", "hw", "in", "--out", "graded", "--jobs", 1)
GRADES = {"Ana Paz": "87.50", "Luis Rey": "80.00", "Eva Sol": "100.00", "Olga Mar": "25.00"}


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def exported(tmp_path, optgrade):
    ran = optgrade("export", "moodle", "graded", "--worksheet", "hw/roster.csv", "--out", "moodle.csv")
    assert ran.status == 0, ran.err
    return {row["Full name"]: row["Grade"] for row in rows(tmp_path / "moodle.csv")}


def test_it_is_exported_without_grading_again(tmp_path, optgrade):
    report = (tmp_path / "graded/students/Ana Paz_11/report.html").read_bytes()
    assert exported(tmp_path, optgrade) == GRADES
    assert optgrade("export", "moodle-feedback", "graded", "--out", "feedback.zip").status == 0
    with zipfile.ZipFile(tmp_path / "feedback.zip") as archive:
        assert len(archive.namelist()) == 3
        assert archive.read("Ana Paz_11_assignsubmission_file/report.html") == report
    assert optgrade("export", "canvas", "graded", "--out", "canvas.csv").status == 0
    assert [row["Tarea 1"] for row in rows(tmp_path / "canvas.csv")[1:]] == [
        "17.50",
        "20.00",
        "16.00",
        "5.00",
    ]


def test_grading_again_keeps_the_bindings_overrides_and_extensions(tmp_path, optgrade):
    before = rows(tmp_path / "graded/grades.csv")
    entries = json.loads((tmp_path / "graded/gradebook.json").read_bytes())["entries"]
    assert optgrade(*GRADE).status == 0
    assert rows(tmp_path / "graded/grades.csv") == before
    assert json.loads((tmp_path / "graded/gradebook.json").read_bytes())["entries"] == entries
    assert exported(tmp_path, optgrade) == GRADES
    assert "Checked in person" in (tmp_path / "graded/students/Ana Paz_11/report.html").read_text("utf-8")


def test_an_override_joins_the_earlier_ones_which_outlast_new_work(tmp_path, optgrade):
    assert optgrade("override", "hw", "luis@example.edu", 19, "--comment", "Was ill").status == 0
    work = tmp_path / "in/Ana Paz_11_assignsubmission_file/work.py"
    work.write_text(work.read_text().replace("x + 2", "x + 3"))
    assert optgrade(*GRADE).status == 0
    assert exported(tmp_path, optgrade) == GRADES | {"Luis Rey": "95.00"}
