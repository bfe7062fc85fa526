"""How a method judges a solver that makes a choice which the statement would have made for it."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from grader.checks.trajectory import Trajectory
from grader.problems.case import Array, Case
from grader.sandbox.protocol import CaseRun

ON_THE_RAY = 1e-6
"""How far a step may be from the method's direction, relative to its length."""


@dataclass(frozen=True, kw_only=True)
class StepRule(ABC):
    """Says which steps a method allows, where a solver has a search or a safeguard of its own.

    Subclass it as a frozen dataclass: it travels in the answer key.
    """

    needs_search: bool = True
    """It applies only to a solver that tries steps out."""
    unless_given: tuple[str, ...] = ()
    """A solver that takes all of these parameters is held to them instead."""

    @abstractmethod
    def nearest_step(self, trajectory: Trajectory, x: Array, g: Array, step: Array) -> Array:
        """Of the steps allowed from x, where the gradient is g, the one most like the step taken."""


@dataclass(frozen=True, kw_only=True)
class Downhill(StepRule):
    """Any step along −∇f."""

    def nearest_step(self, trajectory: Trajectory, x: Array, g: Array, step: Array) -> Array:
        return scaled_to(-g, step)


@dataclass(frozen=True, kw_only=True)
class AnswerRule(ABC):
    """Says what a solver should return, where that depends on the points that it chose to evaluate.

    Subclass it as a frozen dataclass: it travels in the answer key.
    """

    @abstractmethod
    def answer(self, case: Case, run: CaseRun, given: Collection[str]) -> Array | None:
        """The answer due, or None if the calls are not the method's. `given` are its arguments."""


def scaled_to(direction: Array, step: Array, most: float = np.inf) -> Array:
    """The multiple of a direction that is as long as the step, but at most `most` times the direction."""
    length = max(float(np.linalg.norm(direction)), 1e-300)
    return min(float(np.linalg.norm(step) / length), most) * direction
