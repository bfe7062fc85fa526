"""The same call with the problem in other forms, chosen by how a run went wrong."""

import re
from dataclasses import replace

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.authoring.method import Method
from grader.grading.binding.call import BoundCall
from grader.grading.binding.examples import sizes_given, whole_file
from grader.grading.binding.forms import as_minimiser, as_text
from grader.grading.binding.special_cases import ONE_VARIABLE, TWO_VARIABLES, SpecialCase
from grader.grading.finding import StudentFunction
from grader.problems.oracles import INTEGRAL, Layout
from grader.sandbox.protocol import DERIVATIVE, Binding, Observations

_TOO_MANY_ARGUMENTS = re.compile(r"takes 1 positional argument but|unexpected keyword argument")
_WANTS_SPARSE = re.compile("toarray|todense|tocs[rc]")
_ABOUT_SHAPES = re.compile("shape|ind(ex|ices)|dimension|axis|unpack|sequence")
_WANTS_TEXT = re.compile(r"strip|lower|split|\bstr\b|string|replace")


def other_forms(function: StudentFunction, call: BoundCall, seen: Observations) -> list[BoundCall]:
    """The same call with the problem in other forms, to try once this one has gone wrong."""
    binding = call.binding
    if not (binding and function.call.free) or call.error or seen.forbidden:
        return []
    errors = [run.failure.message for run in seen.runs if run.failure and run.failure.kind == "exception"]
    error = errors[0] if 2 * len(errors) > len(seen.runs) else None
    if _WANTS_TEXT.search(error or "") and (text := as_text(binding, call.method)) != binding:
        return [replace(call, binding=text, is_guess=call.is_guess or not binding.is_symbolic)]
    if {"formula", "text"} & set(binding.forms.values()):
        is_refused = error is not None or not any(run.trace for run in seen.runs)
        forms = _in_fewer_variables(call, binding) if is_refused else []
    elif binding.layout == "flat" and not call.minimises:
        flat = tuple(name for name in binding.arguments if idioms.makes_column_of(call.code, name))
        forms = [
            replace(call, binding=replace(binding, layout=layout, kept_flat=flat), narrowed_to=special)
            for layout, special in _layouts(function, call, error)
        ]
    else:
        return []
    own = {name for target, name in binding.arguments.items() if not target.endswith(DERIVATIVE)}
    differentiates = idioms.takes_differences(call.code) or own != set(binding.arguments.values())
    if "g" in own and not own & {"dg", INTEGRAL} and (differentiates or binding.is_symbolic):
        forms.append(replace(call, binding=as_minimiser(binding, call.method)))
    return [replace(form, is_guess=form.is_guess or _is_a_stretch(form)) for form in forms]


def _is_a_stretch(call: BoundCall) -> bool:
    """Whether a failure may well be of our making, as when y is ignored in `f(x, y)`."""
    return call.binding is not None and (call.binding.layout == "extras" or call.narrowed_to is not None)


def _in_fewer_variables(call: BoundCall, binding: Binding) -> list[BoundCall]:
    """A solver of formulas may have symbols for only so many."""
    if call.narrowed_to or not call.method.has("grad", "matrix"):
        return []
    one = replace(call, binding=replace(binding, layout="unpacked"), narrowed_to=ONE_VARIABLE)
    return [replace(call, narrowed_to=TWO_VARIABLES), *[one] * _suits_one_variable(call.method)]


def _layouts(
    function: StudentFunction, call: BoundCall, error: str | None
) -> list[tuple[Layout, SpecialCase | None]]:
    """The layouts worth trying, each with the special case that it implies."""
    code = call.code
    file = whole_file(function)
    starts = [parameter for parameter, name in call.arguments.items() if name == call.method.name_of("x0")]
    sizes = sizes_given(file, code, starts[0]) if len(starts) == 1 else set()
    if sizes == {1} and _suits_one_variable(call.method) and not idioms.works_on_vectors(code):
        return [("unpacked", ONE_VARIABLE)]
    layouts = _vector_layouts(call, file, error)
    if sizes == {2} and idioms.counts_to(code, 2) and not call.is_literal:
        # Its own example has two variables, as its statement may have had.
        layouts += [("flat", TWO_VARIABLES)] * (call.narrowed_to is None)
    return layouts


def _vector_layouts(
    call: BoundCall, file: Code, error: str | None
) -> list[tuple[Layout, SpecialCase | None]]:
    """`s @ y.T` is right for columns and a mistake for flat vectors.

    So code that runs on flat vectors is given another layout only if the student's own file uses it.
    """
    special, code = call.narrowed_to, call.code
    if error is None and not idioms.unpacks_points(code):
        used: dict[Layout, bool] = {
            "column": idioms.uses_columns(file),
            "matrix": idioms.uses_matrix_class(file),
        }
        return [(layout, special) for layout, is_used in used.items() if is_used]
    columns: list[tuple[Layout, SpecialCase | None]] = [("column", special), ("matrix", special)]
    if "first" in (call.binding.forms.values() if call.binding else ()):
        return [("unpacked", None)]
    if idioms.unpacks_points(code):
        return [("unpacked", special), ("unpacked", TWO_VARIABLES), *columns]
    if _TOO_MANY_ARGUMENTS.search(error or ""):
        return [("extras", special), ("unpacked", TWO_VARIABLES)]
    if _WANTS_SPARSE.search(error or ""):
        return [("sparse", special)]
    return columns if not call.is_guess or _ABOUT_SHAPES.search(error or "") else []


def _suits_one_variable(method: Method) -> bool:
    """Whether it can be told from other methods on a line, where every direction is the gradient's."""
    return method.has("grad") and method.replayable and not method.has("line_search")
