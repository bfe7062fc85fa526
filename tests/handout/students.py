"""Commands as an instructor runs them, and a Python such as a student has: with no optgrade in it."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"

BFGS = """\
def update(H, s, y):
    rho = 1 / (s @ y)
    V = np.eye(len(s)) - rho * np.outer(s, y)
    return V @ H @ V.T + rho * np.outer(s, s)


def bfgs(f, grad, x0, line_search, tol, max_iter):
    xs, H = [x0], np.eye(len(x0))
    while len(xs) <= max_iter and np.linalg.norm(g := grad(xs[-1])) > tol:
        d = -H @ g
        s = line_search(xs[-1], d) * d
        xs.append(xs[-1] + s)
        H = update(H, s, grad(xs[-1]) - g)
    return xs
"""
ARMIJO = """\
def armijo(f, grad, x, d, s, beta, sigma):
    while f(x + s * d) > f(x) + sigma * s * (grad(x) @ d):
        s *= beta
    return s
"""
RIGHT = f"import numpy as np\n\n\n{ARMIJO}\n\n{BFGS}"
WRONG = RIGHT.replace("V @ H @ V.T", "V.T @ H @ V")


def run(*command, cwd=None, status=0, **variables):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "PYTEST", "GITHUB_"))}
    inherited.pop("OPTGRADE_SEED", None)
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=inherited | {"PYTHONIOENCODING": "utf-8"} | {name: str(v) for name, v in variables.items()},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=600,
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def optgrade(*arguments, **options):
    return run(sys.executable, "-m", "grader", *arguments, **options)


def assignment(folder, *exercises, head=""):
    """Each exercise is an id, and then any lines of its settings. There is no seed."""
    tables = "".join('[[exercise]]\nid = "{}"{}{}\n'.format(*e.partition("\n")) for e in exercises)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "assignment.toml").write_text(f"format = 1\n{head}\n{tables}", "utf-8")
    return folder


def python_without_optgrade(folder, only=None):
    """A virtual environment that links to the libraries of this one: all of them, or `only` these."""
    venv.create(folder, symlinks=True)
    site = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        is_ours = "optgrade" in entry.name or entry.name in ("grader", "reports", "reference", "exercises")
        if not is_ours and entry.suffix != ".pth" and (only is None or entry.name.startswith(only)):
            (site / entry.name).symlink_to(entry)
    python = folder / "bin" / "python"
    run(python, "-c", "import importlib.util as u; assert not u.find_spec('grader')", cwd=folder)
    return python


def code_blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.DOTALL | re.MULTILINE
    )
