"""When to stop. Wherever a method takes `tol`, a number means `gradient_below(tol)`; any rule will do."""

from collections.abc import Callable
from itertools import pairwise

from numpy import inf
from numpy.linalg import norm

from reference.run import Run

StopRule = Callable[[Run], bool]
Tolerance = float | StopRule


def gradient_below(tol: float) -> StopRule:
    return lambda run: bool(run.g.dot(run.g) ** 0.5 <= tol)


def relative_gradient_below(tol: float) -> StopRule:
    return lambda run: bool(norm(run.g) <= tol * norm(run.gradients[0]))


def largest_partial_below(tol: float) -> StopRule:
    return lambda run: bool(norm(run.g, inf) <= tol)


def steps_below(tol: float, patience: int = 1) -> StopRule:
    def stop(run: Run) -> bool:
        last_steps = pairwise(run.iterates[-patience - 1 :])
        return run.k >= patience and all(norm(after - before) <= tol for before, after in last_steps)

    return stop


def either(first: StopRule, second: StopRule) -> StopRule:
    return lambda run: first(run) or second(run)


def never(run: Run) -> bool:
    return False


def named_rule(name: str, tol: float, patience: int = 1) -> StopRule:
    """One of the course's five rules."""
    rules = {
        "gradient": gradient_below(tol),
        "relative": relative_gradient_below(tol),
        "max-norm": largest_partial_below(tol),
        "step": steps_below(tol, patience),
        "either": either(gradient_below(tol), steps_below(tol, patience)),
    }
    if name not in rules:
        raise ValueError(f"unknown stop rule {name!r}: choose from {', '.join(rules)}")
    return rules[name]


def as_rule(tol: Tolerance) -> StopRule:
    return tol if callable(tol) else gradient_below(tol)
