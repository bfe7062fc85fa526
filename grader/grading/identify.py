"""Says which method each solver of a file really runs, with the pipeline's stages and no assignment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.submission import Definition, Extract, Submission
from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.exercise import Exercise
from grader.authoring.lexicon import Lexicon
from grader.feedback import Feedback
from grader.grading.binding.alternatives import loading_job
from grader.grading.binding.call import BoundCall
from grader.grading.binding.parameters import bind_parameters
from grader.grading.binding.retries import other_forms
from grader.grading.candidates import entry_points, looks_like_a_solver
from grader.grading.diagnosis.diagnose import diagnose
from grader.grading.evaluation import Evaluation
from grader.grading.finding import StudentFunction
from grader.grading.installed import installed_exercises
from grader.grading.matching.fits import Fit, convince, steps_of
from grader.grading.matching.recognition import rivals_for, simplest_method
from grader.grading.matching.replay import Replay
from grader.grading.pipeline import evaluate
from grader.grading.running import Runs, run
from grader.grading.trajectory.sweep import swept
from grader.grading.trajectory.tracing import traced
from grader.key.build import build_exercise_key
from grader.key.model import ExerciseKey, Key
from grader.sandbox.protocol import Observations
from grader.sandbox.runner import Sandbox
from grader.text import Text

_CASES, _SECONDS = 6, 1
_STOP = Text.same(". ")
_NO_KNOWN_METHOD = Text(
    "Its steps are those of no method or mistake that optgrade knows.",
    "Sus pasos no son los de ningún método ni error que optgrade conozca.",
)
_NOT_OBSERVED = Text(
    "It could not be run on the course's problems, or it does not show its steps.",
    "No se pudo ejecutar con los problemas del curso, o no deja ver sus pasos.",
)
_GENERAL_MISTAKES = (
    *("global_for_argument", "argument_ignored", "fixed_dimension", "aliased_iterates", "integer_array"),
    *("tol_ignored", "max_iter_ignored", "loop_test_reversed", "single_step"),
)
"""The diagnoses that hold whatever the student's own statement asked for."""


@dataclass(frozen=True)
class Identity:
    """What one function was found to run."""

    function: str
    message: Text
    method: str | None = None
    """An exercise's id or a known mistake's. None where the runs do not tell."""
    mistake: str | None = None
    """A solver may run a method and make a mistake too: in its stop, or in being that method at all."""
    mistake_in: str | None = None
    """The exercise whose mistake it is."""


class Identifier:
    """Identifies the solvers of one submission."""

    def __init__(self, submission: Submission, sandbox: Sandbox) -> None:
        self._submission, self._sandbox = submission, sandbox
        self._exercises = list(installed_exercises().values())
        self._replayable = [e for e in self._exercises if e.completed_method.replayable]
        self._seen: dict[str, Observations] = {}
        self._lexicon = Lexicon.of(exercise.completed_method for exercise in self._exercises)

    def identify(self) -> Iterator[Identity]:
        """The identity of each function that runs a method or looks like a solver."""
        definitions = {definition.name: definition for definition in self._submission.functions()}
        for name in entry_points(list(definitions), self._lexicon):
            definition, extract = definitions[name], self._submission.extract(name)
            if isinstance(extract, Extract) and not extract.is_stub:
                with np.errstate(all="ignore"):
                    identity = self._as_graded(self._by_steps(definition, extract), definition, extract)
                    identity = identity if identity.method else self._by_answers(extract) or identity
                # A helper's `f` may pass for an exercise's own oracle, so there the name must tell.
                named = self._lexicon.method_named(name)
                likely = (e for e in self._replayable if not e.completed_method.needs or e.id == named)
                looks_so = any(self._looks_like(definition, exercise) for exercise in likely)
                if identity.method or (looks_so and idioms.repeats(Code(extract.source))):
                    yield identity

    def _by_steps(self, definition: Definition, extract: Extract) -> Identity:
        """Runs it on each kind of problem that it can take, and replays every method for that kind."""
        name, named, tried = definition.name, self._lexicon.method_named(definition.name), []
        for runs in self._runs(extract) if len(definition.parameters) > 1 else ():
            if exercise := next((e for e in self._exercises if _follows_answer_rule(runs, e)), None):
                return Identity(name, exercise.title, exercise.id)
            kin = rivals_for(runs.call.method, self._exercises, named)
            for ahead in sorted({exercise.method.looks_ahead for exercise in kin}):
                chosen = [exercise for exercise in kin if exercise.method.looks_ahead == ahead]
                if replay := _replay(runs, looks_ahead=ahead):
                    if exercise := simplest_method(replay, chosen):
                        return Identity(name, exercise.title, exercise.id)
                    tried += [(replay, exercise) for exercise in chosen]
        return _mistaken(name, named, tried)

    def _by_answers(self, extract: Extract) -> Identity | None:
        """Grades it as each exercise without iterates whose own data it takes, the one named first."""
        name, code = extract.function, Code(extract.source, extract.function)
        named, loaded = self._lexicon.method_named(name), self._loaded(extract)
        for exercise in sorted(self._exercises, key=lambda e: e.completed_method.id != named):
            method = exercise.completed_method
            if method.replayable or not (method.needs and exercise.public):
                continue
            call = bind_parameters(loaded, code, method, exercise.public[0])
            if call.error or not call.is_complete(exercise.optional):
                continue
            evaluation = evaluate(self._function(extract, _grading_key(exercise.id)))
            if evaluation.is_right:
                return Identity(name, exercise.title, exercise.id)
            if method.id == named and (fault := _named_mistake(evaluation)):
                return Identity(name, exercise.title + _STOP + fault.message, fault.id, fault.id, exercise.id)
        return None

    def _loaded(self, extract: Extract) -> Observations:
        if extract.function not in self._seen:
            job = loading_job(self._function(extract, _host_key(self._replayable[0].id)))
            self._seen[extract.function] = self._sandbox.run(job)
        return self._seen[extract.function]

    def _runs(self, extract: Extract) -> Iterator[Runs]:
        """Its runs on each kind of problem, on the cases of the exercise whose arguments suit it best."""
        code = Code(extract.source, extract.function)
        loaded = self._loaded(extract)
        hosts = [
            e
            for e in self._replayable
            if e.public and not (e.completed_method.has("g") and idioms.works_on_vectors(code))
        ]
        calls = [(e, bind_parameters(loaded, code, e.completed_method, e.public[0])) for e in hosts]
        best: dict[str, tuple[Exercise, BoundCall]] = {}
        for host, call in sorted(calls, key=lambda pair: _suitability(pair[1]), reverse=True):
            if not call.error and _is_meant_for(call, self._lexicon.method_named(extract.function)):
                best.setdefault(call.method.problem, (host, call))
        for host, call in best.values():
            function = self._function(extract, _host_key(host.id))
            yield (runs := run(function, call, briefly=True))
            yield from (
                run(function, other, briefly=True)
                for other in other_forms(function, call, runs.seen)
                if not other.minimises
            )

    def _as_graded(self, found: Identity, definition: Definition, extract: Extract) -> Identity:
        """Adds the mistakes that its first steps do not show, by grading it as the method meant."""
        by_method = {e.completed_method.id: e for e in reversed(self._replayable)}
        named = self._lexicon.method_named(definition.name)
        runs = next((e.completed_method for e in self._exercises if e.id == found.method), None)
        is_vague = runs and named in (None, *runs.loose_names) and named not in runs.slip_of
        exercise = by_method.get(runs.id if runs and is_vague else named or "")
        if exercise is None or found.mistake_in == exercise.id:
            return found
        if not found.method and not self._looks_like(definition, exercise):
            return found
        evaluation = evaluate(self._function(extract, _grading_key(exercise.id)))
        runs_a_method = found.method and not found.mistake
        # Any steps along a direction fit the method that leaves them to a line search.
        is_special = runs and runs.has("line_search") and runs.id in exercise.method.specialises
        is_special = is_special and not exercise.completed_method.searches
        if evaluation.is_right and (is_special or not runs_a_method):
            return Identity(found.function, exercise.title, exercise.id)
        if not (fault := _named_mistake(evaluation)):
            return found
        title, method = (found.message, found.method) if runs_a_method else (exercise.title, fault.id)
        return Identity(found.function, title + _STOP + fault.message, method, fault.id, exercise.id)

    def _function(self, extract: Extract, exercise: ExerciseKey) -> StudentFunction:
        key = Key(exercises=(exercise,), lexicon=self._lexicon)
        return StudentFunction(key, exercise, exercise.call, extract, self._submission, self._sandbox)

    def _looks_like(self, definition: Definition, exercise: Exercise) -> bool:
        return looks_like_a_solver(definition, exercise.completed_method, self._lexicon)


def _is_meant_for(call: BoundCall, named: str | None) -> bool:
    """A problem with parts of an exercise's own is only for a function that takes them, or is named so."""
    method = call.method
    return named == method.id or all(name in call.given for name in method.problem.split()[1:])


def _suitability(call: BoundCall) -> tuple[int, bool, int]:
    return len(call.given & set(call.method.roles)), call.method.revealing, -len(call.method.roles)


def _follows_answer_rule(runs: Runs, exercise: Exercise) -> bool:
    method = exercise.completed_method
    if (
        method.answer_rule is None
        or method.tuning
        or method.problem != runs.call.method.problem
        or not runs.seen.runs
    ):
        return False
    pairs = zip(runs.job.cases, runs.seen.runs, strict=True)
    return all(
        sum(one.calls.values()) > 4 and method.answer_rule.answer(case, one, ()) is not None
        for case, one in pairs
    )


def _replay(runs: Runs, *, looks_ahead: bool) -> Replay | None:
    """The runs as a replay, or None if too little of them can be seen."""
    call = runs.call
    trajectories = traced(runs, looks_ahead=looks_ahead) if runs.seen.runs else {}
    if trajectories and "max_iter" in call.given and not any(r.trace or r.failure for r in runs.seen.runs):
        trajectories = swept(runs, trajectories, along_key=False) or trajectories
    moved = [one for one in trajectories.values() if any(len(path) > 2 for path in one.paths)]
    # Another method's step or momentum is not the host's.
    shared = {name for name in call.given if call.method.roles.get(name) in ("line_search", "floor")}
    shared |= call.given & set(call.method.own)
    return Replay(moved, shared, call.numbers, call.constants) if len(moved) > 1 else None


def _mistaken(name: str, named: str | None, tried: Sequence[tuple[Replay, Exercise]]) -> Identity:
    """The method or known mistake that a few steps fit, first among those that the function is named after.

    A mistake may blow up, and a method arrive, before the steps that would tell one method from another.
    """
    ranked = sorted(tried, key=lambda pair: pair[1].completed_method.id != named)
    for replay, exercise in ranked:
        if (fits := replay.method(exercise)) and _are_telling(fits, exercise):
            return Identity(name, exercise.title, exercise.id)
    for replay, exercise in ranked:
        mistake, fits = replay.mistake(exercise) or (None, [])
        if mistake and _are_telling(fits, exercise):
            return Identity(
                name, exercise.title + _STOP + mistake.message, mistake.id, mistake.id, exercise.id
            )
    return Identity(name, _NO_KNOWN_METHOD if tried else _NOT_OBSERVED)


def _are_telling(fits: Sequence[Fit], exercise: Exercise) -> bool:
    return convince(fits) or (steps_of(fits) >= 2 * len(fits) and not exercise.method.looks_ahead)


def _named_mistake(evaluation: Evaluation) -> Feedback | None:
    if doubt := evaluation.match.doubt:
        assert evaluation.match.runs
        is_mistake = any(mistake.id == doubt.id for mistake in evaluation.match.runs.exercise.mistakes)
        return Feedback(doubt.id, doubt.message) if is_mistake else None
    first = next(iter(diagnose(evaluation)), None)
    return first if first and (evaluation.mistake or first.id in _GENERAL_MISTAKES) else None


@cache
def _grading_key(exercise_id: str) -> ExerciseKey:
    exercises = installed_exercises()
    return build_exercise_key(exercises[exercise_id], _settings(exercise_id), "identify", exercises.values())


@cache
def _host_key(exercise_id: str) -> ExerciseKey:
    """A few of an exercise's drawn cases, without the work of running its mistakes."""
    host, rng = installed_exercises()[exercise_id], np.random.default_rng(0)
    drawn = (drawer(rng) for _ in range(2) for drawer in host.hidden)
    cases = [case for case in drawn if case is not None and "tie" not in case.facts][:_CASES] or host.public
    bare = replace(host, public=cases, hidden=(), variants=(), mistakes=())
    return build_exercise_key(bare, _settings(exercise_id), None)


def _settings(exercise_id: str) -> ExerciseSettings:
    return ExerciseSettings(id=exercise_id, signature="free", allow=["*"], timeout=_SECONDS)
