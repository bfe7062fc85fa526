"""The logarithmic barrier method."""

from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import tuned
from exercises.common.writing import ANY_LIBRARY, prose
from exercises.constrained_solvers.checks import BarrierMultipliers, OuterCount, OuterIterates
from exercises.constrained_solvers.problems import IN_A_DISC, THE_PROBLEM, convex
from grader.api import (
    Case,
    Exercise,
    Kkt,
    Method,
    Mistake,
    Signs,
    Text,
    Triples,
    between,
    draw_least_squares,
    draw_logistic,
    whole,
)


def _tune(rng: Generator, problem: Case) -> Case:
    """The last t stays above 0.01, where any inner solver still copes."""
    shrink, n_outer = rng.uniform(0.25, 0.6), whole(rng, 3, 5)
    return problem.given(
        t0=max(between(rng, 0.4, 3), 0.012 / shrink ** (n_outer - 1)), shrink=shrink, n_outer=n_outer
    )


exercise = Exercise(
    reference=reference.log_barrier,
    method=Method("log_barrier", names=("barrier|barrera",), weak_name=True),
    title=Text("The logarithmic barrier method", "Método de barrera logarítmica"),
    statement=THE_PROBLEM
    + prose(
        r"""
        The problem is convex, has only inequalities, and $g(x_0) < 0$. For `n_outer` values $t = t_0,\ t_0
        \cdot \text{shrink},\ t_0 \cdot \text{shrink}^2, \ldots$ minimise

        $$f(x) - t \sum_j \log(-g_j(x))$$

        by any method or library, to within $10^{-4}$ in $x$. Return the list of the `n_outer` triples `(x,
        lam, mu)`, where `lam` is empty and $\mu_j = -t / g_j(x)$.
        """,
        r"""
        El problema es convexo, solo tiene desigualdades y $g(x_0) < 0$. Para `n_outer` valores $t = t_0,\ t_0
        \cdot \text{shrink},\ t_0 \cdot \text{shrink}^2, \ldots$ minimiza

        $$f(x) - t \sum_j \log(-g_j(x))$$

        con cualquier método o biblioteca, con un error en $x$ menor que $10^{-4}$. Devuelve la lista de las
        `n_outer` ternas `(x, lam, mu)`, donde `lam` está vacío y $\mu_j = -t / g_j(x)$.
        """,
    ),
    returns=Triples(),
    public=[IN_A_DISC.given(t0=2.0, shrink=0.25, n_outer=4)],
    hidden=tuned(
        _tune,
        convex(0, 1, 1),
        convex(0, 2, 2, draw_logistic),
        convex(0, 0, 3),
        convex(0, 2, 1, draw_least_squares),
    ),
    checks=[OuterIterates(points_only=True), OuterCount(), BarrierMultipliers(), Kkt(tolerance=0.1)],
    allow=ANY_LIBRARY,
    open_ended=True,
    resemblance=2e-3,
    timeout=10,
    hint=Text(
        "Print the barrier's gradient at each point that you return: it should be near zero, with every g "
        "negative.",
        "Imprime el gradiente de la barrera en cada punto que devuelves: debe ser casi cero, con todas las "
        "g negativas.",
    ),
    mistakes=[
        Mistake(
            "mu_sign",
            Text("`mu` has the wrong sign.", "`mu` tiene el signo cambiado."),
            Text(
                "Inside the set g is negative, and multipliers of inequalities are positive.",
                "Dentro del conjunto g es negativa, y los multiplicadores de las desigualdades son "
                "positivos.",
            ),
            altered(reference.log_barrier, then=lambda result: [(x, lam, -mu) for x, lam, mu in result]),
            Signs(("negated",), alone=False),
        ),
        Mistake(
            "t_never_shrunk",
            Text(
                "t never shrinks, so every triple is the same.",
                "t nunca se reduce, así que todas las ternas son iguales.",
            ),
            Text(
                "See that the new t reaches the function that you minimise.",
                "Comprueba que el nuevo t llega a la función que minimizas.",
            ),
            altered(reference.log_barrier, shrink=lambda: 1.0),
        ),
        Mistake(
            "t_shrunk_first",
            Text(
                "t is shrunk before the first minimisation.", "t se reduce antes de la primera minimización."
            ),
            Text("The first triple belongs to `t0` itself.", "La primera terna corresponde al propio `t0`."),
            altered(reference.log_barrier, t0=lambda t0, shrink: t0 * shrink),
        ),
    ],
)
