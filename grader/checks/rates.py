"""How fast the error falls. The theory is what the report explains; the reference's run sets the bar."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import FEWEST_ROWS, Attempt
from grader.checks.check import Check
from grader.checks.trajectory import lengths
from grader.feedback import Finding
from grader.problems.case import OBJECTIVE, Array, Case
from grader.text import Text

ROUND_OFF = 1e-13


@dataclass(frozen=True, kw_only=True)
class Rate(Check):
    """It needs the fact `solution`."""

    tolerance: float = 0.25
    """The share of the reference's speed that may be missing."""
    of_value: bool = False
    """Measure f − f* instead of the distance to the solution."""

    id = "rate"
    needs_given_steps = True
    setting = "rate"
    fault = Text(
        "It converges more slowly than the method should.", "Converge más despacio de lo que debería."
    )

    @property
    def quantity(self) -> str:
        return "f(x) − f*" if self.of_value else "‖x − x*‖"

    @abstractmethod
    def speed(self, errors: Array) -> float:
        """How fast at least three errors fall. Larger is faster, and 0 is no progress."""

    @abstractmethod
    def express(self, speed: float) -> Text: ...

    def theory(self, case: Case, errors: Array) -> tuple[Text, Array] | None:
        """The label and the curve of the theoretical rate, given the reference's errors."""
        return None

    def errors(self, case: Case, rows: Array) -> Array:
        """The error at each row, up to the first that drowns in round-off."""
        solution = np.atleast_1d(case.facts["solution"])
        if self.of_value:
            least = case[OBJECTIVE].value(solution)
            errors, scale = np.array([case[OBJECTIVE].value(x) for x in rows]) - least, 1 + abs(least)
        else:
            errors, scale = lengths(rows - solution), 1 + math.sqrt(solution.dot(solution))
        drowned = errors <= ROUND_OFF * scale
        return np.array(errors[: drowned.argmax()] if drowned.any() else errors)

    def judge(self, attempt: Attempt) -> Finding | None:
        if "solution" not in attempt.case.facts:
            return None
        due = self.errors(attempt.case, attempt.track.answer)
        if len(due) < 4 or not (bar := self.speed(due)) > 0:
            return None
        errors = self.errors(attempt.case, attempt.answer)
        if len(attempt.answer) < FEWEST_ROWS and attempt.track.departure(attempt.answer) is None:
            return None
        speed = self.speed(errors) if len(errors) >= 3 and np.isfinite(errors).all() else math.nan
        # On the same path, a different estimate comes only from where the two runs end.
        keeps_pace = len(errors) <= len(due) + 1 or errors[: 3 * len(due)].min() <= 10 * due[-2]
        passed = speed >= (1 - self.tolerance) * bar or bool(attempt.followed and keeps_pace)
        theory = self.theory(attempt.case, due[:3])
        expected = self.express(bar)
        if theory and theory[0] != expected:
            expected += (
                Text(" (reference; the theory promises ", " (referencia; la teoría garantiza ")
                + theory[0]
                + Text.same(")")
            )
        measured = Text("not measurable", "no se puede medir") if math.isnan(speed) else self.express(speed)
        return Finding(passed, measured, expected)


@dataclass(frozen=True, kw_only=True)
class LinearRate(Rate):
    """The theory is e_k ≤ factor·rateᵏ·e_0, where a case has the fact `rate`."""

    factor: float = 1.0

    title = Text("Linear convergence", "Convergencia lineal")

    def speed(self, errors: Array) -> float:
        middle = (len(errors) - 1) // 2
        return math.log(errors[middle] / errors[-1]) / (len(errors) - 1 - middle)

    def express(self, speed: float) -> Text:
        return Text(f"×{_ratio(speed):.3g} a step", f"×{_ratio(speed):.3g} por paso")

    def theory(self, case: Case, errors: Array) -> tuple[Text, Array] | None:
        if (rate := case.facts.get("rate")) is None:
            return None
        label = Text(f"×{rate:.3g} a step", f"×{rate:.3g} por paso")
        return label, self.factor * errors[0] * rate ** np.arange(len(errors))


@dataclass(frozen=True, kw_only=True)
class SuperlinearRate(Rate):
    title = Text("Superlinear convergence", "Convergencia superlineal")

    def speed(self, errors: Array) -> float:
        last = errors[-4:]
        return math.log(last[0] / last[-1]) / (len(last) - 1)

    def express(self, speed: float) -> Text:
        ratio = _ratio(speed)
        return Text(f"×{ratio:.2g} a step at the end", f"×{ratio:.2g} por paso al final")

    def theory(self, case: Case, errors: Array) -> tuple[Text, Array]:
        """The theory fixes no curve. This one has ratios that fall steadily, and ends with the reference."""
        label = Text("a ratio that tends to 0", "una razón que tiende a 0")
        return label, errors[0] * (errors[-1] / errors[0]) ** np.linspace(0, 1, len(errors)) ** 2


@dataclass(frozen=True, kw_only=True)
class QuadraticRate(Rate):
    title = Text("Convergence of order 2", "Convergencia de orden 2")

    def speed(self, errors: Array) -> float:
        before, middle, last = errors[-3:]
        return math.log(last / middle) / math.log(middle / before) if last < middle < before else 0.0

    def express(self, speed: float) -> Text:
        return Text(f"order {speed:.2g}", f"orden {speed:.2g}")

    def theory(self, case: Case, errors: Array) -> tuple[Text, Array]:
        """e_{k+1} = C·e_k², traced back from the reference's last two errors."""
        C = errors[-1] / errors[-2] ** 2
        curve = (C * errors[-1]) ** (0.5 ** np.arange(len(errors))[::-1]) / C
        return Text("order 2", "orden 2"), curve


@dataclass(frozen=True, kw_only=True)
class SublinearRate(Rate):
    """On the best value so far, since these methods need not descend."""

    power: float | None = None
    """The theory's p in O(1/kᵖ)."""
    of_value: bool = True

    title = Text("Rate of convergence", "Velocidad de convergencia")

    def speed(self, errors: Array) -> float:
        return math.log(errors[0] / errors.min()) / math.log(len(errors))

    def express(self, speed: float) -> Text:
        return Text.same(f"1/k^{speed:.2g}")

    def theory(self, case: Case, errors: Array) -> tuple[Text, Array] | None:
        if self.power is None:
            return None
        decay = (1.0 + np.arange(len(errors))) ** -self.power
        label = Text.same(
            {0.5: "O(1/√k)", 1: "O(1/k)", 2: "O(1/k²)"}.get(self.power, f"O(1/k^{self.power:g})")
        )
        return label, (errors / decay).max() * decay


def _ratio(speed: float) -> float:
    return math.exp(min(-speed, 700))
