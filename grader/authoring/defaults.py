"""What an exercise leaves out, worked out from a few runs of its reference."""

import copy
import dis
import inspect
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle, islice
from typing import Any

import numpy as np

from grader.answers.histories import Points
from grader.answers.shape import Shape, members
from grader.answers.values import Matrix, Number, Parts, Truth, Vector, Word
from grader.authoring import faults
from grader.authoring.exercise import Drawer, Exercise, ProblemFamily, Variant
from grader.authoring.problem_families import LIMITS, Drawers, case_from
from grader.authoring.solvers import (
    Solver,
    answer_of,
    is_same_answer,
    required_parameters,
    solver_of,
    taking,
)
from grader.checks.check import Check
from grader.checks.iterates import Iterates
from grader.checks.stop import Count, Stop
from grader.checks.trajectory import lengths
from grader.checks.values import Value
from grader.errors import AuthorError
from grader.problems.case import OBJECTIVE, Case
from grader.sandbox.plain import to_plain
from grader.text import tr

_SAMPLES, _SAMPLES_OF_WORDS, _PUBLIC = 4, 200, 2
_NEIGHBOURS = {"one_step_fewer": -1, "one_step_more": 1}

_Run = tuple[Case, Any]


def defaults_of(exercise: Exercise, left_out: Sequence[str]) -> dict[str, Any]:
    """A value for each of these fields, any other that changes with them, and the `usual` parameters."""
    found: dict[str, Any] = {}
    reference, hidden, families = exercise.reference, exercise.hidden, exercise.problems
    if families:
        found["reference"] = reference = _with_stated_parameters(reference, families)
        method = exercise.method.completed("", required_parameters(reference), has_path=False)
        drawers = Drawers(reference, method)
        hidden = [drawers.drawer(family, drawers.as_given) for family in families]
    cases = [*(() if "public" in left_out else exercise.public), *_drawn(hidden, _SAMPLES * len(hidden))]
    runs = faults.runs_of(reference, cases, families or hidden)
    shape = found["returns"] = _shape(reference, runs, hidden) if "returns" in left_out else exercise.returns
    if families:
        own = [drawer for drawer in exercise.hidden if not hasattr(drawer, "ending")]
        found["hidden"] = hidden = [*drawers.of(families, has_path=isinstance(shape, Points)), *own]
        found["usual"] = tuple(name for name in method.roles if name in drawers.supplied)
    if "public" in left_out:
        found["public"] = [case for drawer in hidden[:_PUBLIC] for case in _drawn([drawer], 1)]
    if "checks" in left_out:
        found["checks"] = _checks(shape, runs)
        if not isinstance(shape, Points | Truth | Word) and _stops_on_tol(reference):
            stated = [variant for variant in exercise.variants if variant.id not in _NEIGHBOURS]
            found["variants"] = [*stated, *_neighbours(reference)]
    return found


def _with_stated_parameters(reference: Solver, families: Sequence[ProblemFamily]) -> Solver:
    """A parameter with a default is the statement's too, if it is a limit or the problems give it a value."""
    faults.require_drawers(families, "problems")
    drawn = _drawn([partial(case_from, family) for family in families], len(families))
    return taking(reference, {*LIMITS, *(name for case in drawn for name in case.values)})


def _drawn(drawers: Sequence[Drawer], count: int) -> Iterator[Case]:
    rng = np.random.default_rng(count)
    return islice(filter(None, (drawer(rng) for drawer in islice(cycle(drawers), 60 * count))), count)


def _shape(reference: Solver, runs: Sequence[_Run], drawers: Sequence[Drawer]) -> Shape:
    case, value = max(runs, key=lambda run: len(members(to_plain(run[1]))))
    plain = to_plain(value)
    if isinstance(plain, bool):
        return Truth()
    if isinstance(plain, str):
        return Word(tuple((word,) for word in _words(reference, drawers, runs)))
    if isinstance(plain, float):
        return Number()
    if isinstance(value, tuple | Mapping):
        parts = list(value.values() if isinstance(value, Mapping) else value)
        are_numbers = all(isinstance(to_plain(part), float | bool | np.ndarray) for part in parts)
        if are_numbers and not any(isinstance(part, list) and _start_of(part, case) for part in parts):
            return Parts(
                tuple(map(str, value)) if isinstance(value, Mapping) else _names(reference, len(parts))
            )
    elif isinstance(plain, np.ndarray):
        # A projection, say, may return its own argument, but not on every case.
        starts = {_start_of(answer, one) for one, answer in runs}
        iterates, x0 = any(name in case for name in LIMITS), np.shape(case.get("x0", [[]]))
        if (iterates or isinstance(value, list)) and len(starts) == 1 and (start := starts.pop()):
            return Points(start)
        if isinstance(value, list) and plain.shape[1:] == x0 and (iterates or x0):
            return Points()
        if isinstance(value, list) and iterates and plain.ndim <= 2 and plain.shape != x0:
            return Points(())
        return Vector() if plain.ndim == 1 else Matrix()
    raise AuthorError(
        tr(
            "the reference should return one thing to compare: the list of iterates, a number, an array, a "
            "word, or a tuple of numbers and arrays. For anything else, state `returns` and `checks`.",
            "la referencia debe devolver una sola cosa que comparar: la lista de iterados, un número, un "
            "arreglo, una palabra o una tupla de números y arreglos. Si no, indica `returns` y `checks`.",
        ),
        "reference",
        reference,
    )


def _start_of(history: Any, case: Case) -> tuple[str, ...]:
    """The arguments that the first row is made of, if this is a history."""
    rows = to_plain(history)
    if not (isinstance(rows, np.ndarray) and 1 <= rows.ndim <= 2 and len(rows)):
        return ()
    names = sorted(case.values, key=lambda name: name != "x0")
    numbers = [name for name in names if isinstance(case[name], int | float | np.ndarray)]
    if whole := next((name for name in numbers if np.array_equal(case[name], rows[0])), None):
        return (whole,)
    ends = [next((n for n in numbers if np.array_equal(case[n], end)), "") for end in np.ravel(rows[0])]
    return tuple(ends) if all(ends) and len(set(ends)) == 2 == len(ends) else ()


def _words(reference: Solver, drawers: Sequence[Drawer], runs: Sequence[_Run]) -> list[str]:
    words = {value for _, value in runs}
    for case in _drawn(drawers, _SAMPLES_OF_WORDS):
        with suppress(Exception):
            words.add(answer_of(reference, case))
    return sorted(word for word in words if isinstance(word, str))


def _names(reference: Solver, count: int) -> tuple[str, ...]:
    """Those in its last `return x, y`, or else letters."""
    function = inspect.unwrap(reference)
    source = getattr(function, "__globals__", {}).get("__source__", "").split("\n")
    lines = sorted({line for *_, line in function.__code__.co_lines() if line}) if source[1:] else []
    returned = re.findall(r"return \(?(\w+(?:, *\w+)+)\)?$", "\n".join(source[n - 1] for n in lines), re.M)
    names = re.split(", *", returned[-1]) if returned else []
    return tuple(names if len(names) == count else (chr(ord("a") + n) for n in range(count)))


def _checks(shape: Shape, runs: Sequence[_Run]) -> list[Check]:
    if not isinstance(shape, Points):
        return [Value()]
    rules = (rule for rule in ("gradient", "step") if all(_ends_by(rule, *run) for run in runs))
    return [Iterates(), next((Stop(rule=rule) for rule in rules), Count())]


def _ends_by(rule: str, case: Case, history: Any) -> bool:
    """Whether the run ends at the first iterate that meets this rule."""
    if "tol" not in case or (rule == "gradient" and not hasattr(case.get(OBJECTIVE), "hessian")):
        return False
    rows = np.reshape(to_plain(history), (len(history), -1))
    if rule == "step":
        met = lengths(np.diff(rows, axis=0)) <= case["tol"]
    else:
        is_point = rows.shape[1] == case[OBJECTIVE].size
        met = (
            lengths(np.array([case[OBJECTIVE].gradient(x) for x in rows])) <= case["tol"] if is_point else []
        )
    return bool(len(met) and met[-1] and not any(met[:-1]))


def _stops_on_tol(reference: Solver) -> bool:
    """In a function with no loop, `tol` is a threshold like any other."""
    parameters, code = required_parameters(reference), getattr(inspect.unwrap(reference), "__code__", None)
    loops = code and any("JUMP_BACKWARD" in step.opname for step in dis.get_instructions(code))
    return "tol" in parameters and ("max_iter" in parameters or bool(loops))


def _neighbours(reference: Solver) -> Iterator[Variant]:
    """One step more or fewer costs nothing, even where the answer is the last point alone."""
    for name, change in _NEIGHBOURS.items():
        solve = partial(_one_step_off, reference, change)
        yield Variant(name, solver_of(required_parameters(reference), solve, reference))


def _one_step_off(reference: Solver, change: int, given: dict[str, Any]) -> Any:
    def answer(**changed: Any) -> Any:
        return reference(**{n: v if callable(v) else copy.deepcopy(v) for n, v in (given | changed).items()})

    # The logarithm of the factor doubles, so that no iterate is skipped.
    changes: list[dict[str, Any]] = [{"tol": given["tol"] / 1.01 ** (change * 2**n)} for n in range(11)]
    changes[:0] = [{"max_iter": given["max_iter"] + change}] if "max_iter" in given else []
    own = answer()
    return next((other for c in changes if not is_same_answer(own, other := answer(**c))), own)
