"""General mistakes with the arguments, found in the source once the results are known to be wrong."""

import difflib
import re
from collections.abc import Iterator

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.submission import Extract
from grader.authoring.method import Method
from grader.checks.scorecard import Scorecard
from grader.feedback import Feedback
from grader.grading.diagnosis import messages
from grader.grading.evaluation import Match
from grader.grading.roles import role_by_name

_SIZED_ROLES = ("x0", "step", "grad", "lower", "matrix", "H0")


def global_for_argument(match: Match, ignored: dict[str, str]) -> Feedback | None:
    """A global of the student's own example, read where an argument belongs."""
    if match.runs is None:
        return None
    extract = match.runs.function.extract
    for name, parameter in _globals_for_parameters(match, extract, ignored):
        location = {**extract.functions_read, **extract.globals_read}.get(name)
        return messages.GLOBAL_FOR_ARGUMENT.about(location, name=name, parameter=parameter)
    return None


def hard_coded(ignored: dict[str, str]) -> Feedback | None:
    """An argument that is never read. `tol` and `max_iter` are left to the check of the stop."""
    needed = (parameter for parameter, name in ignored.items() if name not in ("tol", "max_iter"))
    return next((messages.ARGUMENT_IGNORED.about(name=parameter) for parameter in needed), None)


def fixed_dimension(card: Scorecard, code: Code, method: Method) -> Feedback | None:
    """Work that is right for one number of variables, and for no other."""
    names = map(method.name_of, _SIZED_ROLES)
    sized = next((n for n in names if all(hasattr(a.case.get(n), "shape") for a in card.attempts)), None)
    if sized is None:
        return None
    cases = [
        (len(a.case[sized]), lost, a)
        for a, lost in zip(card.attempts, card.failed, strict=True)
        if not (a.expected.is_trivial or a.is_spared)
    ]
    working = {size for size, lost, _ in cases if not lost}
    if len(working) != 1 or any(lost and size in working for size, lost, _ in cases):
        return None
    [n], others = working, [attempt for _, lost, attempt in cases if lost]
    indexed = idioms.counts_to(code, n) and not any(a.followed for a in others)
    if len(others) < 3 or not (indexed or all(attempt.reading is None for attempt in others)):
        return None
    return messages.FIXED_DIMENSION.about(n=n, name=sized)


def _globals_for_parameters(
    match: Match, extract: Extract, ignored: dict[str, str]
) -> Iterator[tuple[str, str]]:
    """The globals that seem to take a parameter's place, each with that parameter, the surest first."""
    code, roles, first = match.code, match.exercise.method.roles, match.attempts[0]
    oracles = {
        name for name in roles if match.exercise.method.kind_of(name) == "oracle" and name not in first.case
    }
    undefined = re.findall(
        r"^name '(\w+)' is not defined", first.run.failure.message if first.run.failure else ""
    )
    outside = [*extract.globals_read, *extract.functions_read, *undefined]
    for parameter, argument in code.arguments.items():
        yield from ((name, parameter) for name in outside if name in (parameter, argument))
    for parameter, argument in code.arguments.items():
        # Beside an argument that is used, a constant such as TOL or a helper such as grad_step is innocent.
        if parameter in ignored or argument == "x0" or roles[argument] in ("matrix", "rhs"):
            role = {"g": "f", "dg": "grad"}.get(roles[argument], roles[argument] or argument)
            alike = extract.functions_read if argument in oracles else extract.globals_read
            yield from ((name, parameter) for name in alike if role_by_name(name) == role)
    for parameter, argument in ignored.items():
        if argument in oracles:
            suspects = [name for name in extract.functions_read if code.parameter_count(name) == 1]
        else:
            is_limit = argument in ("tol", "max_iter")
            suspects = [name for name in extract.globals_read if not role_by_name(name) and not is_limit]
        yield from (
            (name, parameter) for name in difflib.get_close_matches(argument, suspects, n=1, cutoff=0)
        )
