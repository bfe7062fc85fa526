import numpy as np
from scipy.optimize import minimize


def lagrangian_gradient(p, x, lam, mu):
    return p.grad(x) + p.jac_h(x).T @ lam + p.jac_g(x).T @ mu


def kkt_error(p, x, lam, mu):
    g = p.g(x)
    residuals = [lagrangian_gradient(p, x, lam, mu), p.h(x), np.maximum(g, 0), mu * g]
    return np.abs(np.concatenate(residuals)).max()


def barrier(p, x, t):
    if p.g(x).max() >= 0:
        return np.inf
    return p.f(x) - t * np.log(-p.g(x)).sum()


def log_barrier(p, x0, t0, shrink, n_outer):
    x, t, lam = x0, t0, np.zeros(0)
    triples = []
    for _ in range(n_outer):
        while True:
            mu, J = -t / p.g(x), p.jac_g(x)
            gradient = p.grad(x) + J.T @ mu
            d = np.linalg.solve(p.hess(x, lam, mu) + J.T @ np.diag(mu**2 / t) @ J, -gradient)
            if -gradient @ d <= 1e-10 * t:
                break
            alpha = 1
            while barrier(p, x + alpha * d, t) > barrier(p, x, t) + 0.1 * alpha * (gradient @ d) + 1e-12:
                alpha = alpha / 2
            x = x + alpha * d
        triples.append((x, lam, mu))
        t = shrink * t
    return triples


def multiplier_step(p, x, lam, mu, rho):
    def updated(x):
        return lam + rho * p.h(x), np.maximum(0, mu + rho * p.g(x))

    def augmented(x):
        new_lam, new_mu = updated(x)
        value = p.f(x) + (new_lam @ new_lam + new_mu @ new_mu) / (2 * rho)
        return value, lagrangian_gradient(p, x, new_lam, new_mu)

    x = minimize(augmented, x, jac=True, method="BFGS", tol=1e-10).x
    return x, *updated(x)


def augmented_lagrangian(p, x0, rho, n_outer):
    x, lam, mu = x0, np.zeros(len(p.h(x0))), np.zeros(len(p.g(x0)))
    triples = []
    for _ in range(n_outer):
        x, lam, mu = multiplier_step(p, x, lam, mu, rho)
        triples.append((x, lam, mu))
    return triples


def newton_kkt(H, A, gradient, residual):
    K = np.block([[H, A.T], [A, np.zeros((len(A), len(A)))]])
    return np.split(np.linalg.solve(K, -np.concatenate([gradient, residual])), [len(H)])


def interior_point(p, x0, tol, max_iter):
    x, z = x0, -p.g(x0)
    lam, mu = np.zeros(len(p.h(x))), np.ones(len(z))
    triples = []
    for _ in range(max_iter):
        t = 0.1 * (mu @ z) / max(len(z), 1)
        g, J = p.g(x), p.jac_g(x)
        H = p.hess(x, lam, mu) + J.T @ np.diag(mu / z) @ J
        gradient = lagrangian_gradient(p, x, lam, mu + (t + mu * g) / z)
        dx, dlam = newton_kkt(H, p.jac_h(x), gradient, p.h(x))
        dz = -g - z - J @ dx
        dmu = (t - mu * dz) / z - mu
        alpha = 0.99 / np.max(np.concatenate([-dz / z, -dmu / mu]), initial=0.99)
        x, z, lam, mu = x + alpha * dx, z + alpha * dz, lam + alpha * dlam, mu + alpha * dmu
        triples.append((x, lam, mu))
        if kkt_error(p, x, lam, mu) <= tol:
            break
    return triples


def solve_nlp(p, x0, tol):
    constraints = [
        {"type": "eq", "fun": p.h, "jac": p.jac_h},
        {"type": "ineq", "fun": lambda x: -p.g(x), "jac": lambda x: -p.jac_g(x)},
    ]
    x = minimize(p.f, x0, jac=p.grad, constraints=constraints, tol=1e-12, options={"maxiter": 1000}).x
    active = p.g(x) > -1e-6
    lam, mu = np.zeros(len(p.h(x))), np.zeros(len(active))
    # SLSQP finds the active set; Newton's method on it gives the multipliers and the last digits.
    while kkt_error(p, x, lam, mu) > tol:
        A = np.vstack([p.jac_h(x), p.jac_g(x)[active]])
        residual = np.concatenate([p.h(x), p.g(x)[active]])
        lam, mu[active] = np.split(np.linalg.solve(A @ A.T, -A @ p.grad(x)), [len(lam)])
        x = x + newton_kkt(p.hess(x, lam, mu), A, p.grad(x), residual)[0]
    return x, lam, mu


def quadratic_penalty(p, x0, rho0, growth, n_outer):
    def penalised(x, rho):
        h, g = p.h(x), np.maximum(p.g(x), 0)
        return p.f(x) + rho / 2 * (h @ h + g @ g), lagrangian_gradient(p, x, rho * h, rho * g)

    x, rho = x0, rho0
    triples = []
    for _ in range(n_outer):
        x = minimize(penalised, x, args=(rho,), jac=True, method="BFGS", tol=1e-6).x
        triples.append((x, rho * p.h(x), rho * np.maximum(p.g(x), 0)))
        rho = rho * growth
    return triples
