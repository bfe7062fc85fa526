"""The four KKT residuals."""

from functools import partial
from typing import Any

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import prose
from exercises.optimality.points import AT_A_POINT
from grader.api import (
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Parts,
    SolutionLeak,
    Solver,
    Text,
    Value,
    case,
    residuals,
    whole,
)
from reference.optimality import max_norm


def _draw(
    rng: Generator,
    equalities: int,
    inequalities: int,
    g_sign: float = 0,
    mu_sign: float = 0,
    h_size: float = 1,
) -> Case:
    """A sign of 0 gives both signs."""

    def signed(sign: float) -> Array:
        return rng.uniform(0.2, 3, inequalities) * (sign or rng.permutation(np.resize([1, -1], inequalities)))

    n = whole(rng, 3, 6)
    return case(
        grad_f=rng.normal(size=n) - 2 * abs(g_sign),
        h=h_size * rng.uniform(0.5, 1, equalities) * np.resize([1, -0.3, 0.4], equalities),
        jac_h=rng.normal(size=(equalities, n)),
        g=signed(g_sign),
        jac_g=rng.normal(size=(inequalities, n)),
        lam=rng.normal(size=equalities),
        mu=signed(mu_sign),
    )


def _with(index: int, residual: Solver) -> Solver:
    """With another formula for one of the four."""
    return altered(
        reference.kkt_residuals,
        then=lambda result, grad_f, h, g, lam, mu: [
            *result[:index],
            residual(grad_f=grad_f, h=h, g=g, lam=lam, mu=mu),
            *result[index + 1 :],
        ],
    )


def _euclidean(
    grad_f: Array, h: Array, jac_h: Array, g: Array, jac_g: Array, lam: Array, mu: Array
) -> list[Any]:
    parts = grad_f + lam @ jac_h + mu @ jac_g, np.append(h, np.maximum(g, 0)), np.minimum(mu, 0), mu * g
    return [norm(part) for part in parts]


exercise = Exercise(
    reference=reference.kkt_residuals,
    method=Method("kkt_residuals", roles={"h": "", "g": ""}),
    leaks=[SolutionLeak(residuals, ("Kkt", "residuals"))],
    title=Text("KKT residuals", "Residuos KKT"),
    statement=AT_A_POINT
    + prose(
        r"""
        Return four numbers, each the largest absolute entry of a vector, or 0 if it has no entries:

        1. stationarity: $\nabla f + \nabla h^T \lambda + \nabla g^T \mu$;
        2. feasibility: $h$ together with $\max(g, 0)$;
        3. dual feasibility: $\min(\mu, 0)$;
        4. complementarity: the products $\mu_j g_j$.
        """,
        r"""
        Devuelve cuatro números. Cada uno es el mayor valor absoluto de las entradas de un vector, o 0 si no
        tiene ninguna:

        1. estacionariedad: $\nabla f + \nabla h^T \lambda + \nabla g^T \mu$;
        2. factibilidad: $h$ junto con $\max(g, 0)$;
        3. factibilidad dual: $\min(\mu, 0)$;
        4. complementariedad: los productos $\mu_j g_j$.
        """,
    ),
    returns=Parts(("stationarity", "feasibility", "dual_feasibility", "complementarity")),
    public=[
        case(
            grad_f=[1, 2],
            h=[-0.5],
            jac_h=[[1, 1]],
            g=[-2, 0.25],
            jac_g=[[1, 0], [0, -1]],
            lam=[-3],
            mu=[0.5, 1.5],
        ),
        case(grad_f=[1, 1], h=[], jac_h=np.zeros((0, 2)), g=[0.5], jac_g=[[-2, -2]], lam=[], mu=[-0.25]),
        case(grad_f=[1, 1], h=[0], jac_h=[[-2, -2]], g=[], jac_g=np.zeros((0, 2)), lam=[0.5], mu=[]),
    ],
    hidden=[
        partial(_draw, equalities=2, inequalities=4, h_size=0.1),
        partial(_draw, equalities=3, inequalities=3, h_size=-8),
        partial(_draw, equalities=1, inequalities=2, g_sign=-1, mu_sign=1, h_size=0.1),
        partial(_draw, equalities=0, inequalities=3, g_sign=-1, mu_sign=-1),
        partial(_draw, equalities=0, inequalities=5),
        partial(_draw, equalities=2, inequalities=0),
        partial(_draw, equalities=0, inequalities=0),
    ],
    checks=[Value()],
    hint=Text(
        "See which of the four numbers differs, and print the vector that it measures.",
        "Mira cuál de los cuatro números difiere e imprime el vector que mide.",
    ),
    mistakes=[
        Mistake(
            "multiplier_sign",
            Text(
                "A multiplier enters ∇L with the wrong sign.",
                "Un multiplicador entra en ∇L con el signo cambiado.",
            ),
            Text(
                "Books differ on this. Look at how this course writes L.",
                "Los libros difieren en esto. Mira cómo se escribe L en este curso.",
            ),
            [
                altered(reference.kkt_residuals, grad_f=lambda grad_f: -grad_f),
                altered(reference.kkt_residuals, jac_h=lambda jac_h: -jac_h),
                altered(reference.kkt_residuals, jac_g=lambda jac_g: -jac_g),
            ],
        ),
        Mistake(
            "slack_as_infeasibility",
            Text(
                "|g| is counted as infeasibility, even where g is negative.",
                "Se cuenta |g| como infactibilidad, incluso donde g es negativa.",
            ),
            Text(
                "An inequality that holds with room to spare is not violated.",
                "Una desigualdad que se cumple con holgura no se viola.",
            ),
            _with(1, lambda h, g, **_: max_norm(h, g)),
        ),
        Mistake(
            "complementarity_summed",
            Text(
                "Complementarity is measured by the sum μᵀg, in which terms can cancel.",
                "La complementariedad se mide con la suma μᵀg, en la que los términos pueden cancelarse.",
            ),
            Text(
                "Each product μ_j g_j must vanish by itself.",
                "Cada producto μ_j g_j debe anularse por separado.",
            ),
            [_with(3, lambda g, mu, **_: abs(mu @ g)), _with(3, lambda g, mu, **_: mu @ g)],
        ),
        Mistake(
            "values_for_gradients",
            Text(
                "Stationarity uses the values h and g in place of their gradients.",
                "La estacionariedad usa los valores de h y g en lugar de sus gradientes.",
            ),
            Text(
                "∇L is a gradient, so each of its terms must be one.",
                "∇L es un gradiente, así que cada uno de sus términos debe serlo.",
            ),
            _with(0, lambda grad_f, h, g, lam, mu: max_norm(grad_f + lam @ h + mu @ g)),
            misprint=True,
        ),
        Mistake(
            "euclidean_norm",
            Text(
                "It uses the Euclidean norm instead of the largest absolute entry.",
                "Usa la norma euclídea y no el mayor valor absoluto.",
            ),
            Text(
                "`np.linalg.norm` is Euclidean unless told otherwise.",
                "`np.linalg.norm` es la euclídea si no se le indica otra.",
            ),
            _euclidean,
        ),
    ],
)
