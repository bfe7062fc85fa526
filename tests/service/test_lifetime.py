"""Servers that are killed, restarted, changed and overloaded."""

import re
import sqlite3
from contextlib import closing

import psutil
import pytest

from grader.service.admission import MOST_UNGRADED
from tests.batch.course import RIGHT, SLIP
from tests.service.server import ENDLESS, Server, write_assignment, write_roster

PEOPLE = {name: name.title() for name in ("ana", "luis", "eva", "ivan")}


@pytest.fixture
def folder(tmp_path):
    write_assignment(tmp_path, "hw")
    write_roster(tmp_path, PEOPLE)
    return tmp_path


def edit(path, old, new):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_every_accepted_upload_is_graded_once_after_a_kill(folder):
    # Each upload takes a while, so that the kill finds some running and more waiting.
    slow = "import threading\ndef wait():\n    threading.Event().wait(0.05)\n"
    slow += RIGHT.replace("    return x + x", "    wait()\n    return x + x")
    with Server(folder, "hw") as first:
        tokens, clients = first.tokens(), [first.visitor(person) for person in PEOPLE]
        accepted = [clients[0].hand_in(RIGHT)]
        answers = [client.upload(f"{slow}# {n}") for n in range(3) for client in clients]
        first.process.kill()
        first.process.wait()
    assert {answer.status_code for answer in answers} == {202}
    accepted += [answer.json()["id"] for answer in answers]
    with closing(sqlite3.connect(folder / "data" / "service.db")) as database:
        graded = [row[0] for row in database.execute("SELECT id FROM results")]
    assert accepted[0] in graded and accepted[-1] not in graded

    with Server(folder, "hw") as second:
        assert second.tokens() == tokens
        instructor = second.visitor("instructor")
        assert [instructor.result(each)["score"] for each in accepted] == [20] * 13
        assert [len(second.visitor(person).history("hw")) for person in PEOPLE] == [4, 3, 3, 3]
    assert sorted(graded + re.findall(r"graded (\w+)", second.log)) == sorted(accepted)
    assert second.process.returncode == 0 and "Traceback" not in second.log


def test_endless_loops_starve_nobody(folder):
    edit(folder / "hw" / "assignment.toml", 'id = "double"', 'id = "double"\ntimeout = 600')
    with Server(folder, "hw") as server:
        ana, luis = server.visitor("ana"), server.visitor("luis")
        answers = [ana.upload(f"{ENDLESS}# {n}") for n in range(MOST_UNGRADED + 1)]
        assert [answer.status_code for answer in answers] == [202] * MOST_UNGRADED + [429]
        assert luis.result(luis.hand_in(RIGHT))["score"] == 20
        progress = [ana.get(answer.headers["location"]).json() for answer in answers[:-1]]
        assert progress == [{"status": status, "result": None} for status in ["grading", *["queued"] * 4]]
        assert server.visitor("instructor").grades("hw")["ana"]["status"] == "review"
        assert "Grading…" in ana.get(f"/submissions/{answers[0].json()['id']}").text


def test_a_changed_assignment_is_reloaded_and_regraded(folder):
    settings = folder / "hw" / "assignment.toml"
    with Server(folder, "hw") as server:
        ana, luis, instructor = map(server.visitor, ("ana", "luis", "instructor"))
        anas, luiss, tokens = ana.hand_in(RIGHT), luis.hand_in(SLIP), server.tokens()
        instructor.send_form("/class/hw/students/luis/override", exercise="double", score="9")

        edit(settings, 'id = "square"', 'id = "square"\npionts = 30')
        refused = instructor.send_form("/class/hw/reload", regrade="all")
        assert refused.status_code == 400 and "assignment.toml" in refused.text and "pionts" in refused.text
        assert ana.result(ana.hand_in(f"{RIGHT}# again"))["max_score"] == 20

        edit(settings, "pionts", "points")
        edit(folder / "roster.csv", "ivan,Ivan", "olga,Olga")
        ivan = server.visitor("ivan")
        assert instructor.send_form("/class/hw/reload").status_code == 303
        assert "before the assignment changed: 3" in instructor.get("/class/hw").text
        assert ana.result(anas)["score"] == 20
        assert tokens.items() < server.tokens().items()
        assert [client.get("/").status_code for client in (ivan, server.visitor("olga"))] == [401, 303]

        instructor.send_form("/class/hw/reload", regrade="all")
        server.wait_until_idle()
        assert (ana.result(anas)["score"], luis.result(luiss)["score"]) == (40, 39)
        assert "before the assignment changed" not in instructor.get("/class/hw").text
        assert len(ana.history("hw")) == 2

        edit(settings, '"Tarea"', '"Tarea"\ndue = 2999-01-01\n[service]\nhidden_results = "after-due"')
        instructor.send_form("/class/hw/reload")
        assert luis.result(luiss)["public_only"]
        edit(settings, "2999", "2001")
        instructor.send_form("/class/hw/reload")
        assert luis.result(luiss)["score"] == 39

        edit(settings, '[[exercise]]\nid = "double"', "")
        instructor.send_form("/class/hw/reload", regrade="all")
        server.wait_until_idle()
        assert instructor.get("/class/hw").status_code == 200 and luis.result(luiss)["score"] == 30


def test_an_upload_that_cannot_be_stored_is_not_accepted(server, student):
    server.wait_until_idle()
    usual = server.process.rlimit(psutil.RLIMIT_FSIZE)
    server.process.rlimit(psutil.RLIMIT_FSIZE, (1, usual[1]))
    try:
        assert student.upload(RIGHT, "open").status_code == 503
    finally:
        server.process.rlimit(psutil.RLIMIT_FSIZE, usual)
    assert [student.hand_in(RIGHT, "open")] == [attempt["id"] for attempt in student.history("open")]


def test_a_backup_of_the_database_alone_restores_a_running_service(server, student, tmp_path):
    work = student.hand_in(RIGHT, "open")
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(server.folder / "data" / "service.db")) as database:
        database.execute("VACUUM INTO ?", [str(tmp_path / "data" / "service.db")])
    moved = ["--roster", server.folder / "roster.csv", "--url", "https://grader.example.edu/"]
    with Server(tmp_path, server.folder / "open", *moved, "--replace-token", "instructor") as restored:
        assert restored.tokens("link") == {
            "instructor": f"https://grader.example.edu/enter/{restored.tokens()['instructor']}"
        }
        client = restored.visitor()
        assert "Secure" in client.get(f"/enter/{student.token}").headers["set-cookie"]
        for token, status in ((student.token, 200), (server.tokens()["instructor"], 401)):
            client.headers["Authorization"] = f"Bearer {token}"
            assert client.get(f"/api/submissions/{work}").status_code == status
