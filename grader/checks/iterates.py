"""The iterates, against the sensitivity envelope of the reference or of an accepted variant."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import FEWEST_ROWS, Attempt, Track
from grader.checks.check import Check, at_most, figures, in_steps, pair
from grader.checks.trajectory import lengths
from grader.feedback import Finding
from grader.problems.case import Array
from grader.problems.formulas import show_apart
from grader.text import Text

NOISE = 1e-14
MARGIN = 1000
WIDEST = 1e-3
_LEAST_ANGLE = 1e-3

_DEPARTS = Text(
    "Iterate {k} is the first to depart, by {error} where {allowed} is allowed. ",
    "El iterado {k} es el primero que se aparta: difiere en {error} y se admite {allowed}. ",
)
_TOO_FEW = Text(
    "The list ends at step {steps}, too soon to recognise the method.",
    "La lista termina en el paso {steps}, demasiado pronto para reconocer el método.",
)
_HOW = {
    "length": Text(
        "The direction is right, but the step is {ratio} times as long as it should be.",
        "La dirección es correcta, pero el paso mide {ratio} veces lo que debería.",
    ),
    "reversed": Text("The step goes in the opposite direction.", "El paso va en el sentido contrario."),
    "direction": Text(
        "The direction of the step is off by {angle:.3g}°.", "La dirección del paso se desvía {angle:.3g}°."
    ),
    "still": Text("The point does not move.", "El punto no se mueve."),
    "moves": Text("The point should stay where it is.", "El punto debería quedarse donde está."),
    "": Text.same(""),
}


@dataclass(frozen=True, kw_only=True)
class Iterates(Check):
    weight: float = 5.0
    defining: bool = True
    tolerance: float = 1e-9
    guard: float = 0.0
    """Room for a tiny constant in a denominator, which shifts a step of length s by about guard/s."""

    id = "iterates"
    setting = "iterates"
    title = Text("Iterates follow the method", "Los iterados siguen el método")
    fault = Text("Your iterates leave the method's path.", "Tus iterados se apartan de los del método.")

    def envelope(self, answer: Array, noisy: Sequence[Array]) -> Array:
        """How far each iterate may be off, from runs with noise. It ends where it would be too wide."""
        n = min(len(run) for run in (answer, *noisy))
        answer, scale = answer[:n], 1 + lengths(answer[:n])
        deviation = np.maximum.accumulate(np.max([lengths(run[:n] - answer) for run in noisy], axis=0))
        shortest = np.minimum.accumulate(np.concatenate([[np.inf], lengths(np.diff(answer, axis=0))]))
        amplification = np.maximum(1, deviation / (10 * NOISE * scale))
        guarded = self.guard / np.maximum(shortest, 1e-100) * amplification
        width: Array = MARGIN * deviation + self.tolerance * scale + guarded
        narrow = width <= max(WIDEST, 10 * self.tolerance) * scale
        return width if narrow.all() else width[: narrow.argmin()]

    def judge(self, attempt: Attempt) -> Finding:
        answer = attempt.answer
        if attempt.followed:
            track = attempt.track
            n = min(len(answer), len(track.envelope))
            errors = lengths(answer[:n] - track.answer[:n])
            worst = int((errors / track.envelope[:n]).argmax())
            return at_most(errors[worst], track.envelope[worst])
        track = max(attempt.expected.tracks, key=lambda track: _rows_shared(track, answer))
        k = track.departure(answer)
        if k is None:
            steps = in_steps(attempt.steps), in_steps(len(track.answer) - 1)
            return Finding(False, *steps, _TOO_FEW.format(steps=attempt.steps), sign="too few")
        return _departure(answer, track, k)

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        """Leaves a run that ends too soon to the check of the stop, once other cases show the method."""
        findings = super().judge_all(attempts)
        shown = (
            sum(bool(a.followed) and min(a.steps, len(a.track.envelope)) >= FEWEST_ROWS for a in attempts) > 1
        )
        return [None if shown and finding and finding.sign == "too few" else finding for finding in findings]


def _rows_shared(track: Track, answer: Array) -> int:
    k = track.departure(answer)
    return len(answer) if k is None else k


def _departure(answer: Array, track: Track, k: int) -> Finding:
    error, allowed = float(np.linalg.norm(answer[k] - track.answer[k])), track.envelope[k]
    sign, ratio, angle, is_slight = "", 0.0, 0.0, False
    if k and np.isfinite(error) and not np.linalg.norm(track.answer[k] - track.answer[k - 1]):
        sign = "moves"
    elif k and np.isfinite(error):
        taken, due = answer[k] - answer[k - 1], track.answer[k] - track.answer[k - 1]
        ratio = float(np.linalg.norm(taken) / np.linalg.norm(due))
        angle = float(np.degrees(np.arccos(np.clip(taken @ due / (ratio * (due @ due)), -1, 1))))
        sideways = np.linalg.norm(taken - (taken @ due) / (due @ due) * due)
        along = "reversed" if angle > 90 else "length"
        sign = "still" if not ratio else along if sideways <= 1e-3 * error else "direction"
        is_slight = sign == "direction" and angle < _LEAST_ANGLE
    times = f"{ratio:.4g}" if abs(ratio - 1) > 1e-3 else f"{ratio:.10g}"
    off, bound = figures(error, allowed)
    summary = _DEPARTS.format(k=k, error=off, allowed=bound) + _HOW["" if is_slight else sign].format(
        ratio=times, angle=angle
    )
    due_text, found_text = show_apart(track.answer[k].squeeze(), answer[k].squeeze())
    values = pair(f"x[{k}] = {due_text}", f"x[{k}] = {found_text}")
    return Finding(False, *pair(off, f"≤ {bound}"), summary, values, sign)


def sizeable_steps(attempt: Attempt) -> Array:
    """The first steps, while they are long enough for their angles to be exact."""
    steps = np.diff(attempt.answer[:9], axis=0)
    tiny = ~(lengths(steps) > 1e-2)
    return steps[: tiny.argmax()] if tiny.any() else steps
