"""The forms other than separate functions of a vector in which a solver may take its problem."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from grader.analysis.code import Code
from grader.analysis.usage import use_of
from grader.authoring.lexicon import words_of
from grader.authoring.method import Method
from grader.grading.roles import is_called, role_by_name, role_of_part
from grader.problems.oracles import INTEGRAL
from grader.sandbox.protocol import CALLED, DERIVATIVE, GLOBAL, Binding, Form

_ORDERS = (("f", "grad", "hess"), (INTEGRAL, "g", "dg"))
"""Each oracle is the derivative of the one before."""
_ALONG = re.compile("dire[cç]|along")


def argument_named(name: str, method: Method) -> str:
    """The argument that an attribute, a key or a global stands for, by its name alone."""
    role = role_of_part(name, method)
    is_extra = role in ("size", *_ORDERS[0]) and "x0" in method.roles and not method.has("g")
    return method.name_of(role) or (name if name in method.roles else role if is_extra else "")


def in_parts(parameter: str, code: Code, method: Method, others: Collection[str]) -> Binding:
    """The arguments inside a parameter that holds the problem: an object, a dict, or a function of several.

    `others` are the roles of the other parameters.
    """
    use, role = use_of(code, parameter), role_by_name(parameter)
    is_derivative = role in ("grad", "hess") and not re.search("(^|_)(f|val|loss|cost)(?!$)", parameter)
    if use.gives and method.has("grad") and "grad" not in others and not is_derivative:
        return Binding({f"{parameter}.{place}": name for place, name in enumerate(_ORDERS[0][: use.gives])})
    parts = {part: argument_named(part, method) for part in use.parts if not hasattr(np.ndarray, part)}
    known = {part: argument for part, argument in parts.items() if argument}
    if use.is_operand or use.is_formula or 2 * len(known) <= len(parts):
        return Binding({})
    forms: dict[str, Form] = {}
    for part in set(known) & set(use.methods):
        is_oracle = known[part] in _ORDERS[0] or method.kind_of(known[part]) == "oracle"
        if not is_oracle or _ALONG.search(part):
            forms[f"{parameter}.{part}"] = "along" if is_oracle else "getter"
    itself = {parameter + CALLED: "f"} if use.arity and "f" not in known.values() else {}
    return Binding({f"{parameter}.{part}": name for part, name in known.items()} | itself, forms=forms)


def as_inverses(roles: Mapping[str, str], code: Code, method: Method) -> Binding:
    """The parameters, given with their roles, that take the inverse of one of the exercise's matrices."""
    targets = {
        parameter + CALLED * bool(use_of(code, parameter).arity): name
        for name, own in method.own.items()
        for parameter, role in roles.items()
        if role != method.roles[name] and any(is_called(parameter, pattern) for pattern in own.inverse)
    }
    return Binding(targets, forms=dict.fromkeys(targets, "inverse"))


def in_coordinates(parameters: Collection[str], code: Code, method: Method) -> Binding:
    """A point as two numbers and a gradient as two functions, as in `(dfdx, dfdy, x0, y0)`."""
    arguments: dict[str, str] = {}
    forms: dict[str, Form] = {}
    for first, second in _twins(parameters) if method.has("grad") else ():
        argument = "grad" if use_of(code, first).arity == 2 else method.name_of("x0")
        is_coordinate = words_of(first)[0] in ("x", "w", "theta") and use_of(code, first).arity is None
        if argument not in arguments.values() and (argument == "grad" or is_coordinate):
            arguments |= {first: argument, second: argument}
            forms |= {first: "first", second: "second"}
    is_planar = any(use_of(code, name).arity == 2 for name in parameters)
    return Binding(arguments, forms=forms) if is_planar else Binding({})


def _twins(names: Collection[str]) -> Iterator[tuple[str, str]]:
    for first, second in combinations(names, 2):
        if [(a, b) for a, b in zip(first, second, strict=False) if a != b] in ([("x", "y")], [("1", "2")]):
            yield first, second


def with_formulas(binding: Binding, code: Code, method: Method) -> Binding:
    """The binding with a SymPy formula for each oracle that the code treats as one."""
    targets = [t for t in _oracles(binding) if use_of(code, t.removeprefix(GLOBAL)).is_formula]
    return _symbolic(binding, targets, "formula", method)


def as_text(binding: Binding, method: Method) -> Binding:
    """The binding with its functions as the text of a formula."""
    targets = [target for target in _oracles(binding) if not target.endswith(DERIVATIVE)]
    return _symbolic(binding, targets, "text", method)


def _oracles(binding: Binding) -> list[str]:
    """The targets that receive the objective or one of its derivatives."""
    return [target for target, name in binding.arguments.items() if any(name in order for order in _ORDERS)]


def _symbolic(binding: Binding, targets: Collection[str], form: Form, method: Method) -> Binding:
    forms = {**binding.forms, **dict.fromkeys(targets, form)}
    return differentiable(replace(binding, forms=forms), targets, method)


def differentiable(binding: Binding, targets: Collection[str], method: Method) -> Binding:
    """The binding with the derivatives of these oracles, for a library to find."""
    offered = _ORDERS[0] if method.has("grad", "matrix") else method.roles
    derivatives = {
        target + (higher + 1) * DERIVATIVE: name
        for target in targets
        for order in _ORDERS
        if binding.arguments[target] in order
        for higher, name in enumerate(order[order.index(binding.arguments[target]) + 1 :])
        if name in offered
    }
    return replace(binding, arguments={**binding.arguments, **derivatives})


def as_minimiser(binding: Binding, method: Method) -> Binding:
    """A root finder's binding for one that looks for a zero of the slope of the function that it takes."""
    own = {target: name for target, name in binding.arguments.items() if not target.endswith(DERIVATIVE)}
    roots = [target for target, name in own.items() if name == "g"]
    minimiser = replace(binding, arguments={**own, **dict.fromkeys(roots, INTEGRAL)})
    has_derivatives = own != binding.arguments or binding.is_symbolic
    return differentiable(minimiser, roots, method) if has_derivatives else minimiser
