import io
import zipfile

from grader.authoring.assignment.creating import create_assignment
from grader.authoring.assignment.loading import load_assignment
from grader.course.book import Entry, Gradebook, write_manifest
from grader.course.lms.moodle import feedback_zip, fill_worksheet
from grader.course.overrides import record_override
from grader.course.records import Records
from grader.storage import write_atomically
from grader.submissions.discovery import find_handins
from tests.course.samples import cells, result

FOLDERS = ["Ana Pérez_11_assignsubmission_file", "Ana Pérez_12_assignsubmission_file"]
WORKSHEET = """Identifier,Full name,Grade,Maximum grade
Participant 11,Ana Pérez,,10.00
Participant 12,Ana Pérez,,10.00
Participant 13,Luis Gómez,,10.00
""".encode()


def test_from_a_moodle_download_back_to_moodle(tmp_path):
    for folder in FOLDERS:
        write_atomically(tmp_path / "download" / folder / "work.py", "x = 1\n")
    write_atomically(tmp_path / "roster.csv", WORKSHEET)
    record_override(tmp_path / "overrides.csv", "12", "bfgs", 10, "Checked")
    handins = find_handins(tmp_path / "download")
    assignment = load_assignment(create_assignment(tmp_path, ["bfgs", "newton"]))
    records = Records.load(assignment).for_class(handins)

    entries = [*map(Entry.model_validate, handins), *map(Entry.from_roster, records.absent(handins))]
    for entry in entries:
        graded = result(entry.student) if entry.lms_folder else result(entry.student, 0, 0, files=[])
        own = tmp_path / "out" / "students" / entry.student
        write_atomically(own / "result.json", records.adjust(graded).model_dump_json())
        write_atomically(own / "report.html", "report")
    write_manifest(tmp_path / "out", "Tarea", entries)

    book = Gradebook.open(tmp_path / "out")
    content, warnings = fill_worksheet(book, WORKSHEET, "worksheet.csv")
    assert [row[2] for row in cells(content)[1:]] == ["7.00", "10.00", "0.00"]
    assert warnings == ["Given 0 for handing in nothing: 'Luis Gómez (13)'."]
    assert records.warnings(entry.student for entry in entries) == []
    names = zipfile.ZipFile(io.BytesIO(feedback_zip(book).content)).namelist()
    assert names == [f"{folder}/report.html" for folder in FOLDERS]
