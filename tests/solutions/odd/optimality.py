"""Right solutions, in odd styles, to the optimality conditions."""

from itertools import combinations

import numpy as np
from scipy.linalg import null_space, svdvals


def kkt_residuals__pure_python(grad_f, h, jac_h, g, jac_g, lam, mu):
    for weight, row in zip([*lam, *mu], [*jac_h, *jac_g], strict=True):
        grad_f += weight * row
    groups = grad_f, [*h, *(v for v in g if v > 0)], [m for m in mu if m < 0], mu * g
    return [max(map(abs, group), default=0) for group in groups]


def kkt_residuals__array(df, h, Jh, g, Jg, lambda_, mu):
    parts = df + lambda_ @ Jh + mu @ Jg, np.r_[h, g.clip(0)], mu.clip(None, 0), mu * g
    return np.array([np.linalg.norm(np.r_[part, 0], np.inf) for part in parts])


def kkt_multipliers__normal_equations(grad_f, jac_h, g, jac_g):
    active = [j for j in range(len(g)) if g[j] >= -1e-8]
    A = np.vstack([jac_h, jac_g[active]])
    w = list(np.linalg.solve(A @ A.T, -A @ grad_f))
    return w[: len(jac_h)], [w[len(jac_h) + active.index(j)] if j in active else 0 for j in range(len(g))]


def kkt_multipliers__masked_columns(grad_f, jac_h, g, jac_g):
    w = -np.linalg.pinv(np.vstack([jac_h, jac_g * (g >= -1e-8)[:, None]]).T) @ grad_f[:, None]
    return w[: len(jac_h)], w[len(jac_h) :]


def licq__singular_values(jac_h, g, jac_g):
    rows = np.vstack([jac_h, jac_g[g >= -1e-8]])
    return len(rows) == 0 or (svdvals(rows) > 1e-10).sum() == len(rows)


def licq__gram_schmidt(jac_h, g, jac_g, eps=1e-8):
    basis = []
    for row in [*jac_h, *jac_g[g >= -eps]]:
        for u in basis:
            row = row - (row @ u) * u
        if np.linalg.norm(row) < 1e-10:
            return False
        basis.append(row / np.linalg.norm(row))
    return True


def mfcq__positive_circuits(jac_h, g, jac_g):
    if len(jac_h) and np.linalg.matrix_rank(jac_h) < len(jac_h):
        return False
    active = list(jac_g[g >= -1e-8])
    for size in range(1, len(active) + 1):
        for rows in combinations(active, size):
            N = null_space(np.vstack([*rows, *jac_h]).T, rcond=1e-10)[:size]
            if N.shape[1] == 1 and (N.min() > 1e-10 or N.max() < -1e-10):
                return False
    return True


def kkt_residuals__named(grad_f, h, jac_h, g, jac_g, lam, mu):
    names = "stationarity", "feasibility", "dual_feasibility", "complementarity"
    return dict(zip(names, kkt_residuals__array(grad_f, h, jac_h, g, jac_g, lam, mu), strict=True))


def licq__zero_or_one(jac_h, g, jac_g):
    return int(licq__gram_schmidt(jac_h, g, jac_g))
