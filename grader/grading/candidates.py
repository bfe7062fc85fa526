"""Tells a solver from the helpers, plots and examples around it, by its name and its parameters' names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grader.analysis.code import Code
from grader.analysis.submission import Definition
from grader.authoring.lexicon import Lexicon, words_of
from grader.authoring.method import Method
from grader.grading.roles import roles_of
from grader.sandbox.protocol import Parameter

_AROUND_A_SOLVER = re.compile(
    r"plot|grafic|test|prueba|probar|experiment|compar|print|imprim|tabla|table|main"
)
_RUNS_IT = re.compile(r"run|solve|fit|optimi[zs]|minimi[zs]|resolver|ejecut|correr|train|entren|__call__")
_ONE_STEP = re.compile(r"dir|direc\w+|step|paso|update|actualiz\w+")
_ENDS = {"tol", "max_iter"}
_WIDTHS = ("delta", "dx")
"""Without its use, such a name is likelier a difference's width than a tolerance."""


def likeliest(functions: Sequence[Definition], method: Method, lexicon: Lexicon) -> tuple[str, ...]:
    """The names of those that take an oracle and have a loop, if any do.

    A solver is likelier than its one-line helper, or than a call of SciPy to compare it with.
    """
    oracles = {"f", "grad"} & set(method.roles) | {method.roles[name] for name in method.needs}
    with_oracle = [f for f in functions if _plain_roles(f, method) & oracles] or functions
    entries = entry_points([f.name for f in with_oracle], lexicon)
    return tuple(f.name for f in with_oracle if f.name in entries and f.has_loop) or entries


def likeness(function: Definition, method: Method) -> int:
    """How many of the statement's roles its parameters seem to have, less those that they lack."""
    roles, due = _plain_roles(function, method), set(method.roles.values()) - {"", *_ENDS}
    unnamed = sum(not role for role in method.roles.values())
    return len(roles & due) - len(due - roles) - (len(function.parameters) < unnamed)


def entry_points(names: Sequence[str], lexicon: Lexicon) -> tuple[str, ...]:
    """Those that a caller would start with: of a class with `run`, `step` and `report`, only `run`."""
    parts, named = [name.rpartition(".") for name in names], lexicon.method_named
    run = {owner for owner, _, method in parts if owner and _RUNS_IT.match(method)}
    return tuple(
        owner + dot + method
        for owner, dot, method in parts
        if owner not in run or _RUNS_IT.match(method) or (named(method) and not named(owner))
    )


def looks_like_a_solver(function: Definition, method: Method, lexicon: Lexicon) -> bool:
    """Whether its name, or else its parameters, suggest this method."""
    entry = lexicon.entry_for(function.name)
    if entry is None:
        return may_be_solver(function, method, lexicon)
    is_named = entry.id in (method.id, *method.loose_names)
    return is_named and (could_take(function, method, lexicon) or not entry.is_like_a_derivative)


def may_be_solver(function: Definition, method: Method, lexicon: Lexicon) -> bool:
    """Whether its parameters alone suggest a solver for the method's kind of problem."""
    roles = _plain_roles(function, method)
    pairs = ({"f", "grad"}, {"matrix", "rhs"}, {"lower", "upper"})
    is_telling = bool(roles & _ENDS) or any(pair <= roles for pair in pairs)
    is_telling |= any(method.roles[name] in roles for name in method.needs)
    is_obscure = len(function.parameters) > 2 and not roles & {"f", "grad", "x0"}
    return (is_telling or is_obscure) and could_take(function, method, lexicon)


def could_take(function: Definition, method: Method, lexicon: Lexicon) -> bool:
    """Whether it has the parameters to be given the method's problems."""
    return len(function.parameters) >= min(2, len(method.roles)) and is_no_helper(function, method, lexicon)


def is_no_helper(function: Definition, method: Method, lexicon: Lexicon) -> bool:
    """False for a plot, a test, a single step, a derivative, or a solver of another kind of problem."""
    statement = method.roles
    roles = _plain_roles(
        function, method if "a" in statement else replace(method, roles={**statement, "A": "matrix"})
    )
    if is_around_a_solver(function.name):
        return False
    has_oracle = bool(roles & {"f", "grad"})
    if "x0" not in statement:
        return "a" not in statement or "direction" not in roles
    letters = {name.rstrip("_k") for name in function.parameters}
    is_one_step = not function.has_loop and any(map(_ONE_STEP.fullmatch, words_of(function.name)))
    if "direction" in roles or {"s", "y"} <= letters or (is_one_step and not roles & _ENDS):
        return False
    is_linear = {"matrix", "rhs"} <= roles
    if method.has("rhs"):
        return is_linear or not has_oracle
    # `gradiente(f, x, h)` differences f, and `gradiente(x, A, b)` is part of an example.
    entry = lexicon.entry_for(function.name)
    is_derivative = entry is not None and entry.is_like_a_derivative and "descen" not in function.name.lower()
    is_derivative &= not roles & {*_ENDS, "step"} and not {"f", "grad"} <= roles
    return (has_oracle or not is_linear) and not is_derivative


def is_around_a_solver(name: str) -> bool:
    """Whether it is named as a plot, a test or the like."""
    return any(map(_AROUND_A_SOLVER.match, words_of(name)))


def _plain_roles(function: Definition, method: Method) -> set[str]:
    """Its parameters' roles, as far as their names alone tell."""
    declared = [Parameter(name, required=True) for name in function.parameters if name not in _WIDTHS]
    return set(roles_of(declared, Code(), method).values())
