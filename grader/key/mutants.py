"""Small edits of a plug-in's reference: which of them earn full marks, and which further case tells."""

import ast
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from itertools import takewhile

import numpy as np

from grader.authoring.exercise import Exercise
from grader.authoring.solvers import Solver, is_same_answer, solver_of
from grader.checks.attempt import Expected
from grader.checks.scorecard import judge
from grader.edits.generator import Edits
from grader.edits.listing import PASS_OF_A_LOOP, Change, Edit, Listing, Site, lines_of
from grader.edits.splicing import ATOM, Splicer
from grader.feedback import Location
from grader.key.envelope import expect
from grader.key.in_process import InProcessRunner
from grader.key.reference_code import ReferenceCode, Watched, lines_in
from grader.problems.case import Case
from grader.problems.serialisation import parts_of
from grader.sandbox.protocol import Program, Snippet
from grader.submissions.parsing import quietly

_DEAREST = {
    "extra_part": 5,
    "extra_line": 6,
    "number": 3.5,
    "variable": 2.6,
    "function": 2,
    "comparison": 1.2,
}
_DEAREST |= {"sign": 3, "operator": 3, "logic": 3, "assignment": 3, "keyword": 2.2, "position": 2.8}
"""The kinds of edit that are tried, each up to a cost. The others seldom change what a function computes."""
_IDLE = re.compile(r"(norm|abs)\(-|len\(")
"""An edit that brings in one of these changes nothing, or is no slip that anyone makes."""
_DECIDES = re.compile(r"[<>]|[=!]=|\b(if|while|min|max|minimum|maximum|clip|where|break)\b")
_NEAR, _NO_THRESHOLD = 1.15, re.compile(r"\b(tol|max_iter|len)\b|[<>]=? 0$")
_PATIENCE = 12
"""On so many further cases an edit of plain arithmetic is tried. One of a decision may need a rare case."""
_WORK_ON_THE_KEY, _WORK_ON_FURTHER_CASES = 1_500_000, 1_200_000
_NUMBERS_AS_A_LINE = 2000
_PASSES, _SECONDS = 1000, 1.0
_NOTICEABLE = 1e-4
"""A smaller difference may be a safeguard that the statement does not ask for."""


@dataclass(eq=False)
class Mutant:
    """The reference with one edit, or with one argument ignored."""

    lines: range
    before: str
    after: str
    """For an ignored argument, its name is `before` and this the value that takes its place."""
    make: Callable[[], Solver] = field(repr=False)
    is_of_an_argument: bool = False

    @cached_property
    def solver(self) -> Solver:
        return self.make()

    @property
    def decides(self) -> bool:
        return self.is_of_an_argument or bool(_DECIDES.search(self.before))

    def may_differ_in(self, run: Watched) -> bool:
        return self.is_of_an_argument or not run.lines.isdisjoint(self.lines)


class Mutation:
    """The mutants of an exercise's reference that earn full marks on these cases."""

    def __init__(
        self,
        exercise: Exercise,
        run: InProcessRunner,
        cases: Sequence[Expected],
        *,
        near_misses: bool = False,
    ) -> None:
        """`near_misses` are thresholds moved a little: worth a case, but not a warning."""
        self._exercise, self._run, self._near_misses = exercise, run, near_misses
        self.code = ReferenceCode(exercise.reference)
        self._cases = [(expected, self.code.watch(run, expected.case)) for expected in cases]
        self._cases.sort(key=lambda pair: pair[1].work)
        self._limit = _PASSES + 2 * self._cases[-1][1].work, _SECONDS
        self._weight = 1 + max(_numbers_in(expected.case) for expected in cases) // _NUMBERS_AS_A_LINE
        self.reached = frozenset(self.code.lines)
        self.crashes: list[Exception] = []
        """What the checks raised on wrong answers."""
        self.tried = self._work = 0
        self.survivors: list[Mutant] = []
        self._edited: set[str] = set()
        if self.code.source:
            self._try(self._ignored_arguments(cases[0].case))
            self._try(self._edits())

    def exposures(self, cases: Iterable[Case]) -> Iterator[tuple[Expected, list[Mutant]]]:
        """Each of these cases on which some survivors lose points, with them. They then survive no more."""
        work, tries = 0, Counter[Mutant]()
        for case in cases:
            hopeful = [m for m in self.survivors if m.decides or tries[m] < _PATIENCE]
            if work > _WORK_ON_FURTHER_CASES or not hopeful:
                return
            known = set(self.code.lines)
            watched = self.code.watch(self._run, case)
            hopeful += self._try(self._edits()) if watched.lines - known else []
            reached = [] if watched.run.failure else [m for m in hopeful if m.may_differ_in(watched)]
            tries.update(reached)
            work += self._weight * watched.work * (len(reached) + 1)
            run = replace(self._run, call_limit=_ample(sum(watched.run.calls.values())))
            answers = ((mutant, run(mutant.solver, case).value) for mutant in reached)
            differing = [
                m for m, value in answers if not is_same_answer(value, watched.run.value, _NOTICEABLE)
            ]
            # An author's checks need not cope with a case that is not the author's.
            with suppress(Exception):
                expected = expect(self._exercise, case, self._run) if differing else None
                if expected and (exposed := [m for m in differing if self._loses(m.solver, [expected])]):
                    self.survivors = [mutant for mutant in self.survivors if mutant not in exposed]
                    yield expected, exposed

    def passes_all(self, mutant: Mutant) -> bool:
        """On the cases together, for the checks that compare one with another."""
        return not self._loses(mutant.solver, [expected for expected, _ in self._cases])

    def _try(self, mutants: Iterable[Mutant]) -> list[Mutant]:
        """Adds those that survive, and returns them."""
        found = []
        for mutant in takewhile(lambda _: self._work <= _WORK_ON_THE_KEY, mutants):
            with suppress(SyntaxError):
                found += [mutant] * self._survives(mutant.solver, mutant)
                self.tried += 1
        self.survivors += found
        return found

    def _survives(self, solver: Solver, mutant: Mutant) -> bool:
        for expected, watched in self._cases:
            if mutant.may_differ_in(watched):
                self._work += self._weight * watched.work
                if self._loses(solver, [expected], watched):
                    return False
        return True

    @np.errstate(all="ignore")
    def _loses(self, solver: Solver, cases: Sequence[Expected], watched: Watched | None = None) -> bool:
        run = replace(self._run, call_limit=_ample(max(sum(e.calls.values()) for e in cases)))
        runs = [run(solver, expected.case) for expected in cases]
        if any(one.failure for one in runs):
            return True
        if (
            watched
            and runs[0].calls == watched.run.calls
            and is_same_answer(runs[0].value, watched.run.value)
        ):
            return False
        try:
            attempts = [expected.attempt(one) for expected, one in zip(cases, runs, strict=True)]
            return not all(verdict.passed for verdict in judge(self._exercise.checks, attempts))
        except Exception as error:
            self.crashes.append(error)
            return True

    def _ignored_arguments(self, first: Case) -> Iterator[Mutant]:
        """Each number fixed at its value in the first case, and at 0."""
        exercise, line = self._exercise, self.code.first_line
        for name in (name for name in exercise.parameters if name not in (*exercise.optional, "rng")):
            value = first.get(name)
            for fixed in dict.fromkeys([value, *[0] * isinstance(value, float)] if _is_number(value) else []):
                make = partial(self._with_fixed, name, fixed)
                yield Mutant(range(line, line + 1), name, f"{fixed:.3g}", make, is_of_an_argument=True)

    def _with_fixed(self, name: str, value: float) -> Solver:
        solver = self.code.rewritten(self.code.definitions(), self._limit)
        return solver_of(self._exercise.parameters, lambda given: solver(**given | {name: value}), solver)

    def _edits(self) -> Iterator[Mutant]:
        """Those of the functions that have not been edited yet, the likeliest slips first."""
        entered = self.code.definitions()
        fresh = {function.name for function in entered} - self._edited
        if not fresh:
            return
        self._edited |= fresh
        listing = _listing(self.code, entered)
        functions = {site.number: site.node.name for site in listing.sites if hasattr(site.node, "name")}
        sorts = {
            (number, variable): sort
            for number, name in functions.items()
            for (function, variable), sort in self.code.sorts.items()
            if function == name
        }
        usual = [e for e in Edits(listing, sorts).usual() if e.cost <= _DEAREST.get(e.kind, -np.inf)]
        for edit in (
            *_decided_tests(listing),
            *usual,
            *(_moved_thresholds(listing) if self._near_misses else ()),
        ):
            site = edit.changes[-1].site
            top = _top(site)
            if functions.get(top.number) in fresh and top is not site and _is_single(edit):
                own, line = lines_in(site.head or site.node), site.origin.line or 0
                lines = range(line, line + (len(own) if site.head or not site.blocks else 1))
                before, after = _worded(edit)
                if len(_IDLE.findall(after)) <= len(_IDLE.findall(before)):
                    yield Mutant(lines, before, after, partial(self._solver, top, edit))

    def _solver(self, top: Site, edit: Edit) -> Solver:
        lines = (line.text for line in lines_of(top, edit.changes))
        with quietly():
            tree = ast.parse("\n".join(line for line in lines if not line.endswith(PASS_OF_A_LOOP)))
            others = [one for one in self.code.definitions() if one.name != getattr(top.node, "name", "")]
            loops = [one for one in others if any(isinstance(n, ast.While) for n in ast.walk(one))]
            return self.code.rewritten([*loops, *tree.body], self._limit)


def _ample(calls: int) -> int:
    return 4 * calls + 200


def _numbers_in(case: Case) -> int:
    values = (
        *case.values.values(),
        *(getattr(part, f.name) for part in parts_of(case.values) for f in fields(part)),
    )
    return sum(value.size for value in values if isinstance(value, np.ndarray))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _listing(code: ReferenceCode, functions: Sequence[ast.FunctionDef]) -> Listing:
    imports = [node for node in ast.parse(code.source).body if isinstance(node, ast.Import | ast.ImportFrom)]
    lines = code.source.split("\n")
    snippets = [Snippet(ast.unparse(node), Location(code.file, line=node.lineno)) for node in imports]
    snippets += [
        Snippet("\n".join(lines[node.lineno - 1 : node.end_lineno]), Location(code.file, line=node.lineno))
        for node in functions
    ]
    return Listing(Program(tuple(snippets)))


def _decided_tests(listing: Listing) -> Iterator[Edit]:
    """A missing branch: each `if` always taken, and never."""
    for site in (site for site in listing.sites if isinstance(site.node, ast.If)):
        yield from (Edit(0, "logic", (Change(site, "head", (test,)),), ()) for test in ("True", "False"))


def _moved_thresholds(listing: Listing) -> Iterator[Edit]:
    """One step more or fewer is no fault, so those of the stop stay."""
    for site in (site for site in listing.sites if site.function and (site.head or not site.blocks)):
        splicer = Splicer(site)
        for node in splicer.expressions:
            if isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE):
                bound = splicer.text(node.comparators[0], ATOM)
                for sign in "" if _NO_THRESHOLD.search(ast.unparse(node)) else "*/":
                    splice = splicer.put(0, "number", node.comparators[0], f"({bound} {sign} {_NEAR})")
                    yield splicer.edit(splice, 0, False)


def _top(site: Site) -> Site:
    return _top(site.parent) if site.parent else site


def _is_single(edit: Edit) -> bool:
    """Whether it changes, drops or moves one statement."""
    first, *others = edit.changes
    is_a_move = first.place in ("before", "after") and [change.lines for change in others] == [("pass",)]
    return is_a_move or (not others and first.place in ("instead", "head"))


def _worded(edit: Edit) -> tuple[str, str]:
    """The statement's first line before the edit and after it. One that moves is shown with its neighbour."""
    change, site = edit.changes[0], edit.changes[-1].site
    before = _first_line(site)
    if change.site is not site:
        pair = [before, _first_line(change.site)]
        return before, " … ".join(pair if change.place == "before" else pair[::-1])
    return before, " ".join(
        (site.header(*change.lines) if change.place == "head" else change.lines[0]).split()
    )


def _first_line(site: Site) -> str:
    return " ".join(next(lines_of(site)).text.split())
