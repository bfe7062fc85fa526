"""Whether two formulas are the same function, by their values at many points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from grader.feedback import Feedback, Finding
from grader.formulas.formula import Formula
from grader.kinds.differences import FEW_DIGITS, agree, reason
from grader.problems.case import Array
from grader.problems.formulas import show, show_apart
from grader.text import Text

Domain = Mapping[str, Sequence[float]]
"""The least and the greatest value of some variables."""

FEWEST_POINTS = 8
_RADII = (1, 3, 0.3, 10, 100, 1000)
_DRAWN, _KEPT = 600, 20
_NEAR = 4 * _KEPT
"""So many of the points, the first, are of moderate size. At the rest, right code may overflow."""
_EXACT, _OF_CODE, _DOUBTFUL = 1e-11, 1e-7, 2e-4
_ENOUGH_DIGITS, _FEW_DIGITS = 4, 2
_MOST_ROUNDING, _SIZE_OF_ZERO = 2e-3, 1e-2

_UNDEFINED = Feedback.of(
    "undefined",
    "It is not defined at some points where the answer is.",
    "No está definida en algunos puntos en los que la respuesta sí lo está.",
)
_SMALLER_DOMAIN = Feedback.of(
    "smaller_domain",
    "It agrees with the answer wherever it is defined, but is not defined everywhere that the answer is.",
    "Coincide con la respuesta donde está definida, pero no está definida en todos los puntos en que ella.",
).settling("review")
_NEARLY = Feedback.of(
    "nearly_equal",
    "The function differs from the answer only slightly or far away, which may be round-off.",
    "La función difiere de la respuesta solo un poco o muy lejos, lo que puede deberse al redondeo.",
).settling("review")
_WITNESS = Text("At `{point}`{entry}, it gives `{found}`", "En `{point}`{entry} vale `{found}`")
_INSTEAD = Text(", and should give `{due}`.", " y debería valer `{due}`.")


def points_for(variables: Sequence[str], domain: Domain, answer: Formula | None) -> Array:
    """Points of many sizes and signs, at which the answer is defined. They are always the same."""
    rng, kept = np.random.default_rng(0), []
    lower, upper = np.array([domain.get(name, (-np.inf, np.inf)) for name in variables]).T
    for radius in _RADII:
        drawn = radius * rng.uniform(-1, 1, (_DRAWN, len(variables)))
        # A small term shows only where the other variables are small, and a logarithm needs them positive.
        drawn[1::2] *= np.where(rng.random(drawn[1::2].shape) < 0.5, min(1, 1 / radius), 1)
        drawn[_KEPT // 2 :: 3] = np.abs(drawn[_KEPT // 2 :: 3])
        with np.errstate(invalid="ignore"):
            between = lower + (upper - lower) * rng.random(drawn.shape)
            beside = np.where(np.isfinite(lower), lower + np.abs(drawn), upper - np.abs(drawn))
            is_inside = (lower < drawn) & (drawn < upper)
            drawn = np.where(is_inside, drawn, np.where(np.isfinite(between), between, beside))
        drawn = drawn.round(4)
        is_usable = ((lower < drawn) & (drawn < upper) & (drawn != 0)).all(axis=1)
        if answer:
            is_usable &= (np.abs(answer.at(drawn)).reshape(_DRAWN, -1) < 1e100).all(axis=1)
        kept.append(drawn[is_usable][:_KEPT])
    return np.concatenate(kept)


@dataclass(frozen=True)
class Comparison:
    """An answer at the points where it is compared."""

    answer: Formula
    points: Array
    tolerance: float
    """A share of each value, beyond round-off and the rounding of decimals."""
    is_restricted: bool
    """Some points were left out, since the answer is not defined there."""
    has_domain: bool

    @np.errstate(all="ignore")
    def fault(self, found: Array, formula: Formula | None) -> Feedback | None:
        """Why the values are not the answer's. `formula` gave them, unless the student's code did."""
        due = self.answer.at(self.points).reshape(found.shape)
        typical = np.median(np.abs(due[self._is_moderate]), axis=0)
        size = np.abs(due) + np.where(typical > 0, typical, _SIZE_OF_ZERO)

        def uncertainty(of: Formula, digits: int, most: float) -> Array:
            """Bounded at moderate points, or a formula that is all round-off would agree with any."""
            spread = of.uncertainty(self.points, digits).reshape(due.shape)
            spread[self._is_moderate] = np.where(np.isnan(spread), _EXACT * size, spread)[self._is_moderate]
            spread[np.isnan(spread)] = np.inf
            spread[self._is_moderate] = np.minimum(spread, most * size)[self._is_moderate]
            return spread

        base = self.tolerance * np.abs(due) + uncertainty(self.answer, _ENOUGH_DIGITS, _MOST_ROUNDING)
        if formula:
            allowed = base + _EXACT * np.abs(due) + uncertainty(formula, _ENOUGH_DIGITS, _MOST_ROUNDING)
        else:
            allowed = base + _OF_CODE * size
        rows = _everywhere(np.isfinite(found))
        differs = rows & ~_everywhere(agree(found, due, allowed))
        if not differs.any():
            return self._fault_of_domain(found, due, rows)
        if formula:
            coarse = allowed + 1.9 * uncertainty(formula, _FEW_DIGITS, 0.05)
            why = FEW_DIGITS if agree(found, due, coarse)[rows].all() else None
        else:
            is_slight = agree(found, due, _DOUBTFUL * size)[rows].all()
            rows &= np.arange(len(rows)) < _NEAR
            why = _NEARLY if is_slight or not differs[rows].any() else None
        why = why or reason(found[rows], due[rows], allowed[rows])
        return self._witnessed(why, found, due, int(differs.argmax()), allowed)

    @property
    def _is_moderate(self) -> NDArray[np.bool_]:
        return np.asarray(np.abs(self.points).max(axis=1) <= max(3, np.abs(self.points[:_KEPT]).max()))

    def _fault_of_domain(self, found: Array, due: Array, is_defined: NDArray[np.bool_]) -> Feedback | None:
        """`ln(x) + ln(y)` may stand for `ln(x y)`, and `(x^2 - 1)/(x - 1)` for `x + 1`."""
        # Far away, a right formula may overflow on the way.
        gaps = ~is_defined & self._is_moderate
        if (is_defined & self._is_moderate).sum() < FEWEST_POINTS // 2 or (
            gaps.sum() > 1 and self.has_domain
        ):
            return self._witnessed(_UNDEFINED, found, due, int(is_defined.argmin()), np.inf)
        if gaps.sum() > 1 and not self.is_restricted:
            return self._witnessed(_SMALLER_DOMAIN, found, due, int(gaps.argmax()), np.inf)
        return None

    def _witnessed(
        self, why: Feedback, found: Array, due: Array, row: int, allowed: Array | float
    ) -> Feedback:
        """Adds the point. The right value is left out where it is a constant, and so the answer itself."""
        is_wrong = ~(agree(found, due, allowed) & np.isfinite(found))[row]
        place = np.unravel_index(is_wrong.argmax(), is_wrong.shape)
        values = zip(self.answer.variables, self.points[row].tolist(), strict=True)
        given, right = show_apart(float(found[row][place]), float(due[row][place]))
        numbers = ", ".join(str(index + 1) for index in place)
        numbers = f"({numbers})" if place[1:] else numbers
        entry = (
            Text(f", in component {numbers}", f", en la componente {numbers},") if place else Text.same("")
        )
        summary = _WITNESS.format(
            point=", ".join(f"{name} = {show(value, 9)}" for name, value in values), entry=entry, found=given
        )
        is_constant = np.allclose(due[(slice(None), *place)], due[row][place])
        summary += Text.same(".") if is_constant else _INSTEAD.format(due=right)
        return replace(why, finding=Finding(False, Text.same(""), Text.same(""), summary))


def _everywhere(holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """For each point, whether it holds of all the entries."""
    return np.asarray(holds.reshape(len(holds), -1).all(axis=1))
