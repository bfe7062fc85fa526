"""A real `optgrade serve` in its own process, and people who use it."""

import csv
import os
import re
import subprocess
import sys

import httpx
import psutil

from tests.batch.course import are_gone, wait_until, write_course

ENDLESS = "def double(x):\n    while True:\n        pass\n\nsquare = double\n"


def write_assignment(folder, name, settings=""):
    """The tiny course's, as `folder/name`."""
    write_course(folder, {}, settings)
    return (folder / "hw").rename(folder / name)


def write_roster(folder, people):
    with (folder / "roster.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("id", "name"), *people.items()])


def launch(folder, *arguments, environment=None):
    """What it prints goes to `folder/log`. Later arguments replace the roster, data and port given here."""
    usual = ["serve", "--roster", "roster.csv", "--data", "data", "--port", "0", "--jobs", "1"]
    command = [*arguments, "--port", "0"] if arguments[0] == "review" else [*usual, *arguments]
    inherited = {name: value for name, value in os.environ.items() if name != "OPTGRADE_SEED"}
    own = {"OPTGRADE_CACHE": str(folder.parent / "cache"), "OPTGRADE_LANG": "en"}
    with (folder / "log").open("w") as log:
        return psutil.Popen(
            [sys.executable, "-m", "grader", *command],
            cwd=folder,
            env=inherited | own | (environment or {}),
            stdout=log,
            stderr=subprocess.STDOUT,
        )


class Server:
    def __init__(self, folder, *arguments, environment=None):
        self.folder, self.process = folder, launch(folder, *arguments, environment=environment)
        wait_until(lambda: "Serving at" in self.log or self.process.poll() is not None)
        assert "Serving at" in self.log, self.log
        self.url = re.search(r"Serving at (\S+)\. ", self.log)[1]
        self._clients = []

    @property
    def log(self):
        return (self.folder / "log").read_text(encoding="utf-8")

    def tokens(self, column="token"):
        with (self.folder / "data" / "tokens.csv").open(encoding="utf-8", newline="") as file:
            return {row["id"]: row[column] for row in csv.DictReader(file)}

    def visitor(self, person=None):
        """With nobody named, a stranger."""
        self._clients.append(Client(self.url, self.tokens()[person] if person else None))
        return self._clients[-1]

    def assistant(self, name):
        """Added by the instructor, unless they already are."""
        assert self.visitor("instructor").send_form("/assistants", name=name).status_code == 303
        return self.visitor(f"assistant/{name}")

    def wait_until_idle(self):
        stranger = self.visitor()
        wait_until(lambda: not stranger.get("/healthz").json()["waiting"])

    def stop(self, *, kill=False):
        if self.process.poll() is None:
            family = self.process.children(recursive=True)
            self.process.kill() if kill else self.process.terminate()
            self.process.wait(60)
            wait_until(lambda: are_gone(family))
        for client in self._clients:
            client.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class Client(httpx.Client):
    """Has opened the personal link, and also sends the token to the API."""

    def __init__(self, url, token):
        super().__init__(base_url=url, timeout=60, trust_env=False, verify=False)
        self.token = token
        if token:
            self.headers["Authorization"] = f"Bearer {token}"
            self.get(f"/enter/{token}")

    def upload(self, source, assignment=None, filename="work.py"):
        data = {"assignment": assignment} if assignment else {}
        return self.post("/api/submissions", data=data, files={"file": (filename, source)})

    def result(self, submission):
        def progress():
            return self.get(f"/api/submissions/{submission}").json()

        wait_until(lambda: progress()["status"] == "graded")
        return progress()["result"]

    def hand_in(self, source, assignment=None, filename="work.py"):
        """The submission's id, once it is graded."""
        answer = self.upload(source, assignment, filename)
        assert answer.status_code == 202, answer.text
        self.result(answer.json()["id"])
        return answer.json()["id"]

    def history(self, assignment):
        return self.get("/api/submissions", params={"assignment": assignment}).json()

    def send_form(self, address, files=None, **fields):
        csrf = re.search(r'name="csrf" value="(\w+)"', self.get("/", follow_redirects=True).text)[1]
        return self.post(address, data={"csrf": csrf, **fields}, files=files)

    def grades(self, assignment):
        sheet = self.get("/api/grades", params={"assignment": assignment}).content.decode("utf-8-sig")
        return {row["student"]: row for row in csv.DictReader(sheet.splitlines())}
