"""Solves the instructor's own problems, with usual values for the arguments that they leave out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, is_dataclass
from itertools import product
from typing import Any

import numpy as np

from grader.answers.histories import Points
from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.exercise import Exercise
from grader.authoring.own_problems import USUAL_BOUND, StatedProblem, read_problem
from grader.checks.attempt import Expected
from grader.errors import InputError
from grader.key.envelope import UnfitCase, expect
from grader.key.in_process import InProcessRunner, runner_for
from grader.problems.case import OBJECTIVE, PROBLEM, REGION, Case
from grader.problems.formulas import show
from grader.text import Text, tr

_BY_ROLE = {"lower": -USUAL_BOUND, "upper": USUAL_BOUND, "shrink": 0.5}
_STARTS = (1.0, 0.0, 2.0, 0.5, -1.0, 0.1)
_SHARES_OF_THE_SAFE_STEP = (1, 0.2, 0.04, 0.008)
_TOLERANCES = (1e-6, 1e-4, 1e-2)
_CAPS = (200, 50, 20, 8)
_PATIENT_CAP = 1000

_INTRODUCTION = Text(
    "Your function is also run on the following, and the report shows what it did.",
    "Tu función se ejecuta además con lo siguiente, y el informe muestra lo que hizo.",
)
_NAME = Text("Problem {number}", "Problema {number}")
_WITH = Text("with {arguments}.", "con {arguments}.")
_ON = Text(" The feasible set is {region}.", " El conjunto factible es {region}.")


@dataclass(frozen=True)
class OwnProblem:
    """A public case that the statement and the report show in full."""

    expected: Expected
    latex: str
    arguments: str
    """As Python, such as "`x0 = [0, 0]`, `tol = 1e-06`"."""


def solve_problems(exercise: Exercise, settings: ExerciseSettings) -> list[OwnProblem]:
    """Raises `InputError` for a problem that cannot be read, or on which right work might fail."""
    solved = []
    for number, table in enumerate(settings.problems, start=1):
        try:
            with np.errstate(all="ignore"):
                stated = read_problem(exercise, table)
                expected = _solved(exercise, stated, runner_for(exercise, settings))
        except InputError as error:
            raise InputError(tr(f"problem {number}: {error}", f"problema {number}: {error}")) from None
        case = expected.case
        shown = (name for name in exercise.parameters if name in case and name != "rng")
        solved.append(
            OwnProblem(expected, stated.latex, ", ".join(f"`{n} = {show(case[n], 10)}`" for n in shown))
        )
    return solved


def with_problems(statement: Text, problems: Sequence[OwnProblem]) -> Text:
    paragraphs = [statement, *[_INTRODUCTION] * bool(problems)]
    for number, problem in enumerate(problems, start=1):
        region = problem.expected.case.get(REGION)
        paragraphs += [
            Text.same("**") + problem_name(number) + Text.same(".**"),
            Text.same(f"$${problem.latex}$$"),
            _WITH.format(arguments=problem.arguments)
            + (_ON.format(region=region.formula()) if region else Text.same("")),
        ]
    return Text.same("\n\n").join(*paragraphs)


def problem_name(number: int) -> Text:
    return _NAME.format(number=number)


def _solved(exercise: Exercise, stated: StatedProblem, run: InProcessRunner) -> Expected:
    """The first completion that is fit to grade with, among those on which the method does best."""
    if not (completions := list(_completions(exercise, stated))):
        raise InputError(
            tr(
                "its function is not defined at the start, or is too large there. Give another.",
                "su función no está definida en el punto inicial, o es demasiado grande ahí. Da otro punto.",
            )
        )
    sound = [case for case in completions if not completions[1:] or _makes_progress(exercise, case, run)]
    reasons = []
    for case in (sound or completions)[:3]:
        for limited in _with_limits(exercise, case, stated.case, run):
            try:
                return expect(exercise, exercise.with_facts(limited) if exercise.with_facts else limited, run)
            except (UnfitCase, InputError, ArithmeticError, LookupError, ValueError) as reason:
                reasons.append(str(reason))
    raise InputError(
        tr(
            f"right work might fail on it, since {reasons[0]}. Try another start or other arguments, such "
            "as a shorter step, a larger `tol` or fewer iterations.",
            f"un trabajo correcto podría fallar con él, porque {reasons[0]}. Prueba otro punto inicial u "
            "otros argumentos, como un paso más corto, una `tol` mayor o menos iteraciones.",
        )
    )


def _completions(exercise: Exercise, stated: StatedProblem) -> Iterator[Case]:
    """The case with every argument, in each usual way. The rest are those of the exercise's own case."""
    model, method, size = exercise.public[0], exercise.completed_method, stated.size
    scalars = {name: value for name, value in model.values.items() if isinstance(value, int | float)}
    start, step, direction = map(method.name_of, ("x0", "step", "direction"))
    usual: dict[str, Any] = scalars | {
        name: _BY_ROLE[role] for name, role in method.roles.items() if role in _BY_ROLE
    }
    for name, value in model.values.items():
        if is_dataclass(value) and name not in (OBJECTIVE, PROBLEM, REGION):
            usual[name] = value
        elif isinstance(value, tuple):
            usual[name] = tuple((index,) for index in range(size))
        elif np.ndim(value) == 2:
            # A basis, or the vertices of a simplex at the start.
            extra = len(value) - len(value.T)
            usual[name] = np.eye(size + extra, size, -extra) + extra * stated.case.get("x0", 0)
    case = Case({}, stated.case.facts).given(**usual).given(**stated.case.values)
    objective = case[PROBLEM].objective if PROBLEM in case else case[OBJECTIVE]
    for level in _STARTS if start and start not in stated.case else _STARTS[:1]:
        begun = case
        if start and start not in stated.case:
            x0 = np.full(size, level) if np.ndim(model[start]) else level
            begun = case.given(**{start: case[REGION].project(x0) if REGION in case else x0})
        if start and not np.isfinite(objective.value(begun[start])):
            continue
        if direction and direction not in case:
            begun = begun.given(**{direction: -objective.gradient(begun[start]) + 0.0})
        if not step or step in stated.case:
            yield begun
        elif method.searches or direction:
            yield from (begun.given(**{step: float(share)}) for share in _SHARES_OF_THE_SAFE_STEP[:3])
        else:
            hessian = np.nan_to_num(objective.hessian(begun[start]))
            safe = 1 / (np.linalg.norm(hessian, 2) or 1 / case[step])
            yield from (
                begun.given(**{step: float(f"{safe * share:.1g}")}) for share in _SHARES_OF_THE_SAFE_STEP
            )


def _makes_progress(exercise: Exercise, case: Case, run: InProcessRunner) -> bool:
    """Whether the reference ends well: for a method with iterates, after some steps and at its best."""
    outcome = run(exercise.reference, case)
    if outcome.failure or exercise.returns != Points() or exercise.completed_method.has("g"):
        return not outcome.failure
    values = np.array([case[OBJECTIVE].value(x) for x in outcome.value])
    gain = values[0] - values.min()
    return bool(gain > 0 and np.isfinite(values).all() and values[-1] <= values.min() + 1e-3 * gain)


def _with_limits(exercise: Exercise, case: Case, stated: Case, run: InProcessRunner) -> Iterator[Case]:
    """The case with each usual `tol` and `max_iter` that it lacks, the most demanding first."""
    is_open = {name: name in case and name not in stated for name in ("tol", "max_iter")}
    if not (exercise.returns == Points() and "tol" in case):
        yield case
        return
    for tol, cap in product(
        _TOLERANCES if is_open["tol"] else [case["tol"]],
        _CAPS if is_open["max_iter"] else [case.get("max_iter")],
    ):
        limited = case.given(tol=tol, **({"max_iter": cap} if cap else {}))
        if is_open["max_iter"] and cap == _CAPS[0]:
            patient = limited.given(max_iter=_PATIENT_CAP)
            outcome = run(exercise.reference, patient)
            if not outcome.failure and cap <= len(outcome.value) < _PATIENT_CAP:
                yield patient
        yield limited
