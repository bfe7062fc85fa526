"""Barzilai and Borwein's steps."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.runs import (
    DOZENS,
    capped,
    draw_flat,
    draw_slow_quadratic,
    draw_wide,
    every_ending,
    tuned,
)
from exercises.common.samples import BOWL_3D, QUARTIC, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.gradient_methods.checks import EitherQuotient
from grader.api import (
    OBJECTIVE,
    Case,
    Exercise,
    InProcessRunner,
    InputError,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Solution,
    Solver,
    Stop,
    Text,
    Variant,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
)
from reference.driver import descend
from reference.gradient_methods import long_step, short_step
from reference.run import Run
from reference.stopping import named_rule

_RIGHT = (long_step, short_step)


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(step=rng.uniform(0.3, 1.5) / problem.facts["M"])


def _draw_steep(rng: Generator) -> Case:
    """Its steps are tiny, where those of a flat problem are huge."""
    return draw_quadratic(rng, eigenvalues=rng.uniform(2000, 20_000, 6))


def _convex_on_the_way(problem: Case) -> Case:
    """Refuses an instructor's own problem on which a step is negative, where right solvers differ."""
    for quotient in _RIGHT:
        xs = InProcessRunner()(_stepping(quotient), problem).value
        if xs is not None and len(xs) > 1:
            s, y = np.diff([xs, [problem[OBJECTIVE].gradient(x) for x in xs]], axis=1)
            if (s * y).sum(axis=1).min() < 0:
                raise InputError("`f` is not convex along the iterates")
    return problem


def _stepping(later_step: Solver) -> Solver:
    return partial(reference.barzilai_borwein, later_step=later_step)


def _stale(quotient: Solver, along: int = -1, point: int = -2, gradient: int = -2) -> Solver:
    """The indices of the gradient that it moves along, and of what s and y are measured from."""

    def later_step(run: Run) -> float:
        seen = Run([run.iterates[point], run.x], [run.gradients[gradient], run.g], steps=run.steps)
        return float(quotient(seen))

    return lambda grad, x0, step, tol, max_iter: descend(
        lambda run: -run.gradients[along if run.k else 0],
        lambda run, d: later_step(run) if run.k else step,
        grad,
        x0,
        tol,
        max_iter,
    )


_STALE_GRADIENTS = [(-1, -2, 0), (-1, 0, 0), (-2, -2, -2), (0, -2, -2), (0, -2, 0)]
_THE_CHANGES = Text(
    "s and y compare the new point and gradient with those just before. See when you save the old ones.",
    "s e y comparan el punto y el gradiente nuevos con los inmediatamente anteriores. Revisa cuándo guardas "
    "los anteriores.",
)

exercise = Exercise(
    reference=reference.barzilai_borwein,
    method=Method(
        "barzilai_borwein",
        names=("barzilai|borwein|bb|bbr", "spectral|espectral grad"),
        specialises=("gradient_descent", "steepest_descent"),
        step_rule=EitherQuotient(unless_given=("step",)),
    ),
    title=Text("Barzilai–Borwein", "Método de Barzilai–Borwein"),
    statement=prose(
        r"""
        Minimise the convex $f$, whose gradient is `grad`, by $x_{k+1} = x_k - \alpha_k \nabla f(x_k)$. The
        first step $\alpha_0$ is `step`. After it, with $s = x_k - x_{k-1}$ and $y = \nabla f(x_k) - \nabla
        f(x_{k-1})$:

        $$\alpha_k = \frac{s^T s}{s^T y}$$

        You may use $s^T y / (y^T y)$ throughout instead. A step may raise $f$; take it all the same.
        """,
        r"""
        Minimiza la función convexa $f$, cuyo gradiente es `grad`, con $x_{k+1} = x_k - \alpha_k \nabla
        f(x_k)$. El primer paso, $\alpha_0$, es `step`. Después, con $s = x_k - x_{k-1}$ e $y = \nabla f(x_k)
        - \nabla f(x_{k-1})$:

        $$\alpha_k = \frac{s^T s}{s^T y}$$

        También puedes usar siempre $s^T y / (y^T y)$. Un paso puede hacer subir $f$; dalo de todos modos.
        """,
    ),
    stop_rule=named_rule,
    public=[to_the_end(BOWL_3D.given(step=0.1)), cut_short(QUARTIC.given(step=0.05))],
    hidden=[
        *every_ending(
            tuned(_tune, draw_slow_quadratic, draw_logistic, draw_flat, draw_quartic), (1e-5, 1e-4)
        ),
        *(capped(problem, (4, 5)) for problem in tuned(_tune, _draw_steep)),
        *(capped(problem, DOZENS) for problem in tuned(_tune, draw_wide)),
    ],
    checks=[Iterates(guard=1e-7), Stop(margin=10), LinearRate(), Solution()],
    variants=[Variant("short_step", _stepping(short_step))],
    with_facts=_convex_on_the_way,
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "upside_down",
            Text("The quotient of the step is upside down.", "El cociente del paso está invertido."),
            Text(
                "y grows with the curvature, and more curvature should give a shorter step.",
                "y crece con la curvatura, y a más curvatura el paso debe ser más corto.",
            ),
            [_stepping(lambda run: 1 / long_step(run)), _stepping(lambda run: 1 / short_step(run))],
        ),
        Mistake(
            "stale_gradient",
            Text(
                "An old gradient is used where a newer one is due.",
                "Se usa un gradiente antiguo donde corresponde uno más reciente.",
            ),
            _THE_CHANGES,
            [_stale(quotient, *indices) for quotient in _RIGHT for indices in _STALE_GRADIENTS],
        ),
        Mistake(
            "stale_point",
            Text("s is always measured from the start.", "s siempre se mide desde el punto inicial."),
            _THE_CHANGES,
            [_stale(quotient, point=0) for quotient in _RIGHT],
        ),
        Mistake(
            "step_sign",
            Text(
                "s and y are subtracted in opposite orders, so the step is negative.",
                "s e y se restan en órdenes opuestos, así que el paso es negativo.",
            ),
            Text("On a convex f, sᵀy is positive. Print it.", "Con f convexa, sᵀy es positivo. Imprímelo."),
            [_stepping(lambda run: -long_step(run)), _stepping(lambda run: -short_step(run))],
        ),
        Mistake(
            "step_not_renewed",
            Text(
                "Every step is `step`, so this is plain gradient descent.",
                "Todos los pasos valen `step`, así que esto es el descenso por gradiente simple.",
            ),
            Text(
                "See that the quotient is stored in the variable that multiplies the gradient.",
                "Comprueba que el cociente se guarda en la variable que multiplica al gradiente.",
            ),
            reference.gradient_descent,
        ),
    ],
)
