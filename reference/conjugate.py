"""Methods whose directions are conjugate: dᵢᵀQdⱼ = 0."""

from collections.abc import Callable, Sequence

from numpy.linalg import solve

from reference.driver import Direction, descend, exact_descent, searched
from reference.notation import Function, Gradient, Iterates, LineSearch, Matrix, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance, never

Beta = Callable[[Run], float]


def gram_schmidt(Q: Matrix, v: Vector, earlier: Sequence[Vector]) -> Vector:
    """v, less its components along the earlier directions in the inner product of Q."""
    for d in earlier:
        v = v - (v @ Q @ d) / (d @ Q @ d) * d
    return v


def conjugate_directions(Q: Matrix, b: Vector, x0: Vector, V: Matrix) -> Iterates:
    """An exact step along each column of V, made conjugate in turn. The last iterate solves Qx = b."""
    Q, V = floats(Q), floats(V)
    return exact_descent(lambda run: gram_schmidt(Q, V[:, run.k], run.directions), Q, b, x0, never, len(b))


def fletcher_reeves_beta(run: Run) -> float:
    previous = run.gradients[-2]
    return float((run.g @ run.g) / (previous @ previous)) if previous.any() else 0.0


def polak_ribiere_beta(run: Run) -> float:
    previous = run.gradients[-2]
    return float((run.g @ run.y) / (previous @ previous)) if previous.any() else 0.0


def hestenes_stiefel_beta(run: Run) -> float:
    return float((run.g @ run.y) / (run.directions[-1] @ run.y)) if run.y.any() else 0.0


def dai_yuan_beta(run: Run) -> float:
    return float((run.g @ run.g) / (run.directions[-1] @ run.y)) if run.y.any() else 0.0


def conjugate(beta: Beta) -> Direction:
    """d_0 = −g_0, then d_k = −g_k + β_k d_{k−1}."""
    return lambda run: -run.g + beta(run) * run.directions[-1] if run.k else -run.g


def conjugate_gradient(A: Matrix, b: Vector, x0: Vector, tol: Tolerance, max_iter: int) -> Iterates:
    """Solves Ax = b in as many steps as A has distinct eigenvalues, and with
    ‖e_k‖_A ≤ 2((√κ − 1)/(√κ + 1))ᵏ‖e_0‖_A.
    """
    return exact_descent(conjugate(fletcher_reeves_beta), A, b, x0, tol, max_iter)


class PreconditionedDirection:
    """d_0 = −z_0, then d_k = −z_k + β_k d_{k−1}, where Mz = g and β_k = g_kᵀz_k / g_{k−1}ᵀz_{k−1}."""

    def __init__(self, M: Matrix) -> None:
        self.M = floats(M)
        self.zs: list[Vector] = []

    def __call__(self, run: Run) -> Vector:
        self.zs.append(z := floats(solve(self.M, run.g)))
        return -z + self.beta(run) * run.directions[-1] if run.k else -z

    def beta(self, run: Run) -> float:
        previous = run.gradients[-2] @ self.zs[-2]
        return float(run.g @ self.zs[-1] / previous) if previous else 0.0


def preconditioned_cg(A: Matrix, b: Vector, M: Matrix, x0: Vector, tol: Tolerance, max_iter: int) -> Iterates:
    """Conjugate gradients in the variables M^½ x, so that the eigenvalues of M⁻¹A set the rate."""
    return exact_descent(PreconditionedDirection(M), A, b, x0, tol, max_iter)


def fletcher_reeves(
    f: Function, grad: Gradient, x0: Vector, line_search: LineSearch, tol: Tolerance, max_iter: int
) -> Iterates:
    """Its directions descend if the steps meet the strong Wolfe conditions with c2 < ½ (Al-Baali)."""
    return descend(conjugate(fletcher_reeves_beta), searched(line_search), grad, x0, tol, max_iter)


def polak_ribiere(
    f: Function, grad: Gradient, x0: Vector, line_search: LineSearch, tol: Tolerance, max_iter: int
) -> Iterates:
    """After a tiny step β is about 0, so the method restarts by itself. It needs a tight line search."""
    return descend(conjugate(polak_ribiere_beta), searched(line_search), grad, x0, tol, max_iter)


def hestenes_stiefel(
    f: Function, grad: Gradient, x0: Vector, line_search: LineSearch, tol: Tolerance, max_iter: int
) -> Iterates:
    """Whatever the step, dᵀy = 0 for the new direction. With exact steps it is Polak and Ribière's method."""
    return descend(conjugate(hestenes_stiefel_beta), searched(line_search), grad, x0, tol, max_iter)


def dai_yuan(
    f: Function, grad: Gradient, x0: Vector, line_search: LineSearch, tol: Tolerance, max_iter: int
) -> Iterates:
    """Its directions descend after any Wolfe step. With exact steps it is Fletcher and Reeves's method."""
    return descend(conjugate(dai_yuan_beta), searched(line_search), grad, x0, tol, max_iter)
