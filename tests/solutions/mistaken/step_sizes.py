"""Step-size rules, each with one mistake."""

import numpy as np


def exact_step_quadratic__sign(Q, g, d):
    return g @ d / (d @ Q @ d)


def exact_step_quadratic__assumes_steepest(Q, g, d):
    return g @ g / (g @ Q @ g)


def exact_step_quadratic__assumes_steepest__numerator(Q, g, d):
    return g @ g / (d @ Q @ d)


def exact_step_quadratic__assumes_steepest__in_d(Q, g, d):
    return d @ d / (d @ Q @ d)


def exact_step_quadratic__nothing_returned(Q, g, d):
    alpha = -g @ d
    alpha /= d @ Q @ d


def _ternary(f, x, d, a, b, tol):
    while b - a > tol:
        left, right = a + (b - a) / 3, b - (b - a) / 3
        if f(x + left * d) < f(x + right * d):
            b = right
        else:
            a = left
    return (a + b) / 2


def exact_line_search__fixed_interval(f, grad, x, d):
    return _ternary(f, x, d, 0, 1, 1e-9)


def exact_line_search__fixed_interval__bisection(f, grad, x, d):
    a, b = 0, 1
    for _ in range(60):
        m = (a + b) / 2
        if grad(x + m * d) @ d > 0:
            b = m
        else:
            a = m
    return m


def limited_line_search__leaves_interval__expands(f, x, d, s, tol):
    while f(x + 2 * s * d) < f(x + s * d):
        s *= 2
    return _ternary(f, x, d, 0, 2 * s, tol)


def limited_line_search__leaves_interval__both_sides(f, x, d, s, tol):
    return _ternary(f, x, d, -s, s, tol)


def limited_line_search__leaves_interval__unit(f, x, d, s, tol):
    return _ternary(f, x, d, 0, 1, tol)


def _backtrack(f, x, d, alpha, beta, allowed):
    while f(x + alpha * d) > f(x) + allowed(alpha):
        alpha *= beta
    return alpha


def armijo__alpha_missing(f, grad, x, d, s, beta, sigma):
    return _backtrack(f, x, d, s, beta, lambda a: sigma * grad(x) @ d)


def armijo__alpha_missing__capped(f, grad, x, d, s, beta, sigma):
    for _ in range(50):
        if f(x + s * d) <= f(x) + sigma * grad(x) @ d:
            break
        s *= beta
    return s


def armijo__sigma_missing(f, grad, x, d, s, beta, sigma):
    return _backtrack(f, x, d, s, beta, lambda a: a * grad(x) @ d)


def armijo__armijo_sign(f, grad, x, d, s, beta, sigma):
    return _backtrack(f, x, d, s, beta, lambda a: -sigma * a * grad(x) @ d)


def armijo__assumes_steepest(f, grad, x, d, s, beta, sigma):
    return _backtrack(f, x, d, s, beta, lambda a: -sigma * a * np.linalg.norm(grad(x)) ** 2)


def armijo__one_shrink_too_many(f, grad, x, d, s, beta, sigma):
    accepted = False
    while not accepted:
        accepted = f(x + s * d) <= f(x) + sigma * s * grad(x) @ d
        s *= beta
    return s


def armijo__one_shrink_too_many__skips_first(f, grad, x, d, s, beta, sigma):
    return _backtrack(f, x, d, s * beta, beta, lambda a: sigma * a * grad(x) @ d)


def armijo__sigma_missing__after_a_count(f, grad, x, d, s, beta, sigma):
    return 3, armijo__sigma_missing(f, grad, x, d, s, beta, sigma)


def armijo__if_for_while(f, grad, x, d, s, beta, sigma):
    if f(x + s * d) > f(x) + sigma * s * grad(x) @ d:
        s *= beta
    return s


def armijo__argument_ignored(f, grad, x, d, s, beta, sigma):
    return _backtrack(f, x, d, 1.0, beta, lambda a: sigma * a * grad(x) @ d)


def armijo__loop_test_reversed(f, grad, x, d, s, beta, sigma):
    while f(x + s * d) <= f(x) + sigma * s * grad(x) @ d:
        s *= beta
    return s


def goldstein__one_side_only__shrinks(f, grad, x, d, sigma):
    return _backtrack(f, x, d, 1.0, 0.5, lambda a: sigma * a * grad(x) @ d)


def goldstein__one_side_only__grows(f, grad, x, d, sigma):
    alpha = 1.0
    while (f(x + alpha * d) - f(x)) / (alpha * grad(x) @ d) > 1 - sigma:
        alpha *= 2
    return alpha


def _bracket(f, grad, x, d, c1, too_short):
    low, high, alpha = 0, np.inf, 1.0
    slope = grad(x) @ d
    for _ in range(100):
        if f(x + alpha * d) > f(x) + c1 * alpha * slope:
            high = alpha
        elif too_short(grad(x + alpha * d) @ d, slope):
            low = alpha
        else:
            break
        alpha = 2 * low if high == np.inf else (low + high) / 2
    return alpha


def wolfe__never_grows(f, grad, x, d, c1, c2):
    alpha, slope = 1.0, grad(x) @ d
    while f(x + alpha * d) > f(x) + c1 * alpha * slope or grad(x + alpha * d) @ d < c2 * slope:
        alpha /= 2
    return alpha


def wolfe__never_grows__bisects_unit_interval(f, grad, x, d, c1, c2):
    low, high, alpha, slope = 0, 1.0, 1.0, grad(x) @ d
    for _ in range(50):
        if f(x + alpha * d) > f(x) + c1 * alpha * slope:
            high = alpha
        elif grad(x + alpha * d) @ d < c2 * slope:
            low = alpha
        else:
            break
        alpha = (low + high) / 2
    return alpha


def wolfe__curvature_reversed(f, grad, x, d, c1, c2):
    return _bracket(f, grad, x, d, c1, lambda new, old: new > c2 * old)


def wolfe__curvature_reversed__backtracking(f, grad, x, d, c1, c2):
    alpha, slope = 1.0, grad(x) @ d
    while not (f(x + alpha * d) <= f(x) + c1 * alpha * slope and grad(x + alpha * d) @ d <= c2 * slope):
        alpha /= 2
    return alpha


def strong_wolfe__weak_wolfe(f, grad, x, d, c1, c2):
    return _bracket(f, grad, x, d, c1, lambda new, old: new < c2 * old)


def _bisection(f, grad, x, u, alpha_max, c1, c2, rho, inner=None, swap=False):
    def decreases(a, v):
        return f(x + a * v) <= f(x) + c1 * a * grad(x) @ v

    def flattens(a, v):
        return grad(x + a * v) @ v >= c2 * grad(x) @ v

    alpha = alpha_max
    while not decreases(alpha, u):
        alpha *= rho
    if alpha == alpha_max or flattens(alpha, u):
        return alpha
    v = u if inner is None else inner
    low, high = (alpha / rho, alpha) if swap == "start" else (alpha, alpha / rho)
    for _ in range(10):
        mid = (low + high) / 2
        if not decreases(mid, v):
            low, high = (mid, high) if swap == "updates" else (low, mid)
        elif not flattens(mid, v):
            low, high = (low, mid) if swap == "updates" else (mid, high)
        else:
            return mid
    return low


def wolfe_bisection__not_normalised(f, grad, x, d, alpha_max, c1, c2, rho):
    return _bisection(f, grad, x, d, alpha_max, c1, c2, rho)


def wolfe_bisection__not_normalised__still_divided(f, grad, x, d, alpha_max, c1, c2, rho):
    return _bisection(f, grad, x, d, alpha_max, c1, c2, rho) / np.linalg.norm(d)


def wolfe_bisection__not_scaled_back(f, grad, x, d, alpha_max, c1, c2, rho):
    return _bisection(f, grad, x, d / np.linalg.norm(d), alpha_max, c1, c2, rho)


def wolfe_bisection__ends_swapped__updates(f, grad, x, d, alpha_max, c1, c2, rho):
    size = np.linalg.norm(d)
    return _bisection(f, grad, x, d / size, alpha_max, c1, c2, rho, swap="updates") / size


def wolfe_bisection__ends_swapped__start(f, grad, x, d, alpha_max, c1, c2, rho):
    size = np.linalg.norm(d)
    return _bisection(f, grad, x, d / size, alpha_max, c1, c2, rho, swap="start") / size


def wolfe_bisection__bisects_along_d(f, grad, x, d, alpha_max, c1, c2, rho):
    size = np.linalg.norm(d)
    return _bisection(f, grad, x, d / size, alpha_max, c1, c2, rho, inner=d) / size
