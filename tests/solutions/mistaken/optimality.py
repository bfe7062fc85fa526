"""Optimality conditions, each with one mistake."""

import numpy as np
from scipy.optimize import linprog


def _largest(v):
    return np.max(np.abs(v), initial=0)


def _residuals(stationarity, h, violation, mu, products):
    return (
        _largest(stationarity),
        max(_largest(h), _largest(violation)),
        _largest(np.minimum(mu, 0)),
        _largest(products),
    )


def kkt_residuals__multiplier_sign(grad_f, h, jac_h, g, jac_g, lam, mu):
    return _residuals(grad_f - jac_h.T @ lam - jac_g.T @ mu, h, np.maximum(g, 0), mu, mu * g)


def kkt_residuals__multiplier_sign__equalities(grad_f, h, jac_h, g, jac_g, lam, mu):
    return _residuals(grad_f - jac_h.T @ lam + jac_g.T @ mu, h, np.maximum(g, 0), mu, mu * g)


def kkt_residuals__slack_as_infeasibility(grad_f, h, jac_h, g, jac_g, lam, mu):
    return _residuals(grad_f + jac_h.T @ lam + jac_g.T @ mu, h, g, mu, mu * g)


def kkt_residuals__complementarity_summed(grad_f, h, jac_h, g, jac_g, lam, mu):
    return _residuals(grad_f + jac_h.T @ lam + jac_g.T @ mu, h, np.maximum(g, 0), mu, mu @ g)


def kkt_residuals__values_for_gradients(grad_f, h, jac_h, g, jac_g, lam, mu):
    return _residuals(grad_f + lam @ h + mu @ g, h, np.maximum(g, 0), mu, mu * g)


def _multipliers(target, jac_h, jac_g, used):
    z = np.linalg.lstsq(np.vstack([jac_h, jac_g[used]]).T, target, rcond=None)[0]
    mu = np.zeros(len(jac_g))
    mu[used] = z[len(jac_h) :]
    return z[: len(jac_h)], mu


def kkt_multipliers__multiplier_sign(grad_f, jac_h, g, jac_g):
    return _multipliers(grad_f, jac_h, jac_g, g >= -1e-8)


def kkt_multipliers__inactive_counted(grad_f, jac_h, g, jac_g):
    return _multipliers(-grad_f, jac_h, jac_g, g <= 1e-8)


def kkt_multipliers__inactive_counted__zeroed_afterwards(grad_f, jac_h, g, jac_g):
    lam, mu = _multipliers(-grad_f, jac_h, jac_g, np.arange(len(g)))
    mu[g < -1e-8] = 0
    return lam, mu


def _independent(rows):
    return len(rows) == 0 or np.linalg.matrix_rank(rows) == len(rows)


def licq__inactive_counted(jac_h, g, jac_g):
    return _independent(np.vstack([jac_h, jac_g]))


def licq__equalities_forgotten(jac_h, g, jac_g):
    return _independent(jac_g[g >= -1e-8])


def mfcq__licq_instead(jac_h, g, jac_g):
    return _independent(np.vstack([jac_h, jac_g[g >= -1e-8]]))


def mfcq__rank_not_tested(jac_h, g, jac_g):
    active = jac_g[g >= -1e-8]
    if len(active) == 0:
        return True
    found = linprog(
        np.zeros(active.shape[1]),
        active,
        -np.ones(len(active)),
        jac_h,
        np.zeros(len(jac_h)),
        bounds=(None, None),
    )
    return found.status == 0
