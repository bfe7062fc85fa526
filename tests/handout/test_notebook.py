"""The handout's notebook in a real Jupyter kernel, where optgrade is not installed."""

import json
import shutil

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from tests.handout.students import ARMIJO, BFGS

UPDATE, _, SOLVER = BFGS.partition("\n\n\n")
SHRINKING = ARMIJO.replace("s *= beta", "s = shrink(s, beta)")
CELLS = {
    "own names": "import grader, reports\nprint(grader.MINE, reports.MINE)",
    "helper": UPDATE.replace("V @ H @ V.T", "V.T @ H @ V"),
    "solver": SOLVER,
    "wrong": "check(bfgs)",
    "mended helper": f"%%time\n{UPDATE}",
    "broken cell": "def update(H, s, y:\n    pass",
    "right": "check(bfgs)",
    "case": "from check import public_case\nf, grad, *rest = public_case(bfgs, 1)\n"
    "print(bfgs(f, grad, *rest)[-1].round(4), __import__('grader').MINE)",
    "global": f"FACTOR = np.array([0.5])\nshrink = lambda s, beta: FACTOR[0] * s * beta\n{SHRINKING}",
    "wrong global": "check(armijo)",
    "mended global": "for _ in range(1):\n    FACTOR *= 2\ncheck(armijo)",
    "objects": "from helpers import times\nfrom numpy.linalg import *\nimport functools\n"
    "class Rule:\n    def __call__(self, s, beta):\n        return times(norm([s]), beta) * self.factor\n"
    "shrink = Rule()\nshrink.factor = 1\narmijo = functools.partial(armijo)\ncheck()",
    "endless": "def armijo(f, grad, x, d, s, beta, sigma):\n    while True:\n        s *= 1\ncheck(armijo)",
    "other name": f"{ARMIJO.replace('armijo', 'mine')}check(mine)",
    "stated": "check(mine, 'armijo')",
    "called": "check(mine(lambda x: 0, lambda x: x, np.zeros(1), np.zeros(1), 1, 0.5, 0.1))",
    "file": "check('homework.py')",
}


@pytest.fixture(scope="module")
def ran(python, released, tmp_path_factory):
    """The handout's own cells and then ours, with only the files that Colab would have."""
    folder, kernels = tmp_path_factory.mktemp("colab"), tmp_path_factory.mktemp("kernels")
    for name in ("check.py", "_optgrade.zip", "homework.py"):
        shutil.copy(released / name, folder)
    for name in ("grader", "reports"):
        (folder / f"{name}.py").write_text("MINE = 'mine'")
    (folder / "helpers.py").write_text("def times(a, b):\n    return a * b\n")
    (kernels / "python3").mkdir()
    argv = [str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": argv, "display_name": "", "env": {"IPYTHONDIR": str(kernels / "ipython")}}
    (kernels / "python3" / "kernel.json").write_text(json.dumps(spec))
    notebook = nbformat.read(released / "homework.ipynb", as_version=4)
    nbformat.validate(notebook)
    own = list(notebook.cells)
    notebook.cells += map(new_code_cell, CELLS.values())
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(kernels)]))
    NotebookClient(notebook, km=manager, allow_errors=True).execute(cwd=str(folder), cleanup_kc=True)
    return {"own": own, **dict(zip(CELLS, notebook.cells[len(own) :], strict=True))}


def shown(cell, kind="text/plain"):
    [output] = cell.outputs
    return output.text if output.output_type == "stream" else output.data[kind]


def test_the_notebook_runs_as_it_comes(ran):
    reports = [shown(cell) for cell in ran["own"] if cell.get("outputs")]
    assert len(reports) == 2 and all("still the empty template" in report for report in reports)


def test_the_students_own_modules_keep_their_names(ran):
    assert shown(ran["own names"]) == "mine mine\n"


def test_a_report_has_plots_and_points_at_the_cell(ran):
    page = shown(ran["wrong"], "text/html")
    assert page.count("<svg") >= 2 and "hidden cases" in page
    assert f"In [{ran['solver'].execution_count}], line 1" in page
    assert "10 / 10" not in shown(ran["wrong"])


def test_the_live_helper_counts_and_earlier_runs_leave_no_trace(ran):
    assert "Score: 10 / 10" in shown(ran["right"]) and "Note" not in shown(ran["right"])


def test_a_global_has_its_live_value(ran):
    assert "Score: 10 / 10" not in shown(ran["wrong global"])
    assert "Score: 10 / 10" in shown(ran["mended global"])


def test_instances_star_imports_and_own_modules_are_followed(ran):
    assert "Score: 20 / 20" in shown(ran["objects"])


def test_an_endless_loop_is_stopped_and_explained(ran):
    report = shown(ran["endless"])
    assert "stopped" in report and f"In [{ran['endless'].execution_count}], line" in report


def test_a_function_of_another_name(ran):
    assert 'check(mine, "armijo")' in shown(ran["other name"])
    assert "Score: 10 / 10" in shown(ran["stated"]) and "must be called `armijo`" in shown(ran["stated"])


def test_a_call_in_place_of_the_function_is_explained(ran):
    assert "without calling it" in shown(ran["called"])


def test_a_file_can_be_checked(ran):
    assert "Score: 0 / 20" in shown(ran["file"])


def test_a_public_case_runs_in_the_kernel_and_leaves_the_student_s_modules_alone(ran):
    assert shown(ran["case"]) == "[1. 1.] mine\n"
