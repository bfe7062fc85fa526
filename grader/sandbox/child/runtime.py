"""Makes the interpreter a repeatable, forgiving place for student code. Done once, before any job."""

import contextlib
import importlib
import os
import pkgutil
import random
import sys
import time
import warnings
from typing import Any

import numpy as np

import grader.problems
from grader.sandbox.child.library_imports import LibraryImports
from grader.sandbox.child.optimisers import OptimiserGuard
from grader.sandbox.child.printing import Printed, speed_up_array_printing
from grader.sandbox.compat import old_numpy
from grader.sandbox.compat.console import Console
from grader.sandbox.compat.pools import replace_pools

LONGEST_SKIPPED_SLEEP = 5.0

# Students import these often, and a fork inherits them for nothing.
_COMMON = ("numpy.linalg", "numpy.random", "numpy.typing", "copy", "cmath", "fractions", "csv", "timeit")


class Runtime:
    def __init__(self, hidden_packages: frozenset[str]) -> None:
        _preload()
        warnings.simplefilter("ignore")
        np.seterr(all="ignore")
        old_numpy.restore()
        speed_up_array_printing()
        _skip_short_sleeps()
        _seed_unseeded_generators()
        # Students clear the screen this way. No shell starts, on any path.
        vars(os)["system"] = lambda command: 1
        vars(time).setdefault("clock", time.perf_counter)
        sys.dont_write_bytecode = True
        self.printed = Printed()
        self.console = Console()
        self.optimisers = OptimiserGuard()
        self.library_imports = LibraryImports(hidden_packages, after=self._adapt_new_modules)
        replace_pools()

    def _adapt_new_modules(self) -> None:
        self.optimisers.guard_new_modules()
        replace_pools()

    def begin(self, seed: int = 0) -> None:
        """Before the loading, and before each case."""
        random.seed(seed)
        np.random.seed(seed)
        self.printed.capture()
        self.console.reset()


def _preload() -> None:
    problems = [module.name for module in pkgutil.walk_packages(grader.problems.__path__, "grader.problems.")]
    for name in (*_COMMON, *problems):
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    # BLAS maps its buffers on first use, and ends the process if a memory limit refuses them.
    np.linalg.solve(np.eye(2) @ np.eye(2), np.ones(2))


def _skip_short_sleeps() -> None:
    """A pause for an animation takes no time. A longer one is a hang, and ends as a timeout."""
    real_sleep = time.sleep

    def sleep(seconds: float) -> None:
        if not 0 <= seconds <= LONGEST_SKIPPED_SLEEP:
            real_sleep(seconds)

    time.sleep = sleep  # type: ignore[assignment]


def _seed_unseeded_generators() -> None:
    real_default_rng = np.random.default_rng

    def default_rng(seed: Any = None) -> np.random.Generator:
        return real_default_rng(random.getrandbits(64) if seed is None else seed)

    np.random.default_rng = default_rng
