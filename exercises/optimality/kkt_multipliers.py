"""The multipliers at a regular KKT point."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import ANY_LIBRARY, prose
from exercises.optimality.points import (
    ACTIVE_SET,
    AT_A_POINT,
    INACTIVE_COUNTED,
    WHICH_ACTIVE,
    all_active,
    constraints,
    disguised,
)
from grader.api import (
    Case,
    Exercise,
    Method,
    Mistake,
    Parts,
    Solver,
    Text,
    Value,
    rotation,
)
from reference.optimality import ACTIVE


def _draw(rng: Generator, equalities: int, active: int, inactive: int) -> Case:
    """The gradients of all the constraints together are dependent, so using the inactive ones shows."""
    n = max(equalities + active + (inactive != 1), 2)
    binding = (rotation(rng, n) * rng.uniform(0.7, 2, n)) @ rotation(rng, n)
    equal, tight, others = (
        binding[:equalities],
        binding[equalities : equalities + active],
        rng.normal(size=(inactive, n)),
    )
    lam = rng.uniform(0.3, 3, equalities) * np.resize([-1, 1], equalities)
    grad_f = -lam @ equal - rng.uniform(0.3, 3, active) @ tight
    return disguised(rng, constraints(n, equal, tight, others)).given(grad_f=grad_f)


def _flipping(lam: int, mu: int) -> Solver:
    return altered(reference.kkt_multipliers, then=lambda result: (lam * result[0], mu * result[1]))


_WITH_ALL = all_active(reference.kkt_multipliers)

exercise = Exercise(
    reference=reference.kkt_multipliers,
    method=Method("kkt_multipliers", roles={"g": ""}),
    title=Text("KKT multipliers", "Multiplicadores KKT"),
    statement=AT_A_POINT
    + ACTIVE_SET
    + prose(
        r"""
        The point meets the KKT conditions, and the gradients of the equalities and active inequalities are
        independent. Return `(lam, mu)` with $\nabla f + \nabla h^T \lambda + \nabla g^T \mu = 0$. `mu` has an
        entry for every inequality, which is 0 for an inactive one. You may use any library.
        """,
        r"""
        El punto cumple las condiciones KKT, y los gradientes de las igualdades y de las desigualdades activas
        son independientes. Devuelve `(lam, mu)` con $\nabla f + \nabla h^T \lambda + \nabla g^T \mu = 0$.
        `mu` tiene una entrada por desigualdad, que vale 0 en las inactivas. Puedes usar cualquier biblioteca.
        """,
    ),
    returns=Parts(("lam", "mu")),
    public=[
        constraints(2, [[1, 1]], [[-1, 0]], [[0, -1]]).given(grad_f=[4, 1]),
        constraints(2, [[-2, -2]]).given(grad_f=[1, 1]),
        constraints(2, inactive=[[1, 0]]).given(grad_f=[0, 0]),
    ],
    hidden=[
        partial(_draw, equalities=m, active=a, inactive=i)
        for m, a, i in [(2, 2, 3), (1, 3, 1), (0, 2, 3), (2, 0, 3), (3, 0, 0), (0, 3, 0), (1, 1, 4)]
    ],
    checks=[Value(tolerance=1e-5)],
    allow=ANY_LIBRARY,
    hint=WHICH_ACTIVE,
    mistakes=[
        Mistake(
            "multiplier_sign",
            Text("Multipliers have the wrong sign.", "Los multiplicadores tienen el signo cambiado."),
            Text(
                "Put your answer back into ∇L: it should give zero, with μ ≥ 0.",
                "Sustituye tu respuesta en ∇L: debe dar cero, con μ ≥ 0.",
            ),
            [_flipping(-1, -1), _flipping(-1, 1), _flipping(1, -1), _flipping(-1, 0)],
        ),
        replace(
            INACTIVE_COUNTED,
            solvers=[
                _WITH_ALL,
                altered(_WITH_ALL, then=lambda result, g: (result[0], result[1] * (g >= ACTIVE))),
            ],
        ),
    ],
)
