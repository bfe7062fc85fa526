"""How a function is called, and what is observed."""

import numpy as np
import pytest

from grader.feedback import Location
from grader.problems.case import case
from grader.sandbox.protocol import Binding, Parameter
from grader.sandbox.runner import SandboxError
from tests.sandbox.jobs import CASES, job, solver, statements, value_of


@pytest.mark.parametrize(
    "source",
    [
        "def solve(x0, grad, f): return grad(x0) * f(x0)",
        "def solve(fun, g, start): return g(start) * fun(start)",
        "def solve(f, grad, x0, verbose=False, *, tol=1): return grad(x0) * f(x0)",
        "def solve(f, scale=1, x0=None, grad=None): return grad(x0) * f(x0) * scale",
        "def solve(*, grad, x0, f): return grad(x0) * f(x0)",
        "def solve(f, grad, x0, /): return grad(x0) * f(x0)",
        "def solve(*a): return a[1](a[2]) * a[0](a[2])",
        "solve = lambda a, b, c: b(c) * a(c)",
        "def log(g):\n def inner(*a, **k): return g(*a, **k)\n return inner\n"
        "@log\ndef solve(x0, f, grad): return grad(x0) * f(x0)",
    ],
)
def test_the_call_fits_the_signature(usual, source):
    assert value_of(usual, source) == [2.5, 5.0]


def test_a_method_is_followed(usual):
    source = "class A:\n def __init__(self): self.k = 2\n def run(self, f, grad, x0): return self.k * x0"
    assert value_of(usual, source, function="A.run") == [2, 4]


def test_parameters_that_cannot_take_the_call_run_nothing(usual):
    seen = usual.run(job("def solve(a, b, c, d): pass"))
    assert seen.mismatch and not seen.runs and len(seen.parameters) == 4


def test_no_cases_give_just_the_parameters(either):
    seen = either.run(job("def solve(g, tol=1e-3, cb=print): raise ValueError", cases=[]))
    assert seen.parameters == (Parameter("g", True), Parameter("tol", False, 1e-3), Parameter("cb", False))
    assert (seen.runs, seen.failure, seen.mismatch) == ((), None, False)


@pytest.mark.parametrize(("source", "exception"), [("x = 1", "NameError"), ("solve = 3", "TypeError")])
def test_there_is_no_such_function(usual, source, exception):
    assert usual.run(job(source)).failure.exception == exception


def test_a_binding_states_the_call(usual):
    binding = Binding({"x": "x0", "g": "grad"}, {"alpha": 0.5}, "column")
    source = "def solve(alpha, x, g, n=3): return x - alpha * g(x)"
    assert value_of(usual, source, binding=binding) == [[0.5], [1.0]]


def test_a_generator_is_read_as_it_goes(usual):
    assert value_of(usual, solver("for _ in range(2):\n x0 *= 2\n yield x0")) == [[2, 4], [4, 8]]


def test_each_case_has_its_own_evidence(either):
    body = "print('ñ', x0[0])\nf(x0); grad(2 * x0)\nif x0[0] == 2:\n  x0[0] = 1 / 0\nx0 += 1\nreturn x0, True"
    first, second, third = either.run(job(solver(body), CASES)).runs
    assert [run.printed for run in (first, second, third)] == ["ñ 1.0\n", "ñ 2.0\n", "ñ 3.0\n"]
    assert (first.calls, first.overwritten, first.trace) == ({"f": 1, "grad": 1}, ("x0",), ())
    assert (second.failure.exception, second.failure.location) == (
        "ZeroDivisionError",
        Location("work.py", None, 5),
    )
    assert [(name, x.tolist()) for name, x in second.trace] == [("f", [2, 4]), ("grad", [4, 8])]
    assert third.value[0].tolist() == [4, 7] and third.value[1] is True
    assert CASES[0]["x0"].tolist() == [1, 2]


def test_the_trace_comes_when_asked(usual):
    (run,) = usual.run(job(solver("grad(x0)"), trace=True)).runs
    assert [name for name, _ in run.trace] == ["grad"]


def test_the_call_limit_cuts_each_case(usual):
    body = "while True:\n try: f(x0)\n except Exception: pass"
    runs = usual.run(job(solver(body), CASES, call_limit=7)).runs
    assert [(run.failure.kind, len(run.trace)) for run in runs] == [("cut", 7)] * 3


def test_facts_stay_outside(usual):
    body = "import gc\nreturn [list(o.facts) for o in gc.get_objects() if type(o).__name__ == 'Case']"
    found = value_of(usual, solver(body), cases=[CASES[0].knowing(solution=[0, 0])])
    assert found and not any(found)


def test_an_error_names_the_line_in_a_helper_module(usual):
    program = {"modules": {"reference": statements("def step(x):\n    return x[9]", "reference.py", 4)}}
    (run,) = usual.run(job(solver("return step(x0)", "from reference import step"), program=program)).runs
    assert (run.failure.exception, run.failure.location) == ("IndexError", Location("reference.py", 4, 2))


def test_data_files_are_laid_out(either):
    source = solver("return K", "import numpy as np\nK = np.loadtxt('datos/k.txt')")
    assert value_of(either, source, program={"data": {"datos/k.txt": b"3 4"}}) == [3, 4]


def test_large_jobs_and_values_pass_whole(either):
    x0 = np.random.default_rng(0).normal(size=300_000)
    runs = either.run(job("def solve(x0): return -x0", [case(x0=x0)] * 2, parameters=("x0",))).runs
    assert [np.array_equal(run.value, -x0) for run in runs] == [True, True]


@pytest.mark.parametrize("broken", [case(x0=[1.0]), case(f=object(), grad=1, x0=1)])
def test_a_broken_job_is_the_graders_fault(usual, broken):
    with pytest.raises(SandboxError):
        usual.run(job(solver("return 1"), [broken]))
    assert value_of(usual, solver("return 1")) == 1
