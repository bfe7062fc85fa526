"""An interior-point method for convex problems: Newton steps on KKT, relaxed to μ_j z_j = t."""

from collections.abc import Callable

import numpy as np

from reference.notation import Problem, Triple, Vector
from reference.optimality import kkt_error, max_norm
from reference.step_sizes import ROUND_OFF, backtrack

CENTRING = 0.2
TO_BOUNDARY = 0.99
NEAR_PATH = 30
"""t falls only once the residuals are within this many times t, or the iterates jam at the boundary."""


def shrinking_barrier(mu: Vector, z: Vector) -> float:
    return CENTRING * float(mu @ z) / max(len(z), 1)


def newton_step(p: Problem, triple: Triple, z: Vector, t: float) -> tuple[Triple, Vector]:
    """For ∇L = 0, h = 0, g + z = 0 and μz = t, with dz and dμ eliminated."""
    x, lam, mu = triple
    A, J, g = p.jac_h(x), p.jac_g(x), p.g(x)
    target = (t + mu * (g + z)) / z
    K = np.block([[p.hess(x, lam, mu) + (J.T * (mu / z)) @ J, A.T], [A, np.zeros((len(A), len(A)))]])
    right_side = -np.concatenate([p.grad(x) + A.T @ lam + J.T @ target, p.h(x)])
    # The shift keeps K regular where L is flat or the equalities repeat one another.
    shift = 1e-14 * np.abs(np.diag(K)) + 1e-11
    shift[len(x) :] *= -1
    dx, dlam = np.split(np.linalg.solve(K + np.diag(shift), right_side), [len(x)])
    return Triple(dx, dlam, target - mu + mu / z * (J @ dx)), -(g + z) - J @ dx


def step_keeping_positive(v: Vector, dv: Vector) -> float:
    return float(np.min(-TO_BOUNDARY * v[dv < 0] / dv[dv < 0], initial=1.0))


def distance_from_path(p: Problem, triple: Triple, z: Vector, t: float) -> float:
    """The largest residual of the relaxed conditions."""
    x, lam, mu = triple
    return max_norm(p.grad(x) + p.jac_h(x).T @ lam + p.jac_g(x).T @ mu, p.h(x), p.g(x) + z, mu * z - t)


def damped_step(p: Problem, triple: Triple, z: Vector, t: float) -> tuple[Triple, Vector]:
    """Backtracks on the barrier function plus a penalty, since whole Newton steps diverge from afar."""
    x, lam, mu = triple
    (dx, dlam, dmu), dz = newton_step(p, triple, z, t)
    # Weights above the multipliers make the Newton step a descent direction.
    weights = 2 * np.abs(np.concatenate([lam + dlam, mu + dmu]))

    def penalty(x: Vector, z: Vector) -> float:
        return float(weights @ np.abs(np.concatenate([p.h(x), p.g(x) + z])))

    def merit(x: Vector, z: Vector) -> float:
        return p.f(x) - t * float(np.log(z).sum()) + penalty(x, z)

    def moved(alpha: float) -> tuple[Vector, Vector]:
        """A constraint that holds comfortably may take its true slack in place of the linearised one."""
        point, linearised = x + alpha * dx, z + alpha * dz
        true = -p.g(point)
        corrected = np.where(true > linearised / 2, true, linearised)
        return point, min(corrected, linearised, key=lambda slacks: merit(point, slacks))

    start = merit(x, z)
    ceiling = start + ROUND_OFF * (1 + abs(start) + weights.sum())
    slope = float(p.grad(x) @ dx - t * (dz / z).sum()) - penalty(x, z)
    reach = 1 + max_norm(x)
    longest = min(step_keeping_positive(z, dz), reach / max(max_norm(dx), reach))
    alpha = backtrack(lambda alpha: merit(*moved(alpha)) <= ceiling + 1e-4 * alpha * slope, longest, 0.5)
    next_x, next_z = moved(alpha)
    return Triple(next_x, lam + alpha * dlam, mu + step_keeping_positive(mu, dmu) * dmu), next_z


def interior_point(
    p: Problem,
    x0: Vector,
    tol: float,
    max_iter: int,
    *,
    barrier: Callable[[Vector, Vector], float] = shrinking_barrier,
) -> list[Triple]:
    """The slacks z stay positive, so x0 need not be feasible."""
    x = np.array(x0, dtype=float)
    z = np.maximum(-p.g(x), 1.0)
    triples = [Triple(x, np.zeros(len(p.h(x))), np.ones(len(z)))]
    t = barrier(triples[0].mu, z)
    while len(triples) <= max_iter and kkt_error(p, triples[-1]) > tol:
        if distance_from_path(p, triples[-1], z, t) <= NEAR_PATH * t:
            t = barrier(triples[-1].mu, z)
        triple, z = damped_step(p, triples[-1], z, t)
        triples.append(triple)
    return triples
