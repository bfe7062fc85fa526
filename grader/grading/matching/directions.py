"""Methods that leave the student room at every step, and are therefore judged by their directions alone."""

from collections.abc import Callable, Collection
from itertools import pairwise

import numpy as np

from grader.checks.attempt import lengths
from grader.grading.matching.fits import HORIZON, Fit, along, comparable
from grader.grading.matching.following import ON_THE_RAY
from grader.grading.trajectory.call_points import points_of
from grader.grading.trajectory.tracing import Sighting
from grader.problems.case import OBJECTIVE, REGION, Array

Rule = Callable[[Sighting, Array, Array, Array], Array]
"""From x, ∇f(x) and the step taken, the step that the method allows which is most like it."""

_COMFORTABLY_DEFINITE = 0.3
_FAR_FROM_STATIONARY = 1e-2


def rule_for(exercise_id: str, told: Collection[str], *, searches: bool) -> Rule | None:
    """`searches` says that the solver tries steps out."""
    if exercise_id == "modified_newton":
        return _modified_newton
    if exercise_id == "frank_wolfe" or (
        exercise_id == "frank_wolfe_armijo" and not {"beta", "sigma"} <= set(told)
    ):
        return _towards_vertex if searches else None
    if exercise_id == "projected_gradient" and not {"s", "alpha"} <= set(told):
        return _towards_projection if searches else None
    if exercise_id == "gradient_descent_armijo" and not {"beta", "sigma"} <= set(told):
        return _downhill if searches else None
    return _downhill if exercise_id == "gradient_descent" and searches and "step" not in told else None


def by_rule(rule: Rule, seen: Sighting, rows: Array) -> Fit:
    known, gradient = comparable(rows), seen.case[OBJECTIVE].gradient
    if len(known) <= HORIZON and (trial := _uphill_trial(seen, known[-1])) is not None:
        rows = known = np.vstack([known, trial])
    steps = [rule(seen, x, gradient(x), after - x) for x, after in pairwise(known)]
    predicted = np.vstack([known[:1], *(x + step for x, step in zip(known, steps, strict=False))])
    return along("own steps", rows, predicted, ON_THE_RAY + 10 * seen.blur)


def faces_uphill(seen: Sighting) -> bool:
    return any(_uphill_trial(seen, comparable(rows)[-1]) is not None for rows in seen.paths)


def _uphill_trial(seen: Sighting, x: Array) -> Array | None:
    """A search that faces uphill shrinks its step to nothing, so only its trials show the direction."""
    trace, g = seen.run.trace, seen.case[OBJECTIVE].gradient(x)
    arrival = next(
        (i for i, (name, at) in enumerate(trace) if name == "grad" and np.array_equal(at, x)), None
    )
    if arrival is None or seen.blur or np.linalg.norm(g) < _FAR_FROM_STATIONARY:
        return None
    offsets = np.array([at - x for name, at in trace[arrival:][:200] if name == "f"]).reshape(-1, len(x))
    offsets = offsets[lengths(offsets) > 1e-6]
    return x + offsets[-1] if len(offsets) > 3 and (offsets @ g > 0).all() else None


def searches(seen: Sighting) -> bool:
    """It evaluates f at points that it does not move to."""
    if not seen.paths or seen.paths[0].shape[1] < 2:
        return False
    path = max(seen.paths, key=len)[:60]
    tried = points_of(seen.run, path.shape[1], "f")[: len(path)]
    near = 1e-12 if not seen.blur else 1e-3
    return any(lengths(path - x).min() > near for x in tried)


def _scaled(d: Array, step: Array, most: float = np.inf) -> Array:
    return min(float(np.linalg.norm(step) / max(float(np.linalg.norm(d)), 1e-300)), most) * d


def _downhill(seen: Sighting, x: Array, g: Array, step: Array) -> Array:
    return _scaled(-g, step)


def _towards_vertex(seen: Sighting, x: Array, g: Array, step: Array) -> Array:
    return _scaled(seen.case[REGION].minimise_linear(g) - x, step, most=1)


def _towards_projection(seen: Sighting, x: Array, g: Array, step: Array) -> Array:
    """Towards P(x − s∇f), for any s that the solver tried."""
    offsets = points_of(seen.run, len(x), "project")[:600] - x
    sizes = lengths(offsets) / np.linalg.norm(g)
    tried = sizes[lengths(offsets + sizes[:, None] * g) <= (ON_THE_RAY + seen.blur) * lengths(offsets)]
    options = [_scaled(seen.case[REGION].project(x - s * g) - x, step, most=1) for s in [*tried, 1.0]]
    return min(options, key=lambda option: float(np.linalg.norm(option - step)))


def _modified_newton(seen: Sighting, x: Array, g: Array, step: Array) -> Array:
    """Newton's direction where the Hessian is safely definite. Elsewhere, any other descent but −∇f."""
    H = seen.case[OBJECTIVE].hessian(x)
    least = np.linalg.eigvalsh(H)[0]
    newton = _scaled(-np.linalg.lstsq(H, g, rcond=None)[0], step)
    if least > _COMFORTABLY_DEFINITE:
        # Some always add a little of the identity.
        shift = np.linalg.lstsq(np.column_stack([step, g]), -H @ step, rcond=None)[0][0]
        return _scaled(-np.linalg.solve(H + np.clip(shift, 0, 0.01) * np.eye(len(x)), g), step)
    size = float(np.linalg.norm(step))
    is_unmodified = least < 0 and np.linalg.norm(step - newton) <= (ON_THE_RAY + seen.blur) * size
    gives_up = np.linalg.norm(step - _scaled(-g, step)) <= ON_THE_RAY * size
    if g.dot(step) < 0 and not (is_unmodified or gives_up):
        return step
    return _scaled(-np.linalg.solve(H + (0.1 - 2 * least) * np.eye(len(x)), g), step)
