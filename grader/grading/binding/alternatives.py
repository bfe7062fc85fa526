"""The ways in which a function may be called, the likeliest first."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from grader.analysis.usage import use_of
from grader.authoring.lexicon import words_of
from grader.authoring.textbooks import MAXIMISES
from grader.grading import doubts
from grader.grading.binding.call import BoundCall
from grader.grading.binding.examples import own_arguments
from grader.grading.binding.forms import differentiable
from grader.grading.binding.guesses import guesses
from grader.grading.binding.parameters import bind_parameters
from grader.grading.binding.special_cases import QUADRATIC
from grader.grading.finding import StudentFunction
from grader.sandbox.compat.differentiation import LIBRARIES
from grader.sandbox.protocol import Binding, Form, Job, Limits, Observations

_MAXIMISES = re.compile(r"maximi[zs]|ascen|(^|_)max(imum|imo)?$")
_MINIMUM = re.compile(r"m[ií]n(im\w+)?", re.IGNORECASE)


def bind(function: StudentFunction) -> Iterator[BoundCall]:
    """The prescribed call; or else the call by roles, and then guesses that only full marks confirm."""
    stated, method = function.call, function.exercise.method
    if not (stated.free or stated.arguments or stated.fixed):
        yield BoundCall(method, function.code)
        return
    loaded = function.run(loading_job(function))
    if loaded.failure:
        yield BoundCall(method, function.code, Binding({}), loaded, doubts.CALL_REFUSED)
        return

    def by_roles(switches: Mapping[str, Any], arguments: Mapping[str, str] | None = None) -> BoundCall:
        binding = Binding({**(arguments or {}), **stated.arguments}, {**switches, **stated.fixed})
        call = bind_parameters(loaded, function.code, method, function.exercise.cases[0].case, binding)
        return _with_library_derivatives(function, call)

    switches = _method_switches(function, loaded)
    yield (first := by_roles(switches))
    required = sum(parameter.required for parameter in loaded.parameters)
    if (
        first.error
        and not (stated.arguments or stated.fixed)
        and required <= len(method.roles) <= len(first.declared)
    ):
        in_order = {p.name: name for p, name in zip(first.declared, method.roles, strict=False)}
        yield replace(first, binding=Binding(in_order), error=None, is_guess=True)
    if not stated.free:
        return
    for variant in method.textbook_variants:
        if first.binding and not first.error and variant.negates and variant.id not in stated.refused:
            yield replace(
                first, binding=replace(first.binding, negated=variant.negates), variant=variant, is_guess=True
            )
    names = {p.name.lower(): p.name for p in loaded.parameters}
    matrix = names.get("a") or names.get("q")
    if (
        matrix
        and "b" in names
        and method.has("grad")
        and not (method.has("line_search") or "grad" in first.given)
    ):
        quadratic = replace(
            by_roles(switches, {matrix: "matrix", names["b"]: "rhs"}), narrowed_to=QUADRATIC, is_guess=True
        )
        if quadratic.binding and not quadratic.error:
            yield from (quadratic, replace(quadratic, binding=replace(quadratic.binding, negated=("rhs",))))
    if first.binding and not first.error and _MAXIMISES.search("_".join(words_of(function.extract.function))):
        upside_down: dict[str, Form] = {
            t: "negated" for t, name in first.binding.arguments.items() if name in ("f", "grad", "hess")
        }
        binding = replace(first.binding, forms={**upside_down, **first.binding.forms})
        yield replace(first, binding=binding, variant=MAXIMISES, is_guess=True)
    own, program = own_arguments(function, first.unknown) if first.unknown else ({}, None)
    if own and (call := by_roles(switches | own)).binding and not call.error:
        forms: dict[str, Form] = dict.fromkeys(own, "own")
        yield replace(
            call,
            binding=replace(call.binding, forms={**call.binding.forms, **forms}),
            program=program,
            is_guess=True,
        )
    for guess in guesses(function, first):
        call = by_roles({**switches, **guess.fixed}, guess.arguments)
        if not call.error and _effect(call) != _effect(first):
            yield replace(call, is_guess=True)


def _effect(call: BoundCall) -> tuple[Any, ...]:
    """What the function receives, whether by its defaults or not."""
    assert call.binding
    defaults = {p.name: p.default for p in call.declared if isinstance(p.default, str | bool | float | None)}
    return call.binding.arguments, defaults | dict(call.binding.fixed), call.error


def _with_library_derivatives(function: StudentFunction, call: BoundCall) -> BoundCall:
    """The call for a solver that leaves the derivatives of its function to a library, SymPy included."""
    packages, binding = {name.partition(".")[0] for name in function.extract.program.imports}, call.binding
    if not binding or binding.is_symbolic or not packages & {*LIBRARIES, "sympy"}:
        return call
    functions = [target for target, name in binding.arguments.items() if name in ("f", "grad", "g")]
    if "sympy" in packages and call.code.calls("diff", "jacobian", "hessian", "derive_by_array", "lambdify"):
        forms: dict[str, Form] = {t: "of_symbols" for t in functions if binding.arguments[t] != "grad"}
        binding = replace(binding, forms={**forms, **binding.forms})
    elif not packages & set(LIBRARIES):
        return call
    return replace(call, binding=differentiable(binding, functions, call.method))


def loading_job(function: StudentFunction) -> Job:
    """The job that loads the function, and has no case to run."""
    call, extract = function.call, function.extract
    limits = Limits(call.timeout, function.key.memory_mb)
    return Job(extract.program, extract.function, call.parameters, (), allow=call.allow, limits=limits)


def _method_switches(function: StudentFunction, loaded: Observations) -> dict[str, str]:
    """The values with which a function of several methods runs this one, as in `metodo == "PR"`."""
    method, named, chosen = function.exercise.method, function.key.lexicon.method_named, {}
    for p in loaded.parameters:
        offered = [
            word for word in (p.default, *use_of(function.code, p.name).choices) if isinstance(word, str)
        ]
        naming = [
            word for meant in (method.id, *method.loose_names) for word in offered if named(word) == meant
        ]
        naming += [word for word in offered if _MINIMUM.fullmatch(word)]
        if naming and naming[0] != p.default:
            chosen[p.name] = naming[0]
    return chosen
