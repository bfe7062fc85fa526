"""Right work in a student's style, and a way to plant slips in it."""

HEAVY_BALL = """\
import numpy as np

HALF = 0.5

def inercia(beta, nuevo, viejo):
    # ¿cuánto se movió?
    return beta * (nuevo - viejo)

def heavy_ball(f, grad, x0, alpha, beta, tol, max_iter):
    x = np.array(x0, dtype=float)
    anterior = x
    puntos = [x]
    for k in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        print("paso", k)
        siguiente = x - 2 * HALF * alpha * g + inercia(beta, x, anterior)
        anterior = x
        x = siguiente
        puntos.append(x)
    return puntos
"""
NEWTON = """\
import numpy as np

def direction(H, g):
    return np.linalg.solve(H, -g)

def newton(f, grad, hess, x0, tol, max_iter):
    x, xs = x0, [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(x)) > tol:
        d = direction(hess(x), grad(x))
        x = x + d
        xs.append(x)
    return xs
"""
UPDATE = """\
import numpy as np

def dfp_update(H, s, y):
    Hy = H @ y
    return H + np.outer(s, s) / (s @ y) - np.outer(Hy, Hy) / (y @ Hy)
"""
OWN_SEARCH = """\
import numpy as np

def paso(fun, punto, p, pendiente):
    t = 1.0
    while fun(punto + t * p) > fun(punto) + 1e-4 * t * pendiente:
        t = t / 2
    return t

def newton_amortiguado(fun, jac, hessiana, inicio, eps=1e-8, n_max=100):
    punto = np.array(inicio, dtype=float)
    for _ in range(n_max):
        g = jac(punto)
        if np.linalg.norm(g) <= eps:
            break
        p = -np.linalg.solve(hessiana(punto), g)
        punto = punto + paso(fun, punto, p, g @ p) * p
    return punto
"""


def planted(source, *replacements):
    """The source with slips, and the numbers of their lines."""
    lines = []
    for right, wrong in replacements:
        assert source.count(right) == 1
        lines.append(source[: source.index(right)].count("\n") + 1)
        source = source.replace(right, wrong)
    return source, lines


def faulty_lines(result):
    return sorted(found.location.line for found in result.exercises[0].diagnoses if found.repair)
