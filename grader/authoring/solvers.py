"""An author's solvers: which arguments one takes, and what it returns on a case."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from grader.problems import oracles
from grader.problems.case import Case
from grader.sandbox.plain import to_plain

Solver = Callable[..., Any]
"""It is given those of the statement's arguments that it names."""

CALL_LIMIT = 30_000


def required_parameters(solver: Solver) -> tuple[str, ...]:
    """The names of its parameters that have no default."""
    code = getattr(solver, "__code__", None)
    if code is not None and not hasattr(solver, "__signature__"):
        return tuple(code.co_varnames[: code.co_argcount - len(solver.__defaults__ or ())])
    return tuple(name for name, p in inspect.signature(solver).parameters.items() if p.default is p.empty)


def solver_of(names: Sequence[str], solve: Callable[[dict[str, Any]], Any], like: Solver) -> Solver:
    """A solver with these parameters, which hands them to `solve`. Errors point to the one it is `like`."""

    def solver(**arguments: Any) -> Any:
        return solve(arguments)

    parameters = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names]
    vars(solver).update(__signature__=inspect.Signature(parameters), __wrapped__=like)
    solver.__name__ = getattr(like, "__name__", "")
    return solver


def taking(solver: Solver, stated: Collection[str]) -> Solver:
    """The solver, given the `stated` arguments even where it has a default for them, or only `*args`."""
    parameters = inspect.signature(solver).parameters.values()
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    if not named and any(p.kind is p.VAR_POSITIONAL for p in parameters):
        return solver_of(list(stated), lambda given: solver(*(given[name] for name in stated)), solver)
    names = [p.name for p in named if p.default is p.empty or p.name in stated]
    names = names if named or not parameters else list(stated)
    if tuple(names) == required_parameters(solver):
        return solver
    return solver_of(names, lambda given: solver(**given), solver)


@np.errstate(all="ignore")
def answer_of(solver: Solver, case: Case) -> Any:
    """What it returns, as it is. What it raises passes through, with its traceback."""
    value = solver(**oracles.arguments(case, required_parameters(solver), oracles.OracleLog(CALL_LIMIT)))
    return list(value) if isinstance(value, Iterator) else value


def is_same_answer(one: Any, other: Any, tolerance: float = 0.0) -> bool:
    """Whether two returned values agree, entry by entry."""
    one, other = to_plain(one), to_plain(other)
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        one, other = list(one.values()), list(other.values())
    if isinstance(one, list) and isinstance(other, list):
        pairs = zip(one, other, strict=False)
        return len(one) == len(other) and all(is_same_answer(*pair, tolerance) for pair in pairs)
    if isinstance(one, float | np.ndarray) and isinstance(other, float | np.ndarray):
        return np.shape(one) == np.shape(other) and np.allclose(one, other, tolerance, tolerance, True)
    return type(one) is type(other) and bool(one == other)
