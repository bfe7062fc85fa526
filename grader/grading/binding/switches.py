"""Parameters with which one function chooses among several methods."""

import re
from collections.abc import Collection, Sequence

from grader.analysis.code import Code
from grader.analysis.submission import Extract
from grader.analysis.usage import use_of
from grader.grading.binding.names import LOOSER_NAMES, method_named
from grader.grading.binding.plan import Plan
from grader.sandbox.protocol import Parameter

_MINIMUM = re.compile(r"m[ií]n(im\w+)?", re.IGNORECASE)
_MOST_SWITCHES = 4


def method_switches(declared: Sequence[Parameter], extract: Extract, exercise_id: str) -> dict[str, str]:
    """As in `metodo == "PR"`: the value with which a function of several methods runs this one."""
    code, chosen = Code(extract.source, extract.function), {}
    names = (exercise_id, *LOOSER_NAMES.get(exercise_id, ()))
    for parameter in declared:
        offered = [
            w for w in (parameter.default, *use_of(code, parameter.name).choices) if isinstance(w, str)
        ]
        naming = [word for meant in names for word in offered if method_named(word) == meant]
        naming += [word for word in offered if _MINIMUM.fullmatch(word)]
        if naming and naming[0] != parameter.default:
            chosen[parameter.name] = naming[0]
    return chosen


def other_switches(plan: Plan, stated: Collection[str]) -> list[dict[str, str]]:
    """Where no text names the method, one of them may run it all the same."""
    return [
        {parameter.name: word}
        for parameter in plan.declared
        if parameter.name not in stated and parameter.name not in plan.binding.arguments
        for word in dict.fromkeys(use_of(plan.code, parameter.name).choices)
        if word != plan.binding.fixed.get(parameter.name, parameter.default) and not method_named(word)
    ][:_MOST_SWITCHES]
