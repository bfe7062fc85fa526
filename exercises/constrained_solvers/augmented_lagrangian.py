"""The method of multipliers."""

from functools import partial
from itertools import accumulate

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
    Solver,
    Text,
    Triples,
    draw_logistic,
    whole,
)
from reference.notation import Problem, Triple
from reference.subproblems import update_multipliers


def _tune(rng: Generator, problem: Case) -> Case:
    x0 = problem["x0"] + rng.normal(size=len(problem["x0"]))
    return problem.given(
        x0=x0, rho=rng.choice([rng.uniform(0.4, 0.8), rng.uniform(1.5, 6)]), n_outer=whole(rng, 3, 5)
    )


def _updating(lam: int = 1, mu: int = 1, floor: float = 0) -> Solver:
    """With other signs in the two updates, or another floor for μ."""

    def update(p: Problem, triple: Triple, rho: float) -> Triple:
        return Triple(
            triple.x,
            triple.lam + lam * rho * p.h(triple.x),
            np.maximum(floor, triple.mu + mu * rho * p.g(triple.x)),
        )

    return partial(reference.augmented_lagrangian, update=update)


def _adding_violation(p: Problem, triple: Triple, rho: float) -> Triple:
    updated = update_multipliers(p, triple, rho)
    return Triple(updated.x, updated.lam, np.maximum(updated.mu, triple.mu))


def _repeating(solver: Solver) -> Solver:
    """The multipliers never reach the subproblem, so each outer step is the first again."""
    return altered(solver, lambda result, n_outer: result * n_outer, n_outer=lambda: 1)


def _updated_but_unused(p: Problem, x0: Array, rho: float, n_outer: int) -> list[Triple]:
    [first] = reference.augmented_lagrangian(p, x0, rho, 1)
    return list(
        accumulate(range(n_outer - 1), lambda triple, _: update_multipliers(p, triple, rho), initial=first)
    )


_THE_UPDATE = Text(
    "Print the multipliers after each update. A violated constraint should push its own up.",
    "Imprime los multiplicadores tras cada actualización. Una restricción violada debe hacer subir el suyo.",
)

exercise = Exercise(
    reference=reference.augmented_lagrangian,
    method=Method("augmented_lagrangian", names=("augmented|aumentado",), weak_name=True, roles={"rho": ""}),
    title=Text("The augmented Lagrangian method", "Método del lagrangiano aumentado"),
    statement=THE_PROBLEM
    + prose(
        r"""
        The problem is convex. Start with $\lambda = 0$ and $\mu = 0$, and repeat `n_outer` times, with $\rho$
        fixed:

        1. By any method or library, and to within $10^{-5}$, find the $x$ that minimises $f + \lambda^T h +
        \frac{\rho}{2} \|h\|^2 + \frac{1}{2\rho} (\|\max(0, \mu + \rho g)\|^2 - \|\mu\|^2)$.
        2. Update $\lambda \leftarrow \lambda + \rho h(x)$ and $\mu \leftarrow \max(0, \mu + \rho g(x))$.

        Return the list of the `n_outer` triples `(x, lam, mu)`, each taken after its update.
        """,
        r"""
        El problema es convexo. Empieza con $\lambda = 0$ y $\mu = 0$ y repite `n_outer` veces, con $\rho$
        fijo:

        1. Con cualquier método o biblioteca, y con un error menor que $10^{-5}$, halla el $x$ que minimiza $f
        + \lambda^T h + \frac{\rho}{2} \|h\|^2 + \frac{1}{2\rho} (\|\max(0, \mu + \rho g)\|^2 - \|\mu\|^2)$.
        2. Actualiza $\lambda \leftarrow \lambda + \rho h(x)$ y $\mu \leftarrow \max(0, \mu + \rho g(x))$.

        Devuelve la lista de las `n_outer` ternas `(x, lam, mu)`, cada una tomada tras su actualización.
        """,
    ),
    returns=Triples(),
    public=[ON_A_LINE.given(rho=2.0, n_outer=5), IN_A_DISC.given(rho=1.0, n_outer=3)],
    hidden=tuned(_tune, convex(2, 0, 0), convex(0, 2, 2), convex(1, 1, 1, draw_logistic), convex(2, 2, 1)),
    checks=[OuterIterates(), OuterCount(), Kkt()],
    allow=ANY_LIBRARY,
    open_ended=True,
    resemblance=2e-3,
    timeout=10,
    hint=Text(
        "If your first x is already off, check the function that you minimise and the inner tolerance. If "
        "not, check the updates.",
        "Si tu primer x ya difiere, revisa la función que minimizas y la tolerancia interna. Si no, revisa "
        "las actualizaciones.",
    ),
    mistakes=[
        Mistake(
            "plain_penalty",
            Text(
                "The multipliers play no part, so this is a plain penalty method.",
                "Los multiplicadores no intervienen, así que esto es una penalización simple.",
            ),
            Text(
                "See that they are updated, and that the new ones reach the function that you minimise.",
                "Comprueba que se actualizan y que los nuevos llegan a la función que minimizas.",
            ),
            [_repeating(_updating(0, 0)), _repeating(reference.augmented_lagrangian), _updated_but_unused],
        ),
        Mistake(
            "update_sign",
            Text(
                "A multiplier is updated with the wrong sign.",
                "Un multiplicador se actualiza con el signo cambiado.",
            ),
            _THE_UPDATE,
            [_updating(-1, -1), _updating(lam=-1), _updating(mu=-1)],
        ),
        Mistake(
            "mu_not_clipped",
            Text(
                "μ is not clipped at zero, so it turns negative.",
                "μ no se recorta en cero y se vuelve negativo.",
            ),
            Text(
                "What should the multiplier of an inequality that holds with room to spare be?",
                "¿Cuánto debe valer el multiplicador de una desigualdad que se cumple con holgura?",
            ),
            _updating(floor=-np.inf),
        ),
        Mistake(
            "mu_never_falls",
            Text(
                "It clips g instead of the new μ, so a multiplier can never fall.",
                "Recorta g y no el nuevo μ, así que un multiplicador nunca puede bajar.",
            ),
            Text("Look at what stands inside your `max`.", "Mira qué queda dentro de tu `max`."),
            partial(reference.augmented_lagrangian, update=_adding_violation),
        ),
    ],
)
