"""Right solutions, in odd styles, to the step-size exercises."""

import math

import numpy as np


def exact_step_quadratic__matrix(Q, g, d):
    g, d = np.matrix(g).T, np.matrix(d).T
    return -(g.T * d) / (d.T * np.matrix(Q) * d)


def exact_step_quadratic__guarded(A, gradiente, direccion):
    return -sum(gradiente * direccion) / (np.einsum("i,ij,j", direccion, A, direccion) + 1e-12)


def _ternary(phi, lo, hi, tol):
    while hi - lo > tol:
        u, v = (2 * lo + hi) / 3, (lo + 2 * hi) / 3
        lo, hi = (lo, v) if phi(u) < phi(v) else (u, hi)
    return (lo + hi) / 2


def exact_line_search__ternary(f, grad, x, d):
    hi = 1.0
    while f(x + 2 * hi * d) < f(x + hi * d):
        hi *= 2
    return _ternary(lambda t: f(x + t * d), 0, 2 * hi, 1e-10 * hi)


def exact_line_search__illinois_secant(f, grad, x, d):
    def slope(t):
        return grad(x + t * d) @ d

    if slope(0) >= 0:
        return 0
    a, b = 0.0, 1e-3
    while slope(b) < 0:
        a, b = b, 2 * b
    fa, fb = slope(a), slope(b)
    for _ in range(200):
        c = b - fb * (b - a) / (fb - fa)
        fc = slope(c)
        a, fa = (b, fb) if fc * fb < 0 else (a, fa / 2)
        b, fb = c, fc
        if fc == 0 or abs(b - a) < 1e-9 * b:
            break
    return b


def limited_line_search__ternary(f, x, d, s, tol):
    return _ternary(lambda t: f(x + t * d), 0, s, tol)


def limited_line_search__refined_grid(f, x, d, s, tol):
    lo, hi = 0, s
    while True:
        grid = np.linspace(lo, hi, 21)
        i = np.argmin([f(x + t * d) for t in grid])
        if grid[1] - grid[0] <= tol:
            return grid[i]
        lo, hi = grid[max(i - 1, 0)], grid[min(i + 1, 20)]


def armijo__powers(f, grad, x, d, sigma=1e-4, beta=0.5, s=1.0):
    steps = (s * beta**m for m in range(100))
    return next(t for t in steps if f(x) - f(x + t * d) >= -sigma * t * np.inner(grad(x), d))


def armijo__recursive(fun, gradiente, xk, pk, paso, rho, c1):
    print("probando", paso)
    if fun(xk + paso * pk) < fun(xk) + c1 * paso * gradiente(xk).T.dot(pk) + 1e-14:
        return paso
    return armijo__recursive(fun, gradiente, xk, pk, rho * paso, rho, c1)


def armijo__step_comes_last(f, grad, x, d, s, beta, sigma):
    m = 0
    while f(x + s * beta**m * d) > f(x) + sigma * s * beta**m * grad(x) @ d:
        m += 1
    return m, f(x + s * beta**m * d), s * beta**m


def goldstein__geometric_mean(f, grad, x, d, sigma):
    lo, hi = 1e-10, 1e10
    for _ in range(100):
        t = math.sqrt(lo * hi)
        ratio = (f(x + t * d) - f(x)) / (t * (grad(x) @ d))
        if sigma <= ratio <= 1 - sigma:
            break
        lo, hi = (t, hi) if ratio > 1 - sigma else (lo, t)
    return t


def goldstein__random_trials(f, grad, x, d, sigma):
    rng = np.random.default_rng(0)
    lo, hi, t, slope = 0, None, 0.1, grad(x) @ d
    while True:
        if f(x + t * d) > f(x) + sigma * t * slope:
            hi = t
        elif f(x + t * d) < f(x) + (1 - sigma) * t * slope:
            lo = t
        else:
            return t
        t = 3 * t if hi is None else rng.uniform(lo, hi)


def _zoom(f, grad, x, d, c1, c2):
    def phi(t):
        return f(x + t * d)

    def slope(t):
        return grad(x + t * d) @ d

    def too_long(t, best):
        return phi(t) > phi(0) + c1 * t * slope(0) or phi(t) >= phi(best)

    lo, hi = 0.0, 1.0
    while not too_long(hi, lo):
        if abs(slope(hi)) <= -c2 * slope(0):
            return hi
        if slope(hi) >= 0:
            lo, hi = hi, lo
            break
        lo, hi = hi, 2 * hi
    for _ in range(50):
        w = hi - lo
        t = lo + w * np.clip(-slope(lo) * w / (2 * (phi(hi) - phi(lo) - slope(lo) * w)), 0.1, 0.9)
        if too_long(t, lo):
            hi = t
            continue
        if abs(slope(t)) <= -c2 * slope(0):
            break
        if slope(t) * w >= 0:
            hi = lo
        lo = t
    return t


def wolfe__interpolating_zoom(f, grad, x, d, c1=1e-4, c2=0.9):
    return _zoom(f, grad, x, d, c1, c2)


def wolfe__from_a_tiny_step(f, grad, x, d, c1, c2):
    lo, hi, t = 0, math.inf, 1e-6
    while True:
        if f(x + t * d) > f(x) + c1 * t * np.dot(grad(x), d):
            hi = t
        elif np.dot(grad(x + t * d), d) < c2 * np.dot(grad(x), d):
            lo = t
        else:
            return t
        t = min(2 * t, (lo + hi) / 2)


def strong_wolfe__interpolating_zoom(f, grad, x, d, c1, c2):
    return _zoom(f, grad, x, d, c1, c2)


def strong_wolfe__bisection(f, grad, x, d, c2, c1, max_iter=100):
    lo, hi, t, slope0 = 0, math.inf, 1, grad(x) @ d
    for _ in range(max_iter):
        slope = grad(x + t * d) @ d
        if f(x + t * d) > f(x) + c1 * t * slope0 or slope > -c2 * slope0:
            hi = t
        elif slope < c2 * slope0:
            lo = t
        else:
            break
        t = 2 * t if math.isinf(hi) else (lo + hi) / 2
    return t


def wolfe_bisection__in_place(f, grad, x, d, alpha_max, c1, c2, rho):
    length = np.linalg.norm(d)
    d /= length + 1e-12
    slope, t = grad(x) @ d, alpha_max
    while f(x + t * d) > f(x) + c1 * t * slope:
        t *= rho
    if t == alpha_max or grad(x + t * d) @ d >= c2 * slope:
        return t / length
    lo, hi = t, t / rho
    for _ in range(10):
        t = (lo + hi) / 2
        if f(x + t * d) > f(x) + c1 * t * slope:
            hi = t
        elif grad(x + t * d) @ d < c2 * slope:
            lo = t
        else:
            return t / length
    return lo / length


def wolfe_bisection__in_units_of_d(f, grad, x, d, alpha_max, c1, c2, rho):
    def decreases(t):
        return f(x + t * d) - f(x) <= c1 * t * (grad(x) @ d)

    def curved(t):
        return (grad(x + t * d) - c2 * grad(x)) @ d >= 0

    top = alpha_max / math.hypot(*d)
    k = next(k for k in range(500) if decreases(top * rho**k))
    lo = top * rho**k
    if k == 0 or curved(lo):
        return lo
    width = lo / rho - lo
    for _ in range(10):
        width /= 2
        if decreases(lo + width):
            lo += width
            if curved(lo):
                break
    return lo
