"""An interior-point method for convex problems: Newton steps on KKT, relaxed to μ_j z_j = t."""

from collections.abc import Callable

import numpy as np

from reference.notation import Problem, Triple, Vector
from reference.optimality import kkt_error

CENTRING = 0.2
TO_BOUNDARY = 0.99


def shrinking_barrier(mu: Vector, z: Vector) -> float:
    return CENTRING * float(mu @ z) / max(len(z), 1)


def newton_step(p: Problem, triple: Triple, z: Vector, t: float) -> tuple[Triple, Vector]:
    """For ∇L = 0, h = 0, g + z = 0 and μz = t, with dz and dμ eliminated."""
    x, lam, mu = triple
    A, J, g = p.jac_h(x), p.jac_g(x), p.g(x)
    target = (t + mu * (g + z)) / z
    K = np.block([[p.hess(x, lam, mu) + (J.T * (mu / z)) @ J, A.T], [A, np.zeros((len(A), len(A)))]])
    right_side = -np.concatenate([p.grad(x) + A.T @ lam + J.T @ target, p.h(x)])
    dx, dlam = np.split(np.linalg.solve(K, right_side), [len(x)])
    return Triple(dx, dlam, target - mu + mu / z * (J @ dx)), -(g + z) - J @ dx


def step_keeping_positive(v: Vector, dv: Vector) -> float:
    return float(np.min(-TO_BOUNDARY * v[dv < 0] / dv[dv < 0], initial=1.0))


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
    while len(triples) <= max_iter and kkt_error(p, triples[-1]) > tol:
        x, lam, mu = triples[-1]
        (dx, dlam, dmu), dz = newton_step(p, triples[-1], z, barrier(mu, z))
        alpha = min(step_keeping_positive(z, dz), step_keeping_positive(mu, dmu))
        triples.append(Triple(x + alpha * dx, lam + alpha * dlam, mu + alpha * dmu))
        z = z + alpha * dz
    return triples
