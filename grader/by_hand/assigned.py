"""The by-hand problems of an assignment, and each student's statements of them."""

from collections.abc import Mapping
from dataclasses import replace

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.authoring.catalogue import catalogue, question_for
from grader.authoring.deal import Deal
from grader.by_hand.drawing import Instance, graded
from grader.by_hand.key import HandKey, with_numbers
from grader.by_hand.problem import HandProblem
from grader.key.model import Key


def problems_in(settings: AssignmentSettings, plugins: Mapping[str, str]) -> dict[str, HandProblem]:
    questions = catalogue(plugins)
    chosen = (
        question_for(each, questions) for each in settings.exercise if isinstance(each, ExerciseSettings)
    )
    return {question.id: question for question in chosen if isinstance(question, HandProblem)}


def instances_for(problems: Mapping[str, HandProblem], deal: Deal) -> dict[str, Instance]:
    """With the numbers of the deal's first holder."""
    return {id: graded(problem, deal.seeds[0]) for id, problem in problems.items()}


def showing(key: Key, instances: Mapping[str, Instance]) -> Key:
    """The key with the statements and templates of these numbers, to write a handout or a page from."""
    exercises = (with_numbers(e, instances[e.id]) if isinstance(e, HandKey) else e for e in key.exercises)
    return replace(key, exercises=tuple(exercises))
