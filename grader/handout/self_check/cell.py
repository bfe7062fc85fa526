"""Answers one `check(...)` of a notebook: a request on standard input, a display on standard output."""

import json
import re
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from grader.authoring.assignment.settings import CallSettings
from grader.authoring.question import QuestionKey
from grader.errors import InputError
from grader.feedback import Location
from grader.grading.result.evidence import inputs_of
from grader.grading.result.rerun import names_in
from grader.handout.kernel.request import MODULES, NOTEBOOK, Request
from grader.handout.self_check.practice import Practice, plain_report
from grader.handout.self_check.twins import twin_markdown, twin_text
from grader.key.model import ExerciseKey
from grader.kinds.tests import TestsKey
from grader.kinds.written import WrittenKey
from grader.problems import serialisation
from grader.results import Diagnosis, ExerciseResult, Note, Result, WrittenAnswer
from grader.submissions.uploads import Upload
from grader.text import Text

_SOLVE = 'practice("{id}", {number}, solution=True)'
_NO_FUNCTION = Text(
    "Give `check` the function itself, by its name and without calling it: check({function}).",
    "Pásale a `check` la función misma, por su nombre y sin llamarla: check({function}).",
)
_NO_SOURCE = Text(
    "The code of `{name}` cannot be found. Save it in a file, and run: python check.py FILE",
    "No se encuentra el código de `{name}`. Guárdalo en un archivo y ejecuta: python check.py ARCHIVO",
)
_WHICH = Text(
    "No exercise asks for a function called `{name}`. Rename it, or say which exercise it solves: "
    'check({name}, "{id}"). The exercises are: {known}.',
    "Ningún ejercicio pide una función llamada `{name}`. Cámbiale el nombre o di qué ejercicio resuelve: "
    'check({name}, "{id}"). Los ejercicios son: {known}.',
)
_NO_CASES = Text(
    "`{name}` does not ask for a function, so it has no cases.",
    "`{name}` no pide una función, así que no tiene casos.",
)
_NO_CASE = Text(
    "`{name}` has no public case {number}. It has: {known}.",
    "`{name}` no tiene el caso público {number}. Tiene estos: {known}.",
)
_RENAME = Text(
    "Before you hand it in, `{name}` must be called `{function}`.",
    "Antes de entregarla, `{name}` debe llamarse `{function}`.",
)
_UNSEEN = Text(
    "Text cells cannot be seen from here. To be sure that it is found, save the notebook and run "
    '`check("FILE")` with its name.',
    "Desde aquí no se ven las celdas de texto. Para asegurarte de que se encuentra, guarda el cuaderno "
    'y ejecuta `check("ARCHIVO")` con su nombre.',
)


def run(practice: Practice) -> int:
    request = Request(**json.load(sys.stdin))
    if request.case is not None:
        json.dump(_public_case(practice, request.exercise or "", request.case), sys.stdout)
        return 0
    if request.twin:
        page = twin_markdown(practice, str(request.exercise), *request.twin, _SOLVE)
        json.dump({"text/markdown": page, "text/plain": twin_text(page)}, sys.stdout)
        return 0
    result = _result(practice, request)
    display = {"text/plain": plain_report(result)}
    with suppress(ImportError):
        from reports.student import student_fragment

        display["text/html"] = student_fragment(result.model_dump(mode="json"))
    json.dump(display, sys.stdout)
    return 0


def _public_case(practice: Practice, name: str, number: str) -> dict[str, object]:
    exercise = practice.exercise(name)
    if not isinstance(exercise, ExerciseKey):
        raise InputError(practice.say(_NO_CASES, name=name))
    numbered = {str(n): expected for n, expected in enumerate(exercise.cases[: exercise.public_cases], 1)}
    if number not in numbered:
        raise InputError(practice.say(_NO_CASE, name=name, number=number, known=", ".join(numbered)))
    expected, parameters = numbered[number], exercise.call.parameters
    return {
        "values": serialisation.encode(expected.case.values),
        "names": names_in(exercise, expected.case),
        "parameters": parameters,
        "inputs": inputs_of(expected, parameters),
    }


def _result(practice: Practice, request: Request) -> Result:
    only = [request.exercise] if request.exercise else request.questions
    if request.path is not None:
        return practice.grade(practice.read(Path(request.path)), only)
    if tested := _tested(practice, request, only):
        result = _with_tests(practice, request, only, tested)
    elif request.names is None:
        result = practice.grade(_upload(request.files), only)
    else:
        result = _function(practice, request, _upload(request.files))
    result.files = []
    _leave_written_open(practice, result)
    located: list[Note | Diagnosis | ExerciseResult] = [*result.notes]
    # The last cell holds the kernel's present values, and is none of the student's.
    values = NOTEBOOK, len(json.loads(request.files.get(NOTEBOOK, "{}")).get("cells", ()))
    for exercise in result.exercises:
        located += [exercise, *exercise.diagnoses, *exercise.notes]
        if exercise.location and (exercise.location.file, exercise.location.cell) == values:
            exercise.source = ""
    for part in located:
        place = part.location
        part.location = _as_the_student_sees(place) if place and (place.file, place.cell) != values else None
    return result


def _leave_written_open(practice: Practice, result: Result) -> None:
    """A kernel does not know the notebook's text cells, so it cannot say that an answer is missing."""
    for exercise in result.exercises:
        if isinstance(practice.exercise(exercise.id), WrittenKey):
            exercise.status, exercise.diagnoses, exercise.written = "review", [], WrittenAnswer(digest="")
            exercise.notes = [Note(id="written_unseen", message=practice.say(_UNSEEN))]


def _upload(texts: dict[str, str]) -> Upload:
    return Upload("", "", {name: text.encode(errors="replace") for name, text in texts.items()}, None)


def _tested(practice: Practice, request: Request, only: list[str]) -> list[str]:
    """Of the questions that are asked for, those that the instructor's tests grade."""
    asked = [practice.exercise(name) for name in only] or practice.key.exercises
    tested = [question.id for question in asked if isinstance(question, TestsKey)]
    if only or not practice.key.suite:
        return tested
    notebooks = practice.key.suite.notebooks
    if request.names is None:
        # Of several notebooks, the kernel has run the one whose answers it has met.
        run = set(re.findall(r"\w+", request.history[NOTEBOOK].replace("\\n", " ") if tested else ""))
        notebook = max(notebooks, key=lambda one: sum(run.issuperset(q.answers) for q in one.questions))
        return [question.id for question in notebook.questions if question.id in tested]
    if any(question.answer_name in request.names for question in asked if question.id not in tested):
        return []
    questions = (question for notebook in notebooks for question in notebook.questions)
    return [q.id for q in questions if q.id in tested and {*q.answers} & {*request.names}]


def _with_tests(practice: Practice, request: Request, only: list[str], tested: list[str]) -> Result:
    """Tests need all that the kernel has run. Any other question is checked on its present values."""
    result = practice.grade(_upload(request.history), tested)
    result.notes = []
    order = [question.id for question in practice.key.exercises]
    others = [question.id for question in practice.key.exercises if not isinstance(question, TestsKey)]
    if others and not only and request.names is None:
        rest = practice.grade(_upload(request.files), others)
        result.exercises = sorted([*result.exercises, *rest.exercises], key=lambda e: order.index(e.id))
        result.score, result.max_score = result.score + rest.score, result.max_score + rest.max_score
    return result


def _function(practice: Practice, request: Request, upload: Upload) -> Result:
    if not request.names:
        raise InputError(practice.say(_NO_FUNCTION, function=practice.key.exercises[0].answer_name))
    if not request.files:
        raise InputError(practice.say(_NO_SOURCE, name=request.names[0]))
    exercise = _exercise(practice, request.names, request.exercise)
    if exercise.answer_name in request.names or not isinstance(exercise, ExerciseKey):
        return practice.grade(upload, [exercise.id])
    result = practice.grade(upload, [exercise.id], {exercise.id: CallSettings(function=request.names[0])})
    if not exercise.call.free:
        message = practice.say(_RENAME, name=request.names[0], function=exercise.call.function)
        result.notes.append(Note(id="rename", message=message))
    return result


def _exercise(practice: Practice, names: list[str], stated: str | None) -> QuestionKey:
    if stated:
        return practice.exercise(stated)
    exercises = practice.key.exercises
    known = {e.answer_name: e for e in reversed(exercises)} | {e.id: e for e in exercises}
    if name := next((name for name in names if name in known), None):
        return known[name]
    if len(exercises) == 1:
        return exercises[0]
    ids = [exercise.id for exercise in exercises]
    likeliest = max(ids, key=lambda id: len(id) * (id in names[0].lower()))
    raise InputError(practice.say(_WHICH, name=names[0], id=likeliest, known=", ".join(ids)))


def _as_the_student_sees(location: Location) -> Location:
    """The location as a kernel knows it: a cell by the number beside it, not by its place."""
    if location.file == NOTEBOOK:
        return replace(location, file=f"In [{location.cell}]", cell=None)
    return replace(location, file=location.file.removeprefix(f"{MODULES}/"))
