"""Limited-memory BFGS."""

from functools import partial

from numpy.random import Generator

import reference
from exercises.common.altering import passed_on
from exercises.common.names import LIMITED_MEMORY, QUASI_NEWTON
from exercises.common.runs import (
    DOZENS,
    Draw,
    capped,
    draw_gentle,
    draw_wide,
    every_ending,
    from_afar,
    from_below,
)
from exercises.common.samples import BOWL_3D, VALLEY, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, LINE_SEARCH, prose
from exercises.newton_methods.damped_newton import without_search
from exercises.quasi_newton.two_loops import RECURSION, recursion_mistakes, unscaled
from grader.api import (
    Case,
    Descent,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Role,
    Solver,
    Stop,
    Text,
    Variant,
    draw_logistic,
    draw_quartic,
    draw_rosenbrock,
    whole,
)
from reference.limited_memory import newest, newest_scale, two_loops
from reference.stopping import named_rule

_UNSCALED = partial(two_loops, scale=unscaled)


def _remembering(problem: Draw, least: int, most: int) -> Draw:
    return lambda rng: problem(rng).given(m=whole(rng, least, most))


def _draw_logistic(rng: Generator) -> Case:
    return from_below(rng, draw_logistic(rng, 8))


def _with_recursion(recursion: Solver) -> Solver:
    return partial(reference.lbfgs, recursion=recursion)


def _keeping(*choices: Solver) -> list[Solver]:
    """With each of these choices of pairs, and either H₀."""
    return [
        partial(reference.lbfgs, keep=keep, recursion=r) for keep in choices for r in (two_loops, _UNSCALED)
    ]


_THE_MEMORY = Text(
    "Print which pairs you hold at each step, with m = 2. They should be the last two.",
    "Imprime qué pares guardas en cada paso, con m = 2. Deben ser los dos últimos.",
)

exercise = Exercise(
    reference=reference.lbfgs,
    method=Method(
        "lbfgs",
        names=LIMITED_MEMORY,
        family=QUASI_NEWTON,
        specialises=("bfgs",),
        may_restart=True,
        own={
            "m": Role(
                "tuning",
                ("(.*_)?(m|mem|memor.*|hist.*|pairs|pares|maxcor|corrections)(_.*)?",),
                usual=(5, 10, 3),
            )
        },
    ),
    title=Text("The L-BFGS method", "Método L-BFGS"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`. Keep the last `m` pairs $s_i = x_{i+1} - x_i$ and $y_i =
        \nabla f(x_{i+1}) - \nabla f(x_i)$. The direction is $d = -Hg$, where $g = \nabla f(x_k)$.
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`. Conserva los últimos `m` pares $s_i = x_{i+1} - x_i$ e $y_i =
        \nabla f(x_{i+1}) - \nabla f(x_i)$. La dirección es $d = -Hg$, con $g = \nabla f(x_k)$.
        """,
    )
    + RECURSION
    + prose(
        r"You may take $\gamma = 1$ throughout, and skip a pair with $s^T y \le 0$.",
        r"Puedes tomar siempre $\gamma = 1$ y descartar un par con $s^T y \le 0$.",
    )
    + LINE_SEARCH,
    stop_rule=named_rule,
    public=[to_the_end(VALLEY.given(m=3), 1e-6), cut_short(BOWL_3D.given(m=1), 4)],
    hidden=[
        *every_ending(
            [
                _remembering(_draw_logistic, 2, 3),
                _remembering(draw_quartic, 1, 1),
                _remembering(draw_rosenbrock, 4, 6),
                _remembering(from_afar(draw_quartic, 4), 2, 2),
            ],
            tol=(1e-5, 1e-4),
            steps=(6, 8),
        ),
        capped(_remembering(draw_gentle, 7, 9), (3, 3)),
        capped(_remembering(draw_wide, 12, 15), DOZENS),
    ],
    checks=[Iterates(guard=1e-7), Stop(margin=10), LinearRate(), Descent()],
    variants=[Variant("unscaled", _with_recursion(_UNSCALED))],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "m_ignored",
            Text(
                "It keeps every pair, whatever `m` says.", "Conserva todos los pares, diga lo que diga `m`."
            ),
            _THE_MEMORY,
            _keeping(lambda pairs, m: pairs),
        ),
        Mistake(
            "newest_dropped",
            Text(
                "It drops a recent pair where it should drop the oldest.",
                "Descarta un par reciente cuando debería descartar el más antiguo.",
            ),
            _THE_MEMORY,
            _keeping(
                lambda pairs, m: pairs[:m],
                lambda pairs, m: [*pairs[:-1][: m - 1], *pairs[-1:]],
                lambda pairs, m: newest(pairs[:-1], m),
            ),
        ),
        Mistake(
            "m_off_by_one",
            Text(
                "It keeps one pair more, or one fewer, than `m`.",
                "Conserva un par más, o uno menos, que `m`.",
            ),
            _THE_MEMORY,
            _keeping(lambda pairs, m: newest(pairs, m + 1), lambda pairs, m: newest(pairs, m - 1)),
        ),
        Mistake(
            "no_pairs",
            Text(
                "No pair is ever used, so this is steepest descent.",
                "Nunca se usa ningún par, así que esto es máximo descenso.",
            ),
            Text(
                "See that the pairs are stored, that nothing empties the lists, and that y is not always "
                "zero.",
                "Comprueba que guardas los pares, que nada vacía las listas y que y no vale siempre cero.",
            ),
            reference.steepest_descent,
        ),
        *passed_on(recursion_mistakes(newest_scale, unscaled), _with_recursion),
        without_search(reference.lbfgs),
    ],
)
