"""optgrade against its speed targets, and against nbgrader and Otter: `python -m tests.benchmarks.speed`."""

import argparse
import contextlib
import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

from grader.authoring.catalogue import catalogue, exercises_in
from tests.benchmarks import speed_peers
from tests.benchmarks.speed_notebooks import EXERCISES, student_notebook

_SAMPLE_SECONDS = 0.5
_PLAIN_SOLUTIONS = Path(__file__).parents[1] / "solutions/plain"


class Run(NamedTuple):
    seconds: float
    cpu: float
    """Of the command and every process that it started. Windows reports 0."""
    megabytes: float


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--notebooks", type=int, default=200, help="the size of the class")
    parser.add_argument("--large", type=int, default=2000, help="the size of the large class; 0 skips it")
    parser.add_argument("--peer-notebooks", type=int, default=20, help="how many the peers get; 0 skips them")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=5, help="of the short runs, whose median is shown")
    parser.add_argument("--nbgrader", type=Path, help="a ready environment with nbgrader and matplotlib")
    parser.add_argument("--otter", type=Path, help="a ready environment with otter-grader and matplotlib")
    return parser.parse_args()


def measure(*arguments, cache, with_memory=False):
    environment = os.environ | {"OPTGRADE_CACHE": str(cache), "OPTGRADE_SEED": "benchmark"}
    peak, cpu, began = 0, sum(os.times()[2:4]), time.perf_counter()
    with psutil.Popen(
        [sys.executable, *map(str, arguments)], env=environment, stdout=subprocess.DEVNULL
    ) as run:
        while with_memory and run.poll() is None:
            peak = max(peak, memory_of(run))
            time.sleep(_SAMPLE_SECONDS)
        if status := run.wait():
            raise SystemExit(f"{arguments} ended with status {status}")
    return Run(time.perf_counter() - began, sum(os.times()[2:4]) - cpu, peak / 1e6)


def memory_of(root):
    """Pages that processes share count once, where the system tells which they are."""
    total = 0
    for process in (root, *root.children(recursive=True)):
        with contextlib.suppress(psutil.NoSuchProcess):
            try:
                total += process.memory_full_info().pss
            except (psutil.AccessDenied, AttributeError):
                total += process.memory_info().rss
    return total


def typical(runs):
    return Run(*map(statistics.median, zip(*runs, strict=True)))


def write_assignment(folder, exercises):
    tables = "".join(f'[[exercise]]\nid = "{name}"\n' for name in exercises)
    (folder / "assignment.toml").write_text(f'format = 1\ntitle = "Speed"\n{tables}', encoding="utf-8")


def grade_the_syllabus(folder):
    """One student on every exercise: first with the key to build, then with the key in the cache."""
    shutil.make_archive(str(folder / "in/student"), "zip", _PLAIN_SOLUTIONS)
    write_assignment(folder, [e.id for e in exercises_in(catalogue())])
    for out in (folder / "first", folder / "second"):
        yield measure("-m", "grader", "grade", folder, folder / "in", "--out", out, cache=folder / "cache")
        result = json.loads((out / "students/student/result.json").read_bytes())
        assert result["score"] == result["max_score"]


class Class:
    """Notebooks, and which exercises each one gets wrong."""

    def __init__(self, folder, size, jobs):
        self.folder, self.jobs, self.wrong = folder, jobs, {}
        (folder / "in").mkdir(parents=True)
        write_assignment(folder, EXERCISES)
        for number in range(size):
            text, self.wrong[f"s{number:05}"] = student_notebook(number)
            (folder / "in" / f"s{number:05}.ipynb").write_text(text, encoding="utf-8")
        self.notebooks = sorted((folder / "in").iterdir())

    def grade(self, with_memory=False):
        folder = self.folder
        command = (
            "-m",
            "grader",
            "grade",
            folder,
            folder / "in",
            "--out",
            folder / "out",
            "--jobs",
            self.jobs,
        )
        run = measure(*command, cache=folder / "cache", with_memory=with_memory)
        for student, wrong in self.wrong.items():
            reports = folder / "out/students" / student
            exercises = json.loads((reports / "result.json").read_bytes())["exercises"]
            assert {e["id"] for e in exercises if e["status"] != "passed"} == wrong, student
            assert (reports / "report.html").exists() and (reports / "notebook.html").exists(), student
        return run

    def check(self):
        right = next(path for path in self.notebooks if not self.wrong[path.stem])
        return measure("-m", "grader", "check", right, "-a", self.folder, cache=self.folder / "cache")


def compare_with_peers(options, course, whole, check, work):
    notebooks = course.notebooks[: options.peer_notebooks]
    due = {path.stem: len(EXERCISES) - len(course.wrong[path.stem]) for path in notebooks}
    peers = (
        ("nbgrader", options.nbgrader, speed_peers.time_nbgrader),
        ("otter-grader", options.otter, speed_peers.time_otter),
    )
    for name, given, timed in peers:
        seconds, passed = timed(speed_peers.environment(name, given, work), notebooks, work)
        assert passed == due, f"{name} graded {passed}, not {due}"
        each = seconds / len(notebooks)
        remark = f"{each:.2f} s each; optgrade's rate is {each * len(course.notebooks) / whole.seconds:.1f} x"
        remark += " (target 50)" if name == "nbgrader" else f", and its check {each / check.seconds:.1f} x"
        print(f"{f'{name}, {len(notebooks)} notebooks':34}{seconds:8.2f} s{'':15}{remark}")


def main():
    options = parse_options()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")

    def show(work, run, remark=""):
        print(f"{work:34}{run.seconds:8.2f} s {run.cpu:7.2f} s CPU {remark}", flush=True)

    with tempfile.TemporaryDirectory(prefix="optgrade-speed-") as temporary:
        work, repeats = Path(temporary), range(options.repeats)
        unit = typical(measure("-c", "import numpy", cache=work) for _ in repeats)
        show("import numpy", unit)
        course = Class(work / "class", options.notebooks, options.jobs)
        whole = course.grade()
        in_units = f"{whole.seconds / unit.seconds:.0f} x the import (target 80, for 200)"
        show(f"{options.notebooks} notebooks, nothing cached", whole, in_units)
        show("the same class again", typical(course.grade() for _ in repeats), "(target 2 s, for 200)")
        first = course.check()
        show("check, the first time", first, f"{first.seconds / unit.seconds:.1f} x the import")
        check = typical(course.check() for _ in repeats)
        show("check", check, f"{check.seconds / unit.seconds:.1f} x the import (target 7)")
        with_key, alone = grade_the_syllabus(work / "syllabus")
        show("every exercise: key and a student", with_key, "(target 20 s, for the key)")
        show("every exercise: a student", alone, "(target 5 s)")
        if options.large:
            large = Class(work / "large", options.large, options.jobs).grade(with_memory=True)
            growth = f"{large.seconds / whole.seconds:.1f} x the class (target 11, for ten times as many)"
            show(f"{options.large} notebooks", large, f"{growth}; {large.megabytes:.0f} MB (target 500)")
        if options.peer_notebooks:
            compare_with_peers(options, course, whole, check, work)


if __name__ == "__main__":
    main()
