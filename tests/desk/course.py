"""A class with a proof to mark, reviews to settle and points that several students lost alike."""

import csv
import io
import json
import re

from tests.batch.course import SEED

ASSIGNMENT = """format = 1
title = "Homework 3"
locate = false

[[exercise]]
id = "gradient_descent"
signature = "free"

[[exercise]]
id = "jensen"
kind = "written"
title = { en = "Jensen's inequality", es = "La desigualdad de Jensen" }
statement = 'Prove that $f(\\sum_i t_i x_i) \\le \\sum_i t_i f(x_i)$ for a convex $f$.'
rubric = [
    { text = "Base case, $n = 2$", points = 1, id = "base" },
    { text = "Induction step", points = 3, id = "step" },
    { text = "Divides by zero", points = -0.5, id = "zero" },
]
"""
RIGHT = """import numpy as np

def gradient_descent(f, grad, x0, step, tol, max_iter):
    xs = [np.array(x0, dtype=float)]
    while len(xs) <= max_iter and np.linalg.norm(g := grad(xs[-1])) > tol:
        xs.append(xs[-1] - step * g)
    return xs
"""
NORMALISED = RIGHT.replace("step * g", "step * g / np.linalg.norm(g)")
BUILT_IN = """import numpy as np

x = np.array([3.0, 1.0])
for k in range(100):
    g = np.array([2 * x[0], 8 * x[1]])
    x = x - 0.1 * g
print(x)
"""
UNCLEAR = RIGHT.replace("max_iter):", "max_iter, zz):").replace("step * g", "step * g * (zz - 6)")
"""Right only if `zz` is 7."""
PROOF = r"""For $n = 2$ it is the definition. Otherwise write $s = 1 - t_n$, and then
$$f\Big(\sum_{i=1}^n t_i x_i\Big) \le s\, f\Big(\sum_{i<n} \frac{t_i}{s} x_i\Big) + t_n f(x_n).$$"""
PLOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg=="
PDF = b"""%PDF-1.4
1 0 obj <</Type /Catalog /Pages 2 0 R>> endobj
2 0 obj <</Type /Pages /Kids [3 0 R] /Count 1>> endobj
3 0 obj <</Type /Page /Parent 2 0 R /MediaBox [0 0 300 400] /Contents 4 0 R
/Resources <</Font <</F <</Type /Font /Subtype /Type1 /BaseFont /Helvetica>>>>>>>> endobj
4 0 obj <</Length 49>> stream
BT /F 14 Tf 30 350 Td (By induction on n.) Tj ET
endstream endobj
trailer <</Root 1 0 R>>
"""
ROSTER = [
    ("anunez", "Ana Núñez", ""),
    ("bquiroga", "Bruno Quiroga", ""),
    ("cibarra", "Carla Ibarra", ""),
    ("dsalas", "Diego Salas", "Norte"),
    ("eortiz", "Eva Ortiz", "Norte"),
    ("fvidal", "Félix Vidal", ""),
    ("gmora", "Gala Mora", ""),
    ("hluna", "Hugo Luna", ""),
]


def notebook(code, proof, plot=PLOT):
    def cell(kind, source, **more):
        return {"cell_type": kind, "metadata": {}, "source": source, **more}

    shown = {"output_type": "display_data", "metadata": {}, "data": {"image/png": plot}}
    cells = [
        cell("code", code, outputs=[]),
        cell("markdown", "## Jensen's inequality"),
        cell("markdown", proof),
        cell("code", "plt.plot(t, f(t))", outputs=[shown]),
    ]
    return json.dumps({"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": cells})


def script(code, proof):
    return f'{code}\njensen = r"""{proof}"""\n'


def write_class(folder, plot=PLOT):
    """Diego and Eva are a team, Gala writes no proof, and Hugo hands in nothing."""
    signed = f"I am Ana Núñez (NUNEZ, anunez). <script>alert(1)</script>\n\n{PROOF}"
    files = {
        "hw/assignment.toml": ASSIGNMENT,
        "hw/secret.seed": SEED,
        "hw/roster.csv": "id,name,team\n" + "".join(",".join(row) + "\n" for row in ROSTER),
        "in/anunez.ipynb": notebook(NORMALISED, signed, plot),
        "in/bquiroga/tarea_bruno.py": UNCLEAR,
        "in/bquiroga/Bruno Quiroga prueba.pdf": PDF,
        "in/cibarra.py": script(BUILT_IN, "It is obvious."),
        "in/dsalas.py": script(BUILT_IN.replace("0.1", "0.2"), PROOF),
        "in/fvidal.py": script(BUILT_IN.replace("100", "50"), PROOF + " Done."),
        "in/gmora.py": NORMALISED,
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def grades(out):
    """Of `grades.csv`: each student's two scores and status."""
    rows = csv.DictReader(io.StringIO((out / "grades.csv").read_text(encoding="utf-8-sig")))
    return {row["student"]: (row["gradient_descent"], row["jensen"], row["status"]) for row in rows}


def hidden_fields(page, form):
    """Those of the form with this id."""
    markup = page.text.partition(f'id="{form}"')[2].partition("</form>")[0]
    return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', markup))
