"""An accident in an otherwise correct notebook costs nothing, and earns a note."""

import pytest

from tests.submissions.samples import from_bytes, from_cells, from_script, notebook, remark_ids

SOLVE = "def solve(x0):\n    k = 2\n    return np.multiply(k, x0)"
NUMPY = "import numpy as np"

ACCIDENTS = {
    "raise ValueError('oops')": "top_level_error",
    "1 / 0": "top_level_error",
    "print(undefined)": "top_level_error",
    "y = undefined + 1": "top_level_error",
    "plt.plot(np.ones(2))": "top_level_error",
    "squares = [k * k for k in range(3)]": None,
    "assert False": "top_level_error",
    "x = = 3": "syntax_error",
    "print('unclosed'": "syntax_error",
    "x = [1, 2,": "syntax_error",
    "s = 'unclosed": "syntax_error",
    "s = '''unclosed": "syntax_error",
    "x = 3)": "syntax_error",
    "print 'old'": "syntax_error",
    "for i in range(3)\n    print(i)": "syntax_error",
    "if x:": "syntax_error",
    "def other(x:\n    return x": "syntax_error",
    "Esto es una explicación, ¿no?": "syntax_error",
    "n = int(input('n: '))": "top_level_call",
    "exit()": "top_level_call",
    "import sys; sys.exit(1)": "top_level_call",
    "!pip install nothing-at-all": "install_not_run",
    "%pip install nothing-at-all": "install_not_run",
    "pip install nothing-at-all": "install_not_run",
    "while True:\n    pass": None,
    "import time\ntime.sleep(1000)": None,
    "solve(np.ones(10**12))": None,
    "np.log(0)": None,
    "data = np.loadtxt('missing.csv')": None,
    "import matplotlib.pyplot as plt\nplt.plot(solve(np.ones(2)))\nplt.show()": None,
    "from google.colab import drive\ndrive.mount('/content/drive')": None,
    "import not_installed": None,
    "%matplotlib inline": None,
    "files = !ls": None,
    "%timeit -n 3 solve(1)": None,
    "np.dot?": None,
    "await something": "top_level_error",
    "return 3": None,
}
PLACEMENTS = {
    "own cell": lambda accident: from_cells(NUMPY, accident, SOLVE),
    "above": lambda accident: from_cells(NUMPY, f"{accident}\n{SOLVE}"),
    "below": lambda accident: from_cells(NUMPY, f"{SOLVE}\n{accident}"),
    "script": lambda accident: from_script(f"{accident}\n{NUMPY}\n\n{SOLVE}\n\n{accident}\n"),
}


@pytest.mark.parametrize("placement", PLACEMENTS)
@pytest.mark.parametrize("accident", ACCIDENTS)
def test_an_accident_costs_nothing(answer, accident, placement):
    submission = PLACEMENTS[placement](accident)
    assert answer(submission) == [2, 4]
    assert set(remark_ids(submission)) == {ACCIDENTS[accident]} - {None}


@pytest.mark.parametrize(
    "cell",
    [
        f"%%time\n{SOLVE}",
        f"# a comment\n%%capture out\n{SOLVE}",
        f" {NUMPY}\n{SOLVE}",
        "  " + SOLVE.replace("\n", "\n  "),
        SOLVE.replace("    ", "\xa0" * 4),
        SOLVE.replace("    k", "\tk"),
        SOLVE.replace("k = 2", "%time k = 2"),
        SOLVE.replace("k = 2", "!echo hello\n    k = 2"),
        SOLVE.replace("k = 2", "k = (7\n    %5)") + "\n%matplotlib inline",
        SOLVE.replace("k = 2", 'k = 2; d = {"a": 1}\n    print(f"{d["a"]}")'),
        SOLVE.replace("k = 2", "k = 2\n    import matplotlib.pyplot as plt\n    plt.plot(x0)\n    print(k)"),
        f"{SOLVE}\n  print(solve(1))",
        f"if __name__ == '__main__':\n    x = = 1\n    {SOLVE.replace(chr(10), chr(10) + '    ')}",
        f'"""Doc\ndef solve(x0):\n"""\nx = = 1\n{SOLVE}',
    ],
)
def test_what_ran_for_the_student_runs_here(answer, cell):
    assert answer(from_cells(NUMPY, "%%bash\necho 'def solve(): (' ", cell)) == [2, 4]


def test_a_duplicated_cell_is_graded_by_its_last_copy(answer):
    submission = from_cells(NUMPY, SOLVE.replace("2", "3"), SOLVE)
    assert answer(submission) == [2, 4]
    [note] = submission.extract("solve").notes
    assert (
        note.message.en
        == "`solve` is defined 2 times. The last definition counts: `tarea.ipynb`, cell 3, line 1."
    )


def test_an_endless_function_is_blamed_by_its_line_and_spares_the_others(observe, answer):
    submission = from_cells(NUMPY, "def stuck(x0):\n    while True: x0 = -x0\nstuck(1)", SOLVE)
    failure = observe(submission, "stuck", seconds=0.2).runs[0].failure
    assert (failure.kind, submission.line(failure.location)) == ("timeout", "    while True: x0 = -x0")
    assert answer(submission) == [2, 4]


def test_a_saved_error_is_noted_with_its_cell():
    failed = {
        "cell_type": "code",
        "source": "f = 1",
        "outputs": [{"output_type": "error", "ename": "KeyError"}],
    }
    [note] = from_bytes("a.ipynb", notebook({"cell_type": "markdown", "source": "# Hi"}, failed)).notes
    assert (note.id, note.location.cell) == ("saved_error", 2)
    assert "KeyError" in note.message.es


def test_many_remarks_of_one_kind_are_cut_short():
    assert remark_ids(from_cells(*["x = = 1"] * 50)) == ["syntax_error"] * 5 + ["more_remarks"]
