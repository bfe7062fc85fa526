"""Calls a function by the roles of its parameters, and judges what it does."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from grader.analysis import idioms
from grader.analysis.submission import Extract, Submission
from grader.answers.histories import Points
from grader.checks.scorecard import PARTIAL_CREDIT
from grader.grading.binding.errors import never_starts, obstacle, own_problem
from grader.grading.binding.layouts import other_layouts, with_layout
from grader.grading.binding.plan import Plan, plan_call
from grader.grading.binding.switches import method_switches, other_switches
from grader.grading.diagnosis.known import OTHER_METHOD
from grader.grading.free import messages
from grader.grading.free.deciding import Decider
from grader.grading.free.final_point import as_prescribed
from grader.grading.free.grids import judge_grid
from grader.grading.free.paths import PathJudge
from grader.grading.free.subject import Examination, Judged, Subject, Undecided
from grader.grading.matching.kinds import has_path
from grader.grading.running import is_refused, observe
from grader.key.model import Call, ExerciseKey, Key
from grader.sandbox.protocol import Binding, CaseRun, Job, Observations
from grader.sandbox.runner import Sandbox

_CALL_LIMIT = 12_000
"""For a solver that chooses its steps, of which the reference's count says nothing."""


@dataclass(frozen=True)
class FreeExaminer:
    key: Key
    exercise: ExerciseKey
    call: Call
    submission: Submission
    sandbox: Sandbox
    extract: Extract

    def examine(self, job: Job) -> Examination:
        call, probe = self.call, dataclasses.replace(job, cases=())
        loaded = self.sandbox.run(probe)
        if loaded.failure:
            return Examination(probe, loaded, 0, Undecided("call_refused"))
        switches = method_switches(loaded.parameters, self.extract, self.exercise.id)
        plan = self._plan(loaded, switches)
        found = self._as_planned(plan, job, loaded)
        for other in other_switches(plan, call.fixed) if call.free else ():
            if found.merit[0] < 1:
                again = self._as_planned(self._plan(loaded, switches | other), job, loaded)
                found = again if again.merit[0] == 1 else found
        return found

    def _plan(self, loaded: Observations, switches: Mapping[str, str]) -> Plan:
        call, sample = self.call, self.exercise.cases[0].case
        stated = Binding(call.arguments, {**switches, **call.fixed})
        return plan_call(loaded.parameters, self.extract, call.parameters, sample, stated)

    def _as_planned(self, plan: Plan, job: Job, loaded: Observations) -> Examination:
        call = self.call
        if doubt := obstacle(plan, call.parameters, self.exercise.cases[0].case):
            found = Examination(dataclasses.replace(job, cases=(), binding=plan.binding), loaded, 0, doubt)
            # Only full marks show that the statement's order was the one meant.
            guess = None if call.arguments or call.fixed else plan.in_order(call.parameters)
            if guess is None or (found_in_order := self._in_best_layout(guess, job)).merit[0] < 1:
                return found
            plan, found = guess, found_in_order
        else:
            found = self._in_best_layout(plan, job)
        if found.merit[0] < 1 and (names := own_problem(plan, self.extract, call.parameters)):
            return dataclasses.replace(found, outcome=Undecided("own_problem", names))
        if isinstance(found.outcome, Judged) and found.job.binding:
            called = messages.called_as(job.function, found.job.binding)
            return dataclasses.replace(found, outcome=found.outcome.noting(called))
        return found

    def _in_best_layout(self, plan: Plan, job: Job) -> Examination:
        job = dataclasses.replace(job, binding=plan.binding)
        found = self._run(plan, job)
        if self.call.free and not found.seen.forbidden and found.merit[0] < 1:
            for layout in other_layouts(found.seen.runs, self.submission, self.extract):
                if found.merit[0] < 1:
                    arranged = with_layout(job, layout, self.extract)
                    found = max(found, self._run(plan, arranged), key=lambda e: e.merit)
            if found.merit[0] < 1 and (minimiser := plan.as_minimiser(self.call.parameters)):
                again = self._run(minimiser, dataclasses.replace(job, binding=minimiser.binding))
                found = max(found, again, key=lambda e: e.merit)
        return found

    @np.errstate(all="ignore")
    def _run(self, plan: Plan, job: Job) -> Examination:
        exercise, parameters = self.exercise, self.call.parameters
        told = plan.told | ({"grad"} if plan.told & {"gradient", "slope"} else set())
        is_complete = set(parameters) - {*exercise.optional, "f"} <= told and "x1" not in told
        is_complete &= not plan.minimises
        is_iterative = isinstance(exercise.cases[0].shape, Points) and has_path(exercise.id, parameters)
        chooses = is_iterative and not is_complete
        # Where the start already meets the stop, a solver with a stop of its own has nothing to show.
        indices = [
            i
            for i, e in enumerate(exercise.cases)
            if plan.can_take(e.case) and not (chooses and e.is_trivial)
        ]
        cases = [exercise.cases[i].case for i in indices]
        may_be_slow = chooses and not idioms.waits_for_zero(plan.code)
        job = dataclasses.replace(
            job,
            cases=[plan.completed(plan.eased(case, parameters) if chooses else case) for case in cases],
            trace=job.trace or is_iterative or exercise.id == "grid_search",
            call_limit=_CALL_LIMIT if chooses else job.call_limit,
            limits=dataclasses.replace(job.limits, cpu_seconds=job.limits.cpu_seconds * (1 + may_be_slow)),
        )
        seen = observe(job, self.sandbox)
        subject = Subject(exercise, job, self.sandbox, self.extract, plan.roles)
        public_cases = sum(index < exercise.public_cases for index in indices)
        outcome: Judged | Undecided
        if is_refused(seen):
            outcome = Undecided("call_refused")
        elif is_complete and not self.call.free:
            outcome = as_prescribed(subject, seen.runs)
        elif not plan.is_literal and (failure := never_starts(seen.runs)):
            raised = f"{failure.exception}: {failure.message}" if public_cases else ""
            is_missing = failure.exception == "ModuleNotFoundError"
            outcome = Undecided("package_missing" if is_missing else "call_refused", evidence=raised)
        elif chooses:
            outcome = self._by_path(plan, subject, indices, seen.runs)
        else:
            outcome = self._told_enough(plan, subject, seen.runs, is_complete, is_iterative)
        return Examination(job, seen, public_cases, outcome)

    def _told_enough(
        self, plan: Plan, subject: Subject, runs: Sequence[CaseRun], is_complete: bool, is_iterative: bool
    ) -> Judged | Undecided:
        """The key decides first. A free solver may still stop, or report, in its own way."""
        usual = as_prescribed(subject, runs)
        if isinstance(usual, Judged) and usual.share == 1:
            return usual
        if not is_iterative:
            return judge_grid(subject, runs) or (usual if is_complete else Undecided("own_choices"))
        own = self._by_path(plan, subject, range(len(runs)), runs)
        if isinstance(usual, Undecided) or (
            isinstance(own, Judged) and (own.share == 1 or own.is_known_mistake)
        ):
            return own
        if usual.is_known_mistake:
            return usual
        if isinstance(own, Undecided) or usual.work.unanswered or own.named == OTHER_METHOD:
            return own
        return own if own.share > max(usual.share, PARTIAL_CREDIT) else usual

    def _by_path(
        self, plan: Plan, subject: Subject, indices: Sequence[int], runs: Sequence[CaseRun]
    ) -> Judged | Undecided:
        kept = [place for place, index in enumerate(indices) if not self.exercise.cases[index].is_trivial]
        job = dataclasses.replace(subject.job, cases=[subject.job.cases[place] for place in kept])
        runs = [runs[place] for place in kept]
        counts_steps = not plan.told & {"tol", "max_iter"} and not idioms.waits_for_zero(plan.code)
        if all(_is_slow(run, may_rest=counts_steps) for run in runs):
            # A small step or a long count of its own: one case is given the time to show that the loop ends.
            patient = dataclasses.replace(job, cases=job.cases[:1], call_limit=None)
            runs[0] = next(iter(observe(patient, self.sandbox).runs), runs[0])
        decider = Decider(dataclasses.replace(subject, job=job), self.key, plan)
        outcome = PathJudge(decider, [indices[place] for place in kept]).judge(runs)
        ran_out = counts_steps and isinstance(outcome, Judged) and outcome.named == "timeout"
        return Undecided("long_count") if ran_out and not all(run.failure for run in runs) else outcome


def _is_slow(run: CaseRun, *, may_rest: bool) -> bool:
    """It was cut short, had not blown up and, unless it `may_rest`, still moved."""
    points = np.array([point for _, point in run.trace[-40:]])
    is_cut = run.failure is not None and run.failure.kind == "cut"
    if not (is_cut and points.size and np.abs(points).max() < 1e3):
        return False
    spread = np.ptp(points, axis=0).max()
    return bool(spread < 10 and (may_rest or spread > 0))
