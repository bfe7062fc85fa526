"""nbgrader and Otter, each in its own environment, set up with the tests that an instructor would write."""

import contextlib
import csv
import os
import random
import subprocess
import sys
import textwrap
import time
import venv
from collections import ChainMap
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from tests.benchmarks.speed_notebooks import notebook
from tests.benchmarks.speed_solutions import EXERCISES, solution

_PROBLEM = """\
import numpy as np
Q = np.diag([1.0, 3.0, 8.0]) + 0.2
f = lambda x: x @ Q @ x / 2 + np.sum(x**4) / 4
grad = lambda x: Q @ x + x**3
hess = lambda x: Q + np.diag(3 * x**2)
def search(x, d):
    alpha = 1.0
    while f(x + alpha * d) > f(x) + 1e-4 * alpha * grad(x) @ d:
        alpha /= 2
    return alpha
"""
_ARGUMENTS = {
    "gradient_descent": "f, grad, np.ones(3), 0.05, 1e-6, 200",
    "newton": "f, grad, hess, np.ones(3), 1e-6, 50",
    "bfgs": "f, grad, np.ones(3), search, 1e-6, 50",
}


def environment(package, given, work):
    """The folder of the peer's commands. Without a ready environment, one is made."""
    home = (given or work / f"env-{package}").absolute()
    commands = home / ("Scripts" if sys.platform == "win32" else "bin")
    if not given:
        venv.create(home, with_pip=True)
        wanted = [package, "numpy", "matplotlib", "ipykernel"]
        subprocess.run([commands / "python", "-m", "pip", "install", "-q", *wanted], check=True)
    return commands


def time_nbgrader(commands, notebooks, work, jobs=1):
    """Seconds to grade with feedback, and how many exercises each notebook passed.

    nbgrader grades one notebook at a time, so each of the `jobs` gets a course of its own.
    """
    courses = [work / f"nbgrader-{jobs}-{job}" for job in range(jobs)]
    # Not in threads: setting up redirects standard output, and two at once would leave it so.
    for job, course in enumerate(courses):
        _set_up(commands, course, notebooks[job::jobs])
    with ThreadPoolExecutor(jobs) as threads:
        began = time.perf_counter()
        for _ in threads.map(partial(_autograde, commands), courses):
            seconds = time.perf_counter() - began
        return seconds, dict(ChainMap(*threads.map(partial(_passed, commands), courses)))


def _set_up(commands, course, notebooks):
    _write(course / "nbgrader_config.py", 'c = get_config()\nc.CourseDirectory.course_id = "speed"\n')
    rng = random.Random(0)
    tests = {n: f"### BEGIN HIDDEN TESTS\n{_test(n)}\n### END HIDDEN TESTS" for n in EXERCISES}
    _write(course / "source/hw/hw.ipynb", notebook({n: solution(n, rng) for n in EXERCISES}, tests, rng))
    for path in notebooks:
        _write(course / "submitted" / path.stem / "hw/hw.ipynb", path.read_text(encoding="utf-8"))
    _run(commands, course, "nbgrader", "generate_assignment", "hw")


def _autograde(commands, course):
    _run(commands, course, "nbgrader", "autograde", "hw")
    _run(commands, course, "nbgrader", "generate_feedback", "hw")


def _passed(commands, course):
    _run(commands, course, "nbgrader", "export")
    with (course / "grades.csv").open(encoding="utf-8") as file:
        return {row["student_id"]: round(float(row["score"]) / 10) for row in csv.DictReader(file)}


def time_otter(commands, notebooks, work):
    """Seconds for `otter check` on each notebook in turn, and how many exercises each passed."""
    folder = work / "otter"
    for name in EXERCISES:
        head = f'from otter.test_files import test_case\nOK_FORMAT = False\nname = "{name}"\n'
        body = textwrap.indent(_test(name), "    ")
        _write(folder / "tests" / f"{name}.py", f"{head}@test_case(points=10)\ndef test({name}):\n{body}\n")
    passed, began = {}, time.perf_counter()
    for path in notebooks:
        printed = _run(commands, folder, "otter", "check", path, "--tests-path", "tests")
        everything = printed.strip().endswith("All tests passed!") and "results:" not in printed
        passed[path.stem] = len(EXERCISES) if everything else printed.count("results: All test cases passed")
    return time.perf_counter() - began, passed


def _test(name):
    import numpy

    call, scope = f"{name}({_ARGUMENTS[name]})", {"np": numpy}
    exec(f"{_PROBLEM}{solution(name, random.Random(0))}", scope)
    with contextlib.redirect_stdout(None):
        expected = [x.tolist() for x in eval(call, scope)[:4]]
    return f"{_PROBLEM}assert np.allclose({call}[:4], {expected})"


def _run(commands, folder, name, *arguments):
    path = {"PATH": f"{commands}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        [commands / name, *arguments],
        cwd=folder,
        env=os.environ | path,
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        raise SystemExit(f"{name} {arguments[0]} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def _write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
