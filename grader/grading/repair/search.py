"""The search for the smallest repair of wrong work.

    survey → list the edits, the likeliest first → sift a batch → rank → judge what each returned → confirm

Only an edit that earns full marks in the whole pipeline is a repair. If no single one does, the search starts
again from those that got furthest.
"""

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

from grader.edits.generator import Edits
from grader.edits.listing import Edit, Listing
from grader.feedback import Location
from grader.grading import defects
from grader.grading.evaluation import Evaluation
from grader.grading.repair import screen
from grader.grading.repair.budget import A_JOB, A_STATEMENT_LOADED, AN_EDIT, Budget
from grader.grading.repair.judge import Evaluate, Judge, follows_the_method
from grader.grading.repair.probes import Prober
from grader.grading.repair.screen import Trial, Unfinished
from grader.grading.repair.suspects import Suspects
from grader.grading.running import Runs

_log = logging.getLogger("optgrade")

_BATCHES, _USUAL_BATCHES = (80, 160, 320, 1000, 3000), 3
_MOST_EDITS, _MOST_STATEMENTS = 3, 600
_SEEDS, _PAIRED, _CUT_RETRIED, _PATIENCE = 6, 60, 8, 10
_LAST_RESORT, _CLEAR_PROGRESS, _AN_OBVIOUS_EDIT = 25_000, 4, 1.6
_A_KNOWN_VALUE = 1.2
"""What an edit gains in rank for each value of the reference's that it brings about."""


@dataclass(frozen=True)
class Step:
    """One edit of a repair, with the program that it was made to and that program's evaluation."""

    edit: Edit
    listing: Listing
    evaluation: Evaluation


@dataclass(frozen=True)
class Search:
    """What the search found."""

    steps: tuple[Step, ...] = ()
    """The repair, if there is one."""
    remaining: Evaluation | None = None
    """Set if the repair is partial: the work follows the method after it, and still fails in this way."""
    computing_lines: tuple[Location, ...] = ()
    """With no repair, the lines that compute the first wrong value of a public case."""
    is_unfinished: bool = False
    """Something other than its budget ended it."""

    @property
    def lines(self) -> set[Location]:
        """The faulty ones."""
        return {line for step in self.steps for line in step.edit.at}


def search(evaluation: Evaluation, evaluate: Evaluate) -> Search:
    """Looks for the repair of work that ran and lost points. For work in doubt, it tries one usual edit."""
    runs = evaluation.match.runs
    if not runs or runs.doubt or not (evaluation.match.doubt or any(evaluation.card.failed)):
        return Search()
    if runs.call.binding and runs.call.binding.is_symbolic:
        # The budget does not count SymPy's work, which would take minutes.
        return Search()
    if any(failure.kind in ("memory", "output", "crash") for failure in runs.seen.failures):
        # These have their own message, which an edit that merely avoids them would hide.
        return Search()
    lines: tuple[Location, ...] | None = None
    try:
        listing = Listing(runs.job.program)
        if len(listing.sites) > _MOST_STATEMENTS:
            return Search()
        searcher = _Searcher(listing, evaluation, runs, evaluate, Budget())
        lines = searcher.suspects.computing_lines
        steps = searcher.repair(_MOST_EDITS if searcher.goes_far else 1)
    except Exception as error:
        # A fault of the search must not take away the grade that the checks have given.
        _log.debug("the search for a repair of %s failed", runs.job.function, exc_info=True)
        hangs_as_it_stands = lines is None and isinstance(error, Unfinished)
        return Search(computing_lines=lines or (), is_unfinished=not hangs_as_it_stands)
    return Search(steps) if steps else searcher.partial_repair() or Search(computing_lines=lines)


@dataclass
class _Searcher:
    """Searches the edits of one program."""

    listing: Listing
    evaluation: Evaluation
    runs: Runs
    evaluate: Evaluate
    budget: Budget
    is_thorough: bool = True
    """If not, it stops after the likeliest edits."""
    may_use_formulas: bool = True
    """After most edits it may not: any variable will do for a formula that is written around it."""
    _seeds: dict[Edit, float] = field(default_factory=dict)
    """The edits that got somewhere, each with its promise."""
    _tried: dict[Edit, None] = field(default_factory=dict)
    _cut: list[Edit] = field(default_factory=list)
    _far_fetched: list[Edit] = field(default_factory=list)
    """Edits that take the work further from the reference. Loose checks can let one through all the same."""

    def __post_init__(self) -> None:
        self.prober = Prober(self.evaluation, self.runs)
        self.probings = self.prober.first()

    def repair(self, most_edits: int) -> tuple[Step, ...]:
        whole = self.budget
        self.budget = self.judge.budget = whole.share(0.5 if most_edits > 1 or not whole.whole else 1)
        if edit := self._single():
            return (Step(edit, self.listing, self.evaluation),)
        self.budget = self.judge.budget = whole
        if most_edits == 1:
            return ()
        if most_edits == _MOST_EDITS and max(self._seeds.values(), default=0) < _CLEAR_PROGRESS:
            self._try_pairs()
        self._sow_by_form()
        seeds = self._best_seeds()
        attempts = [(seed, True) for seed in seeds[:1]] + [(seed, False) for seed in seeds[1:]]
        for seed, is_thorough in (*attempts, *((seed, True) for seed in seeds[1:3])):
            if whole.left <= 0:
                break
            evaluation = self.judge.evaluated(seed)
            if evaluation.is_right:
                return (Step(seed, self.listing, self.evaluation),)
            if (runs := evaluation.match.runs) and any(evaluation.card.failed):
                listing, budget = self.listing.edited(seed), whole.share(0.5)
                further = _Searcher(
                    listing,
                    evaluation,
                    runs,
                    self.evaluate,
                    budget,
                    is_thorough,
                    seed.kind in ("product", "formula"),
                )
                is_sure = seed.kind == "import" or (
                    follows_the_method(evaluation) and not self.suspects.follows_the_method
                )
                if steps := further.repair(most_edits - 1 if is_sure else 1):
                    return Step(seed, self.listing, self.evaluation), *steps
        return ()

    def partial_repair(self) -> Search | None:
        """An edit that puts the method right, in work that has some other fault as well."""
        if not self.goes_far or self.prober.has_many_answers or follows_the_method(self.evaluation):
            return None
        for seed in self._best_seeds()[:2]:
            after = self.judge.evaluated(seed)
            if seed.kind != "import" and follows_the_method(after):
                return Search((Step(seed, self.listing, self.evaluation),), after)
        return None

    @cached_property
    def goes_far(self) -> bool:
        """Whether rare edits and pairs are tried. On another method, they could only write this one."""
        evaluation = self.evaluation
        is_another = evaluation.other_method is not None and not self._unused_results
        return not (
            evaluation.match.doubt or is_another or defects.skips_the_method(evaluation.card, self.runs.code)
        )

    @property
    def _unused_results(self) -> bool:
        return any(scope.unused - set(scope.parameters) for scope in self.edits.scopes[1:])

    @cached_property
    def edits(self) -> Edits:
        runs, suspects = self.runs, self.suspects
        optional = [name for name, given in runs.call.arguments.items() if given in runs.exercise.optional]
        return Edits(self.listing, suspects.survey.sorts, suspects.may_be_wrong, optional)

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.listing, self.evaluation, self.runs, self.evaluate, self.budget)

    @cached_property
    def suspects(self) -> Suspects:
        # Which lines run on a hidden case is the student's to choose, and could spell out its data.
        public = [p for p in self.probings if p.index < self.runs.exercise.public_cases]
        survey = screen.survey(self.runs, self.listing, public) if public else screen.Survey()
        self.budget.spend(self._job + survey.spent)
        return Suspects(self.listing, self.runs, public, survey, follows_the_method(self.evaluation))

    @property
    def _job(self) -> int:
        return A_JOB + A_STATEMENT_LOADED * len(self.listing.sites)

    def _single(self) -> Edit | None:
        for edit in self.edits.imports()[:1]:
            # It acts before the program is loaded, and so cannot stand behind a switch.
            self._seeds[edit] = 0
            return edit if self.judge.evaluated(edit).is_right else None
        usual = self.suspects.in_order(self.edits.usual())
        if self.prober.has_many_answers and (found := self._towards_the_reference(usual)):
            return found
        for batch, patience in self._batches(usual):
            if found := self._in(batch, patience):
                return self._best_beside(found, usual)
        self.budget.left = max(self.budget.left, 0) + _LAST_RESORT * bool(self._far_fetched)
        return self._in(self.suspects.in_order(self._far_fetched)[: _BATCHES[0]], 1, is_last_resort=True)

    def _try_pairs(self) -> None:
        """Two faults in one step show no progress until both are gone. The first of a pair becomes a seed."""
        likely = self.suspects.in_order(edit for edit in self._tried if len(edit.changes) == 1)[:_PAIRED]
        pairs = {
            first._replace(cost=first.cost + second.cost, changes=first.changes + second.changes): first
            for first, second in combinations(likely, 2)
            if first.changes[0].site is not second.changes[0].site
        }
        seeds, whole = dict(self._seeds), self.budget
        self.budget = whole.share(0.25)
        found = self._in(sorted(pairs, key=lambda pair: pair.cost), 1)
        self._seeds, self.budget = seeds | ({pairs[found]: math.inf} if found else {}), whole

    def _best_beside(self, found: Edit, edits: list[Edit]) -> Edit:
        """The run may have put off likelier edits of other lines, and one of them may be a repair too."""
        rank = self.suspects.rank
        rivals = [e for e in edits if e not in self._tried and e.at != found.at and rank(e) < rank(found)]
        return (rivals and self._in([found, *rivals[: _BATCHES[0]]], 1)) or found

    def _towards_the_reference(self, edits: list[Edit]) -> Edit | None:
        """Loose checks let wrong edits through, so one that gives the reference's answers comes first."""
        before = self.prober, self.probings, self.budget
        self.prober = replace(self.prober, wants_the_reference=True)
        self.probings, self.budget = self.prober.first(), Budget(self.budget.left // 3)
        found = self._in(edits[: _BATCHES[1]], 1) or self._in(edits[_BATCHES[1] :], 1)
        self.prober, self.probings, self.budget = before
        return found

    def _in(self, batch: list[Edit], patience: int, *, is_last_resort: bool = False) -> Edit | None:
        while batch and self.budget.left > 0:
            found, batch = self._among(batch, patience, is_last_resort)
            if found:
                return found
        return None

    def _batches(self, waiting: list[Edit]) -> Iterator[tuple[list[Edit], int]]:
        for number, size in enumerate(_BATCHES):
            if self.budget.left <= 0 or (number == _USUAL_BATCHES and not self.is_thorough):
                return
            if number == _USUAL_BATCHES:
                yield self._cut[:_CUT_RETRIED], _PATIENCE
                formulas = self.runs.exercise.workings.formulas if self.may_use_formulas else ()
                waiting += self.edits.rare(formulas) if self.goes_far else []
                waiting = self.suspects.in_order(waiting)
            yield waiting[:size], 1
            waiting = waiting[size:]

    def _among(
        self, edits: list[Edit], patience: int, is_last_resort: bool
    ) -> tuple[Edit | None, list[Edit]]:
        """The best repair in a batch; failing that, the edits that are still to be tried."""
        sifting = screen.sift(self.runs, self.listing, edits, self.probings, self.budget.left, patience)
        self.budget.spend(self._job + sifting.spent + AN_EDIT * sifting.tried)
        untried = edits[max(sifting.tried, 1) :]
        self._tried |= dict.fromkeys(edits[: sifting.tried])
        for trial in sifting.trials:
            self._cut += [trial.edit] * trial.is_cut
            if (trial.gained_in_all and not trial.lost) or trial.advance:
                self._sow(trial, 0)
        indices = [p.index for p in self.probings if not p.probe.is_glance]
        ranked = sorted((trial for trial in sifting.trials if trial.runs), key=self._rank)
        faults: dict[int, float] = {}
        for place, trial in enumerate(ranked):
            assert trial.runs
            if self.budget.left <= 0:
                break
            if trial.lost > trial.gained and not (is_last_resort or self.probings[0].probe.landmarks):
                self._far_fetched.append(trial.edit)
                continue
            if id(trial.runs) not in faults:
                faults[id(trial.runs)] = self.judge.faults(
                    trial.edit, dict(zip(indices, trial.runs, strict=True))
                )
            if failed := faults[id(trial.runs)]:
                before = self.judge.faults_unedited(set(indices))
                if failed < before:
                    self._sow(trial, 3 * (1 - failed / before))
                continue
            evaluation = self.judge.evaluated(trial.edit)
            if evaluation.is_right:
                return trial.edit, []
            self._sow(trial, 3 + 6 * (evaluation.share - self.evaluation.share))
            refuting = (i for i, lost in enumerate(evaluation.card.failed) if lost and i not in indices)
            if (index := next(refuting, None)) in self.runs.indices and index is not None:
                # The case that refuted this edit will refute others of its kind more cheaply.
                self.probings.append(self.prober.whole(index))
                return None, [t.edit for t in ranked[place + 1 :] if not faults.get(id(t.runs))] + untried
        return None, untried

    def _rank(self, trial: Trial) -> float:
        """A line that makes up for the fault leaves the faulty line's value wrong, and so ranks after it."""
        # A statement that moves computes the same values, one pass sooner or later.
        lost = 0 if trial.edit.kind == "position" else trial.lost
        return self.suspects.rank(trial.edit) - _A_KNOWN_VALUE * (trial.gained - lost)

    def _sow(self, trial: Trial, progress: float) -> None:
        values = min(trial.gained + trial.gained_in_all, 12) / 2 - 2 * min(trial.lost, 3)
        promise = progress + values + 1.5 * trial.advance - self.suspects.rank(trial.edit) * 0.7
        self._seeds[trial.edit] = max(promise, self._seeds.get(trial.edit, promise))

    def _sow_by_form(self) -> None:
        """Edits that are promising though no run shows it: one that puts an unused name to use, or one of
        a test, in work that never gets going."""
        is_idle = defects.stays_at_start(self.evaluation.card)
        for edit in self._tried:
            uses_a_name = edit.cost < _AN_OBVIOUS_EDIT and edit.kind in ("variable", "name", "unused_result")
            if uses_a_name or (
                is_idle and edit.kind in ("comparison", "logic") and edit.cost < _AN_OBVIOUS_EDIT
            ):
                self._seeds[edit] = max(self._seeds.get(edit, 0), _CLEAR_PROGRESS - 1 - edit.cost / 2)

    def _best_seeds(self) -> list[Edit]:
        """The most promising edits, of which a line has two at most."""
        seeds: list[Edit] = []
        for seed in sorted(self._seeds, key=self._seeds.__getitem__, reverse=True):
            if len(seeds) < _SEEDS and sum(seed.at == other.at for other in seeds) < 2:
                seeds.append(seed)
        return seeds
