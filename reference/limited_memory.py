"""BFGS without its matrix: H is known by the last few pairs (s, y), oldest first."""

from collections.abc import Callable, Sequence

from reference.driver import descend, searched
from reference.notation import Function, Gradient, Iterates, LineSearch, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance

Pair = tuple[Vector, Vector]
Pairs = Sequence[Pair]


def first_loop(q: Vector, pairs: Pairs) -> tuple[Vector, list[float]]:
    """From the newest pair to the oldest. The α are returned in the order of the pairs."""
    alphas: list[float] = []
    for s, y in reversed(pairs):
        alphas.insert(0, float(s @ q / (s @ y)))
        q = q - alphas[0] * y
    return q, alphas


def second_loop(r: Vector, pairs: Pairs, alphas: Sequence[float]) -> Vector:
    """From the oldest pair to the newest."""
    for (s, y), alpha in zip(pairs, alphas, strict=True):
        r = r + (alpha - float(y @ r / (s @ y))) * s
    return r


def newest_scale(pairs: Pairs) -> float:
    """γ = sᵀy/yᵀy of the newest pair, which sizes H_0 = γI so that the step 1 is usually accepted."""
    if not pairs:
        return 1.0
    s, y = pairs[-1]
    return float(s @ y / (y @ y))


def two_loops(g: Vector, pairs: Pairs, scale: Callable[[Pairs], float] = newest_scale) -> Vector:
    """−Hg, where H is H_0 after a BFGS update with each pair in turn."""
    q, alphas = first_loop(g, pairs)
    return -second_loop(scale(pairs) * q, pairs, alphas)


def lbfgs_direction(g: Vector, S: Sequence[Vector], Y: Sequence[Vector]) -> Vector:
    """It descends if every sᵀy > 0, and costs O(mn) for m pairs."""
    return two_loops(floats(g), [(floats(s), floats(y)) for s, y in zip(S, Y, strict=True)])


def newest(pairs: Pairs, m: int) -> Pairs:
    return pairs[max(len(pairs) - m, 0) :]


def lbfgs(
    f: Function,
    grad: Gradient,
    x0: Vector,
    line_search: LineSearch,
    m: int,
    tol: Tolerance,
    max_iter: int,
    *,
    keep: Callable[[Pairs, int], Pairs] = newest,
    recursion: Callable[[Vector, Pairs], Vector] = two_loops,
) -> Iterates:
    """Linear on a strongly convex f (Liu and Nocedal)."""
    pairs: list[Pair] = []

    def direction(run: Run) -> Vector:
        if run.s @ run.y > 0:
            pairs.append((run.s, run.y))
        return recursion(run.g, keep(pairs, m))

    return descend(direction, searched(line_search), grad, x0, tol, max_iter)
