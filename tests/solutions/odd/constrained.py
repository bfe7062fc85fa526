"""Right solutions, in odd styles, to the constrained solvers, with NumPy alone."""

import numpy as np
from numpy.linalg import norm, solve


def log_barrier__hand_newton(p, x0, t0, shrink, n_outer):
    def barrier(x, t):
        return p.f(x) - t * np.log(-p.g(x)).sum() if max(p.g(x)) < 0 else np.inf

    for t in t0 * shrink ** np.arange(n_outer):
        for _ in range(50):
            mu, J = -t / p.g(x0), p.jac_g(x0)
            g = p.grad(x0) + mu @ J
            d = -solve(p.hess(x0, [], mu) + J.T @ np.diag(mu**2 / t) @ J, g)
            if -g @ d < 1e-13:
                break
            a = 1
            while barrier(x0 + a * d, t) > barrier(x0, t) + 0.01 * a * (g @ d):
                a /= 2
            x0 = x0 + a * d
        yield list(x0), [], list(-t / p.g(x0))


def augmented_lagrangian__semismooth_newton(p, x0, rho, n_outer):
    x, lam, mu, out = x0, 0 * p.h(x0), 0 * p.g(x0), []

    def shifted(x):
        return lam + rho * p.h(x), np.maximum(0, mu + rho * p.g(x))

    def merit(x):
        return p.f(x) + sum(v @ v for v in shifted(x)) / (2 * rho)

    for _ in range(n_outer):
        for _ in range(50):
            u, v = shifted(x)
            g = p.grad(x) + u @ p.jac_h(x) + v @ p.jac_g(x)
            if norm(g) < 1e-7:
                break
            J = np.vstack([p.jac_h(x), p.jac_g(x)[v > 0]])
            d, a = -solve(p.hess(x, u, v) + rho * J.T @ J + 1e-10 * np.eye(len(x)), g), 1
            while merit(x + a * d) > merit(x) + 1e-4 * a * (g @ d):
                a /= 2
            x = x + a * d
        lam, mu = shifted(x)
        out.append([x, lam, mu])
    return out


def _residual(p, x, lam, mu):
    parts = p.grad(x) + lam @ p.jac_h(x) + mu @ p.jac_g(x), p.h(x), p.g(x).clip(0), mu * p.g(x)
    return abs(np.concatenate(parts)).max()


def _slack_direction(p, x, lam, mu, s, target):
    A, J, r = p.jac_h(x), p.jac_g(x), p.g(x) + s
    K = np.block([[p.hess(x, lam, mu) + J.T * (mu / s) @ J, A.T], [A, np.zeros((len(A), len(A)))]])
    w = solve(K, -np.r_[p.grad(x) + lam @ A + ((target + mu * r) / s) @ J, p.h(x)])
    ds = -r - J @ w[: len(x)]
    return w[: len(x)], w[len(x) :], (target - mu * ds) / s - mu, ds


def _to_boundary(v, dv):
    return min([1, *(-0.99 * v[dv < 0] / dv[dv < 0])])


def interior_point__mehrotra(p, x0, tol, max_iter):
    x, lam, mu, s = x0, 0 * p.h(x0), np.ones(len(p.g(x0))), np.maximum(-p.g(x0), 1)
    out = [(x, lam, mu)]
    while len(out) <= max_iter and _residual(p, x, lam, mu) > tol:
        _, _, dmu, ds = _slack_direction(p, x, lam, mu, s, 0)
        a = _to_boundary(np.r_[mu, s], np.r_[dmu, ds])
        sigma = ((mu + a * dmu) @ (s + a * ds) / (mu @ s)) ** 3
        dx, dlam, dmu, ds = _slack_direction(p, x, lam, mu, s, sigma * np.mean(mu * s) - a * dmu * ds)
        a = _to_boundary(np.r_[mu, s], np.r_[dmu, ds])
        x, lam, mu, s = x + a * dx, lam + a * dlam, mu + a * dmu, s + a * ds
        out.append((x, lam, mu))
    return out


def interior_point__cautious_centring(p, x0, tol, max_iter):
    x, lam, mu, s = x0, 0 * p.h(x0), np.ones(len(p.g(x0))), np.ones(len(p.g(x0)))
    for _ in range(max_iter):
        dx, dlam, dmu, ds = _slack_direction(p, x, lam, mu, s, 0.5 * np.mean(mu * s))
        a, b = _to_boundary(s, ds), _to_boundary(mu, dmu)
        x, lam, mu, s = x + a * dx, lam + b * dlam, mu + b * dmu, s + a * ds
        yield x, lam, mu
        if _residual(p, x, lam, mu) <= tol:
            return


def interior_point__boyd(p, x0, tol, max_iter):
    def size(x, lam, mu, t):
        return norm(np.r_[p.grad(x) + lam @ p.jac_h(x) + mu @ p.jac_g(x), p.h(x), mu * p.g(x) + t])

    if max(p.g(x0)) >= 0:
        return interior_point__mehrotra(p, x0, tol, max_iter)
    out = [(x0, 0 * p.h(x0), -1 / p.g(x0))]
    while len(out) <= max_iter and _residual(p, *out[-1]) > tol:
        x, lam, mu = out[-1]
        t = -np.mean(mu * p.g(x)) / 10
        dx, dlam, dmu, _ = _slack_direction(p, x, lam, mu, -p.g(x), t)
        for a in _to_boundary(mu, dmu) * 0.5 ** np.arange(50):
            new = x + a * dx, lam + a * dlam, mu + a * dmu
            if max(p.g(new[0])) < 0 and size(*new, t) <= (1 - 0.01 * a) * size(x, lam, mu, t):
                break
        out.append(new)
    return out


def economic_dispatch__lambda_iteration(a, b, capacity, demand):
    lo, hi = min(a), max(a + 2 * b * capacity)
    for _ in range(200):
        price = (lo + hi) / 2
        q = np.clip((price - a) / (2 * b), 0, capacity)
        if abs(q.sum() - demand) < 1e-6:
            break
        lo, hi = (price, hi) if q.sum() < demand else (lo, price)
    return q.tolist(), price


def economic_dispatch__supply_curve(costo, cuadratico, capacidad, demanda):
    def oferta(precio):
        return np.clip((precio - costo) / (2 * cuadratico), 0, capacidad)

    quiebres = np.sort(np.r_[costo, costo + 2 * cuadratico * capacidad])
    precio = np.interp(demanda, [oferta(v).sum() for v in quiebres], quiebres)
    return [oferta(precio)[:, None], precio]


def quadratic_penalty__newton_from_the_start(p, x0, rho0, growth, n_outer):
    def merit(x, rho):
        return p.f(x) + rho * (norm(p.h(x)) ** 2 + sum(max(g, 0) ** 2 for g in p.g(x))) / 2

    out = []
    for rho in rho0 * growth ** np.arange(n_outer):
        x = x0
        for _ in range(60):
            lam, mu = rho * p.h(x), rho * p.g(x).clip(0)
            g = p.grad(x) + lam @ p.jac_h(x) + mu @ p.jac_g(x)
            if norm(g) < 1e-6:
                break
            J = np.vstack([p.jac_h(x), p.jac_g(x)[mu > 0]])
            d, a = -solve(p.hess(x, lam, mu) + rho * J.T @ J, g), 1
            while merit(x + a * d, rho) > merit(x, rho) + 1e-4 * a * (g @ d):
                a /= 2
            x = x + a * d
        out.append({"x": x, "lambda": lam, "mu": mu})
    return out
