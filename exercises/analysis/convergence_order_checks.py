"""The symptom of a ratio returned for an order."""

from dataclasses import dataclass

from grader.api import Code, Scorecard, Symptom


@dataclass(frozen=True)
class RatioForOrder(Symptom):
    """The first number returned is the quotient of the last two errors."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        pairs = [(a.answer[0], a.case["errors"][-1] / a.case["errors"][-2]) for a in card.answered]
        alike = [
            abs(found - ratio) <= 0.05 * ratio or abs(found * ratio - 1) <= 0.05 for found, ratio in pairs
        ]
        return sum(alike) > 1 and all(
            abs(found - ratio) <= 0.2 or same for (found, ratio), same in zip(pairs, alike, strict=True)
        )
