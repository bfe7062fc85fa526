import numpy as np


def grid_search(f, a, b, n):
    return min(np.linspace(a, b, n), key=f)


def golden_section(f, a, b, tol):
    r = (np.sqrt(5) - 1) / 2
    left, right = b - r * (b - a), a + r * (b - a)
    f_left, f_right = f(left), f(right)
    intervals = [(a, b)]
    while b - a > tol:
        if f_left < f_right:
            b, right, f_right = right, left, f_left
            left = b - r * (b - a)
            f_left = f(left)
        else:
            a, left, f_left = left, right, f_right
            right = a + r * (b - a)
            f_right = f(right)
        intervals.append((a, b))
    return intervals


def bisection(g, a, b, tol):
    midpoints = []
    while True:
        m = (a + b) / 2
        midpoints.append(m)
        if b - a < tol:
            return midpoints
        if g(a) * g(m) <= 0:
            b = m
        else:
            a = m


def newton_1d(g, dg, x0, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        step = g(x) / dg(x)
        x = x - step
        xs.append(x)
        if abs(step) < tol:
            break
    return xs


def secant(g, x0, x1, tol, max_iter):
    xs = [x0, x1]
    for _ in range(max_iter):
        x0, x1 = x1, x1 - g(x1) * (x1 - x0) / (g(x1) - g(x0))
        xs.append(x1)
        if abs(x1 - x0) < tol:
            break
    return xs
