"""A student asks that one question of an attempt be looked at again, and a marker answers."""

from collections.abc import Sequence

from grader.course import deciding
from grader.course.gradebook import Gradebook
from grader.course.policy.adjusting import Override
from grader.course.record.attempts import StoredAttempt
from grader.course.record.regrade_requests import RegradeRequest
from grader.course.record.store import Record
from grader.results import ExerciseResult, Result
from grader.service.refusals import Refusal, not_found
from grader.service.roles import author_of
from grader.service.state import Service
from grader.text import Language, Text

LONGEST_TEXT = 2000
MOST_FOR_A_QUESTION = 3
"""In one attempt, for a student or their whole team."""

_NO_TEXT = Text("Write from 1 to {n} characters.", "Escribe entre 1 y {n} caracteres.")
_NOT_YET = Text(
    "You can ask for a regrade once you have your full result.",
    "Podrás pedir una recalificación cuando tengas tu resultado completo.",
)
_NOT_ASKABLE = Text(
    "This question already awaits an answer, or has been asked about {n} times.",
    "Esta pregunta ya espera una respuesta, o ya se pidió {n} veces su recalificación.",
)
_ANSWERED = Text(
    "Somebody else has answered this request meanwhile, so your answer and its points were not saved. "
    "You wrote: {text}",
    "Otra persona respondió a esta solicitud mientras tanto, así que no se guardaron ni tu respuesta ni sus "
    "puntos. Escribiste: {text}",
)


def about(record: Record, attempt: StoredAttempt) -> list[RegradeRequest]:
    return record.regrades.of(attempt.assignment, [attempt.id])


def askable(result: Result, earlier: Sequence[RegradeRequest]) -> list[ExerciseResult]:
    """None while hidden results are withheld, since an answer would tell of them."""

    def is_free(question: str) -> bool:
        asked = [request for request in earlier if request.question == question]
        return len(asked) < MOST_FOR_A_QUESTION and all(request.answered for request in asked)

    return [] if result.public_only else [each for each in result.exercises if is_free(each.id)]


def ask(service: Service, student: str, attempt: StoredAttempt, question: str, reason: str) -> None:
    record, result, reason = (
        service.record,
        service.result_for(student, attempt, brief=True),
        _checked(reason),
    )
    if not result or result.public_only:
        raise Refusal(403, _NOT_YET)
    if question not in (exercise.id for exercise in result.exercises):
        raise not_found()
    with record.database.transaction():
        earlier = about(record, attempt)
        if any((each.question, each.reason, each.answer) == (question, reason, None) for each in earlier):
            return
        if question not in (exercise.id for exercise in askable(result, earlier)):
            raise Refusal(409, _NOT_ASKABLE.format(n=MOST_FOR_A_QUESTION))
        record.regrades.ask(attempt.assignment, student, attempt.id, question, reason)


def graded(
    service: Service, marker: str, request: RegradeRequest, language: Language | None = None
) -> ExerciseResult | None:
    """The question as it stands for the student. None if the assignment no longer has it."""
    attempt = service.attempts.find(request.attempt)
    result = attempt and service.result_for(
        marker, attempt, student=request.student, brief=True, language=language
    )
    return next((each for each in result.exercises if each.id == request.question), None) if result else None


def answer(service: Service, marker: str, request: RegradeRequest, text: str, points: float | None) -> None:
    """`points` replace the question's in that attempt, for the whole team."""
    record, text, author = service.record, _checked(text), author_of(marker)

    def decide(book: Gradebook) -> None:
        question = graded(service, marker, request)
        change = (
            (question.score, points) if question and points is not None and points != question.score else None
        )
        with record.database.transaction():
            if not record.regrades.answer(request, text, author, change):
                [first] = [each for each in record.regrades.of(book.name) if each.number == request.number]
                if (first.author, first.answer) != (author, text):
                    raise Refusal(409, _ANSWERED.format(text=text))
            elif change:
                team = book.members.team_of(book.student(request.student))
                override = Override(request.question, f"{points:.10g}", text)
                deciding.set_override(record, book, team, override, request.attempt, author)

    service.change(request.assignment, decide)


def _checked(text: str) -> str:
    if not 0 < len(text := text.replace("\r\n", "\n")) <= LONGEST_TEXT:
        raise Refusal(400, _NO_TEXT.format(n=LONGEST_TEXT))
    return text
