"""Right solutions that call SciPy's optimisers, for assignments that allow them."""

import numpy as np
from scipy import optimize
from scipy.sparse.linalg import cg


def exact_line_search__brent(f, grad, x, d):
    return max(0, optimize.minimize_scalar(lambda t: f(x + t * d), bracket=(0, 1e-3)).x)


def limited_line_search__bounded_brent(f, x, d, s, tol):
    return optimize.fminbound(lambda t: f(x + t * d), 0, s, xtol=tol)


def wolfe__scipy(f, grad, x, d, c1, c2):
    return optimize.line_search(f, grad, x, d, c1=c1, c2=c2)[0]


def strong_wolfe__scipy(f, grad, x, d, c1, c2):
    return optimize.line_search(f, grad, x, d, c1=c1, c2=c2, maxiter=50)[0]


def conjugate_gradient__scipy(A, b, x0, tol, max_iter):
    xs = [x0.copy()]
    cg(A, b, x0, rtol=0, atol=tol, maxiter=max_iter, callback=lambda x: xs.append(x.copy()))
    return xs


def bfgs_update__scipy(H, s, y):
    strategy = optimize.BFGS(init_scale=(H + H.T) / 2)
    strategy.initialize(len(s), "inv_hess")
    strategy.update(s, y)
    return strategy.get_matrix()


def nelder_mead__scipy(f, simplex, tol, max_iter):
    xs = [min(simplex, key=f)]
    options = {"initial_simplex": simplex, "xatol": tol, "fatol": np.inf, "maxiter": max_iter}
    optimize.minimize(f, xs[0], method="Nelder-Mead", options=options, callback=lambda x: xs.append(x.copy()))
    return xs


def kkt_multipliers__bounded_least_squares(grad_f, jac_h, g, jac_g):
    active, m, mu = g >= -1e-8, len(jac_h), np.zeros(len(g))
    if m + active.sum() == 0:
        return [], mu
    w = optimize.nnls(np.vstack([jac_h, -jac_h, jac_g[active]]).T, -grad_f)[0]
    mu[active] = w[2 * m :]
    return w[:m] - w[m : 2 * m], mu


def mfcq__linprog(jac_h, g, jac_g):
    if len(jac_h) and np.linalg.matrix_rank(jac_h) < len(jac_h):
        return False
    G = jac_g[g >= -1e-8]
    zero = np.zeros(G.shape[1])
    return optimize.linprog(zero, G, -np.ones(len(G)), jac_h, np.zeros(len(jac_h)), (None, None)).success


def _barrier(x, p, t):
    return p.f(x) - t * np.log(-p.g(x)).sum() if max(p.g(x)) < 0 else 1e10


def log_barrier__bfgs(p, x0, t0, shrink, n_outer):
    def gradient(x, p, t):
        return p.grad(x) - (t / p.g(x)) @ p.jac_g(x)

    for t in t0 * shrink ** np.arange(n_outer):
        x0 = optimize.minimize(_barrier, x0, (p, t), "BFGS", gradient, tol=1e-8).x
        yield x0, np.zeros(0), -t / p.g(x0)


def log_barrier__nelder_mead(p, x0, t0, shrink, n_outer):
    out, options = [], {"xatol": 1e-8, "fatol": 1e-12, "maxiter": 20000}
    for t in t0 * shrink ** np.arange(n_outer):
        x0 = optimize.minimize(_barrier, x0, (p, t), "Nelder-Mead", options=options).x
        out.append((x0, None, -t / p.g(x0)))
    return out


def _multiplier_method(p, x, rho, n_outer, **solver):
    def merit(x, lam, mu):
        v = np.maximum(0, mu + rho * p.g(x))
        return p.f(x) + lam @ p.h(x) + rho / 2 * np.sum(p.h(x) ** 2) + (v @ v - mu @ mu) / (2 * rho)

    lam, mu = np.zeros(len(p.h(x))), np.zeros(len(p.g(x)))
    for _ in range(n_outer):
        x = optimize.minimize(merit, x, (lam, mu), **solver).x
        lam, mu = lam + rho * p.h(x), np.maximum(0, mu + rho * p.g(x))
        yield x, lam, mu


def augmented_lagrangian__default_bfgs(p, x0, rho, n_outer):
    return list(_multiplier_method(p, x0, rho, n_outer))


def augmented_lagrangian__limited_memory(p, x0, rho, n_outer):
    return _multiplier_method(p, x0, rho, n_outer, method="L-BFGS-B", tol=1e-13)


def _polished(p, x):
    """Newton steps on the KKT equations of the active set: an SQP finish."""
    active, n, m = p.g(x) > -1e-3, len(x), len(p.h(x))
    lam, mu = kkt_multipliers__bounded_least_squares(p.grad(x), p.jac_h(x), active - 1.0, p.jac_g(x))
    for _ in range(3):
        A = np.vstack([p.jac_h(x), p.jac_g(x)[active]])
        K = np.block([[p.hess(x, lam, mu), A.T], [A, np.zeros((len(A), len(A)))]])
        w = np.linalg.lstsq(K, -np.r_[p.grad(x), p.h(x), p.g(x)[active]], rcond=None)[0]
        x, lam, mu[active] = x + w[:n], w[n : n + m], w[n + m :]
    return x, lam, mu


def _slsqp(p, x0):
    constraints = [
        {"type": "eq", "fun": p.h, "jac": p.jac_h},
        {"type": "ineq", "fun": lambda x: -p.g(x), "jac": lambda x: -p.jac_g(x)},
    ]
    options = {"ftol": 1e-14, "maxiter": 500}
    return optimize.minimize(p.f, x0, jac=p.grad, method="SLSQP", constraints=constraints, options=options).x


def solve_nlp__slsqp(p, x0, tol):
    x = _slsqp(p, x0)
    return x, *kkt_multipliers__bounded_least_squares(p.grad(x), p.jac_h(x), p.g(x) + tol, p.jac_g(x))


def solve_nlp__slsqp_then_sqp(p, x0, tol):
    return [list(part) for part in _polished(p, _slsqp(p, x0))]


def solve_nlp__trust_constr(p, x0, tol):
    kinds = (p.h, 0, p.jac_h), (p.g, -np.inf, p.jac_g)
    constraints = [optimize.NonlinearConstraint(c, low, 0, jac) for c, low, jac in kinds if len(c(x0))]
    options = {"gtol": 1e-12, "xtol": 1e-10, "barrier_tol": 1e-10}
    x = optimize.minimize(p.f, x0, (), "trust-constr", p.grad, constraints=constraints, options=options).x
    return _polished(p, x)


def economic_dispatch__brentq(a, b, capacity, demand):
    def supply(price):
        return np.clip((price - a) / (2 * b), 0, capacity)

    price = optimize.brentq(lambda v: supply(v).sum() - demand, min(a), max(a + 2 * b * capacity))
    return supply(price), price


def _model(t, a, b, c, d):
    return a * np.exp(-b * t) + c * np.exp(-d * t)


def fit_exponentials__curve_fit(t, y, theta0):
    return optimize.curve_fit(_model, t, y, p0=theta0, maxfev=10000)[0]


def fit_exponentials__default_bfgs(t, y, theta0):
    return optimize.minimize(lambda theta: np.sum((_model(t, *theta) - y) ** 2), theta0).x


def log_barrier__default_bfgs(p, x0, t0, shrink, n_outer):
    for t in t0 * shrink ** np.arange(n_outer):
        x0 = optimize.minimize(_barrier, x0, (p, t)).x
        yield x0, [], -t / p.g(x0)


def quadratic_penalty__default_differences(p, x0, rho0, growth, n_outer):
    x, out = x0, []
    for rho in (rho0 * growth**k for k in range(n_outer)):

        def penalised(x, rho=rho):
            return p.f(x) + rho / 2 * (np.sum(p.h(x) ** 2) + np.sum(np.maximum(p.g(x), 0) ** 2))

        x = optimize.minimize(penalised, x).x
        out.append((x, rho * p.h(x), rho * np.maximum(p.g(x), 0)))
    return out
