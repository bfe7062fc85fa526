"""One question across the class: the list of its answers, and each beside its mark."""

import base64
from collections import Counter
from dataclasses import dataclass
from typing import Any, Self

from fastapi import APIRouter, Response

from grader.course.desk import marks
from grader.course.desk.answers import Answer
from grader.course.desk.causes import cause_of
from grader.course.gradebook import Gradebook
from grader.course.policy.adjusting import BY_RUBRIC, Override
from grader.course.record.rubric_edits import best_score
from grader.course.sheets.overrides import NO_ITEM
from grader.results import Document, ExerciseResult, Result
from grader.service.refusals import Refusal, not_found
from grader.service.web.desk.visit import Desk, DeskForm, Visit, comment_in, exercise_in, points_in, ticked
from grader.service.web.forms import Form
from grader.service.web.rendering import download
from grader.text import Text
from reports.statement import statement_html

_PDF = "application/pdf"
_COMMENTS_OFFERED = 6
_NO_MARK = Text(
    "Tick the items that apply, or “None of these”, or else give points.",
    "Marca los criterios que correspondan, o «Ninguno», o bien escribe los puntos.",
)
_BOTH = Text(
    "Either tick items or give points, not both.", "Marca criterios o escribe puntos, no ambas cosas."
)
_RUBRIC_CHANGED = Text(
    "The rubric has changed since you opened this answer. Look at it, and save again.",
    "La rúbrica cambió desde que abriste esta respuesta. Revísala y vuelve a guardar.",
)
_CHANGED = Text(
    "Nothing was saved: this answer or its mark changed after you opened it. Replace what it has now, "
    "or go on and leave it.",
    "No se guardó nada: esta respuesta o su calificación cambió después de que la abrieras. Reemplaza "
    "lo que tiene ahora, o sigue y déjalo así.",
)

router = APIRouter(prefix="/desk/{name}/questions/{question}", include_in_schema=False)


@dataclass(frozen=True)
class Draft:
    """What the form holds."""

    items: list[str]
    points: str
    comment: str

    @classmethod
    def of(cls, answer: Answer, has_rubric: bool) -> Self:
        mark, points = answer.mark, f"{answer.exercise.score:.10g}"
        if mark and mark.rubric:
            return cls(answer.items or [NO_ITEM], "", mark.comment)
        is_blank = not mark and (has_rubric or answer.exercise.status == "review")
        return cls([], "" if is_blank else points, mark.comment if mark else "")


@router.get("")
def answers(desk: Desk, question: str) -> Response:
    listed = desk.answers(question)
    return desk.page("question.html", question=question, answers=listed, taken=desk.taken(question))


@router.get("/next")
def next_unmarked(desk: Desk, question: str, after: str = "", cause: str = "") -> Response:
    return _onwards(desk, question, after, cause)


@router.get("/{ref}")
def answer(desk: Desk, question: str, ref: str) -> Response:
    return answer_page(desk, desk.answer(question, ref))


@router.post("/{ref}")
def save(desk: Desk, question: str, ref: str, form: DeskForm) -> Response:
    cause, was_waiting = desk.request.query_params.get("cause", ""), False

    def decide(book: Gradebook) -> None:
        nonlocal was_waiting
        found, record, author = desk.answer(question, ref), desk.service.record, desk.visitor.author
        mark = None if form["then"] == "remove" else _mark(book, found, form)
        was_waiting = _waits(found, cause)
        if mark and (marks.has_mark(found, mark) or (not was_waiting and marks.adds_nothing(found, mark))):
            return
        if form["version"] != found.version:
            raise Refusal(409, _CHANGED)
        if mark:
            marks.give_mark(record, book, found, mark, author)
        else:
            marks.remove_mark(record, book, found, author)

    try:
        desk.decide(decide)
    except Refusal as refusal:
        found = desk.answer(question, ref)
        draft = Draft(list(ticked(form, "item")), form["points"], form["comment"])
        # Only a marker who has been told of the other's mark may replace it.
        version = found.version if refusal.status == 409 else form["version"]
        return answer_page(desk, found, refusal.status, draft=draft, refusal=refusal, version=version)
    saved = "" if form["then"] == "remove" else ref
    if form["then"] in ("", "unmarked"):
        return _onwards(desk, question, ref, cause, saved, is_rereading=not was_waiting)
    following = form["then"] if form["then"] in desk.pile.works else ref
    return desk.go_to("questions", question, following, cause=cause, saved=saved)


@router.get("/{ref}/files/{number}")
def document(desk: Desk, question: str, ref: str, number: str) -> Response:
    found = desk.answer(question, ref)
    documents = {str(n): each for n, each in enumerate(_documents(desk.whole(found.work), question), 1)}
    if not (file := documents.get(number)) or not file.data:
        raise not_found()
    if file.media_type != _PDF:
        return download(base64.b64decode(file.data), desk.masked(found.work, file.name).rpartition("/")[2])
    policy = "default-src 'none'; object-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'self'"
    return Response(base64.b64decode(file.data), media_type=_PDF, headers={"Content-Security-Policy": policy})


def answer_page(
    desk: Visit, found: Answer, status: int = 200, trial: ExerciseResult | None = None, **values: Any
) -> Response:
    """`trial` is shown in place of the result that is stored."""
    question, query, work = found.exercise.id, desk.request.query_params, found.work
    cause, whole = query.get("cause", ""), desk.whole(work)
    listed = [each for each in desk.answers(question) if each is found or _is_within(each, cause)]
    place, rubric = listed.index(found), desk.book.rubrics.get(question)
    exercise = trial or exercise_in(whole, question)
    saved = desk.pile.works.get(query.get("saved", ""))
    desk.take(found)
    usual = {
        "answer": found,
        "question": question,
        "statement": next((each for each in desk.offering.statements if each.id == question), None),
        "cause": cause,
        "exercise": exercise,
        "is_trial": bool(trial),
        "fragment": desk.fragment(work, exercise),
        "documents": [(desk.masked(work, each.name), each) for each in _documents(whole, question)],
        "place": place + 1,
        "count": len(listed),
        "left": sum(_waits(each, cause) for each in listed),
        "previous": listed[place - 1] if place else None,
        "following": listed[place + 1] if place + 1 < len(listed) else None,
        "saved": saved and saved.answer(question),
        "rival": desk.taken(question).get(work.ref),
        "rubric": rubric,
        "best": best_score(rubric or ()),
        "statement_html": statement_html,
        "decisions": marks.decisions_on(desk.book, found),
        "comments": _usual_comments(listed, desk.hides_names),
        "draft": Draft.of(found, bool(rubric)),
        "version": found.version,
        "refusal": None,
        "call": None,
    }
    return desk.page("answer.html", status, **usual | values)


def _mark(book: Gradebook, found: Answer, form: Form) -> Override:
    question, items = found.exercise.id, set(ticked(form, "item"))
    rubric, comment = book.rubrics.get(question, []), comment_in(form)
    if items and form["points"]:
        raise Refusal(400, _BOTH)
    if items - {NO_ITEM, *(item.id for item in rubric)} or (items and not rubric):
        raise Refusal(400, _RUBRIC_CHANGED)
    if items:
        given = tuple(item.model_copy(update={"applies": item.id in items}) for item in rubric)
        return Override(question, BY_RUBRIC, comment, given)
    if rubric and not form["points"]:
        raise Refusal(400, _NO_MARK)
    most = max(found.exercise.max_score, found.exercise.score)
    return Override(question, f"{points_in(form, most):.10g}", comment)


def _onwards(
    desk: Visit, question: str, after: str, cause: str, saved: str = "", *, is_rereading: bool = False
) -> Response:
    """To the next answer that waits, round the end of the list. One that another has open comes last."""
    listed = desk.answers(question)
    start = next((n for n, each in enumerate(listed, 1) if each.work.ref == after), 0)
    waiting = [each for each in listed[start:] + listed[:start] if _waits(each, cause)]
    if is_rereading and not waiting:
        waiting = [each for each in listed[start:] if _is_within(each, cause)][:1]
    if not waiting:
        return desk.go_to("causes", question, cause) if cause else desk.go_to("questions", question)
    with desk.room.lock:
        taken = desk.taken(question)
        desk.take(chosen := min(waiting, key=lambda each: (each.work.ref == after, each.work.ref in taken)))
    return desk.go_to("questions", question, chosen.work.ref, cause=cause, saved=saved)


def _is_within(answer: Answer, cause: str) -> bool:
    return not cause or cause_of(answer) == cause


def _waits(answer: Answer, cause: str) -> bool:
    return bool(answer.undecided) and cause_of(answer) == cause if cause else answer.is_open


def _documents(whole: Result, question: str) -> list[Document]:
    names = [name for e in whole.exercises if e.id == question and e.written for name in e.written.documents]
    return [document for document in whole.documents if document.name in names]


def _usual_comments(listed: list[Answer], hides_names: bool) -> list[str]:
    """One that was given only once may call its student by name."""
    counts = Counter(each.changes[0].comment for each in listed if each.changes and each.changes[0].comment)
    return [comment for comment, uses in counts.most_common(_COMMENTS_OFFERED) if uses > hides_names]
