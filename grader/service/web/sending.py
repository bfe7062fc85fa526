"""From the fields of a form to what a student sends, and on to the workers and the disk."""

import json
from collections.abc import Callable, Mapping
from typing import TypeVar

import anyio.to_thread
from fastapi import Request
from starlette.datastructures import ImmutableMultiDict

from grader.course.record.parts import Entry, Typed
from grader.course.record.schema import work_digest
from grader.service import handing_in
from grader.service.handing_in import Receipt, Sending
from grader.service.refusals import Refusal
from grader.service.served_assignment import ServedAssignment
from grader.service.web.access import Visitor
from grader.service.web.forms import Form
from grader.service.work import ShownBlank, ShownQuestion
from grader.text import Language, Text

T = TypeVar("T")

LONGEST_ENTRY = 2000

_QUOTES = str.maketrans("", "", "\"'“”‘’")
"""A formula needs them in a notebook, and so is often typed with them here."""
_NO_FILE = Text(
    "No file arrived in the field `file`, or it is empty. Choose your notebook, script or zip.",
    "No llegó ningún archivo en el campo `file`, o está vacío. Elige tu cuaderno, script o zip.",
)
_NOT_HELD = Text(
    "You have sent another file since this one, which is no longer kept. Choose it again.",
    "Enviaste otro archivo después de este, que ya no se conserva. Vuelve a elegirlo.",
)
_TOO_LONG = Text(
    "A typed answer may have up to {n} characters.",
    "Una respuesta tecleada puede tener hasta {n} caracteres.",
)
_STUDENTS_ONLY = Text("Only students hand in work.", "Solo entregan los estudiantes.")


async def from_program(request: Request, visitor: Visitor, offering: ServedAssignment, form: Form) -> Receipt:
    def read() -> Sending:
        if not (file := _file(form)):
            raise Refusal(400, _NO_FILE)
        return Sending(offering=offering, student=visitor.id, received=form.received, file=file)

    return await _hand_in(request, visitor, read)


async def from_page(request: Request, visitor: Visitor, offering: ServedAssignment, form: Form) -> Receipt:
    def read() -> Sending:
        questions = offering.statements_for(visitor.id, visitor.service.pool)
        shown = [question for question in questions if form[f"was.{question.variable}"]]
        typed = {q.variable: typed_in(form.fields, q, offering.settings.language) for q in shown}
        return Sending(
            offering=offering,
            student=visitor.id,
            received=form.received,
            file=_held(visitor, offering, form["held"]) if form["held"] else _file(form),
            # What was left as the page showed it may since have been changed, in another tab or by the team.
            typed={name: each for name, each in typed.items() if stamp(each.entries) != form[f"was.{name}"]},
            dropped=form.all("drop"),
            keeps_typed=bool(form["keep_typed"]),
            seen=form["seen"],
            accepted=form.all("accept"),
        )

    return await _hand_in(request, visitor, read)


def typed_in(fields: ImmutableMultiDict[str, T], question: ShownQuestion, language: Language) -> Typed:
    """What the boxes of one question hold."""

    def entry(blank: ShownBlank) -> Entry:
        given = [value for value in fields.getlist(field_of(question, blank)) if isinstance(value, str)]
        if blank.choices:
            ticked = [text.into(language) for n, (text, _) in enumerate(blank.choices) if str(n) in given]
            return ticked if blank.several else next(iter(ticked), "")
        if len(text := " ".join(" ".join(given).translate(_QUOTES).split())) > LONGEST_ENTRY:
            raise Refusal(400, _TOO_LONG.format(n=LONGEST_ENTRY))
        return text

    entries = {blank.name: given for blank in question.blanks if (given := entry(blank))}
    return Typed(entries=entries, version=question.version)


def field_of(question: ShownQuestion, blank: ShownBlank) -> str:
    return f"typed.{question.variable}.{blank.name}"


def stamp(entries: Mapping[str, Entry]) -> str:
    """By which a form tells what its boxes held at first."""
    return work_digest([json.dumps(entries, sort_keys=True).encode()])


async def with_a_helper(request: Request, call: Callable[[], T]) -> T:
    """For a call that waits for a worker. Such calls queue apart, and leave the threads to the pages."""
    return await anyio.to_thread.run_sync(call, limiter=request.app.state.helping)


async def _hand_in(request: Request, visitor: Visitor, read: Callable[[], Sending]) -> Receipt:
    def inspect() -> tuple[Sending, handing_in.Inspection]:
        sending = read()
        return sending, handing_in.inspected(service, sending)

    if visitor.is_marker:
        raise Refusal(403, _STUDENTS_ONLY)
    service, state = visitor.service, request.app.state
    # One at a time for each student, so that nobody takes all the workers and their uploads keep their order.
    async with state.sending[visitor.id]:
        inspected = await anyio.to_thread.run_sync(inspect, limiter=state.inspecting)
        return await anyio.to_thread.run_sync(handing_in.hand_in, service, *inspected, limiter=state.disk)


def _file(form: Form) -> tuple[str, bytes] | None:
    content, filename = form.file()
    if filename and not content:
        raise Refusal(400, _NO_FILE)
    return (filename or "submission", content) if content else None


def _held(visitor: Visitor, offering: ServedAssignment, upload_id: str) -> tuple[str, bytes]:
    set_aside = visitor.service.record.set_aside
    held = set_aside.find(upload_id)
    if not (held and (held.assignment, held.student) == (offering.name, visitor.id)):
        raise Refusal(409, _NOT_HELD)
    return held.filename, set_aside.content(held)
