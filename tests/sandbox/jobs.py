"""Small jobs from source text."""

import ast
import textwrap

import numpy as np

from grader.feedback import Location
from grader.problems import serialisation
from grader.problems.case import case
from grader.sandbox.protocol import Job, Limits, Program, Snippet

BOWL_SOURCE = """
from dataclasses import dataclass

@dataclass(frozen=True)
class Bowl:
    size: int

    def value(self, x):
        return float(x @ x) / 2

    def gradient(self, x):
        return x.copy()
"""
BOWL = serialisation.decode({"class": "Bowl", "source": BOWL_SOURCE, "fields": {"size": 2}})
CASES = [case(BOWL, x0=np.array([1.0, 2.0]) * k) for k in (1, 2, 3)]


def statements(source, file="work.py", cell=None):
    source = textwrap.dedent(source).lstrip("\n")
    lines = source.splitlines()
    spans = [
        (min(n.lineno for n in [node, *getattr(node, "decorator_list", [])]), node.end_lineno)
        for node in ast.parse(source).body
    ]
    return tuple(Snippet("\n".join(lines[a - 1 : b]), Location(file, cell, a)) for a, b in spans)


def job(source, cases=CASES[:1], seconds=5.0, memory_mb=1024, program=None, **settings):
    settings = {"function": "solve", "parameters": ("f", "grad", "x0"), **settings}
    limits = Limits(seconds, memory_mb)
    return Job(Program(statements(source), **(program or {})), cases=cases, limits=limits, **settings)


def solver(body, top=""):
    """The body's first line is line 2 when there is no top."""
    body = textwrap.indent(textwrap.dedent(body).strip("\n"), "    ")
    return f"{textwrap.dedent(top)}\ndef solve(f, grad, x0):\n{body}\n"


def value_of(sandbox, source, **settings):
    seen = sandbox.run(job(source, **settings))
    assert (seen.failure, seen.skipped, seen.forbidden, seen.mismatch) == (None, (), (), False)
    assert seen.runs[0].failure is None
    value = seen.runs[0].value
    return value.tolist() if isinstance(value, np.ndarray) else value
