import json
import zipfile
from xml.etree import ElementTree

from tests.classroom.course import DEADLY, RIGHT, SLIP, results, write_course


def test_a_new_assignment_is_valid(tmp_path, optgrade):
    assert optgrade("init", "hw", "--exercise", "newton", "--language", "es").status == 0
    ran = optgrade("validate", "hw")
    assert (ran.status, ran.out.split()[:2]) == (0, ["ok", "newton"])


def test_validate_finds_a_mistake_that_earns_full_marks(tmp_path, optgrade):
    write_course(tmp_path, {})
    with (tmp_path / "hw/assignment.toml").open("a") as file:
        file.write("tolerances = { value = 1000 }\n")
    ran = optgrade("validate", "hw", "--jobs", 1)
    assert (ran.status, "the mistake `slip` earns full marks" in ran.out) == (1, True)


def test_list_and_show(tmp_path, optgrade):
    write_course(tmp_path, {})
    assert {"bfgs", "double"} <= {e["id"] for e in json.loads(optgrade("list", "--json", "-a", "hw").out)}
    assert "newton" in optgrade("list").out.split()
    shown = optgrade("show", "double", "-a", "hw", "--language", "es").out
    assert all(part in shown for part in ("def double(x):", "Calcúlalo", "fragile", "`value` = 1e-08"))


def test_from_a_moodle_download_to_its_exports(tmp_path, optgrade):
    folder = "{}_assignsubmission_file/t.py"
    write_course(tmp_path, {folder.format("Ana Núñez_11"): SLIP, folder.format("Luis Paz_12"): RIGHT})
    grade = ("grade", "hw", "in", "--out", "out", "--jobs", 1)
    assert optgrade(*grade, "--junit", "j.xml", "--fail-under", 90).status == 1
    assert len(ElementTree.parse(tmp_path / "j.xml").findall(".//testcase")) == 4
    assert optgrade("override", "hw", "ana nunez", "7,5", "-e", "double", "--comment", "Revisado").status == 0
    ran = optgrade(*grade)
    assert (ran.status, "0 graded, 2 kept" in ran.out) == (0, True)

    sheet = "Identificador,Calificación,Calificación máxima\nParticipante11,,100\nParticipante12,,100\n"
    (tmp_path / "sheet.csv").write_text(sheet, encoding="utf-8")
    assert optgrade("export", "moodle", "out", "--worksheet", "sheet.csv", "--out", "m.csv").status == 0
    assert "Participante11,87.50," in (tmp_path / "m.csv").read_text(encoding="utf-8")
    assert optgrade("export", "moodle-feedback", "out", "--out", "f.zip").status == 0
    with zipfile.ZipFile(tmp_path / "f.zip") as archive:
        assert b"Revisado" in archive.read("Ana Núñez_11_assignsubmission_file/report.html")
    assert optgrade("export", "canvas", "out", "--out", "c.csv").status == 0
    assert "17.5" in (tmp_path / "c.csv").read_text(encoding="utf-8")

    (tmp_path / "out/gradebook.json").unlink()
    assert "not finished" in optgrade("export", "canvas", "out", "--out", "c.csv").err


def test_a_result_that_needs_review_gives_status_3(tmp_path, optgrade):
    write_course(tmp_path, {"ana.py": DEADLY})
    ran = optgrade("grade", "hw", "in", "--out", "out", "--jobs", 1, "--fail-under", 100)
    assert (ran.status, "Need your review: ana." in ran.out) == (3, True)


def test_missing_protections_are_said_once_or_refused(tmp_path, optgrade, monkeypatch):
    write_course(tmp_path, {"ana.py": RIGHT, "luis.py": RIGHT})
    monkeypatch.setenv("OPTGRADE_SANDBOX", "portable")
    grade = ("grade", "hw", "in", "--out", "out", "--jobs", 1)
    ran = optgrade(*grade, "--require-containment")
    assert (ran.status, "cannot contain" in ran.err, results(tmp_path / "out")) == (2, True, {})
    ran = optgrade(*grade)
    assert (ran.status, ran.err.count("using the network")) == (0, 1)
    assert all(r["score"] == 20 and r["missing_protections"] for r in results(tmp_path / "out").values())
