"""What runs in a worker when a marker chooses a call: the functions that some work offers an exercise."""

from dataclasses import dataclass, replace
from typing import Any

from grader.course.batch.tasks import Task
from grader.course.batch.work import KeySource, key_of
from grader.feedback import Location
from grader.workers.worker import sandbox

_MOST_FUNCTIONS = 100


@dataclass(frozen=True)
class Function:
    name: str
    parameters: tuple[str, ...]
    location: Location
    source: str
    """With its helpers."""


@dataclass(frozen=True)
class Choices:
    functions: list[Function]
    arguments: tuple[str, ...]
    """The statement's, which a parameter can receive."""
    extras: list[str]
    """What the statement lacks and the grader can make from a case, such as `hess`."""


@dataclass(frozen=True)
class Reading:
    """What the grader would pass, for the parameters that nobody stated."""

    arguments: dict[str, str]
    fixed: dict[str, Any]
    unknown: tuple[str, ...] = ()


def choices(source: KeySource | str, task: Task, exercise_id: str) -> Choices:
    from grader.analysis.submission import Extract, load
    from grader.authoring.method import ROLES
    from grader.grading.binding.defaults import can_make
    from grader.grading.roles import AT_X
    from grader.key.model import ExerciseKey

    exercise = next(e for e in key_of(source).exercises if e.id == exercise_id)
    assert isinstance(exercise, ExerciseKey)
    submission, found = load(task.upload), []
    for each in submission.functions()[:_MOST_FUNCTIONS]:
        is_named = all(part.isidentifier() for part in each.name.split("."))
        if is_named and isinstance(extract := submission.extract(each.name), Extract):
            found.append(Function(each.name, each.parameters, each.location, extract.source))
    stated = exercise.method.roles
    lacking = {*ROLES, *AT_X, "interval", "size", "lipschitz"} - {*stated, *stated.values()}
    extras = sorted(role for role in lacking if can_make(role, exercise.cases[0].case))
    return Choices(found, exercise.call.parameters, extras)


def reading(source: KeySource | str, task: Task, exercise_id: str, function: str) -> Reading:
    from grader.analysis.submission import Extract, load
    from grader.grading.binding.alternatives import bind
    from grader.grading.finding import StudentFunction, stated_call
    from grader.key.model import ExerciseKey

    key, submission = key_of(source), load(task.upload)
    exercise, extract = next(e for e in key.exercises if e.id == exercise_id), submission.extract(function)
    assert isinstance(exercise, ExerciseKey) and isinstance(extract, Extract)
    call = replace(stated_call(exercise.call, task.bindings.get(exercise_id)), function=function)
    bound = next(bind(StudentFunction(key, exercise, call, extract, submission, sandbox())))
    if not bound.binding:
        return Reading({}, {})
    return Reading(dict(bound.binding.arguments), dict(bound.binding.fixed), bound.unknown)
