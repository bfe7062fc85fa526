"""Objective functions and constrained problems for testing the reference, written apart from it."""

from types import SimpleNamespace

import numpy as np
from scipy.optimize import minimize, rosen, rosen_der, rosen_hess

ROSENBROCK = SimpleNamespace(f=rosen, grad=rosen_der, hess=rosen_hess, x0=np.array([-1.2, 1.0]))


def quadratic(eigenvalues, seed=0):
    rng = np.random.default_rng(seed)
    n = len(eigenvalues)
    U = np.linalg.qr(rng.normal(size=(n, n)))[0]
    Q, b = (U * eigenvalues) @ U.T, rng.normal(size=n)
    return SimpleNamespace(
        Q=Q,
        b=b,
        f=lambda x: x @ Q @ x / 2 - b @ x,
        grad=lambda x: Q @ x - b,
        hess=lambda x: Q,
        x0=3 * rng.normal(size=n),
        solution=np.linalg.solve(Q, b),
    )


def soft_maximum(n, seed=0, ridge=0.1):
    """log Σ exp(Ax + b) + ridge·‖x‖²/2: convex, and nearly flat far from the origin."""
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(3 * n, n)), rng.normal(size=3 * n)

    def total(x):
        return np.logaddexp.reduce(A @ x + b)

    def weights(x):
        return np.exp(A @ x + b - total(x))

    def hess(x):
        w = weights(x)
        return A.T @ (np.diag(w) - np.outer(w, w)) @ A + ridge * np.eye(n)

    return SimpleNamespace(
        f=lambda x: total(x) + ridge * x @ x / 2,
        grad=lambda x: A.T @ weights(x) + ridge * x,
        hess=hess,
        x0=rng.normal(size=n),
    )


def smooth(f, grad, hess):
    return SimpleNamespace(
        f=f, grad=lambda x: np.array(grad(x), dtype=float), hess=lambda x: np.array(hess(x), dtype=float)
    )


def quadric(P, a, c):
    """xᵀPx/2 + aᵀx + c."""
    P, a = np.array(P, dtype=float), np.array(a, dtype=float)
    return smooth(lambda x: x @ P @ x / 2 + a @ x + c, lambda x: P @ x + a, lambda x: P)


def affine(a, c=0.0):
    return quadric(np.zeros((len(a), len(a))), a, c)


def bounds(n, lower, upper):
    return [affine(-e, lower) for e in np.eye(n)] + [affine(e, -upper) for e in np.eye(n)]


def constrained(objective, h=(), g=()):
    def hess(x, lam, mu):
        terms = zip([*lam, *mu], [*h, *g], strict=True)
        return objective.hess(x) + sum(weight * c.hess(x) for weight, c in terms)

    return SimpleNamespace(
        f=objective.f,
        grad=objective.grad,
        h=lambda x: np.array([c.f(x) for c in h]),
        g=lambda x: np.array([c.f(x) for c in g]),
        jac_h=lambda x: np.array([c.grad(x) for c in h]).reshape(len(h), len(x)),
        jac_g=lambda x: np.array([c.grad(x) for c in g]).reshape(len(g), len(x)),
        hess=hess,
    )


def random_convex(seed, equalities=True):
    """A problem in 2 to 6 variables with the origin strictly feasible, and a start that need not be."""
    rng = np.random.default_rng(seed)
    n = 2 + seed % 5
    objective = [
        quadric(quadratic(np.geomspace(1, 100, n), seed).Q, 20 * rng.normal(size=n), 0),
        soft_maximum(n, seed, ridge=0.01),
        affine(rng.normal(size=n)),
    ][seed % 3]
    g = [affine(rng.normal(size=n), -rng.uniform(0.1, 2)) for _ in range(rng.integers(5))]
    for _ in range(rng.integers(1, 3)):
        P = quadratic(rng.uniform(0.2, 5, n), rng.integers(1000)).Q
        g.append(quadric(P, rng.normal(size=n), -rng.uniform(0.2, 5)))
    h = [affine(rng.normal(size=n)) for _ in range(rng.integers(n) if equalities else 0)]
    return constrained(objective, h, g), rng.choice([1, 10]) * rng.normal(size=n)


def random_nonconvex(seed):
    """An indefinite quadratic or Rosenbrock's function in a box, on a sphere or outside a ball."""
    rng = np.random.default_rng(seed)
    n = 2 + seed % 5
    P = quadratic(rng.uniform(-30, 30, n), seed).Q
    objective = ROSENBROCK if seed % 4 == 0 else quadric(P, rng.normal(size=n), 0)
    sphere = quadric(-2 * np.eye(n), rng.normal(size=n) / 2, rng.uniform(0.5, 2))
    h, g = [([sphere], []), ([], [sphere]), ([], [])][seed % 3]
    return constrained(objective, h, g + bounds(n, -2, 2)), 2 * rng.normal(size=n)


def circle(inequality=False):
    ring = [quadric(2 * np.eye(2), [0, 0], -2)]
    return constrained(affine([1, 1]), g=ring) if inequality else constrained(affine([1, 1]), h=ring)


def hock_schittkowski_71():
    def hess(x):
        a, b, c, d = x
        return [[2 * d, d, d, 2 * a + b + c], [d, 0, 0, a], [d, 0, 0, a], [2 * a + b + c, a, a, 0]]

    objective = smooth(
        lambda x: x[0] * x[3] * x[:3].sum() + x[2],
        lambda x: [x[3] * (x[0] + x[:3].sum()), x[0] * x[3], x[0] * x[3] + 1, x[0] * x[:3].sum()],
        hess,
    )
    product = smooth(
        lambda x: 25 - x.prod(),
        lambda x: [-np.delete(x, i).prod() for i in range(4)],
        lambda x: [[-np.delete(x, [i, j]).prod() * (i != j) for i in range(4)] for j in range(4)],
    )
    return constrained(objective, [quadric(2 * np.eye(4), np.zeros(4), -40)], [product, *bounds(4, 1, 5)])


def slsqp(p, x0):
    constraints = [
        {"type": "eq", "fun": p.h, "jac": p.jac_h},
        {"type": "ineq", "fun": lambda x: -p.g(x), "jac": lambda x: -p.jac_g(x)},
    ]
    options = {"ftol": 1e-11, "maxiter": 500}
    return minimize(p.f, x0, jac=p.grad, method="SLSQP", constraints=constraints, options=options)


def kkt_violation(p, triple):
    x, lam, mu = triple
    stationarity = p.grad(x) + lam @ p.jac_h(x) + mu @ p.jac_g(x)
    return np.concatenate([abs(stationarity), abs(p.h(x)), p.g(x), -mu, abs(mu * p.g(x))]).max()


def two_exponentials(seed):
    """Noisy data, the parameters behind them, and a start that is often poor."""
    rng = np.random.default_rng(seed)
    t = np.linspace(0, 2, rng.integers(15, 60))
    truth = rng.uniform([1, 5, 1, 0.3], [6, 15, 6, 2])
    y = truth[0] * np.exp(-truth[1] * t) + truth[2] * np.exp(-truth[3] * t) + 0.03 * rng.normal(size=len(t))
    return t, y, truth, [np.ones(4), np.zeros(4), rng.uniform(0, 20, 4), rng.uniform(0, 3, 4)][seed % 4]
