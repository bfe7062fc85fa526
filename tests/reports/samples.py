"""Results, a class and a notebook like the real ones, built through the grader's own models."""

import json
import random

import numpy as np

from grader.results import Result
from reports.level_sets import contour_paths

SOURCE = '''def bfgs(f, grad, x0, line_search, tol=1e-8, max_iter=200):
    """Quasi-Newton method.

    Returns the iterates."""
    xs, H = [x0], np.eye(len(x0))
    while np.linalg.norm(g := grad(xs[-1])) > tol and len(xs) <= max_iter:
        d = -H @ g  # a descent direction, if H > 0
        s = line_search(xs[-1], d) * d
        y = grad(xs[-1] + s) - g
        H = H + np.outer(s, s) / (s @ y) - H @ np.outer(y, y) @ H / (y @ H @ y)
        xs.append(xs[-1] + s)
    return xs
'''
PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="


def _descent(step, count):
    return [(2 * (1 - step) ** k, 1.2 * (1 - 6 * step) ** k) for k in range(count)]


def _plots(say, step):
    x, y = np.meshgrid(np.linspace(-0.7, 2.5, 60), np.linspace(-1.6, 1.6, 60))
    student, reference = _descent(step, 60), _descent(0.25, 40)
    caption = say("Public case 1: a quadratic with κ = 6.", "Caso público 1: una cuadrática con κ = 6.")
    return {
        "convergence": {
            "caption": caption,
            "quantity": "‖xₖ − x*‖",
            "student": [float(np.hypot(*point)) for point in student],
            "reference": [float(np.hypot(*point)) for point in reference],
            "theory": [3 * 0.76**k for k in range(40)],
            "theory_label": say("linear, rate 0.76", "lineal, razón 0.76"),
        },
        "path": {
            "caption": caption,
            "lower": (-0.7, -1.6),
            "upper": (2.5, 1.6),
            "levels": contour_paths(x**2 + 6 * y**2, [0.05, 0.3, 1, 2, 4, 7, 11, 16]),
            "student": student,
            "reference": reference,
            "solution": (0, 0),
        },
    }


def _measured(say, passed):
    titles = [
        (say("Iterates", "Iterados"), "3.1e-2", say("within 1e-9 of the reference", "a menos de 1e-9")),
        (say("Rate of convergence", "Razón de convergencia"), "0.92", "≤ 0.76"),
        (say("Descent at every step", "Descenso en cada paso"), "", ""),
        (say("Calls to `grad`", "Llamadas a `grad`"), "61", "≤ 90"),
    ]
    checks = [
        {"id": f"check{n}", "title": title, "weight": 0.25, "passed": passed or n > 1, "cases": 10}
        | {"cases_passed": 10 if passed or n > 1 else 2, "measured": measured, "expected": expected}
        for n, (title, measured, expected) in enumerate(titles)
    ]
    summary = say("iterate 2 is off by 3.1e-2", "el iterado 2 se desvía 3.1e-2")
    cases = [
        {"number": n - 2 * (n > 2), "hidden": n > 2, "passed": passed or n in (2, 5)}
        | {"summary": "" if passed or n in (2, 5) else summary}
        for n in range(1, 11)
    ]
    return {"checks": checks, "cases": cases, "source": SOURCE}


def result(language="en", **changes):
    """Seven exercises, one of each status."""

    def say(english, spanish):
        return spanish if language == "es" else english

    def place(cell, line=1, code=""):
        return {"file": "hw2.ipynb", "cell": cell, "line": line, "code": code}

    def exercise(name, title, status, score, *diagnoses, **rest):
        graded = {"id": name, "title": title, "status": status, "score": score, "max_score": 10}
        return graded | {"diagnoses": diagnoses} | rest

    dfp = {
        "id": "dfp_update",
        "message": say(
            "Your update of `H` is DFP's, not BFGS's.", "Tu actualización de `H` es la de DFP, no la de BFGS."
        ),
        "hint": say(
            "Compare where `s` and `y` stand in the two formulas.",
            "Compara el lugar de `s` e `y` en las dos fórmulas.",
        ),
        "location": place(3, 10, SOURCE.splitlines()[9]),
        "evidence": {
            "summary": say(
                "On public case 1, iterate 2 is the first to depart.",
                "En el caso público 1, el iterado 2 es el primero que se aparta.",
            ),
            "inputs": "f(x) = ½(x₁² + 6x₂²), x0 = [2, 1.2], tol = 1e-8",
            "expected": "[1.125, 0.3]",
            "found": "[1.6928, 0.32448]",
            "printed": "k=0 f=6.32\nk=1 f=2.86",
        },
    }
    misprint = {
        "id": "step_from_x",
        "misprint": True,
        "message": say("The step starts from `x`, not from `y`.", "El paso parte de `x` y no de `y`."),
        "evidence": {"summary": say("Hidden case 3 is off by 4e+12.", "El caso oculto 3 se desvía 4e+12.")},
    }
    crash = {
        "id": "crash",
        "message": say("Your function raised `NameError`.", "Tu función lanzó `NameError`."),
        "location": {"file": "helpers.py", "line": 7, "code": "    return np.linalg.solve(Hk, -g)"},
    }
    endless = {"id": "endless", "message": say("The loop did not end in 5 s.", "El ciclo no terminó en 5 s.")}
    absent = {
        "id": "missing",
        "message": say("No function is called `wolfe`.", "No hay ninguna función `wolfe`."),
    }
    twice = {
        "id": "twice",
        "message": say("The last of 2 definitions was used.", "Se usó la última de 2 definiciones."),
    }
    residuals = {"stationarity": 2e-9, "feasibility": 0, "dual_feasibility": 0, "complementarity": 3e-12}
    kkt = [
        {"number": 1, "hidden": False, "tolerance": 1e-6} | residuals,
        {"number": 1, "hidden": True, "tolerance": 1e-6}
        | residuals
        | {"stationarity": None, "feasibility": 0.04},
    ]
    exercises = [
        exercise(
            "gradient_descent",
            say("Gradient descent", "Descenso de gradiente"),
            "passed",
            10,
            location=place(2),
            notes=[twice],
            **_measured(say, True),
            **_plots(say, 0.25),
        ),
        exercise(
            "bfgs",
            "BFGS",
            "partial",
            4.5,
            dfp,
            location=place(3),
            **_measured(say, False),
            **_plots(say, 0.08),
        ),
        exercise(
            "nesterov",
            say("Nesterov's method", "Método de Nesterov"),
            "failed",
            0,
            misprint,
            **_plots(say, 0.7),
        ),
        exercise("newton", say("Newton's method", "Método de Newton"), "error", 0, crash),
        exercise("armijo", say("Armijo backtracking", "Retroceso de Armijo"), "timeout", 0, endless),
        exercise("wolfe", say("Wolfe line search", "Búsqueda de Wolfe"), "missing", 0, absent),
        exercise(
            "solve_nlp", say("A constrained problem", "Un problema con restricciones"), "review", 0, kkt=kkt
        ),
    ]
    fields = {
        "student": "s001",
        "name": say("Student 1", "Estudiante 1"),
        "title": say("Homework 2: descent methods", "Tarea 2: métodos de descenso"),
        "language": language,
        "score": 14.5,
        "max_score": 70,
        "exercises": exercises,
        "files": ["hw2.ipynb", "helpers.py"],
        "submitted_at": "2026-03-02T23:51:00-06:00",
    }
    return Result.model_validate(fields | changes).model_dump(mode="json")


def overview(size, language="en"):
    """Slimmed results. The last student handed in nothing."""
    draw = random.Random(size)
    base = result(language)
    kept = ("id", "title", "status", "score", "max_score", "diagnoses")
    results = []
    for n in range(1, size + 1):
        exercises = []
        for exercise in ({key: full[key] for key in kept} for full in base["exercises"]):
            if n == size:
                exercise |= {"status": "missing", "score": 0, "diagnoses": []}
            elif draw.random() > (0.05 if exercise["status"] == "review" else 0.3):
                exercise |= {"status": "passed", "score": 10, "diagnoses": []}
            exercises.append(exercise)
        own = {"student": f"s{n:03}", "name": base["name"][:-1] + f"{n:03}", "exercises": exercises}
        own["score"] = sum(exercise["score"] for exercise in exercises)
        own["needs_review"] = exercises[-1]["status"] == "review"
        results.append(base | own | {"files": [] if n == size else base["files"]})
    similar = [
        {"first": "s001", "second": "s002", "exercises": ["bfgs", "newton"], "similarity": 0.93},
        {"first": "s003", "second": None, "exercises": ["armijo"], "similarity": 1.0},
    ]
    return {"title": base["title"], "language": language, "results": results, "similar": similar}


def code(source, *outputs):
    return {"cell_type": "code", "metadata": {}, "execution_count": 1, "source": source, "outputs": outputs}


def markdown(source, **rest):
    return {"cell_type": "markdown", "metadata": {}, "source": source} | rest


def display(data):
    return {"output_type": "display_data", "metadata": {}, "data": data}


def notebook(*cells):
    cells = cells or (
        markdown(
            "# Homework 2\n\nIterate $x_{k+1} = x_k - \\alpha_k H_k \\nabla f(x_k)$, with\n"
            "$$\\rho_k = \\frac{1}{y_k^\\top s_k}, \\qquad \\|\\nabla f(x_k)\\| \\le \\varepsilon$$"
        ),
        code("import numpy as np\n\ndef gradient_descent(grad, x, step):\n    return x - step * grad(x)"),
        code(SOURCE, {"output_type": "stream", "name": "stdout", "text": ["k=0 f=6.32\n", "k=1 f=2.86\n"]}),
        code(
            "table",
            display(
                {"text/html": "<table><tr><th>k</th><th>f</th></tr><tr><td>0</td><td>6.32</td></tr></table>"}
            ),
        ),
        code("plt.plot(xs)", display({"image/png": PIXEL, "text/plain": "<Figure>"})),
        code(
            "1 / 0",
            {"output_type": "error", "traceback": ["\x1b[0;31mZeroDivisionError\x1b[0m: division by zero"]},
        ),
    )
    return json.dumps({"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": cells}).encode()


def with_text(data, text):
    """A copy with `text` in every field that a user can fill."""
    fixed = {"status", "kind", "language", "submitted_at"}
    if isinstance(data, dict):
        return {key: value if key in fixed else with_text(value, text) for key, value in data.items()}
    if isinstance(data, list):
        return [with_text(item, text) for item in data]
    return data + text if isinstance(data, str) else data


ADJUSTMENTS = [
    {"kind": "override", "exercise": "bfgs", "before": 3, "after": 4.5, "comment": "Well explained."},
    {"kind": "late", "before": 16, "after": 14.5, "comment": "1 day late: 10% off."},
]
