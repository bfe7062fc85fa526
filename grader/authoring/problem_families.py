"""From an exercise's `problems` to the drawers of its cases, with usual values for what they leave out."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from grader.authoring.exercise import Drawer, ProblemFamily
from grader.authoring.method import Method
from grader.authoring.solvers import Solver, answer_of, is_same_answer, required_parameters
from grader.errors import AuthorError
from grader.formulas.errors import FormulaError
from grader.formulas.formula import Formula
from grader.problems.case import FROM_A_FAMILY, OBJECTIVE, Case
from grader.problems.from_formulas import FormulaCurve, FormulaObjective
from grader.problems.objective import Objective
from grader.problems.oracles import CallLimitReached, offers
from grader.problems.sampling import between, whole
from grader.text import tr

LIMITS = ("tol", "max_iter")
_FINE, _LOOSE, _UNREACHED = (1e-6, 1e-4), (3e-3, 5e-2), (1e-10, 1e-9)
_AMPLE, _FIXED, _SHORT = (100, 150), (12, 40), (2, 8)
_BY_ROLE = {"momentum": (0.3, 0.7), "shrink": (0.3, 0.7), "c1": (0.01, 0.3), "c2": (0.5, 0.9)}
_FEWEST_DRAWERS, _FEWEST_FOR_A_FORMULA = 6, 16
_LOOSENINGS = 5


def case_from(family: ProblemFamily, rng: Generator) -> Case | None:
    """One draw. A dict is read as the arguments of `case`, and a formula as the objective."""
    drawn = family(rng)
    if drawn is None:
        return None
    if isinstance(drawn, Objective):
        drawn = {OBJECTIVE: drawn}
    if not isinstance(drawn, Mapping | Case):
        raise AuthorError(
            tr(
                "a function of `problems` returns the arguments by name, as in `dict(x0=..., step=...)`, "
                "but this one returns a {kind}.",
                "una función de `problems` devuelve los argumentos por su nombre, como en "
                "`dict(x0=..., step=...)`, pero esta devuelve un {kind}.",
                kind=type(drawn).__name__,
            ),
            "problems",
            family,
        )
    values, facts = (dict(drawn.values), drawn.facts) if isinstance(drawn, Case) else (dict(drawn), {})
    for name, value in list(values.items()):
        if name in ("f", "g", OBJECTIVE) and isinstance(value, str | Objective):
            del values[name]
            values[OBJECTIVE] = _read(value, values.get("x0"), family) if isinstance(value, str) else value
        elif isinstance(value, list) and _is_several_arrays(value):
            values[name] = tuple(value)
        elif isinstance(value, tuple) and name == "x0":
            values[name] = list(value)
        elif isinstance(value, Generator) and name == "rng":
            values[name] = int(value.integers(2**31))
    return Case({}, facts).given(**values).knowing(**{FROM_A_FAMILY: True})


def _is_several_arrays(items: list[Any]) -> bool:
    """Whether they would not survive as one array of floats: they are indices, or differ in length."""
    if not all(isinstance(item, np.ndarray | list) for item in items):
        return False
    are_indices = all(isinstance(item, np.ndarray) and item.dtype.kind in "iu" for item in items)
    return are_indices or len({len(item) for item in items}) > 1


def _read(text: str, x0: Any, family: ProblemFamily) -> object:
    try:
        if np.ndim(x0) == 0:
            return FormulaCurve(Formula.read(text, ["x"]), float(1 if x0 is None else x0))
        return FormulaObjective(Formula.read(text, [f"x{i + 1}" for i in range(len(x0))]))
    except FormulaError as error:
        message = tr(
            "the formula cannot be read. {error} Its variables are x1, x2, … for a list `x0`, and else x.",
            "no se puede leer la fórmula. {error} Sus variables son x1, x2, … si `x0` es lista; si no, x.",
            error=error,
        )
        raise AuthorError(message, "problems", family) from None


@dataclass(frozen=True)
class Drawers:
    """Makes the drawers for one reference."""

    reference: Solver
    method: Method
    supplied: set[str] = field(default_factory=set)
    """The parameters that have been given a usual value."""

    def of(self, families: Sequence[ProblemFamily], *, has_path: bool) -> list[Drawer]:
        """Between them they draw from every family, and end in every way that `tol` and `max_iter` allow."""
        endings: list[Callable[[Generator, Case], Case | None]] = [self.as_given]
        if all(map(self._takes, LIMITS)):
            endings += [partial(self._capped, has_path=has_path)]
        if self._takes("tol"):
            endings += [self._loose]
        if self._takes("max_iter") and not self._takes("tol"):
            endings += [self._shortened]
        pairs = [(family, ending) for family in families for ending in endings]
        # A run takes its branches many times, and a formula once.
        fewest = _FEWEST_DRAWERS if has_path or endings[1:] else _FEWEST_FOR_A_FORMULA
        pairs += [(families[n % len(families)], self.as_given) for n in range(fewest - len(pairs))]
        return [self.drawer(*pair) for pair in pairs]

    def drawer(self, family: ProblemFamily, ending: Callable[[Generator, Case], Case | None]) -> Drawer:
        def draw(rng: Generator) -> Case | None:
            drawn = case_from(family, rng)
            return drawn and ending(rng, self._with_usual_values(rng, drawn))

        vars(draw).update(__wrapped__=family, ending=ending)
        return draw

    def as_given(self, rng: Generator, case: Case) -> Case:
        """With any limit that it lacks, such that `tol` ends the run."""
        lacks = [name for name in LIMITS if self._takes(name) and name not in case]
        self.supplied.update(lacks)
        if "max_iter" in lacks:
            case = case.given(max_iter=whole(rng, *(_AMPLE if self._takes("tol") else _FIXED)))
        return self._ended_by_tol(case, between(rng, *_FINE)) if "tol" in lacks else case

    def _loose(self, rng: Generator, case: Case) -> Case:
        if self._takes("max_iter"):
            case = case.given(max_iter=max(case.get("max_iter", 0), whole(rng, *_AMPLE)))
        return self._ended_by_tol(case, between(rng, *_LOOSE))

    def _capped(self, rng: Generator, case: Case, *, has_path: bool) -> Case | None:
        capped = case.given(tol=between(rng, *_UNREACHED), max_iter=whole(rng, *_SHORT))
        if has_path:
            return capped.knowing(capped=True)
        return None if self._ends_within(capped.given(max_iter=capped["max_iter"] + 5)) else capped

    def _shortened(self, rng: Generator, case: Case) -> Case:
        return case.given(max_iter=whole(rng, 5, _FIXED[0]))

    def _ended_by_tol(self, case: Case, tol: float) -> Case:
        """With the first of `tol`, 10·`tol`, … that the reference meets well within `max_iter`."""
        for power in range(_LOOSENINGS):
            loosened = case.given(tol=float(f"{tol * 10**power:.2g}"))
            if not self._takes("max_iter") or self._ends_within(loosened):
                return loosened
        return case.given(tol=tol)

    def _ends_within(self, case: Case) -> bool:
        # A failure is reported by whoever solves the case.
        with suppress(Exception, CallLimitReached):
            sooner = case.given(max_iter=case["max_iter"] - 3)
            return is_same_answer(answer_of(self.reference, case), answer_of(self.reference, sooner))
        return True

    def _takes(self, name: str) -> bool:
        return name in required_parameters(self.reference)

    def _with_usual_values(self, rng: Generator, case: Case) -> Case:
        parameters = required_parameters(self.reference)
        unused = [name for name in case.values if name not in (*parameters, OBJECTIVE)]
        for name in sorted((n for n in parameters if not offers(case, n)), key=lambda name: name != "x0"):
            # A misspelt name must not pass for one that was left out.
            is_misspelt = difflib.get_close_matches(name, unused)
            if not is_misspelt and (value := self._usual_value(name, rng, case)) is not None:
                self.supplied.add(name)
                case = case.given(**{name: value})
        return case

    def _usual_value(self, name: str, rng: Generator, case: Case) -> object:
        role, objective = self.method.roles.get(name), case.get(OBJECTIVE)
        if name == "rng":
            return whole(rng, 0, 2**31)
        if objective is None:
            return None
        if name == "x0":
            return rng.normal() if getattr(objective, "is_scalar", False) else rng.normal(size=objective.size)
        if role == "step" and self.method.searches:
            return round(between(rng, 0.5, 2), 2)
        if role == "step" and "x0" in case and hasattr(objective, "hessian"):
            curvature = case.facts.get("M") or np.linalg.norm(objective.hessian(case["x0"]), 2) or 1
            return float(f"{rng.uniform(0.5, 0.95) / curvature:.3g}")
        return round(between(rng, *_BY_ROLE[role]), 3) if role in _BY_ROLE else None
