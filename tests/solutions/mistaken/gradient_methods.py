"""Gradient methods without momentum, each with one mistake."""

import numpy as np


def _run(update, grad, x0, tol, max_iter):
    xs = [np.array(x0, dtype=float)]
    for k in range(max_iter):
        if np.linalg.norm(grad(xs[-1])) <= tol:
            break
        xs.append(update(xs[-1], k))
    return xs


def gradient_descent__ascent(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x + step * grad(x), grad, x0, tol, max_iter)


def gradient_descent__normalised_gradient(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - step * grad(x) / np.linalg.norm(grad(x)), grad, x0, tol, max_iter)


def gradient_descent__gradient_not_refreshed(f, grad, x0, step, tol, max_iter):
    xs, g = [x0], grad(x0)
    while np.linalg.norm(g) > tol and len(xs) <= max_iter:
        xs.append(xs[-1] - step * g)
    return xs


def gradient_descent__gradient_not_refreshed__stop_is_fresh(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - step * grad(x0), grad, x0, tol, max_iter)


def gradient_descent_diminishing__inverse_square(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - step / (k + 1) ** 2 * grad(x), grad, x0, tol, max_iter)


def gradient_descent_diminishing__shrunk_cumulatively(f, grad, x0, step, tol, max_iter):
    def update(x, k):
        nonlocal step
        step = step / (k + 1)
        return x - step * grad(x)

    return _run(update, grad, x0, tol, max_iter)


def gradient_descent_diminishing__constant_step(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - step * grad(x), grad, x0, tol, max_iter)


def _backtrack(f, grad, x, alpha, beta, allowed):
    g = grad(x)
    while f(x - alpha * g) > f(x) + allowed(alpha, -g @ g):
        alpha *= beta
    return alpha


def gradient_descent_armijo__step_not_reset(f, grad, x0, s, beta, sigma, tol, max_iter):
    def update(x, k):
        nonlocal s
        s = _backtrack(f, grad, x, s, beta, lambda a, slope: sigma * a * slope)
        return x - s * grad(x)

    return _run(update, grad, x0, tol, max_iter)


def _armijo_update(f, grad, s, beta, allowed):
    return lambda x, k: x - _backtrack(f, grad, x, s, beta, allowed) * grad(x)


def gradient_descent_armijo__alpha_missing(f, grad, x0, s, beta, sigma, tol, max_iter):
    return _run(_armijo_update(f, grad, s, beta, lambda a, slope: sigma * slope), grad, x0, tol, max_iter)


def gradient_descent_armijo__alpha_missing__floor(f, grad, x0, s, beta, sigma, tol, max_iter):
    def update(x, k):
        alpha, g = s, grad(x)
        while f(x - alpha * g) > f(x) - sigma * g @ g and alpha > 1e-10:
            alpha *= beta
        return x - alpha * g

    return _run(update, grad, x0, tol, max_iter)


def gradient_descent_armijo__sigma_missing(f, grad, x0, s, beta, sigma, tol, max_iter):
    return _run(_armijo_update(f, grad, s, beta, lambda a, slope: a * slope), grad, x0, tol, max_iter)


def gradient_descent_armijo__armijo_sign(f, grad, x0, s, beta, sigma, tol, max_iter):
    return _run(
        _armijo_update(f, grad, s, beta, lambda a, slope: -sigma * a * slope), grad, x0, tol, max_iter
    )


def gradient_descent_armijo__one_shrink_too_many(f, grad, x0, s, beta, sigma, tol, max_iter):
    def update(x, k):
        return x - beta * _backtrack(f, grad, x, s, beta, lambda a, slope: sigma * a * slope) * grad(x)

    return _run(update, grad, x0, tol, max_iter)


def gradient_descent_armijo__one_shrink_too_many__skips_first(f, grad, x0, s, beta, sigma, tol, max_iter):
    return _run(
        _armijo_update(f, grad, s * beta, beta, lambda a, slope: sigma * a * slope), grad, x0, tol, max_iter
    )


def gradient_descent_armijo__if_for_while(f, grad, x0, s, beta, sigma, tol, max_iter):
    def update(x, k):
        alpha, g = s, grad(x)
        if f(x - alpha * g) > f(x) - sigma * alpha * g @ g:
            alpha *= beta
        return x - alpha * g

    return _run(update, grad, x0, tol, max_iter)


def steepest_descent_quadratic__sign_of_b(Q, b, x0, tol, max_iter):
    def update(x, k):
        g = Q @ x + b
        return x - (g @ g) / (g @ Q @ g) * g

    return _run(update, lambda x: Q @ x + b, x0, tol, max_iter)


def steepest_descent_quadratic__upside_down(Q, b, x0, tol, max_iter):
    def update(x, k):
        g = Q @ x - b
        return x - (g @ Q @ g) / (g @ g) * g

    return _run(update, lambda x: Q @ x - b, x0, tol, max_iter)


def steepest_descent__searched_once(f, grad, x0, line_search, tol, max_iter):
    alpha = line_search(x0, -grad(x0))
    return _run(lambda x, k: x - alpha * grad(x), grad, x0, tol, max_iter)


def steepest_descent__searched_once__unit_direction(f, grad, x0, line_search, tol, max_iter):
    def direction(x):
        return -grad(x) / np.linalg.norm(grad(x))

    alpha = line_search(x0, direction(x0))
    return _run(lambda x, k: x + alpha * direction(x), grad, x0, tol, max_iter)


def diagonal_scaling__multiplies_by_diagonal(f, grad, hess, x0, line_search, tol, max_iter):
    def update(x, k):
        d = -np.diag(hess(x)) * grad(x)
        return x + line_search(x, d) * d

    return _run(update, grad, x0, tol, max_iter)


def diagonal_scaling__diagonal_of_inverse(f, grad, hess, x0, line_search, tol, max_iter):
    def update(x, k):
        d = -np.diag(np.linalg.inv(hess(x))) * grad(x)
        return x + line_search(x, d) * d

    return _run(update, grad, x0, tol, max_iter)


def _two_point(grad, x, step, tol, max_iter, quotient, renews=True):
    xs, g = [x], grad(x)
    old = g
    while np.linalg.norm(g) > tol and len(xs) <= max_iter:
        xs.append(xs[-1] - step * g)
        g = grad(xs[-1])
        step = quotient(xs[-1] - xs[-2], g - old)
        old = g if renews else old
    return xs


def barzilai_borwein__upside_down(f, grad, x0, step, tol, max_iter):
    return _two_point(grad, x0, step, tol, max_iter, lambda s, y: (s @ y) / (s @ s))


def barzilai_borwein__stale_gradient(f, grad, x0, step, tol, max_iter):
    return _two_point(grad, x0, step, tol, max_iter, lambda s, y: (s @ s) / (s @ y), renews=False)


def barzilai_borwein__stale_gradient__never_refreshed(f, grad, x0, step, tol, max_iter):
    xs, g = [x0], grad(x0)
    while np.linalg.norm(g) > tol and len(xs) <= max_iter:
        xs.append(xs[-1] - step * g)
        s, y = xs[-1] - xs[-2], grad(xs[-1]) - g
        step = (s @ s) / (s @ y)
    return xs


def barzilai_borwein__step_not_renewed(f, grad, x0, step, tol, max_iter):
    return _two_point(grad, x0, step, tol, max_iter, lambda s, y: step)
