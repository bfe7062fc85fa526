"""Ready-made optimisers count when they are called."""

import pytest

from tests.sandbox.jobs import job, solver, value_of

MINIMIZE = "scipy.optimize.minimize"
LOADED = {"imports": ("scipy.optimize", "scipy.sparse.linalg", "scipy.linalg")}
REAL = "from scipy.optimize import OptimizeResult\n"


@pytest.mark.parametrize("top", ["", REAL], ids=["postponed", "imported"])
@pytest.mark.parametrize(
    ("body", "name"),
    [
        ("from scipy.optimize import minimize as m\nm(f, x0)", MINIMIZE),
        ("import scipy as sp\nsp.optimize.minimize(f, x0)", MINIMIZE),
        ("import importlib\nimportlib.import_module('scipy.' + 'optimize').minimize(f, x0)", MINIMIZE),
        ("from scipy.optimize._minimize import minimize\nminimize(f, x0)", MINIMIZE),
        ("from scipy import optimize\ntry: optimize.fmin_cg(f, x0)\nexcept: pass", "scipy.optimize.fmin_cg"),
        ("from scipy.sparse.linalg import cg\ncg([[1]], [1])", "scipy.sparse.linalg.cg"),
    ],
)
def test_a_call_is_noticed(usual, top, body, name):
    assert usual.run(job(solver(body, top), program=LOADED)).forbidden == (name,)


def test_a_call_is_noticed_on_the_portable_path_and_the_import_is_free(portable):
    work = job(solver("minimize(f, x0)", "from scipy.optimize import *"), seconds=0.1)
    assert portable.run(work).forbidden == (MINIMIZE,)


def test_a_package_is_forbidden_whether_or_not_it_is_installed(usual):
    seen = usual.run(job(solver("LinearRegression()", "from sklearn.linear_model import LinearRegression")))
    assert seen.forbidden == ("sklearn.linear_model.LinearRegression",)


@pytest.mark.parametrize(
    ("top", "body"),
    [
        ("from scipy.optimize import minimize\nimport cvxpy", "return x0"),
        (REAL, "return OptimizeResult(x=x0).x"),
        ("import scipy.linalg as la", "return la.cho_solve(la.cho_factor(la.toeplitz([1, 0])), x0)"),
        ("import scipy", "return scipy.linalg.sqrtm([[1.0, 0], [0, 1]]) @ x0"),
        ("import scipy.sparse as s, scipy.sparse.linalg as la", "return la.spsolve(s.eye(2).tocsc(), x0)"),
    ],
)
def test_what_is_free(usual, top, body):
    assert value_of(usual, solver(body, top), program=LOADED) == pytest.approx([1, 2])


def test_an_allowed_package_works(usual):
    source = solver("return minimize(f, x0, jac=grad, method='BFGS')", "from scipy.optimize import minimize")
    result = value_of(usual, source, allow=("scipy.optimize",), program=LOADED)
    assert result["x"] == pytest.approx([0, 0], abs=1e-5)


def test_one_allowed_function_allows_no_other(usual):
    source = solver("print(o.line_search(f, grad, x0, -x0)[0])\no.fmin(f, x0)", "import scipy.optimize as o")
    seen = usual.run(job(source, allow=("scipy.optimize.line_search",), program=LOADED))
    assert (seen.runs[0].printed, seen.forbidden) == ("1.0\n", ("scipy.optimize.fmin",))


def test_a_heavy_package_is_there_before_the_job(usual):
    source = solver("import sys\nreturn 'scipy.linalg' in sys.modules")
    assert value_of(usual, source, program=LOADED) is (usual.missing_protections.count("resources") == 0)
    assert value_of(usual, source) is False
