"""The intervals of a section search, from the points at which it evaluated f."""

import numpy as np

from grader.problems.case import Array


def intervals_of(points: Array, a: float, b: float) -> tuple[Array, int]:
    """The intervals, and how many calls were only for the record: at an end or at the midpoint."""
    rows, queue, for_the_record = [(a, b)], points.reshape(-1).tolist()[::-1], 0
    inner: list[float] = []
    while queue:
        x, (a, b) = queue.pop(), rows[-1]
        near = 1e-9 * (b - a) + 1e-15 * (1 + abs(x))
        sides = [(a, inner[1]), (inner[0], b)] if len(inner) == 2 else []
        if any(abs(x - mark) <= near for lo, hi in [(a, b), *sides] for mark in (lo, hi, (lo + hi) / 2)):
            for_the_record += not any(abs(x - known) <= near for known in inner)
        elif not sides:
            inner = sorted([*inner, x])
        elif both := [side for side in sides if queue and abs(x + queue[-1] - sum(side)) <= near]:
            rows.append(both[0])
            inner = sorted([x, queue.pop()])
        elif queue and abs(x + queue[-1] - a - b) <= near and inner[0] < x < inner[1]:
            # Keeping only the middle, on a tie, is three steps in one.
            rows += [sides[0], (a + inner[1] - inner[0], inner[1]), (inner[0], inner[1])]
            inner = sorted([x, queue.pop()])
        else:
            # The new point mirrors the one that survives.
            keeps_left = abs(x + inner[0] - sum(sides[0])) < abs(x + inner[1] - sum(sides[1]))
            rows.append(sides[0] if keeps_left else sides[1])
            inner = sorted([x, inner[0] if keeps_left else inner[1]])
    return np.array(rows), for_the_record


def is_grid(points: Array, a: float, b: float) -> bool:
    """Equally spaced, with both ends."""
    grid = np.unique(points.round(11))
    return len(grid) > 1 and bool(np.allclose(grid, np.linspace(a, b, len(grid)), rtol=0, atol=1e-9))
