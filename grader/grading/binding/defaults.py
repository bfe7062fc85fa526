"""Default arguments: what a student's function asks for and the statement lacks, made from the case."""

from collections.abc import Collection
from typing import Any

import numpy as np

from grader.authoring.method import ROLES, Method
from grader.grading.roles import AT_X
from grader.problems.case import OBJECTIVE, REGION, Case
from grader.problems.feasible_sets import Box
from grader.problems.line_search import DEFAULT_C2
from grader.problems.oracles import offers

_MADE = ("x1", "previous", "origin", "H0", "size", "interval", "c2", "step", "lipschitz", "tol", "max_iter")
BOUNDS = frozenset({"lower", "upper"})


def with_defaults(case: Case, given: Collection[str], method: Method) -> Case:
    """The case with a value for each of the arguments `given` that it lacks."""
    lacking = [name for name in (*_MADE, *BOUNDS, *AT_X) if name in given and name not in case]
    return case.given(**{name: _made(name, case, given, method) for name in lacking}) if lacking else case


def can_make(role: str, case: Case) -> bool:
    """Whether an argument for this role can be made from the case."""
    if ROLES.get(role) == "oracle":
        return offers(case, role) and role != "line_search" and ("x0" in case or "x" in case or role == "f")
    if role in AT_X:
        return OBJECTIVE in case and "x" in case and "d" in case
    if role in ("matrix", "rhs"):
        return "solution" in case.facts and "x0" in case
    if role in BOUNDS:
        return isinstance(case.get(REGION), Box)
    if role in ("tol", "max_iter", "c2") or (role == "size" and "x" in case):
        return True
    return role in _MADE and (
        "a" in case if role == "interval" else OBJECTIVE in case and np.ndim(case.get("x0")) == 1
    )


def _made(name: str, case: Case, given: Collection[str], method: Method) -> Any:
    if name in ("tol", "c2"):
        return 1e-6 if name == "tol" else case.get("search_c2", DEFAULT_C2)
    if name == "max_iter":
        return 200 if "tol" in given else 15
    if name in BOUNDS:
        return getattr(case[REGION], name)
    if name == "interval":
        return (case["a"], case["b"])
    if name == "size":
        return len(case["x0" if "x0" in case else "x"])
    if name in AT_X:
        g = case[OBJECTIVE].gradient(case["x"])
        return {"value": case[OBJECTIVE].value(case["x"]), "gradient": g, "slope": float(g @ case["d"])}[name]
    x0, objective = case["x0"], case[OBJECTIVE]
    curvature = max(case.facts.get("M", 0), float(np.linalg.norm(objective.hessian(x0), 2)))
    step = 1 / curvature if method.searches else case.get(method.name_of("step"), 1 / curvature)
    # The second start is where the method itself would go first.
    second = x0 - step * objective.gradient(x0)
    starts = {"x1": second, "previous": x0, "origin": 0 * x0, "H0": np.eye(len(x0))}
    return {"step": step, "lipschitz": 1 / step, **starts}[name]
