"""Each by-hand problem worked again from what its statement shows, by SymPy, SciPy and the reference.

A function gets the numbers by name, with each polynomial read back from its LaTeX.
"""

import numpy as np
import sympy
from scipy import optimize

import reference
from grader.api import Formula

X = sympy.symbols("x1 x2 x3", real=True)


def plain(value):
    if hasattr(value, "latex"):
        return Formula.read(value.latex(), ("x1", "x2", "x3")).sympy()
    if isinstance(value, list):
        return [plain(item) for item in value]
    return value.astype(float) if isinstance(value, np.ndarray) else value


def at(expression, x):
    return np.array(
        expression.xreplace(dict(zip(X, map(sympy.Float, x), strict=False))), dtype=float
    ).squeeze()


def gradient(f, n=2):
    return sympy.Matrix([f.diff(x) for x in X[:n]])


def hessian(f, n=2):
    return gradient(f, n).jacobian(X[:n])


def yes_or_no(truth):
    return "yes" if truth else "no"


def hand_gradient_hessian(f, x0, d):
    along = f.xreplace({x: int(a) + X[2] * int(b) for x, a, b in zip(X, x0, d, strict=False)})
    formulas = {"gradient": gradient(f), "hessian": hessian(f)}
    return formulas | {
        "g": at(gradient(f), x0),
        "H": at(hessian(f), x0),
        "slope": along.diff(X[2]).subs(X[2], 0),
    }


def hand_critical_points(f):
    points = sorted(set(sympy.solve_poly_system(list(gradient(f)), *X[:2])))
    first, second = (reference.classify_critical_point(np.zeros(2), at(hessian(f), x), 1e-9) for x in points)
    return {
        "gradient": gradient(f),
        "points": points,
        "values": [at(f, x) for x in points],
        "hessian": hessian(f),
        "first": first,
        "second": second,
    }


def hand_convexity(f, d):
    H = np.array(hessian(f, 3), dtype=float)
    t = optimize.brentq(lambda t: np.linalg.eigvalsh(H + t * np.eye(3))[0], -99, 99, xtol=1e-13)
    return {
        "hessian": H,
        "eigenvalues": np.linalg.eigvals(H),
        "curvature": 2 * at(f, d),
        "shape": reference.classify_quadratic(H),
        "t": t,
    }


def hand_golden_section(f, start, tol):
    calls = []
    factors = [float(c) for c in sympy.Poly(f, X[0]).all_coeffs()]
    intervals = reference.golden_section(lambda x: calls.append(x) or np.polyval(factors, x), *start, tol)
    [kept] = (x for x in calls[:2] if intervals[1][0] < x < intervals[1][1])
    points = {"points1": calls[:2], "points2": [kept, calls[2]]}
    return points | {"interval1": intervals[1], "interval2": intervals[2], "steps": len(intervals) - 1}


def hand_exact_step(Q, b, x0, d):
    g, x1 = Q @ x0 - b, reference.steepest_descent_quadratic(Q, b, x0, 0, 1)[1]
    t = optimize.brentq(lambda t: (Q @ (x0 + t * d) - b) @ d, -99, 99, xtol=1e-13)
    return {"g": g, "alpha": (x0 - x1)[0] / g[0], "x1": x1, "g1": Q @ x1 - b, "t": t}


def hand_armijo(f, x0, d, s, beta, sigma):
    s, beta, sigma = map(float, (s, beta, sigma))
    g, steps = at(gradient(f), x0), s * beta ** np.arange(3)
    alpha = reference.armijo(lambda x: at(f, x), lambda x: g, x0, d, s, beta, sigma)
    trials = {"values": [at(f, x0 + a * d) for a in steps], "bounds": at(f, x0) + sigma * steps * (g @ d)}
    return trials | {"slope": g @ d, "alpha": alpha, "x1": x0 + alpha * d}


def hand_newton_step(f, x0):
    g, H = at(gradient(f), x0), at(hessian(f), x0)
    d = np.linalg.solve(H, -g)
    return {"g": g, "H": H, "d": d, "x1": x0 + d, "descent": yes_or_no(at(f, x0 + 1e-6 * d) < at(f, x0))}


def hand_conjugate_gradient(A, b, x0):
    _, x1, x2 = reference.conjugate_gradient(A, b, x0, 0, 2)
    d0, g1 = b - A @ x0, A @ x1 - b
    # The second step is alpha1 * (-g1 + beta * d0).
    alpha1, product = np.linalg.solve(np.column_stack([-g1, d0]), x2 - x1)
    assert np.allclose(A @ x2, b)
    first = {"d0": d0, "alpha0": (x1 - x0) @ d0 / (d0 @ d0), "x1": x1, "g1": g1}
    return first | {"beta": product / alpha1, "d1": (x2 - x1) / alpha1, "alpha1": alpha1, "x2": x2}


def hand_quasi_newton_update(x0, x1, g0, g1, H0, method):
    s, y = x1 - x0, g1 - g0
    H1 = {"BFGS": reference.bfgs_update, "DFP": reference.dfp_update}[method](H0, s, y)
    return {"s": s, "y": y, "rho": 1 / (s @ y), "H1": H1, "d": -H1 @ g1}


def hand_projection(z, w, lower, upper, c, r, ax, b):
    a, simplex = at(gradient(ax, 3), z), reference.project_simplex(w)
    return {
        "box": reference.project_box(z, np.full(3, lower), np.full(3, upper)),
        "distance": np.linalg.norm(z - c),
        "ball": reference.project_ball(z, c, r),
        "halfspace": reference.project_halfspace(z, a, float(b)),
        "tau": optimize.brentq(lambda tau: np.maximum(w - tau, 0).sum() - 1, -9, 9, xtol=1e-13),
        "simplex": simplex,
    }


def weights_for(point, vertices):
    """A convex combination of the vertices that gives the point, if there is one."""
    rows = np.vstack([np.transpose(vertices), np.ones(len(vertices))])
    return optimize.linprog(np.zeros(len(vertices)), A_eq=rows, b_eq=[*point, 1]).x


def hand_frank_wolfe_step(f, vertices, x, k):
    assert weights_for(x, vertices) is not None and min(np.linalg.eigvalsh(at(hessian(f), x))) > 0
    g, V = at(gradient(f), x), np.array(vertices)
    vertex = optimize.linprog(V @ g, A_eq=np.ones((1, len(V))), b_eq=[1]).x @ V
    return {"g": g, "vertex": vertex, "gap": g @ (x - vertex), "x_next": (k * x + 2 * vertex) / (k + 2)}


def hand_subdifferential(pieces, x0, d):
    values, A = np.array([at(p, x0) for p in pieces]), np.array([at(gradient(p), x0) for p in pieces])
    active = np.flatnonzero(values == values.max())
    # The least of f over the plane, as a linear programme in the move from x0 and the height.
    least = optimize.linprog([0, 0, 1], np.column_stack([A, -np.ones(4)]), -values, bounds=(-99, 99)).fun
    found = {"active": active + 1, "vertices": A[active], "subgradient": A[active].mean(axis=0)}
    return found | {
        "slope": 64 * (max(at(p, x0 + d / 64) for p in pieces) - values.max()),
        "minimiser": yes_or_no(least > values.max() - 1e-7),
    }


def hand_kkt(f, h, g):
    zero = np.zeros(3)
    c, a, G = at(gradient(f, 3), zero), at(gradient(h, 3), zero), at(sympy.Matrix(g).jacobian(X), zero)
    H, h0, g0 = at(hessian(f, 3), zero), at(h, zero), at(sympy.Matrix(g), zero)
    constraints = [optimize.LinearConstraint(a, -h0, -h0), optimize.LinearConstraint(G, -np.inf, -g0)]
    x = optimize.minimize(
        lambda x: x @ H @ x / 2 + c @ x, zero, jac=lambda x: H @ x + c, constraints=constraints, tol=1e-14
    ).x.round(7)
    lam, mu = reference.kkt_multipliers(H @ x + c, a[None], G @ x + g0, G)
    return {"active": np.flatnonzero(G @ x + g0 > -1e-8) + 1, "x": x, "lam": lam, "mu": mu, "value": at(f, x)}


def hand_constraint_qualification(h, g, x0):
    values, normal = at(sympy.Matrix(g), x0), at(gradient(h), x0)
    G = at(sympy.Matrix(g).jacobian(X[:2]), x0)
    assert at(h, x0) == 0 and values.max() <= 0
    verdicts = {
        name: yes_or_no(getattr(reference, name)(normal[None], values, G)) for name in ("licq", "mfcq")
    }
    return verdicts | {
        "active": np.flatnonzero(values == 0) + 1,
        "normal": normal,
        "gradients": G[values == 0],
    }


def hand_convergence_rate(Q, errors, r):
    m, M = np.linalg.eigvalsh(Q)
    step, _, beta = reference.optimal_parameters(m, M)
    logs = np.log([float(Formula.read(error).at()) for error in errors])
    p, log_c = np.polyfit(logs[:-1], logs[1:], 1)
    rates = {"step": step, "rate": np.linalg.norm(np.eye(2) - step * Q, 2), "beta": beta}
    return rates | {"distance": r * rates["rate"], "eigenvalues": [M, m], "p": p, "C": np.exp(log_c)}
