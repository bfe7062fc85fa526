"""The marking desk's pages for a large class: `python -m tests.benchmarks.desk_speed`."""

import argparse
import re
import statistics
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from tests.batch.course import RIGHT, SLIP, write_course
from tests.desk.conftest import grade
from tests.desk.course import PROOF, hidden_fields
from tests.service.server import Server, write_roster

TARGET_SECONDS, ROUNDS = 0.3, 5
DESK = "/desk/assignment"
RUBRIC = '[{ text = "Base", points = 1 }, { text = "Step", points = 3 }]'
QUESTIONS = [
    *(f'id = "again{n}"\nlike = "square"\nfunction = "square"' for n in range(4)),
    *(
        f'id = "{name}"\nkind = "written"\nstatement = "Prove it."\nrubric = {RUBRIC}'
        for name in ("one", "two")
    ),
]


def write_large_class(folder, students):
    """Six exercises and two proofs. Half make one mistake, and the first proof is marked for everyone."""
    answers = '\none = r"""{0} ({1})"""\ntwo = r"""{0} [{1}]"""\n'
    ids = [f"s{number:04}" for number in range(students)]
    write_course(
        folder,
        {f"{key}.py": (SLIP if n % 2 else RIGHT) + answers.format(PROOF, n) for n, key in enumerate(ids)},
        "locate = false",
    )
    with (folder / "hw/assignment.toml").open("a") as file:
        file.writelines(f"[[exercise]]\n{question}\n" for question in QUESTIONS)
    write_roster(folder / "hw", {key: f"Student {key}" for key in ids})
    marks = "".join(f"{key},one,,Well argued,base step\n" for key in ids)
    (folder / "hw/overrides.csv").write_text(f"student,exercise,score,comment,rubric\n{marks}")
    grade(folder)


class Marker:
    def __init__(self, server):
        self.client, self.process, self.times = (
            server.visitor("instructor"),
            server.process,
            defaultdict(list),
        )

    def ask(self, what, address, **fields):
        """A request and its redirection are timed together."""
        began, used = time.perf_counter(), sum(self.process.cpu_times()[:2])
        answer = self.client.request(
            "POST" if fields else "GET", address, data=fields or None, follow_redirects=True
        )
        self.times[what].append((time.perf_counter() - began, sum(self.process.cpu_times()[:2]) - used))
        assert answer.status_code == 200, answer.text
        return answer

    def work(self, number):
        overview = self.ask("the desk's first page", DESK)
        self.ask("a question's list", f"{DESK}/questions/one")
        page = self.ask("the next unmarked answer", f"{DESK}/questions/two/next")
        fields = hidden_fields(page, "mark") | {"item": "base", "comment": "No step"}
        self.ask("saving a mark, and the next answer", page.url.path, **fields)
        cause = re.search(r'href="([^"]*/causes/double/\w+)"', overview.text)[1]
        page = self.ask("a group of half the class", cause)
        answers = re.findall(r'name="answer" value="([^"]*)"', page.text)
        page = self.ask(
            "settling that group", cause, **hidden_fields(page, "group"), answer=answers, outcome="full"
        )
        fields = dict(re.findall(r'name="(csrf|settlement)" value="([^"]*)"', page.text))
        self.ask("undoing that", f"{DESK}/undo", **fields)
        fields = hidden_fields(self.ask("the rubric", f"{DESK}/rubrics/one"), "rubric")
        fields |= {
            "text:base": "Base",
            "points:base": f"0.{number + 1}",
            "text:step": "Step",
            "points:step": "3",
        }
        self.ask("changing an item that all have", f"{DESK}/rubrics/one", **fields)
        self.ask("a student's page", "/class/assignment/students/s0001")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=2000)
    parser.add_argument("--folder", type=Path, help="keep the graded class here, or use the one that is here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.folder or Path(temporary, "class")
        if not (folder / "data").exists():
            write_large_class(folder, options.students)
        with Server(folder, "review", "data") as server:
            marker = Marker(server)
            for number in range(ROUNDS):
                marker.work(number)
            # It is still writing the reports.
            server.stop(kill=True)
    print(f"{'ms':36} median   worst   server's CPU, median")
    for what, times in marker.times.items():
        waits, used = zip(*times, strict=True)
        figures = (statistics.median(waits), max(waits), statistics.median(used))
        print(f"{what:36}" + "".join(f"{seconds * 1e3:7.0f} " for seconds in figures))
    raise SystemExit(any(wait > TARGET_SECONDS for times in marker.times.values() for wait, _ in times))


if __name__ == "__main__":
    main()
