"""The work that a search may do. It is counted and not timed, so that every machine finds the same repair."""

from dataclasses import dataclass

TOTAL = 380_000
"""In passes of a loop and calls of an oracle, of about 10 µs each. Other work counts at these rates."""
AN_EDIT, A_VERDICT, A_REPLAY, A_READING, A_CONFIRMATION = 8, 12, 200, 600, 4000
A_JOB, A_STATEMENT_LOADED = 1500, 15
SYMBOLIC = 15
"""How much slower code is that computes with SymPy."""


@dataclass
class Budget:
    """A share of the work. What is spent from it is spent from the whole too."""

    left: int = TOTAL
    whole: "Budget | None" = None

    def spend(self, work: int) -> None:
        self.left -= work
        if self.whole:
            self.whole.spend(work)

    def share(self, fraction: float) -> "Budget":
        return Budget(int(self.left * fraction), self)
