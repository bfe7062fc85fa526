"""The desk's first page, with all that is left to do, and the groups that one decision settles."""

from fastapi import APIRouter, Response

from grader.course.desk import marks
from grader.course.desk.answers import Answer
from grader.course.desk.causes import Cause, cause_of, causes_among, reasons
from grader.course.gradebook import Gradebook
from grader.course.policy.adjusting import Override
from grader.service.refusals import Refusal
from grader.service.web.desk.visit import Desk, DeskForm, Visit, comment_in, exercise_in, points_in, ticked
from grader.service.web.forms import Form
from grader.text import Text

_DETAILED = 150
"""So many of a group are listed with their own message and line, and so many of those already decided."""
_NOBODY = Text("Tick at least one student.", "Selecciona al menos a un estudiante.")
_NO_DECISION = Text("Choose what they get.", "Elige qué reciben.")
_CHANGED = Text(
    "Nothing was saved: some of these answers or their marks changed after you opened this page. This is "
    "the group as it is now.",
    "No se guardó nada: algunas de estas respuestas o sus calificaciones cambiaron después de que abrieras "
    "la página. Así está el grupo ahora.",
)

router = APIRouter(prefix="/desk/{name}", include_in_schema=False)


@router.get("")
def overview(desk: Desk) -> Response:
    answers = {question: desk.answers(question) for question in desk.questions}
    causes = causes_among(answer for listed in answers.values() for answer in listed)
    return desk.page(
        "overview.html",
        total=len(desk.pile.works),
        waiting={question: sum(each.is_open for each in listed) for question, listed in answers.items()},
        causes=[cause for cause in causes if cause.undecided],
        settlements=marks.settlements(desk.book),
    )


@router.get("/causes/{question}/{cause}")
def group(desk: Desk, question: str, cause: str) -> Response:
    return _group_page(desk, question, cause)


@router.post("/causes/{question}/{cause}")
def settle(desk: Desk, question: str, cause: str, form: DeskForm) -> Response:
    def decide(book: Gradebook) -> None:
        found, seen = _cause(desk, question, cause), set(ticked(form, "answer"))
        chosen = (
            [each for each in found.undecided if f"{each.work.ref}:{each.version}" in seen] if found else []
        )
        if not seen:
            raise Refusal(400, _NOBODY)
        if len(chosen) < len(seen):
            raise Refusal(409, _CHANGED)
        most, comment = chosen[0].exercise.max_score, comment_in(form)
        if form["outcome"] not in ("full", "set") and (form["outcome"] != "add" or chosen[0].is_open):
            raise Refusal(400, _NO_DECISION)
        points = most if form["outcome"] == "full" else points_in(form, most)

        def outcome(answer: Answer) -> Override:
            if form["outcome"] == "add":
                return Override(question, f"+{min(points, most - answer.automatic_score):.10g}", comment)
            return Override(question, f"{points:.10g}", comment)

        marks.settle(desk.service.record, book, cause, chosen, outcome, desk.visitor.author)

    try:
        desk.decide(decide)
    except Refusal as refusal:
        return _group_page(desk, question, cause, refusal, form)
    return desk.go_to("causes", question, cause)


@router.post("/undo")
def undo(desk: Desk, form: DeskForm) -> Response:
    settled = next((each for each in marks.settlements(desk.book) if each.id == form["settlement"]), None)
    if not settled:
        return desk.go_to()
    record, author = desk.service.record, desk.visitor.author
    desk.decide(lambda book: marks.undo(record, book, settled.id, author))
    return desk.go_to("causes", settled.first.item, settled.cause)


def _cause(desk: Visit, question: str, cause: str) -> Cause | None:
    answers = [each for each in desk.answers(question) if cause_of(each) == cause]
    return Cause(cause, answers) if answers else None


def _group_page(
    desk: Visit, question: str, cause: str, refusal: Refusal | None = None, form: Form | None = None
) -> Response:
    """A group is gone once a chosen call or new work has given all its members another result."""
    found = _cause(desk, question, cause)
    if not (found or refusal):
        return desk.go_to()
    example = found.typical.work if found else None
    return desk.page(
        "cause.html",
        refusal.status if refusal else 200,
        question=question,
        cause=found,
        example=example and desk.fragment(example, exercise_in(desk.whole(example), question)),
        reasons=reasons,
        detailed=_DETAILED,
        refusal=refusal,
        draft={name: form[name] if form else "" for name in ("outcome", "points", "comment")},
        kept={value.partition(":")[0] for value in ticked(form, "answer")} if form else None,
        settlements=[each for each in marks.settlements(desk.book) if each.cause == cause],
    )
