"""How a function with its own signature is called: what each parameter receives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.submission import Extract
from grader.analysis.usage import use_of
from grader.grading.binding.defaults import BOUNDS, can_supply, supplied
from grader.grading.binding.names import words_of
from grader.grading.binding.roles import AT_X, ORACLES, TUNING, roles_of
from grader.problems.case import OBJECTIVE, REGION, WITH_OUR_SEARCH, Case
from grader.problems.feasible_sets import Box
from grader.problems.oracles import INTEGRAL
from grader.sandbox.protocol import Binding, Parameter

# The statement's arguments that may play each role, the likeliest first.
_ARGUMENTS = {
    "f": ("f",),
    "grad": ("grad", "subgrad", "grad_f", "g"),
    "x0": ("x0", "x", "z", "theta0"),
    "step": ("step", "s", "alpha", "alpha_max"),
    "c1": ("c1", "sigma"),
    "shift": ("beta",),
    "direction": ("d",),
    "matrix": ("Q", "A"),
    "H0": ("H",),
    "rhs": ("b",),
    "lower": ("a", "lower"),
    "upper": ("b", "upper"),
    "difference": ("h",),
    "max_iter": ("max_iter", "n", "n_outer"),
    "size": ("n",),
}
_USUAL: dict[str, Any] = {"shrink": 0.5, "c1": 1e-4, "difference": 1e-6, "momentum": 0.9, "period": 5}
_USUAL |= {"flag": False, "label": "", "max_iter": 50, "inner_cap": 50}
_FAR_STEP = 1e4
_TIGHTEST_TOL, _TIGHTEST_DIFFERENCED_TOL = 1e-5, 1e-4
"""Below these, a search that compares values of f, or a differenced gradient, drowns in round-off."""


@dataclass(frozen=True)
class Plan:
    binding: Binding
    unknown: tuple[str, ...]
    """Required parameters whose role cannot be told."""
    declared: Sequence[Parameter]
    code: Code
    is_literal: bool
    """Its required parameters are the statement's, by name, so nothing was guessed."""

    @cached_property
    def roles(self) -> dict[str, str]:
        """The argument that each parameter receives. A solver may ignore our line search for its own."""
        given = ((name, "g" if role == INTEGRAL else role) for name, role in self.binding.arguments.items())
        return {name: role for name, role in given if role != "line_search" or use_of(self.code, name).read}

    @property
    def told(self) -> set[str]:
        return set(self.roles.values())

    @property
    def minimises(self) -> bool:
        """It is given a function whose slope is the statement's `g`."""
        return INTEGRAL in self.binding.arguments.values()

    @property
    def numbers(self) -> list[float]:
        """Those that may be its own step or momentum, the likeliest first."""
        defaults = (p.default for p in self.declared if p.name not in self.binding.arguments)
        given = [v for v in (*self.binding.fixed.values(), *defaults) if isinstance(v, float) and v > 0]
        return [*given, *idioms.numbers(self.code)]

    @property
    def has_switch(self) -> bool:
        """A parameter that was left alone may choose among methods."""
        return any(isinstance(p.default, str) and p.name not in self.binding.fixed for p in self.declared)

    def in_order(self, statement: Sequence[str]) -> "Plan | None":
        """The call by position, where the parameters can take it."""
        if not sum(p.required for p in self.declared) <= len(statement) <= len(self.declared):
            return None
        arguments = {p.name: argument for p, argument in zip(self.declared, statement, strict=False)}
        return replace(self, binding=Binding(arguments), unknown=())

    def as_minimiser(self, statement: Sequence[str]) -> "Plan | None":
        """Given one function, a root finder that differences it may be looking for a zero of its slope."""
        given = self.binding.arguments
        if "g" not in statement or "dg" in given.values() or not idioms.takes_differences(self.code):
            return None
        arguments = {name: INTEGRAL if role == "g" else role for name, role in given.items()}
        return replace(self, binding=replace(self.binding, arguments=arguments))

    def fixes_own_path(self, statement: Sequence[str]) -> bool:
        """Something that decides the path is not the grader's to give."""
        return "x1" in self.told or bool({*TUNING, "line_search", "x0"} & set(statement) - self.told)

    def can_take(self, case: Case) -> bool:
        """A minimiser needs a minimum, and a solver that clips to bounds knows no set but a box."""
        if self.minimises and "a" in case:
            return bool(case[OBJECTIVE].value(case["a"]) < 0)
        if WITH_OUR_SEARCH in case.facts and "line_search" not in self.told:
            return False
        return not self.told >= BOUNDS or REGION not in case or isinstance(case[REGION], Box)

    def eased(self, case: Case, statement: Sequence[str]) -> Case:
        """The case as a solver that chooses for itself can be asked to solve it."""
        if "x0" in statement and "x0" not in self.told:
            case = case.given(x0=0 * case["x0"])
        if "grad" in statement and "grad" not in self.told:
            return case.given(tol=max(case.get("tol", 0), _TIGHTEST_DIFFERENCED_TOL))
        if "grad" in statement and self.fixes_own_path(statement):
            return case.given(tol=max(case.get("tol", 0), _TIGHTEST_TOL))
        return case

    def completed(self, case: Case) -> Case:
        return supplied(case, self.told)


def plan_call(
    declared: Sequence[Parameter],
    extract: Extract,
    statement: Sequence[str],
    sample: Case,
    stated: Binding | None = None,
) -> Plan:
    source = extract.source
    code = Code(source, extract.function)
    roles = roles_of(declared, code, statement)
    if "g" in statement and "a" in statement:
        # A derivative that it never reads does not make a bisection a minimiser.
        roles |= {name: "" for name, role in roles.items() if role == "grad" and not use_of(code, name).read}
    arguments, fixed = (dict(stated.arguments), dict(stated.fixed)) if stated else ({}, {})
    open_ones = [p for p in declared if p.name not in arguments and p.name not in fixed]
    sources = {p.name: _argument(p.name, roles, statement, sample) for p in open_ones}
    unknown = []
    for p in sorted(open_ones, key=lambda p: (sources[p.name] != p.name, not p.required)):
        role, argument, use = roles[p.name], sources[p.name], use_of(code, p.name)
        if argument == "line_search" and use.arity not in (None, 2):
            argument = ""
        if role == "step" and not p.required and p.default is None and {"x0", "sigma"} <= set(statement):
            # As in `alpha=None`, where any number would switch its search off.
            continue
        if argument and (argument not in arguments.values() or argument in ("tol", "g")):
            arguments[p.name] = argument
        elif role == "interval" and "a" in sample and not {"a", "b"} & set(sources.values()):
            arguments[p.name] = role
        elif not p.required and (role not in ORACLES or role == "line_search" or argument):
            continue
        elif (
            role == "step"
            and "d" in statement
            and (bound := _step_bound(p.name, roles, statement)) is not None
        ):
            fixed[p.name] = bound
        elif role == "step" and ("lmo" in statement or idioms.has_line_search(code) or "hess" in statement):
            fixed[p.name] = 1.0 if idioms.has_line_search(code) else 0.75
        elif role in _USUAL and (role != "max_iter" or role in arguments.values()):
            fixed[p.name] = _USUAL[role]
        elif role not in arguments.values() and can_supply(role, sample):
            arguments[p.name] = role
        elif p.required and not use.read:
            fixed[p.name] = 0
        elif p.required:
            unknown.append(p.name)
    in_order = {p.name: arguments[p.name] for p in declared if p.name in arguments}
    is_literal = arguments == {name: name for name in statement} and not fixed
    return Plan(Binding(in_order | arguments, fixed), tuple(unknown), declared, code, is_literal)


def _step_bound(name: str, roles: Mapping[str, str], statement: Sequence[str]) -> float | None:
    """For a step rule that is told where to search. None for the first step that it tries."""
    last, steps = words_of(name)[-1], [other for other, role in roles.items() if role == "step"]
    if "max" in name.lower() and ("c2" in statement or len(steps) > 1):
        return _FAR_STEP
    is_followed = last == "0" and any(words_of(other)[-1] == "1" for other in steps)
    return 0.0 if "min" in words_of(name) or is_followed else None


def _argument(name: str, roles: Mapping[str, str], statement: Sequence[str], sample: Case) -> str:
    """The statement's argument for this parameter, if there is one."""
    role = roles[name]
    if name in statement and (
        set(statement) - {"f", "tol", "max_iter"} <= set(roles) and "g" not in statement
    ):
        return name
    if "g" in statement and "g" not in sample and role in ("f", "grad", "hess"):
        # A root finder may be written as a minimiser, for which g is the derivative.
        is_minimiser = "hess" in roles.values() or "dg" not in statement
        if role == "f" and is_minimiser and "grad" in roles.values():
            return INTEGRAL
        return "dg" if role == "hess" or (role == "grad" and not is_minimiser) else "g"
    options = _ARGUMENTS.get(role, (role,))
    if role == "momentum":
        options = ("beta",) if "alpha" in statement else ()
    elif role == "shrink":
        options = ("beta",) if "sigma" in statement else ("rho", "shrink")
    elif role == "step" and name == "alpha" and "s" in roles:
        options = ("alpha",)
    if "x0" not in statement and name in statement and role not in AT_X:
        return name
    by_role = next((option for option in options if option in statement), "")
    same = [argument for argument in statement if argument.lower() == name.lower().replace("_k", "")]
    return by_role or (same[0] if len(same) == 1 and not role else "")
