"""The desk under `optgrade serve`, where students go on handing in while others mark."""

import re

import pytest

from tests.batch.course import RIGHT, SLIP
from tests.course.test_written import QUESTION
from tests.desk.course import hidden_fields, script
from tests.service.server import Server, write_assignment, write_roster

JENSEN = "/desk/hw/questions/jensen"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    settings = (
        write_assignment(folder, "hw", 'locate = false\n[service]\ncounts = "last"') / "assignment.toml"
    )
    settings.write_text(settings.read_text() + QUESTION)
    write_roster(folder, {name: name.title() for name in ("ana", "bob", "cruz", "dani")})
    with Server(folder, "hw") as running:
        yield running


def opened(marker, question, name):
    listed = marker.get(f"/desk/hw/questions/{question}").text
    return marker.get(re.search(rf'href="([^"]*)">{name}<', listed)[1])


def send(marker, page, form="mark", **fields):
    return marker.post(page.url.path, data=hidden_fields(page, form) | fields)


def score(server, student, question):
    return server.visitor("instructor").grades("hw")[student][question]


def test_an_assistants_mark_is_for_the_answer_that_they_read(server):
    ana, marta = server.visitor("ana"), server.assistant("Marta")
    ana.hand_in(script(RIGHT, "By induction."))
    page = opened(marta, "jensen", "Ana")
    ana.hand_in(script(RIGHT, "By induction on n."))
    assert send(marta, page, item="base-case").status_code == 409
    page = opened(marta, "jensen", "Ana")
    last = ana.hand_in(script(RIGHT + "# tidied", "By induction on n."))
    for wrong in ({"points": "35"}, {"points": "EX"}, {"points": "+1"}, {"item": "lemma"}, {}):
        assert send(marta, page, **wrong).status_code == 400
    # A second click on the same form is no conflict.
    for _ in range(2):
        assert send(marta, page, item="base-case", comment="No step").status_code == 303
    assert score(server, "ana", "jensen") == "1"
    assert "No step" in ana.get(f"/submissions/{last}").text
    assert "Marta" in marta.get("/class/hw/history").text
    assert marta.get("/desk/hw/rubrics/jensen").status_code == ana.get(page.url.path).status_code == 403

    instructor = server.visitor("instructor")
    newest = re.search(r'name="newest" value="(\d+)"', instructor.get("/class/hw/students/ana").text)[1]
    assert send(marta, opened(marta, "jensen", "Ana"), points="2").status_code == 303
    late = instructor.send_form(
        "/class/hw/students/ana/override", exercise="jensen", score="4", newest=newest
    )
    assert (late.status_code, score(server, "ana", "jensen")) == (409, "2")


def test_two_markers_are_sent_to_different_answers_and_a_group_that_changed_is_not_settled(server):
    for name in ("bob", "cruz"):
        server.visitor(name).hand_in(script(SLIP, f"A proof by {name}."))
    one, other = server.visitor("instructor"), server.assistant("Marta")
    first, second = (each.get(f"{JENSEN}/next", follow_redirects=True) for each in (one, other))
    assert first.url != second.url and "open too" not in second.text
    assert "Marta has this answer open too" in one.get(second.url).text

    group = one.get(re.search(r'href="([^"]*/causes/double/\w+)"', one.get("/desk/hw").text)[1])
    answers = re.findall(r'name="answer" value="([^"]*)"', group.text)
    assert len(answers) == 2
    automatic = score(server, "cruz", "double")
    send(other, opened(other, "double", "Bob"), points="4")
    assert send(one, group, "group", answer=answers, outcome="full").status_code == 409
    assert [score(server, name, "double") for name in ("bob", "cruz")] == ["4", automatic]


def test_a_chosen_function_outlasts_a_regrade_and_leaves_new_work_alone(server):
    dani, instructor = server.visitor("dani"), server.visitor("instructor")
    dani.hand_in(RIGHT.replace("def double", "def twofold"))
    assert score(server, "dani", "double") == "0"
    panel = instructor.get(opened(instructor, "double", "Dani").url.path + "/call")
    function = re.search(r'value="(\d)">twofold', panel.text)[1]
    assert send(instructor, panel, "call", function=function, then="keep").status_code == 303
    assert send(instructor, panel, "call", then="remove").status_code == 409
    assert score(server, "dani", "double") == "10"
    assert "earlier optgrade" not in instructor.get("/class/hw").text
    instructor.send_form("/class/hw/reload", regrade="all")
    server.wait_until_idle()
    assert score(server, "dani", "double") == "10"
    dani.hand_in(RIGHT)
    # Passing over an answer leaves no override on it.
    assert send(instructor, opened(instructor, "square", "Dani"), points="10").status_code == 303
    assert score(server, "dani", "status") == "graded"
    assert score(server, "dani", "double") == "10"
