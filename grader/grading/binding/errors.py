"""Why a function cannot be given the grader's problems, though it may well be right."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grader.analysis.usage import use_of
from grader.authoring.method import Method
from grader.grading import doubts
from grader.grading.binding.call import BoundCall
from grader.grading.binding.defaults import BOUNDS, can_make
from grader.grading.doubts import Doubt
from grader.grading.finding import StudentFunction
from grader.grading.roles import role_by_name
from grader.problems.case import Case
from grader.sandbox.protocol import CaseRun, Failure

_STUDENTS_OWN_ERRORS = ("NameError", "UnboundLocalError", "ForbiddenOptimiserError", "NotDescentError")
_OWN_OBJECT = re.compile(r"'(int|range|tuple|NoneType)' object is not iterable|module '|'list' object has no")


def binding_error(call: BoundCall, sample: Case) -> Doubt | None:
    """What shows before any case is run."""
    assert call.binding
    statement, declared, given = call.method.roles, {p.name for p in call.declared}, call.given
    misfits = [name for name in call.binding.parameters if name not in declared]
    if misfits and call.code.definition and not call.code.definition.args.kwarg:
        return doubts.BAD_BINDING.about(misfits)
    if misfits := [name for name in given if name not in statement and not can_make(name, sample)]:
        return doubts.BAD_BINDING.about(sorted(misfits))
    takes_problem = any(_describes_the_function(name, call.method) for name in given)
    may_be_oracle = any(not use_of(call.code, name).is_operand for name in call.unknown)
    if call.method.has("f", "g") and not takes_problem and not may_be_oracle:
        return doubts.BUILT_IN_PROBLEM
    if call.unknown:
        return doubts.UNKNOWN_PARAMETERS.about(call.unknown)
    missing = [name for name in statement if name not in given]
    if not takes_problem:
        missing = [name for name in missing if _describes_the_function(name, call.method)]
    else:
        # What describes the set or the right-hand side, unless it comes in another form.
        stands_in = {"a": "interval" in given, "b": bool(given & {"grad", "interval"})}
        stands_in |= dict.fromkeys(("project", "lmo"), given >= BOUNDS) | dict.fromkeys(
            call.method.needs, False
        )
        missing = [name for name in missing if not stands_in.get(name, True)]
    return doubts.NO_PROBLEM_TAKEN.about(missing) if missing else None


def _describes_the_function(name: str, method: Method) -> bool:
    return method.acts_as(name) in ("f", "grad", "g", "matrix")


def refused_call(runs: Sequence[CaseRun], *, may_quote: bool) -> Doubt | None:
    """The doubt if every case raises before the solver leaves its start, as when f is taken for a formula."""
    failures = [run.failure for run in runs if run.failure]
    # A start that meets the stop may end before the error.
    is_refused = (
        4 * len(failures) > 3 * len(runs)
        and all(failure.kind == "exception" and not _is_a_plain_bug(failure) for failure in failures)
        and all(len({point.tobytes() for _, point in run.trace[:50]}) <= 1 for run in runs)
    )
    if not (is_refused and (failure := runs[0].failure)):
        return None
    doubt = doubts.PACKAGE_MISSING if failure.exception == "ModuleNotFoundError" else doubts.CALL_REFUSED
    return replace(doubt, evidence=f"{failure.exception}: {failure.message}" if may_quote else "")


def _is_a_plain_bug(failure: Failure) -> bool:
    """Whether it would raise whatever form its arguments had, as `for k in len(b)` does."""
    is_about_its_own = failure.exception in ("TypeError", "AttributeError") and _OWN_OBJECT.match(
        failure.message
    )
    return failure.exception in _STUDENTS_OWN_ERRORS or bool(is_about_its_own)


def own_problem(function: StudentFunction, call: BoundCall) -> Doubt | None:
    """The student's own example, where it stands in for something that no parameter takes."""
    extract, code = function.extract, call.code
    missing = {"f", "grad", "hess", "x0"} & set(call.method.roles) - call.given
    names = [
        name
        for name in (
            (*extract.functions_read, *extract.globals_read) if call.binding and not call.error else ()
        )
        if role_by_name(name) in missing
        and (name not in code.functions or code.parameter_count(name) == 1)
        and name != extract.function
    ]
    return doubts.OWN_PROBLEM.about(names) if names else None
