import base64
import io
import re
import zipfile
from urllib.parse import quote

import pytest

from tests.batch.course import RIGHT, SLIP

WORKSHEET = (
    "Identifier,Full name,Grade,Maximum Grade,Last modified (grade)\r\n"
    "Participant 71,Luis Peña,,100.00,-\r\nParticipant 72,Someone Else,,100.00,-\r\n"
)


def test_an_override_is_shown_exported_and_undone(student, instructor):
    work, address = student.hand_in(SLIP, "open"), f"/class/open/students/{student.id}/override"
    automatic = student.result(work)["score"]
    assert instructor.send_form(address, exercise="double", score="7,5", comment="<i>Seen").status_code == 303
    assert student.result(work)["score"] == 17.5
    assert "&lt;i&gt;Seen" in student.get(f"/submissions/{work}").text
    row = instructor.grades("open")[student.id]
    assert (row["double"], row["score"], row["status"]) == ("7.5", "17.5", "override")
    for score in ("", "nan", "inf", "-1", "many"):
        assert instructor.send_form(address, score=score).status_code == 400
    assert instructor.send_form(address, exercise="other", score="1").status_code == 404
    instructor.send_form(address, exercise="double", remove="yes")
    assert student.result(work)["score"] == automatic


def test_a_replaced_token_stops_working_at_once(server, student, instructor):
    work, before = student.hand_in(RIGHT, "open"), server.tokens()
    page = instructor.send_form(f"/class/open/students/{student.id}/token").text
    assert server.tokens("link")[student.id] in page
    assert [person for person, token in server.tokens().items() if token != before[person]] == [student.id]
    assert {student.get(address).status_code for address in ("/", f"/api/submissions/{work}")} == {401}
    assert server.visitor(student.id).result(work)["score"] == 20


def test_odd_ids_and_names_stay_text(server, instructor):
    person = "o'dd ?#%é"
    work, record = server.visitor(person).hand_in(RIGHT, "open"), f"/class/open/students/{quote(person)}"
    assert record in instructor.get("/class/open").text
    for page in map(instructor.get, ("/class/open", record, f"/submissions/{work}")):
        assert "&lt;script&gt;alert" in page.text and "<script>alert" not in page.text
    assert instructor.grades("open")[person]["name"].startswith("'=1+1")


@pytest.fixture(scope="module")
def export(server):
    server.visitor("luis").hand_in(RIGHT, "open")

    def export(kind, sheet=None):
        files = sheet and {"file": ("sheet.csv", sheet.encode())}
        page = server.visitor("instructor").send_form("/class/open/export", files, format=kind)
        found = re.search(r'base64,([^"]+)', page.text)
        return page, found and base64.b64decode(found[1])

    return export


def test_the_gradebook_lists_those_who_handed_in_nothing(instructor):
    assert instructor.grades("paced")["ana"]["status"] == "absent"
    assert "ana,Ana Núñez,0,0,0,20,absent" in instructor.get("/class/paced/grades.csv").text


def test_moodles_worksheet_is_filled_in_and_its_gaps_are_told(export):
    page, content = export("moodle", WORKSHEET)
    assert "Participant 71,Luis Peña,100.00,100.00" in content.decode()
    assert "Someone Else" in page.text


def test_moodles_feedback_is_named_after_the_worksheet(export):
    archive = zipfile.ZipFile(io.BytesIO(export("moodle-feedback", WORKSHEET)[1]))
    assert archive.namelist() == ["Luis Peña_71_assignsubmission_file_/report.html"]
    assert "<b>20</b>" in archive.read(archive.namelist()[0]).decode()


def test_canvas_gets_a_new_gradebook_or_its_own_filled_in(export):
    assert "Luis Peña,,,luis,,20.00" in export("canvas")[1].decode()
    own = 'Student,ID,SIS Login ID,Section,Tarea (9)\nPoints Possible,,,,10\n"Peña, Luis",5,luis,A,\n'
    assert "5,luis,A,10.00" in export("canvas", own)[1].decode()


def test_a_wrong_sheet_gets_a_reason(export):
    for kind, sheet, reason in (
        ("moodle", None, "Choose the grading"),
        ("moodle-feedback", "a,b\n", "sheet.csv"),
    ):
        page, _ = export(kind, sheet)
        assert page.status_code == 400 and reason in page.text
