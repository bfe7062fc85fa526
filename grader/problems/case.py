"""One set of inputs for a solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# What the checks and the oracles are built from, in a case's values.
OBJECTIVE, REGION, PROBLEM = "objective", "region", "problem"
AMBIENT_SEED = "ambient_seed"
"""The value that seeds `random` and `np.random` in the sandbox, where a case wants another than 0."""
WITH_OUR_SEARCH = "with_our_search"
"""The fact that marks a case on a fine point, which a solver with its own search is spared."""
ONLY_WITH = "only_with"
"""The fact that names an optional oracle. A solver that does without it is spared the case."""
STATED = "stated"
"""The fact that marks an instructor's own problem. It is kept even if round-off decides its end."""
CONSTANT = "constant"
"""The fact that holds the constant term of an instructor's quadratic, which a `Quadratic` leaves out."""
FROM_A_FAMILY = "from_a_family"
"""The fact that marks a case which nobody has tuned, so that round-off is put to a harder test on it."""
HIDDEN = "hidden"
"""The fact that marks a case drawn from the secret seed."""


@dataclass(frozen=True)
class Case:
    """The inputs of one call, and what the checks may know about them."""

    values: Mapping[str, Any]
    """Arguments by their names in the statement, and the data behind the oracles."""
    facts: Mapping[str, Any] = field(default_factory=dict)
    """What only the checks may know, such as the solution. Never sent to the sandbox."""

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def get(self, name: str, default: Any = None) -> Any:
        return self.values.get(name, default)

    def given(self, **values: Any) -> "Case":
        """This case with more values, or other ones."""
        return Case({**self.values, **{name: _stored(value) for name, value in values.items()}}, self.facts)

    def knowing(self, **facts: Any) -> "Case":
        return Case(self.values, {**self.facts, **{name: _stored(fact) for name, fact in facts.items()}})


def case(objective: object = None, **values: Any) -> Case:
    """A case from an objective and arguments. Lists become float arrays; tuples stay as they are."""
    if objective is not None:
        values[OBJECTIVE] = objective
    return Case({}).given(**values)


def _stored(value: Any) -> Any:
    if isinstance(value, list | np.ndarray):
        return np.array(value, dtype=float)
    return value.item() if isinstance(value, np.generic) else value
