import pytest

from grader.feedback import Feedback, Location
from tests.submissions.samples import from_cells, from_files, from_script, remark_ids

RIGHT = "def solve(x0):\n    return 2 * x0"
WRONG = "def solve(x0):\n    return x0"
BROKEN = "def solve(x0):\n    y = 2 * (x0\n    return y"


def test_functions_lists_the_definition_that_counts():
    submission = from_script("""
        from functools import partial
        import numpy as np
        def gd(f): pass
        # optgrade: BFGS
        @np.vectorize
        def gd(f, /, x0, *rest, tol=1, **more):
            return f
        def newton(f, x):  # optgrade: newton
            return x
        square = lambda t: t * t
        quick = partial(newton, x=1)
        norm = np.linalg.norm
        result = newton(1, 2)
        class Solver:
            def __init__(self): pass
            def run(self, f): return f
            @staticmethod
            def step(x): return x
    """)
    assert [(d.name, d.location.line, d.parameters, d.tag) for d in submission.functions()] == [
        ("gd", 6, ("f", "x0", "tol"), "bfgs"),
        ("newton", 8, ("f", "x"), "newton"),
        ("square", 10, ("t",), None),
        ("quick", 11, ("f",), None),
        ("Solver.run", 16, ("f",), None),
        ("Solver.step", 18, ("x",), None),
    ]


def test_a_method_can_be_graded(answer):
    assert answer(from_script("K = 2\nclass S:\n    def run(self, x0):\n        return K * x0"), "S.run") == [
        2,
        4,
    ]


@pytest.mark.parametrize(
    "body",
    [
        "pass",
        "...",
        '"""Doc."""',
        "raise NotImplementedError()",
        "return None",
        "return",
        "x = ...\n    return x",
    ],
)
def test_a_stub_is_recognised_and_never_beats_real_work(answer, body):
    stub = f"def solve(x0):\n    # YOUR CODE HERE\n    {body}"
    assert from_cells(stub).extract("solve").is_stub
    submission = from_cells(RIGHT, stub)
    assert answer(submission) == [2, 4]
    extract = submission.extract("solve")
    assert (extract.is_stub, extract.location.cell, remark_ids(extract)) == (
        False,
        1,
        ["several_definitions"],
    )


@pytest.mark.parametrize("name", ["BFGS", "bgfs", "bfg", "mi_bfgs", "metodo_BFGS", "b_f_g_s"])
def test_the_nearest_name_is_suggested(name):
    absent = from_cells("def rosenbrock(x): return x", f"def {name}(x): return x").extract("bfgs")
    assert absent.status == "missing"
    assert f"Did you mean `{name}` (`tarea.ipynb`, cell 2, line 1)" in absent.message.en


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("def newton(x): return x", "No function named `solve` was found."),
        ("solve = None", "No function named `solve` was found."),
        ("def main():\n    def solve(x): return x", "defined inside `main`"),
        ("from mine import solve", "imported from `mine`"),
    ],
)
def test_an_absent_function_is_explained(text, words):
    absent = from_script(text).extract("solve")
    assert words in absent.message.en
    assert "Did you mean" not in absent.message.en


@pytest.mark.parametrize(
    ("cells", "line"),
    [
        ([BROKEN], 2),
        (["def solve(x0)\n    return x0"], 1),
        (["def solve(x0):\n    y = 1\n      z = 2\n    return y"], 3),
        (["def solve(x0):\n    y = 1\nz = 2\n    return y"], 4),
        (["def solve(x0):\n    y = 1\nreturn y"], 3),
        (["def solve(x0):\n    y = 1\n    break\n    return y"], 3),
        (["def solve(x0, x0):\n    return x0"], 1),
        (["def solve(x0):\n    pass", BROKEN], 2),
    ],
)
def test_a_syntax_error_in_the_function_is_reported_with_its_line(cells, line):
    absent = from_cells(*cells).extract("solve")
    assert isinstance(absent, Feedback)
    assert (absent.status, absent.location) == ("error", Location("tarea.ipynb", len(cells), line))


def test_a_broken_copy_does_not_hide_a_working_one(answer):
    submission = from_cells(RIGHT, BROKEN)
    assert answer(submission) == [2, 4]
    assert remark_ids(submission.extract("solve")) == ["broken_definition"]


def test_a_broken_helper_is_named():
    [note] = (
        from_cells("def step(x)\n    return x", "def solve(x0):\n    return step(x0)").extract("solve").notes
    )
    assert note.message.en.startswith("`step` has a syntax error in `tarea.ipynb`, cell 1, line 1")


def test_the_globals_that_a_function_reads_are_located():
    helper = "def step(x):\n    # Downhill.\n    return x - A @ grad(x)"
    main = "def solve(f, g, x0, tol=TOL):\n    x = np.array(x0)\n    return step(x) + len(start)"
    extract = from_cells(
        "import numpy as np\nA = np.eye(2)\nTOL = x = 1\nstart = [0]",
        "grad = lambda x: x\ndef unused(): return TOL",
        helper,
        main,
    ).extract("solve")
    assert extract.globals_read == {
        "start": Location("tarea.ipynb", 4, 3),
        "A": Location("tarea.ipynb", 3, 3),
    }
    assert extract.functions_read == {
        "step": Location("tarea.ipynb", 4, 3),
        "grad": Location("tarea.ipynb", 3, 3),
    }
    assert extract.source == f"grad = lambda x: x\n\n\n{helper}\n\n\n{main}\n"


@pytest.mark.parametrize(
    "files",
    [
        {"a.py": "def solve(x0):\n    raise NotImplementedError\nx = y = 1", "b.py": RIGHT},
        {"tarea - copia.py": WRONG + "\nx = 1", "tarea.py": RIGHT},
        {"old/tarea.py": WRONG, "new/tarea.py": RIGHT},
        {"tarea.py": WRONG + "\nx = 1", "tarea-1.py": RIGHT},
        {"main.py": "from b import solve", "a.py": WRONG + "\nx = 1", "b.py": RIGHT},
        {"tarea.py": RIGHT, ".ipynb_checkpoints/tarea-checkpoint.py": WRONG, "__MACOSX/._tarea.py": b"\0\5"},
        {"tarea.py": RIGHT, "_optgrade/a.py": WRONG, ".optgrade/a.py": WRONG, ".venv/a.py": WRONG},
        {"tarea.py": RIGHT, "check.py": "from grader.cli import main\n" + WRONG},
        {"check.py": RIGHT},
    ],
)
def test_the_right_file_is_chosen(answer, files):
    assert answer(from_files(files)) == [2, 4]


def test_a_choice_between_files_is_stated():
    [note] = from_files({"old.py": WRONG, "new.py": RIGHT}).extract("solve").notes
    assert "`new.py`, line 1 was graded, not the one in `old.py`, line 1" in note.message.en


def test_a_ready_made_optimiser_under_the_right_name_is_still_seen(observe):
    seen = observe(
        from_script("from scipy.optimize import fmin\nsolve = lambda x0: fmin(sum, x0, maxiter=1)")
    )
    assert seen.forbidden == ("scipy.optimize.fmin",)


def test_a_line_outside_the_files_is_empty():
    submission = from_script(RIGHT)
    places = [
        Location("tarea.py", None, 2),
        Location("tarea.py", None, 3),
        Location("tarea.py"),
        Location("b.py", None, 1),
    ]
    assert list(map(submission.line, places)) == ["    return 2 * x0", "", "", ""]
