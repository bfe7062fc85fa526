"""Calls a function by the roles of its parameters, and judges what it does."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

from grader.answers.histories import Points
from grader.free import messages
from grader.free.calling.layouts import other_layouts
from grader.free.calling.plans import Plan
from grader.free.final_point import lacks_history, recover
from grader.free.grids import judge_grid
from grader.free.paths import PathJudge, fixes_own_path
from grader.free.replay.kinds import has_path
from grader.free.subject import Judged, Subject, Undecided
from grader.grading.observing import observe
from grader.grading.scoring import read_runs
from grader.intake.submission import Extract, Submission
from grader.key.model import ExerciseKey, Key
from grader.problems.case import Case
from grader.problems.oracles import Layout
from grader.sandbox.protocol import Binding, CaseRun, Job, Observations, Parameter
from grader.sandbox.runner import Sandbox

_TIGHTEST_TOL, _TIGHTEST_DIFFERENCED_TOL = 1e-5, 1e-4
"""Below these, a search that compares values of f, or a differenced gradient, drowns in round-off."""
_CALL_LIMIT = 12_000
_STUDENTS_OWN_ERRORS = ("NameError", "UnboundLocalError", "ForbiddenOptimiserError", "NotDescentError")


@dataclass(frozen=True)
class Examination:
    seen: Observations
    binding: Binding
    outcome: Judged | Undecided

    @property
    def merit(self) -> tuple[float, int]:
        if isinstance(self.outcome, Undecided):
            return 0.75 * (self.outcome.reason != "call_refused"), 0
        return self.outcome.share, 1


@dataclass(frozen=True)
class FreeExaminer:
    key: Key
    exercise: ExerciseKey
    submission: Submission
    sandbox: Sandbox
    extract: Extract
    job: Job
    plan: Plan
    declared: Sequence[Parameter]

    def examine(self) -> Examination:
        found = self._with("flat")
        if found.merit[0] < 1 and not found.seen.forbidden:
            others = map(self._with, other_layouts(found.seen.runs, whole_file(self.submission, self.extract)))
            found = max([found, *others], key=lambda examination: examination.merit)
        if isinstance(found.outcome, Judged):
            return dataclasses.replace(found, outcome=found.outcome.noting(messages.called_as(self.job.function, found.binding)))
        return found

    def _with(self, layout: Layout) -> Examination:
        exercise, told = self.exercise, self.plan.told
        binding = dataclasses.replace(self.plan.binding, layout=layout)
        is_complete = set(exercise.call.parameters) - set(exercise.optional) - {"f"} <= told and "x1" not in told
        follows_path = isinstance(exercise.cases[0].shape, Points) and has_path(exercise.id, exercise.call.parameters)
        # Where the start already meets the stop, a solver with a stop of its own has nothing to show.
        indices = [i for i, e in enumerate(exercise.cases) if is_complete or not follows_path or not e.is_trivial]
        job = dataclasses.replace(
            self.job,
            binding=binding,
            cases=[self._case(exercise.cases[i].case, is_eased=follows_path and not is_complete) for i in indices],
            trace=self.job.trace or follows_path or exercise.id == "grid_search",
            call_limit=self.job.call_limit if is_complete or not follows_path else _CALL_LIMIT,
            limits=dataclasses.replace(self.job.limits, cpu_seconds=self.job.limits.cpu_seconds * (1 if is_complete else 2)),
        )
        seen = observe(job, self.sandbox)
        if seen.failure or seen.mismatch or seen.forbidden or _never_starts(seen.runs):
            return Examination(seen, binding, Undecided("call_refused"))
        subject = Subject(exercise, job, self.sandbox, self.extract, binding.arguments)
        usual = as_usual(subject, seen.runs) if is_complete or not follows_path else None
        if isinstance(usual, Judged) and (usual.share == 1 or usual.is_known_mistake):
            return Examination(seen, binding, usual if usual.share == 1 or is_complete else Undecided("own_choices"))
        if usual and not follows_path:
            outcome = judge_grid(subject, seen.runs) or (usual if is_complete else Undecided("own_choices"))
            return Examination(seen, binding, outcome)
        own = self._by_path(subject, indices, seen.runs)
        if isinstance(usual, Judged) and isinstance(own, Judged) and own.share < 1 and not usual.work.unanswered:
            own = own if own.is_known_mistake or own.named == "other_method" else usual
        return Examination(seen, binding, own)

    def _case(self, case: Case, *, is_eased: bool) -> Case:
        told, parameters = self.plan.told, self.exercise.call.parameters
        if is_eased and "x0" in parameters and "x0" not in told:
            case = case.given(x0=0 * case["x0"])
        if is_eased and "grad" in parameters and ("grad" not in told or fixes_own_path(parameters, told)):
            case = case.given(tol=max(case.get("tol", 0), _TIGHTEST_TOL if "grad" in told else _TIGHTEST_DIFFERENCED_TOL))
        return self.plan.completed(case)

    def _by_path(self, subject: Subject, indices: list[int], runs: Sequence[CaseRun]) -> Judged | Undecided:
        cases = self.exercise.cases
        kept = [place for place, index in enumerate(indices) if not cases[index].is_trivial]
        job = dataclasses.replace(subject.job, cases=[subject.job.cases[place] for place in kept])
        runs = [runs[place] for place in kept]
        if all(run.failure and run.failure.kind == "cut" for run in runs):
            # A small step of its own and no cap: one case is given the time to show that the loop ends.
            runs[0] = observe(dataclasses.replace(job, cases=job.cases[:1], call_limit=None), self.sandbox).runs[0]
        left = [p for p in self.declared if p.name not in subject.roles]
        numbers = [p.default for p in left if isinstance(p.default, float) and p.default > 0]
        numbers += [value for value in self.plan.binding.fixed.values() if isinstance(value, float) and value > 0]
        has_switch = any(isinstance(p.default, str) for p in left)
        indices = [indices[place] for place in kept]
        return PathJudge(dataclasses.replace(subject, job=job), self.key, indices, numbers, has_switch).judge(runs)


def as_usual(subject: Subject, runs: Sequence[CaseRun]) -> Judged | Undecided:
    """Against the key, for a function that received all of the statement's arguments."""
    usual = subject.judged(read_runs(subject.key, runs))
    return recover(subject, usual) if lacks_history(usual) else usual


def whole_file(submission: Submission, extract: Extract) -> str:
    whole = submission.extract(extract.function, whole_file=True)
    return "\n".join(statement.source for statement in whole.program.main) if isinstance(whole, Extract) else ""


def _never_starts(runs: Sequence[CaseRun]) -> bool:
    """Every call raises before the solver has left its start, as when f is taken for a SymPy formula."""
    return all(
        run.failure is not None
        and run.failure.kind == "exception"
        and run.failure.exception not in _STUDENTS_OWN_ERRORS
        and len({point.tobytes() for _, point in run.trace[:50]}) <= 1
        for run in runs
    )
