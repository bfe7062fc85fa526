import json

import pytest

from tests.batch.course import DEADLY, RIGHT, SLIP, notebook
from tests.course.samples import (
    DUE,
    ON_TIME,
    TWO_DAYS_LATE,
    cells,
    column,
    gradebook,
    in_moodle,
    sheet,
    worksheet,
)

SPANISH = (
    "Identificador;Nombre completo;Calificación;Calificación máxima;La calificación puede cambiarse;"
    "Comentarios de retroalimentación\r\n"
    "Participante12;Ana Pérez;;100,00;No;\r\nParticipante11;Ana Pérez;;100,00;Sí;\r\n"
    "Participante13;Eva Ruiz;;100,00;Sí;\r\nParticipante99;Luis Gómez;55,00;100,00;Sí;Bien\r\n"
)
CANVAS = (
    "Student,ID,SIS Login ID,Section,Tarea 1 (8),Tarea (9),Final Score\n"
    '    Points Possible,,,,10.00,5.00,(read only)\n"Pérez, Ana",11,ap,A,9.00,,90\n"Ruiz, Eva",12,er,A,,,0\n'
)


def test_grades_csv(course):
    course.set_up({"ana.py": SLIP, "eva.py": DEADLY}, roster="id,name\nana,Ana Pérez\neva,=cmd()\nluis,\n")
    course.override("ana", "7,5", "-e", "double")
    course.grade()
    content = (course.path / "out/grades.csv").read_bytes()
    assert content.startswith(b"\xef\xbb\xbf")
    assert cells(content) == [
        ["student", "name", "double", "square", "score", "max_score", "status"],
        ["ana", "Ana Pérez", "7.5", "10", "17.5", "20", "override"],
        ["eva", "'=cmd()", "", "10", "10", "20", "review"],
        ["luis", "", "0", "0", "0", "20", "absent"],
    ]
    exported = course.export("canvas")
    assert cells(exported.content)[:4] == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Tarea"],
        ["Points Possible", "", "", "", "", "20.00"],
        ["Ana Pérez", "", "", "ana", "", "17.50"],
        ["'=cmd()", "", "", "eva", "", ""],
    ]
    assert "Given no grade until you review them" in exported.said


def test_a_spanish_worksheet_gets_scaled_grades_and_nothing_else_changes(course):
    people = {("Ana Pérez", 11): SLIP, ("Ana Pérez", 12): RIGHT, ("Eva Ruiz", 13): DEADLY, ("Zoe", 14): RIGHT}
    course.set_up({in_moodle(*who): work for who, work in people.items()} | {"stray.py": RIGHT})
    course.command("override", "hw", 11, 4.5, "-e", "double", "--comment", "<b>`‖g‖`")
    course.override(12, 25)
    course.grade()
    exported = course.export("moodle", SPANISH.encode("cp1252"))
    expected = cells(SPANISH.encode(), delimiter=";")
    expected[1][2], expected[1][5] = "100,00", "<p>Double: 10/10.</p><p>Square: 10/10.</p><p>By hand</p>"
    expected[2][2] = "72,50"
    expected[2][5] = "<p>Double: 4.5/10.</p><p>Square: 10/10.</p><p>&lt;b&gt;<code>&#8214;g&#8214;</code></p>"
    assert cells(exported.content, "cp1252", ";") == expected
    assert exported.said.splitlines() == [
        "Importing it will change:",
        "  Ana Pérez (Participant 12): no grade → 100,00",
        "  Ana Pérez (Participant 11): no grade → 72,50",
        "Wrote exported.",
        "Warning: Rows that match no graded student, left as they were: 'Luis Gómez (Participant 99)'. "
        "Say whose a row is with `optgrade match`.",
        "Warning: Graded students who match no row: 'stray', 'Zoe_14'.",
        "Warning: Lowered to the maximum, since Moodle skips a higher grade: 'Ana Pérez (Participant 12)'.",
        "Warning: Moodle says that these grades cannot be changed: 'Ana Pérez (Participant 12)'.",
        "Warning: Given no grade until you review them: 'Eva Ruiz (Participant 13)'.",
        "Warning: The worksheet has the separator ';' and the encoding cp1252. "
        "Choose those when you upload it.",
    ]

    reports, said = course.feedback("moodle")
    assert reports == {
        f"{name}_assignsubmission_file/report.html": (
            course.path / f"out/students/{name}/report.html"
        ).read_bytes()
        for name in ("Ana Pérez_11", "Ana Pérez_12", "Zoe_14")
    }
    assert "did not come from Moodle: 'stray'" in said and "until you review them: 'Eva Ruiz_13'" in said

    course.write("other.csv", worksheet((500, "Zoe")))
    ran = course.run("export", "moodle", "out", "--worksheet", "other.csv", "--out", "m.csv")
    assert ran.status == 2 and "other.csv: no row matches" in ran.err


def test_a_canvas_gradebook_is_filled_in_the_titles_column_or_in_a_new_one(course):
    course.set_up({"perezana_11_901_work.py": SLIP})
    course.grade()
    exported = course.export("canvas", CANVAS)
    assert exported.content.decode() == CANVAS.replace("9.00,,90", "9.00,2.50,90")
    assert "left as they were: 'Ruiz, Eva (Canvas 12)'" in exported.said
    other = CANVAS.replace("Tarea (9)", "Examen (9)")
    exported = course.export("canvas", other)
    assert [row[:-1] for row in cells(exported.content)] == cells(other.encode())
    assert [row[-1] for row in cells(exported.content)] == ["Tarea", "20.00", "10.00", ""]
    assert "No column is headed 'Tarea'" in exported.said
    assert cells(course.export("canvas").content)[2] == ["perezana", "11", "", "", "", "10.00"]


def test_moodle_keeps_what_a_person_entered_and_takes_a_regrade_of_what_optgrade_did(course):
    rows = [
        (11, "Ana", "", ""),
        (12, "Bo", "17.00", "Well argued"),
        (13, "Cy", "", "See me"),
        (14, "Di", "8.00", "Oral"),
    ]
    first = worksheet(*rows, more="Grade,Feedback comments")
    course.set_up({in_moodle(name, number): SLIP for number, name, *_ in rows[:3]}, roster=first)
    course.grade()
    exported = course.export("moodle", first)
    assert list(exported.grades.values()) == ["10.00", "17.00", "10.00", "8.00"]
    comments = list(column(exported.content, "Feedback comments").values())
    assert "A slip." in comments[0] and comments[1:] == ["Well argued", "See me", "Oral"]
    assert (
        "'Bo (Participant 12): has 17.00, would get 10.00'" in exported.said and "tick" not in exported.said
    )

    for number, name, *_ in rows[:3]:
        course.write(f"in/{in_moodle(name, number)}", RIGHT)
    course.grade()
    again = course.export("moodle", exported.content.replace(b"<p>", b"<p dir=ltr>"))
    assert list(again.grades.values()) == ["20.00", "17.00", "20.00", "8.00"]
    assert "A slip." not in again.content.decode() and "See me" in again.content.decode()
    assert "Ana (Participant 11): 10.00 → 20.00" in again.said and "Allow updating records" in again.said

    forced = course.export("moodle", exported.content, "--overwrite")
    assert list(forced.grades.values()) == ["20.00", "20.00", "20.00", "0.00"]
    assert "Di (Participant 14): 8.00 → 0.00" in forced.said and b"Well argued" not in forced.content


def test_canvas_keeps_ex_and_hand_entered_grades_and_warns_of_a_second_penalty(course):
    rows = sheet(
        "LastName,FirstName,ID,SIS User ID,SIS Login ID,Section,Tarea (7)",
        ["    Points Possible", *[""] * 5, "20.00"],
        *(
            [last, first, n, "", f"u{n}", "A", grade]
            for n, (last, first, grade) in enumerate(
                [("Paz", "Ana", ""), ("Rey", "Bo", "EX"), ("Sol", "Cy", "8.50"), ("Mar", "Di", "")], 11
            )
        ),
    )
    course.set_up({"pazana_LATE_11_901_work.py": RIGHT, "reybo_12_902_work.py": RIGHT}, DUE, roster=rows)
    course.grade()
    exported = course.export("canvas", rows)
    assert list(exported.grades.values()) == ["18.00", "EX", "8.50", "0.00"]
    assert "second one, so turn one of the two off: 'Ana Paz (pazana_11)'" in exported.said
    assert list(column(course.export("canvas").content, "Tarea").values()) == ["18.00", "EX", "8.50", "0.00"]
    assert list(course.export("canvas", rows, "--overwrite").grades.values()) == [
        "18.00",
        "20.00",
        "0.00",
        "0.00",
    ]


def test_a_student_can_be_excused(course):
    course.set_up({"ana.py": RIGHT, "bo.py": DEADLY}, roster="id,name\nana,Ana Paz\nbo,Bo Rey\ncy,Cy Sol\n")
    assert "is excused" in course.override("bo", "EX") + course.override("cy", "ex")
    said = course.grade()
    assert (
        "Excused: Bo Rey, Cy Sol" in said.replace(" (bo)", "").replace(" (cy)", "")
        and "Mean 20 of 20" in said
    )
    assert [status for _, status in course.scores().values()] == ["graded", "excused", "absent excused"]
    assert "excused you" in course.read("out/students/cy/report.html")
    exported = course.export(
        "canvas", gradebook(*((n, 11 + k, "", "") for k, n in enumerate(["Ana Paz", "Bo Rey", "Cy Sol"])))
    )
    assert list(exported.grades.values()) == ["20.00", "EX", "EX"]
    in_moodle_ = course.export("moodle", worksheet((1, "Ana Paz"), (2, "Cy Sol")))
    assert list(in_moodle_.grades.values()) == ["20.00", ""] and "Excused, so left" in in_moodle_.said
    course.override("cy", 4)
    course.grade()
    assert course.export("canvas", exported.content).grades["13"] == "4.00"


GRANTED = worksheet(
    (
        11,
        "Ana",
        "Submitted for grading - Extension granted until: Friday, 20 March 2026, 11:59 PM",
        "",
        TWO_DAYS_LATE,
    ),
    (12, "Bo", "Submitted for grading", "Monday, 16 March 2026, 11:59 PM", TWO_DAYS_LATE),
    (13, "Cy", "Draft (not submitted)", "Sunday, 15 March 2026, 11:59 PM", ON_TIME),
    (
        14,
        "Di",
        "Sin entrega - Prórroga concedida hasta: martes, 1 de enero de 2999, 10:00 - Sin calificar",
        "",
        "-",
    ),
    (15, "Ed", "No submission - Extension granted until: Friday, 20 March 2026, 11:59 PM", "", "-"),
    more="Status,Due date,Last modified (submission)",
)
OWN_ROSTER = "id,name,submitted_at\na,Ana,2026-03-17\nb,Bo,2026-03-17\nc,Cy,2026-03-15\nd,Di,\ne,Ed,\n"


@pytest.mark.parametrize("roster", [GRANTED, OWN_ROSTER], ids=["worksheet", "own"])
def test_moodles_extensions_count_a_running_one_gets_no_zero_and_drafts_are_flagged(course, roster):
    course.set_up(
        {in_moodle(name, n): RIGHT for n, name in enumerate(["Ana", "Bo", "Cy"], 11)}, DUE, roster=roster
    )
    course.grade()
    exported = course.export("moodle", GRANTED)
    assert list(exported.grades.values()) == ["20.00", "18.00", "20.00", "", "0.00"]
    assert "extension is still running: 'Di (Participant 14)'" in exported.said
    assert "draft that was not submitted: 'Cy" in exported.said
    assert "Still have time: Di" in course.grade()
    assert list(course.scores().values())[:4] == [
        (20, "graded"),
        (18, "late"),
        (20, "graded"),
        (0, "absent extension"),
    ]


def test_canvas_feedback_has_the_downloads_names_and_each_students_own_report(course):
    names = [
        "pazana_LATE_11_901_work-1.py",
        "reybo_12_902_work.ipynb",
        "solcy_13_903_work.pdf",
        "mardi_14_904_work.py",
    ]
    course.set_up(dict(zip(names, [SLIP, notebook(RIGHT), "%PDF-1.4", DEADLY], strict=True)))
    course.override("solcy_13", 5)
    course.grade()
    files, said = course.feedback("canvas")
    assert set(files) == {names[0], names[1], f"{names[2]}.html"} and "review them: 'mardi_14'" in said
    assert all(line.startswith("#") for line in files[names[0]].decode().splitlines())
    assert "A slip." in files[names[0]].decode()
    assert "20 / 20" in json.loads(files[names[1]])["cells"][0]["source"]
    assert (
        "no submission came from a Moodle"
        in course.run("export", "moodle-feedback", "out", "-o", "f.zip").err
    )


@pytest.mark.parametrize(
    ("manifest", "message"), [(None, "--out folder"), (b"{", "damaged"), (b'{"format": 2}', "newer optgrade")]
)
def test_a_folder_that_cannot_be_opened(course, manifest, message):
    if manifest:
        course.write("gradebook.json", manifest)
    ran = course.run("export", "canvas", ".", "--out", "c.csv")
    assert ran.status == 2 and message in ran.err
    assert not (course.path / "course.db").exists()
