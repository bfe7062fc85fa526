import re

from grader.storage import zip_of
from tests.batch.course import DEADLY, RIGHT, SLIP, notebook


def test_an_upload_is_accepted_and_then_graded(student):
    answer = student.upload(SLIP, "open")
    assert answer.status_code == 202 and list(answer.json()) == ["id"]
    result = student.result(answer.json()["id"])
    assert student.get(answer.headers["location"]).json() == {"status": "graded", "result": result}
    assert (result["format"], result["student"], result["max_score"]) == (1, student.id, 20)
    assert [d["id"] for d in result["exercises"][0]["diagnoses"]] == ["slip"]
    assert result["exercises"][1]["status"] == "passed"
    assert student.get(f"/submissions/{answer.json()['id']}/file").text == SLIP


def test_notebooks_zips_and_odd_file_names_are_taken(student):
    files = {
        "../../<b>tarea ñ.ipynb": notebook(RIGHT),
        "C:\\work\\all.zip": zip_of({"work/a.py": RIGHT.encode()}),
        "x" * 1000 + ".py": RIGHT,
    }
    for name, content in files.items():
        assert student.result(student.hand_in(content, "open", name))["score"] == 20
    page = student.get("/assignments/open").text
    assert "&lt;b&gt;tarea ñ.ipynb" in page and "../" not in page


def test_a_file_that_is_not_code_gets_a_reason(student):
    result = student.result(student.hand_in(b"%PDF-1.7\n\xff\x00", "open", "work.pdf"))
    assert result["score"] == 0 and result["exercises"][0]["diagnoses"]


def test_a_malformed_upload_is_refused_and_is_no_attempt(student):
    unbounded = {"Content-Type": "multipart/form-data"}
    garbled = {"Content-Type": "multipart/form-data; boundary=b"}
    answers = [
        student.upload("", "open"),
        student.upload(RIGHT),
        student.upload(RIGHT, "nowhere"),
        student.post("/api/submissions", data={"assignment": "open", "file": RIGHT}),
        student.post("/api/submissions", json={"file": RIGHT}),
        student.post("/api/submissions", content=b"x", headers=unbounded),
        student.post("/api/submissions", content=b"nonsense", headers=garbled),
        student.post("/api/submissions", files=[("file", ("a.py", RIGHT)), ("file", ("b.py", RIGHT))]),
    ]
    assert [answer.status_code for answer in answers] == [400] * len(answers)
    assert "open, twice" in answers[1].json()["detail"]
    assert student.history("open") == []


def test_work_that_ends_its_worker_needs_review_and_is_not_passed_over(student, instructor):
    student.hand_in(SLIP, "open")
    result = student.result(student.hand_in(DEADLY, "open"))
    assert [exercise["status"] for exercise in result["exercises"]] == ["review", "passed"]
    student.hand_in(SLIP, "open")
    assert instructor.grades("open")[student.id]["status"] == "review"
    student.hand_in(RIGHT, "open")
    assert instructor.grades("open")[student.id]["status"] == "graded"


def test_health_and_documentation_need_no_token_and_no_network(server):
    stranger = server.visitor()
    assert stranger.get("/healthz").json()["status"] == "ok"
    schema = stranger.get("/openapi.json").json()
    upload = schema["paths"]["/api/submissions"]["post"]
    assert upload["requestBody"]["content"]["multipart/form-data"]["schema"]["required"] == ["file"]
    assert {"202", "401", "413", "429"} <= upload["responses"].keys()
    assert [scheme["scheme"] for scheme in schema["components"]["securitySchemes"].values()] == ["bearer"]
    page = stranger.get("/docs").text
    assert all(path in page for path in schema["paths"])
    assert not re.search(r'(src|href)="(https?:)?//', page)
