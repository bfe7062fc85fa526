import numpy as np


def sgd__one_batch(grad_batch, x0, batches, step):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in batches:
        x = x - step * grad_batch(x, batches[0])
        xs.append(x)
    return xs


def sgd__divided_again(grad_batch, x0, batches, step):
    x = np.array(x0, dtype=float)
    xs = [x]
    for batch in batches:
        x = x - step * grad_batch(x, batch) / len(batch)
        xs.append(x)
    return xs


def newton_cg__curvature_not_tested(f, grad, hess_vec, x0, line_search, tol, max_iter):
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
        while np.linalg.norm(r) > min(0.5, np.sqrt(size)) * size:
            Hp = hess_vec(x, p)
            alpha = (r @ r) / (p @ Hp)
            d = d + alpha * p
            new = r - alpha * Hp
            p = new + (new @ new) / (r @ r) * p
            r = new
        x = x + line_search(x, d) * d
        xs.append(x)
    return xs


def newton_cg__fixed_inner_tolerance(f, grad, hess_vec, x0, line_search, tol, max_iter):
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
        while np.linalg.norm(r) > 1e-8:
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


def trust_region__always_accepts(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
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
        x = x + p
        xs.append(x)
    return xs


def trust_region__no_cap(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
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
            radius = 2 * radius
        if rho > eta:
            x = x + p
        xs.append(x)
    return xs


def trust_region__eta_ignored(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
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
        if rho > 0:
            x = x + p
        xs.append(x)
    return xs


def trust_region__grows_off_boundary(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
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
        elif rho > 0.75:
            radius = min(2 * radius, max_radius)
        if rho > eta:
            x = x + p
        xs.append(x)
    return xs


def trust_region__half_missing(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        B = hess(x)
        p = subproblem(g, B, radius)
        rho = (f(x) - f(x + p)) / (-g @ p - p @ B @ p)
        if rho < 0.25:
            radius = np.linalg.norm(p) / 4
        elif rho > 0.75 and np.linalg.norm(p) >= (1 - 1e-8) * radius:
            radius = min(2 * radius, max_radius)
        if rho > eta:
            x = x + p
        xs.append(x)
    return xs


def trust_region__never_grows(f, grad, hess, x0, subproblem, radius, max_radius, eta, tol, max_iter):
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
        elif rho > 0.75 and np.linalg.norm(p) == radius:
            radius = min(2 * radius, max_radius)
        if rho > eta:
            x = x + p
        xs.append(x)
    return xs


def gauss_newton__step_sign(residual, jac, x0, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        r = residual(x)
        J = jac(x)
        if np.linalg.norm(J.T @ r) <= tol:
            break
        x = x + np.linalg.solve(J.T @ J, J.T @ r)
        xs.append(x)
    return xs


def gauss_newton__jacobian_frozen(residual, jac, x0, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    J = jac(x)
    for _ in range(max_iter):
        r = residual(x)
        if np.linalg.norm(J.T @ r) <= tol:
            break
        x = x + np.linalg.solve(J.T @ J, -J.T @ r)
        xs.append(x)
    return xs


def levenberg_marquardt__updates_swapped(residual, jac, x0, damping, tol, max_iter):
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
            damping = damping * 10.0
        else:
            damping = damping / 10
        xs.append(x)
    return xs


def levenberg_marquardt__always_accepts(residual, jac, x0, damping, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        r = residual(x)
        J = jac(x)
        if np.linalg.norm(J.T @ r) <= tol:
            break
        d = np.linalg.solve(J.T @ J + damping * np.eye(len(x)), -J.T @ r)
        damping *= 0.1 if np.linalg.norm(residual(x + d)) < np.linalg.norm(r) else 10
        x = x + d
        xs.append(x)
    return xs


def levenberg_marquardt__added_to_every_entry(residual, jac, x0, damping, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        r = residual(x)
        J = jac(x)
        if np.linalg.norm(J.T @ r) <= tol:
            break
        d = np.linalg.solve(J.T @ J + damping, -J.T @ r)
        if np.linalg.norm(residual(x + d)) < np.linalg.norm(r):
            x = x + d
            damping = damping / 10
        else:
            damping = damping * 10
        xs.append(x)
    return xs


def proximal_gradient__prox_without_step(f, grad, prox, x0, step, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        previous = x
        x = prox(x - step * grad(x), 1)
        xs.append(x)
        if np.linalg.norm(x - previous) <= tol:
            break
    return xs


def proximal_gradient__prox_before_step(f, grad, prox, x0, step, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        previous = x
        x = prox(x, step)
        x = x - step * grad(x)
        xs.append(x)
        if np.linalg.norm(x - previous) <= tol:
            break
    return xs


def proximal_gradient__stops_on_gradient(f, grad, prox, x0, step, tol, max_iter):
    x = np.array(x0, dtype=float)
    xs = [x]
    for _ in range(max_iter):
        x = prox(x - step * grad(x), step)
        xs.append(x)
        if np.linalg.norm(grad(x)) <= tol:
            break
    return xs


def fista__gradient_at_x(f, grad, prox, x0, step, tol, max_iter):
    x = np.array(x0, dtype=float)
    previous = x
    xs = [x]
    for k in range(max_iter):
        y = x + (k - 1) / (k + 2) * (x - previous)
        previous = x
        x = prox(y - step * grad(x), step)
        xs.append(x)
        if np.linalg.norm(x - previous) <= tol:
            break
    return xs


def fista__no_momentum(f, grad, prox, x0, step, tol, max_iter):
    x = np.array(x0, dtype=float)
    previous = x
    xs = [x]
    for _ in range(max_iter):
        previous = x
        x = prox(x - step * grad(x), step)
        xs.append(x)
        if np.linalg.norm(x - previous) <= tol:
            break
    return xs


def admm_lasso__threshold_not_divided(A, b, lam, rho, max_iter):
    n = A.shape[1]
    z = np.zeros(n)
    u = np.zeros(n)
    zs = [z]
    for _ in range(max_iter):
        x = np.linalg.solve(A.T @ A + rho * np.eye(n), A.T @ b + rho * (z - u))
        z = np.sign(x + u) * np.maximum(np.abs(x + u) - lam, 0)
        u = u + x - z
        zs.append(z)
    return zs


def admm_lasso__u_sign(A, b, lam, rho, max_iter):
    n = A.shape[1]
    z = np.zeros(n)
    u = np.zeros(n)
    zs = [z]
    for _ in range(max_iter):
        x = np.linalg.solve(A.T @ A + rho * np.eye(n), A.T @ b + rho * (z + u))
        z = np.sign(x + u) * np.maximum(np.abs(x + u) - lam / rho, 0)
        u = u + x - z
        zs.append(z)
    return zs


def admm_lasso__u_from_old_z(A, b, lam, rho, max_iter):
    n = A.shape[1]
    z = np.zeros(n)
    u = np.zeros(n)
    zs = [z]
    for _ in range(max_iter):
        x = np.linalg.solve(A.T @ A + rho * np.eye(n), A.T @ b + rho * (z - u))
        z = np.sign(x + u) * np.maximum(np.abs(x + u) - lam / rho, 0)
        u = u + x - zs[-1]
        zs.append(z)
    return zs
