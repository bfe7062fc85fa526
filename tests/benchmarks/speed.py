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
from functools import partial
from pathlib import Path
from typing import NamedTuple

import psutil

from grader.authoring.catalogue import catalogue, exercises_in
from tests.benchmarks import speed_peers
from tests.benchmarks.speed_notebooks import class_notebooks
from tests.benchmarks.speed_solutions import EXERCISES

_SAMPLE_SECONDS = 0.5
_SLIPS_A_NOTEBOOK = 0.45
_PLAIN_SOLUTIONS = Path(__file__).parents[1] / "solutions/plain"


class Run(NamedTuple):
    seconds: float
    cpu: float
    """Of the command and every process that it started. Windows reports 0."""
    megabytes: float


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--notebooks", type=int, default=200, help="the size of the class")
    parser.add_argument(
        "--everything", action="store_true", help="also Otter, every exercise and a large class"
    )
    parser.add_argument("--peer-notebooks", type=int, default=16, help="how many the peers get; 0 skips them")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=5, help="of the short runs, whose median is shown")
    parser.add_argument("--nbgrader", type=Path, help="a ready environment with nbgrader and matplotlib")
    parser.add_argument("--otter", type=Path, help="a ready environment with otter-grader and matplotlib")
    return parser.parse_args()


def measure(*arguments, cache="", with_memory=False, status=0, **variables):
    environment = os.environ | {"OPTGRADE_CACHE": str(cache), "OPTGRADE_SEED": "benchmark"} | variables
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    peak, cpu, began = 0, sum(os.times()[2:4]), time.perf_counter()
    with psutil.Popen(
        [sys.executable, *map(str, arguments)], env=environment, stdout=subprocess.DEVNULL
    ) as run:
        while with_memory and run.poll() is None:
            peak = max(peak, memory_of(run))
            time.sleep(_SAMPLE_SECONDS)
        if (ended := run.wait()) != status:
            raise SystemExit(f"{arguments} ended with status {ended}")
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
    (folder / "assignment.toml").write_text(
        f'format = 1\ntitle = "Speed"\n[credit]\n{tables}', encoding="utf-8"
    )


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

    def __init__(self, folder, size, slips, jobs):
        self.folder, self.jobs, self.wrong = folder, jobs, {}
        (folder / "in").mkdir(parents=True)
        write_assignment(folder, EXERCISES)
        for student, text, wrong in class_notebooks(size, slips):
            self.wrong[student] = wrong
            (folder / "in" / f"{student}.ipynb").write_text(text, encoding="utf-8")
        self.notebooks = sorted((folder / "in").iterdir())

    def grade(self, *, afresh=True, with_memory=False):
        folder = self.folder
        for name in ("out", "cache") * afresh:
            shutil.rmtree(folder / name, ignore_errors=True)
        command = ("-m", "grader", "grade", folder, folder / "in", "--out", folder / "out")
        run = measure(*command, "--jobs", self.jobs, cache=folder / "cache", with_memory=with_memory)
        for student, wrong in self.wrong.items():
            reports = folder / "out/students" / student
            exercises = json.loads((reports / "result.json").read_bytes())["exercises"]
            assert {e["id"] for e in exercises if e["status"] != "passed"} == wrong, student
            assert (reports / "report.html").exists() and (reports / "notebook.html").exists(), student
        return run

    def self_checks(self, slips, repeats, **variables):
        """`python check.py` from the handout, on different notebooks with so many slips."""
        handout = self.folder / "handout"
        if not handout.exists():
            measure("-m", "grader", "release", self.folder, "--out", handout, cache=self.folder / "cache")
        chosen = [path for path in self.notebooks if len(self.wrong[path.stem]) == slips][: repeats + 1]
        # The first also compiles the handout's copy of the grader.
        return [measure(handout / "check.py", path, status=int(slips > 0), **variables) for path in chosen]


def compare_with_peers(options, classes, work):
    """`classes` are the seconds that optgrade took for a notebook, by the name of the class."""
    course = Class(work / "peers", options.peer_notebooks, options.peer_notebooks // 2, options.jobs)
    due = {student: len(EXERCISES) - len(wrong) for student, wrong in course.wrong.items()}
    nbgrader = speed_peers.environment("nbgrader", options.nbgrader, work)
    peers = {
        "nbgrader, serial": partial(speed_peers.time_nbgrader, nbgrader),
        f"nbgrader, {options.jobs} at once": partial(speed_peers.time_nbgrader, nbgrader, jobs=options.jobs),
    }
    if options.otter or options.everything:
        otter = speed_peers.environment("otter-grader", options.otter, work)
        peers["otter check, serial"] = partial(speed_peers.time_otter, otter)
    for name, timed in peers.items():
        seconds, passed = timed(course.notebooks, work)
        assert passed == due, f"{name} graded {passed}, not {due}"
        each = seconds / len(due)
        ratios = ", ".join(f"{each / own:.0f} x ({kind})" for kind, own in classes.items())
        print(f"{name:40}{each:8.2f} s a notebook, of {len(due)}; optgrade's rate is {ratios}", flush=True)


def main():
    options = parse_options()
    size, jobs, repeats = options.notebooks, options.jobs, options.repeats
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")

    def show(work, run, target):
        figures = f"{run.seconds:8.2f} s {run.cpu:7.2f} s CPU {run.seconds / unit.seconds:7.1f} imports"
        print(f"{work:40}{figures}   {target and f'target: {target}'}", flush=True)

    with tempfile.TemporaryDirectory(prefix="optgrade-speed-") as temporary:
        work = Path(temporary)
        unit = typical(measure("-c", "import numpy") for _ in range(3 * repeats))
        show("import numpy", unit, "")
        right = Class(work / "right", size, 0, jobs)
        whole = typical(right.grade() for _ in range(min(repeats, 3)))
        show(f"{size} right notebooks, nothing cached", whole, "35 imports, for 200")
        show("the same class again", typical(right.grade(afresh=False) for _ in range(repeats)), "2 s")
        mixed = Class(work / "mixed", size, slips := round(_SLIPS_A_NOTEBOOK * size), jobs)
        show(f"{size} notebooks with {slips} slips", located := mixed.grade(), "70 imports, for 200")
        first, *later = mixed.self_checks(0, repeats)
        show("self-check, the first time", first, "")
        show("self-check of right work", typical(later), "3 imports")
        show("self-check of one slip", typical(mixed.self_checks(1, repeats)), "3 s")
        show(
            "  on the portable path",
            typical(mixed.self_checks(1, repeats, OPTGRADE_SANDBOX="portable")),
            "3 s",
        )
        if options.everything:
            with_key, alone = grade_the_syllabus(work / "syllabus")
            show("every exercise: key and a student", with_key, "20 s, for the key")
            show("every exercise: a student", alone, "5 s")
            large = Class(work / "large", 10 * size, 0, jobs).grade(with_memory=True)
            growth = f"{large.seconds / whole.seconds:.1f} x the class in {large.megabytes:.0f} MB"
            show(f"{10 * size} right notebooks", large, f"11 x in 500 MB; it is {growth}")
        if options.peer_notebooks:
            compare_with_peers(
                options, {"right": whole.seconds / size, "slips": located.seconds / size}, work
            )


if __name__ == "__main__":
    main()
