"""What the desk's pages share: the marker's view of the class, their forms, and who has which answer open."""

import contextlib
import secrets
import threading
import time
from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Annotated, Any, NamedTuple
from urllib.parse import urlencode

from fastapi import Depends, Request, Response
from fastapi.responses import RedirectResponse

from grader.course.desk.anonymity import Mask
from grader.course.desk.answers import Answer, Pile, Work, are_the_same
from grader.course.desk.causes import reasons, without_bindings
from grader.course.gradebook import Gradebook
from grader.course.identity.people import words_of
from grader.course.identity.students import Student
from grader.course.policy.adjusting import unadjusted
from grader.course.sheets.overrides import typed_value
from grader.errors import InputError
from grader.results import ExerciseResult, Result
from grader.service.refusals import Refusal, not_found
from grader.service.served_assignment import ServedAssignment
from grader.service.web.access import Marker, Visitor
from grader.service.web.forms import Form, require_own
from grader.service.web.rendering import address, language_of, page
from grader.text import Text
from reports.answer import answer_fragment
from reports.wording.characters import one_line

_NAMES_COOKIE, _SEAT_COOKIE = "optgrade_names", "optgrade_seat"
_OPEN_SECONDS = 600
_MOST_FIELDS, _LONGEST_COMMENT = 20_000, 5_000
_STUDENT, _TEAM = Text("Student {n}", "Estudiante {n}"), Text("Team {n}", "Equipo {n}")
_BAD_POINTS = Text(
    "The points should be a number from 0 to {most:g}.", "Los puntos deben ser un número entre 0 y {most:g}."
)
_LONG_COMMENT = Text(
    "The comment is longer than {n} characters.", "El comentario tiene más de {n} caracteres."
).format(n=_LONGEST_COMMENT)


class _Opened(NamedTuple):
    question: str
    ref: str
    author: str
    at: float


@dataclass
class _Room:
    """What the markers of one assignment share. None of it has to outlast the process."""

    pile: Pile | None = None
    opened: dict[str, _Opened] = field(default_factory=dict)
    """By browser, since several people may use the instructor's link."""
    lock: threading.RLock = field(default_factory=threading.RLock)


class Visit:
    """One request to the desk."""

    def __init__(self, request: Request, name: str, visitor: Visitor) -> None:
        visitor.offering(name)
        self.request, self.name, self.visitor, self.service = request, name, visitor, visitor.service
        self.language = language_of(request)
        names = request.query_params.get("names") or request.cookies.get(_NAMES_COOKIE)
        self.hides_names = names == "hidden"
        self._seat = request.cookies.get(_SEAT_COOKIE, "")[:16] or secrets.token_hex(8)
        self.room: _Room = request.app.state.rooms.setdefault(name, _Room())

    @cached_property
    def pile(self) -> Pile:
        with self.room.lock:
            last, standings = self.room.pile, self.service.standings(self.name)
            is_current = last and are_the_same(last.standings, standings)
            self.room.pile = last if last and is_current else Pile(standings, self.book.rules.seed_mark, last)
            return self.room.pile

    def decide(self, action: Callable[[Gradebook], None]) -> None:
        """No other decision comes between what `action` reads of the pile and what it writes."""

        def afresh(book: Gradebook) -> None:
            vars(self).pop("pile", None)
            action(book)

        self.service.change(self.name, afresh)
        vars(self).pop("pile", None)

    @property
    def offering(self) -> ServedAssignment:
        return self.visitor.offering(self.name)

    @property
    def book(self) -> Gradebook:
        return self.offering.book

    @property
    def questions(self) -> dict[str, ExerciseResult]:
        return {exercise.id: exercise for exercise in self.book.rules.blank.exercises}

    def title(self, question: str) -> str:
        stated = next((each for each in self.offering.statements if each.id == question), None)
        return stated.title.into(self.language) if stated else question

    def answers(self, question: str) -> list[Answer]:
        if question not in self.questions:
            raise not_found()
        works = self.pile.shuffled if self.hides_names else self.pile.alphabetical
        return [work.answer(question) for work in works]

    def answer(self, question: str, ref: str) -> Answer:
        if question not in self.questions or ref not in self.pile.works:
            raise not_found()
        return self.pile.works[ref].answer(question)

    def label(self, work: Work) -> str:
        if not self.hides_names:
            return one_line(work.name)
        return (
            (_TEAM if work.members[1:] else _STUDENT)
            .into(self.language)
            .format(n=self.pile.numbers[work.ref])
        )

    def masked(self, work: Work, data: Any) -> Any:
        """A text, or data as JSON has them, as this marker may see it."""
        if not self.hides_names:
            return data
        return Mask(self.book.members.team_of(work.student), work.members[0].result.files).data(data)

    def whole(self, work: Work) -> Result:
        """As the grader left it."""
        stored = work.attempt and self.service.result_for(
            self.visitor.id, work.attempt, student=work.student.id, language=self.language
        )
        return unadjusted(stored or work.members[0].result)

    def fragment(self, work: Work, exercise: ExerciseResult) -> str:
        shown = exercise.model_dump(mode="json")
        for remark in shown["diagnoses"]:
            remark["message"] = without_bindings(remark["message"])
        return answer_fragment(self.masked(work, shown), self.language)

    def reasons(self, answer: Answer) -> list[str]:
        """What the grader said, in the marker's language."""
        said, attempt = list(reasons(answer.exercise)), answer.work.attempt
        if attempt and self.language != self.book.rules.blank.language:
            glossary = self.offering.glossary | self.service.attempts.glossary(attempt)
            remarks = answer.exercise.diagnoses or answer.exercise.notes
            said = [without_bindings(glossary.get(each.message, each.message)) for each in remarks]
        return list(self.masked(answer.work, said))

    def moment(self, time: str) -> datetime | None:
        """Of a decision. A row of a sheet may give anything."""
        with contextlib.suppress(ValueError):
            return self.offering.local(datetime.fromisoformat(time))
        return None

    def neighbours(self, student: Student) -> tuple[Student | None, Student | None, str]:
        """Before and after them in the alphabet, and the `ref` of their work."""
        listed = sorted(
            self.book.students.values(), key=lambda each: (words_of(each.name or each.id), each.id)
        )
        ends: list[Student | None] = [None, *listed, None]
        place, work = [each.id for each in listed].index(student.id), self.pile.work_of(student.id)
        return ends[place], ends[place + 2], work.ref if work else ""

    def take(self, answer: Answer) -> None:
        opened = _Opened(answer.exercise.id, answer.work.ref, self.visitor.author, time.monotonic())
        with self.room.lock:
            self.room.opened[self._seat] = opened

    def taken(self, question: str) -> dict[str, str]:
        """Which other marker has each answer open."""
        with self.room.lock:
            since = time.monotonic() - _OPEN_SECONDS
            self.room.opened = {seat: each for seat, each in self.room.opened.items() if each.at > since}
            others = (each for seat, each in self.room.opened.items() if seat != self._seat)
            return {each.ref: each.author for each in others if each.question == question}

    def address(self, *parts: str, **query: str) -> str:
        given = urlencode({name: value for name, value in query.items() if value})
        return address("desk", self.name, *parts) + f"?{given}" * bool(given)

    def go_to(self, *parts: str, **query: str) -> Response:
        return self._with_cookies(RedirectResponse(self.address(*parts, **query), 303))

    def page(self, template: str, status: int = 200, /, **values: Any) -> Response:
        values |= {"desk": self, "offering": self.offering}
        return self._with_cookies(page(self.request, f"desk/{template}", status, **values))

    def _with_cookies(self, response: Response) -> Response:
        response.set_cookie(_SEAT_COOKIE, self._seat, httponly=True)
        if "names" in self.request.query_params:
            response.set_cookie(
                _NAMES_COOKIE, "hidden" if self.hides_names else "shown", max_age=365 * 86_400
            )
        return response


def exercise_in(result: Result, question: str) -> ExerciseResult:
    return next(each for each in result.exercises if each.id == question)


def ticked(form: Form, name: str) -> Sequence[str]:
    return [value for value in form.fields.getlist(name) if isinstance(value, str)]


def points_in(form: Form, most: float) -> float:
    try:
        points = float(typed_value(form["points"], "any"))
    except InputError:
        points = -1
    if form["points"].startswith("+") or not 0 <= points <= most + 1e-9:
        raise Refusal(400, _BAD_POINTS.format(most=most))
    return points


def comment_in(form: Form) -> str:
    if len(comment := form["comment"].replace("\r\n", "\n")) > _LONGEST_COMMENT:
        raise Refusal(400, _LONG_COMMENT)
    return comment


def _visit(request: Request, name: str, visitor: Marker) -> Visit:
    return Visit(request, name, visitor)


async def _form(request: Request, visitor: Marker) -> AsyncIterator[Form]:
    """It does not queue behind a crowd of uploads, and may tick a whole class."""
    async with request.form(max_files=0, max_fields=_MOST_FIELDS) as fields:
        require_own(request, visitor, form := Form(fields, datetime.now(UTC)))
        yield form


Desk = Annotated[Visit, Depends(_visit)]
DeskForm = Annotated[Form, Depends(_form)]
