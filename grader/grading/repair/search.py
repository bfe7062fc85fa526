"""The search for the smallest repair of wrong work.

    survey → list the edits, the likeliest first → sift a batch → rank → judge what each returned → confirm

Only an edit that earns full marks in the whole pipeline is a repair. If no single one does, the search starts
again from those that got furthest.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from grader.edits.generator import Edits
from grader.edits.listing import Edit, Listing
from grader.feedback import Location
from grader.grading.evaluation import Evaluation
from grader.grading.repair import screen
from grader.grading.repair.budget import A_JOB, A_STATEMENT_LOADED, AN_EDIT, Budget
from grader.grading.repair.judge import Evaluate, Judge
from grader.grading.repair.probes import Prober, Probing
from grader.grading.repair.screen import Trial, Unfinished
from grader.grading.repair.suspects import Suspects
from grader.grading.running import Runs

_log = logging.getLogger("optgrade")

_BATCHES, _USUAL_BATCHES = (80, 320, 1000, 3000), 2
_MOST_EDITS, _MOST_STATEMENTS = 3, 600
_SEEDS, _CUT_RETRIED, _PATIENCE = 4, 8, 10
_A_KNOWN_VALUE = 1.2
"""What an edit gains in rank for each variable that it brings to a value of the reference's."""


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
    computing_lines: tuple[Location, ...] = ()
    """Otherwise, the lines that compute the first wrong value of a public case."""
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
    listing = Listing(runs.job.program)
    if len(listing.sites) > _MOST_STATEMENTS:
        return Search()
    searcher = _Searcher(listing, evaluation, runs, evaluate, Budget())
    try:
        lines = searcher.suspects.computing_lines
    except Unfinished:
        return Search()
    try:
        steps = searcher.repair(1 if evaluation.match.doubt else _MOST_EDITS)
    except Exception:
        # A fault of the search must not take away the grade that the checks have given.
        _log.debug("the search for a repair of %s failed", runs.job.function, exc_info=True)
        return Search((), lines, is_unfinished=True)
    return Search(steps) if steps else Search((), lines)


@dataclass
class _Searcher:
    """Searches the edits of one program."""

    listing: Listing
    evaluation: Evaluation
    runs: Runs
    evaluate: Evaluate
    budget: Budget
    _seeds: dict[Edit, float] = field(default_factory=dict)
    """The edits that got somewhere, each with its promise."""
    _cut: list[Edit] = field(default_factory=list)
    _by_luck: Edit | None = None
    """A repair that takes the work further from the reference, which loose checks can let through."""

    def repair(self, most_edits: int) -> tuple[Step, ...]:
        whole = self.budget
        self.budget = self.judge.budget = whole.share(0.5 if most_edits > 1 or not whole.whole else 1)
        if edit := self._single() or self._by_luck:
            return (Step(edit, self.listing, self.evaluation),)
        self.judge.budget = whole
        for seed in self._best_seeds() if most_edits > 1 else ():
            if whole.left <= 0:
                break
            evaluation = self.judge.evaluated(seed)
            runs = evaluation.match.runs
            if runs and any(evaluation.card.failed):
                further = _Searcher(
                    self.listing.edited(seed), evaluation, runs, self.evaluate, whole.share(0.6)
                )
                is_sure = seed.kind == "import" or evaluation.share > self.evaluation.share
                if steps := further.repair(most_edits - 1 if is_sure else 1):
                    return Step(seed, self.listing, self.evaluation), *steps
        return ()

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.listing, self.evaluation, self.runs, self.evaluate, self.budget)

    @cached_property
    def prober(self) -> Prober:
        return Prober(self.evaluation, self.runs)

    @cached_property
    def probings(self) -> list[Probing]:
        return self.prober.first()

    @cached_property
    def suspects(self) -> Suspects:
        # Which lines run on a hidden case is the student's to choose, and could spell out its data.
        public = [p for p in self.probings if p.index < self.runs.exercise.public_cases]
        survey = screen.survey(self.runs, self.listing, public) if public else screen.Survey()
        self.budget.spend(self._job + survey.spent)
        return Suspects(self.listing, self.runs, public, survey)

    @property
    def _job(self) -> int:
        return A_JOB + A_STATEMENT_LOADED * len(self.listing.sites)

    def _single(self) -> Edit | None:
        suspects, runs = self.suspects, self.runs
        optional = [name for name, given in runs.call.arguments.items() if given in runs.exercise.optional]
        edits = Edits(self.listing, suspects.survey.sorts, suspects.may_be_wrong, optional)
        for edit in edits.imports()[:1]:
            # It acts before the program is loaded, and so cannot stand behind a switch.
            self._seeds[edit] = 0
            return edit if self.judge.evaluated(edit).is_right else None
        for batch, patience in self._batches(edits):
            while batch and self.budget.left > 0:
                found, batch = self._among(batch, patience)
                if found:
                    return found
            if self.budget.left <= 0:
                break
        return None

    def _batches(self, edits: Edits) -> Iterator[tuple[list[Edit], int]]:
        waiting = self.suspects.in_order(edits.usual())
        for number, size in enumerate(_BATCHES):
            if number == _USUAL_BATCHES:
                yield self._cut[:_CUT_RETRIED], _PATIENCE
                waiting += (
                    [] if self.evaluation.match.doubt else edits.rare(self.runs.exercise.workings.formulas)
                )
                waiting = self.suspects.in_order(waiting)
            yield waiting[:size], 1
            waiting = waiting[size:]

    def _among(self, edits: list[Edit], patience: int) -> tuple[Edit | None, list[Edit]]:
        """The best repair in a batch; failing that, the edits that are still to be tried."""
        sifting = screen.sift(self.runs, self.listing, edits, self.probings, self.budget.left, patience)
        self.budget.spend(self._job + sifting.spent + AN_EDIT * sifting.tried)
        untried = edits[max(sifting.tried, 1) :]
        for trial in sifting.trials:
            self._cut += [trial.edit] * trial.is_cut
            if (trial.gained and not trial.lost) or trial.is_further:
                self._sow(trial, 0)
        indices = [p.index for p in self.probings if not p.probe.is_glance]
        ranked = sorted((trial for trial in sifting.trials if trial.runs), key=self._rank)
        faults: dict[int, float] = {}
        for place, trial in enumerate(ranked):
            assert trial.runs
            if self.budget.left <= 0 or (self._by_luck and self._is_lucky(trial)):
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
            if evaluation.is_right and not self._is_lucky(trial):
                return trial.edit, []
            self._by_luck = self._by_luck or (trial.edit if evaluation.is_right else None)
            self._sow(trial, 3 + 6 * (evaluation.share - self.evaluation.share))
            refuting = (i for i, lost in enumerate(evaluation.card.failed) if lost and i not in indices)
            if (index := next(refuting, None)) in self.runs.indices and index is not None:
                # The case that refuted this edit will refute others of its kind more cheaply.
                self.probings.append(self.prober.whole(index))
                return None, [t.edit for t in ranked[place + 1 :] if not faults.get(id(t.runs))] + untried
        return None, untried

    def _rank(self, trial: Trial) -> float:
        """A line that makes up for the fault leaves the faulty line's value wrong, and so ranks after it."""
        return self.suspects.rank(trial.edit) - _A_KNOWN_VALUE * (trial.gained - trial.lost)

    def _is_lucky(self, trial: Trial) -> bool:
        return trial.lost > trial.gained and not any(p.probe.landmarks for p in self.probings)

    def _sow(self, trial: Trial, progress: float) -> None:
        values = min(trial.gained, 6) - 2 * min(trial.lost, 3)
        promise = progress + values + trial.is_further - self.suspects.rank(trial.edit) / 2
        self._seeds[trial.edit] = max(promise, self._seeds.get(trial.edit, promise))

    def _best_seeds(self) -> list[Edit]:
        """The most promising edit of each of a few lines."""
        by_line: dict[tuple[Location, ...], Edit] = {}
        for seed in sorted(self._seeds, key=self._seeds.__getitem__, reverse=True):
            by_line.setdefault(seed.at, seed)
        return list(by_line.values())[:_SEEDS]
