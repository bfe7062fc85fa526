import numpy as np


def barzilai_borwein(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        if len(xs) > 1:
            s, y = xs[-1] - xs[-2], grad(xs[-1]) - grad(xs[-2])
            step = s @ s / (s @ y)
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs


def bfgs(f, grad, x0, line_search, tol, max_iter):
    xs, inverse = [x0], np.eye(len(x0))
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        direction = -inverse @ grad(xs[-1])
        xs.append(xs[-1] + line_search(xs[-1], direction) * direction)
        s, y = xs[-1] - xs[-2], grad(xs[-1]) - grad(xs[-2])
        left = np.eye(len(x0)) - np.outer(s, y) / (s @ y)
        inverse = left @ inverse @ left.T + np.outer(s, s) / (s @ y)
    return xs


def quasi_newton(f, grad, x0, line_search, tol, max_iter):
    return bfgs(f, grad, x0, line_search, tol, max_iter)
