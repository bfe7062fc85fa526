"""Chooses an exercise's cases: the fixed ones, one for each drawer, and more to tell the mistakes apart."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, cycle, islice

import numpy as np

from grader.authoring.exercise import Drawer, Exercise, Mistake, Solver
from grader.checks.attempt import Expected
from grader.key.envelope import UnfitCase, expect
from grader.key.in_process import InProcessRunner
from grader.key.mistakes import Imprint, imprint
from grader.key.signatures import KnownMistake

_TRIES = 60
_EXTRA_DRAWS = 60


@dataclass
class CaseSampler:
    """Gathers the cases of one exercise, with what each known mistake leaves on them."""

    exercise: Exercise
    run: InProcessRunner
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

    def add_solved(self, cases: Iterable[Expected]) -> None:
        for expected in cases:
            self._add(expected)

    def add_drawn(self, seed: str, count: int | None = None) -> None:
        first = len(self.cases)
        drawers = list(islice(cycle(self.exercise.hidden), count or len(self.exercise.hidden)))
        for index, drawer in enumerate(drawers):
            try:
                self._add(self._draw(drawer, f"{seed}/{index}"))
            except UnfitCase as reason:
                self.unfit.append(f"drawer {index + 1}: {reason}")
        forms = self._forms()
        for index, (mistake, solver) in enumerate(forms):
            if not any(_shows(row[index], mistake) for row in self._imprints[first:]):
                self._add_one_where(partial(_shows, mistake=mistake), [solver], f"{seed}/mistake {index}")
        compared = [index for index, (mistake, _) in enumerate(forms) if mistake.is_known_by_output]
        for i, j in combinations(compared, 2):
            if forms[i][0].id != forms[j][0].id and not any(
                _differ(row[i], row[j]) for row in self._imprints
            ):
                self._add_one_where(_differ, [forms[i][1], forms[j][1]], f"{seed}/mistakes {i} {j}")

    def known_mistakes(self) -> Iterator[KnownMistake]:
        for index, (mistake, _) in enumerate(self._forms()):
            imprints = [row[index] for row in self._imprints]
            signatures = tuple(signature for signature, _ in imprints) if mistake.is_known_by_output else ()
            exposed_on = tuple(i for i, (_, loses) in enumerate(imprints) if loses)
            yield KnownMistake(
                mistake.id,
                mistake.message,
                mistake.hint,
                signatures,
                exposed_on,
                mistake.symptom,
                mistake.misprint,
                repaired_by=mistake.repaired_by,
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

    def _add_one_where(self, suits: Callable[..., bool], solvers: Sequence[Solver], seed: str) -> None:
        """Draws a case that `suits`, which is given what each of the solvers leaves on it."""
        for index, drawer in enumerate(islice(cycle(self.exercise.hidden), _EXTRA_DRAWS)):
            with suppress(UnfitCase):
                expected = self._draw(drawer, f"{seed}/{index}")
                if suits(*(imprint(self.exercise, solver, expected, self.run) for solver in solvers)):
                    return self._add(expected)
        return None


def _shows(left: Imprint, mistake: Mistake) -> bool:
    """Whether a case exposes a mistake. An endless loop costs points, but does not say which it is."""
    signature, loses = left
    return loses and not (
        mistake.is_known_by_output and signature.failure == "cut" and signature.departure is None
    )


def _differ(first: Imprint, second: Imprint) -> bool:
    one, other = first[0], second[0]
    if (
        one.failure != other.failure
        or one.rows.shape != other.rows.shape
        or abs(one.length - other.length) > 2
    ):
        return True
    return not np.allclose(one.rows, other.rows, rtol=1e-4, atol=1e-4, equal_nan=True)
