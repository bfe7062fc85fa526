"""Preconditioned conjugate gradients."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import cholesky, eigvalsh, inv
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import CONJUGATE
from exercises.common.runs import converging, every_ending, from_below
from exercises.common.samples import BOWL_3D, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.conjugate_methods.linear import LINEAR_CHECKS, SEVEN, from_zero, with_rate
from exercises.gradient_methods.steepest_descent_quadratic import PLUS_B, with_plus_b
from grader.api import (
    OBJECTIVE,
    Array,
    Case,
    Exercise,
    InputError,
    Method,
    Mistake,
    Role,
    Solver,
    Text,
    between,
    draw_quadratic,
    rotation,
    spectrum,
    whole,
)
from reference.conjugate import PreconditionedDirection, fletcher_reeves_beta
from reference.driver import descend, quadratic_gradient
from reference.run import Run
from reference.stopping import Tolerance, named_rule


def _preconditioned(problem: Case, M: Array) -> Case:
    root = inv(cholesky(M))
    least, *_, largest = eigvalsh(root @ problem[OBJECTIVE].Q @ root.T)
    return with_rate(problem, largest / least).given(M=M)


def _with_definite_m(problem: Case) -> Case:
    M = problem["M"]
    if M.shape != problem["A"].shape or not np.allclose(M, M.T) or eigvalsh(M)[0] <= 0:
        raise InputError("`M` is not a symmetric positive definite matrix")
    return problem


def _with_eigenvalues(rng: Generator, eigenvalues: Array) -> Case:
    """A and M are dense and do not commute, and M⁻¹A has these eigenvalues."""
    n = len(eigenvalues)
    problem = from_below(rng, draw_quadratic(rng, n=n, condition=between(rng, 10, 30)))
    root = cholesky(problem[OBJECTIVE].Q) @ rotation(rng, n)
    M = (root / eigenvalues) @ root.T
    return _preconditioned(problem, (M + M.T) / 2)


def _draw_large(rng: Generator, scale: float = 1) -> Case:
    """`tol` is met long before the n-th step. A scale far from 1 shows whether the stop measures z."""
    return _with_eigenvalues(rng, spectrum(rng, whole(rng, 20, 26), between(rng, 4, 8)) / scale)


def _draw_clustered(rng: Generator, distinct: int) -> Case:
    eigenvalues = np.resize(spectrum(rng, distinct, between(rng, 5, 20)), 8)
    return _with_eigenvalues(rng, eigenvalues).knowing(exact_after=distinct)


def _draw_jacobi(rng: Generator) -> Case:
    problem = draw_quadratic(rng, n=whole(rng, 12, 15), condition=between(rng, 8, 15))
    return _preconditioned(problem, np.diag(np.diag(problem[OBJECTIVE].Q)))


class _PlainBeta(PreconditionedDirection):
    def beta(self, run: Run) -> float:
        return fletcher_reeves_beta(run)


class _PlainFirst(PreconditionedDirection):
    def __call__(self, run: Run) -> Array:
        d = super().__call__(run)
        return d if run.k else -run.g


class _PlainLater(PreconditionedDirection):
    def __call__(self, run: Run) -> Array:
        d = super().__call__(run)
        return d + self.zs[-1] - run.g if run.k else d


class _UnsolvedFirst(_PlainFirst):
    def beta(self, run: Run) -> float:
        self.zs[0] = run.gradients[0]
        return super().beta(run)


_Numerator = Callable[[Array, Array, Array], float]
"""Of the step, from g, z and d. They are equivalent in the right method, and part ways in a wrong one."""
_NUMERATORS: dict[str, _Numerator] = {
    "gz": lambda g, z, d: float(g @ z),
    "gg": lambda g, z, d: float(g @ g),
    "gd": lambda g, z, d: -float(g @ d),
}


def _with(kind: type[PreconditionedDirection], numerator: str) -> Solver:
    def solver(A: Array, b: Array, M: Array, x0: Array, tol: Tolerance, max_iter: int) -> list[Array]:
        direction = kind(M)

        def step(run: Run, d: Array) -> float:
            z = run.g if kind is _UnsolvedFirst and not run.k else direction.zs[-1]
            return _NUMERATORS[numerator](run.g, z, d) / float(d @ A @ d)

        return descend(direction, step, quadratic_gradient(A, b), x0, tol, max_iter)

    return solver


_WHERE_Z = Text(
    "Go through the statement's formulas, and mark where each has r and where z.",
    "Repasa las fórmulas del enunciado y marca dónde lleva r cada una y dónde z.",
)

exercise = Exercise(
    reference=reference.preconditioned_cg,
    method=Method(
        "preconditioned_cg",
        names=(f"precond|=prec {CONJUGATE}", "pcg|gcp"),
        specialises=("conjugate_gradient",),
        own={"M": Role("data", ("[mp]|prec(ond[a-z]*)?(_mat.*)?",), inverse=("[mp]|.*(inv|prec|solve).*",))},
        textbook_variants=(PLUS_B,),
    ),
    title=Text("Preconditioned conjugate gradients", "Gradiente conjugado precondicionado"),
    statement=prose(
        r"""
        Solve $Ax = b$; that is, minimise the $f$ whose gradient is $\nabla f(x) = Ax - b$. Both $A$ and the
        preconditioner $M \approx A$ are symmetric positive definite. With $r_k = b - A x_k$, the $z_k$ that
        solves $M z_k = r_k$, and $d_0 = z_0$:

        $$\alpha_k = \frac{r_k^T z_k}{d_k^T A d_k}, \qquad x_{k+1} = x_k + \alpha_k d_k$$

        $$d_{k+1} = z_{k+1} + \frac{r_{k+1}^T z_{k+1}}{r_k^T z_k} d_k$$

        Any equivalent formulas will do.
        """,
        r"""
        Resuelve $Ax = b$; es decir, minimiza la $f$ cuyo gradiente es $\nabla f(x) = Ax - b$. Tanto $A$ como
        el precondicionador $M \approx A$ son simétricas definidas positivas. Con $r_k = b - A x_k$, el $z_k$
        que resuelve $M z_k = r_k$ y $d_0 = z_0$:

        $$\alpha_k = \frac{r_k^T z_k}{d_k^T A d_k}, \qquad x_{k+1} = x_k + \alpha_k d_k$$

        $$d_{k+1} = z_{k+1} + \frac{r_{k+1}^T z_{k+1}}{r_k^T z_k} d_k$$

        Sirve cualquier fórmula equivalente.
        """,
    ),
    stop_rule=named_rule,
    public=[
        to_the_end(_preconditioned(BOWL_3D, np.array([[4.0, 1, 0], [1, 3, 0], [0, 0, 5]]))).knowing(
            exact_after=3
        ),
        cut_short(_preconditioned(SEVEN, 2 * np.eye(7) + 1), 3),
        to_the_end(_preconditioned(SEVEN, np.diag([1.0, 1, 2, 2, 3, 3, 4]) * 1000), 0.01),
    ],
    hidden=[
        *every_ending([_draw_large, partial(_draw_clustered, distinct=4), _draw_jacobi, _draw_large]),
        converging(partial(_draw_clustered, distinct=1)),
        *(converging(partial(_draw_large, scale=scale), (1e-3, 1e-2)) for scale in (1e-3, 1e3)),
    ],
    checks=LINEAR_CHECKS,
    with_facts=_with_definite_m,
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "multiplies_by_m",
            Text(
                "It multiplies by M instead of solving with it.",
                "Multiplica por M en lugar de resolver con ella.",
            ),
            Text(
                "M approximates A, not its inverse. With M = A, one step should reach the solution.",
                "M aproxima A, no su inversa. Con M = A, un solo paso debe llegar a la solución.",
            ),
            altered(reference.preconditioned_cg, M=lambda M: inv(M)),
        ),
        Mistake(
            "r_for_z",
            Text(
                "In α, in β or in the new direction, r stands for z.",
                "En α, en β o en la nueva dirección aparece r en lugar de z.",
            ),
            _WHERE_Z,
            [
                *(_with(_PlainBeta, numerator) for numerator in _NUMERATORS),
                _with(PreconditionedDirection, "gg"),
                _with(_PlainLater, "gz"),
            ],
        ),
        Mistake(
            "first_direction_plain",
            Text(
                "The first direction is r, without the preconditioner.",
                "La primera dirección es r, sin el precondicionador.",
            ),
            Text("Look at the lines before your loop.", "Revisa las líneas anteriores al bucle."),
            [_with(_PlainFirst, "gz"), _with(_PlainFirst, "gd"), _with(_UnsolvedFirst, "gz")],
        ),
        Mistake(
            "m_ignored",
            Text(
                "M plays no part, so these are plain conjugate gradients.",
                "M no interviene, así que esto es el gradiente conjugado simple.",
            ),
            _WHERE_Z,
            reference.conjugate_gradient,
        ),
        Mistake(
            "diagonal_only",
            Text(
                "It preconditions with a diagonal, not with M.", "Precondiciona con una diagonal, no con M."
            ),
            Text(
                "M may be a full matrix. Solve the whole system Mz = r.",
                "M puede ser una matriz llena. Resuelve el sistema Mz = r completo.",
            ),
            [
                altered(reference.preconditioned_cg, M=lambda M: np.diag(np.diag(M))),
                altered(reference.preconditioned_cg, M=lambda A: np.diag(np.diag(A))),
            ],
        ),
        from_zero(reference.preconditioned_cg),
        with_plus_b(reference.preconditioned_cg),
    ],
)
