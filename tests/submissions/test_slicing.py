"""Each notebook's `solve` doubles `x0` if, and only if, the right statements run in the right order."""

import pytest

from grader.analysis.submission import source_for
from grader.errors import InputError
from tests.submissions.samples import code, from_cells, from_script

NUMPY = "import numpy as np"
SCALED = "def solve(x0):\n    return K * x0"
HELPED = "def solve(x0):\n    return helper(x0)"
HELPER = "def helper(x):\n    return 2 * x"
MATRIX = "def solve(x0):\n    return A @ x0"
ENDLESS = "def descend(f, x):\n    while True:\n        x = f(x)"

BUILDS = {
    "item by item": [NUMPY, "A = np.zeros((2, 2))\nA[0, 0] = 2\nA[1][1] += 2", MATRIX],
    "in a loop": [NUMPY, "n = 2\nA = np.zeros((n, n))\nfor i in range(n):\n    A[i, i] = 2", MATRIX],
    "in place": [NUMPY, "A = np.zeros((2, 2))\nnp.fill_diagonal(A, 1)\nnp.add(A, A, out=A)", MATRIX],
    "from itself": [NUMPY, "A = np.eye(2)\nA = A + A.T", MATRIX],
    "through a view": [NUMPY, "A = np.eye(2)\nrow = A[0]\nrow[0] = 2\nB = A\nB[1, 1] = 2", MATRIX],
    "by its rows": [NUMPY, "A = np.eye(2)\nfor row in A:\n    row *= 2", MATRIX],
    "by appending": ["A = []\nfor r in ([2, 0], [0, 2]):\n    A.append(r)", MATRIX],
    "by a function": [
        NUMPY,
        "def fill(M):\n    M[:] = 2 * np.eye(2)",
        "A = np.ones((2, 2))\nfill(A)",
        MATRIX,
    ],
    "by a global statement": ["def set_up():\n    global K\n    K = 2", "set_up()", SCALED],
    "over a placeholder": ["K = None\ndef set_up(k):\n    global K\n    K = k", SCALED, "set_up(2)"],
    "with a break": ["K = 0\nwhile True:\n    K += 1\n    if K == 2:\n        break", SCALED],
    "until it is small": ["K = 16\nwhile K > 2:\n    K = K / 2", SCALED],
    "carried round a loop": ["K, b = 0, 1\nfor _ in range(2):\n    K = b\n    b = b + 1", SCALED],
    "under a condition": ["fast = False\nK = 2\nif fast:\n    K = 3", SCALED],
    "by an elif": [
        "m = 1\nif m == 0:\n    K = 1\nelif m == 1:\n    K = 2\nelif input():\n    exit()",
        SCALED,
    ],
    "by a match": ["match (1, 2):\n    case (_, K):\n        pass", SCALED],
    "by a walrus": ["print(K := 2)", SCALED],
    "under with": [NUMPY, "with np.errstate(all='ignore'):\n    K = 2\n    input()", SCALED],
    "by a probe": ["try:\n    import nowhere\n    K = 3\nexcept ImportError:\n    K = 2", SCALED],
    "on one line": ["ñ = 'ñ'; K = 2; input()", SCALED],
    "from an earlier value": ["n = 2\nK = n\nn = 0", "def solve(x0):\n    return K * x0 + n"],
    "by a call that reads a global": ["n = 2\ndef get():\n    return n\nK = get()\nn = 5", SCALED],
    "and deleted later": ["K = 2", SCALED, "del K"],
    "by a solver": ["def halve(x):\n    while x > 2:\n        x /= 2\n    return x", "K = halve(64)", SCALED],
    "beside an experiment": [ENDLESS, "for i in range(3):\n    K = i\n    r = descend(abs,\n 1)", SCALED],
}
DEFINITIONS = {
    "default": ["K = 2", "def solve(x0, k=K):\n    return k * x0", "K = 9"],
    "decorator": ["def twice(f):\n    return lambda x0: 2 * f(x0)", "@twice\ndef solve(x0):\n    return x0"],
    "wrapped helper": [
        NUMPY,
        "def helper(t):\n    return 2 * float(t)\nhelper = np.vectorize(helper)",
        HELPED,
    ],
    "class": [
        "from dataclasses import dataclass\nK = 2\nclass Base:\n    K = K",
        "@dataclass\nclass Step(Base):\n    def take(self, x):\n        return self.K * x",
        "def solve(x0):\n    return Step().take(x0)",
    ],
    "instance": [
        "class H:\n    def __call__(self, x):\n        return self.k * x",
        "helper = H()\nhelper.k = 2",
        HELPED,
    ],
    "attribute": ["def solve(x0):\n    return solve.k * x0\nsolve.k = 2"],
    "registry": [
        "RULES = {}\ndef register(f):\n    RULES[f.__name__] = f\n    return f",
        f"@register\n{HELPER}",
        "def solve(x0):\n    return RULES['helper'](x0)",
    ],
    "by name": [HELPER, "def solve(x0):\n    return globals()['hel' + 'per'](x0)"],
    "lambda": ["K = 2\nsolve = lambda x0: K * x0"],
    "partial": ["from functools import partial\ndef g(x0, k):\n    return k * x0\nsolve = partial(g, k=2)"],
    "alias": [HELPER, "solve = helper"],
    "factory": [
        "def make(k):\n    def inner(x0):\n        return k * x0\n    return inner",
        "solve = make(2)",
    ],
    "fallback": [
        "try:\n    from nowhere import helper\nexcept ImportError:\n    helper = lambda x: 2 * x",
        HELPED,
    ],
    "branches": [
        "if 1 < 2:\n    def solve(x0):\n        return 2 * x0\nelse:\n    def solve(x0):\n        return x0"
    ],
    "main guard": [
        "if __name__ == '__main__':\n    K = 2\n    def solve(x0):\n        return K * x0\n    input()"
    ],
    "future": ["from __future__ import annotations", "def solve(x0: Vector) -> Vector:\n    return 2 * x0"],
    "star": ["from numpy import *", "def solve(x0):\n    return dot(2 * eye(2), x0)"],
    "star over a built-in": ["from numpy import *", "def solve(x0):\n    return sum([x0, x0], axis=0)"],
    "star over an import": [
        "from math import sqrt\nfrom numpy import *",
        "solve = lambda x0: sqrt(4 * x0**2)",
    ],
    "star over a helper": [
        "def gradient(x):\n    return 2 * x",
        "from numpy import *",
        "solve = lambda x0: array(gradient(x0))",
    ],
    "submodules": [
        "import xml.dom\nimport xml.sax",
        "def solve(x0):\n    return xml.dom.Node.ATTRIBUTE_NODE * x0",
    ],
    "one bad name in an import": ["from math import gone, sqrt", "def solve(x0):\n    return sqrt(4) * x0"],
    "recursion limit": [
        "import sys\nsys.setrecursionlimit(5000)",
        "def solve(x0, n=3000):\n    return solve(x0, n - 1) if n else 2 * x0",
    ],
    "errors raised on purpose": [
        NUMPY + "\nnp.seterr(all='raise')",
        "def solve(x0):\n    try:\n        return x0 / 0\n"
        "    except FloatingPointError:\n        return 2 * x0",
    ],
    "patched library": [NUMPY, "np.two = 2", "def solve(x0):\n    return np.two * x0"],
    "local namesakes": [
        "x = k = i = input()",
        "def solve(x0):\n    k = 2\n    return [(lambda x: k * x)(i) for i in x0]",
    ],
    "a very long formula": ["def solve(x0):\n    return 2 * x0" + " + 0" * 600],
}
OUT_OF_ORDER = {
    "helper below": [HELPED, HELPER],
    "import below": ["A = 2 * np.eye(2)", MATRIX, NUMPY],
    "default below": ["def solve(x0, k=K):\n    return k * x0", "K = 1\nK += 1"],
    "builder below": ["K = get()", SCALED, "def get():\n    return n", "n = 2"],
    "star below": ["A = 2 * eye(2)", MATRIX, "from numpy import *"],
    "constant below the run": [SCALED, "solve(1)", "K = 2"],
}
REBOUND = {
    "the function": [HELPER, HELPED, "solve = solve(3)"],
    "a module": [NUMPY, "def solve(x0):\n    return np.add(x0, x0)", "np = 3"],
    "an import": ["from numpy.linalg import norm", "solve = lambda x0: norm([2]) * x0", "norm = norm([3])"],
    "an import that is needed too": [
        "from math import sqrt\nsqrt = sqrt(1)\nK = sqrt",
        "solve = lambda x0: sqrt(4) * K * x0",
    ],
    "a star's name": ["from numpy.linalg import *", "solve = lambda x0: norm([2]) * x0", "norm = norm([3])"],
    "a built-in": ["sum = 0\nmax = 10", "def solve(x0):\n    return max(1, sum([1, 1])) * x0"],
    "a built-in that is needed too": ["max = 1\nK = max", "def solve(x0):\n    return max(K, 2) * x0"],
    "a helper": [HELPER, HELPED, "helper = helper(3)"],
    "a helper, by SciPy's": [HELPER, HELPED, "from scipy.optimize import line_search as helper"],
    "the function, by SciPy's": [HELPER, HELPED, "from scipy.optimize import fmin as solve"],
    "a helper, with other parameters": [HELPER, HELPED, "def helper(x, y):\n    return y"],
    "a helper, for the next exercise": [
        HELPER,
        HELPED,
        "solve(1)",
        "helper = lambda x: x\ndef other(x):\n    return helper(x)",
    ],
    "a helper, corrected": ["def helper(x):\n    return x", HELPED, "solve(1)", HELPER],
    "a helper, by a stub": [HELPER, HELPED, "def helper(x):\n    pass"],
    "a constant, by a loop": ["K = 2", SCALED, "for K in (5, 6):\n    solve(1)"],
    "a constant, for a second run": ["K = 2", SCALED, "solve(1)", "K = 7", "solve(1)"],
    "a constant, for a plot": ["K = 2", SCALED, "K = 'red'\nprint(K)"],
    "a constant, by a result": ["K = 2", SCALED, ENDLESS, "x, K = descend(abs, 1)"],
    "a constant, corrected": ["K = 1", SCALED, "K = 2"],
    "a constant, under the guard": ["K = 2", SCALED, "if __name__ == '__main__':\n    K = 3"],
    "a setting, for a second run": ["C = {'k': 2}", "solve = lambda x0: C['k'] * x0", "solve(1)\nC['k'] = 3"],
    "a function, by a constant": ["def K(x):\n    return x", "K = 2", SCALED],
    "warnings, made errors": [
        NUMPY,
        "def solve(x0):\n    x0 / 0\n    return 2 * x0",
        "np.seterr(all='raise')",
    ],
}
VERBOSE = "solve = lambda x0, v=False: best if v else 2 * x0"
SOLVER = """
class S:
    k = 2
    def put(self, k):
        self.k = k
    def run(self=None):
        while True: pass
"""
UNNEEDED = {
    "the start's default": [ENDLESS, "r = descend(abs, 1)", "def solve(x0=r.x, k=2):\n    return k * x0"],
    "a long loop in a function": ["def slow():\n    for i in range(10**12): pass", "best = slow()", VERBOSE],
    "a long comprehension": ["best = sum(i for i in range(10**12))", VERBOSE],
    "a million unknowns": [NUMPY, "n = 1_000_000", "best = np.ones((n, n))", VERBOSE],
    "a missing data file": [NUMPY, "best = np.loadtxt('missing.csv')", VERBOSE],
    "runs of a class": [SOLVER, "S().run()\nS.run()", "solve = lambda x0: S.k * x0"],
    "runs of an object": [SOLVER, "s = S()\ns.put(4)\ns.run()", "solve = lambda x0: s.k / 2 * x0"],
    "a question about a constant": ["K = 2\nK = float(input())", SCALED],
    "a question around the function": ["if input():\n    K = 1\n    def solve(x0):\n        return 2 * x0"],
    "read only when verbose": [
        ENDLESS,
        "best = descend(abs, 1)",
        "def solve(x0, v=False):\n    return best if v else 2 * x0",
    ],
    "derived from a result": [
        ENDLESS,
        "r = descend(abs, 1)\nbest = r[0]",
        "solve = lambda x0, v=0: best if v else 2 * x0",
    ],
    "only printed": [
        ENDLESS,
        "best = descend(abs, 1)",
        "def solve(x0):\n    print(x0 - best)\n    return 2 * x0",
    ],
    "an inline loop": [
        "k = 0\nwhile k >= 0:\n    k += 1",
        "def solve(x0, v=False):\n    return k if v else 2 * x0",
    ],
    "typed in": ["name = input()", "def solve(x0, v=False):\n    return name if v else 2 * x0"],
    "a shared log": [
        "log = []\ndef descend(x):\n    while True:\n        log.append(x)",
        "descend(1)\nlog.append(descend(2))",
        "def solve(x0):\n    log.append(x0)\n    return 2 * len(log) * x0",
    ],
    "a counter": ["n = 0\ndef solve(x0):\n    global n\n    n += 1\n    return 2 * n * x0", "solve(1)"],
}
NOTEBOOKS = BUILDS | DEFINITIONS | OUT_OF_ORDER | REBOUND | UNNEEDED


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_runs_what_the_function_needs(answer, name):
    assert answer(from_cells(*NOTEBOOKS[name], "raise SystemExit")) == [2, 4]


@pytest.mark.parametrize("name", BUILDS | DEFINITIONS | OUT_OF_ORDER | UNNEEDED)
def test_so_does_a_script(answer, name):
    assert answer(from_script("\n".join(NOTEBOOKS[name]))) == [2, 4]


def test_a_notebook_of_a_thousand_experiments_is_within_the_limits(answer):
    experiments = ["K = 5\nr = solve(np.ones(2))\nprint(K, r)"] * 1000
    assert answer(from_cells(NUMPY, "K = 2", SCALED, *experiments)) == [2, 4]


def test_the_whole_file_runs_on_request(observe):
    submission = from_cells(
        HELPER, "1 / 0", HELPED, "if __name__ == '__main__':\n    solve = solve(1)\n    [][0]"
    )
    seen = observe(submission, whole_file=True)
    assert [(failure.exception, failure.location.cell) for failure in seen.skipped] == [
        ("ZeroDivisionError", 2),
        ("IndexError", 4),
    ]
    assert seen.runs[0].value.tolist() == [2, 4]


def test_an_experiment_that_is_really_needed_is_blamed_with_its_line(observe):
    seen = observe(from_cells(ENDLESS, "K = descend(abs, 1)", SCALED), seconds=0.3)
    assert (seen.runs[0].failure.kind, seen.runs[0].failure.location.cell) == ("timeout", 1)


def test_blanking_keeps_every_line_where_it_was(observe):
    loop = "if __name__ == '__main__':\n  for i in (1, 2):\n    print('é',\n      i)\n    K = 1 / (i - 2)"
    [failure] = observe(from_cells(loop, SCALED)).skipped
    assert (failure.location.cell, failure.location.line) == (1, 5)


def test_only_the_libraries_in_use_are_named_for_loading_ahead():
    cells = [
        "import pandas, scipy as sp\nfrom scipy import special",
        "solve = lambda x: sp.linalg.norm(special.erf(x))",
    ]
    imports = from_cells(*cells).extract("solve").program.imports
    assert {"scipy.linalg.norm", "scipy.special.erf"} <= set(imports)
    assert "pandas" not in imports


def test_source_for_a_plug_in_class_stands_alone():
    text = code("""
        import math
        from exercises import secret
        WEIGHTS = []
        for i in range(len("ab")):
            WEIGHTS.append(math.sqrt(4))
        class Bowl:
            def value(self):
                return sum(WEIGHTS)
        ANSWER = secret(Bowl)
    """)
    source, namespace = source_for(text, "Bowl"), {}
    exec(source, namespace)
    assert namespace["Bowl"]().value() == 4
    assert "secret" not in source
    with pytest.raises(InputError, match="Cup"):
        source_for(text, "Cup")
