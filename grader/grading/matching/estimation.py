"""Estimates the parameters that a solver fixes for itself, from its first steps and from its code."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from grader.authoring.method import ROLES, Method
from grader.checks.trajectory import Trajectory, call_points, lengths
from grader.grading.combinations import likeliest_first
from grader.grading.trajectory.call_points import distinct
from grader.problems.case import OBJECTIVE, REGION, Array, Case

_MOST_ESTIMATES, _MOST_NUMBERS = 24, 12
_LEAST_MOMENTUM = 0.01


def estimates(
    method: Method,
    given: Collection[str],
    trajectory: Trajectory,
    rows: Array,
    numbers: Sequence[float],
    constants: Mapping[str, Sequence[float]],
) -> Iterator[Case]:
    """The case with a value for each parameter that the solver was not given, the likeliest first."""
    names, case = [name for name in method.tuning if name not in given], trajectory.case
    if method.has("matrix") and method.name_of("matrix") not in case:
        # The case may be another method's, which has its own name for the matrix.
        case = case.given(**{method.name_of("matrix"): case[OBJECTIVE].hessian(rows[0])})
    options = [
        list(dict.fromkeys(_values(name, method, trajectory, rows, numbers, constants.get(name, ()))))
        for name in names
    ]
    choices = [tuple(choice) for choice in likeliest_first(options)[:_MOST_ESTIMATES]]
    for place, name in enumerate(names):
        # Any other number of its code may be one constant, if the rest are the likeliest.
        for number in (
            _alike(numbers, options[place][0])[:_MOST_NUMBERS] if name in method.own and choices else ()
        ):
            choices.append((*choices[0][:place], number, *choices[0][place + 1 :]))
    for choice in dict.fromkeys(choices):
        yield case.given(**dict(zip(names, choice, strict=True)))


def _values(
    name: str,
    method: Method,
    trajectory: Trajectory,
    rows: Array,
    numbers: Sequence[float],
    named: Sequence[float],
) -> list[float]:
    """For a role of the exercise's own: those `named` so, the usual ones that its code holds, and others."""
    if (own := method.own.get(name)) is None:
        given = [trajectory.case[name]] if name in trajectory.case and method.own else []
        return [*_options(name, method, trajectory, rows, numbers), *given]
    models = [*own.usual, trajectory.case[name]] if name in trajectory.case else [*own.usual]
    alike = _options(name, method, trajectory, rows, numbers) if ROLES.get(own.like) == "tuning" else []
    if models:
        numbers, named = _alike(numbers, models[0]), _alike(named, models[0])
    marks = own.usual or models
    nearest = sorted(numbers, key=lambda n: min((abs(np.log(n / m)) for m in marks if n * m > 0), default=0))
    return [
        *named,
        *(value for value in own.usual if value in numbers),
        *alike[:1],
        *nearest[:3],
        *models,
        *alike,
    ]


def _alike(numbers: Sequence[float], model: float) -> list[float]:
    """For a count, only the whole numbers of about its size."""
    if not isinstance(model, int):
        return list(numbers)
    return [int(n) for n in numbers if 1 <= n <= 10 * model and not n % 1]


def _options(
    name: str, method: Method, trajectory: Trajectory, rows: Array, numbers: Sequence[float]
) -> list[float]:
    role, case = method.acts_as(name), trajectory.case
    fractions = [number for number in numbers if number < 1]
    if role == "period":
        return [case.get(name, 2), *range(2, 12)]
    if role == "xi":
        return [case.get(name, 0.5), 0.5, *fractions]
    if role in ("floor", "shift"):
        return [1e-3]
    if role == "c1":
        return [*(number for number in fractions if number <= 0.5), 1e-4]
    if len(rows) < 2 or np.array_equal(rows[0], rows[1]) or not np.any(case[OBJECTIVE].gradient(rows[0])):
        return [0.5]
    if role == "shrink":
        return [*(number for number in fractions if number >= 0.1), 0.5]
    x0, g, first = case["x0"], case[OBJECTIVE].gradient(rows[0]), rows[1] - rows[0]
    if method.has("c1"):
        trials = distinct(np.vstack([x0, call_points(trajectory.run, len(g), "f")[:4]]))[1:2]
        return [*(lengths(trials - x0) / np.linalg.norm(g)).tolist(), 1.0]
    if method.has("project"):
        return _before_projecting(role, trajectory, g, first)
    length = float(np.linalg.norm(first))
    step = length / float(np.linalg.norm(g))
    if role != "momentum":
        return [step, length, *fractions[:4]]
    momenta = [number for number in fractions if number > 0.3]
    if len(rows) > 2:
        carried = rows[2] - rows[1] + step * case[OBJECTIVE].gradient(rows[1])
        momenta.insert(0, float(carried.dot(first)) / length**2)
    return [*(beta for beta in momenta if _LEAST_MOMENTUM < beta < 1), case.get(name, 0.9)]


def _before_projecting(role: str, trajectory: Trajectory, g: Array, first: Array) -> list[float]:
    """The step that leads to the first point projected, or the share of the way that is then taken."""
    x0 = trajectory.case["x0"]
    offsets = call_points(trajectory.run, len(g), "project")[:4] - x0
    offsets = offsets[lengths(offsets) > 1e-9]
    if role == "step":
        return [*(lengths(offsets) / np.linalg.norm(g)).tolist()[:2], 1.0]
    reaches = [np.linalg.norm(trajectory.case[REGION].project(x0 + offset) - x0) for offset in offsets[:2]]
    shares = [float(np.linalg.norm(first) / reach) for reach in reaches if reach]
    return [1.0, *(share for share in shares if share < 1)]
