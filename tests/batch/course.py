"""A tiny course, whose exercises come from a file beside the assignment and take no time to grade."""

import json
import subprocess
import sys
import time

import psutil

SEED = "a-seed-that-must-stay-secret"
FATAL = 666

PLUGIN = f"""
import os
from dataclasses import dataclass
from grader.api import Check, Exercise, Mistake, Number, Text, Value, case, holds

print("an instructor's stray print")

@dataclass(frozen=True, kw_only=True)
class Fragile(Check):
    id = "fragile"
    title = Text("Is calm", "Es tranquila")
    fault = Text.same("Not calm.")

    def judge(self, attempt):
        if attempt.answer == {FATAL}:
            os._exit(9)
        return holds(True, Text.same(""))

def double(x):
    return 2 * x

def square(x):
    return x * x

def _exercise(reference, wrong, title):
    return Exercise(
        reference=reference,
        title=title,
        statement=Text("Work it out from $x$.", "Calcúlalo a partir de $x$."),
        public=[case(x=3.0)],
        hidden=[lambda rng: case(x=rng.uniform(4, 9))] * 2,
        returns=Number(),
        checks=[Value(), Fragile()],
        mistakes=[Mistake("slip", Text("A slip.", "Un desliz."), Text.same("Look again."), wrong)],
    )

EXERCISES = [
    _exercise(double, lambda x: x + 2, Text("Double", "Doble")),
    _exercise(square, lambda x: x**3, Text("Square", "Cuadrado")),
]
"""
RIGHT = "def double(x):\n    return x + x\n\ndef square(x):\n    return x**2\n"
SLIP = RIGHT.replace("x + x", "x + 2")
DEADLY = RIGHT.replace("x + x", str(FATAL))
SLOW = "import time\n" + RIGHT.replace("    return x + x", "    time.sleep(0.05)\n    return x + x")


def write_course(folder, submissions, settings=""):
    """The assignment is `folder/hw`, and the class `folder/in`."""
    tables = '[[exercise]]\nid = "double"\n[[exercise]]\nid = "square"\n'
    files = {
        "hw/assignment.toml": f'format = 1\ntitle = "Tarea"\n{settings}\n{tables}',
        "hw/secret.seed": SEED,
        "hw/own.py": PLUGIN,
    }
    for name, text in (files | {f"in/{name}": text for name, text in submissions.items()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def notebook(*sources):
    cells = [{"cell_type": "code", "metadata": {}, "outputs": [], "source": source} for source in sources]
    return json.dumps({"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": cells})


def results(out):
    return {path.parent.name: json.loads(path.read_bytes()) for path in out.glob("students/*/result.json")}


def start(folder, *arguments):
    command = [sys.executable, "-m", "grader", *arguments]
    return psutil.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def are_gone(processes):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(is_gone, processes))
