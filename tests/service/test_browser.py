"""A student and the instructor, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.batch.course import RIGHT, notebook

PHONE = {"width": 360, "height": 740}
NORMALISED = """def gradient_descent(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(g := grad(xs[-1])) > tol:
        xs.append(xs[-1] - step * g / np.linalg.norm(g))
    return xs
"""


@pytest.fixture
def enter(server, browser):
    """Opens a personal link. No page may break the policy, reach another host or send a referrer."""
    pages, errors, requests = [], [], []

    def enter(person, **options):
        pages.append(page := browser.new_page(**options))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("request", lambda request: requests.append((request.url, request.headers.get("referer"))))
        page.goto(server.tokens("link")[person])
        assert page.url == f"{server.url}/"
        return page

    yield enter
    for page in pages:
        page.close()
    assert errors == []
    assert all(url.startswith(server.url) and not referrer for url, referrer in requests)


def file(name, text):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": text.encode()}


def test_a_notebook_is_uploaded_read_and_overridden(server, enter):
    instructor = enter("instructor")
    instructor.goto(f"{server.url}/class/descent")
    row = instructor.locator(".roster tr", has_text="Ana Núñez")
    expect(row).to_contain_text("nothing handed in")

    ana = enter("ana")
    ana.locator("a[href$=descent]").click()
    expect(ana.locator(".statement math").first).to_be_visible()
    ana.get_by_label("Your notebook").set_input_files(
        file("tarea.ipynb", notebook("import numpy as np", NORMALISED))
    )
    ana.get_by_role("button", name="Upload and grade").click()
    expect(ana.locator(".diagnosis")).to_contain_text(re.compile("normali[sz]ed"))
    expect(ana.locator(".diagnosis")).to_contain_text("tarea.ipynb, cell 2")

    expect(row).not_to_contain_text("nothing handed in")
    row.get_by_role("link").click()
    instructor.get_by_label("Exercise", exact=True).select_option("gradient_descent")
    instructor.get_by_label("Points").fill("18")
    instructor.get_by_label("Why").fill("Checked in person")
    instructor.get_by_role("button", name="Save").click()
    expect(instructor.locator(".total")).to_have_text("18 / 20")

    ana.get_by_role("link", name="inside the notebook").click()
    expect(ana.locator(".total")).to_have_text("18 / 20")
    expect(ana.get_by_text("Checked in person")).to_be_visible()

    instructor.get_by_role("link", name="Class").click()
    instructor.get_by_text("Download grades").click()
    instructor.get_by_label("Or an export").select_option("canvas")
    instructor.get_by_role("button", name="Export").click()
    with instructor.expect_download() as download:
        instructor.get_by_role("link", name="Download").click()
    assert "Ana Núñez,,,ana,,18.00" in download.value.path().read_text(encoding="utf-8")


def test_it_works_in_spanish_on_a_phone_with_the_keyboard_alone(server, student, enter):
    page = enter(student.id, viewport=PHONE)

    def press(selector):
        for _ in range(20):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return page.keyboard.press("Enter")
        pytest.fail(f"the Tab key does not reach {selector}")

    def fits():
        return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

    press("a[href$=tarea]")
    expect(page.locator(".statement").first).to_contain_text("Calcúlalo")
    assert fits()
    with page.expect_file_chooser() as chooser:
        press("[type=file]")
    chooser.value.set_files(file("a_long_name_" * 8 + ".py", RIGHT))
    press("#upload button")
    expect(page.get_by_text("2 de 2 ejercicios")).to_be_visible()
    assert fits()
    press(".crumb a")
    expect(page.locator(".history")).to_contain_text("cuenta")
    assert fits()
    press("a[lang=en]")
    expect(page.locator(".statement").first).to_contain_text("Work it out")
    page.goto(f"{server.url}/assignments/tarea")
    expect(page.get_by_role("heading", name="Your attempts")).to_be_visible()


def test_it_works_without_scripts(server, student, enter):
    page = enter(student.id, java_script_enabled=False)
    page.goto(f"{server.url}/assignments/open")
    page.get_by_label("Your notebook").set_input_files(file("a.py", RIGHT))
    page.get_by_role("button", name="Upload and grade").click()
    expect(page.locator(".total")).to_have_text("20 / 20")
