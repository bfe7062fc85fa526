"""What is wrong or weak in an exercise that a plug-in declares, beyond how its own solvers are graded."""

import inspect
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, takewhile

import numpy as np

from grader.authoring.exercise import Exercise
from grader.authoring.origins import RAISED_BY_AUTHORS, Origin, cause_of
from grader.authoring.solvers import Solver, answer_of
from grader.key.envelope import UnfitCase, expect
from grader.key.in_process import InProcessRunner
from grader.key.model import ExerciseKey
from grader.key.mutants import Mutant, Mutation
from grader.key.sampling import draws, fit_case
from grader.problems.case import Case
from grader.text import tr
from grader.validation.branches import untaken_branches
from grader.validation.derivatives import wrong_derivatives

_SEED = "validate"
_NEVER_MEANT = (NameError, AttributeError, ImportError)
_DRAWS_FOR_ERRORS, _PLAIN_DRAWS = 30, 40
_PROMISES = ("capped", "converges")
_MOST_ON_A_LINE, _MOST_SHOWN = 2, 12
_ESCAPED = re.compile(r"[\a\b\f\v\r][a-z]+|\n(abla|eq)\b|\t(ext|heta|imes|op|au)\b")
_LETTERS = str.maketrans(
    {code: f"\\{letter}" for code, letter in zip("\a\b\f\v\r\n\t", "abfvrnt", strict=True)}
)
_WIDEST_CODE, _CONTEXT = 50, 15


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
        drawn = list(islice(draws(self.exercise, _SEED), _DRAWS_FOR_ERRORS))
        for wrong in wrong_derivatives([*self.exercise.public, *drawn]):
            found = f"{self.origin.of_part(part=wrong.method)}: {wrong.message}"
            (self.warnings if wrong.may_be_meant else self.problems).append(found)
        self._solvers_that_raise([*self.exercise.public, *drawn])
        self._cases_left_out()
        self._lost_backslashes()
        if not self.problems:
            self.try_wrong_solvers()

    def _solvers_that_raise(self, drawn: Sequence[Case]) -> None:
        """A case on which a right solver raises is drawn again, so the branch behind it goes untested."""
        for solver in (self.exercise.reference, *(variant.solver for variant in self.exercise.variants)):
            if errors := [error for error in _errors(solver, drawn) if self.origin.line_of(error)]:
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
                if len(errors) == len(cases) or any(isinstance(error, _NEVER_MEANT) for error in errors):
                    self._raised(
                        errors,
                        tr(
                            f"The mistake `{mistake.id}` raises this, and should give an answer.",
                            f"El error `{mistake.id}` lanza esto, y debería dar una respuesta.",
                        ),
                    )

    def _raised(self, errors: Sequence[BaseException], consequence: str) -> None:
        slips = [error for error in errors if isinstance(error, _NEVER_MEANT)]
        error = (slips or errors)[0]
        found = f"{self.origin.of(error)}: {cause_of(error)} {consequence}"
        (self.problems if slips else self.warnings).append(found)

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
        found += self._edits_that_pass(mutation, Counter(line for line, _ in found))
        self.edits = mutation.tried
        place = Origin(mutation.code.file, mutation.code.source)
        self.warnings += [f"{place.at(line)}: {said}" for line, said in sorted(found, key=lambda one: one[0])]
        for error in mutation.crashes[:1]:
            consequence = tr(
                "A check raises this on a wrong answer.",
                "Una comprobación lo lanza ante una respuesta incorrecta.",
            )
            self.warnings.append(f"{self.origin.of(error)}: {cause_of(error)} {consequence}")

    def _edits_that_pass(self, mutation: Mutation, reported: Counter[int]) -> list[tuple[int, str]]:
        """Only those that lose points on some other case, since the rest may well be right solutions."""
        plain = list(islice(draws(self.exercise, _SEED), _PLAIN_DRAWS))
        rng, models = np.random.default_rng(0), plain or [expected.case for expected in self.key.cases]
        varied = [_varied(model, self.exercise.parameters, rng) for model in (models * 9)[: 2 * _PLAIN_DRAWS]]
        further = chain(*zip(plain, varied, varied[_PLAIN_DRAWS:], strict=False)) if plain else varied
        by_line: dict[tuple[int, str], list[str]] = {}
        for _, exposed in mutation.exposures(further):
            for mutant in exposed:
                line, of_argument = mutant.lines[0], mutant.before * mutant.is_of_an_argument
                is_reached = of_argument or not mutation.reached.isdisjoint(mutant.lines)
                said = by_line.setdefault((line, of_argument), [])
                if (
                    is_reached
                    and len(said) < (1 if of_argument or reported[line] else _MOST_ON_A_LINE)
                    and mutation.passes_all(mutant)
                ):
                    said.append(_worded(mutant))
        rounds = sorted((n, line, said) for (line, _), all_ in by_line.items() for n, said in enumerate(all_))
        return [(line, said) for _, line, said in rounds[:_MOST_SHOWN]]


def _errors(solver: Solver, cases: Iterable[Case]) -> Iterator[BaseException]:
    for case in cases:
        try:
            answer_of(solver, case)
        except RAISED_BY_AUTHORS as error:
            yield error
            if not isinstance(error, Exception):
                return


def _varied(case: Case, parameters: Sequence[str], rng: np.random.Generator) -> Case:
    """A case like this one that its drawer might never give: with other numbers, or from another start."""
    changes: dict[str, object] = {}
    for name in (name for name in parameters if name != "rng" and rng.random() < 0.5):
        value, factor = case.get(name), 10 ** rng.uniform(-1, 1)
        if name == "tol" and isinstance(value, float):
            changes[name] = value * 10 ** rng.uniform(0, 4)
        elif name == "max_iter" and value:
            changes[name] = int(rng.integers(3, 40))
        elif name == "x0" and value is not None:
            changes[name] = value + factor * rng.normal(size=np.shape(value))[()]
        elif isinstance(value, float):
            # What lies between 0 and 1 may have to stay there.
            changes[name] = value * factor / (1 - value + value * factor if 0 < value < 1 else 1)
        elif isinstance(value, np.ndarray) and value.ndim == 1 and np.any(value % 1):
            changes[name] = value * factor
    return Case(case.given(**changes).values, {k: v for k, v in case.facts.items() if k not in _PROMISES})


def _worded(mutant: Mutant) -> str:
    before, after = mutant.before, mutant.after
    if mutant.is_of_an_argument:
        return tr(
            f"a solver that ignores `{before}`, and uses {after}, still earns full marks.",
            f"una solución que ignora `{before}` y usa {after} obtiene igualmente la puntuación máxima.",
        )
    if after == "pass":
        return tr(
            f"without `{before}` it still earns full marks.",
            f"sin `{before}` obtiene igualmente la puntuación máxima.",
        )
    before, after = _around_the_change(before, after)
    return tr(
        f"with `{after}` in place of `{before}` it still earns full marks.",
        f"con `{after}` en lugar de `{before}` obtiene igualmente la puntuación máxima.",
    )


def _around_the_change(*lines: str) -> list[str]:
    """Long lines without the start and the end that they share."""
    if max(map(len, lines)) <= _WIDEST_CODE:
        return list(lines)
    start = max(_shared(*lines) - _CONTEXT, 0)
    end = max(_shared(*(line[start:][::-1] for line in lines)) - _CONTEXT, 0)
    return ["…" * bool(start) + line[start : len(line) - end] + "…" * bool(end) for line in lines]


def _shared(one: str, other: str) -> int:
    return len(list(takewhile(bool, map(str.__eq__, one, other))))
