"""The verdicts on an edit, reached outside the sandbox: on what it returned to the probes, and in full."""

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from grader.checks.attempt import Attempt
from grader.edits.listing import Edit, Listing
from grader.feedback import Location
from grader.grading import defects
from grader.grading.evaluation import Evaluation, Standard
from grader.grading.repair.budget import A_CONFIRMATION, A_READING, A_REPLAY, A_VERDICT, Budget
from grader.grading.repair.probes import replayed, steps_followed
from grader.grading.running import Runs, run
from grader.sandbox.protocol import CaseRun, Observations, Snippet

Evaluate = Callable[[Runs], Evaluation]

_COUNTER = Snippet("__passes__ = iter(range(300_000))", Location(""))
_MOST_DOUBTED = 3
_TELLING_STEPS = 3
"""A solver that leaves the method later than this may be restarting it, which only the pipeline can tell."""


@dataclass
class Judge:
    """For the edits of one program."""

    listing: Listing
    evaluation: Evaluation
    runs: Runs
    evaluate: Evaluate
    budget: Budget
    _evaluations: dict[Edit, Evaluation] = field(default_factory=dict)
    _doubted: int = 0

    def faults_unedited(self, indices: set[int]) -> float:
        findings = ((v.check, v.findings[index]) for v in self.evaluation.card.verdicts for index in indices)
        return sum(check.weight for check, finding in findings if finding and not finding.passed)

    def faults(self, edit: Edit, seen: Mapping[int, CaseRun]) -> float:
        """The weight of the checks that an edit fails on some cases. Infinite where it cannot be told."""
        runs, attempts = self.runs, self.evaluation.card.attempts
        is_plain = self.evaluation.match.standard is Standard.STATEMENT and not runs.function.call.free
        is_plain &= not any(map(defects.is_unreadable, attempts))
        if not (is_plain and all(not a.trajectory or a.trajectory.source == "returned" for a in attempts)):
            return self._faults_recovered(edit, dict(sorted(seen.items())))
        self.budget.spend(
            sum(A_VERDICT * len(runs.exercise.checks) + len(one.trace) for one in seen.values())
        )
        return sum(
            self._weight_failed(runs.exercise.cases[index].attempt(one)) for index, one in seen.items()
        )

    def evaluated(self, edit: Edit) -> Evaluation:
        """By the whole pipeline, on every case, in a process that holds no answer."""
        if edit not in self._evaluations:
            edited = self._edited(edit)
            runs = run(edited.function, edited.call)
            calls = sum(sum(one.calls.values()) for one in runs.seen.runs)
            self.budget.spend(A_CONFIRMATION * (1 + runs.function.call.free) + calls // 2)
            self._evaluations[edit] = self.evaluate(runs)
        return self._evaluations[edit]

    def _weight_failed(self, attempt: Attempt) -> float:
        checks = self.runs.exercise.checks
        if attempt.reading is None:
            return sum(check.weight for check in checks)
        findings = ((check, check.judge(attempt)) for check in checks)
        return sum(check.weight for check, finding in findings if finding and not finding.passed)

    def _faults_recovered(self, edit: Edit, seen: dict[int, CaseRun]) -> float:
        """The same for work whose iterates have to be recovered, or replayed."""

        def on_these_cases(runs: Runs) -> Runs:
            cases = [runs.job.cases[list(runs.indices).index(index)] for index in seen]
            observed = Observations(list(seen.values()), parameters=runs.seen.parameters)
            return replace(runs, job=replace(runs.job, cases=cases), seen=observed, indices=list(seen))

        for index in seen if not self.runs.is_complete else ():
            self.budget.spend(A_REPLAY)
            fit = replayed(on_these_cases(self.runs), index)
            if fit and fit.departure is not None and fit.steps < _TELLING_STEPS:
                return float("inf")
        self.budget.spend(A_READING * len(seen))
        evaluation = self.evaluate(on_these_cases(self._edited(edit)))
        if doubt := evaluation.match.doubt:
            # A few cases may leave a doubt that all of them settle, so the first such edits get the benefit.
            self._doubted += (is_new := doubt.id != getattr(self.evaluation.match.doubt, "id", ""))
            return 0 if is_new and self._doubted <= _MOST_DOUBTED else float("inf")
        return sum(v.check.weight * sum(not f.passed for f in v.judged) for v in evaluation.card.verdicts)

    def _edited(self, edit: Edit) -> Runs:
        """The runs' call and job for the program after an edit. An endless loop there ends with an error."""
        listing, runs = self.listing.edited(edit), self.runs
        program = listing.program
        if any(isinstance(site.node, ast.While) for site in listing.sites):
            program = listing.counting_passes("next(__passes__)")
            modules = {name: (_COUNTER, *body) for name, body in program.modules.items()}
            program = replace(program, main=(_COUNTER, *program.main), modules=modules)
        extract = replace(runs.function.extract, program=program, source=listing.source)
        function = replace(runs.function, extract=extract)
        call = replace(runs.call, code=function.code)
        return replace(runs, function=function, call=call, job=replace(runs.job, program=program))


def follows_the_method(evaluation: Evaluation) -> bool:
    """Whether every case passes the checks that define the method or, if its run fails, keeps to its path."""
    runs, card = evaluation.match.runs, evaluation.card
    defining = [verdict for verdict in card.verdicts if verdict.check.defining]
    if not (runs and defining) or any(any(verdict.failures()) for verdict in defining):
        return False
    cases = [i for i, a in enumerate(card.attempts) if not (a.is_spared or a.expected.is_trivial)]
    return bool(cases) and all(
        _keeps_to_the_path(runs, card.attempts[i], i) for i in card.unanswered if i in cases
    )


def _keeps_to_the_path(runs: Runs, attempt: Attempt, index: int) -> bool:
    due = min(_TELLING_STEPS, len(attempt.track.envelope) - 1)
    if runs.is_complete:
        return due > 0 and (steps_followed(attempt) or 0) >= due
    fit = replayed(runs, index)
    return due > 0 and fit is not None and fit.departure is None and fit.steps >= due
