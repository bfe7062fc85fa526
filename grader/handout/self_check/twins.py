"""`practice("ID")` and `python check.py --practice ID`: a twin of a by-hand problem, from the handout."""

import gzip
import json
import random

from grader.by_hand.practice import how_to_go_on, solution_page, twin_page
from grader.errors import InputError
from grader.handout.self_check.practice import Practice
from grader.text import Text

_NO_TWINS = Text(
    "`{name}` is not a by-hand problem of this assignment. Those are: {known}.",
    "`{name}` no es un problema a mano de esta tarea. Lo son: {known}.",
)
_NO_NUMBER = Text(
    "Give the number of a practice problem, from 1 to {most}.",
    "Indica el número de un problema de práctica, del 1 al {most}.",
)


def file_of(id: str) -> str:
    return f"twins/{id}.json.gz"


def twin_markdown(practice: Practice, id: str, number: object, solution: bool, command: str) -> str:
    """Without a number, any one. `command` shows a solution, and has `{id}` and `{number}` to fill in."""
    runtime, key, language = practice.runtime, practice.key, practice.key.language
    titles = {e.id: e.title for e in key.exercises if (runtime / file_of(e.id)).is_file()}
    if id not in titles:
        raise InputError(_NO_TWINS.format(name=id, known=", ".join(titles) or "—").into(language))
    twins = json.loads(gzip.decompress((runtime / file_of(id)).read_bytes()))
    number = random.randint(1, len(twins)) if number is None else number
    if not isinstance(number, int) or not 1 <= number <= len(twins):
        raise InputError(_NO_NUMBER.format(most=len(twins)).into(language))
    statement, worked = twins[number - 1]
    end = (
        solution_page(worked, language)
        if solution
        else how_to_go_on(command.format(id=id, number=number), language)
    )
    return f"{twin_page(titles[id].into(language), number, statement, language)}\n\n{end}"


def twin_text(markdown: str) -> str:
    """For a terminal. Without the library that reads LaTeX, the formulas stay as they are written."""
    from reports.statement import wrapped

    try:
        return wrapped(markdown)
    except ImportError:
        return markdown
