import math

import numpy as np
import scipy.linalg
from numpy.linalg import norm


def sgd__one_sample_at_a_time(grad_batch, x0, batches, step):
    xs = np.tile(x0, (len(batches) + 1, 1))
    for k in range(len(batches)):
        total = sum(grad_batch(xs[k], [i]) for i in batches[k].tolist())
        xs[k + 1] = xs[k] - step * total / batches[k].size
    return xs


def sgd__used_up_in_place(grad_batch, x0, batches, step):
    xs = []
    while batches:
        x0 -= step * grad_batch(batch=np.sort(batches.pop(0)), x=x0)
        xs.append(list(x0))
    return xs


def newton_cg__guarded_and_capped_at_n(f, grad, hess_vec, x0, line_search, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(g := grad(xs[-1])) >= tol:
        z, r, d = 0 * g, g.copy(), -g
        for j in range(len(g)):
            curvature = d @ hess_vec(xs[-1], d)
            if curvature <= 1e-12:
                z = z if j else -g
                break
            squared = r @ r
            z = z + squared / curvature * d
            r = hess_vec(xs[-1], v=z) + g
            if norm(r) < min(0.5, norm(g) ** 0.5) * norm(g):
                break
            d = -r + r @ r / (squared + 1e-16) * d
        xs.append(xs[-1] + line_search(xs[-1], z) * z)
    return np.array(xs)


def newton_cg__builds_the_matrix(f, grad, hess_vec, x0, line_search, tol, max_iter):
    def minus_direction(H, g):
        d, r, p = np.zeros_like(g), g, g
        while r @ r > min(0.25, norm(g)) * (g @ g):
            if p @ H @ p <= 0:
                return d if d.any() else g
            alpha = r @ p / (p @ H @ p)
            d, r = d + alpha * p, r - alpha * H @ p
            p = r - (r @ H @ p) / (p @ H @ p) * p
        return d

    x, xs = x0, [x0]
    while norm(grad(x)) > tol and len(xs) <= max_iter:
        d = -minus_direction(np.column_stack([hess_vec(x, e) for e in np.eye(len(x))]), grad(x))
        xs.append(x := x + line_search(x, d) * d)
    return xs


def trust_region__only_accepted_points(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
    x, xs, value, g, B = x0, [x0], f(x0), grad(x0), hess(x0)
    for _ in range(max_iter):
        if norm(g) < tol:
            break
        p = subproblem(g, B, radius=radius)
        rho = (value - f(x + p)) / (-(g + B @ p / 2) @ p + 1e-16)
        if rho <= 1 / 4:
            radius = norm(p) / 4
        if rho >= 3 / 4 and np.isclose(norm(p), radius):
            radius *= 2
        radius = min(radius, max_radius)
        if rho >= eta:
            xs.append(x := x + p)
            value, g, B = f(x), grad(x), hess(x)
    return xs


def trust_region__tries_until_accepted(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
    xs = [x0]
    while norm(grad(x := xs[-1])) > tol and len(xs) <= max_iter:

        def model(p, x=x):
            return f(x) + grad(x) @ p + p @ hess(x) @ p / 2

        p = subproblem(grad(x), hess(x), radius)
        rho = (f(x) - f(x + p)) / (model(0 * p) - model(p))
        on_edge = abs(norm(p) - radius) < 1e-12
        radius = radius / 4 if rho < 0.25 else min(radius * (1 + (rho > 0.75 and on_edge)), max_radius)
        xs += [x + p] if rho > eta else []
    return xs


def gauss_newton__qr(residual, jac, x0, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(residual(xs[-1]) @ jac(xs[-1])) > tol:
        Q, R = np.linalg.qr(jac(xs[-1]))
        xs.append(xs[-1] - scipy.linalg.solve_triangular(R, Q.T @ residual(xs[-1])))
    return xs


def gauss_newton__tiny_ridge_on_columns(residual, jac, x0, tol, max_iter):
    x, xs = x0.reshape(-1, 1), [x0.reshape(-1, 1)]
    for _ in range(max_iter):
        J = jac(x)
        g = J.T @ residual(x).reshape(-1, 1)
        xs.append(x := x - np.linalg.inv(J.T @ J + 1e-8 * np.eye(len(x))) @ g)
        if norm(g) < tol:
            break
    return xs


def levenberg_marquardt__stacked_and_retrying(residual, jac, x0, damping, tol, max_iter):
    x, xs = x0, [x0]
    while len(xs) <= max_iter and norm(jac(x).T @ residual(x)) > tol:
        while True:
            tall = np.vstack([jac(x), math.sqrt(damping) * np.eye(len(x))])
            trial = x - np.linalg.lstsq(tall, np.append(residual(x), 0 * x), rcond=None)[0]
            if sum(residual(trial) ** 2) < sum(residual(x) ** 2):
                break
            damping *= 10
        damping *= 0.1
        xs.append(x := trial)
    return xs


def levenberg_marquardt__clamped_without_repeats(residual, jac, x0, damping, tol, max_iter):
    xs, r, J = [x0], residual(x0), jac(x0)
    for _ in range(max_iter):
        if norm(J.T @ r) <= tol:
            break
        H = J.T @ J
        H[np.diag_indices_from(H)] += damping
        trial = xs[-1] - scipy.linalg.cho_solve(scipy.linalg.cho_factor(H), J.T @ r)
        if norm(residual(trial)) <= norm(r):
            xs.append(trial)
            r, J, damping = residual(trial), jac(trial), max(damping / 10, 1e-12)
        else:
            damping = min(damping * 10, 1e12)
    return xs


def proximal_gradient__gradient_mapping(f, grad, prox, x0, step, tol, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        G = (xs[-1] - prox(z=xs[-1] - step * grad(xs[-1]), t=step)) / step
        if step * norm(G) < tol:
            break
        xs.append(xs[-1] - step * G)
    return np.array(xs)


def fista__beck_and_teboulle(f, grad, prox, x0, step, tol, max_iter):
    xs, y, t = [x0], x0, 1.0
    while len(xs) <= max_iter and (len(xs) < 2 or norm(xs[-1] - xs[-2]) > tol):
        xs.append(prox(y - step * grad(y), step))
        t, before = (1 + math.sqrt(1 + 4 * t * t)) / 2, t
        y = xs[-1] + (before - 1) / t * (xs[-1] - xs[-2])
    return xs


def fista__from_one_and_measured_at_y(f, grad, prox, x0, step, tol, max_iter):
    xs = [x0]
    for k in range(max_iter):
        y = xs[k] + k / (k + 3) * (xs[k] - xs[max(k - 1, 0)])
        xs.append(prox(y - step * grad(y), step))
        if norm(xs[-1] - y) <= tol:
            break
    return xs


def admm_lasso__unscaled_without_the_start(A, b, lam, rho, max_iter):
    factor = scipy.linalg.cho_factor(A.T @ A + rho * np.eye(len(A.T)))
    z = y = 0
    zs = []
    for _ in range(max_iter):
        x = scipy.linalg.cho_solve(factor, b @ A + rho * z - y)
        v = x + y / rho
        zs.append(z := v - np.clip(v, -lam / rho, lam / rho))
        y = y + rho * (x - z)
    return zs


def admm_lasso__woodbury_and_the_other_sign(A, b, lam, rho, max_iter):
    m, n = A.shape
    inverse = (np.eye(n) - A.T @ np.linalg.inv(rho * np.eye(m) + A @ A.T) @ A) / rho
    Z, w = np.zeros((max_iter + 1, n)), np.zeros(n)
    for k in range(max_iter):
        x = inverse @ (A.T @ b + rho * (Z[k] + w))
        Z[k + 1] = [max(v - lam / rho, 0) - max(-v - lam / rho, 0) for v in x - w]
        w += Z[k + 1] - x
    return Z
