"""What worked in the older SciPy on a student's own machine works here too."""

import importlib
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import ModuleType
from typing import Any

import numpy as np


def restore(name: str, wanted: Sequence[str], module: Any) -> None:
    """Puts back into a module that was just imported the names that are wanted from it and are gone."""
    if name == "scipy.misc" or (name == "scipy" and "misc" in wanted):
        vars(importlib.import_module("scipy.misc")).setdefault("derivative", _derivative)
    elif name.count(".") == 2 and name.startswith("scipy.") and isinstance(module, ModuleType):
        # `scipy.optimize.linesearch` and its like became private.
        with suppress(ImportError):
            private = vars(importlib.import_module("._".join(name.rsplit(".", 1))))
            vars(module).update({one: private[one] for one in wanted if one in private})


def _derivative(
    func: Callable[..., Any], x0: Any, dx: float = 1.0, n: int = 1, args: Any = (), order: int = 3
) -> Any:
    offsets = np.arange(order) - order // 2
    weights = np.linalg.inv(np.vander(offsets, increasing=True))[n] * math.factorial(n)
    return sum(w * func(x0 + k * dx, *args) for w, k in zip(weights, offsets, strict=True)) / dx**n
