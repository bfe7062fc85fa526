"""Identity, teams, overrides and exports in the service, which share their rules with `grade`."""

import base64
import html
import random
import re
from datetime import UTC, date, datetime, timedelta

import pytest

from tests.batch.course import RIGHT, SLIP
from tests.course import random_classes
from tests.course.samples import ALL_OR_NOTHING, IN_WANT, WORK, column, sheet, worksheet
from tests.service.server import Server, write_assignment

SEEDS = range(4)
NAMES = random_classes.random_names(random.Random(0), 9)
OTHERS = {"ana": "Ana Gil", "bo": "Bo Luz", "cy": "Cy Oro", "di": "Di Pan", "ed": "Ed Río", "101.0": "Fe Uva"}


def pupils_of(seed):
    """Everyone uploads now, and the due date was a day and a half ago."""
    pupils = random_classes.random_class(seed, NAMES)
    for pupil in pupils:
        pupil.days_late, pupil.extension = 2, 9999 if pupil.extension > 1 else pupil.extension
    return pupils


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("record")
    late = f"due = {datetime.now(UTC) - timedelta(hours=36):%Y-%m-%dT%H:%M:%SZ}\n[late]\npercent_per_day = 10"
    settings = {f"random{seed}": late for seed in SEEDS} | {"scale": "", "hw": "[service]\nattempts = 3"}
    for name, text in settings.items():
        (write_assignment(folder, name, text) / "own.py").write_text(ALL_OR_NOTHING, "utf-8")
    for seed in SEEDS:
        for name, text in random_classes.sheets(pupils_of(seed), date.today()).items():
            if name != "roster":
                (folder / f"random{seed}/{name}.csv").write_text(text, "utf-8")
    people = [(p.id, p.name, p.email, "") for p in pupils_of(0)] + [
        (key, name, "", 2 * (key == "ed")) for key, name in OTHERS.items()
    ]
    (folder / "roster.csv").write_text(sheet("id,name,email,extension", *people), "utf-8")
    with Server(folder, *settings) as server:
        yield server


@pytest.fixture
def teacher(served):
    return served.visitor("instructor")


def text_of(page):
    return html.unescape(re.sub("<[^>]*>", "", page.text))


def export(teacher, assignment, lms, rows, **fields):
    """The grades by row, and the page's warnings."""
    page = teacher.send_form(
        f"/class/{assignment}/export", {"file": ("sheet.csv", rows)}, format=lms, **fields
    )
    content = base64.b64decode(re.search(r'base64,([^"]+)', page.text)[1])
    said = html.unescape(re.sub(r'<p class="alert"[^>]*>', "\nWarning: ", page.text))
    return column(content, "Grade" if lms == "moodle" else "Tarea (7)"), said


def edit_and_reload(served, teacher, name, old, new):
    path = served.folder / name
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    return teacher.send_form("/class/hw/reload")


@pytest.mark.parametrize("seed", SEEDS)
def test_every_row_holds_its_persons_grade_or_is_left_alone_with_a_reason(served, teacher, seed):
    pupils, name = pupils_of(seed), f"random{seed}"
    for pupil in pupils:
        if pupil.work:
            served.visitor(str(pupil.id)).hand_in(WORK[pupil.work], name)
    for lms, label in (("moodle", "Participant"), ("canvas", "Canvas")):
        rows = random_classes.lms_sheet(lms, pupils).encode()
        grades, said = export(teacher, name, lms, rows)
        unplaced = random_classes.check_export(lms, pupils, grades, said)
        assert not [pupil for pupil in unplaced if pupil.has_signs], said
        for pupil in unplaced:
            teacher.send_form(f"/class/{name}/students/{pupil.id}/match", alias=f"{label} {pupil.lms_id}")
        assert random_classes.check_export(lms, pupils, *export(teacher, name, lms, rows)) == []
        # Canvas's ids outlast an assignment, and each of these has other ones.
        for pupil in unplaced:
            address = f"/class/{name}/students/{pupil.id}/match"
            teacher.send_form(address, alias=f"{label} {pupil.lms_id}", remove="yes")


def test_a_team_shares_its_attempts_its_grade_and_its_reports(served, teacher):
    ana, bo, cy = map(served.visitor, ("ana", "bo", "cy"))
    for person in ("ana", "bo"):
        teacher.send_form(f"/class/hw/students/{person}/team", team="Red")
    first, _, _ = ana.hand_in(RIGHT, "hw"), bo.hand_in(SLIP, "hw"), ana.hand_in(f"{SLIP}# 2", "hw")
    assert bo.upload(f"{RIGHT}# 2", "hw").status_code == 429
    assert [(a["score"], a["counts"]) for a in bo.history("hw")] == [(20, True), (10, False), (10, False)]
    assert (bo.result(first)["name"], cy.get(f"/submissions/{first}").status_code) == ("Bo Luz", 404)
    teacher.send_form("/class/hw/students/ana/override", score="+1", team="yes")
    teacher.send_form("/class/hw/students/bo/override", score="EX")
    grades = teacher.grades("hw")
    assert (grades["ana"]["score"], grades["bo"]["status"], grades["cy"]["status"]) == (
        "21",
        "excused",
        "absent",
    )
    teacher.send_form("/class/hw/students/bo/team", team="")
    assert bo.get(f"/submissions/{first}").status_code == 404
    assert re.search(r"bo</b>: team</td>\s*<td>Red</td><td>–<", teacher.get("/class/hw/history").text)


def test_an_override_stays_with_its_attempt_and_an_export_keeps_what_was_entered_by_hand(served, teacher):
    cy, address = served.visitor("cy"), "/class/hw/students/cy"
    first = cy.hand_in(SLIP, "hw")
    teacher.send_form(f"{address}/override", score="12", comment="Nearly")
    assert export(teacher, "hw", "moodle", worksheet((5, "Cy Oro")))[0] == {"5": "12.00"}
    second = cy.hand_in(RIGHT, "hw")
    assert [cy.result(each)["score"] for each in (first, second)] == [12, 20]
    for page in (address, "/class/hw"):
        assert "handed in new work after the override of the total (12), which no longer" in text_of(
            teacher.get(page)
        )
    teacher.send_form(f"{address}/override", score="15", attempt="all")
    assert [cy.result(each)["score"] for each in (first, second)] == [15, 15]
    page = teacher.get(address).text
    assert "new work" not in page and re.search(
        r"instructor</td>\s*<td>override of the total</td>\s*<td>12 \(Nearly\)</td><td>15<", page
    )

    for entered, fields, grade in (
        ("12.00", {}, "15.00"),
        ("9.00", {}, "9.00"),
        ("9.00", {"overwrite": "yes"}, "15.00"),
    ):
        grades, said = export(
            teacher, "hw", "moodle", worksheet((5, "Cy Oro", entered), more="Grade"), **fields
        )
        assert grades == {"5": grade} and (f"{entered} → 15.00" in said) == (grade != entered)


def test_the_rosters_extension_is_said_for_every_assignment_that_it_moves(served, teacher):
    assert served.log.count("count for every assignment that has this roster") >= len(SEEDS)
    assert "move the due date of 'Tarea' for: 'Ed Río (ed)'" in text_of(teacher.get("/class/random0"))


def test_an_old_scale_is_not_exported_and_a_missing_package_is_tried_again(served, teacher):
    di, ed = served.visitor("di"), served.visitor("ed")
    di.hand_in(RIGHT, "scale")
    fault = ed.hand_in(IN_WANT, "hw")
    edit_and_reload(served, teacher, "scale/assignment.toml", 'id = "square"', 'id = "square"\npoints = 30')
    assert teacher.grades("scale")["di"]["status"] == "review"
    di.hand_in(RIGHT.replace("x**2", "x**3"), "scale")
    row = teacher.grades("scale")["di"]
    assert (row["score"], row["max_score"], row["status"]) == ("10", "40", "review")
    grades, said = export(teacher, "scale", "moodle", worksheet((5, "Di Pan")))
    assert grades == {"5": ""} and "graded again on today's points: 'Di Pan" in said
    teacher.send_form("/class/scale/reload", regrade="all")
    served.wait_until_idle()
    assert export(teacher, "scale", "moodle", worksheet((5, "Di Pan")))[0] == {"5": "20.00"}
    assert served.log.count(f"graded {fault}") >= 2


def test_work_follows_a_changed_id_and_work_that_belongs_to_nobody_is_listed(served, teacher):
    fe, di = served.visitor("101"), served.visitor("di")
    work, orphan = fe.hand_in(SLIP, "hw"), di.hand_in(RIGHT, "hw")
    teacher.send_form("/class/hw/students/101/override", score="+2")
    refused = edit_and_reload(served, teacher, "roster.csv", "101.0,Fe Uva", "101.0,Zoe Vid,,\nfe,Fe Uva")
    assert refused.status_code == 400 and "but that name now has the id 'fe'" in text_of(refused)

    edit = served.folder / "roster.csv"
    edit.write_text(edit.read_text("utf-8").replace("di,Di Pan", "diana,Diana Pan"), "utf-8")
    edit_and_reload(served, teacher, "roster.csv", "101.0,Zoe", "zoe,Zoe")
    assert (fe.result(work)["student"], teacher.grades("hw")["fe"]["score"]) == ("fe", "12")
    assert served.tokens()["fe"] == fe.token and di.get("/").status_code == 401
    assert "kept under ids that are not on the roster: 'di'" in text_of(teacher.get("/class/hw"))
    teacher.send_form("/class/hw/students/diana/match", alias="di")
    assert served.visitor("diana").result(orphan)["score"] == 20
    assert "not on the roster" not in teacher.get("/class/hw").text
