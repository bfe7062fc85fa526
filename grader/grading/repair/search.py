"""The search for the smallest repair of wrong work.

    survey → list the edits, the likeliest first → sift a batch → rank → judge what each returned → confirm

Only an edit that earns full marks in the whole pipeline is a repair. If no single one does, the search starts
again from those that got furthest.
"""

import logging
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

from grader.edits.generator import Edits
from grader.edits.listing import Edit, Listing, Site
from grader.feedback import Location
from grader.grading import defects
from grader.grading.evaluation import Evaluation
from grader.grading.repair import screen, ties
from grader.grading.repair.budget import A_JOB, A_STATEMENT_LOADED, AN_EDIT, SYMBOLIC, Budget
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
_SPOILS = 2.5
"""What is added to the cost of an edit that changes what the program does right."""
_A_COMMON_SLIP, _NEARLY_RIGHT, _ORPHANS = 2.9, 0.15, 3


@dataclass(frozen=True)
class Step:
    """One edit of a repair, with the program that it was made to and that program's evaluation."""

    edit: Edit
    listing: Listing
    evaluation: Evaluation
    ties: tuple[Edit, ...] = ()
    """Edits of other lines that do just as well, and are about as likely."""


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


def search(evaluation: Evaluation, evaluate: Evaluate, *, is_a_guess: bool = False) -> Search:
    """Looks for the repair of work that ran and lost points. For work in doubt, it tries single edits."""
    lines: tuple[Location, ...] | None = None
    searcher = None
    try:
        if not (searcher := _searcher(evaluation, evaluate, is_a_guess=is_a_guess)):
            return Search()
        lines = searcher.suspects.computing_lines
        steps = searcher.repair(_MOST_EDITS if searcher.tries_pairs else 1)
    except Exception as error:
        # A fault of the search must not take away the grade that the checks have given.
        _log.debug("the search for a repair of %s failed", evaluation.match.exercise.id, exc_info=True)
        is_slow = isinstance(error, Unfinished) and (lines is None or (searcher and searcher.rate > 1))
        return Search(computing_lines=lines or (), is_unfinished=not is_slow)
    return Search(steps) if steps else searcher.partial_repair() or Search(computing_lines=lines)


def likeness_to_the_method(evaluation: Evaluation, evaluate: Evaluate) -> int:
    """How many of the reference's values the work computes on a public case."""
    with suppress(Exception):
        if searcher := _searcher(evaluation, evaluate, is_a_guess=True):
            return searcher.suspects.known_values
    return 0


def _searcher(evaluation: Evaluation, evaluate: Evaluate, *, is_a_guess: bool) -> "_Searcher | None":
    runs = evaluation.match.runs
    if not runs or runs.doubt or not (evaluation.match.doubt or any(evaluation.card.failed)):
        return None
    if any(failure.kind in ("memory", "output", "crash") for failure in runs.seen.failures):
        # These have their own message, which an edit that merely avoids them would hide.
        return None
    if len((listing := Listing(runs.job.program)).sites) > _MOST_STATEMENTS:
        return None
    budget = Budget().share(0.5) if is_a_guess else Budget()
    return _Searcher(listing, evaluation, runs, evaluate, budget, is_a_guess=is_a_guess)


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
    is_edited: bool = False
    is_a_guess: bool = False
    """The function, or the way of calling it, may not be the one meant."""
    _spoilers: dict[Edit, None] = field(default_factory=dict)
    """Those that were ended early once. They get a whole run later on."""
    _passed: dict[Edit, Trial] = field(default_factory=dict)
    """Those that passed every probe."""
    _seeds: dict[Edit, float] = field(default_factory=dict)
    """The edits that got somewhere, each with its promise."""
    _promising: dict[Edit, float] = field(default_factory=dict)
    """The same at first sight."""
    _tried: dict[Edit, None] = field(default_factory=dict)
    _cut: dict[Edit, int] = field(default_factory=dict)
    """Those that may only be slow, each with its advance."""
    _far_fetched: list[Edit] = field(default_factory=list)
    """Edits that take the work further from the reference. Loose checks can let one through all the same."""

    def __post_init__(self) -> None:
        self.prober = Prober(self.evaluation, self.runs)
        self.probings = self.prober.first()

    def repair(self, most_edits: int) -> tuple[Step, ...]:
        whole = self.budget
        self.budget = self.judge.budget = whole.share(0.5 if most_edits > 1 or not whole.whole else 1)
        edit = self._single()
        self.budget = self.judge.budget = whole
        if edit:
            return (self._settled(edit),)
        if most_edits == 1 and self.is_edited:
            return ()
        self._appraise()
        if most_edits == 1:
            # The probes cannot follow every solver that makes its own choices, but its values still tell.
            telling = [seed for seed in self._best_seeds()[:2] if self._seeds[seed] > _CLEAR_PROGRESS - 1]
            edit = next((seed for seed in telling if self.judge.evaluated(seed).is_right), None)
            return (Step(edit, self.listing, self.evaluation),) if edit else ()
        if most_edits == _MOST_EDITS:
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
            if further := self._after(seed, whole.share(0.5), is_thorough=is_thorough):
                is_sure = seed.kind == "import" or (
                    follows_the_method(evaluation) and not self.suspects.follows_the_method
                )
                if steps := further.repair(most_edits - 1 if is_sure else 1):
                    return self._reconsidered(Step(seed, self.listing, self.evaluation), *steps)
        return ()

    def _after(self, edit: Edit, budget: Budget, *, is_thorough: bool) -> "_Searcher | None":
        """The searcher of the program after an edit, if that still fails."""
        evaluation = self.judge.evaluated(edit)
        if not ((runs := evaluation.match.runs) and any(evaluation.card.failed)):
            return None
        listing, has_formula = self.listing.edited(edit), edit.kind in ("product", "formula")
        return _Searcher(listing, evaluation, runs, self.evaluate, budget, is_thorough, has_formula, True)

    def _reconsidered(self, *steps: Step) -> tuple[Step, ...]:
        """The first edit of two was chosen amid wrong values. With the second made, they tell more."""
        first, second = steps[:2]
        edits = [self.listing.adopted(edit) for edit in (second.edit, *second.ties)]
        if steps[2:] or not edits[0] or first.edit.kind not in ties.MOVABLE:
            return steps
        further = self._after(edits[0], Budget(), is_thorough=False)
        again = further and further.listing.adopted(first.edit)
        if not (further and again and further._in([again], 1)):
            return steps
        further.edits.usual()
        last = further._settled(again)
        return Step(edits[0], self.listing, self.evaluation, tuple(filter(None, edits[1:]))), last

    def _settled(self, found: Edit) -> Step:
        """The likeliest of the repairs that a fault of this kind may have along the flow of its value."""
        if found not in self._passed:
            return Step(found, self.listing, self.evaluation)
        rivals = ties.rivals(self._passed[found], self.edits.listed, self._spoilers, self.suspects)
        unfinished = (e for e in rivals if e not in self._tried or e in self._spoilers)
        if untried := [edit for edit in unfinished if edit not in self._passed][: _BATCHES[0]]:
            self._spoilers |= dict.fromkeys(untried)
            with suppress(Unfinished):
                self._sift(untried, Budget(_LAST_RESORT))
        passed = [self._passed[edit] for edit in (found, *rivals) if edit in self._passed]
        best, *tied = ties.likeliest(passed, self.suspects, lambda e: self.judge.evaluated(e).is_right)
        return Step(best, self.listing, self.evaluation, tuple(tied))

    def partial_repair(self) -> Search | None:
        """An edit that puts the method right, in work that has some other fault as well."""
        if not self.tries_pairs or self.prober.has_many_answers or follows_the_method(self.evaluation):
            return None
        for seed in self._best_seeds()[:2]:
            after = self.judge.evaluated(seed)
            is_the_same = after.mistake is not None and after.mistake is self.evaluation.mistake
            if seed.kind != "import" and follows_the_method(after) and not is_the_same:
                return Search((Step(seed, self.listing, self.evaluation),), after)
        return None

    @cached_property
    def goes_far(self) -> bool:
        """Whether rare edits are tried. On another method, they could only write this one."""
        evaluation = self.evaluation
        is_another = evaluation.other_method is not None and not self._unused_results
        return not (
            self.is_a_guess or is_another or defects.skips_the_method(evaluation.card, self.runs.code)
        )

    @property
    def tries_pairs(self) -> bool:
        return self.goes_far and not self.evaluation.match.doubt and self.rate == 1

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
    def rate(self) -> int:
        """How many times the usual work each pass and call counts for."""
        binding = self.runs.call.binding
        return SYMBOLIC if binding and binding.is_symbolic else 1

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
        if self.prober.has_many_answers and self.is_edited:
            # Loose checks let some pair of odd edits through, whatever the fault.
            return self._in([edit for edit in usual if edit.cost < _A_COMMON_SLIP], 1)
        for batch, patience in self._batches(usual):
            whole = self.budget
            # A patient run of an endless loop is dear.
            self.budget = whole.share(0.1) if patience > 1 else whole
            found, self.budget = self._in(batch, patience), whole
            if found:
                return found
        self.budget.left = max(self.budget.left, 0) + _LAST_RESORT * bool(self._far_fetched)
        return self._in(self.suspects.in_order(self._far_fetched)[: _BATCHES[0]], 1, is_last_resort=True)

    def _appraise(self) -> None:
        """Counting the values that an edit brings about takes long, and is left until they matter."""
        edits = sorted(self._promising, key=self._promising.__getitem__, reverse=True)[: _BATCHES[0]]
        self._spoilers |= dict.fromkeys(edits)
        trials = self._sift(edits, self.budget.share(0.15), appraises=True).trials if edits else ()
        effects = Counter[tuple[int, ...]]()
        for trial in sorted(trials, key=self._promise, reverse=True):
            effects[effect := (trial.advance, trial.gained, trial.lost, trial.known)] += 1
            if (trial.gained + trial.gained_in_all > trial.lost_in_all and not trial.lost) or trial.advance:
                # Edits with the same effect would lead to the same search.
                self._sow(trial, -2 * (effects[effect] - 1))

    def _try_pairs(self) -> None:
        """Two faults in one step show no progress until both are gone. The first of a pair becomes a seed."""
        likely = self.suspects.in_order(edit for edit in self._tried if len(edit.changes) == 1)[:_PAIRED]
        pairs = {
            first._replace(cost=first.cost + second.cost, changes=first.changes + second.changes): (
                first,
                second,
            )
            for first, second in combinations(likely, 2)
            if first.changes[0].site is not second.changes[0].site
        }
        seeds, whole = dict(self._seeds), self.budget
        self.budget = whole.share(0.25)
        found = self._in(sorted(pairs, key=lambda pair: pair.cost), 1)
        if promising := [edit for edit in self._seeds if edit in pairs and edit in self._passed]:
            best = max(promising, key=self._seeds.__getitem__)
            seeds |= {half: max(self._seeds[best] - 1, seeds.get(half, 0)) for half in pairs[best]}
        self._seeds, self.budget = seeds | ({pairs[found][0]: math.inf} if found else {}), whole

    def _towards_the_reference(self, edits: list[Edit]) -> Edit | None:
        """Loose checks let wrong edits through, so one that gives the reference's answers comes first."""
        before = self.prober, self.probings, self.budget
        self.prober = replace(self.prober, wants_the_reference=True)
        self.probings, self.budget = self.prober.first(), Budget(self.budget.left // 3)
        # Other right answers are reached through other values, so these say little of what is right.
        self._spoilers = dict.fromkeys(edits)
        found = self._in(edits[: _BATCHES[1]], 1) or self._in(edits[_BATCHES[1] :], 1)
        self._spoilers = {}
        if not found:
            self.prober, self.probings = before[:2]
        self.budget = before[2]
        return found

    def _in(self, batch: list[Edit], patience: int, *, is_last_resort: bool = False) -> Edit | None:
        size = len(batch)
        while batch and self.budget.left > 0:
            found, untried = self._among(batch[:size], patience, is_last_resort)
            if found:
                return found
            # An edit that is sent and not reached is compiled for nothing.
            batch, size = untried + batch[size:], max(_BATCHES[0], 2 * (size - len(untried)))
        return None

    def _batches(self, waiting: list[Edit]) -> Iterator[tuple[list[Edit], int]]:
        again: set[int] = set()
        for number, size in enumerate(_BATCHES):
            if self.budget.left <= 0 or (number == _USUAL_BATCHES and not self.is_thorough):
                return
            if number == _USUAL_BATCHES:
                yield list(self._cut)[:_CUT_RETRIED], _PATIENCE
                formulas = self.runs.exercise.workings.formulas if self.may_use_formulas else ()
                waiting += self.edits.rare(formulas) if self.goes_far else []
            waiting += [edit for edit in self._spoilers if id(edit) not in again]
            again.update(map(id, self._spoilers))
            if number:
                cleared, cost = self._cleared() if number >= _USUAL_BATCHES else set(), self.suspects.cost
                waiting.sort(
                    key=lambda e: cost(e) + _SPOILS * (id(e) in again) + (e.changes[-1].site in cleared)
                )
            yield waiting[:size], 1
            waiting = waiting[size:]
            advancing = [edit for edit, advance in self._cut.items() if advance > 1][:_CUT_RETRIED]
            self._cut = {edit: advance for edit, advance in self._cut.items() if edit not in advancing}
            yield advancing, _PATIENCE // 2

    def _cleared(self) -> set[Site]:
        """The statements of which many edits spoil what is right: most of what they compute is right too."""
        tried, spoilt = (
            Counter(e.changes[-1].site for e in edits) for edits in (self._tried, self._spoilers)
        )
        return {site for site, count in spoilt.items() if 4 * count >= max(tried[site], 8)}

    def _among(
        self, edits: list[Edit], patience: int, is_last_resort: bool
    ) -> tuple[Edit | None, list[Edit]]:
        """The best repair in a batch; failing that, the edits that are still to be tried."""
        sifting = self._sift(edits, self.budget, patience=patience)
        untried = edits[max(sifting.tried, 1) :]
        for trial in sifting.trials:
            if trial.is_cut and patience == 1:
                self._cut[trial.edit] = trial.advance
            if trial.gained + trial.gained_in_all or trial.advance:
                self._promising[trial.edit] = self._promise(trial)
        indices = [p.index for p in self.probings if not p.probe.is_glance]
        ranked = sorted((trial for trial in sifting.trials if trial.runs), key=self.suspects.rank_of)
        faults: dict[int, float] = {}
        for place, trial in enumerate(ranked):
            assert trial.runs
            if self.budget.left <= 0:
                break
            if trial.lost > trial.gained and not (is_last_resort or self.probings[0].probe.landmarks):
                self._far_fetched.append(trial.edit)
                continue
            if is_first := id(trial.runs) not in faults:
                faults[id(trial.runs)] = self.judge.faults(
                    trial.edit, dict(zip(indices, trial.runs, strict=True))
                )
            failed, before = faults[id(trial.runs)], self.judge.faults_unedited(set(indices))
            # A few cases can be judged more strictly than all of them together.
            if failed and not (is_first and failed <= before * _NEARLY_RIGHT and trial.advance > 1):
                if failed < before:
                    self._sow(trial, 3 * (1 - failed / before))
                continue
            evaluation = self.judge.evaluated(trial.edit)
            if evaluation.is_right:
                return trial.edit, []
            self._sow(trial, 3 + 6 * (evaluation.share - self.evaluation.share))
            refuting = (i for i, lost in enumerate(evaluation.card.failed) if lost and i not in indices)
            if (index := next(refuting, None)) in self.runs.indices and index is not None and not failed:
                # The case that refuted this edit will refute others of its kind more cheaply.
                self.probings.append(self.prober.whole(index))
                return None, [t.edit for t in ranked[place + 1 :] if not faults.get(id(t.runs))] + untried
        return None, untried

    def _sift(self, edits: list[Edit], budget: Budget, **options: int) -> screen.Sifting:
        listing, unguarded = self.listing, self._spoilers
        rate, left = self.rate, budget.left // self.rate
        # Each run takes its time, however little of it is counted.
        edits = edits[: left // AN_EDIT + 1] if rate > 1 else edits
        sifting = screen.sift(self.runs, listing, edits, self.probings, left, unguarded, **options)
        budget.spend(self._job + rate * (sifting.spent + AN_EDIT * sifting.tried))
        self._tried |= dict.fromkeys(edits[: sifting.tried])
        self._spoilers |= dict.fromkeys(sifting.spoilers)
        self._passed |= {trial.edit: trial for trial in sifting.trials if trial.runs}
        return sifting

    def _sow(self, trial: Trial, progress: float) -> None:
        promise = progress + self._promise(trial)
        self._seeds[trial.edit] = max(promise, self._seeds.get(trial.edit, promise))

    def _promise(self, trial: Trial) -> float:
        gained = trial.gained + max(trial.gained_in_all - trial.lost_in_all, 0)
        values = min(gained, 12) / 2 - 2 * min(trial.lost, 3) - _ORPHANS * self.edits.orphans(trial.edit)
        return values + 1.5 * trial.advance - self.suspects.rank(trial.edit) * 0.7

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
