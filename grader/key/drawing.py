"""Chooses an exercise's cases: the fixed ones, one for each drawer, and more until every mistake shows."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle, islice

import numpy as np

from grader.checks.attempt import Expected
from grader.diagnosis.known import KnownMistake
from grader.key.exercise import Drawer, Exercise, Mistake, Solver
from grader.key.expecting import UnfitCase, expect
from grader.key.mistakes import Imprint, imprint
from grader.key.trusted import Runner

_TRIES = 60
_EXTRA_DRAWS = 60


@dataclass
class Casebook:
    exercise: Exercise
    run: Runner
    cases: list[Expected] = field(default_factory=list)
    unfit: list[str] = field(default_factory=list)
    """Why a public case or a drawer was left out."""
    _imprints: list[list[Imprint]] = field(default_factory=list)

    def add_public(self) -> None:
        for number, case in enumerate(self.exercise.public, start=1):
            try:
                self._add(expect(self.exercise, case, self.run))
            except UnfitCase as reason:
                self.unfit.append(f"public case {number}: {reason}")

    def add_drawn(self, seed: str, count: int | None = None) -> None:
        first = len(self.cases)
        drawers = list(islice(cycle(self.exercise.hidden), count or len(self.exercise.hidden)))
        for index, drawer in enumerate(drawers):
            try:
                self._add(self._draw(drawer, f"{seed}/{index}"))
            except UnfitCase as reason:
                self.unfit.append(f"drawer {index + 1}: {reason}")
        for index, (_, solver) in enumerate(self._forms()):
            if not any(imprints[index][1] for imprints in self._imprints[first:]):
                self._expose(solver, f"{seed}/mistake {index}")

    def known_mistakes(self) -> Iterator[KnownMistake]:
        for index, (mistake, _) in enumerate(self._forms()):
            imprints = [row[index] for row in self._imprints]
            by_output = mistake.symptom is None or mistake.symptom.is_fallback
            footprints = tuple(footprint for footprint, _ in imprints) if by_output else ()
            exposed_on = tuple(i for i, (_, loses) in enumerate(imprints) if loses)
            yield KnownMistake(
                mistake.id,
                mistake.message,
                mistake.hint,
                footprints,
                exposed_on,
                mistake.symptom,
                mistake.misprint,
            )

    def _forms(self) -> Sequence[tuple[Mistake, Solver]]:
        return [(mistake, solver) for mistake in self.exercise.mistakes for solver in mistake.forms]

    def _add(self, expected: Expected) -> None:
        self.cases.append(expected)
        self._imprints.append(
            [imprint(self.exercise, solver, expected, self.run) for _, solver in self._forms()]
        )

    def _draw(self, drawer: Drawer, seed: str) -> Expected:
        digest = hashlib.sha256(f"{self.exercise.id}/{seed}".encode(errors="replace")).digest()
        rng, reason = np.random.default_rng(int.from_bytes(digest)), UnfitCase("it gives no case")
        for _ in range(_TRIES):
            if (case := drawer(rng)) is not None:
                try:
                    return expect(self.exercise, case, self.run)
                except UnfitCase as error:
                    reason = error
        raise reason

    def _expose(self, solver: Solver, seed: str) -> None:
        for index, drawer in enumerate(islice(cycle(self.exercise.hidden), _EXTRA_DRAWS)):
            with suppress(UnfitCase):
                expected = self._draw(drawer, f"{seed}/{index}")
                if imprint(self.exercise, solver, expected, self.run)[1]:
                    return self._add(expected)
        return None
