"""Values for the parameters that a solver fixes for itself, read from its first steps and from its code."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product

import numpy as np

from grader.checks.attempt import lengths
from grader.grading.binding.roles import TUNING
from grader.grading.trajectory.call_points import distinct, points_of
from grader.grading.trajectory.tracing import Sighting
from grader.problems.case import OBJECTIVE, REGION, Array, Case

_MOST_GUESSES = 24
_LEAST_MOMENTUM = 0.01


def guesses(
    parameters: Collection[str], told: Collection[str], seen: Sighting, rows: Array, numbers: Sequence[float]
) -> Iterator[Case]:
    """The case with a value for each parameter that the solver was not told, the likeliest first."""
    names = [name for name in TUNING if name in parameters and name not in told]
    matrix = seen.case.get("Q", seen.case.get("A"))
    case = seen.case if matrix is None else seen.case.given(Q=matrix, A=matrix)
    options = [list(dict.fromkeys(_options(name, parameters, seen, rows, numbers))) for name in names]
    choices = sorted(
        product(*(list(enumerate(values)) for values in options)), key=lambda c: sum(i for i, _ in c)
    )
    for choice in islice(choices, _MOST_GUESSES):
        yield case.given(**{name: value for name, (_, value) in zip(names, choice, strict=True)})


def _options(
    name: str, parameters: Collection[str], seen: Sighting, rows: Array, numbers: Sequence[float]
) -> list[float]:
    fractions = [number for number in numbers if number < 1]
    if name == "period":
        return [seen.case.get("period", 2), *range(2, 12)]
    if name == "xi":
        return [seen.case.get("xi", 0.5), 0.5, *fractions]
    if "delta" in parameters:
        return [1e-3]
    if name == "sigma":
        return [*(number for number in fractions if number <= 0.5), 1e-4]
    if len(rows) < 2 or np.array_equal(rows[0], rows[1]):
        return [0.5]
    g, first = seen.case[OBJECTIVE].gradient(rows[0]), rows[1] - rows[0]
    if "sigma" in parameters:
        return _backtracking(name, seen, g, fractions)
    if "project" in parameters:
        return _projection(name, seen, g, first)
    length = float(np.linalg.norm(first))
    step = length / float(np.linalg.norm(g))
    if name != "beta":
        return [step, length, *fractions[:4]]
    momenta = [number for number in fractions if number > 0.3]
    if len(rows) > 2:
        carried = rows[2] - rows[1] + step * seen.case[OBJECTIVE].gradient(rows[1])
        momenta.insert(0, float(carried.dot(first)) / length**2)
    return [*(beta for beta in momenta if _LEAST_MOMENTUM < beta < 1), seen.case.get("beta", 0.9)]


def _backtracking(name: str, seen: Sighting, g: Array, fractions: list[float]) -> list[float]:
    if name == "beta":
        return [*(number for number in fractions if number >= 0.1), 0.5]
    x0 = seen.case["x0"]
    trials = distinct(np.vstack([x0, points_of(seen.run, len(g), "f")[:4]]))[1:2]
    return [*(lengths(trials - x0) / np.linalg.norm(g)).tolist(), 1.0]


def _projection(name: str, seen: Sighting, g: Array, first: Array) -> list[float]:
    x0 = seen.case["x0"]
    offsets = points_of(seen.run, len(g), "project")[:4] - x0
    offsets = offsets[lengths(offsets) > 1e-9]
    if name == "s":
        return [*(lengths(offsets) / np.linalg.norm(g)).tolist()[:2], 1.0]
    reaches = [np.linalg.norm(seen.case[REGION].project(x0 + offset) - x0) for offset in offsets[:2]]
    shares = [float(np.linalg.norm(first) / reach) for reach in reaches if reach]
    return [1.0, *(share for share in shares if share < 1)]
