"""The mistakes that any iterative exercise can show."""

import numpy as np
from numpy.linalg import norm, solve

# The student's own example, from another cell.
start = np.array([1.0, 2.0])
learning_rate = 0.01
matrix = np.array([[4.0, 1.0], [1.0, 3.0]])


def example_gradient(x):
    return np.array([2 * x[0], 20 * x[1]])


def _run(update, grad, x0, tol, max_iter):
    xs = [np.array(x0, dtype=float)]
    for k in range(max_iter):
        if np.linalg.norm(grad(xs[-1])) <= tol:
            break
        xs.append(update(xs[-1], k))
    return xs


def gradient_descent__aliased_iterates(f, grad, x0, step, tol, max_iter):
    x = x0
    xs = [x]
    while norm(grad(x)) > tol and len(xs) <= max_iter:
        x -= step * grad(x)
        xs.append(x)
    return xs


def newton__aliased_iterates(f, grad, hess, x0, tol, max_iter):
    x, xs = x0.copy(), [x0.copy()]
    while norm(grad(x)) > tol and len(xs) <= max_iter:
        x -= solve(hess(x), grad(x))
        xs.append(x)
    return xs


def gradient_descent__integer_array(f, grad, x0, step, tol, max_iter):
    xs = np.full((max_iter + 1, len(x0)), 0)
    xs[0] = x0
    for k in range(max_iter):
        if norm(grad(xs[k])) <= tol:
            return xs[: k + 1]
        xs[k + 1] = xs[k] - step * grad(xs[k])
    return xs


def newton__integer_array(f, grad, hess, x0, tol, max_iter):
    x, xs = np.array(x0, dtype=int), [x0]
    while norm(grad(x)) > tol and len(xs) <= max_iter:
        x[:] = x - solve(hess(x), grad(x))
        xs.append(x.copy())
    return xs


def gradient_descent__values_for_points(f, grad, x0, step, tol, max_iter):
    return [f(x) for x in _run(lambda x, k: x - step * grad(x), grad, x0, tol, max_iter)]


def newton__values_for_points(f, grad, hess, x0, tol, max_iter):
    return np.array([f(x) for x in _run(lambda x, k: x - solve(hess(x), grad(x)), grad, x0, tol, max_iter)])


def gradient_descent__only_printed(f, grad, x0, step, tol, max_iter):
    for k, x in enumerate(_run(lambda x, k: x - step * grad(x), grad, x0, tol, max_iter)):
        print(k, x, f(x))


def newton__only_printed(f, grad, hess, x0, tol, max_iter):
    print("The minimum is at", _run(lambda x, k: x - solve(hess(x), grad(x)), grad, x0, tol, max_iter)[-1])


def gradient_descent__nothing_returned(f, grad, x0, step, tol, max_iter):
    _run(lambda x, k: x - step * grad(x), grad, x0, tol, max_iter)


def newton__nothing_returned__at_the_cap(f, grad, hess, x0, tol, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        if norm(grad(xs[-1])) <= tol:
            return xs
        xs.append(xs[-1] - solve(hess(xs[-1]), grad(xs[-1])))
    return None


def gradient_descent__global_for_argument__step(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - learning_rate * grad(x), grad, x0, tol, max_iter)


def gradient_descent__global_for_argument__gradient(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - step * example_gradient(x), example_gradient, x0, tol, max_iter)


def newton__global_for_argument__start(f, grad, hess, x0, tol, max_iter):
    return _run(lambda x, k: x - solve(hess(x), grad(x)), grad, start, tol, max_iter)


def steepest_descent_quadratic__global_for_argument__matrix(Q, b, x0, tol, max_iter):
    def update(x, k):
        g = Q @ x - b
        return x - (g @ g) / (g @ matrix @ g) * g

    return _run(update, lambda x: Q @ x - b, x0, tol, max_iter)


def gradient_descent__fixed_dimension(f, grad, x0, step, tol, max_iter):
    def update(x, k):
        g = grad(x)
        return np.array([x[0] - step * g[0], x[1] - step * g[1]])

    return _run(update, grad, x0, tol, max_iter)


def heavy_ball__fixed_dimension(f, grad, x0, alpha, beta, tol, max_iter):
    xs, v = [x0], np.zeros(2)
    while norm(grad(xs[-1])) > tol and len(xs) <= max_iter:
        v = beta * v - alpha * grad(xs[-1])
        xs.append(xs[-1] + v)
    return xs


def gradient_descent__argument_ignored(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - 0.01 * grad(x), grad, x0, tol, max_iter)


def gradient_descent_diminishing__argument_ignored(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - grad(x) / (k + 1), grad, x0, tol, max_iter)


def steepest_descent__argument_ignored(f, grad, x0, line_search, tol, max_iter):
    return _run(lambda x, k: x - 0.01 * grad(x), grad, x0, tol, max_iter)


def gradient_descent__tol_ignored(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs


def gradient_descent__tol_ignored__written_in(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - step * grad(x), grad, x0, 1e-6, max_iter)


def newton__tol_ignored__written_in(f, grad, hess, x0, tol, max_iter):
    return _run(lambda x, k: x - solve(hess(x), grad(x)), grad, x0, 1e-8, max_iter)


def gradient_descent__max_iter_ignored(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    while norm(grad(xs[-1])) > tol:
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs


def gradient_descent__max_iter_ignored__counter_stuck(f, grad, x0, step, tol, max_iter):
    xs, k = [x0], 0
    while norm(grad(xs[-1])) > tol and k < max_iter:
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs


def newton__max_iter_ignored__written_in(f, grad, hess, x0, tol, max_iter):
    return _run(lambda x, k: x - solve(hess(x), grad(x)), grad, x0, tol, 100)


def gradient_descent__loop_test_reversed(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    while norm(grad(xs[-1])) <= tol and len(xs) <= max_iter:
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs


def newton__loop_test_reversed__after_a_step(f, grad, hess, x0, tol, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        xs.append(xs[-1] - solve(hess(xs[-1]), grad(xs[-1])))
        if norm(grad(xs[-1])) > tol:
            break
    return xs


def gradient_descent__broadcast(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - step * grad(x), grad, x0.reshape(-1, 1), tol, max_iter)


def newton__broadcast(f, grad, hess, x0, tol, max_iter):
    return _run(lambda x, k: x - solve(hess(x), grad(x).reshape(-1, 1)), grad, x0, tol, max_iter)


def steepest_descent_quadratic__broadcast(Q, b, x0, tol, max_iter):
    def update(x, k):
        g = Q @ x - b
        return x - np.sum(g * g) / np.sum(g * (Q @ g)) * g

    return _run(update, lambda x: Q @ x - b, x0.reshape(-1, 1), tol, max_iter)


def gradient_descent__diverges(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - grad(x) / step, grad, x0, tol, max_iter)


def gradient_descent_diminishing__diverges(f, grad, x0, step, tol, max_iter):
    return _run(lambda x, k: x - step * (k + 1) * grad(x), grad, x0, tol, max_iter)


def diagonal_scaling__other_method__damped_newton(f, grad, hess, x0, line_search, tol, max_iter):
    def update(x, k):
        d = -solve(hess(x), grad(x))
        return x + line_search(x, d) * d

    return _run(update, grad, x0, tol, max_iter)


def damped_newton__other_method__steepest_descent(f, grad, hess, x0, line_search, tol, max_iter):
    return _run(lambda x, k: x - line_search(x, -grad(x)) * grad(x), grad, x0, tol, max_iter)


def coordinate_descent__other_method__steepest_descent(Q, b, x0, tol, max_iter):
    def update(x, k):
        g = Q @ x - b
        return x - (g @ g) / (g @ Q @ g) * g

    return _run(update, lambda x: Q @ x - b, x0, tol, max_iter)


def gradient_descent__steps_not_recorded(f, grad, x0, step, tol, max_iter):
    return [x0, _run(lambda x, k: x - step * grad(x), grad, x0, tol, max_iter)[-1]]


def steepest_descent__iterates__step_capped_at_one(f, grad, x0, line_search, tol, max_iter):
    return _run(lambda x, k: x - min(1, line_search(x, -grad(x))) * grad(x), grad, x0, tol, max_iter)


def wolfe__argument_ignored__line_minimiser(f, grad, x, d, c1, c2):
    low, high = 0.0, 1e3
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if grad(x + middle * d) @ d < 0 else (low, middle)
    return high
