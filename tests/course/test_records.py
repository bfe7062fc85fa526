import pickle
from datetime import UTC, datetime

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.course.book import Entry
from grader.course.overrides import record_override
from grader.course.records import Records
from grader.errors import InputError
from grader.results import Result
from tests.course.samples import result

ASSIGNMENT = """format = 1
due = {due}
timezone = "America/New_York"
late = {{ percent_per_day = 10, grace_minutes = 15, max_percent = 30 }}
exercise = [{{ id = "bfgs" }}, {{ id = "newton" }}]
"""
OVERRIDES = "student,exercise,score,comment\n"


@pytest.fixture
def records(tmp_path):
    def load(due="2026-03-15 18:00:00", **sheets):
        (tmp_path / "assignment.toml").write_text(ASSIGNMENT.format(due=due), encoding="utf-8")
        for name, text in sheets.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return pickle.loads(pickle.dumps(Records.load(load_assignment(tmp_path))))

    return load


def moodle(name, number):
    return Entry(student=f"{name}_{number}", name=name, lms="moodle", lms_id=number)


def test_adjustments_apply_in_order_and_can_be_undone(records):
    graded = result(language="es", submitted_at=datetime(2026, 3, 17, 9))
    first = records(overrides=OVERRIDES + "ana,Total,19,Final\nANA,BFGS,8,Checked\nluis,,0,Other\n")
    adjusted = first.adjust(graded)
    assert [(a.kind, a.exercise, a.before, a.after, a.comment) for a in adjusted.adjustments] == [
        ("override", "bfgs", 4, 8, "Checked"),
        ("late", None, 18, 14.4, "2 días de retraso: se descuenta el 20 %."),
        ("override", None, 14.4, 19, "Final"),
    ]
    assert (adjusted.score, adjusted.exercises[0].score, graded.score) == (19, 8, 14)
    stored = Result.model_validate_json(adjusted.model_dump_json())
    assert first.adjust(stored) == adjusted
    assert records(due="2026-03-20", overrides=OVERRIDES).adjust(stored) == graded


@pytest.mark.parametrize(
    ("due", "submitted", "extension", "score"),
    [
        ("2026-03-15 18:00:00", "2026-03-15 18:15", "", 14),
        ("2026-03-15 18:00:00", "2026-03-15 18:16", "", 12.6),
        ("2026-03-15 18:00:00", "2026-03-15T22:00Z", "", 14),
        ("2026-03-15 18:00:00", "2026-03-16 18:00", "", 12.6),
        ("2026-03-15 18:00:00", "2026-03-16 18:01", "", 11.2),
        ("2026-03-15 18:00:00", "2026-05-01 00:00", "", 9.8),
        ("2026-03-15 18:00:00", "2026-03-15", "", 14),
        ("2026-03-15 18:00:00", "2026-03-16", "", 12.6),
        ("2026-03-15 18:00:00", "2026-03-17 18:00", "2 días", 14),
        ("2026-03-15 18:00:00", "2026-03-17 18:00", "36 h", 12.6),
        ("2026-03-15 18:00:00", "2026-03-17 23:59", "17/03/2026", 14),
        ("2026-03-15 18:00:00", "2026-03-14 10:00", "2025-03-20", 14),
        ("2026-03-15", "2026-03-15 23:59", "", 14),
        ("2026-10-31 18:00:00", "2026-11-01 17:30", "", 12.6),
    ],
)
def test_the_late_penalty(records, due, submitted, extension, score):
    roster = f"id,name,submitted_at,extension\nana,Ana,{submitted},{extension}\n"
    assert records(due, roster=roster).adjust(result()).score == score


def test_the_late_marker_counts_only_when_nothing_better_is_known(records):
    loaded = records(extensions="Alumno;Prórroga\nluis;1\n")
    on_time = result(submitted_at=datetime(2026, 3, 15, 22, tzinfo=UTC))
    scores = [loaded.adjust(r, late_marker=True).score for r in (result(), result("luis"), on_time)]
    assert scores == [12.6, 14, 14]
    assert loaded.adjust(result()).score == 14


def test_a_moodle_worksheet_is_a_roster_that_keeps_namesakes_apart(records):
    handins = [moodle("Ana Pérez", 11), moodle("Ana Pérez", 12)]
    loaded = records(
        roster="Identificador,Nombre completo,Dirección de correo,Última modificación (entrega)\n"
        'Participante11,Ana Pérez,ap@example.edu,"domingo, 15 de marzo de 2026, 10:00"\n'
        'Participante12,Ana Pérez,ana@example.edu,"lunes, 16 de marzo de 2026, 10:00"\n'
        "Participante13,Luis Gómez,lg@example.edu,-\n",
        overrides=OVERRIDES + "ap@example.edu,bfgs,5,\nAna Pérez,,0,\nluis gomez,,3,\nzoe,,1,\n",
    )
    known = loaded.for_class(handins)
    results = [result(handin.student, name=handin.name) for handin in handins]
    assert [loaded.adjust(r).score for r in results] == [known.adjust(r).score for r in results] == [15, 12.6]
    assert [(row.id, row.lms, row.lms_id) for row in loaded.absent(handins)] == [("13", "moodle", "13")]
    assert known.adjust(result("13", 0, 0)).score == 3
    assert known.warnings(["Ana Pérez_11", "Ana Pérez_12", "13"]) == [
        "overrides.csv: the override for 'Ana Pérez' was not applied: "
        "it may mean 'Ana Pérez_11', 'Ana Pérez_12'.",
        "overrides.csv: the override for 'zoe' was not applied: no student has that id.",
    ]


def test_a_canvas_gradebook_is_a_roster(records):
    loaded = records(
        roster="Student,ID,SIS Login ID,Section,T2 (9)\n,,,,Manual Posting\n    Points Possible,,,,20\n"
        '"Pérez, Ana",11,ap,A,\n"Gómez, Luis",12,lg,A,\n"Ruiz, Eva",13,er,A,\n'
    )
    handins = [Entry(student="perezana", lms="canvas", lms_id="11"), Entry(student="lg")]
    assert [(row.id, row.name, row.lms) for row in loaded.absent(handins)] == [("13", "Ruiz, Eva", "canvas")]


def test_a_name_matches_only_when_unambiguous_and_a_number_not_by_chance(records):
    loaded = records(roster="id,nombre,apellidos\n1,José,Núñez Paz\n2,Ana,Pérez\n3,Ana,Pérez\n4,Eva,Ruiz\n")
    handins = [moodle("NUNEZ PAZ, Jose", 4), moodle("Ana Pérez", 77)]
    assert [row.id for row in loaded.absent(handins)] == ["2", "3", "4"]
    warnings = loaded.for_class(handins).warnings(handin.student for handin in handins)
    assert "Graded, but matched to no row of the roster: 'Ana Pérez_77'." in warnings


@pytest.mark.parametrize(
    ("sheet", "text", "message"),
    [
        ("overrides", OVERRIDES + "ana,bgfs,1,", "line 2: .*Did you mean `bfgs`"),
        ("overrides", OVERRIDES + "ana,bfgs,7,5", "line 2: '7,5' may be one score"),
        ("overrides", OVERRIDES + "ana,bfgs,,", "line 2: '' is not a number"),
        ("overrides", OVERRIDES + "ana,bfgs,-1,", "line 2: the score is -1"),
        ("overrides", OVERRIDES + "ana,,1,\nana,,2,", "line 3: 'ana' already has"),
        ("overrides", "student,excercise,score\nana,bfgs,1", "no column is headed `exercise`"),
        ("roster", "id,name\nana,Ana\nAna,Other", "line 3: an earlier row"),
        ("roster", "id,name\n../ana,Ana", "cannot name a folder"),
        ("roster", "id,name\n,Ana", "line 2: the id is missing"),
        ("extensions", "student,extension\nana,46096", "over a year"),
        ("extensions", "student,extension\nana,2E+00", "is not a date"),
    ],
)
def test_faults_name_the_file_and_the_line(records, sheet, text, message):
    with pytest.raises(InputError, match=rf"{sheet}\.csv.*{message}"):
        records(**{sheet: text})


def test_an_override_above_the_maximum_is_applied_and_pointed_out(records):
    loaded = records(overrides=OVERRIDES + "ana,bfgs,85,")
    assert loaded.adjust(result()).score == 95
    assert "overrides.csv: 'ana' gets 85 points out of 10 in bfgs." in loaded.warnings(["ana"])


def test_an_extension_before_the_due_date_is_pointed_out(records):
    warnings = records(extensions="student,extension\nana,2025-03-20").warnings(["ana"])
    assert "The extension for 'ana', 2025-03-20, is before the due date and was not applied." in warnings


def test_recorded_overrides_replace_earlier_ones_and_settle_a_review(records, tmp_path):
    record_override(tmp_path / "overrides.csv", "ana", "bfgs", 1, "2")
    record_override(tmp_path / "overrides.csv", "ana", "bfgs", 7.125, '=1, "sí"\nα')
    adjusted = records().adjust(result(status="review"))
    assert [(a.after, a.comment) for a in adjusted.adjustments] == [(7.125, '=1, "sí"\nα')]
    assert not adjusted.needs_review


def test_recording_keeps_the_instructors_dialect(tmp_path):
    path = tmp_path / "overrides.csv"
    path.write_bytes("Alumno;Calificación\r\nluis;2,5\r\n".encode("cp1252"))
    record_override(path, "ana", "bfgs", 7.5, "Revisión")
    assert path.read_bytes().decode("cp1252") == (
        "Alumno;Calificación;exercise;comment\r\nluis;2,5\r\nana;7,50;bfgs;Revisión\r\n"
    )
    record_override(path, "eva", None, 1, "‖g‖")
    assert path.read_bytes().decode("utf-8-sig").endswith("Revisión\r\neva;1,00;;‖g‖\r\n")
