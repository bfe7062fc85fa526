"""Searches in one variable, each with one mistake."""

import numpy as np

RATIO = (np.sqrt(5) - 1) / 2


def grid_search__end_left_out__arange(f, a, b, n):
    return min(np.arange(a, b, (b - a) / (n - 1)), key=f)


def grid_search__end_left_out__divides_by_n(f, a, b, n):
    return min([a + i * (b - a) / n for i in range(n)], key=f)


def grid_search__end_left_out__first(f, a, b, n):
    return min([a + i * (b - a) / (n - 1) for i in range(1, n)], key=f)


def grid_search__value_for_point(f, a, b, n):
    return min(f(x) for x in np.linspace(a, b, n))


def grid_search__maximum(f, a, b, n):
    xs = np.linspace(a, b, n)
    return xs[np.argmax([f(x) for x in xs])]


def grid_search__only_printed(f, a, b, n):
    print("best point:", min(np.linspace(a, b, n), key=f))


def _golden(f, a, b, tol, keep_left, keep_right):
    c, d = b - RATIO * (b - a), a + RATIO * (b - a)
    fc, fd = f(c), f(d)
    intervals = [(a, b)]
    while b - a > tol:
        if keep_left(fc, fd):
            b, d, fd = d, c, fc
            c = b - RATIO * (b - a)
            fc = f(c)
        elif keep_right(fc, fd):
            a, c, fc = c, d, fd
            d = a + RATIO * (b - a)
            fd = f(d)
        intervals.append((a, b))
    return intervals


def _two_points(f, a, b, tol, ratio):
    intervals = [(a, b)]
    while b - a > tol:
        c, d = b - ratio * (b - a), a + ratio * (b - a)
        if f(c) < f(d):
            b = d
        else:
            a = c
        intervals.append((a, b))
    return intervals


def golden_section__wrong_side(f, a, b, tol):
    return _golden(f, a, b, tol, np.greater, np.less_equal)


def golden_section__thirds(f, a, b, tol):
    return _two_points(f, a, b, tol, 2 / 3)


def golden_section__both_evaluated_again(f, a, b, tol):
    return _two_points(f, a, b, tol, RATIO)


def golden_section__stuck_on_tie(f, a, b, tol):
    return _golden(f, a, b, tol, np.less, np.greater)


def golden_section__stuck_on_tie__breaks(f, a, b, tol):
    c, d = b - RATIO * (b - a), a + RATIO * (b - a)
    fc, fd = f(c), f(d)
    intervals = [(a, b)]
    while b - a > tol and fc != fd:
        if fc < fd:
            b, d, fd = d, c, fc
            c = b - RATIO * (b - a)
            fc = f(c)
        else:
            a, c, fc = c, d, fd
            d = a + RATIO * (b - a)
            fd = f(d)
        intervals.append((a, b))
    return intervals


def golden_section__tol_ignored(f, a, b, tol):
    return _golden(f, a, b, 1e-5, np.less, np.greater_equal)


def bisection__assumes_increasing(g, a, b, tol):
    points = [(a + b) / 2]
    while b - a >= tol:
        if g(points[-1]) > 0:
            b = points[-1]
        else:
            a = points[-1]
        points.append((a + b) / 2)
    return points


def _bisect(g, a, b, go_on):
    points = [(a + b) / 2]
    while go_on(a, b, points[-1]):
        if g(a) * g(points[-1]) <= 0:
            b = points[-1]
        else:
            a = points[-1]
        points.append((a + b) / 2)
    return points


def bisection__stops_on_value(g, a, b, tol):
    return _bisect(g, a, b, lambda a, b, m: abs(g(m)) > tol)


def bisection__stops_on_value__either(g, a, b, tol):
    return _bisect(g, a, b, lambda a, b, m: abs(g(m)) > tol and b - a >= tol)


def bisection__loop_test_reversed(g, a, b, tol):
    return _bisect(g, a, b, lambda a, b, m: b - a < tol)


def _iterate(update, x, tol, max_iter):
    xs = [x]
    for _ in range(max_iter):
        xs.append(update(xs[-1]))
        if abs(xs[-1] - xs[-2]) < tol:
            break
    return xs


def newton_1d__sign(g, dg, x0, tol, max_iter):
    return _iterate(lambda x: x + g(x) / dg(x), x0, tol, max_iter)


def newton_1d__upside_down(g, dg, x0, tol, max_iter):
    return _iterate(lambda x: x - dg(x) / g(x), x0, tol, max_iter)


def newton_1d__derivative_frozen(g, dg, x0, tol, max_iter):
    slope = dg(x0)
    return _iterate(lambda x: x - g(x) / slope, x0, tol, max_iter)


def newton_1d__max_iter_ignored(g, dg, x0, tol, max_iter):
    return _iterate(lambda x: x - g(x) / dg(x), x0, tol, 100)


def _secant(x0, x1, max_iter, update, is_done):
    xs = [x0, x1]
    for _ in range(max_iter):
        xs.append(update(xs[-2], xs[-1]))
        if is_done(xs[-2], xs[-1]):
            break
    return xs


def secant__old_point_kept(g, x0, x1, tol, max_iter):
    return _secant(
        x0, x1, max_iter, lambda a, b: b - g(b) * (b - x0) / (g(b) - g(x0)), lambda a, b: abs(b - a) < tol
    )


def secant__upside_down(g, x0, x1, tol, max_iter):
    return _secant(
        x0, x1, max_iter, lambda a, b: b - g(b) * (g(b) - g(a)) / (b - a), lambda a, b: abs(b - a) < tol
    )


def secant__sign(g, x0, x1, tol, max_iter):
    return _secant(
        x0, x1, max_iter, lambda a, b: b - g(b) * (a - b) / (g(b) - g(a)), lambda a, b: abs(b - a) < tol
    )


def secant__stops_on_value(g, x0, x1, tol, max_iter):
    return _secant(
        x0, x1, max_iter, lambda a, b: b - g(b) * (b - a) / (g(b) - g(a)), lambda a, b: abs(g(b)) < tol
    )
