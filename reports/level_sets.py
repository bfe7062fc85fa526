"""Level sets as compact SVG paths. They are traced once per case and travel in every result."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

_SIDE = 1000
_TOLERANCE = 1.0
"""How far thinning may move a curve: a third of a pixel at the size that it is shown."""


def contour_paths(grid: ArrayLike, levels: Sequence[float]) -> list[str]:
    """One path per level, with the square mapped to 0..1000 and y pointing down.

    `grid[i, j]` is the value at row i (y increasing) and column j (x increasing). Values that are
    not finite leave a gap, and a level that the grid never takes gives an empty path.
    """
    from contourpy import LineType, contour_generator

    values = np.ma.masked_invalid(np.asarray(grid, dtype=float))
    rows, columns = values.shape
    tracer = contour_generator(
        np.linspace(0, _SIDE, columns), np.linspace(_SIDE, 0, rows), values, line_type=LineType.Separate
    )
    return ["".join(_path(_thin(np.asarray(curve))) for curve in tracer.lines(level)) for level in levels]


def _thin(curve: NDArray[np.float64]) -> NDArray[np.float64]:
    """Douglas–Peucker: keep the point farthest from each chord, until all are near one."""
    points = curve[:, 0] + 1j * curve[:, 1]
    kept = {0, len(points) - 1}
    chords = [(0, len(points) - 1)]
    while chords:
        first, last = chords.pop()
        if last - first < 2:
            continue
        chord = points[last] - points[first]
        offsets = points[first + 1 : last] - points[first]
        along = np.clip((offsets / chord).real, 0, 1) if chord else 0
        distances = np.abs(offsets - along * chord)
        if distances.max() > _TOLERANCE:
            farthest = first + 1 + int(distances.argmax())
            kept.add(farthest)
            chords += [(first, farthest), (farthest, last)]
    return curve[sorted(kept)]


def _path(curve: NDArray[np.float64]) -> str:
    points = np.rint(curve).astype(int)
    steps = " ".join(f"{dx} {dy}" for dx, dy in np.diff(points, axis=0) if dx or dy)
    return f"M{points[0, 0]} {points[0, 1]}l{steps.replace(' -', '-')}" if steps else ""
