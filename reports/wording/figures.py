"""Numbers and times as reports write them. Both languages use the decimal point, as code does."""

from datetime import datetime, timezone

from reports.data import Data


def number(value: float) -> str:
    """At most two decimals."""
    return f"{round(value, 2) + 0:.2f}".rstrip("0").rstrip(".")


def score(graded: Data) -> str:
    """Of a result or an exercise. Less than full marks is never rounded up to them."""
    earned, most = graded["score"], graded["max_score"]
    return number(most - 0.01 if most - 0.005 <= earned < most - 1e-6 else earned)


def score_out_of(graded: Data) -> str:
    return "?" if graded.get("form_only") else f"{score(graded)} / {number(graded['max_score'])}"


def percent(part: float, whole: float) -> int:
    """0 only for nothing, and 100 only for everything."""
    if part <= 0 or whole <= 0:
        return 0
    return round(100 * part / whole) if part >= whole - 1e-6 else min(99, max(1, round(100 * part / whole)))


def moment(time: datetime) -> str:
    """With its offset and not its zone's name, which `result.json` does not keep."""
    offset = time.utcoffset()
    return f"{time:%Y-%m-%d %H:%M}" + ("" if offset is None else f" {timezone(offset)}")


def residual(value: float) -> str:
    return f"{value:.1e}".replace("e-0", "e-").replace("e+0", "e+") if value else "0"


def shares(weights: list[float]) -> list[str]:
    """Percentages, to one decimal at most, that add up to 100: the largest remainders are rounded up."""
    exact = [1000 * weight / (sum(weights) or 1) for weight in weights]
    tenths = [int(value + 1e-9) for value in exact]
    by_remainder = sorted(range(len(exact)), key=lambda i: tenths[i] - exact[i])
    for index in by_remainder[: round(sum(exact)) - sum(tenths)]:
        tenths[index] += 1
    return [number(value / 10) for value in tenths]
