"""Distinct notebooks of about the size of real ones: three methods, prose, and a plot with its output.

Their cells carry nbgrader's metadata, which the other graders ignore, so all three get the same files.
"""

import base64
import json
import random
import struct
import zlib

EXERCISES = ("gradient_descent", "newton", "bfgs")
SHARE_WRONG = 0.15

_SOLUTIONS = {
    "gradient_descent": """\
def gradient_descent(f, grad, x0, step, tol, max_iter):
    \"\"\"{doc}\"\"\"
    {x} = np.array(x0, dtype=float)
    {path} = [{x}.copy()]
    for {k} in range(max_iter):
        {g} = grad({x})
        if {norm} <= tol:
            break
        {x} = {formula}
        {path}.append({x}.copy())
    return {path}""",
    "newton": """\
def newton(f, grad, hess, x0, tol, max_iter):
    \"\"\"{doc}\"\"\"
    {x} = np.array(x0, dtype=float)
    {path} = [{x}.copy()]
    for {k} in range(max_iter):
        {g} = grad({x})
        if {norm} <= tol:
            break
        {x} = {formula}
        {path}.append({x}.copy())
    return {path}""",
    "bfgs": """\
def bfgs(f, grad, x0, line_search, tol, max_iter):
    \"\"\"{doc}\"\"\"
    {x} = np.array(x0, dtype=float)
    I = np.eye(len({x}))
    {H}, {g}, {path} = I, grad({x}), [{x}.copy()]
    for {k} in range(max_iter):
        if {norm} <= tol:
            break
        d = -{H} @ {g}
        s = line_search({x}, d) * d
        {x} = {x} + s
        previous, {g} = {g}, grad({x})
        y = {g} - previous
        rho = 1 / (y @ s)
        {H} = {formula}
        {path}.append({x}.copy())
    return {path}""",
}
_RIGHT = {
    "gradient_descent": ["{x} - step * {g}", "{x} + step * (-{g})"],
    "newton": ["{x} - np.linalg.solve(hess({x}), {g})", "{x} - np.linalg.inv(hess({x})) @ {g}"],
    "bfgs": [
        "(I - rho * np.outer(s, y)) @ {H} @ (I - rho * np.outer(y, s)) + rho * np.outer(s, s)",
        "{H} + (1 + rho * y @ {H} @ y) * rho * np.outer(s, s)"
        " - rho * (np.outer({H} @ y, s) + np.outer(s, {H} @ y))",
    ],
}
_WRONG = {
    "gradient_descent": ["{x} - step * {g} / np.linalg.norm({g})"],
    "newton": ["{x} - np.linalg.solve(hess(x0), {g})"],
    "bfgs": ["{H} + rho * np.outer(s, s) - np.outer({H} @ y, {H} @ y) / (y @ {H} @ y)"],
}
_NORMS = ["np.linalg.norm({g})", "np.sqrt({g} @ {g})", "np.sqrt(np.sum({g} ** 2))"]
_NAMES = {
    "x": ["x", "xk", "point", "punto", "z", "current"],
    "g": ["g", "gk", "slope", "gradiente", "df"],
    "k": ["k", "_", "it", "i", "count"],
    "H": ["H", "Hk", "inverse", "D", "M"],
    "path": ["xs", "history", "iterados", "path", "trail", "points"],
}
_IMPORTS = "%matplotlib inline\nimport numpy as np\nimport matplotlib.pyplot as plt"
_PLOT = """\
Q = np.diag([1.0, {curvature:.4f}])
run = gradient_descent(lambda x: x @ Q @ x / 2, lambda x: Q @ x, np.ones(2), 0.05, 1e-8, 200)
plt.semilogy([np.linalg.norm(x) for x in run])
plt.xlabel("k")
plt.show()"""


def student_notebook(number):
    """The notebook as JSON, and the exercises that it gets wrong."""
    rng = random.Random(number)
    wrong = {name for name in EXERCISES if rng.random() < SHARE_WRONG}
    solutions = {name: solution(name, rng, name in wrong) for name in EXERCISES}
    return notebook(solutions, dict.fromkeys(EXERCISES, ""), rng), wrong


def solution(name, rng, is_wrong=False):
    names = {role: rng.choice(options) for role, options in _NAMES.items()}
    names["x"] += f"_{rng.randrange(1000)}"
    formula = rng.choice((_WRONG if is_wrong else _RIGHT)[name]).format(**names)
    norm = rng.choice(_NORMS).format(**names)
    return _SOLUTIONS[name].format(doc=f"Version {rng.random():.9f}.", formula=formula, norm=norm, **names)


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
