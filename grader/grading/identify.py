"""Which method each solver of a file really runs. It needs no assignment."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.submission import Definition, Extract, Submission
from grader.answers.histories import Points
from grader.authoring.exercise import Exercise
from grader.grading.binding.errors import obstacle
from grader.grading.binding.layouts import other_layouts, with_layout
from grader.grading.binding.names import LOOSER_NAMES, method_named
from grader.grading.binding.plan import Plan, plan_call
from grader.grading.finding import entry_points, looks_like_a_solver
from grader.grading.free import messages
from grader.grading.free.final_point import looks_ahead
from grader.grading.free.recognising import simplest_method
from grader.grading.free.second_opinion import graded_as
from grader.grading.matching.fits import convince, steps_of
from grader.grading.matching.kinds import installed, kind_of, methods_of
from grader.grading.matching.replay import Replay
from grader.grading.running import observe
from grader.grading.trajectory.call_points import points_of
from grader.grading.trajectory.intervals import is_grid
from grader.grading.trajectory.sweep import sweep
from grader.grading.trajectory.tracing import sight
from grader.problems.case import Case
from grader.sandbox.libraries import OPTIMISERS
from grader.sandbox.protocol import CaseRun, Job, Limits, Parameter
from grader.sandbox.runner import Sandbox
from grader.text import Text

Runs = Sequence[CaseRun]

_CASES, _SECONDS, _CALL_LIMIT = 6, 2.0, 3000
_STOP = Text.same(". ")
_ALIKE = (("bfgs", "dfp", "broyden"), ("steepest_descent", "gradient_descent_armijo"))
_MAY_BE_A_SLIP = (("newton", "lazy_newton"), ("gradient_descent_armijo", "steepest_descent"))
"""What it is called, and what a mistake turns it into."""
_MOST_REVEALING = ("bfgs", "modified_newton", "conjugate_gradient")
"""Their problems set the most methods apart."""


@dataclass(frozen=True)
class Identity:
    function: str
    message: Text
    method: str | None = None
    """An exercise's id or a known mistake's. None where the runs do not tell."""
    mistake: str | None = None
    """A solver may run a method and make a mistake too: in its stop, or in being that method at all."""
    mistake_in: str | None = None
    """The exercise whose mistake it is."""


@dataclass(frozen=True)
class Identifier:
    submission: Submission
    sandbox: Sandbox

    def identify(self) -> Iterator[Identity]:
        """A function that neither runs a method nor looks like a solver is left out."""
        methods = methods_of(installed())
        functions = {function.name: function for function in self.submission.functions()}
        for name in entry_points(list(functions)):
            function, extract = functions[name], self.submission.extract(name)
            if isinstance(extract, Extract) and not extract.is_stub:
                with np.errstate(all="ignore"):
                    by_steps = self._identity(function, extract, methods)
                    identity = self._as_graded(by_steps, function, extract, methods)
                looks_so = any(looks_like_a_solver(function, m.id, m.parameters) for m in methods)
                if identity.method or (looks_so and idioms.repeats(Code(extract.source))):
                    yield identity

    def _as_graded(
        self, found: Identity, function: Definition, extract: Extract, methods: Sequence[Exercise]
    ) -> Identity:
        """Graded as the exercise that its name speaks of, or else as the one that it runs."""
        named = method_named(function.name)
        is_vague = found.method and named in (None, *LOOSER_NAMES.get(found.method, ()))
        meant = found.method if is_vague and (named, found.method) not in _MAY_BE_A_SLIP else named
        exercise = next((method for method in methods if method.id == meant), None)
        if exercise is None or found.mistake_in == meant:
            return found
        if not found.method and not looks_like_a_solver(function, exercise.id, exercise.parameters):
            return found
        opinion = graded_as(exercise.id, self.submission, extract, self.sandbox)
        runs_a_method = found.method and not found.mistake
        if opinion.passes and not runs_a_method:
            return Identity(found.function, exercise.title, exercise.id)
        if not (fault := opinion.mistake):
            return found
        title, method = (found.message, found.method) if runs_a_method else (exercise.title, fault.id)
        return Identity(found.function, title + _STOP + fault.message, method, fault.id, exercise.id)

    def _identity(self, function: Definition, extract: Extract, methods: Sequence[Exercise]) -> Identity:
        name = function.name
        job = Job(extract.program, name, (), (), allow=OPTIMISERS, limits=Limits(_SECONDS))
        declared = self.sandbox.run(job).parameters if len(function.parameters) > 1 else ()
        tried = []
        for kind, (host, plan) in _hosts(declared, extract, methods).items():
            kin = _named_first([m for m in methods if kind_of(m.parameters) == kind], method_named(name))
            for job_run, runs in self._runs(job, extract, host, plan):
                if kind == "interval" and _tries_grids(job_run, runs):
                    return Identity(name, installed()["grid_search"].title, "grid_search")
                for ahead in (False, True) if any(looks_ahead(method.id) for method in kin) else (False,):
                    chosen = [method for method in kin if looks_ahead(method.id) == ahead]
                    if replay := self._replay(job_run, runs, host, plan, look_ahead=ahead):
                        if method := simplest_method(replay, chosen):
                            return Identity(name, method.title, method.id)
                        tried += [(replay, method) for method in chosen]
        return _mistaken(name, tried)

    def _runs(self, job: Job, extract: Extract, host: Exercise, plan: Plan) -> Iterator[tuple[Job, Runs]]:
        """With flat vectors, and then with any other layout that the file suggests."""
        cases = [
            plan.completed(plan.eased(case, host.parameters)) for case in _cases(host) if plan.can_take(case)
        ]
        job = dataclasses.replace(job, cases=cases, binding=plan.binding, trace=True, call_limit=_CALL_LIMIT)
        yield job, (runs := observe(job, self.sandbox).runs)
        for layout in other_layouts(runs, self.submission, extract):
            yield (arranged := with_layout(job, layout, extract)), observe(arranged, self.sandbox).runs

    def _replay(self, job: Job, runs: Runs, host: Exercise, plan: Plan, *, look_ahead: bool) -> Replay | None:
        shape = host.returns
        assert isinstance(shape, Points)
        pairs = zip(job.cases, runs, strict=False)
        sightings = [sight(case, run, shape, plan.told, look_ahead=look_ahead) for case, run in pairs]
        is_unseen = runs and not any(run.trace or run.failure for run in runs)
        if is_unseen and "max_iter" in plan.told:
            swept = sweep(job, self.sandbox, [()] * len(runs))
            sightings = [seen.with_swept(rows) for seen, rows in zip(sightings, swept, strict=True)]
        moved = [seen for seen in sightings if any(len(path) > 2 for path in seen.paths)]
        return Replay(moved, plan.told & {"line_search", "delta"}, plan.numbers) if len(moved) > 1 else None


def _named_first(methods: list[Exercise], named: str | None) -> list[Exercise]:
    """Among methods that can take the very same steps, the name is not called wrong without evidence."""
    ids = [method.id for method in methods]
    for alike in _ALIKE:
        if named in alike and named in ids:
            methods.insert(ids.index(alike[0]), methods.pop(ids.index(named)))
    return methods


def _mistaken(name: str, tried: Sequence[tuple[Replay, Exercise]]) -> Identity:
    """Several methods may share a mistake, so the one that the function is named after comes first."""
    for replay, method in sorted(tried, key=lambda pair: pair[1].id != method_named(name)):
        mistake, fits = replay.mistake(method) or (None, [])
        # A mistake may blow up before the steps that would tell one method from another.
        is_brief = steps_of(fits) >= 2 * len(fits) and not looks_ahead(method.id)
        if mistake and (convince(fits) or is_brief):
            return Identity(name, method.title + _STOP + mistake.message, mistake.id, mistake.id, method.id)
    return Identity(name, messages.NO_KNOWN_METHOD if tried else messages.NOT_OBSERVED)


def _tries_grids(job: Job, runs: Runs) -> bool:
    pairs = zip(job.cases, runs, strict=False)
    return bool(runs) and all(
        run.calls.get("f", 0) > 4 and is_grid(points_of(run, 1, "f"), case["a"], case["b"])
        for case, run in pairs
    )


def _hosts(
    declared: Sequence[Parameter], extract: Extract, methods: Sequence[Exercise]
) -> Mapping[str, tuple[Exercise, Plan]]:
    """For each kind of problem that the function can take, the exercise whose arguments suit it best."""

    def suitability(pair: tuple[Exercise, Plan]) -> tuple[int, bool, int]:
        method, plan = pair
        taken = len(plan.told & set(method.parameters))
        return taken, method.id in _MOST_REVEALING, -len(method.parameters)

    if idioms.works_on_vectors(Code(extract.source)):
        methods = [method for method in methods if "g" not in method.parameters]
    plans = [(m, plan_call(declared, extract, m.parameters, m.public[0])) for m in methods if m.public]
    hosts: dict[str, tuple[Exercise, Plan]] = {}
    for method, plan in sorted(plans, key=suitability, reverse=True):
        if not obstacle(plan, method.parameters, method.public[0]):
            hosts.setdefault(kind_of(method.parameters), (method, plan))
    return hosts


def _cases(host: Exercise) -> list[Case]:
    rng = np.random.default_rng(0)
    drawn = (drawer(rng) for _ in range(2) for drawer in host.hidden)
    return [case for case in drawn if case is not None and "tie" not in case.facts][:_CASES] or list(
        host.public
    )
