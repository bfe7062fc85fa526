"""The ways in which a function may be called, the likeliest first."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Any

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.submission import Extract
from grader.analysis.usage import use_of
from grader.authoring.method import ROLES
from grader.grading import doubts
from grader.grading.binding.call import BoundCall
from grader.grading.binding.parameters import argument_named, bind_parameters
from grader.grading.finding import StudentFunction
from grader.problems.oracles import INTEGRAL, Layout
from grader.sandbox.protocol import GLOBAL, Binding, Job, Limits, Observations

_MINIMUM = re.compile(r"m[ií]n(im\w+)?", re.IGNORECASE)
_MOST_SWITCHES, _MOST_GUESSES = 4, 8
_USUAL_NUMBERS = (0.5, 1e-4, 1.0, 1e-10)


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
        return bind_parameters(loaded, function.code, method, function.exercise.cases[0].case, binding)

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
    guesses = (
        *(
            replace(first, binding=replace(first.binding, negated=variant.negates), variant=variant)
            for variant in method.textbook_variants
            if first.binding and variant.negates and variant.id not in stated.refused
        ),
        *(
            # As in `step="diminishing"`, where a number may do too.
            by_roles(switches, {p.name: argument})
            for p in first.declared
            if isinstance(p.default, str) and (argument := argument_named(p.name, method)) in method.tuning
        ),
        *(by_roles(switches | other) for other in _other_switches(function, first)),
        *(
            by_roles(switches | fixed, replaced | arguments)
            for replaced in _globals_to_replace(function, first)
            for arguments, fixed in _for_unknown(first, replaced)
        ),
    )
    yield from (
        replace(guess, is_guess=True)
        for guess in guesses
        if not guess.error and guess.binding != first.binding
    )


def loading_job(function: StudentFunction) -> Job:
    """The job that loads the function, and has no case to run."""
    call, extract = function.call, function.extract
    limits = Limits(call.timeout, function.key.memory_mb)
    return Job(extract.program, extract.function, call.parameters, (), allow=call.allow, limits=limits)


def other_forms(function: StudentFunction, call: BoundCall, seen: Observations) -> list[BoundCall]:
    """The same call with the problem in other forms, to try once flat vectors have gone wrong."""
    binding = call.binding
    if not (binding and function.call.free) or call.error or seen.forbidden:
        return []
    if binding.layout != "flat" or call.minimises:
        return []
    flat = tuple(name for name in binding.arguments if idioms.makes_column_of(call.code, name))
    forms = [replace(binding, layout=layout, kept_flat=flat) for layout in _layouts(function, seen)]
    if call.method.has("g") and "dg" not in call.given and idioms.takes_differences(call.code):
        # Given one function, a root finder that differences it may be looking for a zero of its slope.
        arguments = {p: INTEGRAL if name == "g" else name for p, name in binding.arguments.items()}
        forms += [replace(binding, arguments=arguments)] if arguments != binding.arguments else []
    return [replace(call, binding=form) for form in forms]


def _globals_to_replace(function: StudentFunction, call: BoundCall) -> list[dict[str, str]]:
    """Ours in place of the student's own example: all of it, or all but derivatives made from f."""
    extract, method = function.extract, call.method
    replaced = {}
    for name in (*extract.functions_read, *extract.globals_read):
        argument = argument_named(name, method)
        is_oracle = ROLES.get(method.roles.get(argument, "")) == "oracle"
        is_alike = (name in extract.functions_read) == is_oracle and call.code.parameter_count(name) in (
            None,
            1,
        )
        if (
            argument
            and argument not in call.given
            and is_alike
            and name != extract.function
            and argument != "line_search"
        ):
            replaced[GLOBAL + name] = argument
    only_f = {name: argument for name, argument in replaced.items() if argument not in ("grad", "hess")}
    options = [replaced, *([only_f] if "f" in only_f.values() and only_f != replaced else [])]
    return options if replaced else [{}]


def _for_unknown(
    call: BoundCall, replaced: Mapping[str, str]
) -> Iterator[tuple[dict[str, str], dict[str, float]]]:
    """Arguments and values for the parameters without a role, by what the function does with each."""
    left = [name for name in call.method.roles if name not in (*call.given, *replaced.values())]
    oracles = [name for name in left if ROLES.get(call.method.roles[name]) == "oracle"]

    def options(parameter: str) -> Sequence[str | float]:
        use = use_of(call.code, parameter)
        if use.arity is not None:
            return oracles
        if use.counts:
            return [*(name for name in left if name == "max_iter"), 200, "size"]
        data = [name for name in left if name not in (*oracles, "max_iter")]
        return [*data, 1e-8, 1000] if use.bounds and not use.outside_tests else [*data, "H0", *_USUAL_NUMBERS]

    ranked = product(*(list(enumerate(options(parameter))) for parameter in call.unknown[:4]))
    choices = ([value for _, value in c] for c in sorted(ranked, key=lambda c: sum(place for place, _ in c)))
    distinct = (c for c in choices if all(c.count(value) == 1 for value in c if isinstance(value, str)))
    for choice in islice(distinct, _MOST_GUESSES):
        chosen = dict(zip(call.unknown, choice, strict=False))
        yield (
            {p: v for p, v in chosen.items() if isinstance(v, str)},
            {p: v for p, v in chosen.items() if not isinstance(v, str)},
        )


def _layouts(function: StudentFunction, seen: Observations) -> list[Layout]:
    """The layouts worth trying. `s @ y.T` is right for columns and a mistake for flat vectors.

    So code that runs on flat vectors is given another layout only if the student's own file uses it.
    """
    if 2 * sum(run.failure is not None and run.failure.kind == "exception" for run in seen.runs) > len(
        seen.runs
    ):
        return (
            ["unpacked", "column", "matrix"] if idioms.unpacks_points(function.code) else ["column", "matrix"]
        )
    whole = function.submission.extract(function.extract.function, whole_file=True)
    file = Code("\n".join(s.source for s in whole.program.main) if isinstance(whole, Extract) else "")
    used: dict[Layout, bool] = {"column": idioms.uses_columns(file), "matrix": idioms.uses_matrix_class(file)}
    return [layout for layout, is_used in used.items() if is_used]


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


def _other_switches(function: StudentFunction, call: BoundCall) -> list[dict[str, str]]:
    """Values that name no method, one of which may run it all the same."""
    assert call.binding
    return [
        {p.name: word}
        for p in call.declared
        if p.name not in function.call.fixed and p.name not in call.binding.arguments
        for word in dict.fromkeys(use_of(call.code, p.name).choices)
        if word != call.binding.fixed.get(p.name, p.default) and not function.key.lexicon.method_named(word)
    ][:_MOST_SWITCHES]
