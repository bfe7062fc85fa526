"""A rubric's items, which the instructor can change while marking. Everyone who has an item follows."""

import re
from collections import Counter
from itertools import count

from fastapi import APIRouter, Response

from grader.course.desk.answers import short_digest
from grader.course.gradebook import Gradebook
from grader.course.record.rubric_edits import best_score
from grader.results import RubricItem
from grader.service.refusals import Refusal, not_found
from grader.service.web.access import Instructor
from grader.service.web.desk.visit import Desk, DeskForm, Visit
from grader.service.web.forms import Form
from grader.text import Text

_NEW = "+"
"""Stands for the id of an item that is being added."""
_LONGEST_TEXT = 500
_BAD_ITEM = Text(
    "Item {n} needs a text, and points such as 1.5, or -0.5 for a deduction.",
    "El criterio {n} necesita un texto y sus puntos, como 1.5, o -0.5 si resta.",
)
_IN_USE = Text(
    "Item {n} cannot be removed while an answer has it. Give it 0 points instead.",
    "El criterio {n} no se puede quitar mientras alguna respuesta lo tenga. Ponle 0 puntos.",
)
_CHANGED = Text(
    "Nothing was saved: the rubric changed after you opened it. This is how it is now.",
    "No se guardó nada: la rúbrica cambió después de que la abrieras. Así está ahora.",
)

router = APIRouter(prefix="/desk/{name}/rubrics/{question}", include_in_schema=False)


@router.get("")
def rubric(_: Instructor, desk: Desk, question: str) -> Response:
    return _rubric_page(desk, question)


@router.post("")
def change(_: Instructor, desk: Desk, question: str, form: DeskForm) -> Response:
    def decide(book: Gradebook) -> None:
        if form["version"] != _version(book, question):
            raise Refusal(409, _CHANGED)
        filed, items = book.rules.rubrics[question], _items(book, question, form)
        desk.service.record.rubric_edits.change(book.name, question, filed, items, desk.visitor.author)

    try:
        desk.decide(decide)
    except Refusal as refusal:
        return _rubric_page(desk, question, refusal, form if refusal.status == 400 else None)
    back = desk.request.query_params.get("back", "")
    return desk.go_to("questions", question, *[back] * bool(back))


def _items(book: Gradebook, question: str, form: Form) -> list[RubricItem]:
    filed, uses = {item.id for item in book.rules.rubrics[question]}, _uses(book, question)
    names, items = [item.id for item in book.rubrics[question]], []
    fresh = next(name for n in count(1) if (name := f"added-{n}") not in (*names, *uses))
    for number, name in enumerate([*names, _NEW], 1):
        text, points = " ".join(form[f"text:{name}"].split()), form[f"points:{name}"].replace("−", "-")
        if name not in filed and (form[f"remove:{name}"] or not (text or points)):
            if uses[name]:
                raise Refusal(400, _IN_USE.format(n=number))
            continue
        if not (0 < len(text) <= _LONGEST_TEXT and re.fullmatch(r"[-+]?(\d{1,6}|\d{0,6}[.,]\d+)", points)):
            raise Refusal(400, _BAD_ITEM.format(n=number))
        name = fresh if name == _NEW else name
        items.append(RubricItem(id=name, text=text, points=float(points.replace(",", "."))))
    return items


def _uses(book: Gradebook, question: str) -> Counter[str]:
    """Marks of earlier attempts too, which may come to count again."""
    return Counter(name for each in book.decisions if each.item == question for name in each.rubric)


def _version(book: Gradebook, question: str) -> str:
    if question not in book.rubrics:
        raise not_found()
    return short_digest([item.model_dump() for item in book.rubrics[question]])


def _rubric_page(
    desk: Visit, question: str, refusal: Refusal | None = None, form: Form | None = None
) -> Response:
    version, book = _version(desk.book, question), desk.book
    return desk.page(
        "rubric.html",
        refusal.status if refusal else 200,
        question=question,
        version=version,
        rubric=book.rubrics[question],
        best=best_score(book.rubrics[question]),
        filed={item.id: item for item in book.rules.rubrics[question]},
        given=Counter(name for answer in desk.answers(question) for name in answer.items),
        new=_NEW,
        refusal=refusal,
        form=form,
    )
