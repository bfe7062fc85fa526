"""The service on loopback, under a whole class and its markers: `python -m tests.benchmarks.service_load`."""

import argparse
import asyncio
import itertools
import json
import random
import re
import statistics
import tempfile
import time
from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlencode

import httpx

from grader.course import deciding
from grader.course.gradebook import Gradebook
from grader.course.policy.adjusting import Override
from grader.course.record.attempts import Packed
from grader.course.record.store import open_record
from tests.benchmarks.speed_notebooks import student_notebook
from tests.benchmarks.speed_solutions import EXERCISES, solution
from tests.service.server import Server, write_roster

LONE_UPLOADS, MARKERS, MARKING_SECONDS = 10, 3, 20
TARGETS = {"lone": 1.0, "class": 30.0, "page": 0.3, "large": 0.3}
PROOF = """[[exercise]]
id = "proof"
kind = "written"
statement = "Prove that $x^2$ is convex."
rubric = [{ text = "Definition", points = 4, id = "definition" }, { text = "Algebra", points = 6 }]
"""


class Visitor:
    """Speaks HTTP over bare sockets, since a full client would take the processors being measured."""

    def __init__(self, server, token):
        self.address, self.token = httpx.URL(server.url), token
        self.content_type = "application/x-www-form-urlencoded"

    async def ask(self, method, path, body=b"", expected=(200,)):
        """Follows redirections, as a browser does. `path` is then where it ended."""
        reader, writer = await asyncio.open_connection(self.address.host, self.address.port)
        writer.write(
            f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
            f"Authorization: Bearer {self.token}\r\nCookie: optgrade_token={self.token}\r\n"
            f"Content-Type: {self.content_type}\r\nContent-Length: {len(body)}\r\n\r\n".encode()
            + body
        )
        head, _, content = (await reader.read()).partition(b"\r\n\r\n")
        writer.close()
        if (status := int(head.split()[1])) == 303:
            return await self.ask("GET", re.search(rb"location: (\S+)", head)[1].decode())
        if status not in expected:
            raise SystemExit(f"{method} {path}: {head.splitlines()[0]} {content[:200]}")
        self.path = path
        return content

    async def timed(self, times, *request):
        began = time.perf_counter()
        content = await self.ask(*request)
        times.append(time.perf_counter() - began)
        return content

    async def browse(self, path, pause, times):
        while True:
            await self.timed(times, "GET", path)
            await asyncio.sleep(pause)

    async def mark(self, times):
        """An answer a second, which is many times a person's pace."""
        page = b""
        while True:
            form = re.search(rb'<form[^>]* id="mark".*?</form>', page, re.DOTALL)
            if not form:
                page = await self.timed(times["the next unmarked"], "GET", "/desk/hw/questions/proof/next")
            else:
                hidden = re.findall(rb'type="hidden" name="(\w+)" value="([^"]*)"', form[0])
                body = urlencode([*hidden, ("item", "definition"), ("comment", "Show the algebra.")]).encode()
                page = await self.timed(times["a mark, and the next answer"], "POST", self.path, body)
            await asyncio.sleep(1)


class Student(Visitor):
    def __init__(self, server, number, token):
        super().__init__(server, token)
        self.wrong, notebook = slips_of(number), json.loads(student_notebook(number, slips_of(number)))
        notebook["cells"].append({"cell_type": "markdown", "metadata": {}, "source": proof_of(number)})
        files = {"file": ("work.ipynb", json.dumps(notebook, indent=1).encode())}
        request = httpx.Request("POST", server.url, files=files)
        self.body, self.content_type = request.read(), request.headers["content-type"]

    async def hand_in(self, pause):
        """When it was accepted, and when its result was read."""
        self.id = json.loads(await self.ask("POST", "/api/submissions", self.body, (202,)))["id"]
        accepted = time.perf_counter()
        rounds, result = itertools.count(), None
        while not result:
            await asyncio.sleep(pause(next(rounds)))
            result = json.loads(await self.ask("GET", f"/api/submissions/{self.id}"))["result"]
        if (failed := {e["id"] for e in result["exercises"] if e["status"] != "passed"}) != {
            *self.wrong,
            "proof",
        }:
            raise SystemExit(f"{result['student']} failed {failed}, and should fail {self.wrong}")
        return accepted, time.perf_counter()


def slips_of(number):
    """The same for every fifteenth."""
    return {EXERCISES[number % 3]} if number % 5 < 2 else set()


def proof_of(number):
    return (
        f"## proof\n\nSince $t(1-t)(x-y)^2 \\ge 0$, the chord lies above the graph, as in lecture {number}."
    )


def spread(seconds):
    return f"median {statistics.median(seconds) * 1e3:.0f} ms, worst {max(seconds) * 1e3:.0f} ms"


def as_a_page_asks(round_):
    return max(0.4, min(3, 0.2 * round_))


def staff_at_work(server, times, pages):
    tokens = server.tokens()
    return [
        *(Visitor(server, tokens[f"assistant/{n}"]).mark(times) for n in range(MARKERS)),
        *(Visitor(server, tokens["instructor"]).browse(*page, times[name]) for name, page in pages.items()),
    ]


async def meanwhile(work, others):
    tasks = list(map(asyncio.create_task, others))
    outcome = await work
    for task in tasks:
        task.result() if task.done() else task.cancel()
    return outcome


def worst_of(times):
    for name, seconds in times.items():
        print(f"  {name}, {len(seconds)} times: {spread(seconds)}")
    if "a mark, and the next answer" not in times:
        raise SystemExit("the markers marked nothing")
    return max(map(max, times.values()))


async def measure_uploads(server, size):
    tokens = server.tokens()
    students = [Student(server, n, tokens[f"s{n}"]) for n in range(size + LONE_UPLOADS)]
    crowd, lone, last, times = students[:size], [], students[-1], defaultdict(list)
    for student in students[size:]:
        began = time.perf_counter()
        lone.append((await student.hand_in(lambda _: 0.02))[1] - began)
    print(f"a lone upload, {len(lone)} times: {spread(lone)}")

    async def rush():
        await asyncio.sleep(0.5)
        began = time.perf_counter()
        moments = await asyncio.gather(*(student.hand_in(as_a_page_asks) for student in crowd))
        return (max(column) - began for column in zip(*moments, strict=True))

    others = [
        last.browse("/assignments/hw", 0.1, times["the statements"]),
        last.browse(f"/submissions/{last.id}", 0.1, times["a report"]),
        *staff_at_work(server, times, {"the class page": ("/class/hw", 1)}),
    ]
    accepted, graded = await meanwhile(rush(), others)
    print(f"{size} uploads at once: all accepted in {accepted:.1f} s, all results read in {graded:.1f} s")
    return {"lone": max(lone), "class": graded, "page": worst_of(times)}


def enlarge(database, size):
    """Each new student has code and a proof of their own, and the verdicts of one with the same slips."""
    with open_record(database, is_private=True) as record, record.database.transaction():
        known = {attempt.student: attempt for attempt in record.attempts.of_class("hw")}
        for number in range(len(known), size):
            model, rng = known[f"s{number % 15}"], random.Random(number)
            result = record.attempts.result(model)
            *coded, proof = result.exercises
            for exercise in coded:
                exercise.source = solution(exercise.id, rng, exercise.id in slips_of(number))
            proof.written.digest, proof.written.cells[-1].source = f"{number:032}", proof_of(number)
            file, student = ("work.ipynb", str(number).encode()), f"s{number}"
            attempt = record.attempts.add_upload(
                "hw", student, [student], file, datetime.now(UTC), lambda _: None
            )
            record.attempts.store(attempt, model.version, Packed.of(result))
    with open_record(database, is_private=True) as record:
        book = Gradebook.open(record, "hw")
        for number in range(len(known), size, 2):
            mark = Override("proof", str(number % 11), f"See step {number}.")
            deciding.set_override(record, book, [book.student(f"s{number}")], mark, "", "instructor")


async def measure_large(server, size):
    times = defaultdict(list)
    pages = {
        "the class page": ("/class/hw", 3),
        "the desk": ("/desk/hw", 3.1),
        "a question's answers": ("/desk/hw/questions/proof", 3.2),
        "a student's page": ("/class/hw/students/s1", 3.3),
    }

    async def in_turn(position, work):
        await asyncio.sleep(0.4 * position)
        await work

    staff = staff_at_work(server, times, pages)
    await meanwhile(asyncio.sleep(MARKING_SECONDS), itertools.starmap(in_turn, enumerate(staff)))
    print(f"a class of {size}, half of it marked, with {MARKERS} markers at work:")
    return {"large": worst_of(times)}


def write_course(folder, size):
    (folder / "hw").mkdir(parents=True, exist_ok=True)
    tables = "".join(f'[[exercise]]\nid = "{name}"\n' for name in EXERCISES)
    (folder / "hw" / "assignment.toml").write_text(f"format = 1\n{tables}{PROOF}")
    (folder / "hw" / "secret.seed").write_text("benchmark")
    write_roster(folder, {f"s{n}": f"Student {n}" for n in range(size)})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=200, help="who upload at once; at least 5")
    parser.add_argument("--large", type=int, default=2000, help="the size of the large class")
    parser.add_argument("--jobs", default="2")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        write_course(folder := Path(scratch, "course"), options.students + LONE_UPLOADS)
        with Server(folder, "hw", "--jobs", options.jobs) as server:
            for number in range(MARKERS):
                server.assistant(str(number))
            found = asyncio.run(measure_uploads(server, options.students))
        write_course(folder, options.large)
        enlarge(folder / "data" / "service.db", options.large)
        with Server(folder, "hw", "--jobs", options.jobs) as server:
            found |= asyncio.run(measure_large(server, options.large))
    if missed := [name for name, target in TARGETS.items() if found[name] > target]:
        raise SystemExit(f"over the target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
