"""The service on loopback, alone and under a whole class: `python -m tests.benchmarks.service_load`."""

import argparse
import asyncio
import itertools
import json
import statistics
import tempfile
import time
from pathlib import Path

import httpx

from tests.benchmarks.speed_notebooks import student_notebook
from tests.benchmarks.speed_solutions import EXERCISES
from tests.service.server import Server, write_roster

LONE_UPLOADS = 10
TARGETS = {"lone": 1.0, "class": 30.0, "page": 0.3}


class Student:
    """Speaks HTTP over bare sockets, since a full client would take the processors being measured."""

    def __init__(self, server, number, token):
        self.address, self.token = httpx.URL(server.url), token
        self.wrong = {EXERCISES[number % 3]} if number % 5 < 2 else set()
        notebook = student_notebook(number, self.wrong)
        request = httpx.Request("POST", server.url, files={"file": ("work.ipynb", notebook.encode())})
        self.body, self.content_type = request.read(), request.headers["content-type"]

    async def ask(self, method, path, body=b"", expected=200):
        reader, writer = await asyncio.open_connection(self.address.host, self.address.port)
        writer.write(
            f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
            f"Authorization: Bearer {self.token}\r\nCookie: optgrade_token={self.token}\r\n"
            f"Content-Type: {self.content_type}\r\nContent-Length: {len(body)}\r\n\r\n".encode()
            + body
        )
        head, _, content = (await reader.read()).partition(b"\r\n\r\n")
        writer.close()
        if int(head.split()[1]) != expected:
            raise SystemExit(f"{method} {path}: {head.splitlines()[0]} {content[:200]}")
        return content

    async def hand_in(self, pause):
        """When it was accepted, and when its result was read."""
        self.id = json.loads(await self.ask("POST", "/api/submissions", self.body, 202))["id"]
        accepted = time.perf_counter()
        rounds, result = itertools.count(), None
        while not result:
            await asyncio.sleep(pause(next(rounds)))
            result = json.loads(await self.ask("GET", f"/api/submissions/{self.id}"))["result"]
        if (failed := {e["id"] for e in result["exercises"] if e["status"] != "passed"}) != self.wrong:
            raise SystemExit(f"{result['student']} failed {failed}, and should fail {self.wrong}")
        return accepted, time.perf_counter()


def spread(seconds):
    return f"median {statistics.median(seconds) * 1e3:.0f} ms, worst {max(seconds) * 1e3:.0f} ms"


def as_a_page_asks(round_):
    return max(0.4, min(3, 0.2 * round_))


async def browse(visitor, path, pause, times):
    while True:
        began = time.perf_counter()
        await visitor.ask("GET", path)
        times.append(time.perf_counter() - began)
        await asyncio.sleep(pause)


async def measure(server, size):
    *students, instructor = (Student(server, n, token) for n, token in enumerate(server.tokens().values()))
    crowd, lone = students[:size], []
    for student in students[size:]:
        began = time.perf_counter()
        lone.append((await student.hand_in(lambda _: 0.02))[1] - began)
    print(f"a lone upload, {len(lone)} times: {spread(lone)}")

    pages = {
        "the statements": (students[-1], "/assignments/hw", 0.1, []),
        "a report": (students[-1], f"/submissions/{students[-1].id}", 0.1, []),
        "the class page": (instructor, "/class/hw", 1, []),
    }
    browsing = [asyncio.create_task(browse(*page)) for page in pages.values()]
    await asyncio.sleep(0.5)
    began = time.perf_counter()
    moments = await asyncio.gather(*(student.hand_in(as_a_page_asks) for student in crowd))
    accepted, graded = (max(column) - began for column in zip(*moments, strict=True))
    for task in browsing:
        task.result() if task.done() else task.cancel()
    print(f"{size} uploads at once: all accepted in {accepted:.1f} s, all results read in {graded:.1f} s")
    for name, (*_, times) in pages.items():
        print(f"  {name}, {len(times)} times: {spread(times)}")
    return {"lone": max(lone), "class": graded, "page": max(max(times) for *_, times in pages.values())}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--jobs", default="2")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "course")
        (folder / "hw").mkdir(parents=True)
        tables = "".join(f'[[exercise]]\nid = "{name}"\n' for name in EXERCISES)
        (folder / "hw" / "assignment.toml").write_text(f"format = 1\n{tables}")
        (folder / "hw" / "secret.seed").write_text("benchmark")
        write_roster(folder, {f"s{n}": f"Student {n}" for n in range(options.students + LONE_UPLOADS)})
        with Server(folder, "hw", "--jobs", options.jobs) as server:
            found = asyncio.run(measure(server, options.students))
    if missed := [name for name, target in TARGETS.items() if found[name] > target]:
        raise SystemExit(f"over the target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
