"""A quasi-Newton exercise, from its update. The three differ in nothing else."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from numpy.linalg import solve

from exercises.common.altering import passed_on
from exercises.common.runs import (
    DOZENS,
    Tune,
    capped,
    draw_gentle,
    draw_wide,
    every_ending,
    from_afar,
    from_below,
    tuned,
)
from exercises.common.samples import BOWL_3D, VALLEY, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, LINE_SEARCH, prose
from exercises.newton_methods.damped_newton import with_unit_direction, without_search
from exercises.quasi_newton.updates import B_FOR_H, displayed
from grader.api import (
    Array,
    Case,
    Descent,
    Exercise,
    Iterates,
    Method,
    Mistake,
    Solver,
    Stop,
    SuperlinearRate,
    Text,
    Variant,
    draw_logistic,
    draw_quartic,
    draw_rosenbrock,
    required_parameters,
)
from reference.driver import descend, searched
from reference.notation import Gradient, LineSearch, floats
from reference.quasi_newton import SecantDirection
from reference.run import Run
from reference.stopping import Tolerance, named_rule


class _Rescaled(SecantDirection):
    def learn(self, run: Run) -> Array:
        if run.k == 1:
            self.H = self.H * (run.s @ run.y) / (run.y @ run.y)
        return super().learn(run)


class _WithoutStep(SecantDirection):
    def learn(self, run: Run) -> Array:
        return self.update(self.H, run.directions[-1], run.y)


class _Solving(SecantDirection):
    def __call__(self, run: Run) -> Array:
        super().__call__(run)
        return -floats(solve(self.H, run.g))


def _method(update: Solver, direction: type[SecantDirection] = SecantDirection) -> Solver:
    def solver(
        grad: Gradient, x0: Array, line_search: LineSearch, tol: Tolerance, max_iter: int, *xi: float
    ) -> list[Array]:
        return descend(
            direction(lambda H, s, y: update(H, s, y, *xi)), searched(line_search), grad, x0, tol, max_iter
        )

    if "xi" in required_parameters(update):
        return lambda grad, x0, line_search, xi, tol, max_iter: solver(
            grad, x0, line_search, tol, max_iter, xi
        )
    return solver


_OPENING = (
    prose(
        r"""
        Minimise $f$, whose gradient is `grad`. Start with $H = I$ and take $d_k = -H \nabla f(x_k)$.
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`. Empieza con $H = I$ y toma $d_k = -H \nabla f(x_k)$.
        """,
    )
    + LINE_SEARCH
    + prose(
        r"""
        Then, with $s = x_{k+1} - x_k$ and $y = \nabla f(x_{k+1}) - \nabla f(x_k)$, replace $H$ by
        """,
        r"""
        Después, con $s = x_{k+1} - x_k$ e $y = \nabla f(x_{k+1}) - \nabla f(x_k)$, sustituye $H$ por
        """,
    )
)
_FREEDOMS = prose(
    r"""
        You may, but need not:

        - keep $B = H^{-1}$ instead of $H$;
        - skip the update, or restart, when $s^T y \le 0$;
        - multiply the first $H$ by $s^T y / (y^T y)$ just before the first update.
        """,
    r"""
        Si quieres, puedes:

        - mantener $B = H^{-1}$ en lugar de $H$;
        - omitir la actualización, o reiniciar, cuando $s^T y \le 0$;
        - multiplicar la primera $H$ por $s^T y / (y^T y)$ justo antes de la primera actualización.
        """,
)


def quasi_newton_exercise(
    solver: Solver,
    title: Text,
    *,
    method: Method,
    update: Solver,
    formula: str,
    mistakes: Sequence[Mistake],
    tune: Tune,
    public: Callable[[Case], Case],
) -> Exercise:
    """`mistakes` are those of the update. `tune` and `public` add the method's parameters to a problem."""
    problems = tuned(
        tune,
        lambda rng: from_below(rng, draw_logistic(rng, 6)),
        draw_quartic,
        draw_rosenbrock,
        from_afar(draw_quartic, 4),
    )
    return Exercise(
        reference=solver,
        method=method,
        title=title,
        statement=_OPENING + displayed(formula) + _FREEDOMS,
        stop_rule=named_rule,
        public=[to_the_end(public(VALLEY), 1e-6), cut_short(public(BOWL_3D), 2)],
        hidden=[
            *every_ending(problems, steps=(4, 6)),
            *(capped(p, (3, 3)) for p in tuned(tune, draw_gentle)),
            *(capped(p, DOZENS) for p in tuned(tune, draw_wide)),
        ],
        checks=[Iterates(guard=1e-7), Stop(margin=10), SuperlinearRate(), Descent()],
        variants=[Variant("rescaled_start", _method(update, _Rescaled))],
        hint=FIRST_DEPARTURE,
        mistakes=[
            *passed_on(mistakes, _method),
            *passed_on(
                [m for m in mistakes if m.id.endswith("_instead")], partial(_method, direction=_Rescaled)
            ),
            Mistake(
                "never_updated",
                Text(
                    "H stays the identity, so this is steepest descent.",
                    "H se queda en la identidad, así que esto es máximo descenso.",
                ),
                Text(
                    "See that the new matrix is stored, that nothing resets it, and that y is not always "
                    "zero.",
                    "Comprueba que guardas la nueva matriz, que nada la reinicia y que y no vale siempre "
                    "cero.",
                ),
                _method(lambda H, s, y: H),
            ),
            Mistake(
                "s_without_step",
                Text(
                    "The update takes s to be the direction d, without the step.",
                    "La actualización toma como s la dirección d, sin el paso.",
                ),
                Text("s is how far x really moved.", "s es lo que x se desplazó realmente."),
                _method(update, _WithoutStep),
            ),
            replace(B_FOR_H, solvers=_method(update, _Solving)),
            without_search(solver),
            with_unit_direction(solver),
        ],
    )
