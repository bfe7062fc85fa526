"""Linear conjugate gradients."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import CONJUGATE
from exercises.common.runs import converging, draw_slow, every_ending, from_below
from exercises.common.samples import BOWL, BOWL_3D, cut_short, spelt_out, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.conjugate_methods.checks import RunsPastTolerance
from exercises.conjugate_methods.linear import LINEAR_CHECKS, SEVEN, from_zero, with_rate
from exercises.gradient_methods.steepest_descent_quadratic import PLUS_B, with_plus_b
from grader.api import (
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Solver,
    Text,
    between,
    draw_quadratic,
    spectrum,
    whole,
)
from reference.conjugate import (
    Beta,
    conjugate,
    fletcher_reeves_beta,
    hestenes_stiefel_beta,
    polak_ribiere_beta,
)
from reference.driver import descend, exact_descent, quadratic_gradient
from reference.run import Run
from reference.stopping import named_rule


def _with_rate(problem: Case) -> Case:
    return with_rate(problem, problem.facts["M"] / problem.facts["m"])


def _draw_large(rng: Generator) -> Case:
    """`tol` is met long before the n-th step."""
    return _with_rate(
        from_below(rng, draw_quadratic(rng, n=whole(rng, 20, 26), condition=between(rng, 4, 8)))
    )


def _draw_clustered(rng: Generator) -> Case:
    distinct = spectrum(rng, whole(rng, 3, 5), between(rng, 10, 60))
    return _with_rate(draw_quadratic(rng, eigenvalues=np.repeat(distinct, 2))).knowing(
        exact_after=len(distinct)
    )


def _with_beta(beta: Beta) -> Solver:
    return lambda A, b, x0, tol, max_iter: exact_descent(conjugate(beta), A, b, x0, tol, max_iter)


def _reversed_step(slope: Callable[[Run, Array], Any], beta: Beta) -> Solver:
    """Formulas that are equivalent with the right step part ways with the wrong one."""
    return lambda A, b, x0, tol, max_iter: descend(
        conjugate(beta),
        lambda run, d: slope(run, d) / (d @ A @ d),
        quadratic_gradient(A, b),
        x0,
        tol,
        max_iter,
    )


_SLOPES = (lambda run, d: run.g @ d, lambda run, d: -run.g @ run.g)
_THE_BETA = Text(
    "β compares the new residual with the old one. Check its formula.",
    "β compara el residuo nuevo con el anterior. Revisa su fórmula.",
)

exercise = Exercise(
    reference=reference.conjugate_gradient,
    method=Method(
        "conjugate_gradient",
        names=(CONJUGATE,),
        also_called=("hestenes_stiefel",),
        revealing=True,
        textbook_variants=(PLUS_B,),
    ),
    title=Text("Conjugate gradients", "Gradiente conjugado"),
    statement=prose(
        r"""
        Solve $Ax = b$ for a symmetric positive definite $A$; that is, minimise the $f$ whose gradient is
        $\nabla f(x) = Ax - b$. With $g_k = A x_k - b$ and $d_0 = -g_0$:

        $$\alpha_k = -\frac{g_k^T d_k}{d_k^T A d_k}, \qquad x_{k+1} = x_k + \alpha_k d_k, \qquad d_{k+1} =
        -g_{k+1} + \frac{g_{k+1}^T g_{k+1}}{g_k^T g_k} d_k$$

        Any equivalent formulas will do.
        """,
        r"""
        Resuelve $Ax = b$ con $A$ simétrica definida positiva; es decir, minimiza la $f$ cuyo gradiente es
        $\nabla f(x) = Ax - b$. Con $g_k = A x_k - b$ y $d_0 = -g_0$:

        $$\alpha_k = -\frac{g_k^T d_k}{d_k^T A d_k}, \qquad x_{k+1} = x_k + \alpha_k d_k, \qquad d_{k+1} =
        -g_{k+1} + \frac{g_{k+1}^T g_{k+1}}{g_k^T g_k} d_k$$

        Sirve cualquier fórmula equivalente.
        """,
    ),
    stop_rule=named_rule,
    public=[
        to_the_end(_with_rate(BOWL_3D)).knowing(exact_after=3),
        to_the_end(_with_rate(BOWL)).knowing(exact_after=2),
        cut_short(spelt_out(SEVEN, "A"), 3),
    ],
    hidden=[
        *every_ending([_draw_large, _draw_clustered, _draw_clustered, _draw_large]),
        converging(lambda rng: _with_rate(draw_slow(rng)), (0.05, 0.1)),
    ],
    checks=LINEAR_CHECKS,
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "beta_upside_down",
            Text("The quotient of β is upside down.", "El cociente de β está invertido."),
            _THE_BETA,
            _with_beta(lambda run: 1 / fletcher_reeves_beta(run)),
        ),
        Mistake(
            "beta_unsquared",
            Text(
                "β is a ratio of norms, not of their squares.",
                "β es un cociente de normas, no de sus cuadrados.",
            ),
            _THE_BETA,
            _with_beta(lambda run: math.sqrt(fletcher_reeves_beta(run))),
        ),
        Mistake(
            "beta_zero",
            Text("β is zero, so this is steepest descent.", "β vale cero, así que esto es máximo descenso."),
            Text(
                "See that the old direction takes part in the new one.",
                "Comprueba que la dirección anterior interviene en la nueva.",
            ),
            _with_beta(lambda run: 0),
        ),
        Mistake(
            "beta_one",
            Text(
                "β is always 1: the old residual is overwritten before it is used.",
                "β siempre vale 1: el residuo anterior se sobrescribe antes de usarlo.",
            ),
            _THE_BETA,
            _with_beta(lambda run: 1),
        ),
        from_zero(reference.conjugate_gradient),
        with_plus_b(reference.conjugate_gradient),
        Mistake(
            "step_sign",
            Text("The exact step has the wrong sign.", "El paso exacto tiene el signo cambiado."),
            Text(
                "Along a descent direction gᵀd is negative, and the step must be positive.",
                "En una dirección de descenso gᵀd es negativo y el paso debe ser positivo.",
            ),
            [
                _reversed_step(slope, beta)
                for slope in _SLOPES
                for beta in (fletcher_reeves_beta, polak_ribiere_beta, hestenes_stiefel_beta)
            ],
            misprint=True,
        ),
        Mistake(
            "waits_for_zero",
            Text(
                "It ignores `tol` and goes on while the residual is not exactly zero.",
                "Ignora `tol` y sigue mientras el residuo no sea exactamente cero.",
            ),
            Text(
                "With round-off the residual hardly ever is. Compare its norm with `tol`.",
                "Con redondeo, el residuo casi nunca lo es. Compara su norma con `tol`.",
            ),
            altered(
                reference.conjugate_gradient, tol=lambda: 0.0, max_iter=lambda max_iter: min(max_iter, 60)
            ),
            RunsPastTolerance(),
            misprint=True,
        ),
    ],
)
