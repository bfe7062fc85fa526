"""Lays statements out as the assignment's page does, and finds what does not fit."""

from importlib.resources import files

from grader.authoring.catalogue import catalogue
from grader.by_hand.drawing import twin
from grader.by_hand.problem import HandProblem
from reports.statement import statement_html

CUT_OFF = """() => [...document.querySelectorAll(".statement")].filter(card => {
    const edge = card.getBoundingClientRect(), margin = parseFloat(getComputedStyle(card).paddingLeft) - 1;
    return [...card.querySelectorAll("mi, mn, mo, mtext, td, pre")].some(part => {
        const box = part.getBoundingClientRect();
        return box.width && (box.right > edge.right - margin || box.left < edge.left + margin);
    });
}).map(card => card.id)"""


def every_statement(twins=1):
    """By a name, in both languages. Of a by-hand problem, some twins with their solutions."""
    texts = {}
    for question in catalogue().values():
        if isinstance(question, HandProblem):
            for number in range(1, twins + 1):
                drawn = twin(question, number)
                texts |= {f"{question.id}-{number}": drawn.statement}
                texts |= {f"{question.id}-{number}-solution": drawn.solution}
        else:
            texts[question.id] = question.statement
    return {f"{name}-{each}": text.into(each) for name, text in texts.items() for each in ("en", "es")}


def lay_out(page, statements):
    """With no script."""
    css = files("grader.service.web").joinpath("static", "service.css").read_text("utf-8")
    cards = (
        f'<section class="card statement" id="{name}">{statement_html(text)}</section>'
        for name, text in statements.items()
    )
    page.set_content(f"<!DOCTYPE html><style>{css}</style><main>{''.join(cards)}</main>")
