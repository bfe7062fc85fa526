"""What costs a student nothing."""

import importlib.util

import pytest

from grader.sandbox.wire import MAX_PRINTED
from tests.sandbox.jobs import CASES, job, solver, value_of

HARMLESS = {
    "pyplot": """
        import matplotlib.pyplot as plt, seaborn as sns
        from mpl_toolkits.mplot3d import Axes3D
        plt.rcParams["font.size"] = 3
        fig, (left, right) = plt.subplots(1, 2, figsize=(8, 3))
        line, = left.plot(x0, label="x")
        for ax in plt.subplots(2, 2)[1].flat: ax.set_title(f"{plt.gca().get_xlim()[0]:.2f}")
        low, high = right.get_ylim()
        with sns.axes_style("dark"): plt.figure().add_subplot(projection="3d").plot(x0 * high)
        plt.savefig("figuras/a.png"); plt.pause(100); plt.show()
    """,
    "colours": """
        import matplotlib.pyplot as plt
        assert len(list(zip(range(9), plt.cm.viridis(np.linspace(0, 1, 7))))) == 7
    """,
    "log in a folder": "with open('resultados/a/log.txt', 'w') as log: log.write('k')",
    "colab": "from google.colab import drive\ndrive.mount('/c')\ndisplay(x0)\nget_ipython().system('x')",
    "tqdm": """
        from tqdm.auto import tqdm, trange
        with tqdm(total=3) as bar: bar.update(1)
        assert [*tqdm(range(2), desc="a"), *trange(1)] == [0, 1, 0]
    """,
    "numba": """
        import numba
        @numba.njit(cache=True)
        def twice(x): return sum(x for _ in numba.prange(2))
        assert twice(2) == numba.jit(lambda: 4)() == 4
    """,
    "numba types": """
        import numba as nb
        from numba import float64, int64, types
        from numba.typed import Dict, List
        @nb.njit(float64[:](float64[::1], int64))
        def copied(x, n): return np.zeros(n, dtype=nb.float64) + x.astype(types.float64)
        @nb.vectorize([float64(float64)])
        def size(t): return t if t > 0 else -t
        path, table = List.empty_list(float64[:]), Dict.empty(int64, float64)
        path.append(size(copied(-x0, nb.int32(2.5)))); table[1] = float64(2)
        assert path[0].tolist() == [1, table[1]] == List([1, 2])
    """,
    "psutil": """
        import os, psutil
        from psutil import Process
        before = Process(os.getpid()).memory_info().rss / 2**20
        assert psutil.Process().memory_info()[0] / 2**20 - before < 1 < psutil.cpu_count(logical=False)
        assert psutil.virtual_memory().percent < 90 and psutil.cpu_percent(interval=100) < 90
        assert round(psutil.cpu_times().user) >= 0
    """,
    "thread pools": """
        from multiprocessing.dummy import Pool
        from multiprocessing.pool import ThreadPool
        pools = [ThreadPool(100) for _ in range(100)]
        assert pools[0].map(lambda t: 2 * t, x0) == [2, 4] == list(pools[1].imap_unordered(abs, [2, -4]))
        with Pool() as pool:
            assert pool.starmap_async(pow, [(2, 3)]).get() == [pool.apply_async(pow, (2, 3)).get(1)] == [8]
            assert not pool.apply_async(lambda: 1 / 0).successful()
    """,
    "process pools": """
        import concurrent.futures as futures, multiprocessing
        def moved(x):
            x += 1
            return x[0]
        with multiprocessing.Pool(2) as pool, futures.ProcessPoolExecutor(2) as executor:
            assert pool.map(moved, [x0, x0]) == [2, 2] == list(executor.map(moved, [x0, x0]))
            assert [done.result() for done in futures.as_completed([executor.submit(f, x0)])] == [2.5]
    """,
    "missing package": "import not_installed.at_all as n\nfrom not_installed import thing",
    "fallback": "try:\n import not_installed as xp\nexcept ImportError:\n xp = np\nassert xp is np",
    "table": """
        import pandas as pd
        table = pd.DataFrame(columns=["k", "f"])
        table.loc[len(table)] = [0, f(x0)]
        print(table.round(2).to_string(index=False))
    """,
    "warnings": "np.log(x0 - 5) / 0; np.exp(1e4 * x0); np.matrix(x0); np.mean([])",
    "old names": "assert np.float(1) == np.int(1) == np.product(np.mat([1])) < np.Inf and np.NaN != np.NaN",
    "column product": "import math\nc = x0[:, None]\nassert float(c.T @ c) == 5 and math.sqrt(c.T @ c) > 2",
    "pauses": "import time\ninput('Pulsa Enter')\nfor _ in range(1000): time.sleep(1)\nbreakpoint()",
    "log file": "with open('log.txt', 'w') as log: log.write('x')\nnp.savetxt('x.csv', x0)",
    "temporary file": "import tempfile\nwith tempfile.TemporaryDirectory() as d: np.save(d + '/a', x0)",
    "threads": "from concurrent.futures import ThreadPoolExecutor as P\nwith P(2) as p: list(p.map(f, [x0]))",
    "fresh imports": "import importlib\nimportlib.invalidate_caches()\nimport statistics, graphlib",
    "closed output": "import sys\nsys.stdout.close()",
    "clear screen": "import os\nos.system('cls')",
}


@pytest.mark.parametrize("name", HARMLESS)
def test_inside_the_function(usual, name):
    source = solver(HARMLESS[name], "import numpy as np") + "    return x0\n"
    assert value_of(usual, source) == [1, 2]


def test_all_of_it_on_the_portable_path(portable):
    steps = [solver(body).replace("solve(", f"step{k}(") for k, body in enumerate(HARMLESS.values())]
    calls = [f"step{k}(f, grad, x0)" for k in range(len(steps))]
    source = "import numpy as np" + "".join(steps) + solver("\n".join([*calls, "return x0"]))
    assert value_of(portable, source) == [1, 2]


@pytest.mark.parametrize("accident", ["exit()", "n = int(input())", "1 / 0", "while input() != 'q': pass"])
def test_a_failed_statement_is_only_noted(usual, accident):
    seen = usual.run(job(solver("return K", f"{accident}\nK = 3")))
    assert [failure.location.line for failure in seen.skipped] == [1] and seen.runs[0].value == 3


def test_exit_ends_only_its_case(usual):
    first, second, _ = usual.run(job(solver("if x0[0] == 1: exit()\nreturn 1"), CASES)).runs
    assert (first.failure.exception, second.value) == ("SystemExit", 1)


def test_a_missing_package_that_is_needed_is_named(usual):
    (run,) = usual.run(job(solver("return n.norm(x0)", "import not_installed as n"))).runs
    assert run.failure.exception == "ModuleNotFoundError" and "not_installed" in run.failure.message


@pytest.mark.skipif(importlib.util.find_spec("pandas") is not None, reason="pandas is installed")
@pytest.mark.parametrize("use", ["table.T", "x0 + float(table.iloc[0, 0])", "np.array(table.values)"])
def test_no_number_is_read_from_an_absent_table(usual, use):
    source = solver(f"table = pd.DataFrame([x0])\nreturn {use}", "import numpy as np, pandas as pd")
    assert usual.run(job(source)).runs[0].failure.message == "No module named 'pandas'"


def test_a_table_that_is_returned_gives_its_rows(usual):
    body = "table = pd.DataFrame([x0], columns=['a', 'b'])\ntable.loc[len(table)] = 2 * x0\nreturn table"
    assert value_of(usual, solver(body, "import pandas as pd")) == [[1, 2], [2, 4]]


def test_each_case_sees_a_file_just_loaded(either):
    source = """
        import numpy as np, random
        history, count, H, rng, own = [], 0, np.zeros(1), np.random.default_rng(1), random.Random(1)
        class State: steps = []
        def solve(f, grad, x0, seen={}):
            global count
            count += 1; history.append(1); State.steps.append(1); seen[x0[0]] = 1; H[0] += 1
            drawn = [rng.random(), own.random(), random.random(), np.random.rand()]
            fresh = np.random.default_rng().random()
            return [count, len(history), len(State.steps), len(seen), H[0], fresh, *drawn]
    """
    values = [run.value.tolist() for _ in range(2) for run in either.run(job(source, CASES)).runs]
    assert values[0][:5] == [1] * 5 and values == [values[0]] * 6


def test_both_paths_observe_the_same(usual, portable):
    body = """
        print(x0, list({"a", "b", "c"}))
        A = np.random.rand(2, 2)
        return {"x": np.linalg.solve(A, grad(x0)), "k": 1 // int(x0[0] - 2)}
    """
    work = job(solver(body, "import numpy as np\nopen('absent.txt')"), CASES, trace=True)
    seen = usual.run(work)
    assert len(seen.runs) == 3 and repr(seen) == repr(portable.run(work))


def test_printing_keeps_its_beginning_and_end(usual):
    (run,) = usual.run(job(solver("for k in range(20_000): print(k, x0 / 2)\nprint('fin')"))).runs
    assert run.failure is None and len(run.printed) <= MAX_PRINTED
    assert run.printed.startswith("0 [0.5 1. ]\n") and run.printed.endswith("19999 [0.5 1]\nfin\n")
