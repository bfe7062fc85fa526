"""Right solutions, in odd styles, to the projections and feasible-direction methods."""

import numpy as np
from numpy.linalg import norm
from scipy.linalg import null_space


def project_box__median(z, lower, upper):
    return np.median([z, lower, upper], axis=0)


def project_box__lists(punto, inferior, superior):
    return [sorted(three)[1] for three in zip(punto, inferior, superior, strict=True)]


def project_ball__guarded(z, center, radius):
    return center + (z - center) * min(1, radius / (norm(z - center) + 1e-12))


def project_ball__column(z, radius, center):
    z -= center
    return (center + radius * z / max(radius, np.sqrt(z @ z)))[:, None]


def project_halfspace__unit_normal(z, a, b):
    return tuple(z - a / norm(a) * np.maximum(0, (a @ z - b) / norm(a)))


def project_halfspace__matrix(z, a, b):
    z, a = np.matrix(z).T, np.matrix(a)
    return z if a * z <= b + 1e-12 else z - np.linalg.pinv(a) * (a * z - b)


def project_affine__null_space(z, A, b):
    N = null_space(A)
    return np.linalg.lstsq(A, b, rcond=None)[0] + N @ N.T @ z


def project_affine__kkt_system(z, A, b):
    K = np.block([[np.eye(len(z)), A.T], [A, np.zeros((len(b), len(b)))]])
    return np.linalg.solve(K, np.r_[z, b])[: len(z)]


def project_simplex__bisection(z):
    lo, hi = min(z) - 1, max(z)
    while hi - lo > 1e-9:
        t = (lo + hi) / 2
        lo, hi = (t, hi) if np.maximum(z - t, 0).sum() > 1 else (lo, t)
    return np.maximum(z - t, 0)


def project_simplex__michelot(z):
    kept = list(z)
    while min(kept) <= (t := (sum(kept) - 1) / len(kept)):
        kept = [v for v in kept if v > t]
    return [max(v - t, 0) for v in z]


def project_psd__polar(Z):
    _, s, Vt = np.linalg.svd(Z)
    return np.matrix(Z + Vt.T @ np.diag(s) @ Vt) / 2


def project_psd__rank_one_sum(Z):
    values, vectors = np.linalg.eigh(Z)
    return sum(max(w, 1e-12) * np.outer(v, v) for w, v in zip(values, vectors.T, strict=True))


def separating_hyperplane__unit_normal(project, z):
    a = (z - project(z)) / norm(z - project(z))
    return list(a), a @ (0.99 * project(z) + 0.01 * z)


def separating_hyperplane__bisector(proyectar, z):
    p = proyectar(z)
    return [2 * (z - p)[:, None], z @ z - p @ p]


def projected_gradient__convex_combination(f, grad, project, x0, s, alpha, tol, max_iter):
    for _ in range(max_iter):
        target = project(x0 - s * grad(x0))
        gap = norm(target - x0)
        x0 = (1 - alpha) * x0 + alpha * target
        yield x0
        if gap <= tol:
            return


def projected_gradient__in_place(f, grad, project, x0, alpha, s, tol, max_iter):
    xs = [x0.tolist()]
    while len(xs) <= max_iter and norm(d := project(x0 - s * grad(x0)) - x0) > tol:
        x0 += alpha * d
        xs.append(x0.tolist())
    return x0, f(x0), xs


def accelerated_projected_gradient__fista_stop_at_y(f, grad, project, x0, s, tol, max_iter):
    xs, y, t = [x0], x0, 1
    for _ in range(max_iter):
        xs.append(project(y - s * grad(y)))
        if norm(xs[-1] - y) <= tol:
            break
        t, old = 0.5 + np.sqrt(0.25 + t * t), t
        y = xs[-1] + (old - 1) / t * (xs[-1] - xs[-2])
    return xs


def accelerated_projected_gradient__from_one(f, grad, project, x0, s, tol, max_iter):
    v = 0
    for k in range(max_iter):
        if norm(project(x0 - s * grad(x0)) - x0) <= tol:
            return
        y = x0 + k / (k + 3) * v
        v = project(y - s * grad(y)) - x0
        x0 = x0 + v
        yield x0


def frank_wolfe__from_one(f, grad, lmo, x0, tol, max_iter):
    xs, gaps = [x0], []
    for k in range(1, max_iter + 1):
        vertex = lmo(grad(xs[-1]))
        gaps.append(grad(xs[-1]) @ (xs[-1] - vertex))
        if gaps[-1] <= tol:
            break
        xs.append((k * xs[-1] + 2 * vertex) / (k + 2))
    return gaps, xs


def frank_wolfe__do_while(f, grad, lmo, x0, tol, max_iter):
    for k in range(max_iter):
        g = grad(x0)
        d = lmo(g) - x0
        x0 = x0 + d / (1 + k / 2)
        yield x0[:, None]
        if abs(g @ d) < tol:
            return


def frank_wolfe_armijo__capped(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter:
        x = xs[-1]
        vertex = lmo(grad(x))
        if (gap := grad(x) @ (x - vertex)) <= tol:
            break
        for t in beta ** np.arange(60):
            if f(x) - f((1 - t) * x + t * vertex) >= sigma * t * gap:
                break
        xs.append((1 - t) * x + t * vertex)
    return np.array(xs)


def frank_wolfe_armijo__spanish(fun, gradiente, oraculo, x, rho, c, eps, N):
    for _ in range(N):
        d, t = oraculo(gradiente(x)) - x, 1
        if gradiente(x) @ d >= -eps:
            return
        while fun(x + t * d) > fun(x) + c * t * (gradiente(x) @ d) and t > 1e-12:
            t *= rho
        x += t * d
        yield list(x)
