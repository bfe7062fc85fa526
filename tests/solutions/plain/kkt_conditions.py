import numpy as np
from scipy.optimize import linprog


def kkt_residuals(grad_f, h, jac_h, g, jac_g, lam, mu):
    vectors = [
        grad_f + jac_h.T @ lam + jac_g.T @ mu,
        np.concatenate([h, np.maximum(g, 0)]),
        np.minimum(mu, 0),
        mu * g,
    ]
    return [np.max(np.abs(v), initial=0) for v in vectors]


def kkt_multipliers(grad_f, jac_h, g, jac_g):
    active = g >= -1e-8
    J = np.vstack([jac_h, jac_g[active]])
    multipliers = np.linalg.solve(J @ J.T, -J @ grad_f)
    mu = np.zeros(len(g))
    mu[active] = multipliers[len(jac_h) :]
    return multipliers[: len(jac_h)], mu


def independent(rows):
    return len(rows) == 0 or np.linalg.matrix_rank(rows) == len(rows)


def licq(jac_h, g, jac_g):
    return independent(np.vstack([jac_h, jac_g[g >= -1e-8]]))


def mfcq(jac_h, g, jac_g):
    active = jac_g[g >= -1e-8]
    program = linprog(
        np.zeros(jac_g.shape[1]),
        A_ub=active,
        b_ub=-np.ones(len(active)),
        A_eq=jac_h,
        b_eq=np.zeros(len(jac_h)),
        bounds=(None, None),
    )
    return independent(jac_h) and program.success


def economic_dispatch(a, b, capacity, demand):
    def output(price):
        return np.clip((price - a) / (2 * b), 0, capacity)

    low, high = np.min(a), np.max(a + 2 * b * capacity)
    for _ in range(60):
        price = (low + high) / 2
        if output(price).sum() < demand:
            low = price
        else:
            high = price
    return output(price), price
