"""The quadratic penalty method."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import tuned
from exercises.common.writing import ANY_LIBRARY, prose
from exercises.constrained_solvers.checks import OuterCount, OuterIterates
from exercises.constrained_solvers.problems import IN_A_DISC, ON_A_LINE, THE_PROBLEM, convex
from grader.api import (
    Array,
    Case,
    Exercise,
    Kkt,
    Method,
    Mistake,
    Role,
    Solver,
    Text,
    Triples,
    draw_logistic,
    whole,
)
from reference.notation import Problem, Triple
from reference.subproblems import minimise, minimise_penalised


def _tune(rng: Generator, problem: Case) -> Case:
    """The last ρ stays moderate, since ρ magnifies the error of an inner solver."""
    n_outer = whole(rng, 3, 5)
    return problem.given(
        x0=problem["x0"] + rng.normal(size=len(problem["x0"])),
        rho0=rng.choice([rng.uniform(0.4, 0.8), rng.uniform(1.3, 1.8)]),
        growth=rng.uniform(15, 40) ** (1 / (n_outer - 1)),
        n_outer=n_outer,
    )


def _solving(subproblem: Solver) -> Solver:
    return partial(reference.quadratic_penalty, subproblem=subproblem)


def _estimates(p: Problem, x: Array, rho: float, floor: float = 0) -> Triple:
    return Triple(x, rho * p.h(x), rho * np.maximum(p.g(x), floor))


def _weighted(inside: float, outside: float) -> Solver:
    """ρ is multiplied by one number in the penalty, and by another in the multipliers."""
    return _solving(lambda p, x, rho: _estimates(p, minimise_penalised(p, x, inside * rho).x, outside * rho))


def _unclipped(p: Problem, x0: Array, rho: float, floor: float) -> Triple:
    """It penalises ‖g‖², as if every inequality were an equality."""

    def gradient(x: Array) -> Array:
        return p.grad(x) + rho * (p.jac_h(x).T @ p.h(x) + p.jac_g(x).T @ p.g(x))

    def hessian(x: Array) -> Array:
        J = np.vstack([p.jac_h(x), p.jac_g(x)])
        return p.hess(*_estimates(p, x, rho, -np.inf)) + rho * J.T @ J

    x = minimise(lambda x: p.f(x) + rho * float(p.h(x) @ p.h(x) + p.g(x) @ p.g(x)) / 2, gradient, hessian, x0)
    return _estimates(p, x, rho, floor)


def _multipliers_times(factor: Solver) -> Solver:
    def scaled(result: list[Triple], rho0: float, growth: float) -> list[Triple]:
        factors = (factor(rho0 * growth**k, growth) for k in range(len(result)))
        return [Triple(x, c * lam, c * mu) for (x, lam, mu), c in zip(result, factors, strict=True)]

    return altered(reference.quadratic_penalty, scaled)


_THE_SEQUENCE = Text(
    "Print ρ as each minimisation and each triple uses it: rho0, then rho0·growth, and so on.",
    "Imprime el ρ que usa cada minimización y cada terna: rho0, luego rho0·growth, y así sucesivamente.",
)

exercise = Exercise(
    reference=reference.quadratic_penalty,
    method=Method(
        "quadratic_penalty",
        names=("penal",),
        weak_name=True,
        own={
            "p": Role("data", ("prob.*|nlp|model.*",)),
            "rho0": Role("tuning", ("(rho|ro|mu|c|r|sigma|penal.*)(_?(0|ini.*))?",), usual=(1.0,)),
            "growth": Role(
                "tuning", ("(.*_)?(beta|gamma|factor|mult|grow|crec|incr|aument).*",), usual=(10.0, 2.0)
            ),
        },
    ),
    title=Text("The quadratic penalty method", "Método de penalización cuadrática"),
    statement=THE_PROBLEM
    + prose(
        r"""
        The problem is convex. For $\rho$ = `rho0`, `rho0 * growth`, `rho0 * growth**2`, …, find by any method
        or library the $x$ that minimises

        $$f + \frac{\rho}{2} (\|h\|^2 + \|\max(g, 0)\|^2)$$

        Return the list of the first `n_outer` triples `(x, lam, mu)`, with $\lambda = \rho h(x)$ and $\mu =
        \rho \max(g(x), 0)$. They must be right to $10^{-4}$; a gradient below $10^{-6}$ is enough for that.
        """,
        r"""
        El problema es convexo. Para $\rho$ = `rho0`, `rho0 * growth`, `rho0 * growth**2`, …, halla con
        cualquier método o biblioteca el $x$ que minimiza

        $$f + \frac{\rho}{2} (\|h\|^2 + \|\max(g, 0)\|^2)$$

        Devuelve la lista de las primeras `n_outer` ternas `(x, lam, mu)`, con $\lambda = \rho h(x)$ y $\mu =
        \rho \max(g(x), 0)$. Su error debe ser menor que $10^{-4}$; para ello basta un gradiente menor que
        $10^{-6}$.
        """,
    ),
    returns=Triples(),
    public=[
        ON_A_LINE.given(rho0=2.0, growth=2.0, n_outer=5),
        IN_A_DISC.given(rho0=0.5, growth=5.0, n_outer=3),
    ],
    hidden=tuned(_tune, convex(2, 0, 0), convex(0, 2, 2), convex(1, 1, 1, draw_logistic), convex(2, 2, 1)),
    checks=[OuterIterates(), OuterCount(), Kkt()],
    allow=ANY_LIBRARY,
    open_ended=True,
    resemblance=2e-3,
    timeout=10,
    hint=Text(
        "If your first x is already off, check the function that you minimise and the inner tolerance. If "
        "not, check the multipliers and how ρ grows.",
        "Si tu primer x ya difiere, revisa la función que minimizas y la tolerancia interna. Si no, revisa "
        "los multiplicadores y cómo crece ρ.",
    ),
    mistakes=[
        Mistake(
            "g_not_clipped",
            Text(
                "g is not clipped at zero, so an inequality counts even where it holds.",
                "g no se recorta en cero, así que una desigualdad cuenta incluso donde se cumple.",
            ),
            Text(
                "An inequality that holds should add nothing to the penalty, and have the multiplier 0.",
                "Una desigualdad que se cumple no debe sumar nada a la penalización, y su multiplicador es "
                "0.",
            ),
            [
                *(_solving(partial(_unclipped, floor=floor)) for floor in (0, -np.inf)),
                _solving(lambda p, x, rho: _estimates(p, minimise_penalised(p, x, rho).x, rho, -np.inf)),
            ],
        ),
        Mistake(
            "rho_never_grows",
            Text(
                "ρ never grows, so every triple is the first again.",
                "ρ nunca crece, así que todas las ternas repiten la primera.",
            ),
            _THE_SEQUENCE,
            altered(reference.quadratic_penalty, growth=lambda: 1.0),
        ),
        Mistake(
            "rho_grows_early",
            Text("ρ grows before it has been used.", "ρ crece antes de haberse usado."),
            _THE_SEQUENCE,
            [
                altered(reference.quadratic_penalty, rho0=lambda rho0, growth: rho0 * growth),
                _multipliers_times(lambda rho, growth: growth),
            ],
        ),
        Mistake(
            "half_missing",
            Text("The penalty lacks its factor ½.", "A la penalización le falta el factor ½."),
            Text(
                "The gradient of what you minimise should be ∇L at the multipliers that you return.",
                "El gradiente de lo que minimizas debe ser ∇L con los multiplicadores que devuelves.",
            ),
            [_weighted(2, 1), _weighted(2, 2)],
        ),
        Mistake(
            "wrong_multipliers",
            Text(
                "The points are right, but the multipliers lack ρ or have the other sign.",
                "Los puntos son correctos, pero a los multiplicadores les falta ρ o tienen el signo "
                "contrario.",
            ),
            Text(
                "Differentiate the penalised function, and compare its terms with those of ∇L.",
                "Deriva la función penalizada y compara sus términos con los de ∇L.",
            ),
            [_multipliers_times(lambda rho, growth: 1 / rho), _multipliers_times(lambda rho, growth: -1)],
        ),
    ],
)
