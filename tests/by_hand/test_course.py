"""A homework with own numbers for each student, from `release` to the grades by every route."""

import gzip
import json
import re
import zipfile
from contextlib import nullcontext

import pytest

from exercises.syllabus import BY_HAND
from grader.authoring.assignment.loading import load_assignment
from grader.ci.gradescope.bundle import autograder_zip
from grader.ci.gradescope.roster import submitters
from grader.ci.single import grade_one
from tests.handout.students import DOCS, assignment, code_blocks, optgrade, python_without_optgrade, run
from tests.service.server import Server

ROSTER = """\
id,name,email,team
A001,Ana Núñez,ana@example.edu,
A002,Luis Peña,luis@example.edu,
A003,Eva Ortiz,eva@example.edu,rojo
A004,Iván Gil,ivan@example.edu,rojo
A005,Sol Ruiz,sol@example.edu,
A006,Leo Paz,leo@example.edu,
"""


def solved(course, student, *, slips=0, keep_version=True):
    """The script of a student's own handout, filled in from what its statement shows."""
    text = (course / "out" / student / "tarea.py").read_text("utf-8")
    a, x0 = map(int, re.search(r"x² − (\d+) desde x₀ = (\d+)", text).groups())
    g = x0**2 - a + 100 * slips
    text = text.replace('"g": ...', f'"g": {g}').replace('"x1": ...', f'"x1": {x0} - {g} / {2 * x0}')
    return text if keep_version else re.sub("# versión.*", "", text)


def verdict(result):
    found = next(each for each in result["exercises"] if each["id"] == "heron")
    return " ".join([found["status"], *(d["id"] for d in found["diagnoses"] if found["status"] == "review")])


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("by_hand")
    head = 'language = "es"\nper_student = true'
    hw = assignment(folder / "hw", "heron", 'otra\nlike = "hand_gradient_hessian"', head=head)
    (hw / "mine.py").write_text(code_blocks("by-hand.md", "python")[-1], "utf-8")
    (hw / "secret.seed").write_text("a secret")
    (hw / "roster.csv").write_text(ROSTER, "utf-8")
    optgrade("release", "hw", "--out", "out", "--solutions", "worked.html", cwd=folder)
    return folder


def test_the_docs_list_every_part_and_slip():
    rows = {
        row.split("`")[1]: row
        for row in (DOCS / "by-hand.md").read_text("utf-8").split("\n")
        if "<br>" in row
    }
    for problem in BY_HAND:
        names = [name for part in problem.parts for name in (part.name, *(slip.id for slip in part.slips))]
        assert set(re.findall(r"`(\w+)`", rows.pop(problem.id))) == {problem.id, *names}
    assert not rows


def test_each_handout_has_its_own_numbers_and_nothing_that_solves_them(course):
    handouts = sorted(path for path in (course / "out").iterdir() if path.is_dir())
    versions = [re.findall(r"versión (\w+)", (path / "tarea.ipynb").read_text("utf-8")) for path in handouts]
    assert len(handouts) == len({tuple(each) for each in versions}) == 6
    assert versions[0][0] in (course / "out" / "handouts.csv").read_text("utf-8").split("\n")[1]
    assert all(each[1] in (course / "worked.html").read_text("utf-8") for each in versions)
    # What is the same for everyone can hold nobody's answer.
    assert len({(path / "_optgrade.zip").read_bytes() for path in handouts}) == 1
    with zipfile.ZipFile(handouts[0] / "_optgrade.zip") as archive:
        everything = b"".join(map(archive.read, archive.namelist()))
        twins = json.loads(gzip.decompress(archive.read("twins/heron.json.gz")))
    assert not re.search(rb"\ba secret\b|x0\*\*2 - a|from exercises|class Polynomial", everything)
    own = re.search(r"x\^2 - \d+\$ desde \$x_0 = \d+", (handouts[0] / "tarea.ipynb").read_text("utf-8"))[0]
    assert len(twins) == 200 and own not in str(twins)


def test_the_self_check_knows_only_the_form_and_offers_twins(course, tmp_path, in_process):
    python, check = python_without_optgrade(tmp_path / "venv"), course / "out" / "A001" / "check.py"
    (tmp_path / "work.py").write_text(solved(course, "A001", slips=1) + "otra['g'] = [1, 2, 3]\n", "utf-8")
    heron, other = json.loads(run(python, check, "work.py", "--json", cwd=tmp_path, status=1).stdout)[
        "exercises"
    ]
    unreadable = [
        found["location"]["code"] for found in other["diagnoses"] if found["id"] == "part_unreadable"
    ]
    assert heron["form_only"] and unreadable == ["otra['g'] = [1, 2, 3]"]
    shown = run(python, check, "--practice", "otra", "--number", 7, "--solution").stdout
    assert "Solución" in shown and shown == in_process("practice", "otra", 7, "-s", "-a", course / "hw").out
    calls = "from check import practice; practice('heron', 201); practice('bfgs'); practice('heron')"
    ran = run(python, "-c", calls, cwd=check.parent)
    assert "del 1 al 200" in ran.stderr and "heron, otra" in ran.stderr and "solution=True" in ran.stdout


def test_work_is_graded_only_against_its_author_s_numbers(course):
    work = {
        "Ana Núñez": solved(course, "A001", slips=1, keep_version=False),
        "luis@example.edu": solved(course, "A001"),
        "rojo": solved(course, "A004", slips=1),
        "tarea final": solved(course, "A005"),
        "A006": solved(course, "A006"),
    }
    (course / "in").mkdir()
    for name, text in work.items():
        (course / "in" / f"{name}.py").write_text(text, "utf-8")

    def graded():
        optgrade("grade", "hw", "in", "--out", "graded", "--jobs", 1, cwd=course, status=3)
        results = (json.loads(path.read_bytes()) for path in course.glob("graded/students/*/result.json"))
        return {result["name"]: verdict(result) for result in results}

    assert graded() == {
        "Ana Núñez": "partial",
        "Luis Peña": "review other_numbers",
        "Eva Ortiz": "partial",
        "Iván Gil": "partial",
        "tarea final": "review other_numbers",
        "Sol Ruiz": "missing",
        "Leo Paz": "passed",
    }
    [stray] = (path.name for path in course.glob("graded/students/tarea*"))
    optgrade("match", "graded", stray, "A005", cwd=course)
    assert graded()["Sol Ruiz"] == "passed"


@pytest.mark.parametrize(
    ("users", "holder", "changes", "expected"),
    [
        ([{"email": "ANA@example.edu"}], "A001", {"slips": 1, "keep_version": False}, "partial"),
        ([{"email": "other@example.org", "sid": "a002"}], "A002", {}, "passed"),
        (
            [{"email": "ana@example.edu"}, {"email": "luis@example.edu"}],
            "A002",
            {"keep_version": False},
            "passed",
        ),
        ([{"email": "eva@example.edu"}], "A004", {"slips": 1}, "partial"),
        (
            [{"email": "eva@example.edu"}],
            "A004",
            {"slips": 1, "keep_version": False},
            "review unknown_numbers",
        ),
        ([{"email": "other@example.org"}], "A001", {"keep_version": False}, "review unknown_numbers"),
    ],
)
def test_gradescope_knows_students_by_the_roster(course, tmp_path, sandbox, users, holder, changes, expected):
    loaded = load_assignment(course / "hw")
    if not (course / "source").exists():
        (course / "a.zip").write_bytes(autograder_zip(loaded, "visible"))
        zipfile.ZipFile(course / "a.zip").extract("roster.json", course / "source")
    (course / "submission_metadata.json").write_text(json.dumps({"users": users}))
    (tmp_path / "work.py").write_text(solved(course, holder, **changes), "utf-8")
    options = {
        "student": users[0]["email"],
        "holders": submitters(course),
        "start": lambda: nullcontext(sandbox),
    }
    assert verdict(grade_one(loaded, tmp_path / "work.py", hidden=True, **options).model_dump()) == expected


def test_check_reads_sympy_and_functions_against_the_student_s_numbers(course, tmp_path, in_process):
    shown = in_process("show", "otra", "-a", course / "hw", "--student", "Luis Peña", "--solution").out
    answer = re.search(r"otra = \{.*\}", shown, re.DOTALL)[0]
    (tmp_path / "work.py").write_text(
        f"{solved(course, 'A002')}\nimport sympy as sp\ngiven = {answer[7:]}\n"
        "x = sp.symbols('x1 x2')\ngradient = sp.Matrix(sp.sympify(given['gradient']))\n"
        "otra = dict(given, gradient=gradient, g=sp.Matrix(given['g']), H=np.array(given['H']))\n"
        "otra['hessian'] = sp.lambdify(x, gradient.jacobian(x))\n",
        "utf-8",
    )
    assert in_process("check", "work.py", "-a", course / "hw", "--hidden", "--student", "A002").status == 0


def test_the_service_shows_and_grades_each_student_s_own_numbers(course):
    (course / "roster.csv").write_text(ROSTER, "utf-8")
    with Server(course, "hw") as server:
        for student, holder, expected in (
            ("A002", "A001", "review other_numbers"),
            ("A003", "A004", "passed"),
        ):
            visitor = server.visitor(student)
            own = re.findall(r"versión \w+", solved(course, student))
            assert re.findall(r"versión \w+", visitor.get("/assignments/hw").text) == own
            assert verdict(visitor.result(visitor.hand_in(solved(course, holder).encode()))) == expected


def test_a_class_may_share_its_numbers_and_a_changed_seed_is_noticed(tmp_path, in_process):
    hw = assignment(tmp_path / "hw", "hand_gradient_hessian")
    assert "secret seed is missing" in in_process("release", hw, "--out", "out").err
    (hw / "secret.seed").write_text("one")
    assert "which students get" in in_process("release", hw, "--out", "out", "--solutions", "out/s.html").err
    assert in_process("release", hw, "--out", "out").status == 0
    head = re.search(r"hand_gradient_hessian = \{.*", (tmp_path / "out/homework.py").read_text("utf-8"))[0]
    shown = in_process("show", "hand_gradient_hessian", "-a", hw, "--solution").out
    (tmp_path / "work.py").write_text(head + shown.rpartition(" = {")[2], "utf-8")
    assert in_process("check", "work.py", "-a", hw, "--hidden").status == 0
    (hw / "secret.seed").write_text("two")
    assert '"other_numbers"' in in_process("check", "work.py", "-a", hw, "--hidden", "--json").out


def test_release_needs_to_know_the_class(tmp_path, in_process):
    hw = assignment(tmp_path / "hw", "hand_kkt", head="per_student = true")
    ran = in_process("release", hw, "--out", "out")
    assert ran.status == 2 and "roster.csv" in ran.err and not (tmp_path / "out").exists()


def test_practice_marks_what_is_typed(course, in_process):
    twin = ("practice", "heron", 3, "-a", course / "hw", "-l", "en")
    a, x0 = map(int, re.search(r"x² − (\d+) from x₀ = (\d+)", in_process(*twin).out).groups())
    ran = in_process(*twin, "--answer", f"g={x0**2 - a}", "--answer", f"x1={x0} + ({x0}^2 - {a})/{2 * x0}")
    assert ran.status == 1 and "1 of 2" in ran.out and "The step is added" in ran.out
    assert "hand_kkt" in in_process("practice", "bfgs").err
