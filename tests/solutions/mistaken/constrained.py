"""Constrained solvers, each with one mistake."""

import numpy as np
from scipy.optimize import minimize


def _centre(p, x, t):
    def barrier(x):
        return p.f(x) - t * np.sum(np.log(-p.g(x))) if np.all(p.g(x) < 0) else np.inf

    for _ in range(100):
        g, J = p.g(x), p.jac_g(x)
        slope = p.grad(x) - J.T @ (t / g)
        d = -np.linalg.solve(p.hess(x, np.zeros(0), -t / g) + J.T @ np.diag(t / g**2) @ J, slope)
        if -slope @ d < 1e-14:
            break
        alpha = 1.0
        while barrier(x + alpha * d) > barrier(x) + 1e-4 * alpha * slope @ d:
            alpha /= 2
        x = x + alpha * d
    return x


def _barrier(p, x, t, shrink, n_outer, sign):
    path = []
    for _ in range(n_outer):
        x = _centre(p, x, t)
        path.append((x, np.zeros(0), sign * t / p.g(x)))
        t *= shrink
    return path


def log_barrier__mu_sign(p, x0, t0, shrink, n_outer):
    return _barrier(p, x0, t0, shrink, n_outer, 1)


def log_barrier__t_never_shrunk(p, x0, t0, shrink, n_outer):
    return _barrier(p, x0, t0, 1, n_outer, -1)


def _augmented(p, x, rho, n_outer, update, penalty_only=False):
    lam, mu, path = np.zeros(len(p.h(x))), np.zeros(len(p.g(x))), []

    def merit(x, lam, mu):
        h, shifted = p.h(x), np.maximum(0, mu + rho * p.g(x))
        value = p.f(x) + lam @ h + rho * h @ h / 2 + (shifted @ shifted - mu @ mu) / (2 * rho)
        return value, p.grad(x) + p.jac_h(x).T @ (lam + rho * h) + p.jac_g(x).T @ shifted

    for _ in range(n_outer):
        used = (0 * lam, 0 * mu) if penalty_only else (lam, mu)
        x = minimize(merit, x, args=used, jac=True, method="BFGS", tol=1e-9).x
        lam, mu = update(lam, mu, rho * p.h(x), rho * p.g(x))
        path.append((x, lam, mu))
    return path


def augmented_lagrangian__plain_penalty(p, x0, rho, n_outer):
    return _augmented(p, x0, rho, n_outer, lambda lam, mu, h, g: (lam, mu))


def augmented_lagrangian__plain_penalty__multipliers_updated(p, x0, rho, n_outer):
    return _augmented(
        p, x0, rho, n_outer, lambda lam, mu, h, g: (lam + h, np.maximum(0, mu + g)), penalty_only=True
    )


def augmented_lagrangian__update_sign(p, x0, rho, n_outer):
    return _augmented(p, x0, rho, n_outer, lambda lam, mu, h, g: (lam - h, np.maximum(0, mu - g)))


def augmented_lagrangian__update_sign__equalities(p, x0, rho, n_outer):
    return _augmented(p, x0, rho, n_outer, lambda lam, mu, h, g: (lam - h, np.maximum(0, mu + g)))


def augmented_lagrangian__mu_not_clipped(p, x0, rho, n_outer):
    return _augmented(p, x0, rho, n_outer, lambda lam, mu, h, g: (lam + h, mu + g))


def augmented_lagrangian__mu_never_falls(p, x0, rho, n_outer):
    return _augmented(p, x0, rho, n_outer, lambda lam, mu, h, g: (lam + h, mu + np.maximum(0, g)))


def _primal_dual(p, x, tol, max_iter, target):
    n, lam, mu = len(x), np.zeros(len(p.h(x))), np.ones(len(p.g(x)))
    slack, path = np.maximum(-p.g(x), 1), [(x, lam, mu)]
    for _ in range(max_iter):
        h, g, A, J = p.h(x), p.g(x), p.jac_h(x), p.jac_g(x)
        dual = p.grad(x) + A.T @ lam + J.T @ mu
        if np.max(np.abs(np.concatenate([dual, h, np.maximum(g, 0), mu * g]))) <= tol:
            break
        pull = (target(slack, mu) + mu * g) / slack
        K = np.block(
            [[p.hess(x, lam, mu) + J.T @ np.diag(mu / slack) @ J, A.T], [A, np.zeros((len(h), len(h)))]]
        )
        d = np.linalg.solve(K, -np.concatenate([dual + J.T @ pull, h]))
        d_slack, d_mu = -g - slack - J @ d[:n], pull + mu / slack * (J @ d[:n])
        alpha = 1.0
        while np.any(slack + alpha * d_slack < 0.01 * slack) or np.any(mu + alpha * d_mu < 0.01 * mu):
            alpha *= 0.8
        x, lam, mu, slack = x + alpha * d[:n], lam + alpha * d[n:], mu + alpha * d_mu, slack + alpha * d_slack
        path.append((x, lam, mu))
    return path


def interior_point__barrier_not_reduced(p, x0, tol, max_iter):
    return _primal_dual(p, x0, tol, max_iter, lambda slack, mu: 0.1)


def interior_point__barrier_not_reduced__mean_gap(p, x0, tol, max_iter):
    return _primal_dual(p, x0, tol, max_iter, lambda slack, mu: slack @ mu / max(len(mu), 1))


def _slsqp(p, x0):
    constraints = [
        {"type": "eq", "fun": p.h, "jac": p.jac_h},
        {"type": "ineq", "fun": lambda x: -p.g(x), "jac": lambda x: -p.jac_g(x)},
    ]
    x = minimize(
        p.f, x0, jac=p.grad, constraints=constraints, method="SLSQP", options={"ftol": 1e-15, "maxiter": 500}
    ).x
    active, equalities = p.g(x) > -1e-6, len(p.h(x))
    z = np.linalg.lstsq(np.vstack([p.jac_h(x), p.jac_g(x)[active]]).T, -p.grad(x), rcond=None)[0]
    mu = np.zeros(len(active))
    mu[active] = z[equalities:]
    return x, z[:equalities], mu


def solve_nlp__multiplier_signs(p, x0, tol):
    x, lam, mu = _slsqp(p, x0)
    return x, -lam, -mu


def solve_nlp__multiplier_signs__equalities(p, x0, tol):
    x, lam, mu = _slsqp(p, x0)
    return x, -lam, mu


def solve_nlp__constraints_ignored(p, x0, tol):
    x = minimize(p.f, x0, jac=p.grad, tol=tol).x
    return x, np.zeros(len(p.h(x))), np.zeros(len(p.g(x)))


def economic_dispatch__capacities_ignored(a, b, capacity, demand):
    price = (demand + np.sum(a / (2 * b))) / np.sum(1 / (2 * b))
    return (price - a) / (2 * b), price


def _clear(supply, demand):
    low, high = -1e4, 1e4
    for _ in range(100):
        price = (low + high) / 2
        if supply(price).sum() < demand:
            low = price
        else:
            high = price
    return supply(price), price


def economic_dispatch__capacities_ignored__keeps_zero(a, b, capacity, demand):
    return _clear(lambda price: np.maximum((price - a) / (2 * b), 0), demand)


def economic_dispatch__clipped_afterwards(a, b, capacity, demand):
    price = (demand + np.sum(a / (2 * b))) / np.sum(1 / (2 * b))
    return np.clip((price - a) / (2 * b), 0, capacity), price


def economic_dispatch__factor_2(a, b, capacity, demand):
    return _clear(lambda price: np.clip((price - a) / b, 0, capacity), demand)


def economic_dispatch__factor_2__price_only(a, b, capacity, demand):
    q, _ = _clear(lambda price: np.clip((price - a) / (2 * b), 0, capacity), demand)
    i = np.argmax((q > 0) & (q < capacity))
    return q, a[i] + b[i] * q[i]


def _penalty(p, x, rho, growth, n_outer, weight=0.5, floor=0):
    triples = []
    for _ in range(n_outer):

        def penalised(x, rho=rho):
            return p.f(x) + weight * rho * (sum(p.h(x) ** 2) + sum(np.maximum(p.g(x), floor) ** 2))

        x = minimize(penalised, x).x
        triples.append((x, rho * p.h(x), rho * np.maximum(p.g(x), 0)))
        rho *= growth
    return triples


def quadratic_penalty__g_not_clipped(p, x0, rho0, growth, n_outer):
    return _penalty(p, x0, rho0, growth, n_outer, floor=-np.inf)


def quadratic_penalty__rho_never_grows(p, x0, rho0, growth, n_outer):
    return _penalty(p, x0, rho0, 1, n_outer)


def quadratic_penalty__half_missing(p, x0, rho0, growth, n_outer):
    return _penalty(p, x0, rho0, growth, n_outer, weight=1)
