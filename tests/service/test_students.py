"""A student's ordinary jobs, through the API and in Chromium, on one server."""

import csv
import html
import io
import itertools
import json
import re
import signal
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from grader.authoring.catalogue import catalogue
from grader.authoring.deal import Deal, Holders
from grader.by_hand.drawing import graded
from grader.storage import zip_of
from tests.batch.course import RIGHT, SEED, SLIP, notebook
from tests.service import statements
from tests.service.server import ENDLESS, Server, write_assignment, write_roster

PHONE = {"width": 390, "height": 800}
PDF = b"%PDF-1.7 by induction"
QUESTIONS = r"""
[[exercise]]
id = "slope"
kind = "formula"
statement = '$$A = \begin{pmatrix} 1111 & 2222 & 3333 & 4444 & 5555 & 6666 & 7777 \end{pmatrix}$$'
variables = ["x"]
answer = "3x^2"
[[exercise]]
id = "shape"
kind = "choice"
choices = [{ en = "convex", es = "convexa" }, { en = "concave", es = "cóncava" }]
answer = "convex"
[[exercise]]
id = "hand_exact_step"
[[exercise]]
id = "proof"
kind = "written"
"""
_numbers = itertools.count()


def due(**delay):
    return f"due = {datetime.now(UTC) + timedelta(**delay):%Y-%m-%dT%H:%M:%SZ}\n"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("students")
    late = "[late]\npercent_per_day = 10\ngrace_minutes = 15\nmax_percent = 25\n"
    assignments = {
        "code": '[service]\nattempts = 3\ncounts = "last"',
        "mixed": 'per_student = true\n[service]\ncounts = "last"',
        "best": "",
        "soon": f'timezone = "Asia/Tokyo"\n{due(hours=2)}{late}',
        "closing": f"{due(hours=1)}[service]\nwait_seconds = 7200",
        "secret": f'{due(days=9)}[service]\nhidden_results = "after-due"',
    }
    for name, settings in assignments.items():
        write_assignment(folder, name, f"locate = false\n{settings}")
    for name in ("mixed", "best"):
        with (folder / name / "assignment.toml").open("a", encoding="utf-8") as file:
            file.write(QUESTIONS)
    write_roster(folder, {f"p{number}": f"Pupil {number}" for number in range(30)})
    with Server(folder, *assignments) as running:
        yield running
    assert "Traceback" not in running.log


@pytest.fixture
def enrol(server):
    def enrol():
        client = server.visitor(person := f"p{next(_numbers)}")
        client.id = person
        return client

    return enrol


@pytest.fixture
def visit(server, browser):
    """Opens a page on a phone. No script may fail, and in the end the page must fit."""
    pages, errors = [], []

    def visit(client, address, **options):
        pages.append(page := browser.new_page(viewport=PHONE, **options))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.context.add_cookies(
            [{"name": c, "value": v, "url": server.url} for c, v in client.cookies.items()]
        )
        page.goto(server.url + address)
        return page

    yield visit
    widths = [page.evaluate("document.documentElement.scrollWidth") for page in pages]
    for page in pages:
        page.close()
    assert errors == [] and max(widths) <= PHONE["width"]


def send(page, name=None, content=b""):
    if name:
        content = content.encode() if isinstance(content, str) else content
        page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": content})
    page.locator("#terms button").click()


def scores(client, assignment="mixed"):
    """Of the last attempt, for each question that has an answer."""
    result = client.result(client.history(assignment)[-1]["id"])
    return {e["id"]: e["score"] for e in result["exercises"] if e["status"] != "missing"}


def type_in(client, **answers):
    """As the page's form does."""
    was = re.findall(r'name="(was\.\w+)" value="(\w+)"', client.get("/assignments/mixed").text)
    fields = {name: value for name, value in was if name.removeprefix("was.") in answers}
    return client.send_form("/assignments/mixed", **fields, **{f"typed.{n}.": v for n, v in answers.items()})


def test_an_upload_with_no_work_costs_nothing_and_says_why(student, instructor):
    stub = "def double(x):\n    raise NotImplementedError\n"
    files = {"a.pdf": PDF, "b.py": stub, "c.ipynb": notebook(RIGHT)[:60], "d.py": "def doble(x): return 2"}
    answers = [student.upload(content, "code", name) for name, content in files.items()]
    assert f"no work could be read: '{student.id}'" in html.unescape(instructor.get("/class/code").text)
    first = student.hand_in(RIGHT, "code")
    answers.append(student.upload(PDF, "code", "e.pdf"))
    reasons = ["is a PDF", "still blank", "not valid JSON", "Did you mean", "is a PDF"]
    for answer, reason in zip(answers, reasons, strict=True):
        assert answer.status_code == 202 and "used no attempt" in answer.json()["notice"]
        assert student.result(answer.json()["id"])["score"] == 0
        assert reason in student.get(f"/submissions/{answer.json()['id']}").text
    assert [(each["id"], each["counts"]) for each in student.history("code")] == [(first, True)]
    assert student.get("/api/terms?assignment=code").json()["attempts_left"] == 2
    assert instructor.grades("code")[student.id]["score"] == "20"
    assert instructor.get(f"/submissions/{answers[0].json()['id']}/file").content == PDF


def test_with_results_withheld_an_unreadable_file_is_told_at_once_and_to_nobody_else(enrol):
    student, other = enrol(), enrol()
    sent = student.upload(notebook(RIGHT)[:60], "secret", "a.ipynb").json()["id"]
    assert "no es JSON válido" in student.get(f"/submissions/{sent}?lang=es").text
    addresses = [f"/submissions/{sent}", f"/submissions/{sent}/file", f"/api/submissions/{sent}"]
    assert {other.get(address).status_code for address in addresses} == {404}


def test_the_same_work_again_is_one_attempt_for_the_whole_team(enrol, instructor):
    ana, bo = enrol(), enrol()
    for member in (ana, bo):
        instructor.send_form(f"/class/code/students/{member.id}/team", team="Red")
    with ThreadPoolExecutor(4) as threads:
        ids = set(threads.map(lambda who: who.upload(RIGHT, "code").json()["id"], [ana, bo] * 2))
    assert ids == {bo.upload(zip_of({"other.py": RIGHT.encode()}), "code", "a.zip").json()["id"]}
    # Where the last counts, going back to earlier work is a new attempt.
    ids = [*ids, ana.hand_in(SLIP, "code"), bo.hand_in(RIGHT, "code")]
    assert [each["id"] for each in ana.history("code")] == ids
    assert ana.upload(RIGHT, "code").json()["id"] == ids[2]
    assert ana.upload(SLIP, "code").status_code == 429


def test_code_documents_and_typed_answers_add_up_in_any_order(student):
    def files():
        return sorted(student.result(student.history("mixed")[-1]["id"])["files"])

    student.hand_in(RIGHT, "mixed", "hw.ipynb.py")
    student.hand_in(PDF, "mixed", "proof.pdf")
    assert scores(student) == {"double": 10, "square": 10, "proof": 0}
    type_in(student, slope='"3 x^2"', shape="0")
    student.hand_in(SLIP, "mixed", "new.py")
    assert scores(student) == {"double": 1.66, "square": 10, "slope": 10, "shape": 10, "proof": 0}
    assert files() == ["new.py", "proof.pdf", "typed-answers.py"]

    student.hand_in('proof = """By induction."""', "mixed", "new.py")
    assert scores(student)["square"] == 10 and "written/new.py" in files()
    student.hand_in(f'{RIGHT}\nproof = """By cases."""\n', "mixed", "all.py")
    student.send_form("/assignments/mixed", drop="proof.pdf")
    assert files() == ["all.py", "typed-answers.py"]


def test_a_pdf_that_came_before_the_code_does_not_outrank_it(student, instructor):
    student.result(student.hand_in(PDF, "best", "proof.pdf"))
    score = student.result(student.hand_in(SLIP, "best"))["score"]
    sheet = instructor.get("/api/grades?assignment=best").content.decode("utf-8-sig")
    [row] = [row for row in csv.DictReader(sheet.splitlines()) if row["student"] == student.id]
    assert float(row["score"]) == score > 0


def test_of_a_typed_answer_and_the_files_the_newer_counts(student):
    student.hand_in(f"{SLIP}slope = 'x'", "mixed")
    type_in(student, slope="3x^2")
    student.hand_in(f"{RIGHT}slope = 'x'", "mixed")
    assert scores(student)["slope"] == 10
    asked = student.send_form("/assignments/mixed", {"file": ("a.py", f"{RIGHT}slope = '2x'")})
    assert asked.status_code == 200 and "replace what you typed" in asked.text
    student.hand_in(f"{RIGHT}slope = '2x'", "mixed")
    assert scores(student)["slope"] == 0
    type_in(student, slope="__import__('os').getpid()\n\\")
    assert scores(student) == {"double": 10, "square": 10, "slope": 0}


def test_a_team_types_a_by_hand_answer_for_any_members_numbers(enrol, instructor):
    ana, bo = enrol(), enrol()
    for member in (ana, bo):
        instructor.send_form(f"/class/mixed/students/{member.id}/team", team="Blue")
    [seed] = Deal.of(SEED, Holders((ana.id,), True)).seeds
    right = graded(catalogue()["hand_exact_step"], seed).typed()
    fields = {f"typed.hand_exact_step.{part}": json.dumps(value) for part, value in right.items()}
    ana.send_form("/assignments/mixed", **fields, **{"was.hand_exact_step": "blank"})
    assert "typed for other numbers" in bo.get("/assignments/mixed").text
    type_in(bo, slope="3x^2")
    assert scores(bo) == {"slope": 10, "hand_exact_step": 10}


def test_the_preview_is_the_same_for_a_right_answer_and_a_wrong_one(student):
    def preview(number):
        fields = {"typed.slope.": f"{number}x^2", "typed.shape.": "0", "typed.hand_exact_step.t": "1/2"}
        return student.send_form("/assignments/mixed/preview", **fields).text

    assert "<mn>7</mn>" in preview(7) and preview(7).replace("<mn>7</mn>", "<mn>3</mn>") == preview(3)
    assert student.history("mixed") == []


def test_the_handout_has_the_numbers_of_the_students_own_page(enrol):
    versions = set()
    for student in (enrol(), enrol()):
        page = student.get("/assignments/mixed").text
        handout = student.get("/assignments/mixed/handout").content
        with zipfile.ZipFile(io.BytesIO(handout)) as archive:
            assert {"check.py", "_optgrade.zip", "homework.py"} < set(archive.namelist())
            sheet = json.dumps(json.loads(archive.read("homework.ipynb")))
        versions.add(version := re.search(r"# version \w+", page)[0])
        assert version in sheet and "3x^2" not in sheet
        assert "import numpy as np\n\n\ndef double(x):" in page
    assert len(versions) == 2
    assert "notice" in student.upload(handout, "mixed", "mixed.zip").json()


def test_answers_are_typed_previewed_practised_and_handed_in(student, visit):
    page = visit(student, "/assignments/mixed")
    assert page.evaluate(statements.CUT_OFF) == []
    slope = page.locator("#question-slope")
    slope.get_by_role("textbox").fill("3(x^2")
    expect(slope.locator(".fault")).to_contain_text("(")
    slope.get_by_role("textbox").fill("3x²")
    slope.get_by_role("textbox").press("Enter")
    expect(slope.locator(".reading msup")).to_have_text("x2")
    page.get_by_label("convex").check()

    page.get_by_role("link", name="Practise on other numbers").click()
    solution = page.locator("details pre").text_content()
    for part, value in json.loads(solution.partition("=")[2].replace(",\n}", "}")).items():
        page.fill(f'[id="typed.hand_exact_step.{part}"]', json.dumps(value))
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#marks")).to_contain_text("5 of 5 parts are right")
    page.locator(".crumb a").click()

    expect(slope.get_by_text("not handed in yet")).to_be_visible()
    assert student.history("mixed") == []
    send(page)
    expect(page.locator(".total")).to_have_text("20 / 60")
    page.locator(".crumb a").click()
    expect(slope.get_by_role("textbox")).to_have_value("3x²")
    expect(slope.get_by_text("not handed in yet")).to_be_hidden()

    # This page is now an old one, and must not undo what is typed elsewhere.
    type_in(student, shape="1")
    send(page, "hw.py", RIGHT)
    page.get_by_role("button", name="Hand in anyway").click()
    expect(page.locator(".total")).to_have_text("30 / 60")


def test_a_page_left_open_takes_no_penalty_unless_it_is_confirmed(server, student, instructor, visit):
    page = visit(student, "/assignments/soon", java_script_enabled=False)
    expect(page.locator(".facts")).to_contain_text(
        re.compile(r"UTC\+09:00with 15 min of grace.*at most −25%", re.S)
    )
    expect(page.locator("#terms")).to_contain_text(re.compile(r"on time\.\s+After .*, 10% comes off"))
    settings = server.folder / "soon" / "assignment.toml"
    settings.write_text(re.sub(r"due = .*\n", due(hours=-30), settings.read_text()))
    instructor.send_form("/class/soon/reload")
    send(page, "hw.py", RIGHT)
    expect(page.get_by_role("alert")).to_contain_text("takes 20% off")
    assert student.history("soon") == []
    page.get_by_role("button", name="Hand in, with 20% off").click()
    expect(page.locator(".total")).to_have_text("16 / 20")
    assert set(re.findall(r"\d\d:\d\d ([\w+:]+)", page.inner_text("main"))) == {"UTC+09:00"}

    page.locator(".crumb a").click()
    expect(page.locator("#terms")).to_contain_text(re.compile(r"late: 20% off\.\s+After .*, 25% comes off"))
    page.get_by_label("I accept 20% off").check()
    send(page, "hw.py", SLIP)
    expect(page.locator(".standing")).to_contain_text("does not count: attempt 1 does, as the best")
    assert student.upload(f"{RIGHT}# from a program", "soon").status_code == 202


def test_the_last_chance_is_told_and_no_wait_is_promised_past_the_closing(student):
    assert "This is your last chance" in student.get("/assignments/closing").text
    student.hand_in(RIGHT, "closing")
    refused = student.upload(SLIP, "closing")
    assert refused.status_code == 429 and "retry-after" not in refused.headers
    assert "closes before the wait" in refused.json()["detail"]
    assert "upload again in" not in student.get("/assignments/closing").text


def test_the_report_tells_what_counts_and_follows_the_language(student, visit):
    first = student.hand_in(RIGHT, "code")
    page = visit(student, "/assignments/code")
    expect(page.locator("#terms")).to_contain_text("replaces attempt 1 (20 / 20)")
    send(page, "hw.ipynb", notebook(SLIP.partition("\n\n")[0]))
    expect(page.get_by_role("alert")).to_contain_text("Square")
    page.get_by_role("button", name="Hand in anyway").click()
    expect(page.locator(".standing")).to_contain_text(
        re.compile(r"attempt counts\.\s+You have 1 attempt left")
    )
    page.get_by_role("link", name="Español").click()
    expect(page.locator(".diagnosis").first).to_contain_text(re.compile("Un desliz.*Caso público 1", re.S))
    page.get_by_role("link", name="dentro del cuaderno").click()
    expect(page.get_by_text("Un desliz")).to_be_visible()
    page.get_by_role("link", name="English").click()
    page.get_by_role("link", name="Back to the report").click()
    expect(page.locator(".diagnosis").first).to_contain_text("A slip")
    assert "attempt 2 does, as the last" in student.get(f"/submissions/{first}").text


def test_a_regrade_is_asked_for_answered_and_recorded(server, enrol, instructor, visit):
    student, other, assistant = enrol(), enrol(), server.assistant("Tere")
    attempt = student.hand_in(SLIP, "code")
    page = visit(student, f"/submissions/{attempt}")
    page.get_by_label("Question").select_option("double")
    page.get_by_label("What should be looked at").fill("It is <b>right</b> for x = 2")
    page.get_by_role("button", name="Ask for a regrade").click()
    expect(page.locator(".exchange")).to_contain_text("waiting for an answer")
    asking = f"/submissions/{attempt}/regrade"
    assert student.send_form(asking, question="double", reason="Again").status_code == 409
    assert student.send_form(asking, question="square", reason=" ").status_code == 400
    assert other.send_form(asking, question="square", reason="Mine").status_code == 404
    withheld = f"/submissions/{student.hand_in(SLIP, 'secret')}/regrade"
    assert student.send_form(withheld, question="double", reason="Why?").status_code == 403

    desk = visit(assistant, "/class/code")
    desk.get_by_role("link", name="Regrade requests: 1").click()
    expect(desk.locator("blockquote")).to_have_text("It is <b>right</b> for x = 2")
    answering = desk.locator("main form").get_attribute("action")
    assert student.send_form(answering, answer="Yes", points="10").status_code == 403
    assert assistant.send_form(answering, answer="Yes", points="11").status_code == 400
    desk.get_by_label("Your answer").fill("Only there.")
    desk.get_by_label("New points").fill("2,5")
    desk.get_by_role("button", name="Answer").click()
    expect(desk.get_by_text("None is open")).to_be_visible()
    assert instructor.send_form(answering, answer="No", points="0").status_code == 409

    page.reload()
    expect(page.locator(".exchange")).to_contain_text(re.compile("Tere.*Only there.*from 1.66 to 2.5", re.S))
    assert instructor.grades("code")[student.id]["score"] == "12.5"
    history = instructor.get("/class/code/history").text
    assert re.search(r"Tere</td>\s*<td>.*answer to the regrade request for double", history)
    assert re.search(rf"{student.id}</td>\s*<td>.*: regrade request for double", history)


def test_no_formula_of_any_statement_is_cut_off_on_a_phone(browser):
    page = browser.new_page(viewport=PHONE)
    statements.lay_out(page, statements.every_statement())
    assert page.evaluate(statements.CUT_OFF) == []
    page.add_style_tag(
        content="[linebreak] { display: inline-flex !important; flex-wrap: nowrap !important }"
    )
    assert len(page.evaluate(statements.CUT_OFF)) > 12


def test_the_waiting_page_tells_when_the_server_is_down(server, student, visit):
    """The last, since it ends the server."""
    page = visit(student, f"/submissions/{student.upload(ENDLESS, 'code').json()['id']}")
    expect(page.get_by_text("Grading…")).to_be_visible()
    page.context.set_offline(True)
    expect(page.get_by_text("The server is not answering")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("Grading…")).to_be_visible()
    server.process.send_signal(signal.SIGTERM)
    expect(page.get_by_text("The server is not answering")).to_be_visible()
    expect(page.get_by_text("Grading…")).to_be_hidden()
