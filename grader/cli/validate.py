"""`optgrade validate`: tries an assignment on its own right and wrong solutions."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import typer

from grader.cli import options
from grader.cli.console import progress_bar, say, warn

if TYPE_CHECKING:
    from grader.authoring.assignment.loading import Assignment
    from grader.key.cache import Recipe
    from grader.workers.pool import WorkerPool


class _Verdict(NamedTuple):
    exercise: str
    tried: str
    problems: list[str]


def validate(assignment: options.AssignmentPath, jobs: options.Jobs = None) -> None:
    """Try an assignment before you release it.

    The reference and each accepted variant must earn full marks, and each known mistake must lose points
    and be named. Exits with 1 if not.
    """
    from grader.authoring.assignment.bindings import load_bindings
    from grader.authoring.assignment.loading import load_assignment
    from grader.course.sheets.inputs import Inputs
    from grader.key.cache import Recipe
    from grader.workers.pool import WorkerPool, in_threads

    loaded = load_assignment(assignment)
    # A fault in the files beside the assignment is better found now than on the day of grading.
    load_bindings(loaded)
    for warning in Inputs.read(loaded).warnings:
        warn(warning)
    recipe = Recipe.of(loaded, loaded.seed())
    verdicts = _of_the_tests(loaded) if loaded.source else {}
    parts = [part for part in recipe.parts() if part.settings.exercise[0].id not in verdicts]
    with (
        WorkerPool(jobs) as pool,
        progress_bar("Validating") as progress,
        in_threads(lambda part: _in_worker(pool, part), parts, pool) as finished,
    ):
        for verdict in finished:
            verdicts[verdict.exercise] = verdict
            progress(len(verdicts), len(loaded.settings.exercise))
    for name, problem in _misgraded_solutions(loaded, recipe):
        verdicts[name].problems.append(problem)
    width = max(map(len, verdicts))
    for name, tried, problems in (verdicts[exercise.id] for exercise in loaded.settings.exercise):
        say(f"{'FAILED' if problems else 'ok':<6}  {name:<{width}}  {tried}")
        for problem in problems:
            say(f"        - {problem}")
    if failed := sum(bool(verdict.problems) for verdict in verdicts.values()):
        say(f"\n{failed} of {len(verdicts)} would not be graded as intended. Look at their settings.")
        raise typer.Exit(1)
    say("\nEvery right solution earns full marks, and every known mistake is caught and named.")


def _of_the_tests(assignment: "Assignment") -> dict[str, _Verdict]:
    from grader.grading.notebook_tests.trying import try_tests
    from grader.kinds.tests import TIMEOUT, TestsSettings
    from grader.sandbox.runner import Sandbox

    assert assignment.source
    source, chosen = assignment.source, assignment.settings.exercise
    timeouts = {e.id: e.timeout or TIMEOUT for e in chosen if isinstance(e, TestsSettings)}
    with Sandbox() as sandbox:
        trials = try_tests(source, timeouts, sandbox, assignment.settings.memory_mb)
    unset = [name for name in source.entries if name not in {e.id for e in chosen}]
    for warning in (
        *source.warnings,
        *(f"`{name}` is a question of the notebook, but no `[[exercise]]` sets it." for name in unset),
        *(f"`{name}`: {warning}." for name, trial in trials.items() for warning in trial.warnings),
    ):
        warn(warning)
    # A written question's own samples would put it in a notebook that is not this one.
    written = {
        e.id: _Verdict(e.id, "written; its rubric adds up", []) for e in chosen if e.id in source.entries
    }
    return written | {name: _Verdict(name, trial.tried, trial.problems) for name, trial in trials.items()}


def _misgraded_solutions(assignment: "Assignment", recipe: "Recipe") -> list[tuple[str, str]]:
    """The notebooks' own answers to the questions that have no tests in them."""
    if not (source := assignment.source) or {e.id for e in recipe.settings.exercise} <= source.entries.keys():
        return []
    from grader.grading.notebook_tests.trying import handed_in
    from grader.grading.pipeline import grade_upload
    from grader.sandbox.runner import Sandbox

    key = recipe.pack().unpack()
    solved = tuple(e for e in key.exercises if e.id not in source.entries and e.answer_name in source.answers)
    with Sandbox() as sandbox:
        result = grade_upload(
            replace(key, exercises=solved), handed_in(source, solved=True), sandbox, language="en"
        )
    return [
        (
            e.id,
            " ".join([f"the notebook's solution gets `{e.status}`.", *(d.message for d in e.diagnoses[:1])]),
        )
        for e in result.exercises
        if not e.is_in_order
    ]


def _in_worker(pool: "WorkerPool", part: "Recipe") -> _Verdict:
    from grader.workers.pool import WorkerDied

    try:
        return pool.run(_tried, part)
    except WorkerDied as error:
        return _Verdict(part.settings.exercise[0].id, "", [f"it could not be tried: {error}"])


def _tried(part: "Recipe") -> _Verdict:
    from grader.authoring.assignment.settings import ExerciseSettings
    from grader.authoring.catalogue import catalogue, question_for
    from grader.authoring.exercise import Exercise
    from grader.course.sheets.overrides import rubric_faults
    from grader.grading import validating
    from grader.key.model import ExerciseKey
    from grader.kinds.written import rubrics_of

    whole = part.pack().unpack()
    [settings], [key] = part.settings.exercise, whole.exercises
    question = question_for(settings, catalogue(part.plugins))
    if not (isinstance(question, Exercise) and isinstance(key, ExerciseKey)):
        if not (samples := list(question.samples(key))):
            return _Verdict(key.id, "its key builds; it has no solutions to try", [])
        right = sum(sample.status == "passed" for sample in samples)
        tried = f"right answers: {right}; others: {len(samples) - right}"
        problems = list(validating.misgraded(samples, whole))
        if (rubric := rubrics_of(part.settings).get(key.id)) is not None:
            tried = f"answer cells: {len(samples)}; items of the rubric: {len(rubric)}"
            problems += rubric_faults(rubric, key.points)
        return _Verdict(key.id, tried, problems)
    assert isinstance(settings, ExerciseSettings)
    trials = list(validating.validate(question, settings, key))
    right = sum(not trial.is_mistake for trial in trials)
    mistakes = len({trial.name for trial in trials if trial.is_mistake})
    tried = (
        f"cases: {key.public_cases} public, {len(key.cases) - key.public_cases} hidden; "
        f"right solutions: {right}; known mistakes: {mistakes}"
    )
    return _Verdict(key.id, tried, list(dict.fromkeys(trial.problem for trial in trials if trial.problem)))
