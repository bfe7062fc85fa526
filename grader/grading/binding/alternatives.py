"""The ways in which a function may be called, the likeliest first."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.submission import Extract
from grader.analysis.usage import use_of
from grader.grading import doubts
from grader.grading.binding.call import BoundCall
from grader.grading.binding.guesses import guesses
from grader.grading.binding.parameters import bind_parameters
from grader.grading.finding import StudentFunction
from grader.problems.oracles import INTEGRAL, Layout
from grader.sandbox.protocol import Binding, Job, Limits, Observations

_TOO_MANY_ARGUMENTS = re.compile(r"takes 1 positional argument but|unexpected keyword argument")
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
    for variant in method.textbook_variants:
        if first.binding and not first.error and variant.negates and variant.id not in stated.refused:
            yield replace(
                first, binding=replace(first.binding, negated=variant.negates), variant=variant, is_guess=True
            )
    for guess in guesses(function, first):
        call = by_roles({**switches, **guess.fixed}, guess.arguments)
        if not call.error and call.binding != first.binding:
            yield replace(call, is_guess=True)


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
    # `f(x, y)` may be a point's coordinates, so only full marks show that y can be ignored.
    return [replace(call, binding=form, is_guess=call.is_guess or form.layout == "extras") for form in forms]


def _layouts(function: StudentFunction, seen: Observations) -> list[Layout]:
    """The layouts worth trying. `s @ y.T` is right for columns and a mistake for flat vectors.

    So code that runs on flat vectors is given another layout only if the student's own file uses it.
    """
    raised = [run.failure for run in seen.runs if run.failure and run.failure.kind == "exception"]
    if 2 * len(raised) > len(seen.runs):
        if idioms.unpacks_points(function.code):
            return ["unpacked", "column", "matrix"]
        return ["extras"] if _TOO_MANY_ARGUMENTS.search(raised[0].message) else ["column", "matrix"]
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
