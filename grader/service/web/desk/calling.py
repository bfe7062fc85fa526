"""Choosing which function is graded and what its parameters receive. A call is tried before it is kept."""

import ast
import json
from dataclasses import dataclass, replace
from typing import Any

from fastapi import APIRouter, Response
from pydantic import JsonValue

from grader.authoring.assignment.settings import CallSettings
from grader.course.batch import marking, work
from grader.course.batch.tasks import Task
from grader.course.desk import calls
from grader.course.desk.answers import short_digest
from grader.course.desk.calls import Choices, Function, Reading
from grader.course.gradebook import Gradebook
from grader.course.record.attempts import StoredAttempt
from grader.course.translation import translated
from grader.feedback import Location
from grader.results import ExerciseResult
from grader.service.refusals import Refusal, not_found
from grader.service.web.desk.marking import answer_page
from grader.service.web.desk.visit import Desk, DeskForm, Visit, exercise_in
from grader.service.web.forms import Form
from grader.text import Text
from reports.pages.code import listing

FIXED = "="
"""In place of a role, for a parameter that is given a value."""

_LONGEST_VALUE = 1_000
_NO_FUNCTION = Text("Choose a function.", "Elige una función.")
_BAD_VALUE = Text(
    'Give `{name}` a value, such as 0.5, True, "text" or [1, 2].',
    'Dale un valor a `{name}`, como 0.5, True, "texto" o [1, 2].',
)
_CHANGED = Text(
    "Nothing was saved: this work, or its call, changed after you opened it. This is how it is now.",
    "No se guardó nada: esta entrega, o su llamada, cambió después de que la abrieras. Así está ahora.",
)
_OUTDATED = Text(
    "The assignment or optgrade has changed since this folder was graded. Grade it again first: run "
    "`optgrade grade`, or reload on the class page.",
    "La tarea u optgrade cambió desde que se calificó esta carpeta. Califícala antes de nuevo: ejecuta "
    "`optgrade grade`, o recarga en la página del grupo.",
)

router = APIRouter(prefix="/desk/{name}/questions/{question}/{ref}/call", include_in_schema=False)


@dataclass(frozen=True)
class _Panel:
    choices: Choices
    function: Function | None
    stated: CallSettings
    reading: Reading
    is_chosen: bool
    """A marker's choice is in effect."""
    version: str
    refusal: Refusal | None


class _Chooser:
    def __init__(self, desk: Visit, question: str, ref: str) -> None:
        self.desk, self.question, self.answer = desk, question, desk.answer(question, ref)
        takes_a_call = any(each.id == question and each.is_function for each in desk.offering.statements)
        if not (takes_a_call and (attempt := self.answer.work.attempt)):
            raise not_found()
        self.attempt, self.key = attempt, desk.offering.key_for(attempt.student)
        self.task = desk.offering.task(attempt, desk.service.upload(attempt))
        self.choices = marking.with_key(desk.service.pool, calls.choices, self.key, self.task, question)

    def in_effect(self) -> CallSettings:
        """With the function that was graded, if nobody named one."""
        stated = self.task.bindings.get(self.question, CallSettings())
        graded = exercise_in(self.desk.whole(self.answer.work), self.question)
        places = {_place(each.location): each.name for each in self.choices.functions}
        function = stated.function or (graded.location and places.get(_place(graded.location)))
        return stated.model_copy(update={"function": function})

    def chosen_in(self, form: Form) -> CallSettings:
        """The form has numbers for names, which may give the student away."""
        functions = {str(number): each for number, each in enumerate(self.choices.functions)}
        if not (function := functions.get(form["function"])):
            raise Refusal(400, _NO_FUNCTION)
        parameters = function.parameters if form["parameters_of"] == form["function"] else ()
        roles = [(name, form[f"role{n}"], form[f"value{n}"]) for n, name in enumerate(parameters)]
        return CallSettings(
            function=function.name,
            arguments={name: role for name, role, _ in roles if role and role != FIXED},
            fixed={name: _value(name, text) for name, role, text in roles if role == FIXED},
        )

    def tried(self, call: CallSettings) -> ExerciseResult:
        desk, task = self.desk, self._with(call)
        result = marking.with_key(desk.service.pool, work.grade_exercise, self.key, task, self.question)
        result = result.with_corrections(for_instructor=True)
        return (
            result if desk.language == result.language else translated(result, result.glossary)
        ).exercises[0]

    def keep(self, call: CallSettings | None, version: str) -> None:
        desk, service = self.desk, self.desk.service
        if not desk.book.rules.is_served and desk.offering.is_outdated(self.attempt):
            raise Refusal(409, _OUTDATED)

        def choose(book: Gradebook) -> None:
            if version != _version(book, self.attempt, self.question):
                raise Refusal(409, _CHANGED)
            service.record.calls.choose(self.attempt, self.question, call, desk.visitor.author)

        desk.decide(choose)
        for attempt in service.attempts_of(desk.name):
            if attempt.digest == self.attempt.digest:
                service.grade_now(attempt)

    def page(
        self, call: CallSettings, version: str = "", refusal: Refusal | None = None, **values: Any
    ) -> Response:
        desk, book, reading = self.desk, self.desk.book, Reading({}, {})
        if function := next((each for each in self.choices.functions if each.name == call.function), None):
            asked = self._with(call), self.question, function.name
            reading = marking.with_key(desk.service.pool, calls.reading, self.key, *asked)
        is_chosen = self.question in book.calls.get(self.attempt.digest, {})
        version = version or _version(book, self.attempt, self.question)
        panel = _Panel(self.choices, function, call, reading, is_chosen, version, refusal)
        values |= {"call": panel, "fixed": FIXED, "listing": listing}
        return answer_page(desk, self.answer, refusal.status if refusal else 200, **values)

    def _with(self, call: CallSettings) -> Task:
        return replace(self.task, bindings={self.question: call})


@router.get("")
def call(desk: Desk, question: str, ref: str) -> Response:
    chooser = _Chooser(desk, question, ref)
    return chooser.page(chooser.in_effect())


@router.post("")
def choose(desk: Desk, question: str, ref: str, form: DeskForm) -> Response:
    chooser, chosen = _Chooser(desk, question, ref), None
    try:
        chosen = None if form["then"] == "remove" else chooser.chosen_in(form)
        if chosen and form["then"] != "keep":
            return chooser.page(chosen, form["version"], trial=chooser.tried(chosen))
        chooser.keep(chosen, form["version"])
    except Refusal as refusal:
        return chooser.page(chooser.in_effect(), refusal=refusal)
    return desk.go_to("questions", question, ref, cause=desk.request.query_params.get("cause", ""), saved=ref)


def _version(book: Gradebook, attempt: StoredAttempt, question: str) -> str:
    return short_digest(attempt.digest, book.calls.get(attempt.digest, {}).get(question))


def _place(location: Location) -> Location:
    return replace(location, code="")


def _value(name: str, text: str) -> JsonValue:
    """As Python writes it, or with a decimal comma."""
    is_decimal = text.lstrip("-").replace(",", "", 1).isdigit()
    try:
        literal = ast.literal_eval(text.replace(",", ".") if is_decimal else text[:_LONGEST_VALUE])
        value: JsonValue = json.loads(json.dumps(literal, allow_nan=False))
    except (ValueError, SyntaxError, TypeError, RecursionError):
        raise Refusal(400, _BAD_VALUE.format(name=name)) from None
    return value
