"""What is wrong or weak in an exercise that a plug-in declares, beyond how its own solvers are graded."""

import inspect
import json
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, takewhile

import numpy as np

from grader.authoring.exercise import Exercise
from grader.authoring.origins import RAISED_BY_AUTHORS, Origin, cause_of
from grader.authoring.problem_families import case_from
from grader.authoring.solvers import Solver, answer_of
from grader.key.envelope import UnfitCase, expect
from grader.key.in_process import InProcessRunner
from grader.key.model import ExerciseKey
from grader.key.mutants import Mutation
from grader.key.sampling import draws, fit_case
from grader.problems.case import Case
from grader.problems.serialisation import encode
from grader.text import tr
from grader.validation.branches import untaken_branches
from grader.validation.derivatives import wrong_derivatives
from grader.validation.survivors import with_variations, wrong_survivors

_SEED = "validate"
_DRAWS = 30
_SECONDS_FOR_ERRORS, _SECONDS_FOR_EDITS = 3, 15
_ESCAPED = re.compile(r"[\a\b\f\v\r][a-z]+|\n(abla|eq)\b|\t(ext|heta|imes|op|au)\b")
_LETTERS = str.maketrans(
    {code: f"\\{letter}" for code, letter in zip("\a\b\f\v\r\n\t", "abfvrnt", strict=True)}
)


@dataclass
class Examination:
    """Each finding begins with its file and line."""

    exercise: Exercise
    """With the assignment's settings."""
    key: ExerciseKey
    run: InProcessRunner
    origin: Origin
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    edits: int = 0
    """How many small edits of the reference were tried."""

    def examine(self) -> None:
        drawn = list(_for_a_while(islice(draws(self.exercise, _SEED), _DRAWS), _SECONDS_FOR_ERRORS))
        for wrong in wrong_derivatives([*self.exercise.public, *drawn]):
            (self.warnings if wrong.may_be_meant else self.problems).append(wrong.at_its_line(self.origin))
        self._solvers_that_raise([*self.exercise.public, *drawn])
        self._cases_left_out()
        self._draws_without_the_seed()
        self._lost_backslashes()
        if not self.problems:
            self.try_wrong_solvers()

    def _solvers_that_raise(self, drawn: Sequence[Case]) -> None:
        """A case on which a right solver raises is drawn again, so the branch behind it goes untested."""
        for solver in (self.exercise.reference, *(variant.solver for variant in self.exercise.variants)):
            if errors := [
                error
                for error in _errors(solver, _for_a_while(drawn, _SECONDS_FOR_ERRORS))
                if self.origin.line_of(error)
            ]:
                self._raised(
                    errors,
                    tr(
                        f"That is on {len(errors)} of {len(drawn)} cases tried, which are left out.",
                        f"Ocurre en {len(errors)} de {len(drawn)} casos probados, que se descartan.",
                    ),
                )
                break
        cases = [expected.case for expected in self.key.cases]
        for mistake in self.exercise.mistakes:
            for solver in mistake.forms:
                errors = [error for error in _errors(solver, cases) if isinstance(error, Exception)]
                if len(errors) == len(cases) or any(map(_is_never_meant, errors)):
                    self._raised(
                        errors,
                        tr(
                            f"The mistake `{mistake.id}` raises this, and should give an answer.",
                            f"El error `{mistake.id}` lanza esto, y debería dar una respuesta.",
                        ),
                    )

    def _raised(self, errors: Sequence[BaseException], consequence: str) -> None:
        slips = list(filter(_is_never_meant, errors))
        error = (slips or errors)[0]
        found = f"{self.origin.of(error)}: {cause_of(error)} {consequence}"
        (self.problems if slips else self.warnings).append(found)

    def _draws_without_the_seed(self) -> None:
        families = {family: partial(case_from, family) for family in self.exercise.problems}
        drawers = {inspect.unwrap(drawer): drawer for drawer in self.exercise.hidden} | families
        for function, draw in drawers.items():
            first, again, *others = (draw(np.random.default_rng(seed)) for seed in (0, 0, 1, 2, 3))
            if not _is_same_case(first, again):
                message = tr(
                    "this draws without `rng`, so a regrade may get other cases. Write `rng.normal(size=3)`, "
                    "not `np.random.randn(3)`.",
                    "esto sortea sin `rng`, así que al recalificar puede haber otros casos. Escribe "
                    "`rng.normal(size=3)`, no `np.random.randn(3)`.",
                )
            elif first and function in families and all(_is_same_case(first, other) for other in others):
                message = tr(
                    "this gives the same problem every time, so the hidden cases hide little. Use `rng`.",
                    "esto da siempre el mismo problema, así que los casos ocultos ocultan poco. Usa `rng`.",
                )
            else:
                continue
            self.warnings.append(f"{self.origin.of_part('hidden', function)}: {message}")

    def _lost_backslashes(self) -> None:
        statement = self.exercise.statement
        if lost := _ESCAPED.search(statement.en + statement.es):
            message = tr(
                'Python has read `{command}` as a control code. Write the statement as a raw string: r"...".',
                'Python ha leído `{command}` como un carácter de control. Escribe el enunciado como r"...".',
                command=lost[0].translate(_LETTERS),
            )
            self.warnings.append(f"{self.origin.of_part('statement')}: {message}")

    def _cases_left_out(self) -> None:
        exercise = self.exercise
        for number, case in enumerate(
            () if exercise.public is exercise.defaults.get("public") else exercise.public, 1
        ):
            try:
                expect(exercise, case, self.run)
            except UnfitCase as why:
                message = tr(
                    f"public case {number} is left out: {why}.",
                    f"se descarta el caso público {number}: {why}.",
                )
                self.warnings.append(f"{self.origin.of_part('public')}: {message}")
        # The drawers of one family are one function to its author.
        reasons: dict[object, list[str]] = {}
        for drawer in exercise.hidden:
            try:
                fit_case(exercise, drawer, _SEED, self.run)
                reasons.setdefault(inspect.unwrap(drawer), []).append("")
            except UnfitCase as why:
                reasons.setdefault(inspect.unwrap(drawer), []).append(str(why))
        for function, (reason, *others) in reasons.items():
            if reason and all(others):
                message = tr(
                    f"no case that this draws is fit to grade with: {reason}.",
                    f"ningún caso de los que genera sirve para calificar: {reason}.",
                )
                self.warnings.append(f"{self.origin.of_part('hidden', function)}: {message}")

    def try_wrong_solvers(self) -> None:
        """Warns of the branches that no case takes, and of the edits that pass."""
        mutation = Mutation(self.exercise, self.run, self.key.cases)
        if not mutation.code.source:
            return
        found = untaken_branches(mutation.code, self.run, (expected.case for expected in self.key.cases))
        models = draws(self.exercise, _SEED) if self.exercise.hidden else self.exercise.public
        further = _for_a_while(with_variations(models, self.exercise.parameters), _SECONDS_FOR_EDITS)
        found += wrong_survivors(mutation, further, {line for line, _ in found})
        self.edits = mutation.tried
        place = Origin(mutation.code.file, mutation.code.source)
        self.warnings += [f"{place.at(line)}: {said}" for line, said in sorted(found, key=lambda one: one[0])]
        for error in mutation.crashes[:1]:
            consequence = tr(
                "A check raises this on a wrong answer.",
                "Una comprobación lo lanza ante una respuesta incorrecta.",
            )
            self.warnings.append(f"{self.origin.of(error)}: {cause_of(error)} {consequence}")


def _errors(solver: Solver, cases: Iterable[Case]) -> Iterator[BaseException]:
    for case in cases:
        try:
            answer_of(solver, case)
        except RAISED_BY_AUTHORS as error:
            yield error
            if not isinstance(error, Exception):
                return


def _for_a_while(cases: Iterable[Case], seconds: float) -> Iterator[Case]:
    """As many as can be dealt with in that time, so that a slow reference does not hold its author up."""
    end = time.process_time() + seconds
    return takewhile(lambda _: time.process_time() < end, cases)


def _is_never_meant(error: BaseException) -> bool:
    """A misspelt name, and not a solver that gives up on a hard case."""
    return type(error) in (NameError, AttributeError, ModuleNotFoundError) and "NoneType" not in str(error)


def _is_same_case(one: object, other: object) -> bool:
    values = [encode(getattr(drawn, "values", None)) for drawn in (one, other)]
    return json.dumps(values[0]) == json.dumps(values[1])
