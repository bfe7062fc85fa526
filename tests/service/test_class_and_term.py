"""The class table while work comes in, similar work, and the term gradebook."""

import csv

import pytest
from playwright.sync_api import expect

from tests.batch.course import RIGHT, SLIP
from tests.course.test_similarity import INDEPENDENT, ORIGINAL

UNHURRIED = "import time\n" + RIGHT.replace("    return x + x", "    time.sleep(1.5)\n    return x + x")


@pytest.fixture
def page(server, browser):
    with browser.new_page() as page:
        page.goto(server.tokens("link")["instructor"])
        yield page


def test_a_search_outlasts_new_results_and_a_visit_to_the_student(server, student, instructor, page):
    page.goto(f"{server.url}/class/late")
    expect(page.locator(".roster tr", has_text="Eva Ortiz")).to_contain_text("UTC")
    page.get_by_role("searchbox").press_sequentially(f"{student.id} student")
    row = page.locator(".roster tbody tr:visible").filter(has=page.get_by_text(student.id, exact=True))
    expect(row).to_contain_text("nothing handed in")

    student.upload(UNHURRIED, "late")
    own = instructor.get("/class/late").text.partition(
        f'<th scope="row"><a href="/class/late/students/{student.id}"'
    )[2]
    assert "<small>queued</small>" in (own := own.partition("\n")[0]) and "nothing handed in" not in own
    expect(row).to_contain_text("late")
    expect(page.get_by_role("searchbox")).to_be_focused()
    expect(page.locator(".roster tr", has_text="Eva Ortiz")).to_be_hidden()

    row.get_by_role("link").click()
    page.wait_for_url(f"**/students/{student.id}")
    page.go_back()
    expect(page.get_by_role("searchbox")).to_have_value(f"{student.id} student")


def test_three_copies_are_one_group_side_by_side(server, enrol, page):
    for helper in (ORIGINAL, ORIGINAL, ORIGINAL.replace("x", "z"), INDEPENDENT[0]):
        enrol().hand_in(f"{RIGHT}{helper}\ndef double(x):\n    return 2 * x if x else bfgs(x)\n", "paced")
    page.goto(f"{server.url}/class/paced")
    expect(page.locator(".group .count")).to_have_text("3")
    page.get_by_role("link", name="See side by side").click()
    expect(page.locator(".versions figure")).to_have_count(2)
    left, right = (figure.bounding_box() for figure in page.locator(".versions figure").all())
    assert left["y"] == right["y"] and left["x"] + left["width"] < right["x"]
    assert page.locator(".line.marked").count() > 10


def test_the_term_is_weighed_in_a_page_and_goes_to_canvas(server, student, instructor, page):
    def own():
        sheet = instructor.get("/term/grades.csv").content.decode("utf-8-sig")
        return next(row for row in csv.DictReader(sheet.splitlines()) if row["student"] == student.id)

    student.hand_in(RIGHT, "open")
    student.hand_in(SLIP, "twice")
    earned = float(instructor.grades("twice")[student.id]["score"])
    instructor.send_form(f"/class/tarea/students/{student.id}/override", score="EX")
    page.get_by_role("link", name="Term gradebook").click()
    page.get_by_text("Weights", exact=True).click()
    for name, weight in {
        "open": "50",
        "twice": "25 %",
        "closed": "25,0",
        "tarea": "40",
        "secret": "9",
    }.items():
        page.get_by_label(f"Tarea: {name}").fill(weight)
    page.get_by_role("button", name="Save the weights").click()
    expect(page.locator(".warnings")).to_contain_text("count for nothing: 'paced', 'late', 'descent'")
    total = 50 + 25 * earned / 20
    assert (float(own()["total"]), own()["status"], own()["secret"]) == (total, "provisional", "")

    assert instructor.send_form("/term/weights", **{"of-secret": "0", "of-open": "much"}).status_code == 400
    instructor.send_form("/term/weights", **{"of-secret": "0"})
    assert (float(own()["total"]), own()["status"]) == (total, "final")
    assert "weight in the term" in instructor.get("/class/secret/history").text

    page.get_by_text("Download grades").click()
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    rows = csv.DictReader(download.value.path().read_text(encoding="utf-8").splitlines())
    row = next(row for row in rows if row["SIS Login ID"] == student.id)
    columns = ["Tarea: open", "Tarea: closed", "Tarea: tarea", "Tarea: secret", "Total (optgrade)"]
    assert [row[column] for column in columns] == ["20.00", "0.00", "EX", "", f"{total:.2f}"]
