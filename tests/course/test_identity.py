"""Who is who, from a download to the LMS's sheet."""

import pytest

from grader.course.identity.directory import Directory
from grader.course.identity.people import Person
from grader.submissions.lms_names import read_labels
from tests.batch.course import DEADLY, RIGHT, SLIP, notebook, results
from tests.course.samples import DUE, ON_TIME, TWO_DAYS_LATE, WORK, gradebook, in_moodle, sheet, worksheet

NAMES = {1: "Ana Paz", 2: "Bo Rey", 3: "Cy Sol", 4: "Di Mar"}
ROSTER = sheet("id,name,email", *((n, name, f"s{n}@example.edu") for n, name in NAMES.items()))
IN_LMS = {1: 3, 2: 4, 3: 1, 4: 2}
SCORES = {1: 20, 2: 10, 3: 0}
EXPECTED = {"3": "20.00", "4": "10.00", "1": "0.00", "2": "0.00"}


def test_an_id_counts_only_in_the_system_that_issued_it_in_moodle(course):
    course.set_up({in_moodle(NAMES[n], IN_LMS[n]): WORK[score] for n, score in SCORES.items()}, roster=ROSTER)
    course.override("2", 15)
    course.grade()
    rows = worksheet(*((IN_LMS[n], NAMES[n], f"s{n}@example.edu") for n in NAMES), more="Email address")
    assert course.export("moodle", rows).grades == EXPECTED | {"4": "15.00"}
    for name, report in course.feedback("moodle")[0].items():
        assert f"<h1>{name.partition('_')[0]}</h1>" in report.decode()


@pytest.mark.parametrize("files", ["{canvas}_{lms}_90{n}_work.py", "{n}.py"])
def test_an_id_counts_only_in_the_system_that_issued_it_in_canvas(course, files):
    def named(n):
        return files.format(canvas="".join(reversed(NAMES[n].lower().split())), lms=IN_LMS[n], n=n)

    course.set_up({named(n): WORK[score] for n, score in SCORES.items()}, roster=ROSTER)
    course.grade()
    assert (
        course.export("canvas", gradebook(*((NAMES[n], IN_LMS[n], n, "") for n in NAMES))).grades == EXPECTED
    )
    assert {r["name"]: r["score"] for r in results(course.path / "out").values()} == {
        name: SCORES.get(n, 0) for n, name in NAMES.items()
    }


def test_two_signs_that_disagree_are_refused_and_named(course):
    course.set_up({"1.py": RIGHT, "2.py": SLIP, "3.py": SLIP}, roster=ROSTER)
    course.grade()
    rows = [
        (11, "Ana Paz", "s2@example.edu", ""),
        (12, "Cy Sol", "s3@example.edu", "4"),
        (13, "Di Mar", "", ""),
    ]
    exported = course.export("moodle", worksheet(*rows, more="Email address,ID number"))
    assert exported.grades == {"11": "", "12": "", "13": "0.00"}
    assert "s2@example.edu is that of Bo Rey (2), but the name is that of Ana Paz (1)" in exported.said
    assert "s3@example.edu is that of Cy Sol (3), but the id 4 is that of Di Mar (4)" in exported.said


def test_namesakes_and_a_longer_name_are_matched_by_their_addresses(course):
    roster = "id,name,email\na,Ana Paz,a@example.edu\nb,Ana Paz,b@example.edu\nc,Cy Sol,c@example.edu\n"
    rows = [
        (11, "Ana Paz", "b@example.edu"),
        (12, "Ana Paz", "a@example.edu"),
        (13, "Cy Sol Ruiz", "c@example.edu"),
    ]
    course.set_up({in_moodle(name, number): SLIP for number, name, _ in rows}, roster=roster)
    course.override("a", 17)
    said = course.grade()
    assert "the name fits Ana Paz (a) and Ana Paz (b)" in said and "is only like Cy Sol (c)" in said
    assert [course.scores()[key][1] for key in "bc"] == ["review"] * 2

    exported = course.export("moodle", worksheet(*rows, more="Email address"))
    assert exported.grades == {"11": "10.00", "12": "17.00", "13": "10.00"}
    assert "are behind the record for: 'Ana Paz_12'" in exported.said
    assert "Ana Paz_12 was matched to a hand-in after the override" in course.grade()
    assert course.scores() == {
        "Ana Paz_11": (10, "graded"),
        "Ana Paz_12": (17, "override"),
        "Cy Sol Ruiz_13": (10, "graded"),
    }


def test_what_is_left_is_matched_by_hand_once(course):
    course.set_up({"final version.py": RIGHT, "2.py": SLIP}, roster=ROSTER)
    assert "matched to no row of the roster: 'final version'" in course.grade()
    assert "final version" in course.read("out/index.html").partition("Warnings")[2]
    rows = worksheet((11, "Ana Paz"), (12, "Roberto King"))
    course.command("match", "out", "final version", "s1@example.edu")
    assert course.export("moodle", rows).grades == {"11": "20.00", "12": ""}
    course.command("match", "out", "participant 12", "Bo Rey")
    assert "Warning" not in course.grade()
    assert results(course.path / "out")["final version"]["name"] == "Ana Paz"
    assert course.export("moodle", rows).grades == {"11": "20.00", "12": "10.00"}
    course.command("match", "out", "Participant 12", "--remove")
    assert course.export("moodle", rows).grades["12"] == ""
    assert "neither the id of a hand-in" in course.run("match", "out", "nothing", "1").err


TEAMS = [
    (11, "Ana Paz", "Newton's crew", ON_TIME),
    (12, "Bo Rey", "Newton's crew", ON_TIME),
    (13, "Cy Sol", "Team B", TWO_DAYS_LATE),
    (14, "Di Mar", "Team B", TWO_DAYS_LATE),
    (15, "Ed Luz", "Default group", ON_TIME),
    (16, "Fe Gil", "Team C", "-"),
]
TEAM_SHEET = worksheet(*TEAMS, more="Group,Last modified (submission)")
TEAM_WORK = {
    in_moodle("Newtons crew", 16): SLIP,
    in_moodle("Team B", 11): RIGHT,
    "Default group_assignsubmission_file/work.py": RIGHT,
}


def test_every_member_of_a_moodle_team_gets_its_grade_its_penalty_and_its_report(course):
    course.set_up(TEAM_WORK, DUE, roster=TEAM_SHEET)
    course.override("Newton's crew", "+1")
    course.command("override", "hw", "Bo Rey", 5, "--comment", "Did not take part")
    assert "Warning" not in course.grade()
    exported = course.export("moodle", TEAM_SHEET)
    assert list(exported.grades.values()) == ["11.00", "5.00", "16.00", "16.00", "20.00", "0.00"]
    assert "A slip." in course.read("out/students/12/report.html")
    assert "Similar submissions" not in course.read("out/index.html")
    reports, said = course.feedback("moodle")
    assert (
        set(reports) == {name.replace("work.py", "report.html") for name in TEAM_WORK}
        and "Warning" not in said
    )
    shared = reports["Newtons crew_16_assignsubmission_file/report.html"].decode()
    assert "<b>11</b>" in shared and "Did not take part" not in shared


@pytest.mark.parametrize(
    "roster", [{}, {"roster": sheet("id,name", *((n - 10, name) for n, name, *_ in TEAMS))}]
)
def test_the_worksheet_gives_the_teams_when_the_roster_does_not(course, roster):
    course.set_up(TEAM_WORK, **roster)
    course.grade()
    grades = course.export("moodle", TEAM_SHEET).grades
    assert list(grades.values()) == ["10.00", "10.00", "20.00", "20.00", "20.00", "0.00" if roster else ""]


def test_canvas_teammates_get_no_zero_and_then_their_teams_grade(course):
    rows = gradebook(*((name, 4000 + n, "", "") for n, name in NAMES.items()))
    course.set_up(
        {"projectgroup1_4001_9001_work.py": RIGHT, "team_2_LATE_4003_9003_work.py": RIGHT}, DUE, roster=rows
    )
    assert "may be in the group" in course.grade()
    assert list(course.export("canvas", rows).grades.values()) == ["20.00", "", "18.00", ""]
    course.write(
        "hw/teams.csv", "name,canvas_user_id,group_name\nA,4001,One\nB,4002,One\nC,4003,Two\nD,4004,Two"
    )
    course.grade()
    assert list(course.export("canvas", rows).grades.values()) == ["20.00", "20.00", "18.00", "18.00"]


def test_a_nickname_makes_no_group_and_an_unknown_team_gets_no_zero(course):
    course.set_up(
        {"smithrobert_11_901_work.py": RIGHT},
        roster="id,name,Canvas ID\na,Bob Smith,11\nb,Cy Sol,12\nc,Di,13",
    )
    assert "Warning" not in course.grade() and course.scores()["b"] == (0, "absent")
    exported = course.export(
        "moodle", worksheet((1, "Bob Smith", "A"), (2, "Cy Sol", "A"), (3, "Di", "B"), more="Group")
    )
    assert exported.grades == {"1": "20.00", "2": "", "3": "0.00"}
    assert "List the teams in teams.csv: 'Cy Sol (Participant 2)'" in exported.said


def test_a_roster_column_makes_teams_and_a_section_does_not(course):
    roster = "id,Equipo,submitted_at\nana,1,2026-03-17\nbo,1,\ncy,2,\ndi,2,\ned,3,\nfe,3,\n"
    course.set_up({"ana.py": RIGHT, "equipo 2.py": SLIP, "ed.py": SLIP, "fe.py": RIGHT}, DUE, roster=roster)
    assert "3 has several hand-ins, and the best counts: 'ed', 'fe'" in course.grade()
    scores = {student: score for student, (score, _) in course.scores().items()}
    assert scores == {"ana": 16, "bo": 16, "cy": 10, "di": 10, "ed": 20, "fe": 20}
    course.write("hw/roster.csv", roster.replace("Equipo", "Grupo"))
    (course.path / "in/equipo 2.py").unlink()
    assert "groups were not taken for teams" in course.grade()
    assert course.scores()["bo"] == (0, "absent")


def test_copies_and_double_suffixes_make_no_second_student(course):
    handins = {
        "ana.ipynb.txt": notebook(RIGHT),
        "bo.py": SLIP,
        "bo (1).py": RIGHT,
        "cy (2).py": RIGHT,
        "d.mar.py": RIGHT,
    }
    course.set_up(handins, roster="id\nana\nbo\ncy\nd.mar\n")
    assert "Taken for more files of 'bo': 'bo (1)'" in course.grade()
    assert course.scores() == dict.fromkeys(("ana", "bo", "cy", "d.mar"), (20, "graded"))


def test_a_long_run_of_numbered_files_is_a_class(course):
    course.set_up({"work.py": DEADLY.replace("666", "1")} | {f"work ({n}).py": "" for n in range(1, 5)})
    assert "5 students" in course.grade()


def test_ids_that_a_spreadsheet_or_windows_would_spoil(course):
    course.set_up(
        {"101.py": RIGHT, "aux.py": SLIP}, roster="id,name\n101.0,Ana\n102.0,Bo\ncon,Cy\naux,Di\na:b,Ed\n"
    )
    course.override("con", 3)
    assert "Warning" not in course.grade()
    assert {key: score for key, (score, _) in course.scores().items()} == {
        "101": 20,
        "_aux": 10,
        "102": 0,
        "_con": 3,
        "a_b": 0,
    }
    assert {path.name for path in (course.path / "out/students").iterdir()} == set(course.scores())


def test_a_match_follows_its_person_when_the_roster_is_renumbered(course):
    course.set_up({"final.py": RIGHT}, roster=ROSTER)
    course.grade()
    course.command("match", "out", "final", "1")
    course.write("hw/roster.csv", sheet("id,name", *((IN_LMS[n], name) for n, name in NAMES.items())))
    assert "the id '1' was Ana Paz's, but that name now has the id '3'" in course.grade()
    assert results(course.path / "out")["final"]["name"] == "Ana Paz"


def test_a_number_that_the_roster_has_as_two_kinds_of_id_names_nobody(course):
    rows = gradebook(*((NAMES[n], IN_LMS[n], n, "") for n in NAMES))
    course.set_up({"pazana_3_901_work.py": SLIP}, roster=rows, overrides="student,score\n1,5\nCanvas 4,6\n")
    course.grade()
    exported = course.export("canvas", rows)
    assert exported.grades == {"3": "10.00", "4": "6.00", "1": "0.00", "2": "0.00"}
    assert "overrides.csv: the override for '1' was not applied: it may mean '1', 'pazana_3'" in exported.said


def test_a_changed_roster_id_keeps_the_work_and_the_override(course):
    course.set_up({"1.py": SLIP}, roster=ROSTER)
    course.override("1", 12)
    course.grade()
    course.write("hw/roster.csv", ROSTER.replace("1,Ana", "A001,Ana"))
    assert "Ana Paz (1) is now 'A001'" in course.grade()
    assert course.scores()["1"] == (12, "override") and len(course.scores()) == 4


@pytest.mark.parametrize(
    ("claim", "found"),
    [
        (Person(id="4", name="NUNEZ PAZ, Jose", lms="moodle", lms_id="4"), "1"),
        (Person(id="2", name="Ana Pérez", lms="moodle", lms_id="2"), None),
        (Person(id="4", name="ruizlopezeva", lms="canvas", lms_id="4"), "4"),
        (Person(id="1", name="ruizlopezeva", lms="canvas", lms_id="1"), None),
        (Person(id="9", name="Eva Ruiz", email="other@example.edu", lms="moodle", lms_id="9"), None),
        (Person(id="9", name="Eva Ruiz", email="eva@example.org", lms="moodle", lms_id="9"), "4"),
        (Person(id="9", name="Olga Mar", aliases=("4",), lms="canvas", lms_id="9"), None),
        (Person(id="er"), "4"),
        (Person(id="004"), "4"),
        (Person(id="ruiz_eva"), "4"),
    ],
)
def test_a_name_matches_only_when_unambiguous_and_a_number_not_by_chance(claim, found):
    names = {"1": "José Núñez Paz", "2": "Ana Pérez", "3": "Ana Pérez", "4": "Eva Ruiz"}
    people = (Person(id=key, name=name, email="er@example.edu" * (key == "4")) for key, name in names.items())
    assert Directory((person.id, person) for person in people).match([claim])[0].key == found


@pytest.mark.parametrize(
    ("name", "known", "label"),
    [
        ("team_2_4003_9003_hw.py", (), ("team_2", "4003", "hw.py")),
        ("team_2_4003_9003_hw.py", ("2",), ("team", "2", "9003_hw.py")),
        ("pazana_4003_9003_2026_hw.py", (), ("pazana", "4003", "2026_hw.py")),
        ("team_12_LATE_7_8_hw.py", (), ("team_12", "7", "hw.py")),
    ],
)
def test_a_canvas_groups_name_may_end_in_a_number(name, known, label):
    found = read_labels([name], known)[name]
    assert (found.name, found.id, found.file) == label
