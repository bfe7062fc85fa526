import io
import zipfile

import pytest

from grader.course.adjusting import Override, adjusted
from grader.course.book import Entry, Gradebook, write_manifest
from grader.course.grades import grades_csv
from grader.course.lms.canvas import fill_gradebook, gradebook_csv
from grader.course.lms.moodle import feedback_zip, fill_worksheet
from grader.errors import InputError
from tests.course.samples import cells, lms_book, result

SPANISH = (
    "Identificador;Nombre completo;Calificación;Calificación máxima;Última modificación (calificación);"
    "Comentarios de retroalimentación\r\n"
    "Participante12;Ana Pérez;;100,00;-;\r\nParticipante11;Ana Pérez;;100,00;-;\r\n"
    "Participante13;Eva Ruiz;;100,00;-;\r\nParticipante99;Luis Gómez;55,00;100,00;-;Bien\r\n"
)
CANVAS = (
    "Student,ID,SIS Login ID,Section,Tarea 1 (8),Tarea 2 (9),Final Score\n"
    '    Points Possible,,,,10.00,5.00,(read only)\n"Pérez, Ana",11,ap,A,9.00,,90\n"Ruiz, Eva",12,er,A,,,0\n'
)


def test_grades_csv():
    content = grades_csv(
        [
            adjusted(result(name="Ana Pérez"), [Override("ana", "bfgs", 7.5)]),
            result("eva", 0, status="review", name="=cmd()"),
            result("luis", 0, 0, files=[]),
        ]
    )
    assert content.startswith(b"\xef\xbb\xbf")
    assert cells(content) == [
        ["student", "name", "bfgs", "newton", "score", "max_score", "status"],
        ["ana", "Ana Pérez", "7.5", "10", "17.5", "20", "override"],
        ["eva", "'=cmd()", "", "10", "10", "20", "review"],
        ["luis", "", "0", "0", "0", "20", "absent"],
    ]


def test_a_spanish_worksheet_gets_scaled_grades_and_nothing_else_changes():
    commented = adjusted(result("ana-11"), [Override("", "bfgs", 4.5, "<b>`‖g‖`")])
    book = lms_book("moodle", commented, result("ana-12", 0), result("eva", status="review"), result("zoe"))
    content, warnings = fill_worksheet(book, SPANISH.encode("cp1252"), "hoja.csv")
    expected = cells(SPANISH.encode(), delimiter=";")
    expected[1][2], expected[1][5] = "50,00", "<p>bfgs: 0/10.</p><p>newton: 10/10.</p>"
    expected[2][2] = "72,50"
    expected[2][5] = "<p>bfgs: 4.5/10.</p><p>newton: 10/10.</p><p>&lt;b&gt;<code>&#8214;g&#8214;</code></p>"
    assert cells(content, "cp1252", ";") == expected
    assert warnings == [
        "Rows that match no graded student, left as they were: 'Luis Gómez'.",
        "Graded students who match no row: 'zoe'.",
        "Given no grade until you review them: 'eva'.",
        "The worksheet has the separator ';' and the encoding cp1252. Choose those when you upload it.",
    ]


def test_a_grade_above_the_maximum_is_lowered():
    worksheet = b"Identifier,Grade,Maximum grade\nParticipant 11,,10.00\n"
    content, warnings = fill_worksheet(lms_book("moodle", result(bfgs=15)), worksheet, "sheet.csv")
    assert content == b"Identifier,Grade,Maximum grade\nParticipant 11,10.00,10.00\n"
    assert warnings == ["Lowered to the maximum, since Moodle skips a higher grade: 'ana'."]


def test_a_teams_grade_goes_to_its_members_and_not_to_whoever_has_its_number():
    worksheet = b"Identifier,Group,Grade\nParticipant 1,Red,\nParticipant 2,Red,\nParticipant 11,Blue,\n"
    content, _ = fill_worksheet(lms_book("moodle", result("red", name="Red")), worksheet, "sheet.csv")
    assert [row[2] for row in cells(content)] == ["Grade", "14.00", "14.00", ""]


def test_another_assignments_worksheet_is_refused_though_the_names_agree():
    worksheet = b"Identifier,Full name,Grade\nParticipant 500,Ana,\n"
    with pytest.raises(InputError, match=r"sheet\.csv: no row matches"):
        fill_worksheet(lms_book("moodle", result(name="Ana")), worksheet, "sheet.csv")


def test_the_feedback_zip_mirrors_the_download(tmp_path):
    folder = "Ana Pérez_11_assignsubmission_file"
    entries = [Entry(student="ana", lms="moodle", lms_id="11", lms_folder=folder), Entry(student="eva")]
    write_manifest(tmp_path, "Tarea 2", entries)
    for entry in entries:
        own = tmp_path / "students" / entry.student
        own.mkdir(parents=True)
        (own / "result.json").write_text(result(entry.student).model_dump_json(), encoding="utf-8")
        (own / "report.html").write_bytes(entry.student.encode())
    book = Gradebook.open(tmp_path)
    assert list(book) == [(entries[0], result("ana")), (entries[1], result("eva"))]
    content, warnings = feedback_zip(book)
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert {name: archive.read(name) for name in archive.namelist()} == {f"{folder}/report.html": b"ana"}
    assert warnings == ["Left out, as they did not come from Moodle: 'eva'."]


@pytest.mark.parametrize(
    ("manifest", "message"), [(None, "--out folder"), (b"{", "damaged"), (b'{"format": 2}', "newer optgrade")]
)
def test_a_folder_that_cannot_be_opened(tmp_path, manifest, message):
    if manifest:
        (tmp_path / "gradebook.json").write_bytes(manifest)
    with pytest.raises(InputError, match=message):
        Gradebook.open(tmp_path)


def test_a_new_canvas_gradebook():
    content, warnings = gradebook_csv(lms_book("canvas", result(), result("eva", status="review")))
    assert cells(content, "utf-8") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Tarea 2"],
        ["Points Possible", "", "", "", "", "20.00"],
        ["ana", "11", "", "", "", "14.00"],
        ["eva", "12", "", "", "", ""],
    ]
    assert warnings == ["Given no grade until you review them: 'eva'."]


def test_a_downloaded_canvas_gradebook_is_filled_in_the_titles_column():
    content, warnings = fill_gradebook(lms_book("canvas", result()), CANVAS.encode(), "grades.csv")
    assert content.decode() == CANVAS.replace("9.00,,90", "9.00,3.50,90")
    assert warnings == ["Rows that match no graded student, left as they were: 'Ruiz, Eva'."]


def test_an_unknown_title_adds_a_column_and_overwrites_none():
    content, warnings = fill_gradebook(
        lms_book("canvas", result(), title="T3"), CANVAS.encode(), "grades.csv"
    )
    assert [row[:-1] for row in cells(content)] == cells(CANVAS.encode())
    assert [row[-1] for row in cells(content)] == ["T3", "20.00", "14.00", ""]
    assert "No column is headed 'T3'" in warnings[0]
