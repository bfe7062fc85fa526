"""The notebook and the script that a student fills in."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from grader.authoring.question import QuestionKey
from grader.by_hand.key import HandKey
from grader.key.model import ExerciseKey, Key
from grader.kinds.written import WrittenKey
from grader.submissions.prose import METADATA
from grader.text import Language, Text
from reports.statement import statement_text
from reports.wording.characters import one_line
from reports.wording.phrases import phrases_in

STEM = Text("homework", "tarea")

_WIDTH = 100
_UNTITLED = Text("Homework", "Tarea")
RULES = Text(
    "Fill in each answer. Points are one-dimensional NumPy arrays. You may add your own helper functions, "
    "and use NumPy, `scipy.linalg` and the standard library, but no ready-made optimiser unless the exercise "
    "allows it. Your grade also depends on hidden cases, so write for the general problem.",
    "Completa cada respuesta. Los puntos son arreglos de NumPy de una dimensión. Puedes añadir tus propias "
    "funciones auxiliares y usar NumPy, `scipy.linalg` y la biblioteca estándar, pero ningún optimizador ya "
    "hecho, salvo que el ejercicio lo permita. Tu calificación depende también de casos ocultos, así que "
    "escribe pensando en el problema general.",
)
_IN_A_NOTEBOOK = Text(
    "After writing an answer, run its cell and then the `check` below it. **In Colab**, first upload "
    "`check.py` and `_optgrade.zip` in the Files panel, on the left.",
    "Cuando escribas una respuesta, ejecuta su celda y después el `check` que la sigue. **En Colab**, sube "
    "antes `check.py` y `_optgrade.zip` en el panel Archivos, a la izquierda.",
)
_IN_A_SCRIPT = Text("Check your work with: python check.py", "Comprueba tu trabajo con: python check.py")
_PRACTISE = Text(
    'practice("{id}")  # Each run gives other numbers to practise on.',
    'practice("{id}")  # Cada ejecución da otros datos para practicar.',
)
_PRACTISE_IN_A_SCRIPT = Text(
    "Practise on other numbers with: python check.py --practice {id}",
    "Practica con otros datos con: python check.py --practice {id}",
)
HAND_IN = Text(
    "## Before you hand in\n\nRestart the kernel and run all the cells, so that nothing depends on a cell "
    "that you have deleted. Then save, and hand in this notebook.",
    "## Antes de entregar\n\nReinicia el kernel y ejecuta todas las celdas, para que nada dependa de una "
    "celda que hayas borrado. Después guarda y entrega este cuaderno.",
)


def title_of(key: Key) -> str:
    return one_line(key.title) or _UNTITLED.into(key.language)


class SheetCell(NamedTuple):
    kind: str
    text: str
    metadata: Mapping[str, object] = MappingProxyType({})
    id: str = ""
    attachments: Mapping[str, object] | None = None


def notebook(key: Key) -> str:
    return notebook_of(_cells(key))


def notebook_of(sheet: Iterable[SheetCell]) -> str:
    cells: list[dict[str, object]] = []
    taken: set[str] = set()
    for index, cell in enumerate(sheet):
        is_usable = re.fullmatch(r"(?!cell-\d+$)[a-zA-Z0-9_-]{1,64}", cell.id) and cell.id not in taken
        taken.add(name := cell.id if is_usable else f"cell-{index}")
        lines = cell.text.splitlines(keepends=True)
        cells.append({"cell_type": cell.kind, "id": name, "metadata": dict(cell.metadata), "source": lines})
        cells[-1] |= {"execution_count": None, "outputs": []} if cell.kind == "code" else {}
        cells[-1] |= {"attachments": cell.attachments} if cell.attachments and cell.kind != "code" else {}
    metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    document = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def script(key: Key) -> str:
    language = key.language
    head = f"{title_of(key)}\n\n{_rules(key)}{_IN_A_SCRIPT.into(language)}"
    parts = [f"# -*- coding: utf-8 -*-\n{_comment(head)}\n\nimport numpy as np"]
    for exercise in key.exercises:
        text = f"{_heading(exercise, language)}\n\n{statement_text(exercise.statement.into(language))}"
        if isinstance(exercise, HandKey):
            text += f"\n\n{_PRACTISE_IN_A_SCRIPT.format(id=exercise.id).into(language)}"
        parts.append(f"# {'-' * (_WIDTH - 2)}\n{_comment(text)}\n{exercise.template.into(language)}")
    return "\n\n\n".join(parts) + "\n"


def _cells(key: Key) -> Iterator[SheetCell]:
    language = key.language
    yield SheetCell("markdown", f"# {title_of(key)}\n\n{_rules(key)}{_IN_A_NOTEBOOK.into(language)}")
    yield SheetCell("code", f"import numpy as np\n\n{check_import(key)}")
    for exercise in key.exercises:
        yield from cells_of(exercise, language)
    yield SheetCell("markdown", HAND_IN.into(language))


def cells_of(exercise: QuestionKey, language: Language) -> Iterator[SheetCell]:
    statement = f"## {_heading(exercise, language)}\n\n{exercise.statement.into(language)}"
    yield SheetCell("markdown", statement, {METADATA: {"question": exercise.id}})
    if isinstance(exercise, WrittenKey):
        yield SheetCell("markdown", exercise.prompt.into(language), exercise.cell_metadata)
    else:
        yield SheetCell("code", exercise.template.into(language))
        yield SheetCell("code", exercise.check_call)
    if isinstance(exercise, HandKey):
        yield SheetCell("code", _PRACTISE.format(id=exercise.id).into(language))


def check_import(key: Key, name: str = "check") -> str:
    has_twins = any(isinstance(exercise, HandKey) for exercise in key.exercises)
    return "from check import check" + f" as {name}" * (name != "check") + ", practice" * has_twins


def _rules(key: Key) -> str:
    """As a paragraph, if any question asks for a function."""
    return f"{RULES.into(key.language)}\n\n" * any(isinstance(e, ExerciseKey) for e in key.exercises)


def _heading(exercise: QuestionKey, language: Language) -> str:
    return f"{exercise.title.into(language)} ({phrases_in(language).points(exercise.points)})"


def _comment(text: str) -> str:
    """Paragraphs are filled anew. What is indented, or a list, keeps its lines."""
    blocks = [
        block if block.startswith((" ", "-", "*", "|", "1.")) or "\n-" in block else _filled(block)
        for block in text.split("\n\n")
    ]
    return "\n".join(f"# {line}".rstrip() for line in "\n\n".join(blocks).splitlines())


def _filled(paragraph: str) -> str:
    return textwrap.fill(paragraph, _WIDTH - 2, break_long_words=False, break_on_hyphens=False)
