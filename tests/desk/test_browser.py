"""Markers at the desk of `optgrade review`, in Chromium."""

import re
import time

import pytest
from playwright.sync_api import expect

from tests.batch.course import wait_until
from tests.desk.conftest import grade, optgrade
from tests.desk.course import PDF, ROSTER, grades

DESK = "/desk/assignment"


@pytest.fixture(scope="module")
def enter(review, browser):
    """Opens a personal link. No page may raise, or break the policy."""
    errors = []

    def enter(link):
        page = browser.new_page()
        page.on("console", lambda said: "Content Security Policy" in said.text and errors.append(said.text))
        page.on("pageerror", lambda error: errors.append(error.message))
        # The viewer of PDFs takes seconds to start.
        page.route("**/files/*", lambda route: route.fulfill(body=""))
        page.goto(link)
        page.wait_for_url(review.url + DESK)
        return page

    yield enter
    assert errors == []


@pytest.fixture(scope="module")
def page(review, enter):
    """The instructor's, by the link that the command printed."""
    return enter(re.search(r"http\S+/enter/\w+", review.log)[0])


def press(page, *keys):
    """The last of them leads to another page."""
    for key in keys[:-1]:
        page.keyboard.press(key)
    with page.expect_navigation():
        page.keyboard.press(keys[-1])


def follow(page, text):
    with page.expect_navigation():
        page.locator("a, button", has_text=text).first.click()


def comes_to(review, column, **scores):
    """`grades.csv` follows a decision within moments."""

    def written():
        return {student: row[column] for student, row in grades(review.folder / "data").items()}

    wait_until(lambda: written().items() >= scores.items() or time.sleep(0.1), 60)


def report(review, student):
    return (review.folder / "data/students" / student / "report.html").read_text(encoding="utf-8")


def test_a_question_is_marked_across_the_class_from_the_keyboard(review, page):
    page.goto(f"{review.url}{DESK}/questions/jensen")
    press(page, "n")
    expect(page.locator("h1")).to_have_text("Ana Núñez")
    expect(page.locator("#work math[display=block]")).to_be_visible()
    assert page.locator("#work img").evaluate("image => image.naturalWidth") == 1
    assert page.locator("#work").bounding_box()["x"] < page.locator("#mark").bounding_box()["x"]
    press(page, "Enter")
    expect(page.get_by_role("alert")).to_contain_text("Tick the items")
    for key in "123c":
        page.keyboard.press(key)
    expect(page.locator("[data-score]")).to_have_text("3.5")
    page.keyboard.type("1 <b>slip</b>: s is 0")
    press(page, "Control+Enter")

    expect(page.locator("h1")).to_have_text("Bruno Quiroga")
    shown = page.request.get(review.url + page.locator("iframe").get_attribute("src"))
    assert (shown.body(), shown.headers["content-type"]) == (PDF, "application/pdf")
    assert "frame-ancestors 'self'" in shown.headers["content-security-policy"]
    press(page, "j")
    expect(page.locator("h1")).to_have_text("Carla Ibarra")
    # Moving on saves.
    press(page, "1", "0", "ArrowRight")
    expect(page.locator("h1")).to_have_text("Félix Vidal")
    press(page, "1", "p", "2", ",", "5", "Enter")
    expect(page.locator("h1")).to_contain_text("Norte")
    press(page, "f", "Enter")
    expect(page.locator("h1")).to_have_text("Bruno Quiroga")
    press(page, "2", "Enter")
    expect(page.get_by_role("status")).to_have_text("Every answer is marked")
    comes_to(review, 1, anunez="3.5", bquiroga="3", cibarra="0", fvidal="2.5", dsalas="4", eortiz="4")
    assert "1 &lt;b&gt;slip&lt;/b&gt;: s is 0" in report(review, "anunez")
    assert (review.folder / "data/students/anunez/notebook.html").exists()

    follow(page, "Change the rubric")
    page.get_by_label("Points of item 2").fill("2")
    page.get_by_label("Text of item 4").fill("Says when it is an equality")
    page.get_by_label("Points of item 4").fill("1")
    expect(page.locator("[data-best]")).to_have_text("4")
    press(page, "Enter")
    follow(page, "Bruno Quiroga")
    press(page, "4", "s")
    changed = {"anunez": "2.5", "bquiroga": "3", "cibarra": "0", "fvidal": "2.5", "dsalas": "3"}
    comes_to(review, 1, **changed)
    wait_until(lambda: "Says when it is an equality" in report(review, "bquiroga"))
    assert "Induction step (2)" in page.request.get(f"{review.url}/class/assignment/history").text()


def test_one_decision_settles_all_who_share_a_cause_and_can_be_undone(review, page):
    page.goto(review.url + DESK)
    follow(page, "Its problem is written into the code")
    expect(page.locator(".example .listing")).to_contain_text("for k in range")
    page.get_by_label("Félix Vidal").uncheck()
    page.get_by_label("Points", exact=True).fill("6")
    page.get_by_label("Comment").fill("Right, but for one problem only")
    follow(page, "Settle (3)")
    comes_to(review, 0, cibarra="6", dsalas="6", eortiz="6", fvidal="")
    assert "Right, but for one problem only" in report(review, "eortiz")

    follow(page, "Carla Ibarra")
    press(page, "p", "7", "Enter")
    expect(page.locator("h1")).to_have_text("Félix Vidal")
    page.goto(review.url + DESK)
    follow(page, "Undo")
    comes_to(review, 0, cibarra="7", dsalas="", eortiz="", fvidal="")
    page.get_by_label("Full marks").check()
    follow(page, "Settle (3)")
    comes_to(review, 0, cibarra="7", dsalas="10", eortiz="10", fvidal="10")

    press(page, "n")
    follow(page, "The gradient is normalised")
    page.get_by_label("Points back").check()
    page.get_by_label("Points", exact=True).fill("9")
    follow(page, "Settle (2)")
    comes_to(review, 0, anunez="10", gmora="10")


def test_a_call_is_tried_beside_the_code_and_kept_through_a_later_grading(review, page):
    page.goto(review.url + DESK)
    follow(page, "It is not clear what to pass")
    press(page, "n")
    expect(page.locator("#work .listing .keyword").first).to_have_text("def")
    expect(page.get_by_label("zz")).to_contain_text("cannot tell")
    assert "bindings.toml" not in page.content()
    verdict = page.locator("#call .verdict")
    page.get_by_label("zz").select_option("max_iter")
    expect(verdict).to_be_visible()
    assert "Passed" not in verdict.inner_text()
    page.get_by_label("zz").select_option("=")
    page.keyboard.type("seven\n")
    expect(page.get_by_role("alert")).to_contain_text("Give zz a value")
    page.locator("#value6").fill("7")
    page.keyboard.press("Enter")
    expect(verdict).to_have_text("Passed, 10 / 10")
    expect(page.locator("#unkept")).to_be_hidden()
    page.get_by_role("button", name="Save, and go on").click()
    expect(page.locator("#unkept")).to_be_visible()
    assert grades(review.folder / "data")["bquiroga"][0] == ""
    page.get_by_role("button", name="Keep this call").click()
    comes_to(review, 0, bquiroga="10")

    before = grades(review.folder / "data")
    (review.folder / "in/hluna.py").write_text((review.folder / "in/bquiroga/tarea_bruno.py").read_text())
    assert "1 graded" in grade(review.folder)
    assert grades(review.folder / "data") == before | {"hluna": ("", "0", "review")}
    assert not (review.folder / "hw/bindings.toml").exists()

    follow(page, "Let the grader choose again")
    comes_to(review, 0, bquiroga="")
    page.goto(review.url + DESK)
    expect(page.locator(".tile", has_text="what to pass")).to_contain_text("2 students")


def test_hidden_names_are_in_no_page_address_or_file_name(review, page):
    page.goto(review.url + DESK)
    press(page, "h")
    words = {word.lower() for row in ROSTER for field in row for word in field.split()} | {"nunez"}
    names = re.compile(rf"(?<![a-z0-9+/])({'|'.join(words)})(?![a-z])", re.IGNORECASE)
    waiting, seen = [DESK], {DESK}
    for address in waiting:
        answer = page.request.get(review.url + address)
        assert answer.ok
        assert not names.findall(f"{answer.url} {answer.headers} {answer.text()}"), address
        found = set(re.findall(r'(?:href|src)="(/desk/[^"#?]*)', answer.text())) - seen
        waiting += found
        seen |= found
    assert len(seen) > 20 and {"call", "1"} <= {address.rpartition("/")[2] for address in seen}
    press(page, "h")
    assert names.search(page.request.get(f"{review.url}{DESK}/questions/jensen").text())


def test_a_marker_is_told_before_replacing_anothers_mark(review, page, enter):
    review.assistant("Marta")
    first, second = page, enter(review.tokens("link")["assistant/Marta"])
    first.goto(f"{review.url}{DESK}/questions/jensen")
    follow(first, "Gala Mora")
    second.goto(first.url)
    assert second.get_by_text("Change the rubric").count() == 0
    press(second, "1", "c", "A", "Escape", "s")
    press(first, "0", "c", "B", "Escape", "s")
    expect(first.get_by_role("alert")).to_contain_text("Nothing was saved")
    expect(first.locator(".now")).to_contain_text(re.compile(r"1 / 4\s+Marta.*Base case.*A", re.DOTALL))
    expect(first.get_by_label("Comment")).to_have_value("B")
    first.keyboard.press("Enter")
    comes_to(review, 1, gmora="1")
    follow(first, "Replace, and go on")
    comes_to(review, 1, gmora="0")
    follow(second, "Remove the mark")
    expect(second.get_by_role("alert")).to_contain_text("Nothing was saved")
    second.close()


def test_a_marker_steps_from_student_to_student(review, page):
    page.goto(f"{review.url}/class/assignment/students/anunez")
    press(page, "j")
    expect(page.locator("h1").first).to_contain_text("Bruno Quiroga")
    with page.expect_navigation():
        page.get_by_role("link", name="Jensen's inequality").first.click()
    expect(page.locator("iframe")).to_be_visible()


def test_a_second_review_and_a_stranger_are_refused(review):
    ran = optgrade(review.folder, "review", "data", "--port", "0")
    assert ran.returncode == 2 and "another `optgrade review`" in ran.stderr
    assert review.visitor().get(DESK).status_code == 401
