"""Heavy ball and Nesterov, free and projected, each with one mistake."""

import numpy as np


def _run(update, measure, x0, tol, max_iter, previous=None):
    x, xs = x0, [x0]
    previous = x0 if previous is None else previous
    for k in range(max_iter):
        if np.linalg.norm(measure(x)) <= tol:
            break
        x, previous = update(x, previous, k), x
        xs.append(x)
    return xs


def heavy_ball__previous_starts_at_zero(f, grad, x0, alpha, beta, tol, max_iter):
    return _run(
        lambda x, old, k: x - alpha * grad(x) + beta * (x - old), grad, x0, tol, max_iter, np.zeros(len(x0))
    )


def heavy_ball__previous_overwritten(f, grad, x0, alpha, beta, tol, max_iter):
    x, xs = x0, [x0]
    while np.linalg.norm(grad(x)) > tol and len(xs) <= max_iter:
        previous = x
        x = x - alpha * grad(x) + beta * (x - previous)
        xs.append(x)
    return xs


def heavy_ball__previous_never_updated(f, grad, x0, alpha, beta, tol, max_iter):
    return _run(lambda x, old, k: x - alpha * grad(x) + beta * (x - x0), grad, x0, tol, max_iter)


def heavy_ball__nesterov_instead(f, grad, x0, alpha, beta, tol, max_iter):
    return _run(
        lambda x, old, k: x - alpha * grad(x + beta * (x - old)) + beta * (x - old), grad, x0, tol, max_iter
    )


def heavy_ball__nesterov_instead__schedule(f, grad, x0, alpha, beta, tol, max_iter):
    def update(x, old, k):
        y = _ahead(x, old, k)
        return y - alpha * grad(y)

    return _run(update, grad, x0, tol, max_iter)


def heavy_ball__damped_gradient(f, grad, x0, alpha, beta, tol, max_iter):
    x, xs, v = x0, [x0], np.zeros(len(x0))
    while np.linalg.norm(grad(x)) > tol and len(xs) <= max_iter:
        v = beta * v + (1 - beta) * grad(x)
        x = x - alpha * v
        xs.append(x)
    return xs


def _ahead(x, old, k):
    return x + (k - 1) / (k + 2) * (x - old)


def _record_ahead(step, measure, x0, tol, max_iter):
    x, y, ys = x0, x0, [x0]
    for k in range(1, max_iter + 1):
        if np.linalg.norm(measure(y)) <= tol:
            break
        x, old = step(y), x
        y = _ahead(x, old, k)
        ys.append(y)
    return ys


def nesterov__gradient_at_x(f, grad, x0, alpha, tol, max_iter):
    return _run(lambda x, old, k: _ahead(x, old, k) - alpha * grad(x), grad, x0, tol, max_iter)


def nesterov__gradient_at_x__from_one(f, grad, x0, alpha, tol, max_iter):
    return _run(lambda x, old, k: _ahead(x, old, k + 1) - alpha * grad(x), grad, x0, tol, max_iter)


def nesterov__step_from_x(f, grad, x0, alpha, tol, max_iter):
    return _run(lambda x, old, k: x - alpha * grad(_ahead(x, old, k)), grad, x0, tol, max_iter)


def nesterov__step_from_x__from_one(f, grad, x0, alpha, tol, max_iter):
    return _run(lambda x, old, k: x - alpha * grad(_ahead(x, old, k + 1)), grad, x0, tol, max_iter)


def nesterov__y_recorded(f, grad, x0, alpha, tol, max_iter):
    return _record_ahead(lambda y: y - alpha * grad(y), grad, x0, tol, max_iter)


def nesterov__y_recorded__before_the_step(f, grad, x0, alpha, tol, max_iter):
    x, old, ys = x0, x0, [x0]
    for k in range(max_iter):
        if np.linalg.norm(grad(x)) <= tol:
            break
        y = _ahead(x, old, k)
        x, old = y - alpha * grad(y), x
        ys.append(y)
    return ys


def nesterov__constant_momentum(f, grad, x0, alpha, tol, max_iter):
    def update(x, old, k):
        y = x + 0.9 * (x - old)
        return y - alpha * grad(y)

    return _run(update, grad, x0, tol, max_iter)


def nesterov__constant_momentum__counter_stuck(f, grad, x0, alpha, tol, max_iter):
    def update(x, old, k):
        y = _ahead(x, old, 0)
        return y - alpha * grad(y)

    return _run(update, grad, x0, tol, max_iter)


def _gap(grad, project, s):
    return lambda x: project(x - s * grad(x)) - x


def accelerated_projected_gradient__gradient_at_x(f, grad, project, x0, s, tol, max_iter):
    return _run(
        lambda x, old, k: project(_ahead(x, old, k) - s * grad(x)), _gap(grad, project, s), x0, tol, max_iter
    )


def accelerated_projected_gradient__step_from_x(f, grad, project, x0, s, tol, max_iter):
    return _run(
        lambda x, old, k: project(x - s * grad(_ahead(x, old, k))), _gap(grad, project, s), x0, tol, max_iter
    )


def accelerated_projected_gradient__y_recorded(f, grad, project, x0, s, tol, max_iter):
    return _record_ahead(lambda y: project(y - s * grad(y)), _gap(grad, project, s), x0, tol, max_iter)


def accelerated_projected_gradient__constant_momentum(f, grad, project, x0, s, tol, max_iter):
    def update(x, old, k):
        y = x + 0.8 * (x - old)
        return project(y - s * grad(y))

    return _run(update, _gap(grad, project, s), x0, tol, max_iter)


def _adam(grad, x, step, beta1, beta2, max_iter, root, square=np.square, first=1, power=1, feeds=False):
    m, v, xs = 0, 0, [x]
    for k in range(first, first + max_iter):
        g = grad(xs[-1])
        m, v = beta1 * m + (1 - beta1) * g, beta2 * v + (1 - beta2) * square(g)
        m_hat, v_hat = m / (1 - power * beta1**k), v / (1 - power * beta2**k)
        if feeds:
            m, v = m_hat, v_hat
        xs.append(xs[-1] - step * m_hat / root(v_hat))
    return xs


def adam__no_correction(grad, x0, step, beta1, beta2, eps, max_iter):
    return _adam(grad, x0, step, beta1, beta2, max_iter, lambda v: v**0.5 + eps, power=0)


def adam__corrected_fed_back(grad, x0, step, beta1, beta2, eps, max_iter):
    return _adam(grad, x0, step, beta1, beta2, max_iter, lambda v: v**0.5 + eps, feeds=True)


def adam__eps_inside_root(grad, x0, step, beta1, beta2, eps, max_iter):
    return _adam(grad, x0, step, beta1, beta2, max_iter, lambda v: (v + eps) ** 0.5)


def adam__norm_for_square(grad, x0, step, beta1, beta2, eps, max_iter):
    return _adam(grad, x0, step, beta1, beta2, max_iter, lambda v: v**0.5 + eps, lambda g: g @ g)


def adam__wrong_counter(grad, x0, step, beta1, beta2, eps, max_iter):
    return _adam(grad, x0, step, beta1, beta2, max_iter, lambda v: v**0.5 + eps, first=0)
