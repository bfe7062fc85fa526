import numpy as np


def exact_step_quadratic(Q, g, d):
    return -(g @ d) / (d @ Q @ d)


def exact_line_search(f, grad, x, d):
    low, high = 0, 1
    while grad(x + high * d) @ d < 0:
        high = 2 * high
    while high - low > 1e-4 * low:
        middle = (low + high) / 2
        if grad(x + middle * d) @ d < 0:
            low = middle
        else:
            high = middle
    return (low + high) / 2


def limited_line_search(f, x, d, s, tol):
    low, high = 0, s
    while high - low > tol:
        third = (high - low) / 3
        if f(x + (low + third) * d) < f(x + (high - third) * d):
            high = high - third
        else:
            low = low + third
    return (low + high) / 2


def armijo(f, grad, x, d, s, beta, sigma):
    alpha = s
    while f(x + alpha * d) > f(x) + sigma * alpha * (grad(x) @ d):
        alpha = beta * alpha
    return alpha


def goldstein(f, grad, x, d, sigma):
    low, high, alpha = 0, np.inf, 1
    while True:
        ratio = (f(x + alpha * d) - f(x)) / (alpha * (grad(x) @ d))
        if ratio < sigma:
            high = alpha
        elif ratio > 1 - sigma:
            low = alpha
        else:
            return alpha
        alpha = min(2 * alpha, (low + high) / 2)


def wolfe(f, grad, x, d, c1, c2):
    slope = grad(x) @ d
    low, high, alpha = 0, np.inf, 1
    while True:
        if f(x + alpha * d) > f(x) + c1 * alpha * slope:
            high = alpha
        elif grad(x + alpha * d) @ d < c2 * slope:
            low = alpha
        else:
            return alpha
        alpha = min(2 * alpha, (low + high) / 2)


def strong_wolfe(f, grad, x, d, c1, c2):
    slope = grad(x) @ d
    low, high, alpha = 0, np.inf, 1
    while True:
        new_slope = grad(x + alpha * d) @ d
        if f(x + alpha * d) > f(x) + c1 * alpha * slope or new_slope > -c2 * slope:
            high = alpha
        elif new_slope < c2 * slope:
            low = alpha
        else:
            return alpha
        alpha = min(2 * alpha, (low + high) / 2)


def wolfe_bisection(f, grad, x, d, alpha_max, c1, c2, rho):
    length = np.linalg.norm(d)
    u = d / length
    slope = grad(x) @ u

    def decreases(step):
        return f(x + step * u) <= f(x) + c1 * step * slope

    def flattens(step):
        return grad(x + step * u) @ u >= c2 * slope

    alpha = alpha_max
    while not decreases(alpha):
        alpha = rho * alpha
    if alpha == alpha_max or flattens(alpha):
        return alpha / length
    low, high = alpha, alpha / rho
    for _ in range(10):
        middle = (low + high) / 2
        if not decreases(middle):
            high = middle
        elif not flattens(middle):
            low = middle
        else:
            return middle / length
    return low / length
