"""Other ways to call a function whose call by roles fails. Only full marks confirm one."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from grader.analysis.usage import use_of
from grader.grading.binding.call import BoundCall
from grader.grading.binding.forms import argument_named
from grader.grading.combinations import likeliest_first
from grader.grading.finding import StudentFunction
from grader.grading.roles import role_by_name, role_of_part
from grader.sandbox.protocol import CALLED, GLOBAL, Binding

_MOST_SWITCHES, _MOST_GUESSES = 3, 8
_USUAL_NUMBERS = (0.5, 1e-4, 1.0, 1e-10)


def guesses(function: StudentFunction, call: BoundCall) -> Iterator[Binding]:
    """Each states part of a call, and leaves the other parameters to their roles."""
    method = call.method
    for p in call.declared:
        # As in `step="diminishing"`, where a number may do too.
        if isinstance(p.default, str) and (argument := argument_named(p.name, method)) in method.tuning:
            yield Binding({p.name: argument})
        # As in `t = t / beta`, a factor that divides.
        if method.roles.get(call.arguments.get(p.name, "")) == "shrink" and use_of(call.code, p.name).divides:
            yield Binding({}, {p.name: 2.0})
        # Its own tolerance may be too coarse for the statement's precision.
        if not (p.required or method.has("tol")) and role_of_part(p.name, method) == "tol":
            yield Binding({p.name: "tol"})
        # As in `x_opt=None`, a known solution that only its table of errors needs.
        is_left_out = not p.required and p.default is None and p.name not in call.arguments
        if is_left_out and use_of(call.code, p.name).is_operand:
            yield Binding({p.name: "origin"})
    for parameter, argument in call.arguments.items():
        if method.roles.get(argument) == "matrix" and use_of(call.code, parameter).arity:
            yield Binding({parameter + CALLED: argument})
        if argument == "grad" and method.has("direction") and use_of(call.code, parameter).arity is None:
            yield Binding({parameter: "gradient"})
        if argument == "f" != parameter and method.has("grad") and "grad" not in call.given:
            yield Binding({parameter: method.name_of("grad")})
        # A letter of its own, such as `t`, may stand for another of the method's constants.
        if argument in method.tuning and argument != parameter and not role_by_name(parameter):
            yield from (Binding({parameter: other}) for other in method.tuning if other not in call.given)
    # A name may have suggested a role that the statement lacks, while one of its arguments is left over.
    assert call.binding
    left = [name for name in method.roles if name not in call.given and method.kind_of(name) != "oracle"]
    extras = [p for p, name in call.arguments.items() if name not in method.roles and p.isidentifier()]
    for parameter in (*extras, *(p for p, value in call.binding.fixed.items() if isinstance(value, float))):
        yield from (Binding({parameter: name}) for name in left if not method.replayable)
    for switch in _other_switches(function, call):
        yield Binding({}, switch)
    for replaced in _globals_to_replace(function, call):
        for arguments, fixed in _for_unknown(call, replaced):
            yield Binding(replaced | arguments, fixed)


def _other_switches(function: StudentFunction, call: BoundCall) -> list[dict[str, Any]]:
    """Other settings of its switches, one of which may run the method all the same."""
    assert call.binding
    options: dict[str, list[Any]] = {}
    for p in (p for p in call.declared if p.name not in (*function.call.fixed, *function.call.arguments)):
        words, now = use_of(call.code, p.name).choices, call.binding.fixed.get(p.name, p.default)
        if p.name in call.binding.arguments:
            options |= {p.name: list(words)} if words else {}
        elif isinstance(now, bool) and role_by_name(p.name) != "flag" and not call.is_literal:
            options[p.name] = [now, not now]
        elif words and not (isinstance(now, str) and p.name in call.binding.fixed):
            # A required one may also take whatever it is not compared with.
            options[p.name] = list(dict.fromkeys([*words, ""] if p.name in call.unknown else [now, *words]))
    names = list(options)[:_MOST_SWITCHES]
    choices = likeliest_first(options[name][:_MOST_GUESSES] for name in names)[: _MOST_GUESSES + 1]
    return [dict(zip(names, choice, strict=True)) for choice in choices if names]


def _globals_to_replace(function: StudentFunction, call: BoundCall) -> list[dict[str, str]]:
    """Ours in place of the student's own example: all of it, or all but derivatives made from f."""
    extract, method = function.extract, call.method
    replaced = {}
    for name in (*extract.functions_read, *extract.globals_read):
        argument = argument_named(name, method)
        is_oracle = method.kind_of(argument) == "oracle"
        is_alike = (name in extract.functions_read) == is_oracle and name != extract.function
        takes_a_point = call.code.parameter_count(name) in (None, 1)
        if argument not in ("", "line_search", *call.given) and is_alike and takes_a_point:
            replaced[GLOBAL + name] = argument
    only_f = {name: argument for name, argument in replaced.items() if argument not in ("grad", "hess")}
    options = [replaced, *([only_f] if "f" in only_f.values() and only_f != replaced else [])]
    return options if replaced else [{}]


def _for_unknown(
    call: BoundCall, replaced: Mapping[str, str]
) -> Iterator[tuple[dict[str, str], dict[str, float]]]:
    """Arguments and values for the parameters without a role, by what the function does with each."""
    left = [name for name in call.method.roles if name not in (*call.given, *replaced.values())]
    oracles = [name for name in left if call.method.kind_of(name) == "oracle"]
    matrix = [name for name in left if call.method.roles[name] == "matrix"]
    derivatives = [name for name in ("grad", "hess") if name not in (*call.given, *left)]

    def options(parameter: str) -> Sequence[str | float]:
        use = use_of(call.code, parameter)
        if use.arity is not None:
            is_search = use.arity > 1 and "line_search" in left
            own = [name for name in oracles if name in call.method.own]
            return ["line_search", *own] if is_search else [*oracles, *matrix, *derivatives]
        if use.counts:
            return [*(name for name in left if name == "max_iter"), 200, "size"]
        data = [name for name in left if name not in (*oracles, "max_iter")]
        return (
            [*data, 1e-8, 1000]
            if use.bounds and not use.outside_tests
            else [*data, "H0", "origin", *_USUAL_NUMBERS]
        )

    def target(parameter: str, argument: str) -> str:
        is_adapted = argument in ("line_search", *matrix) and use_of(call.code, parameter).arity is not None
        return parameter + CALLED if is_adapted else parameter

    choices = likeliest_first(map(options, call.unknown[:4]))
    distinct = (c for c in choices if all(c.count(value) == 1 for value in c if isinstance(value, str)))
    for choice in islice(distinct, _MOST_GUESSES):
        chosen = dict(zip(call.unknown, choice, strict=False))
        yield (
            {target(p, v): v for p, v in chosen.items() if isinstance(v, str)},
            {p: v for p, v in chosen.items() if not isinstance(v, str)},
        )
