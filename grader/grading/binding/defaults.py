"""Values that a student's function asks for and the statement does not have, made from the case."""

from typing import Any

import numpy as np

from grader.grading.binding.roles import AT_X, ORACLES
from grader.problems.case import OBJECTIVE, REGION, Case
from grader.problems.feasible_sets import Box
from grader.problems.oracles import DEFAULT_C2, offers

_MADE = ("x1", "previous", "H0", "size", "interval", "c2", "step", "lipschitz", "tol", "max_iter")
BOUNDS = frozenset({"lower", "upper"})


def supplied(case: Case, told: set[str]) -> Case:
    lacking = [name for name in (*_MADE, *BOUNDS, *AT_X) if name in told and name not in case]
    return case.given(**{name: _made(name, case, told) for name in lacking}) if lacking else case


def can_supply(role: str, case: Case) -> bool:
    if role in ORACLES:
        return offers(case, role) and role != "line_search" and ("x0" in case or role == "f")
    if role in AT_X:
        return OBJECTIVE in case and "x" in case and "d" in case
    if role in BOUNDS:
        return isinstance(case.get(REGION), Box)
    if role in ("tol", "max_iter", "c2"):
        return True
    return role in _MADE and (
        "a" in case if role == "interval" else OBJECTIVE in case and np.ndim(case.get("x0")) == 1
    )


def _made(name: str, case: Case, told: set[str]) -> Any:
    if name in ("tol", "c2"):
        return 1e-6 if name == "tol" else case.get("search_c2", DEFAULT_C2)
    if name == "max_iter":
        return 200 if "tol" in told else 15
    if name in BOUNDS:
        return getattr(case[REGION], name)
    if name == "interval":
        return (case["a"], case["b"])
    if name in AT_X:
        g = case[OBJECTIVE].gradient(case["x"])
        return {"value": case[OBJECTIVE].value(case["x"]), "gradient": g, "slope": float(g @ case["d"])}[name]
    x0, objective = case["x0"], case[OBJECTIVE]
    curvature = max(case.facts.get("M", 0), float(np.linalg.norm(objective.hessian(x0), 2)))
    step = case.get("alpha", case.get("step", 1 / curvature))
    step = case["s"] if REGION in case and "s" in case else step
    # The second start is where the method itself would go first.
    second = x0 - step * objective.gradient(x0)
    starts = {"x1": second, "previous": x0, "H0": np.eye(len(x0))}
    return {"step": step, "lipschitz": 1 / step, "size": len(x0), **starts}[name]
