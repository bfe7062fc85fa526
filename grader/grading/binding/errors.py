"""Why a function cannot be given the grader's problems, though it may well be right."""

from collections.abc import Sequence

from grader.analysis.submission import Extract
from grader.grading.binding.defaults import BOUNDS, can_supply
from grader.grading.binding.plan import Plan
from grader.grading.binding.roles import role_by_name
from grader.grading.free.subject import Undecided
from grader.problems.case import Case
from grader.sandbox.protocol import CaseRun, Failure

_STUDENTS_OWN_ERRORS = ("NameError", "UnboundLocalError", "ForbiddenOptimiserError", "NotDescentError")
_DESCRIBE_THE_FUNCTION = ("f", "grad", "subgrad", "g", "Q", "A")
_DESCRIBE_THE_SET = ("project", "lmo", "a", "b")


def obstacle(plan: Plan, statement: Sequence[str], sample: Case) -> Undecided | None:
    """What shows before any case is run."""
    binding, declared = plan.binding, {parameter.name for parameter in plan.declared}
    misfits = [name for name in (*binding.arguments, *binding.fixed) if name not in declared]
    if plan.code.definition and not plan.code.definition.args.kwarg and misfits:
        return Undecided("bad_binding", tuple(misfits))
    if misfits := [name for name in plan.told if name not in statement and not can_supply(name, sample)]:
        return Undecided("bad_binding", tuple(sorted(misfits)))
    if plan.unknown:
        return Undecided("unknown_parameters", plan.unknown)
    missing = [name for name in statement if name not in plan.told]
    if not plan.told & set(_DESCRIBE_THE_FUNCTION):
        names = [name for name in missing if name in _DESCRIBE_THE_FUNCTION]
    else:
        names = [
            name
            for name in missing
            if name in _DESCRIBE_THE_SET and (name != "b" or not plan.told & {"grad", "interval"})
        ]
        stand_ins = {"a": "interval" in plan.told, **dict.fromkeys(("project", "lmo"), plan.told >= BOUNDS)}
        names = [name for name in names if not stand_ins.get(name)]
    return Undecided("no_problem_taken", tuple(names)) if names else None


def own_problem(plan: Plan, extract: Extract, statement: Sequence[str]) -> tuple[str, ...]:
    """The student's own example, where it stands in for something that no parameter takes."""
    missing = {"f", "grad", "hess", "x0"} & set(statement) - plan.told
    code = plan.code
    return tuple(
        name
        for name in (*extract.functions_read, *extract.globals_read)
        if role_by_name(name) in missing
        and (name not in code.functions or code.parameter_count(name) == 1)
        and name != extract.function
    )


def never_starts(runs: Sequence[CaseRun]) -> Failure | None:
    """Every call raises before the solver has left its start, as when f is taken for a SymPy formula."""
    is_refused = all(
        run.failure is not None
        and run.failure.kind == "exception"
        and run.failure.exception not in _STUDENTS_OWN_ERRORS
        and len({point.tobytes() for _, point in run.trace[:50]}) <= 1
        for run in runs
    )
    return runs[0].failure if is_refused else None
