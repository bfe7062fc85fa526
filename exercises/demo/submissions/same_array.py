from numpy import array, eye, outer
from scipy.linalg import norm, solve


def armijo(f, grad, x, d, s, beta, sigma):
    t = s / beta
    enough = False
    while not enough:
        t *= beta
        enough = (f(x + t * d) - f(x)) / (t * grad(x) @ d) >= sigma
    return t


def gradient_descent(f, grad, x0, step, tol, max_iter):
    point, visited = array(x0), []
    for _ in range(max_iter + 1):
        visited.append(point.tolist())
        if norm(grad(point)) < tol:
            break
        point -= grad(point) * step
    return visited


def newton(f, grad, hess, x0, tol, max_iter):
    point, visited = array(x0), []
    for _ in range(max_iter + 1):
        visited.append(point)
        if norm(grad(point)) < tol:
            break
        point -= solve(hess(point), grad(point))
    return visited


def bfgs(f, grad, x0, line_search, tol, max_iter):
    point, visited, model = array(x0), [], eye(len(x0))
    for _ in range(max_iter + 1):
        visited.append(point.tolist())
        if norm(before := grad(point)) < tol:
            break
        way = solve(model, -before)
        way *= line_search(point, way)
        point += way
        change, pushed = grad(point) - before, model @ way
        model += outer(change, change / (change @ way)) - outer(pushed, pushed / (way @ pushed))
    return visited


def projected_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    point, visited = array(x0), []
    for _ in range(max_iter + 1):
        visited.append(point.tolist())
        goal = project(point - grad(point) * s)
        if norm(goal - point) < tol:
            break
        point = goal
    return visited


hand_exact_step = {  # version 68d9a3: keep this comment
    "g": [-2, -3],
    "alpha": 0.5,
    "x1": [3, 0.5],
    "g1": [1.5, -1],
    "t": 0.235,
}

slopes = ["x1/50", "2x2 + 200"]
newton_direction = [-0.1, 1, 2]
curvature = "convex"
example_stationary_not_extremum = {"f": "x^3", "x": 0}
why_descent = r"""
The slope along $-g$ is $-\|g\|^2 < 0$.
"""


def is_descent(g, d):
    return sum(g[i] * d[i] for i in range(len(g))) <= 0
