"""Chooses an exercise's cases: the fixed ones, one for each drawer, and more to expose wrong solvers."""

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
from grader.key.mutants import Mutation
from grader.key.signatures import KnownMistake
from grader.problems.case import Case
from grader.text import tr

_TRIES = 60
_EXTRA_DRAWS = 60
_FURTHER_DRAWS, _MOST_FOR_MUTANTS = 120, 16
_MOST_ENDLESS = 3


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
                if self.exercise.public is self.exercise.defaults.get("public"):
                    self._add_one_from(self.exercise.hidden[number - 1], number, "public")
                else:
                    self.unfit.append(
                        tr(f"public case {number}: {reason}", f"caso público {number}: {reason}")
                    )

    def add_solved(self, cases: Iterable[Expected]) -> None:
        for expected in cases:
            self._add(expected)

    def add_drawn(self, seed: str, count: int | None = None) -> None:
        first = len(self.cases)
        drawers = list(islice(cycle(self.exercise.hidden), count or len(self.exercise.hidden)))
        for index, drawer in enumerate(drawers):
            self._add_one_from(drawer, index, seed)
        if not self.cases[first:]:
            return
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
        if self.exercise.problems:
            mutation = Mutation(self.exercise, self.run, self.cases, near_misses=True)
            for expected, _ in islice(mutation.exposures(draws(self.exercise, seed)), _MOST_FOR_MUTANTS):
                self._add(expected)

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

    def _add_one_from(self, drawer: Drawer, index: int, seed: str) -> None:
        try:
            self._add(self._draw(drawer, f"{seed}/{index}"))
        except UnfitCase as reason:
            self.unfit.append(str(reason))

    def _draw(self, drawer: Drawer, seed: str) -> Expected:
        return fit_case(self.exercise, drawer, seed, self.run)

    def _add_one_where(self, suits: Callable[..., bool], solvers: Sequence[Solver], seed: str) -> None:
        """Draws a case that `suits`, which is given what each of the solvers leaves on it."""
        for index, drawer in enumerate(islice(cycle(self.exercise.hidden), _EXTRA_DRAWS)):
            with suppress(UnfitCase):
                expected = self._draw(drawer, f"{seed}/{index}")
                if suits(*(imprint(self.exercise, solver, expected, self.run) for solver in solvers)):
                    return self._add(expected)
        return None


def fit_case(exercise: Exercise, drawer: Drawer, seed: str, run: InProcessRunner) -> Expected:
    """The first of its draws that is fit to grade with."""
    rng, reason = _generator(exercise, seed), UnfitCase(tr("no case is drawn", "no se genera ningún caso"))
    endless = 0
    for _ in range(_TRIES):
        if endless < _MOST_ENDLESS and (case := drawer(rng)) is not None:
            try:
                return expect(exercise, case, run)
            except UnfitCase as error:
                reason = error
                endless += bool(error.failure and error.failure.is_endless)
    raise reason


def draws(exercise: Exercise, seed: str) -> Iterator[Case]:
    """Further cases from each drawer in turn, fit or not."""
    rng = _generator(exercise, f"{seed}/further")
    return filter(None, (drawer(rng) for drawer in islice(cycle(exercise.hidden), _FURTHER_DRAWS)))


def _generator(exercise: Exercise, seed: str) -> np.random.Generator:
    digest = hashlib.sha256(f"{exercise.id}/{seed}".encode(errors="replace")).digest()
    return np.random.default_rng(int.from_bytes(digest))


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
