"""Finds the function that is meant for an exercise: by its stated name, by a tag, or by what it is called."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from grader.analysis.code import Code
from grader.analysis.submission import Definition
from grader.grading.binding.names import LOOSER_NAMES, OFTEN_CONFUSED, is_spelling_of, method_named, words_of
from grader.grading.binding.roles import roles_of
from grader.key.model import Call
from grader.sandbox.protocol import Parameter

_AROUND_A_SOLVER = re.compile(
    r"plot|grafic|test|prueba|probar|experiment|compar|print|imprim|tabla|table|main"
)
_RUNS_IT = re.compile(r"run|solve|fit|optimi[zs]|minimi[zs]|resolver|ejecut|correr|train|entren")
_ONE_STEP = re.compile(r"dir|direc\w+|step|paso|update|actualiz\w+")
_ENDS = {"tol", "max_iter"}
_MISSPELT = 0.85
_WIDTHS = ("delta", "dx")
"""Without its use, such a name is likelier a difference's width than a tolerance."""


@dataclass(frozen=True)
class Found:
    names: tuple[str, ...]
    """The functions that may be meant."""
    is_sure: bool


def find(exercise_id: str, call: Call, functions: Sequence[Definition], others: Collection[str]) -> Found:
    """`others` are the ids and function names of the assignment's other exercises."""
    names = [function.name for function in functions]
    if call.function != exercise_id and call.function in names:
        return Found((call.function,), True)
    if tagged := [
        function.name for function in functions if (function.tag or "").replace("-", "_") == exercise_id
    ]:
        return Found(tuple(tagged), len(tagged) == 1)
    unclaimed = [f for f in functions if not f.tag and f.name not in others]
    fitting = [f.name for f in unclaimed if _could_take(f, call.parameters)]
    spelt = [
        f.name for f in unclaimed if any(is_spelling_of(f.name, n) for n in (call.function, exercise_id))
    ]
    spare = [name for name in fitting if method_named(name) not in others]
    looser = LOOSER_NAMES.get(exercise_id, ())
    for tier in (
        [f.name for f in unclaimed if f.name == exercise_id],
        [name for name in spelt if name in fitting],
        [name for name in fitting if method_named(name) == exercise_id],
        [n for n in spare if not method_named(n) and is_spelling_of(n, call.function, _MISSPELT)],
        [name for name in spare if method_named(name) in looser],
        [
            f.name
            for f in unclaimed
            if f.name in fitting and {*map(method_named, f.choices)} & {exercise_id, *looser}
        ],
        spelt,
        # One that is tied to the student's own example is there all the same.
        [
            f.name
            for f in unclaimed
            if method_named(f.name) == exercise_id and _is_no_helper(f, call.parameters)
        ],
    ):
        if meant := _likeliest([f for f in unclaimed if f.name in tier], call.parameters):
            return Found(meant, len(meant) == 1)
    kin = next((family for family in OFTEN_CONFUSED if exercise_id in family), ())
    possible = [
        f
        for f in unclaimed
        if (f.name in spare and method_named(f.name) in kin)
        or (not method_named(f.name) and _may_be_solver(f, call.parameters))
    ]
    return Found(_likeliest(possible, call.parameters), False)


def _likeliest(functions: Sequence[Definition], statement: Sequence[str]) -> tuple[str, ...]:
    """A solver is likelier than its one-line helper, or than a call of SciPy to compare it with."""
    with_oracle = [f for f in functions if _takes_an_oracle(f, statement)] or functions
    entries = entry_points([f.name for f in with_oracle])
    return tuple(f.name for f in with_oracle if f.name in entries and f.has_loop) or entries


def entry_points(names: Sequence[str]) -> tuple[str, ...]:
    """Of a class with `run`, `step` and `report`, only `run`."""
    parts = [name.rpartition(".") for name in names]
    run = {owner for owner, _, method in parts if owner and _RUNS_IT.match(method)}
    return tuple(
        owner + dot + method
        for owner, dot, method in parts
        if owner not in run or _RUNS_IT.match(method) or (method_named(method) and not method_named(owner))
    )


def looks_like_a_solver(function: Definition, exercise_id: str, statement: Sequence[str]) -> bool:
    named = method_named(function.name)
    if named is None:
        return _may_be_solver(function, statement)
    is_named = named == exercise_id or named in LOOSER_NAMES.get(exercise_id, ())
    return is_named and (_could_take(function, statement) or named not in LOOSER_NAMES["steepest_descent"])


def _plain_roles(function: Definition, statement: Collection[str]) -> set[str]:
    """As far as the parameters' names alone tell."""
    declared = [Parameter(name, required=True) for name in function.parameters if name not in _WIDTHS]
    return set(roles_of(declared, Code("", function.name), statement).values())


def _takes_an_oracle(function: Definition, statement: Sequence[str]) -> bool:
    return bool(_plain_roles(function, statement) & {"f", "grad"} & set(statement))


def _could_take(function: Definition, statement: Sequence[str]) -> bool:
    return len(function.parameters) >= min(2, len(statement)) and _is_no_helper(function, statement)


def _is_no_helper(function: Definition, statement: Sequence[str]) -> bool:
    """Nor a solver of another kind of problem."""
    roles = _plain_roles(function, [*statement, "A"] if "a" not in statement else statement)
    if any(map(_AROUND_A_SOLVER.match, words_of(function.name))):
        return False
    has_oracle = bool(roles & {"f", "grad"})
    if "x0" not in statement:
        return "a" not in statement or "direction" not in roles
    letters = {name.rstrip("_k") for name in function.parameters}
    is_one_step = not function.has_loop and any(map(_ONE_STEP.fullmatch, words_of(function.name)))
    if "direction" in roles or {"s", "y"} <= letters or (is_one_step and not roles & _ENDS):
        return False
    is_linear = {"matrix", "rhs"} <= roles
    if "b" in statement:
        return is_linear or not has_oracle
    # `gradiente(f, x, h)` differences f, and `gradiente(x, A, b)` is part of an example.
    is_derivative = (
        "descen" not in function.name.lower() and method_named(function.name) == "gradient_descent"
    )
    is_derivative &= not roles & {*_ENDS, "step"} and not {"f", "grad"} <= roles
    return (has_oracle or not is_linear) and not is_derivative


def _may_be_solver(function: Definition, statement: Sequence[str]) -> bool:
    roles = _plain_roles(function, statement)
    pairs = ({"f", "grad"}, {"matrix", "rhs"}, {"lower", "upper"})
    is_telling = bool(roles & _ENDS) or any(pair <= roles for pair in pairs)
    is_obscure = len(function.parameters) > 2 and not roles & {"f", "grad", "x0"}
    return (is_telling or is_obscure) and _could_take(function, statement)
