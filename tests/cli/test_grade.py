from xml.etree import ElementTree

from tests.batch.course import DEADLY, RIGHT, SLIP, results, write_course

GRADE = ("grade", "hw", "in", "--out", "out", "--jobs", 1)


def test_ci_gets_its_file_and_its_exit_status(tmp_path, optgrade):
    write_course(tmp_path, {"ana.py": SLIP, "luis.py": RIGHT})
    assert optgrade(*GRADE, "--junit", "j.xml", "--fail-under", 90).status == 1
    assert len(ElementTree.parse(tmp_path / "j.xml").findall(".//testcase")) == 4
    ran = optgrade(*GRADE, "--fail-under", 50)
    assert (ran.status, "0 graded, 2 kept" in ran.out) == (0, True)


def test_from_a_canvas_download_to_its_gradebook(tmp_path, optgrade):
    download = {"nunezana_LATE_11_901_t.py": RIGHT, "pazluis_12_902_t.py": ""}
    write_course(tmp_path, download, "[late]\npercent_per_day = 10")
    sheet = 'Student,ID,Section,Tarea (7)\nPoints Possible,,,100\n"Núñez, Ana",11,,{}\n"Paz, Luis",12,,{}\n'
    sheet += '"Ríos, Eva",13,,{}\n'
    (tmp_path / "hw/roster.csv").write_text(sheet.format("", "", ""), "utf-8")
    summary = optgrade(*GRADE).out
    assert "Handed in nothing: Ríos, Eva (13)." in summary and "Earned nothing: pazluis_12." in summary
    assert results(tmp_path / "out")["nunezana_11"]["name"] == "Núñez, Ana"
    assert optgrade("export", "canvas", "out", "--gradebook", "hw/roster.csv", "--out", "c.csv").status == 0
    assert (tmp_path / "c.csv").read_text("utf-8") == sheet.format("90.00", "0.00", "0.00")

    (tmp_path / "out/gradebook.json").unlink()
    assert "not finished" in optgrade("export", "canvas", "out", "--out", "c.csv").err


def test_moodle_is_told_once_of_a_fault_of_the_whole_upload(tmp_path, optgrade):
    write_course(tmp_path, {"Ana Núñez_11_assignsubmission_file/t.py": ""})
    (tmp_path / "sheet.csv").write_text("Identifier,Grade,Feedback comments\nParticipant 11,,\n")
    optgrade(*GRADE)
    optgrade("export", "moodle", "out", "--worksheet", "sheet.csv", "--out", "m.csv")
    filled = (tmp_path / "m.csv").read_text("utf-8")
    assert filled.count("t.py") == 1 and "<p>Double: 0/10.</p><p>Square: 0/10.</p>" in filled


def test_a_result_that_needs_review_gives_status_3(tmp_path, optgrade):
    write_course(tmp_path, {"ana.py": DEADLY})
    ran = optgrade(*GRADE, "--fail-under", 100)
    assert (ran.status, "Need your review: ana." in ran.out) == (3, True)


def test_missing_protections_are_said_once_or_refused(tmp_path, optgrade, monkeypatch):
    write_course(tmp_path, {"ana.py": RIGHT, "luis.py": RIGHT})
    monkeypatch.setenv("OPTGRADE_SANDBOX", "portable")
    ran = optgrade(*GRADE, "--require-containment")
    assert (ran.status, "cannot contain" in ran.err, results(tmp_path / "out")) == (2, True, {})
    ran = optgrade(*GRADE)
    assert (ran.status, ran.err.count("using the network")) == (0, 1)
    assert all(r["score"] == 20 and r["missing_protections"] for r in results(tmp_path / "out").values())


def test_work_that_the_roster_has_and_the_download_lacks_gets_no_zero(tmp_path, optgrade):
    write_course(tmp_path, {"Ana Núñez_11_assignsubmission_file/t.py": RIGHT})
    sheet = "Identifier,Full name,Grade,Last modified (submission)\nParticipant 11,Ana Núñez,{},2026-03-14\n"
    sheet += "Participant 12,Luis Paz,,2026-03-14\nParticipant 13,Eva Ríos,{},-\n"
    (tmp_path / "hw/roster.csv").write_text(sheet.format("", ""), "utf-8")
    ran = optgrade(*GRADE)
    assert ran.status == 3
    assert "Need your review: Luis Paz (12)." in ran.out and "Handed in nothing: Eva Ríos (13)." in ran.out
    optgrade("export", "moodle", "out", "--worksheet", "hw/roster.csv", "--out", "m.csv")
    assert (tmp_path / "m.csv").read_text("utf-8") == sheet.format("20.00", "0.00")


def test_results_that_leave_the_folder_are_named(tmp_path, optgrade):
    write_course(tmp_path, {"ana.py": RIGHT, "luis.py": RIGHT})
    optgrade(*GRADE)
    (tmp_path / "in/luis.py").unlink()
    assert "removed from out: luis." in optgrade(*GRADE).err


def test_an_override_for_nobody_on_the_roster_is_pointed_out(tmp_path, optgrade):
    write_course(tmp_path, {})
    (tmp_path / "hw/roster.csv").write_text("id,name\n1,Ana Paz\n")
    assert optgrade("override", "hw", "Paz Ana", 3, "--comment", "x").err == ""
    assert "'Zoe' fits no row" in optgrade("override", "hw", "Zoe", 3, "--comment", "x").err
