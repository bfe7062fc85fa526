"""Every route of the application, tried by each role. A route that `LIMITS` does not cover fails."""

import re

import pytest
from fastapi import routing
from playwright.sync_api import expect

from grader.service.web import access
from grader.service.web.application import routed
from tests.batch.course import SLIP, notebook

ROLES = ["stranger", "student", "assistant", "instructor"]
"""Each may reach all that the one before may."""
DECLARATIONS = {
    access.anyone: "stranger",
    access._by_cookie: "student",
    access._by_bearer: "student",
    access._marker: "assistant",
    access._instructor: "instructor",
    access._instructor_by_bearer: "instructor",
}
LIMITS = {
    r"GET /(healthz|docs|openapi.json|static/.*|enter.*|signed-out/.*)|POST /enter": "stranger",
    r"\w+ /(term|assistants|api/grades|desk/{name}/rubrics).*": "instructor",
    r"\w+ /class/{name}/(reload|export|grades.csv|students/{student}/(team|match|token))": "instructor",
    r"GET /(class|desk)/.*": "assistant",
    r"POST /class/{name}/(students/{student}/override|regrades/.*)": "assistant",
    r"POST /desk/{name}/(questions/.*|causes/.*|undo)": "assistant",
    r"GET /|POST /leave|\w+ /(assignments|submissions|api/submissions|api/terms).*": "student",
}
"""The least role that a route is for. The first line that fits counts."""
TURNED_AWAY = re.compile("Only the instructor|Open the personal link|Send your token in")


def declared_by(dependant):
    """A form asks who sent it, but that is no declaration of who may."""
    for each in dependant.dependencies:
        if each.call in DECLARATIONS:
            yield DECLARATIONS[each.call]
        elif not each.call.__module__.endswith(".forms"):
            yield from declared_by(each)


def route_table():
    # Newer versions of FastAPI keep each router's routes apart.
    for route in getattr(routing, "iter_route_contexts", iter)(routed().routes):
        own = ["stranger"] if route.path == "/openapi.json" else declared_by(route.dependant)
        declared = max(own, key=ROLES.index, default=None)
        yield from ((method, route.path, declared) for method in sorted(route.methods - {"HEAD"}))


ROUTES = list(route_table())


def least_role(method, path):
    return next((role for pattern, role in LIMITS.items() if re.fullmatch(pattern, f"{method} {path}")), None)


@pytest.fixture(scope="module")
def address(server):
    """Of a route, about the work of a student who is none of the visitors."""
    work = server.visitor("watched").hand_in(notebook(SLIP), "open", "work.ipynb")
    answer = server.visitor("instructor").get("/desk/open/questions/double").text
    values = {"name": "open", "student": "watched", "id": work, "submission_id": work, "file": "service.css"}
    values |= {"question": "double", "exercise": "double", "ref": re.search(r"/double/(\w{6,})", answer)[1]}
    return lambda path: re.sub(r"{(\w+)(:\w+)?}", lambda found: values.get(found[1], "1"), path)


def person_of(server, role, student):
    if role == "assistant":
        server.assistant("Marta Gil")
    return {"student": student.id, "assistant": "assistant/Marta Gil", "instructor": "instructor"}.get(role)


def test_each_route_declares_the_role_that_it_is_meant_for():
    assert len(ROUTES) > 50
    assert [route for route in ROUTES if not route[2] or route[2] != least_role(*route[:2])] == []


@pytest.mark.parametrize("role", ROLES)
def test_a_role_reaches_its_own_routes_and_no_others(server, student, instructor, address, role):
    visitor, before = (
        server.visitor(person_of(server, role, student)),
        instructor.get("/class/open/history").text,
    )
    csrf = re.search(r'name="csrf" value="(\w+)"|$', visitor.get("/docs").text)[1] or ""
    for method, path, _ in ROUTES:
        least, route = least_role(method, path), f"{method} {path}"
        may = ROLES.index(role) >= ROLES.index(least)
        if path.startswith("/enter") and role != "stranger":
            continue
        # Whoever may use a form sends it without its secret, so that it must be refused and changes nothing.
        fields = {"csrf": "" if may else csrf, "exercise": "double", "score": "1", "name": "Eve", "team": "X"}
        answer = visitor.request(method, address(path), data=fields if method == "POST" else None)
        if not may:
            assert answer.status_code == (401 if role == "stranger" else 403), route
            assert TURNED_AWAY.search(answer.text), route
        elif method == "POST" and least != "stranger" and not path.startswith("/api/"):
            assert answer.status_code == 403 and "from another site" in answer.text, route
        elif role == "student" and "/submissions/{" in path:
            assert answer.status_code == 404, route
        elif not path.startswith("/enter/"):
            assert answer.status_code in (200, 303, 400, 404) and not TURNED_AWAY.search(answer.text), route
    assert instructor.get("/class/open/history").text == before


@pytest.mark.parametrize("role", ROLES[1:3])
def test_in_a_browser_a_role_gets_and_is_offered_only_its_own(server, student, address, browser, role):
    def may(method, path):
        return ROLES.index(role) >= ROLES.index(least_role(method, path))

    forbidden = {(m, re.sub(r"{.*?}", "[^/]+", path)) for m, path, _ in ROUTES if not may(m, path)}
    offered = """[...document.querySelectorAll("a[href]:not([lang]), form")].map(part => [
        (part.getAttribute("method") ?? "get").toUpperCase(),
        new URL(part.getAttribute("href") ?? part.getAttribute("action") ?? "", location).pathname])"""
    statuses = """routes => Promise.all(routes.map(([method, path]) => fetch(path, {
        method, body: method == "POST" ? new FormData(document.forms[0]) : null}).then(got => got.status)))"""
    no_pages = re.compile(r"/(api/.*|.*/(file|typed|handout|notebook|files/.*|next))")
    refused = [(m, address(path)) for m, path, _ in ROUTES if not (may(m, path) or path.startswith("/api/"))]
    with browser.new_page() as page:
        person = person_of(server, role, student)
        page.goto(server.tokens("link")[person])
        assert dict(zip(refused, page.evaluate(statuses, refused), strict=True)) == dict.fromkeys(
            refused, 403
        )
        for path in (
            p for m, p, declared in ROUTES if (m, declared) == ("GET", role) and not no_pages.fullmatch(p)
        ):
            assert page.goto(server.url + address(path)).status in (200, 404), path
            assert [
                (method, target)
                for method, target in page.evaluate(offered)
                if any(method == m and re.fullmatch(pattern, target) for m, pattern in forbidden)
            ] == [], path


def test_an_assistant_is_added_marks_under_their_name_and_is_removed(server, student, instructor, browser):
    student.hand_in(SLIP, "open")
    record = f"/class/open/students/{student.id}"
    with browser.new_page() as own, browser.new_page() as theirs:
        own.goto(server.tokens("link")["instructor"])
        own.get_by_role("link", name="Assistants").click()
        own.get_by_label("A new assistant").fill(" Ana  <Núñez>")
        own.get_by_role("button", name="Add").click()
        card = own.locator("section", has_text="Ana <Núñez>")
        theirs.goto(card.locator(".secret").inner_text())
        theirs.goto(server.url + record)
        theirs.get_by_label("Points").fill("7")
        theirs.get_by_role("button", name="Save").click()
        expect(theirs.locator(".total")).to_have_text("17 / 20")

        assistant = server.visitor("assistant/Ana <Núñez>")
        assert assistant.send_form(f"{record}/override", score="EX").status_code == 403
        assert assistant.upload(SLIP, "open").status_code == 403
        for name in ("", "ana nunez", "Instructor", "a\u202eb", "x" * 81):
            assert instructor.send_form("/assistants", name=name).status_code == 400
        card.get_by_role("button", name="Remove").click()
        expect(card).to_have_count(0)
        assert theirs.reload().status == 401 and "assistant/Ana <Núñez>" not in server.tokens()
        own.goto(f"{server.url}/class/open/history")
        expect(own.locator("tr", has_text=f"{student.id}: override of double")).to_contain_text("Ana <Núñez>")
    assert instructor.grades("open")[student.id]["score"] == "17"
