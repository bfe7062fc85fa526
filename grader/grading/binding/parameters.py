"""Gives each parameter of a function the statement's argument for its role, a usual value or its default."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.usage import use_of
from grader.authoring.lexicon import words_of
from grader.authoring.method import ROLES, Method
from grader.grading.binding.call import BoundCall
from grader.grading.binding.defaults import can_make
from grader.grading.binding.errors import binding_error
from grader.grading.binding.forms import as_inverses, in_coordinates, in_parts, with_formulas
from grader.grading.roles import AT_X, is_called, role_by_name, roles_of
from grader.problems.case import Case
from grader.problems.oracles import INTEGRAL, ON_THE_LINE
from grader.sandbox.protocol import Binding, Form, Observations

_USUAL: dict[str, Any] = {"shrink": 0.5, "c1": 1e-4, "difference": 1e-6, "momentum": 0.9, "period": 5}
_USUAL |= {"flag": False, "label": "", "max_iter": 50, "inner_cap": 50}
_FAR_STEP = 1e4


def bind_parameters(
    loaded: Observations, code: Code, method: Method, sample: Case, stated: Binding | None = None
) -> BoundCall:
    """The call by roles. What `stated` says stands, and `sample` is any of the exercise's cases."""
    declared, statement = loaded.parameters, method.roles
    roles = roles_of(declared, code, method)
    if method.has("g") and "a" in statement:
        # A derivative that it never reads does not make a bisection a minimiser.
        roles |= {name: "" for name, role in roles.items() if role == "grad" and not use_of(code, name).read}
    arguments, fixed = (dict(stated.arguments), dict(stated.fixed)) if stated else ({}, {})
    fixed = {
        name: value for name, value in _idle_extras(loaded, method).items() if name not in arguments
    } | fixed
    forms: dict[str, Form] = dict(stated.forms) if stated else {}
    unstated = [p.name for p in declared if p.name not in Binding(arguments, fixed).parameters]
    wholes = [name for name in unstated if method.name_of(roles[name]) not in method.own]
    parts = [in_parts(name, code, method, {*roles.values()} - {roles[name]}) for name in wholes]
    for found in (*parts, in_coordinates(unstated, code, method)):
        arguments |= found.arguments
        forms |= found.forms
    for name in (name for name in unstated if roles[name] in ("symbol", "symbols")):
        fixed[name], forms[name] = "x", "symbol" if roles[name] == "symbol" else "symbols"
    inverses = as_inverses({name: roles[name] for name in unstated}, code, method)
    open_ones = [
        p for p in declared if p.name not in Binding(arguments | {**inverses.arguments}, fixed).parameters
    ]
    sources = {p.name: _argument(p.name, roles, method) for p in open_ones}
    unknown = []
    for p in sorted(open_ones, key=lambda p: (sources[p.name] != p.name, not p.required)):
        role, argument, use = roles[p.name], sources[p.name], use_of(code, p.name)
        if role == "flag" and isinstance(p.default, str) and use.is_operand:
            # As in `step="auto"`, where a number will do too.
            argument = method.name_of(role_by_name(p.name))
        if argument == "line_search" and use.arity not in (None, 2):
            argument = ""
        if role == "step" and not p.required and p.default is None and "x0" in statement and method.has("c1"):
            # As in `alpha=None`, where any number would switch its search off.
            continue
        if argument and (argument not in arguments.values() or argument in ("tol", "g")):
            arguments[p.name] = argument
        elif role == "interval" and "a" in sample and not {"a", "b"} & set(sources.values()):
            arguments[p.name] = role
        elif role == "lower" and method.has("direction"):
            fixed[p.name] = 0.0
        elif not p.required and (ROLES.get(role) != "oracle" or role == "line_search" or argument):
            continue
        elif role == "step" and (step := _own_step(p.name, roles, code, method)) is not None:
            fixed[p.name] = step
        elif role == "upper" and method.has("direction"):
            fixed[p.name] = _FAR_STEP
        elif role in _USUAL and (role != "max_iter" or role in arguments.values()):
            fixed[p.name] = _USUAL[role]
        elif role not in arguments.values() and can_make(role, sample):
            arguments[p.name] = role
        elif p.required and use.arity is not None and not use.is_answered:
            fixed[p.name], forms[p.name] = "callback", "ignored"
        elif p.required and not use.read:
            fixed[p.name] = 0
        elif p.required:
            unknown.append(p.name)
    arguments |= inverses.arguments
    forms |= inverses.forms
    if method.has("direction") and method.has("f") and not {"x", "d"} & set(arguments.values()):
        arguments = {parameter: ON_THE_LINE.get(name, name) for parameter, name in arguments.items()}
    in_order = {p.name: arguments[p.name] for p in declared if p.name in arguments}
    is_literal = arguments == {name: name for name in statement} and not (fixed or inverses.forms)
    call = BoundCall(
        method,
        code,
        with_formulas(Binding(in_order | arguments, fixed, forms=forms), code, method),
        loaded,
        is_literal=is_literal,
        unknown=tuple(unknown),
    )
    return replace(call, error=binding_error(call, sample))


def _idle_extras(loaded: Observations, method: Method) -> dict[str, Any]:
    """The values that the method has for parameters which its statement lacks."""
    return {
        p.name: value
        for p in loaded.parameters
        for pattern, value in method.extras.items()
        if is_called(p.name, pattern) and p.name not in method.roles
    }


def _own_step(name: str, roles: Mapping[str, str], code: Code, method: Method) -> float | None:
    """A value for a step that the statement lacks: an end of a search's range, or a first trial."""
    last, steps = words_of(name)[-1], [other for other, role in roles.items() if role == "step"]
    if method.has("direction"):
        if "max" in name.lower() and (method.has("c2") or len(steps) > 1):
            return _FAR_STEP
        if "min" in words_of(name) or (last == "0" and any(words_of(other)[-1] == "1" for other in steps)):
            return 0.0
    if idioms.has_line_search(code) or (method.has("hess") and not method.searches):
        return 1.0
    return 0.75 if method.has("lmo", "hess") else None


def _argument(name: str, roles: Mapping[str, str], method: Method) -> str:
    """The statement's argument for this parameter, if there is one."""
    role, statement = roles[name], method.roles
    if {role, statement.get(name)} == {"c1", "shrink"}:
        # Textbooks give these two each other's letters.
        return method.name_of(role)
    if name in statement and set(statement) - {"f", "tol", "max_iter"} <= set(roles) and "g" not in statement:
        return name
    if method.has("g") and role in ("f", "grad", "hess"):
        # A root finder may be written as a minimiser, for which g is the derivative.
        is_minimiser = "hess" in roles.values() or "dg" not in statement
        if role == "f" and is_minimiser and "grad" in roles.values():
            return INTEGRAL
        return "dg" if role == "hess" or (role == "grad" and not is_minimiser) else "g"
    if name in statement and "x0" not in statement and role not in AT_X:
        return name
    if name in method.tuning and role == "step" and method.name_of("step") in roles:
        # Beside the statement's own name for the step, as `alpha` stands beside `s`.
        return name
    if role == "upper" and method.has("direction") and method.has("tol"):
        return method.name_of("step")
    same = [argument for argument in statement if re.fullmatch(f"{argument}(_?k)?", name, re.IGNORECASE)]
    by_role = "n" if role == "size" and "n" in statement else method.name_of(role)
    return by_role or (role if role in statement else same[0] if len(same) == 1 and not role else "")
