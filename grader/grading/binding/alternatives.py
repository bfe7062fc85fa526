"""The ways in which a function may be called, the likeliest first."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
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

_MAXIMISES = re.compile("maximi[zs]|ascen")
_MAXIMUM = re.compile("(^|_)max(imum|imo)?(_|$)")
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

    switches = _method_switches(function, loaded)

    def by_roles(guess: Binding) -> BoundCall:
        arguments, fixed = (
            {**guess.arguments, **stated.arguments},
            {**switches, **guess.fixed, **stated.fixed},
        )
        binding, sample = Binding(arguments, fixed, forms=guess.forms), function.exercise.cases[0].case
        return _with_library_derivatives(
            function, bind_parameters(loaded, function.code, method, sample, binding)
        )

    yield (first := by_roles(Binding({})))
    required = sum(parameter.required for parameter in loaded.parameters)
    is_stated = stated.arguments or stated.fixed
    if first.error and not is_stated and required <= len(method.roles) <= len(first.declared):
        in_order = {p.name: name for p, name in zip(first.declared, method.roles, strict=False)}
        yield replace(first, binding=Binding(in_order), error=None, is_guess=True)
    if stated.free:
        guessed = (
            call for call in map(by_roles, guesses(function, first)) if _effect(call) != _effect(first)
        )
        sources = (
            _by_convention(function, first),
            _as_quadratic(first, by_roles),
            _as_its_example(function, first, by_roles),
        )
        yield from (replace(call, is_guess=True) for call in chain(*sources, guessed) if not call.error)


def _by_convention(function: StudentFunction, call: BoundCall) -> Iterator[BoundCall]:
    """The call with the signs of other textbooks."""
    assert call.binding
    binding, name = call.binding, "_".join(words_of(function.extract.function))
    for variant in call.method.textbook_variants:
        if variant.negates and variant.id not in function.call.refused:
            yield replace(call, binding=replace(binding, negated=variant.negates), variant=variant)
    # In several variables, `descenso_maximo` is steepest descent.
    if _MAXIMISES.search(name) or (call.method.has("lower") and _MAXIMUM.search(name)):
        oracles = (target for target, given in binding.arguments.items() if given in ("f", "grad", "hess"))
        forms: dict[str, Form] = dict.fromkeys(oracles, "negated")
        yield replace(call, binding=replace(binding, forms={**forms, **binding.forms}), variant=MAXIMISES)


def _as_quadratic(call: BoundCall, by_roles: Callable[[Binding], BoundCall]) -> Iterator[BoundCall]:
    """The calls with `A` and either sign of `b`. With a search, several methods would take the same steps."""
    names, method = {p.name.lower(): p.name for p in call.declared}, call.method
    lacks_gradient = method.has("grad") and "grad" not in call.given
    if (
        (matrix := names.get("a", names.get("q")))
        and "b" in names
        and lacks_gradient
        and not method.has("line_search")
    ):
        plain = replace(by_roles(Binding({matrix: "matrix", names["b"]: "rhs"})), narrowed_to=QUADRATIC)
        assert plain.binding
        yield from (plain, replace(plain, binding=replace(plain.binding, negated=("rhs",))))


def _as_its_example(
    function: StudentFunction, call: BoundCall, by_roles: Callable[[Binding], BoundCall]
) -> Iterator[BoundCall]:
    """The call in which the parameters with no role get what the student's own example passes."""
    own, program = own_arguments(function, call.unknown) if call.unknown else ({}, None)
    if own:
        yield replace(by_roles(Binding({}, own, forms=dict.fromkeys(own, "own"))), program=program)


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
