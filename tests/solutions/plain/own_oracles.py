import numpy as np


def sgd(grad_batch, x0, batches, step):
    x = np.array(x0, dtype=float)
    xs = [x]
    for batch in batches:
        x = x - step * grad_batch(x, batch)
        xs.append(x)
    return xs


def newton_cg(f, grad, hess_vec, x0, line_search, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        size = np.linalg.norm(g)
        if size <= tol:
            break
        d = np.zeros(len(x))
        r = -g
        p = r
        first = True
        while np.linalg.norm(r) > min(0.5, np.sqrt(size)) * size:
            Hp = hess_vec(x, p)
            if p @ Hp <= 0:
                if first:
                    d = -g
                break
            alpha = (r @ r) / (p @ Hp)
            d = d + alpha * p
            new = r - alpha * Hp
            p = new + (new @ new) / (r @ r) * p
            r = new
            first = False
        x = x + line_search(x, d) * d
        xs.append(x)
    return xs


def trust_region(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        B = hess(x)
        p = subproblem(g, B, radius)
        rho = (f(x) - f(x + p)) / (-g @ p - 0.5 * p @ B @ p)
        if rho < 0.25:
            radius = radius / 4
        elif rho > 0.75 and np.linalg.norm(p) >= (1 - 1e-8) * radius:
            radius = min(2 * radius, max_radius)
        if rho > eta:
            x = x + p
        xs.append(x)
    return xs


def gauss_newton(residual, jac, x0, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        r = residual(x)
        J = jac(x)
        if np.linalg.norm(J.T @ r) <= tol:
            break
        x = x + np.linalg.solve(J.T @ J, -J.T @ r)
        xs.append(x)
    return xs


def levenberg_marquardt(residual, jac, x0, damping, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        r = residual(x)
        J = jac(x)
        if np.linalg.norm(J.T @ r) <= tol:
            break
        d = np.linalg.solve(J.T @ J + damping * np.eye(len(x)), -J.T @ r)
        if np.linalg.norm(residual(x + d)) < np.linalg.norm(r):
            x = x + d
            damping = damping / 10
        else:
            damping = damping * 10
        xs.append(x)
    return xs


def proximal_gradient(f, grad, prox, x0, step, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        previous = x
        x = prox(x - step * grad(x), step)
        xs.append(x)
        if np.linalg.norm(x - previous) <= tol:
            break
    return xs


def fista(f, grad, prox, x0, step, tol, max_iter):
    x = np.array(x0, dtype=float)
    previous = x
    xs = [x]
    for k in range(max_iter):
        y = x + (k - 1) / (k + 2) * (x - previous)
        previous = x
        x = prox(y - step * grad(y), step)
        xs.append(x)
        if np.linalg.norm(x - previous) <= tol:
            break
    return xs


def admm_lasso(A, b, lam, rho, max_iter):
    n = A.shape[1]
    z = np.zeros(n)
    u = np.zeros(n)
    zs = [z]
    for _ in range(max_iter):
        x = np.linalg.solve(A.T @ A + rho * np.eye(n), A.T @ b + rho * (z - u))
        z = np.sign(x + u) * np.maximum(np.abs(x + u) - lam / rho, 0)
        u = u + x - z
        zs.append(z)
    return zs
