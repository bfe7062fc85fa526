"""The search for the smallest repair of wrong work.

    survey → list the edits, the likeliest first → sift a batch → judge what it returned → rank → confirm

Only an edit that earns full marks in the whole pipeline is a repair. If no single one does, the search starts
again from those that got furthest. Its budget counts work, so every machine finds the same.
"""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from grader.checks.attempt import Attempt
from grader.edits.generator import Edits
from grader.edits.listing import Edit, Listing, Site
from grader.feedback import Location
from grader.grading.evaluation import Evaluation, Outcome, Standard
from grader.grading.repair import screen
from grader.grading.repair.probes import Probing, first_probes, probing
from grader.grading.repair.screen import Trial, Unfinished
from grader.grading.repair.suspects import Suspects
from grader.grading.running import Runs, run
from grader.sandbox.protocol import CaseRun, Observations, Snippet

BUDGET = 300_000
"""In passes of a loop, of about 10 µs. The rest of the work is counted at these rates."""
_AN_EDIT, _A_VERDICT, _A_READING, _A_JOB, _A_CONFIRMATION = 8, 15, 400, 1500, 6000

_BATCHES = (90, 300, 900, 3000)
_MOST_EDITS, _MOST_STATEMENTS = 3, 600
_SEEDS, _CUT_RETRIED, _PATIENCE = 4, 12, 10
_A_KNOWN_VALUE = 1.2
"""What an edit gains in rank for each variable that it brings to a value of the reference's."""
_PASSES_IN_A_CONFIRMATION = 400_000

Evaluate = Callable[[Runs], Evaluation]


@dataclass(frozen=True)
class Step:
    """One edit of a repair, with the evaluation of the program that it was made to."""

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
    """Looks for the repair of work that ran and lost points."""
    runs = evaluation.match.runs
    if not runs or evaluation.outcome in (Outcome.RIGHT, Outcome.DOUBT) or not any(evaluation.card.failed):
        return Search()
    listing, budget = Listing(runs.job.program), _Budget()
    if len(listing.sites) > _MOST_STATEMENTS:
        return Search()
    searcher = _Searcher(listing, evaluation, evaluate, budget)
    try:
        lines = searcher.suspects.computing_lines
    except Unfinished:
        return Search()
    steps = searcher.repair(_MOST_EDITS)
    return Search(steps) if steps else Search((), lines, budget.is_unfinished)


@dataclass
class _Budget:
    left: int = BUDGET
    is_unfinished: bool = False


@dataclass
class _Searcher:
    """Searches the edits of one program."""

    listing: Listing
    evaluation: Evaluation
    evaluate: Evaluate
    budget: _Budget
    floor: int = 0
    """The part of the budget that is kept for others."""
    _seeds: dict[Edit, tuple[float, ...]] = field(default_factory=dict)
    """The edits that got somewhere, each with how far."""
    _cut: list[Edit] = field(default_factory=list)
    _evaluations: dict[Edit, Evaluation] = field(default_factory=dict)

    def repair(self, most_edits: int) -> tuple[Step, ...]:
        floor, self.floor = self.floor, self.floor + (self._left // 2 if most_edits > 1 else 0)
        edit = self._single()
        self.floor = floor
        if edit:
            return (Step(edit, self.listing, self.evaluation),)
        seeds = sorted(self._seeds, key=self._seeds.__getitem__, reverse=True)
        for seed in seeds[:_SEEDS] if most_edits > 1 else ():
            evaluation = self._evaluated(seed) if self._left > 0 else None
            if (
                evaluation
                and evaluation.outcome not in (Outcome.RIGHT, Outcome.DOUBT)
                and any(evaluation.card.failed)
            ):
                is_strong = self._seeds[seed][0] > 0
                kept = self.floor + self._left // 3
                further = _Searcher(self.listing.edited(seed), evaluation, self.evaluate, self.budget, kept)
                if steps := further.repair(most_edits - 1 if is_strong else 1):
                    return Step(seed, self.listing, self.evaluation), *steps
        return ()

    @property
    def runs(self) -> Runs:
        assert self.evaluation.match.runs
        return self.evaluation.match.runs

    @cached_property
    def probings(self) -> list[Probing]:
        return first_probes(self.evaluation)

    @cached_property
    def suspects(self) -> Suspects:
        # Which lines run on a hidden case is the student's to choose, and could spell out its data.
        public = [p for p in self.probings if p.index < self.runs.exercise.public_cases]
        survey = screen.survey(self.runs, self.listing, public) if public else screen.Survey()
        self.budget.left -= _A_JOB + survey.spent
        return Suspects(self.listing, self.evaluation, public, survey)

    @property
    def _left(self) -> int:
        return self.budget.left - self.floor

    def _single(self) -> Edit | None:
        try:
            for batch, patience in self._batches():
                while batch and self._left > 0:
                    found, batch = self._among(batch, patience)
                    if found:
                        return found
                if self._left <= 0:
                    break
        except Unfinished:
            self.budget.is_unfinished = True
            self.budget.left = 0
        return None

    def _batches(self) -> Iterator[tuple[list[Edit], int]]:
        suspects = self.suspects
        edits = Edits(self.listing, suspects.survey.sorts, suspects.may_be_wrong)
        waiting = suspects.in_order(edits.usual())
        if waiting and waiting[0].kind == "import":
            # It is made before the program is loaded, and so cannot stand behind a switch.
            self._seeds[waiting[0]] = (9,)
            yield waiting[:1], 0
            return
        for number, size in enumerate(_BATCHES):
            if number == 2:
                waiting = suspects.in_order(waiting + edits.rare(self.runs.exercise.workings.formulas))
            yield waiting[:size], 1
            waiting = waiting[size:]
            if number == 1:
                cut, self._cut = self._cut[:_CUT_RETRIED], []
                yield cut, _PATIENCE

    def _among(self, edits: list[Edit], patience: int) -> tuple[Edit | None, list[Edit]]:
        """The best repair in a batch; failing that, the edits that are still to be tried."""
        if not patience:
            return edits[0] if self._evaluated(edits[0]).is_right else None, []
        sifting = screen.sift(self.runs, self.listing, edits, self.probings, self._left, patience)
        self.budget.left -= _A_JOB + sifting.spent + _AN_EDIT * sifting.tried
        untried = edits[max(sifting.tried, 1) :]
        for trial in sifting.trials:
            self._cut += [trial.edit] * (trial.is_cut and patience == 1)
            is_further = trial.progress[:2] > sifting.unedited[:2] and bool(self.probings[0].probe.landmarks)
            if trial.progress > sifting.unedited or trial.gains_a_value:
                self._seed(trial.edit, is_further * (1 + trial.progress[0] + trial.progress[1] / 100), trial)
        ranked = sorted((trial for trial in sifting.trials if trial.runs), key=self._rank)
        faults: dict[int, float] = {}
        for place, trial in enumerate(ranked):
            assert trial.runs
            if self._left <= 0:
                break
            if id(trial.runs) not in faults:
                faults[id(trial.runs)] = self._faults(trial)
            if faults[id(trial.runs)]:
                if faults[id(trial.runs)] < self._faults_unedited:
                    self._seed(trial.edit, 5 + 1 / (1 + faults[id(trial.runs)]), trial)
                continue
            evaluation = self._evaluated(trial.edit)
            if evaluation.is_right:
                return trial.edit, []
            self._seed(trial.edit, 7 + evaluation.share, trial)
            probed = {p.index for p in self.probings}
            failed = [i for i, lost in enumerate(evaluation.card.failed) if lost and i not in probed]
            if failed and failed[0] in self.runs.indices:
                # The case that refuted this edit will refute others of its kind more cheaply.
                self.probings.append(probing(self.evaluation, failed[0]))
                return None, [
                    other.edit for other in ranked[place + 1 :] if not faults.get(id(other.runs))
                ] + untried
        return None, untried

    def _rank(self, trial: Trial) -> float:
        """A line that makes up for the fault leaves the faulty line's value wrong, and so ranks after it."""
        return self.suspects.cost(trial.edit) - _A_KNOWN_VALUE * trial.known_values

    def _seed(self, edit: Edit, distance: float, trial: Trial) -> None:
        merit = distance, 2 * trial.gains_a_value - self.suspects.cost(edit)
        self._seeds[edit] = max(merit, self._seeds.get(edit, merit))

    @cached_property
    def _faults_unedited(self) -> float:
        card, indices = self.evaluation.card, {p.index for p in self.probings}
        findings = ((v.check, v.findings[index]) for v in card.verdicts for index in indices)
        return sum(check.weight for check, finding in findings if finding and not finding.passed)

    def _faults(self, trial: Trial) -> float:
        """The weight of the checks that an edit fails on the probes."""
        assert trial.runs
        runs, indices = self.runs, [p.index for p in self.probings if not p.probe.is_glance]
        attempts = (a for a in self.evaluation.card.attempts if a.trajectory)
        is_plain = self.evaluation.match.standard is Standard.STATEMENT and not runs.function.call.free
        if is_plain and all(a.trajectory and a.trajectory.source == "returned" for a in attempts):
            self.budget.left -= _A_VERDICT * len(indices) * len(runs.exercise.checks)
            cases = (runs.exercise.cases[index] for index in indices)
            return sum(self._weight_failed(e.attempt(one)) for e, one in zip(cases, trial.runs, strict=True))
        return self._faults_read(
            trial.edit, dict(sorted(zip(indices, trial.runs, strict=True), key=lambda p: p[0]))
        )

    def _weight_failed(self, attempt: Attempt) -> float:
        checks = self.runs.exercise.checks
        if attempt.reading is None:
            return sum(check.weight for check in checks)
        findings = ((check, check.judge(attempt)) for check in checks)
        return sum(check.weight for check, finding in findings if finding and not finding.passed)

    def _faults_read(self, edit: Edit, seen: dict[int, CaseRun]) -> float:
        """The same for work whose iterates have to be recovered, or replayed."""
        self.budget.left -= _A_READING * len(seen)
        runs = self._edited(edit)
        cases = [runs.job.cases[list(runs.indices).index(index)] for index in seen]
        observed = Observations(list(seen.values()), parameters=runs.seen.parameters)
        evaluation = self.evaluate(
            replace(runs, job=replace(runs.job, cases=cases), seen=observed, indices=list(seen))
        )
        if evaluation.outcome is Outcome.DOUBT:
            return self._faults_unedited
        return sum(v.check.weight * sum(not f.passed for f in v.judged) for v in evaluation.card.verdicts)

    def _evaluated(self, edit: Edit) -> Evaluation:
        """By the whole pipeline, on every case, in a process that holds no answer."""
        if edit not in self._evaluations:
            edited = self._edited(edit)
            runs = run(edited.function, edited.call)
            self.budget.left -= _A_CONFIRMATION + sum(sum(one.calls.values()) for one in runs.seen.runs) // 4
            self._evaluations[edit] = self.evaluate(runs)
        return self._evaluations[edit]

    def _edited(self, edit: Edit) -> Runs:
        """The runs' call and job for the program after an edit. An endless loop there ends with an error."""
        listing, runs = self.listing.edited(edit), self.runs
        counted = listing.counting_passes("next(__passes__)") if any(map(_is_while, listing.sites)) else None
        program = counted or listing.program
        if counted:
            counter = (Snippet(f"__passes__ = iter(range({_PASSES_IN_A_CONFIRMATION}))", Location("")),)
            modules = {name: counter + body for name, body in counted.modules.items()}
            program = replace(counted, main=counted.main + counter, modules=modules)
        function = replace(
            runs.function, extract=replace(runs.function.extract, program=program, source=listing.source)
        )
        call = replace(runs.call, code=function.code)
        return replace(runs, function=function, call=call, job=replace(runs.job, program=program))


def _is_while(site: Site) -> bool:
    return isinstance(site.node, ast.While)
