"""Constrained problems solved as a sequence of unconstrained ones."""

from collections.abc import Callable

import numpy as np

from reference.curvature import lower_neighbour, reflected_newton, stalled_or_diverged
from reference.driver import descend, searched
from reference.notation import Function, Gradient, Hessian, Matrix, Problem, Triple, Vector, floats
from reference.optimality import kkt_error, max_norm
from reference.step_sizes import ROUND_OFF, Ray, backtrack
from reference.stopping import either, gradient_below

MultiplierUpdate = Callable[[Problem, Triple, float], Triple]
STARTS = 8


def minimise(f: Function, grad: Gradient, hess: Hessian, x0: Vector, tol: float = 1e-9) -> Vector:
    """The inner solver: damped Newton, pushed off saddles. f may be infinite outside its domain."""

    def line_search(x: Vector, d: Vector) -> float:
        ray = Ray(f, grad, x, d)
        ray.value_at_0 += ROUND_OFF * (1 + abs(ray.value_at_0))  # The last decreases drown in round-off.
        return backtrack(lambda alpha: ray.decreases_enough(alpha, 1e-4), 1.0, 0.5)

    x, stop = x0, either(gradient_below(tol), stalled_or_diverged)
    for _ in range(len(x0) + 1):
        x = descend(reflected_newton(hess), searched(line_search), grad, x, stop, 1000)[-1]
        if (lower := lower_neighbour(f, hess, x)) is None:
            break
        x = lower
    return x


def minimise_barrier(p: Problem, x0: Vector, t: float) -> Triple:
    """The point of the central path: it minimises f − tΣlog(−g_j), and μ = −t/g."""
    no_equalities = np.zeros(0)

    def value(x: Vector) -> float:
        g = p.g(x)
        return p.f(x) - t * float(np.log(-g).sum()) if (g < 0).all() else np.inf

    def gradient(x: Vector) -> Vector:
        return p.grad(x) + p.jac_g(x).T @ (-t / p.g(x))

    def hessian(x: Vector) -> Matrix:
        g, J = p.g(x), p.jac_g(x)
        return p.hess(x, no_equalities, -t / g) + (J.T * (t / g**2)) @ J

    x = minimise(value, gradient, hessian, x0)
    return Triple(x, no_equalities, -t / p.g(x))


def log_barrier(p: Problem, x0: Vector, t0: float, shrink: float, n_outer: int) -> list[Triple]:
    """For a convex problem with m inequalities, each point is within m·t of the optimal value."""
    x0 = floats(x0)
    if t0 <= 0 or shrink <= 0:
        raise ValueError("t0 and shrink must be positive")
    if len(p.h(x0)) or not (p.g(x0) < 0).all():
        raise ValueError("the barrier needs inequalities only, and an x0 with g(x0) < 0")
    # Newton creeps along the boundary if it joins the path at too small a t, so come down to t0 by tens.
    for k in range(int(np.log10(1 + max_norm(p.grad(x0)) / t0)), 0, -1):
        x0 = minimise_barrier(p, x0, t0 * 10.0**k).x
    triples: list[Triple] = []
    for k in range(n_outer):
        triples.append(minimise_barrier(p, triples[-1].x if triples else x0, t0 * shrink**k))
    return triples


def update_multipliers(p: Problem, triple: Triple, rho: float) -> Triple:
    x, lam, mu = triple
    return Triple(x, lam + rho * p.h(x), np.maximum(0, mu + rho * p.g(x)))


def minimise_augmented(p: Problem, triple: Triple, rho: float) -> Triple:
    """Minimises the augmented Lagrangian in x. Its gradient is ∇L at the updated multipliers."""
    x0, lam, mu = triple

    def updated(x: Vector) -> Triple:
        return update_multipliers(p, Triple(x, lam, mu), rho)

    def value(x: Vector) -> float:
        h, next_mu = p.h(x), updated(x).mu
        return float(p.f(x) + lam @ h + rho * h @ h / 2 + (next_mu @ next_mu - mu @ mu) / (2 * rho))

    def gradient(x: Vector) -> Vector:
        _, next_lam, next_mu = updated(x)
        return p.grad(x) + p.jac_h(x).T @ next_lam + p.jac_g(x).T @ next_mu

    def hessian(x: Vector) -> Matrix:
        _, next_lam, next_mu = updated(x)
        J = np.vstack([p.jac_h(x), p.jac_g(x)[next_mu > 0]])
        return p.hess(x, next_lam, next_mu) + rho * J.T @ J

    return Triple(minimise(value, gradient, hessian, x0, 1e-12), lam, mu)


def with_zero_multipliers(p: Problem, x0: Vector) -> Triple:
    x = np.array(x0, dtype=float)
    return Triple(x, np.zeros(len(p.h(x))), np.zeros(len(p.g(x))))


def minimise_penalised(p: Problem, x0: Vector, rho: float) -> Triple:
    """Minimises f + ρ(‖h‖² + ‖max(g, 0)‖²)/2. Then ∇L = 0 at the multipliers ρh and ρ·max(g, 0)."""
    return update_multipliers(p, minimise_augmented(p, with_zero_multipliers(p, x0), rho), rho)


def quadratic_penalty(
    p: Problem,
    x0: Vector,
    rho0: float,
    growth: float,
    n_outer: int,
    *,
    subproblem: Callable[[Problem, Vector, float], Triple] = minimise_penalised,
) -> list[Triple]:
    """The points near the solution from outside the feasible set, at a distance of O(1/ρ)."""
    if rho0 <= 0 or growth <= 0:
        raise ValueError("rho0 and growth must be positive")
    triples: list[Triple] = []
    for k in range(n_outer):
        triples.append(subproblem(p, triples[-1].x if triples else x0, rho0 * growth**k))
    return triples


def augmented_lagrangian(
    p: Problem, x0: Vector, rho: float, n_outer: int, *, update: MultiplierUpdate = update_multipliers
) -> list[Triple]:
    """The method of multipliers. Unlike a plain penalty, it converges with ρ fixed."""
    triples = [with_zero_multipliers(p, x0)]
    for _ in range(n_outer):
        triples.append(update(p, minimise_augmented(p, triples[-1], rho), rho))
    return triples[1:]


def method_of_multipliers(p: Problem, x0: Vector, tol: float) -> Triple:
    """The nearest thing to a KKT point that is reached from x0, raising ρ while progress is slow."""
    triple, rho, last_violation = with_zero_multipliers(p, x0), 10.0, np.inf
    allowed = 10 * (1 + max_norm(p.h(x0), np.maximum(p.g(x0), 0)))
    for _ in range(60):
        trial = update_multipliers(p, minimise_augmented(p, triple, rho), rho)
        violation = max_norm(trial.lam - triple.lam, trial.mu - triple.mu) / rho
        if violation <= allowed:  # Otherwise ρ is too small to hold a non-convex f near the feasible set.
            triple = trial
            if kkt_error(p, triple) <= tol:
                break
        if not violation <= min(allowed, max(last_violation / 4, tol / 100)):
            rho *= 10
        if rho > 1e10:
            break
        last_violation = violation
    return triple


def solve_nlp(p: Problem, x0: Vector, tol: float) -> Triple:
    """A local minimiser. Where x0 leads to an infeasible dead end, other starts around it are tried."""
    start = x0 = floats(x0)
    rng, errors = np.random.default_rng(0), []
    for _ in range(STARTS):
        triple = method_of_multipliers(p, start, tol)
        errors.append(kkt_error(p, triple))
        if errors[-1] <= tol:
            return triple
        start = x0 + (1 + np.abs(x0)) * rng.standard_normal(len(x0))
    raise ArithmeticError(f"no KKT point found: the largest residual is still {min(errors):.3g}")
