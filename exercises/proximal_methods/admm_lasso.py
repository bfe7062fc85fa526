"""ADMM for the lasso."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import FIRST_DEPARTURE, TERM_BY_TERM, prose
from grader.api import (
    Array,
    Case,
    Count,
    Exercise,
    Iterates,
    Lasso,
    LinearRate,
    Method,
    Mistake,
    Role,
    Solver,
    Text,
    between,
    case,
    whole,
)
from reference.proximal import ridge_step, shrink


def _lasso(A: Any, b: Any, lam: float, **arguments: Any) -> Case:
    """`x0` is no argument. It says where the list starts."""
    drawn = case(A=A, b=b, lam=lam, x0=np.zeros(len(A[0])), **arguments)
    return drawn.given(objective=Lasso(drawn["A"], drawn["b"], lam))


def _draw(rng: Generator, rows: float, rho: tuple[float, float], steps: tuple[int, int] = (15, 30)) -> Case:
    """`rows` is the number for each column. With fewer than one, AᵀA is singular."""
    n = whole(rng, 6, 9)
    size = np.sqrt(penalty := between(rng, *rho)) * rng.uniform(0.4, 0.8)
    A = size * (rng.normal(size=(int(rows * n), n)) + 0.7 * rng.normal(size=(int(rows * n), 1)))
    solution, lam = rng.uniform(1, 3, n) * np.resize([1, -1, 0], n), penalty * rng.uniform(0.2, 0.6)
    # The optimality condition is Aᵀ(b − Ax) = lam·s, for a subgradient s of ‖x‖₁.
    signs = np.where(solution == 0, rng.uniform(-0.7, 0.7, n), np.sign(solution))
    b = A @ solution + np.linalg.lstsq(A.T, lam * signs, rcond=None)[0]
    drawn = _lasso(A, b, lam, rho=penalty, max_iter=whole(rng, *steps))
    return drawn.knowing(solution=solution) if rows >= 1 else drawn


def _draw_crossing(rng: Generator) -> Case:
    """The threshold is small, and an entry of z changes its sign in a short step, without resting at 0."""
    while True:
        drawn = _draw(rng, rows=2, rho=(2, 8))
        A, b, lam, rho = (
            drawn["A"],
            drawn["b"] + rng.normal(size=len(drawn["b"])),
            drawn["lam"] / 500,
            drawn["rho"],
        )
        zs = np.array(reference.admm_lasso(A, b, lam, rho, 10))
        if (zs[1:] * (zs[1:] + 0.5 * zs[:-1]) < -1e-6).any():
            return _lasso(A, b, lam, rho=rho, max_iter=whole(rng, 10, 20))


def _with(**piece: Any) -> Solver:
    return partial(reference.admm_lasso, **piece)


def _recording_x(A: Array, b: Array, lam: float, rho: float, max_iter: int) -> list[Array]:
    xs = [np.zeros(A.shape[1])]

    def recorded(*arguments: Any) -> Array:
        xs.append(ridge_step(*arguments))
        return xs[-1]

    reference.admm_lasso(A, b, lam, rho, max_iter, x_update=recorded)
    return xs


_A, _B = [[1, 1], [0, 2], [1, 1]], [3, -1, 3]

exercise = Exercise(
    reference=reference.admm_lasso,
    method=Method(
        "admm_lasso",
        names=("admm", "admm lasso", "alternating|alternad|alternant direc"),
        also_called=("lasso_coordinate_descent",),
        own={
            "A": Role("data", ("x|x_?(train|data|mat)|phi|design|features",), like="matrix"),
            "b": Role("data", ("y|y_?(train|data|obs)|targets?|obs\\w*",), like="rhs"),
            "lam": Role("data", (r"la?mb?d?a?|lambd|λ|l|reg\w*|l_1\w*|penal\w*|al(ph|f)a|tau|mu",)),
            "rho": Role("tuning", ("ro|ρ|r",), usual=(1.0,)),
        },
    ),
    title=Text("ADMM for the lasso", "ADMM para el lasso"),
    statement=prose(
        r"""
        Minimise $\frac{1}{2} \|Ax - b\|^2 + \lambda \|x\|_1$, where $\lambda$ is `lam`. $A$ may have more
        rows than columns, or fewer. From $z = u = 0$, make `max_iter` iterations of

        $$x \leftarrow (A^T A + \rho I)^{-1} (A^T b + \rho (z - u))$$

        $$z \leftarrow S_{\lambda/\rho}(x + u), \qquad u \leftarrow u + x - z$$

        Each formula uses the latest values. The soft threshold $S_t(v) = \text{sign}(v) \max(|v| - t, 0)$
        acts on each entry. You may also keep the unscaled multiplier $y = \rho u$.

        Return the list of the `max_iter` + 1 values of $z$, the first 0 included.
        """,
        r"""
        Minimiza $\frac{1}{2} \|Ax - b\|^2 + \lambda \|x\|_1$, donde $\lambda$ es `lam`. $A$ puede tener más
        filas que columnas, o menos. Desde $z = u = 0$, haz `max_iter` iteraciones de

        $$x \leftarrow (A^T A + \rho I)^{-1} (A^T b + \rho (z - u))$$

        $$z \leftarrow S_{\lambda/\rho}(x + u), \qquad u \leftarrow u + x - z$$

        Cada fórmula usa los valores más recientes. El umbral suave $S_t(v) = \text{sign}(v) \max(|v| - t, 0)$
        actúa sobre cada entrada. También puedes llevar el multiplicador sin escalar $y = \rho u$.

        Devuelve la lista de los `max_iter` + 1 valores de $z$, incluido el 0 inicial.
        """,
    ),
    public=[
        _lasso(_A, _B, 1.0, rho=2.0, max_iter=20).knowing(solution=[2.5, 0]),
        _lasso([[2, 1, 0], [1, -1, 3]], [4, -5], 0.25, rho=0.5, max_iter=6),
    ],
    hidden=[
        partial(_draw, rows=2, rho=(2, 8)),
        partial(_draw, rows=0.6, rho=(1.5, 3)),
        partial(_draw, rows=1, rho=(0.1, 0.5)),
        partial(_draw, rows=3, rho=(20, 100), steps=(5, 8)),
        partial(_draw, rows=2, rho=(0.01, 0.05), steps=(120, 130)),
        _draw_crossing,
    ],
    checks=[Iterates(), Count(), LinearRate()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "threshold_not_divided",
            Text("The threshold is not λ/ρ.", "El umbral no es λ/ρ."),
            Text(
                "The solution must not depend on ρ. Run it with two values, and compare the ends.",
                "La solución no debe depender de ρ. Ejecútalo con dos valores y compara los finales.",
            ),
            [
                altered(reference.admm_lasso, lam=lambda lam, rho: lam * rho),
                altered(reference.admm_lasso, lam=lambda lam, rho: lam * rho**2),
                altered(reference.admm_lasso, lam=lambda lam, rho: rho**2 / lam),
            ],
        ),
        Mistake(
            "u_sign",
            Text(
                "u has the wrong sign in one of the formulas.",
                "u tiene el signo cambiado en una de las fórmulas.",
            ),
            Text(
                "u enters the formulas for x and for z with opposite signs, and grows with x − z.",
                "u entra con signos opuestos en las fórmulas de x y de z, y crece con x − z.",
            ),
            [
                _with(x_update=lambda A, b, rho, z, u: ridge_step(A, b, rho, z, -u)),
                _with(z_update=lambda x, u, t: shrink(x - u, t)),
                _with(u_update=lambda u, x, zs: u - x + zs[-1]),
            ],
        ),
        Mistake(
            "u_from_old_z",
            Text(
                "u is updated with the z of the iteration before.",
                "u se actualiza con la z de la iteración anterior.",
            ),
            Text(
                "The order is x, z, u, and each uses what has just been computed.",
                "El orden es x, z, u, y cada uno usa lo que se acaba de calcular.",
            ),
            _with(u_update=lambda u, x, zs: u + x - zs[-2]),
        ),
        Mistake(
            "u_not_accumulated",
            Text("u does not add up the differences x − z.", "u no acumula las diferencias x − z."),
            Text(
                "u is a running sum, which is what drives x and z together.",
                "u es una suma acumulada, y eso es lo que acaba igualando x y z.",
            ),
            [_with(u_update=lambda u, x, zs: x - zs[-1]), _with(u_update=lambda u, x, zs: u)],
        ),
        Mistake(
            "rho_missing",
            Text(
                "A factor ρ is missing from the system for x.",
                "Falta un factor ρ en el sistema de x.",
            ),
            TERM_BY_TERM,
            [
                _with(x_update=lambda A, b, rho, z, u: ridge_step(A, b, rho, z / rho, u / rho)),
                _with(x_update=lambda A, b, rho, z, u: ridge_step(A, b, rho, z, u / rho)),
                _with(x_update=lambda A, b, rho, z, u: ridge_step(A, b, 1, rho * z, rho * u)),
            ],
        ),
        Mistake(
            "hard_threshold",
            Text(
                "The threshold is hard: an entry that survives is not shrunk.",
                "El umbral es duro: la entrada que sobrevive no se encoge.",
            ),
            TERM_BY_TERM,
            _with(z_update=lambda x, u, t: (x + u) * (np.abs(x + u) > t)),
        ),
        Mistake(
            "x_recorded",
            Text(
                "The list holds the values of x instead of z.",
                "La lista guarda los valores de x y no los de z.",
            ),
            Text(
                "Both tend to the solution, but only one has entries that are exactly 0.",
                "Los dos tienden a la solución, pero solo uno tiene entradas que valen exactamente 0.",
            ),
            _recording_x,
        ),
    ],
)
