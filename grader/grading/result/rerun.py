"""The lines of Python with which a student runs a public case again, from the handout."""

from grader.grading.running import Runs
from grader.key.model import ExerciseKey
from grader.problems.case import OBJECTIVE, Case


def names_in(exercise: ExerciseKey, case: Case) -> list[str]:
    """What `public_case` gives: the statement's arguments, and f and its derivatives for debugging."""
    more = ("f", "grad", "hess") if hasattr(case.get(OBJECTIVE), "hessian") else ()
    return list(dict.fromkeys((*exercise.call.parameters, *more)))


def rerun(runs: Runs, number: int) -> str:
    """Without the call itself, where the function is called in a way that one line cannot show."""
    lines = ["from check import public_case", f'case = public_case("{runs.exercise.id}", {number})']
    function, binding = runs.job.function, runs.job.binding
    if binding is None:
        arguments = ["*case"]
    else:
        arguments = [f"{parameter}=case.{name}" for parameter, name in binding.arguments.items()]
        arguments += [f"{parameter}={value!r}" for parameter, value in binding.fixed.items()]
        names = names_in(runs.exercise, runs.exercise.cases[number - 1].case)
        is_plain = all(p.isidentifier() and name in names for p, name in binding.arguments.items())
        if not is_plain or binding.layout != "flat" or binding.negated:
            function = ""
    lines += [f"{function}({', '.join(arguments)})"] * function.isidentifier()
    return "\n".join(f"`{line}`" for line in lines)
