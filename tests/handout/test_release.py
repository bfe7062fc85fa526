"""What a handout holds, what it withholds, and what `release` refuses to overwrite."""

import ast
import inspect
import json
import re
import zipfile
from pathlib import Path

import pytest

import exercises
import reference
from grader.authoring.assignment.loading import load_assignment
from grader.authoring.catalogue import catalogue, exercises_in
from grader.errors import InputError
from grader.handout.contents import handout_of
from grader.handout.folder import write_handout
from grader.handout.solution_leaks import blanked
from grader.key.build import build_key
from tests.handout.students import assignment, optgrade, run


def handout_for(folder, *tables, head=""):
    loaded = load_assignment(assignment(folder, *tables, head=head))
    return handout_of(build_key(loaded.settings, None), {})


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def functions_in(source):
    functions = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
    return {ast.dump(node) for node in functions}


def test_it_holds_no_solution_and_nothing_that_draws_cases(released):
    files = contents(released)
    code = {name: data for name, data in files.items() if name.endswith(".py")}
    secret = [path for package in (reference, exercises) for path in Path(package.__path__[0]).rglob("*.py")]
    # The demo class is students' work, and one of them hands in an empty template.
    solutions = set().union(*(functions_in(p.read_bytes()) for p in secret if "demo" not in p.parts[-3:]))
    assert not solutions & set().union(*map(functions_in, code.values()))
    assert not [name for name in code if name.endswith("/sampling.py") or "/cli/" in name]
    # The key embeds the exercises' own checks, and nothing else of theirs.
    checks = set().union(
        *(functions_in(path.read_bytes()) for path in secret if path.stem.endswith("checks"))
    )
    embedded = re.findall(r'"source":("(?:[^"\\]|\\.)*")', files["_optgrade/key.json"].decode())
    assert embedded and set().union(*(functions_in(json.loads(source)) for source in embedded)) <= checks
    with zipfile.ZipFile(released / "_optgrade.zip") as archive:
        assert all(archive.read(name) == files[f"_optgrade/{name}"] for name in archive.namelist())


def test_the_seed_changes_nothing(released, tmp_path):
    again = assignment(tmp_path / "hw", "armijo\ntimeout = 0.5", "bfgs", head='title = "Homework 2"')
    (again / "secret.seed").write_text("one seed")
    optgrade(
        "release", again, "--out", tmp_path / "out", OPTGRADE_SEED="other", OPTGRADE_CACHE=tmp_path / "c"
    )
    assert contents(tmp_path / "out") == contents(released)


def test_the_worksheets_follow_the_assignment(tmp_path):
    head = r'title = "Tarea \"\"\" $2\nimport os # coding: x"' + '\nlanguage = "es"'
    files = handout_for(tmp_path, 'armijo\nfunction = "mi_paso"\nallow = ["scipy.optimize"]', head=head).files
    imported, function = ast.parse(files["tarea.py"]).body
    assert ast.unparse(imported) == "import numpy as np"
    assert (function.name, ast.unparse(function.args)) == ("mi_paso", "f, grad, x, d, s, beta, sigma")
    text = "".join(line for cell in json.loads(files["tarea.ipynb"])["cells"] for line in cell["source"])
    assert catalogue()["armijo"].statement.es.strip() in text
    assert "check(mi_paso)" in text and "`scipy.optimize`" in text and "10 puntos" in text
    assert "Comprueba tu trabajo" in files["README.md"].decode()


@pytest.mark.parametrize(
    ("revealed", "other"),
    [("strong_wolfe", "bfgs"), ("project_ball", "projected_gradient"), ("kkt_residuals", "solve_nlp")],
)
def test_what_gives_an_exercise_away_is_warned_of(tmp_path, revealed, other):
    [warning] = handout_for(tmp_path, revealed, other).warnings
    assert f"gives away `{revealed}`" in warning and f"`{other}`" in warning


def test_what_no_exercise_needs_is_withheld(tmp_path):
    handout = handout_for(tmp_path, "wolfe", "kkt_residuals", "project_simplex")
    code = b"".join(data for name, data in handout.files.items() if name.endswith(".py"))
    assert not handout.warnings
    assert b"short + long" not in code and b"mu * g" not in code and b"cumsum() - 1" not in code


@pytest.mark.parametrize("exercise", [e for e in exercises_in(catalogue()) if e.leaks], ids=lambda e: e.id)
def test_each_leak_is_blanked(exercise, tmp_path):
    [leak] = exercise.leaks
    source = inspect.getsource(inspect.getmodule(leak.definition))
    [body] = functions_in(source) - functions_in(blanked(source, leak.definition.__qualname__))
    code = [data for name, data in handout_for(tmp_path, exercise.id).files.items() if name.endswith(".py")]
    assert body not in set().union(*map(functions_in, code))


def test_a_free_signature_is_told_that_replay_is_skipped(python, tmp_path):
    optgrade("release", assignment(tmp_path / "hw", 'newton\nsignature = "free"'), "--out", tmp_path / "out")
    result = json.loads(run(python, tmp_path / "out" / "check.py", "--json", status=1).stdout)
    assert "replay_skipped" in [note["id"] for note in result["notes"]]


def test_releasing_again_replaces_only_what_nobody_changed(tmp_path):
    loaded, out = load_assignment(assignment(tmp_path / "hw", "armijo")), tmp_path / "hw" / "out"
    write_handout({"homework.py": b"old\n", "_optgrade/stale.py": b""}, out, loaded)
    (out / "solution.py").write_text("mine")
    [warning] = write_handout({"tarea.py": b"new\n"}, out, loaded)
    assert "solution.py" in warning
    assert contents(out).keys() == {"tarea.py", "solution.py", "_optgrade/released.json"}

    (out / "tarea.py").write_text("a night's work")
    before = contents(out)
    with pytest.raises(InputError, match=r"tarea\.py"):
        write_handout({"README.md": b"", "tarea.py": b"newer\n"}, out, loaded)
    assert contents(out) == before


@pytest.mark.parametrize(
    ("out", "cause"), [("hw", "secret seed"), (".", "secret seed"), ("hw/assignment.toml", "cannot write")]
)
def test_an_unfit_folder_is_refused(tmp_path, out, cause):
    loaded = load_assignment(assignment(tmp_path / "hw", "armijo"))
    with pytest.raises(InputError, match=cause):
        write_handout({"check.py": b""}, tmp_path / out, loaded)
