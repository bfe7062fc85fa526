"""The KKT conditions and the constraint qualifications, from values at one point. L = f + λᵀh + μᵀg."""

import numpy as np

from reference.notation import Matrix, Problem, Triple, Vector, floats

ACTIVE = -1e-8
"""Constraint j is active when g[j] ≥ ACTIVE."""


def max_norm(*vectors: Vector) -> float:
    return float(np.abs(np.concatenate(vectors, axis=None)).max(initial=0.0))


def kkt_residuals(
    grad_f: Vector, h: Vector, jac_h: Matrix, g: Vector, jac_g: Matrix, lam: Vector, mu: Vector
) -> tuple[float, float, float, float]:
    """Stationarity, feasibility, dual feasibility and complementarity."""
    grad_f, jac_h, g, jac_g, lam, mu = map(floats, (grad_f, jac_h, g, jac_g, lam, mu))
    return (
        max_norm(grad_f + jac_h.T @ lam + jac_g.T @ mu),
        max_norm(h, np.maximum(g, 0)),
        max_norm(np.minimum(mu, 0)),
        max_norm(mu * g),
    )


def kkt_error(p: Problem, triple: Triple) -> float:
    """The largest of the four residuals."""
    x, lam, mu = triple
    return float(np.max(kkt_residuals(p.grad(x), p.h(x), p.jac_h(x), p.g(x), p.jac_g(x), lam, mu)))


def active_gradients(jac_h: Matrix, g: Vector, jac_g: Matrix) -> Matrix:
    jac_h, g, jac_g = floats(jac_h), floats(g), floats(jac_g)
    n = max(jac_h.shape[-1], jac_g.shape[-1])  # An absent Jacobian may be a bare [].
    return np.vstack([jac_h.reshape(len(jac_h), n), jac_g.reshape(len(g), n)[g >= ACTIVE]])


def independent(rows: Matrix) -> bool:
    return len(rows) == 0 or bool(np.linalg.matrix_rank(rows) == len(rows))


def kkt_multipliers(grad_f: Vector, jac_h: Matrix, g: Vector, jac_g: Matrix) -> tuple[Vector, Vector]:
    """(λ, μ) at a regular KKT point, where stationarity determines them."""
    grad_f, g = floats(grad_f), floats(g)
    rows = active_gradients(jac_h, g, jac_g)
    multipliers = floats(np.linalg.lstsq(rows.T, -grad_f, rcond=None)[0] if len(rows) else [])
    mu = np.zeros(len(g))
    mu[g >= ACTIVE] = multipliers[len(jac_h) :]
    return multipliers[: len(jac_h)], mu


def licq(jac_h: Matrix, g: Vector, jac_g: Matrix) -> bool:
    return independent(active_gradients(jac_h, g, jac_g))


def has_inward_direction(jac_h: Matrix, active: Matrix) -> bool:
    """Whether some d has ∇hᵀd = 0 and ∇g_jᵀd < 0 for the active j. Scaling d turns < 0 into ≤ −1."""
    from scipy.optimize import linprog  # Takes a second to import.

    lp = linprog(
        np.zeros(active.shape[1]),
        A_ub=active,
        b_ub=-np.ones(len(active)),
        A_eq=jac_h,
        b_eq=np.zeros(len(jac_h)),
        bounds=(None, None),
    )
    return bool(lp.success)


def mfcq(jac_h: Matrix, g: Vector, jac_g: Matrix) -> bool:
    """Mangasarian–Fromovitz: weaker than LICQ, and still enough for multipliers to exist."""
    rows = active_gradients(jac_h, g, jac_g)
    equalities, active = rows[: len(jac_h)], rows[len(jac_h) :]
    return independent(rows) or (independent(equalities) and has_inward_direction(equalities, active))
