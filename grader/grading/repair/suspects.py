"""Which statements may be at fault, and how likely each is, from one look at the program as it runs."""

import ast
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from grader.analysis.targets import last_name
from grader.authoring.lexicon import words_of
from grader.edits.listing import Edit, Listing, Site
from grader.feedback import Location
from grader.grading.repair.probes import Probing
from grader.grading.repair.screen import Survey, Trial
from grader.grading.roles import role_by_name
from grader.grading.running import Runs

_USUAL_LETTERS = {"alpha", "alfa", "beta", "gamma", "rho", "d", "p", "s", "y"}
_A_TEST = -1.5
_A_KNOWN_VALUE = 1.2
"""What an edit gains in rank for each value of the reference's that it brings about."""
_RAISES, _FIRST_UNKNOWN, _ALL_KNOWN, _NEVER_RAN = -1.0, -1.0, 1.2, 2.5


@dataclass(frozen=True)
class Suspects:
    listing: Listing
    runs: Runs
    probings: Sequence[Probing]
    """Those that were surveyed."""
    survey: Survey
    follows_the_method: bool
    """Its steps are right, so the fault is likely in a test."""

    def may_be_wrong(self, site: Site) -> bool:
        """A statement that never ran on a case that fails is not why it fails."""
        return self._ran is None or site.number in self._ran or not site.function

    def cost(self, edit: Edit) -> float:
        """How unlikely an edit is to be the repair."""
        site, place, _ = edit.changes[-1]
        if not self.may_be_wrong(site) and len(edit.changes) == 1:
            return edit.cost + _NEVER_RAN
        is_within = place in ("instead", "head") and len(edit.changes) == 1 and edit.kind != "copy"
        return edit.cost + (self._evidence.get(site.number, 0) if is_within else 0)

    def rank(self, edit: Edit) -> float:
        """The same among edits that work, of which the run says little."""
        return edit.cost + (self.cost(edit) - edit.cost) / 8

    def rank_of(self, trial: Trial) -> float:
        """A line that makes up for the fault leaves the faulty line's value wrong, and so ranks after it."""
        # A statement that moves computes the same values, one pass sooner or later.
        lost = 0 if trial.edit.kind == "position" else trial.lost
        return self.rank(trial.edit) - _A_KNOWN_VALUE * (trial.gained - lost)

    def is_named(self, edit: Edit) -> bool:
        """Whether it changes a variable that has the statement's name, a usual letter, or its role's."""
        words = set(re.findall(r"[a-z]+", self.runs.exercise.statement.en)) | _USUAL_LETTERS
        names = edit.changes[0].site.stores
        return any(role_by_name(name) or words & set(words_of(name)[:1]) for name in names)

    def in_order(self, edits: Iterable[Edit]) -> list[Edit]:
        return sorted(edits, key=self.cost)

    @property
    def known_values(self) -> int:
        known = self.probings[0].probe.known if self.probings else frozenset()
        return len({abs(v) for _, v in self.survey.values if v and (v in known or -v in known)})

    @property
    def computing_lines(self) -> tuple[Location, ...]:
        """The assignments that ran by the first wrong value and feed the answer, but for a right start."""
        survey, ran = self.survey, self._ran
        if ran is None:
            return ()
        sites = [self.listing.sites[number] for number in survey.visited[0]]
        needed, feeding = {self.runs.job.function.rpartition(".")[2]}, set[Site]()
        while more := [site for site in sites if site not in feeding and needed & _results_of(site)]:
            feeding.update(more)
            called = (last_name(part) for site in more for part in site.parts if isinstance(part, ast.Call))
            needed.update(called, *(site.reads for site in more))
        computing = (
            s for s in feeding if _computes(s) and (s.loops or self._evidence.get(s.number) != _ALL_KNOWN)
        )
        return tuple(dict.fromkeys(site.origin for site in sorted(computing, key=lambda site: site.number)))

    @cached_property
    def _ran(self) -> set[int] | None:
        failing = [v for p, v in zip(self.probings, self.survey.visited, strict=True) if p.probe.must_change]
        return set().union(*failing) if failing else None

    @cached_property
    def _evidence(self) -> dict[int, float]:
        """What the run adds to the cost of editing each statement."""
        runs, evidence = self.runs, {}
        known = self.probings[0].probe.known if self.probings else frozenset()
        values = [(number, value in known) for number, value in self.survey.values if value and known]
        first_to_give = {value: number for number, value in reversed(self.survey.values)}.values()
        unknown = dict.fromkeys(number for number, is_known in values if not is_known)
        if self._ran is not None:
            evidence = {
                number: _ALL_KNOWN
                for number, _ in values
                if number not in unknown and number in first_to_give and self.listing.sites[number].stores
            }
            evidence |= dict.fromkeys(list(unknown)[:2], _FIRST_UNKNOWN)
        public = (
            one
            for one, index in zip(runs.seen.runs, runs.indices, strict=False)
            if index < runs.exercise.public_cases
        )
        raised = {one.failure.location for one in public if one.failure and one.failure.kind == "exception"}
        if self.follows_the_method:
            evidence |= {site.number: _A_TEST for site in self.listing.sites if site.head}
        return evidence | {site.number: _RAISES for site in self.listing.sites if site.origin in raised}


def _results_of(site: Site) -> set[str]:
    """The variables that a statement sets, or the function whose value it gives."""
    if site.function and any(isinstance(part, ast.Return | ast.Yield) for part in site.parts):
        return {getattr(site.function.node, "name", "")}
    return set() if site.blocks else site.changes


def _computes(site: Site) -> bool:
    """Whether it does arithmetic, or gives a variable another's value."""
    if site.blocks or isinstance(site.node, ast.Expr):
        return False
    value = getattr(site.node, "value", None)
    is_counter = isinstance(site.node, ast.AugAssign) and isinstance(value, ast.Constant)
    has_arithmetic = any(isinstance(part, ast.BinOp | ast.UnaryOp) for part in site.parts)
    return not is_counter and (has_arithmetic or (bool(site.loops) and bool(site.reads)))
