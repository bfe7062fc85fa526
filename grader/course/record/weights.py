"""How much each assignment counts in the term."""

from collections.abc import Mapping

from grader.course.record.history import Change, now
from grader.course.record.store import Record


def weights_in(record: Record) -> dict[str, float]:
    return dict(map(tuple, record.database.rows("SELECT assignment, weight FROM weights")))


def set_weights(record: Record, weights: Mapping[str, float | None], author: str) -> None:
    """None takes a weight away."""
    with record.database.transaction() as change:
        known = weights_in(record)
        for name, weight in weights.items():
            if weight != known.get(name):
                change.execute("DELETE FROM weights WHERE assignment = ?", (name,))
                if weight is not None:
                    change.execute("INSERT INTO weights VALUES (?, ?)", (name, weight))
                earlier, value = ("" if each is None else f"{each:g}" for each in (known.get(name), weight))
                record.history.add(name, Change(now(), author, "", "weight in the term", earlier, value))
