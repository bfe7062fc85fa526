"""Two people at one computer, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.batch.course import RIGHT
from tests.service.conftest import PEOPLE


@pytest.fixture
def computer(browser):
    with browser.new_context() as context:
        yield context


@pytest.fixture
def first(server, student, computer):
    """Has handed in, and has left their page open."""
    student.hand_in(RIGHT, "open", "first.py")
    student.link, student.tab = server.tokens("link")[student.id], computer.new_page()
    student.tab.goto(student.link)
    student.tab.goto(f"{server.url}/assignments/open")
    expect(student.tab.locator(".who")).to_have_text(PEOPLE[student.id])
    return student


def is_nobodys(tab):
    return not any(word in tab.content() for word in ("Student ", "first.py", "second.py"))


def test_a_mistyped_link_signs_the_one_before_out(server, first, computer):
    tab = computer.new_page()
    tab.goto(server.tokens("link")["luis"][:-1])
    expect(tab.locator("h1")).to_have_text("This link does not work")
    assert "/enter" not in tab.url
    assert tab.goto(server.url).status == 401
    expect(first.tab.locator("h1")).to_have_text("This tab was signed out")


def test_an_address_that_is_no_link_says_who_is_signed_in(server, student):
    assert PEOPLE[student.id] in student.get("/entre/og123").text


def test_an_old_tab_shows_neither_person(server, first, enrol, computer):
    second = enrol()
    second.hand_in(RIGHT, "open", "second.py")
    # As the next person's link does, between two looks of the page.
    first.tab.evaluate(
        "link => { fetch(link).then(() => { localStorage.leaked = 1; }); }", server.tokens("link")[second.id]
    )
    expect(first.tab.locator("h1")).to_have_text("This tab was signed out")
    assert is_nobodys(first.tab) and not first.tab.evaluate("localStorage.leaked")
    first.tab.reload()
    assert is_nobodys(first.tab)


def test_opening_ones_own_link_again_leaves_ones_tabs_open(first, computer):
    computer.new_page().goto(first.link)
    assert "first.py" in first.tab.evaluate("fetch(location.href).then(answer => answer.text())")


def test_after_signing_out_neither_back_nor_the_history_signs_in(server, first):
    tab = first.tab
    tab.get_by_role("button", name="Sign out").click()
    expect(tab.locator("h1")).to_have_text("You are not signed in")
    for step in (tab.go_back, tab.go_back, tab.go_forward, lambda: tab.goto(first.link)):
        step()
        assert is_nobodys(tab) and first.token not in tab.url
    expect(tab.locator("h1")).to_have_text("This link was signed out of here")

    tab.get_by_label("Your personal link").fill(f" <{first.link}>.")
    tab.get_by_role("button", name="Sign in").click()
    expect(tab.locator(".who")).to_have_text(PEOPLE[first.id])
    tab.goto(first.link)
    expect(tab.locator(".who")).to_have_text(PEOPLE[first.id])


def test_a_link_that_was_signed_out_of_still_works_from_a_message_and_for_programs(student):
    for headers in ({"Accept": "text/html", "Sec-Fetch-Site": "cross-site"}, {}):
        student.send_form("/leave")
        student.get(f"/enter/{student.token}", headers=headers)
        assert student.get("/").status_code == 200


def test_without_scripts_an_old_form_does_nothing_and_names_nobody(server, enrol, browser):
    one, other, links = enrol(), enrol(), server.tokens("link")
    with browser.new_context(java_script_enabled=False) as computer:
        old = computer.new_page()
        old.goto(links[one.id])
        computer.new_page().goto(links[other.id])
        old.get_by_role("button", name="Sign out").click()
        expect(old.get_by_role("alert")).to_contain_text("from an earlier sign-in")
        assert is_nobodys(old)


def test_reloading_the_page_of_a_new_link_keeps_it(server, student, instructor, computer):
    tab = computer.new_page()
    tab.goto(server.tokens("link")["instructor"])
    tab.goto(f"{server.url}/class/open/students/{student.id}")
    tab.get_by_text("Lost link").click()
    mark = tab.locator("[name=replaces]").input_value()
    tab.get_by_role("button", name="Replace the link").click()
    link = tab.locator(".secret").inner_text()
    tab.reload()
    instructor.send_form(f"/class/open/students/{student.id}/token", replaces=mark)
    assert tab.locator(".secret").inner_text() == link == server.tokens("link")[student.id]
    assert student.token not in link and server.visitor(student.id).get("/").status_code == 200
