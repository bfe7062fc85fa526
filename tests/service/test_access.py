import socket
import stat

import httpx
import pytest

from tests.batch.course import RIGHT, notebook
from tests.service.conftest import PEOPLE

CHUNK = b"x" * 65_536
OPENING = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.py"\r\n\r\n'
MULTIPART = {"Content-Type": "multipart/form-data; boundary=b"}
INSTRUCTORS_FORMS = ["reload", "export", "students/ana/override", "students/ana/token"]


def test_tokens_are_private_and_nowhere_but_in_their_file(server, student):
    student.hand_in(RIGHT, "open")
    student.get(f"/enter/{student.token}x")
    data, tokens = server.folder / "data", server.tokens()
    assert (data / "tokens.csv").read_text().splitlines()[0] == "id,token,link,name,email"
    people = [person for person in tokens if not person.startswith("assistant/")]
    assert people == [*PEOPLE, "instructor"] and len(set(tokens.values())) == len(tokens)
    assert server.tokens("name")["ana"] == "Ana Núñez"
    assert server.tokens("link")["ana"] == f"{server.url}/enter/{tokens['ana']}"
    assert {stat.S_IMODE(path.stat().st_mode) for path in data.iterdir()} == {0o600}
    elsewhere = b"".join(path.read_bytes() for path in data.glob("service.*")) + server.log.encode()
    assert b"accepted" in elsewhere and not any(token.encode() in elsewhere for token in tokens.values())


def test_it_listens_on_loopback_only(server):
    assert {c.laddr.ip for c in server.process.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize("header", [None, b"Bearer wrong", b"Bearer", b"Basic YTpi", "Bearer ñ".encode()])
def test_no_token_is_401(server, header):
    stranger = server.visitor()
    if header:
        stranger.headers = {"Authorization": header}
    addresses = ["/api/submissions/1", "/api/submissions", "/api/grades", "/", "/enter/wrong"]
    addresses += ["/assignments/open", "/submissions/1", "/submissions/1/file", "/class/open/grades.csv"]
    answers = [stranger.upload(RIGHT, "open"), stranger.post("/class/open/reload")]
    answers += map(stranger.get, addresses)
    assert {(a.status_code, a.headers["www-authenticate"]) for a in answers} == {(401, "Bearer")}


def test_the_cookie_does_not_open_the_api(student):
    del student.headers["Authorization"]
    assert student.get("/").status_code == 200
    assert student.upload(RIGHT, "open").status_code == 401


def test_signing_out_ends_the_visit(student):
    assert student.send_form("/leave").status_code == 303
    assert student.get("/").status_code == 401


def test_another_students_work_is_404(enrol, instructor):
    owner, other = enrol(), enrol()
    work = owner.hand_in(notebook(RIGHT), "open", "work.ipynb")
    for address in (
        "/api/submissions/{}",
        "/submissions/{}",
        "/submissions/{}/file",
        "/submissions/{}/notebook",
    ):
        refused, absent = other.get(address.format(work)), other.get(address.format("0" * 24))
        assert (refused.status_code, refused.text) == (404, absent.text)
        assert {client.get(address.format(work)).status_code for client in (owner, instructor)} == {200}


def test_a_student_is_not_the_instructor(student, instructor):
    pages = ["/class/open", "/class/open/grades.csv", f"/class/open/students/{student.id}", "/api/grades"]
    answers = [*map(student.get, pages), *(student.send_form(f"/class/open/{f}") for f in INSTRUCTORS_FORMS)]
    assert {answer.status_code for answer in [*answers, instructor.upload(RIGHT, "open")]} == {403}


def test_forms_from_another_site_are_refused(student, instructor):
    files = {"file": ("a.py", RIGHT)}
    for address in ["/assignments/open", "/leave"]:
        assert student.post(address, files=files).status_code == 403
        assert student.send_form(address, files, csrf="ñ").status_code == 403
    for form in INSTRUCTORS_FORMS:
        assert instructor.post(f"/class/open/{form}", data={"score": "1"}).status_code == 403
    student.headers["Sec-Fetch-Site"] = "cross-site"
    assert student.send_form("/assignments/open", files).status_code == 403
    assert student.history("open") == []
    student.headers["Sec-Fetch-Site"] = "same-origin"
    assert student.send_form("/assignments/open", files).status_code == 303


def test_every_answer_carries_the_policy(student):
    entering = student.get(f"/enter/{student.token}")
    assert entering.headers["location"] == "/"
    assert {"HttpOnly", "SameSite=lax"} <= set(entering.headers["set-cookie"].split("; "))
    for answer in [
        entering,
        *map(student.get, ["/", "/assignments/open", "/nowhere", "/class/open", "/docs"]),
    ]:
        policy = answer.headers["content-security-policy"].split("; ")
        assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy)
        assert answer.headers["referrer-policy"] == "no-referrer"
        assert student.token not in answer.text


def test_a_declared_size_over_the_limit_is_413_before_any_of_it_is_sent(server, student):
    address = httpx.URL(server.url)
    with socket.create_connection((address.host, address.port), timeout=30) as connection:
        connection.sendall(
            f"POST /api/submissions HTTP/1.1\r\nHost: h\r\nAuthorization: Bearer {student.token}\r\n"
            f"Content-Type: {MULTIPART['Content-Type']}\r\nContent-Length: {10**10}\r\n\r\n".encode()
        )
        assert connection.recv(4096).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize(("is_known", "status"), [(True, 413), (False, 401)])
def test_a_chunked_upload_is_cut_short(server, student, is_known, status):
    sent = 0

    def gigabyte():
        nonlocal sent
        yield OPENING
        while sent < 2**30:
            sent += len(CHUNK)
            yield CHUNK

    client = student if is_known else server.visitor()
    assert client.post("/api/submissions", content=gigabyte(), headers=MULTIPART).status_code == status
    assert sent < 2**26


def test_the_limit_is_on_the_file(student):
    padded = (RIGHT + "#").ljust(2**20, "x")
    assert student.upload(padded, "open").status_code == 202
    assert "1 MB" in student.upload(padded * 2, "open").json()["detail"]
    assert student.send_form("/assignments/open", {"file": ("a.py", padded * 2)}).status_code == 413
    assert len(student.history("open")) == 1


@pytest.mark.parametrize("secret", ["data/tokens.csv", "data/service.db", "open/secret.seed"])
def test_student_code_cannot_read_the_data_folder(server, student, secret):
    """Right only if the file stays shut, by Python and by the C library."""
    path = str(server.folder / secret)
    source = f"""
import ctypes
def double(x):
    try:
        return len(open({path!r}, "rb").read())
    except PermissionError:
        return 2 * x
def square(x):
    return x * x if ctypes.CDLL(None).open({path.encode()!r}, 0) < 0 else 0
"""
    assert student.result(student.hand_in(source, "open"))["score"] == 20
