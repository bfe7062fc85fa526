"""CPU time to load a notebook of the usual size and extract three functions: `python -m` this module."""

import statistics
import time

from grader.analysis.submission import Extract, load
from grader.submissions.uploads import upload_from_bytes
from tests.submissions.samples import notebook

IMPORTS = (
    "%matplotlib inline\nimport numpy as np\nimport matplotlib.pyplot as plt\nfrom numpy.linalg import norm"
)
PROBLEM = """
def rosenbrock(x):
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2

def gradient(x):
    return np.array([-400 * x[0] * (x[1] - x[0] ** 2) - 2 * (1 - x[0]), 200 * (x[1] - x[0] ** 2)])
"""
SEARCH = """
C1 = 1e-4

def backtracking(f, g, x, d, alpha=1.0, rho=0.5):
    while f(x + alpha * d) > f(x) + C1 * alpha * (g @ d):
        alpha *= rho
    return alpha
"""
SOLVER = '''
def NAME(f, grad, x0, tol=1e-8, max_iter=500):
    """A quasi-Newton method with a backtracking search."""
    x = np.array(x0, dtype=float)
    H, path = np.eye(len(x)), [x]
    for k in range(max_iter):
        g = grad(x)
        if norm(g) < tol:
            break
        d = -H @ g
        s = backtracking(f, g, x, d) * d
        y = grad(x + s) - g
        V = np.eye(len(x)) - np.outer(s, y) / (y @ s)
        H = V @ H @ V.T + np.outer(s, s) / (y @ s)
        x = x + s
        path.append(x)
    return path
'''
EXPERIMENT = """
x0 = np.array([-1.2, 1.0])
path = np.array(NAME(rosenbrock, gradient, x0))
print(f"{len(path)} steps to {path[-1]}")
plt.semilogy([rosenbrock(x) for x in path], label="NAME")
plt.xlabel("k")
plt.legend()
plt.show()
"""
NAMES = ("first", "second", "third")


def usual_notebook():
    cells = [IMPORTS, PROBLEM, SEARCH]
    for name in NAMES:
        plot = [{"output_type": "display_data", "data": {"image/png": "A" * 4500}}]
        experiment = {"cell_type": "code", "source": EXPERIMENT.replace("NAME", name), "outputs": plot}
        prose = {"cell_type": "markdown", "source": "Some words. " * 100}
        cells += [prose, SOLVER.replace("NAME", name), experiment, experiment]
    return notebook(*cells)


def milliseconds(upload):
    start = time.process_time()
    submission = load(upload)
    assert not submission.notes
    assert all(isinstance(submission.extract(name), Extract) for name in NAMES)
    return 1000 * (time.process_time() - start)


if __name__ == "__main__":
    data = usual_notebook()
    times = [milliseconds(upload_from_bytes("ana", "tarea.ipynb", data)) for _ in range(300)]
    print(f"{len(data) / 1000:.0f} KB: median {statistics.median(times):.1f} ms, best {min(times):.1f} ms")
