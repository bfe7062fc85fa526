"""What the sandbox knows about outside packages: which are ready-made optimisers, and which are slow."""

import re
from collections.abc import Iterable

from grader.sandbox.places import numbered_statements
from grader.sandbox.protocol import Job, Program

OPTIMISERS = (
    *("scipy.optimize", "scipy.sparse.linalg", "scipy.odr", "statsmodels", "mpmath.calculus.optimization"),
    *("sklearn.linear_model", "sklearn.svm", "sklearn.neural_network", "sklearn.isotonic"),
    *("torch.optim", "jax.scipy.optimize", "jax.scipy.sparse.linalg", "jax.example_libraries.optimizers"),
    *("jaxopt", "optax", "optimistix", "autograd.misc.optimizers", "keras.optimizers"),
    *("tensorflow.keras.optimizers", "cvxpy", "cvxopt", "quadprog", "qpsolvers", "osqp", "ecos", "scs"),
    *("clarabel", "highspy", "pulp", "pyomo", "gurobipy", "mosek", "ortools", "gekko", "casadi", "nlopt"),
    *("cyipopt", "lmfit", "iminuit", "pymoo", "pyswarm", "pyswarms", "cma"),
)

POSTPONABLE = frozenset(package for package in OPTIMISERS if package.startswith("scipy."))
"""Students often import these and never use them, so they load only when they are needed."""

# Containers, test functions, differences and the sparse twins of scipy.linalg: none searches for a minimum.
_HARMLESS = {
    "scipy.optimize": re.compile(
        r"\b(OptimizeResult|OptimizeWarning|rosen\w*|approx_fprime|approx_derivative|check_grad|Bounds"
        r"|LinearConstraint|NonlinearConstraint|show_options)\b"
    ),
    "scipy.sparse.linalg": re.compile(
        r"\b(norm|\w*LinearOperator|aslinearoperator|IdentityOperator|spsolve\w*|splu|spilu|factorized"
        r"|inv|expm\w*|eigsh?|svds|onenormest|matrix_power)\b"
    ),
    "cvxopt": re.compile(r"\b(matrix|spmatrix|sparse|spdiag)\b"),
}

# A fixed list, because the server that imports them is not confined and must hold nothing of a job.
_SCIPY = ("linalg", "sparse", "sparse.linalg", "optimize", "special", "stats", "interpolate", "integrate")
_SLOW = (
    *("scipy", *(f"scipy.{name}" for name in (*_SCIPY, "spatial", "signal", "ndimage", "fft", "io"))),
    *(
        "sklearn",
        *(f"sklearn.{name}" for name in ("datasets", "metrics", "model_selection", "preprocessing")),
    ),
    *("sklearn.linear_model", "sklearn.svm", "cvxpy", "cvxopt"),
    *("numpy.ma", "numpy.polynomial", "numpy.testing"),
    *("pandas", "sympy", "mpmath", "autograd", "numdifftools", "torch"),
)

_NEEDS_REAL_MODULE = re.compile(r"\bmodules\b|\b(optimize|sparse\.linalg)[\w.]*\s+import\s*\*")


def is_within(name: str, packages: Iterable[str]) -> bool:
    """`*` stands for every package."""
    return any(package == "*" or f"{name}.".startswith(f"{package}.") for package in packages)


def is_well_known(package: str) -> bool:
    """Whether this is the name of a package that coursework uses."""
    return any(is_within(name, [package]) for name in (*OPTIMISERS, *_SLOW, "numba", "networkx", "symengine"))


def optimiser_package(name: str) -> str | None:
    return next((package for package in OPTIMISERS if f"{name}.".startswith(f"{package}.")), None)


def is_forbidden(name: str, allow: Iterable[str]) -> bool:
    package = optimiser_package(name)
    if package is None or is_within(name, allow):
        return False
    return not (package in _HARMLESS and _HARMLESS[package].search(name))


def can_postpone(package: str, program: Program, allow: Iterable[str]) -> bool:
    """Whether nothing suggests a legitimate use of this package of optimisers, so its import can wait."""
    if is_within(package, allow) or any(is_within(name, [package]) for name in allow):
        return False
    source = "\n".join(statement.source for statement in numbered_statements(program))
    harmless = _HARMLESS.get(package)
    return not (_NEEDS_REAL_MODULE.search(source) or (harmless and harmless.search(source)))


def worth_preloading(job: Job) -> frozenset[str]:
    wanted = {slow for name in job.program.imports for slow in _SLOW if f"{name}.".startswith(f"{slow}.")}
    wanted |= {"sympy"} if job.binding and job.binding.is_symbolic else set()
    postponed = {name for name in wanted & POSTPONABLE if can_postpone(name, job.program, job.allow)}
    return frozenset(wanted - postponed)
