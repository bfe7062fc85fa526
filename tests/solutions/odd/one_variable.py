"""Right solutions, in odd styles, to the exercises in one variable."""

import math

import numpy as np


def grid_search__pure_python(funcion, izq, der, puntos):
    return min((izq + (der - izq) * i / (puntos - 1) for i in range(puntos)), key=funcion)


def grid_search__accumulated(f, a, b, n):
    x, best, lowest = a, None, math.inf
    for _ in range(n):
        if f(x) <= lowest:
            best, lowest = x, f(x)
        x += (b - a) / (n - 1)
    print("mejor punto:", best)
    return best


def golden_section__rounded_ratio(f, a, b, tol):
    c, d = b - 0.618 * (b - a), a + 0.618 * (b - a)
    fc, fd = f(c), f(d)
    rows = [[a, b]]
    while b - a > tol:
        if fc > fd:
            a, c, fc = c, d, fd
            d = a + 0.618 * (b - a)
            fd = f(d)
        else:
            b, d, fd = d, c, fc
            c = a + 0.382 * (b - a)
            fc = f(c)
        rows.append([a, b])
    return np.array(rows)


def golden_section__mirrored_generator(f, a, b, tol):
    kept = a + (b - a) * 2 / (1 + math.sqrt(5))
    f_kept = f(kept)
    while abs(b - a) >= tol:
        new = a + b - kept
        (c, fc), (d, fd) = sorted([(kept, f_kept), (new, f(new))])
        if fc < fd:
            b, kept, f_kept = d, c, fc
        else:
            a, kept, f_kept = c, d, fd
        yield a, b


def golden_section__ends_evaluated(f, a, b, tol, max_iter=200):
    r = (3 - 5**0.5) / 2
    xs = [a, a + r * (b - a), b - r * (b - a), b]
    fs = [f(x) for x in xs]
    intervals = [(a, b)]
    while xs[3] - xs[0] > tol and len(intervals) < max_iter:
        if fs[1] < fs[2]:
            x = xs[0] + r * (xs[2] - xs[0])
            xs, fs = [xs[0], x, xs[1], xs[2]], [fs[0], f(x), fs[1], fs[2]]
        else:
            x = xs[3] - r * (xs[3] - xs[1])
            xs, fs = [xs[1], xs[2], x, xs[3]], [fs[1], fs[2], f(x), fs[3]]
        intervals.append((xs[0], xs[3]))
    return (xs[0] + xs[3]) / 2, intervals


def bisection__recursive(g, a, b, tol):
    m = a + (b - a) / 2
    if b - a < tol or g(m) == 0:
        return [m]
    ends = (a, m) if np.sign(g(a)) != np.sign(g(m)) else (m, b)
    return [m, *bisection__recursive(g, *ends, tol)]


def bisection__counted_in_a_dict(g, a, b, tol):
    if g(a) * g(b) > 0:
        raise ValueError("no hay cambio de signo")
    points = []
    for _ in range(math.ceil(math.log2((b - a) / tol))):
        points.append((a + b) / 2)
        a, b = (a, points[-1]) if g(a) * g(points[-1]) <= 0 else (points[-1], b)
    return {"raiz": (a + b) / 2, "iteraciones": len(points), "historial": points}


def newton_1d__guarded_without_start(g, dg, x0, tol, max_iter):
    for _ in range(max_iter):
        step = g(x0) / (dg(x0) + 1e-12)
        x0 -= step
        yield x0
        if abs(step) < tol:
            return


def newton_1d__tuple(g, dg, x0, max_iter=100, tol=1e-8):
    xs = np.array([x0])
    while len(xs) <= max_iter and (len(xs) < 2 or abs(xs[-1] - xs[-2]) >= tol):
        xs = np.append(xs, (xs[-1] * dg(xs[-1]) - g(xs[-1])) / dg(xs[-1]))
    return xs[-1], len(xs) - 1, xs


def golden_section__two_lists_zipped(f, a, b, tol):
    intervals = golden_section__rounded_ratio(f, a, b, tol)
    return zip(intervals[:, 0], intervals[:, 1], strict=True)


def bisection__half_width(g, a, b, tol):
    left = g(a)
    while True:
        yield (m := (a + b) / 2)
        if (b - a) / 2 < tol or abs(value := g(m)) < 1e-15:
            return
        a, b = (m, b) if left * value > 0 else (a, m)


def secant__one_value_a_step_and_no_starts(g, x0, x1, tol, max_iter):
    g0, found = g(x0), []
    while len(found) < max_iter:
        g1 = g(x1)
        if g1 == g0:
            break
        x0, g0, x1 = x1, g1, (x0 * g1 - x1 * g0) / (g1 - g0)
        found.append(x1)
        if math.fabs(x1 - x0) <= tol:
            break
    return np.array(found)


def secant__guarded_slope_counting_from_one(g, a, b, eps, n):
    xs = [a, b]
    for k in range(1, n):
        slope = (g(xs[k]) - g(xs[k - 1])) / (xs[k] - xs[k - 1])
        xs.append(xs[k] - g(xs[k]) / (slope + 1e-15))
        if abs(xs[-1] - xs[-2]) < eps:
            break
    return xs[-1], xs


def secant__last_point(g, x0, x1, tol, max_iter):
    for _ in range(max_iter):
        step = g(x1) / (g(x1) - g(x0)) * (x1 - x0)
        x0, x1 = x1, x1 - step
        if abs(step) < tol:
            break
    return x1
