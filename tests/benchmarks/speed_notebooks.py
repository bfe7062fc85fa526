"""Distinct notebooks of about the size of real ones: three methods, prose, and a plot with its output.

Their cells carry nbgrader's metadata, which the other graders ignore, so all three get the same files.
"""

import base64
import json
import random
import struct
import zlib
from itertools import product

from tests.benchmarks.speed_solutions import EXERCISES, solution

_IMPORTS = "%matplotlib inline\nimport numpy as np\nimport matplotlib.pyplot as plt"
_PLOT = """\
Q = np.diag([1.0, {curvature:.4f}])
run = gradient_descent(lambda x: x @ Q @ x / 2, lambda x: Q @ x, np.ones(2), 0.05, 1e-8, 200)
plt.semilogy([np.linalg.norm(x) for x in run])
plt.xlabel("k")
plt.show()"""


def class_notebooks(size, slips):
    """Each student's notebook as JSON, and the exercises in which it has one of the class's slips."""
    slipped = set(random.Random(size).sample(list(product(range(size), EXERCISES)), slips))
    for number in range(size):
        wrong = {name for name in EXERCISES if (number, name) in slipped}
        yield f"s{number:05}", student_notebook(number, wrong), wrong


def student_notebook(number, wrong):
    rng = random.Random(number)
    solutions = {name: solution(name, rng, name in wrong) for name in EXERCISES}
    return notebook(solutions, dict.fromkeys(EXERCISES, ""), rng)


def notebook(solutions, tests, rng):
    cells = [_cell("markdown", f"# Homework 2\n\nStudent {rng.randrange(10**8)}"), _cell("code", _IMPORTS)]
    for name in EXERCISES:
        prose = (
            f"## `{name}`\n\nIterate $x_{{k+1}} = x_k + \\alpha_k d_k$, at most {rng.randrange(999)} times."
        )
        cells += [
            _cell("markdown", prose),
            _cell("code", solutions[name], grade_id=name, solution=True, grade=False, locked=False),
            _cell(
                "code", tests[name], grade_id=f"t_{name}", solution=False, grade=True, locked=True, points=10
            ),
        ]
    cells.append(_cell("code", _PLOT.format(curvature=rng.uniform(2, 20))))
    picture = {"image/png": base64.b64encode(_png(rng)).decode(), "text/plain": "<Figure>"}
    cells[-1]["outputs"] = [{"output_type": "display_data", "metadata": {}, "data": picture}]
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    return json.dumps({"nbformat": 4, "nbformat_minor": 5, "metadata": kernel, "cells": cells}, indent=1)


def _cell(kind, source, **nbgrader):
    metadata = {"nbgrader": {"schema_version": 3, "task": False, **nbgrader}} if nbgrader else {}
    cell = {"cell_type": kind, "metadata": metadata, "source": source.splitlines(keepends=True)}
    return cell | ({"outputs": [], "execution_count": None} if kind == "code" else {})


def _png(rng, side=150):
    """Grey noise, which takes as many bytes as a plot."""

    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = b"".join(b"\0" + rng.randbytes(side) for _ in range(side))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
