"""The students' notebooks, made of the instructor's own: no solution, no output, and the self-check added."""

import json
from collections.abc import Iterator, Mapping

from grader.analysis.top_level import bound_in
from grader.authoring.question import QuestionKey
from grader.authoring.source.reading import Source, SourceNotebook
from grader.authoring.source.suite import HandoutCell
from grader.handout import worksheets
from grader.handout.worksheets import SheetCell
from grader.key.model import Key
from grader.kinds.written import WrittenKey
from grader.submissions.prose import METADATA
from grader.text import Text

_HOW = Text(
    "**To check your work**, run the next cell, and later any `{check}(...)` cell. **In Colab**, first "
    "upload {files} in the Files panel, on the left.",
    "**Para comprobar tu trabajo**, ejecuta la celda siguiente y, más adelante, cualquier celda "
    "`{check}(...)`. **En Colab**, sube antes {files} en el panel Archivos, a la izquierda.",
)
_ALSO_HIDDEN = Text("# This question also has hidden tests.", "# Esta pregunta tiene además pruebas ocultas.")
_ONLY_HIDDEN = Text("# This question's tests are hidden.", "# Las pruebas de esta pregunta son ocultas.")
_TWO_FILES = Text("`check.py` and `_optgrade.zip`", "`check.py` y `_optgrade.zip`")
_WITH_DATA = Text(
    "`check.py`, `_optgrade.zip` and the data files", "`check.py`, `_optgrade.zip` y los archivos de datos"
)


def notebooks(key: Key, source: Source) -> dict[str, str]:
    """By file name. A question that no notebook has is added to the last, as any handout would have it."""
    added = [
        question
        for question in key.exercises
        if question.id not in source.entries
        and not (
            question.start if isinstance(question, WrittenKey) else question.answer_name in source.answers
        )
    ]
    return {
        notebook.name: worksheets.notebook_of(
            _cells(key, source, notebook, added if notebook is source.notebooks[-1] else [])
        )
        for notebook in source.notebooks
    }


def _cells(
    key: Key, source: Source, notebook: SourceNotebook, added: list[QuestionKey]
) -> Iterator[SheetCell]:
    language, draft = key.language, notebook.draft
    check = "optgrade_check" if "check" in bound_in(notebook.code()) else "check"
    files = _WITH_DATA if source.files else _TWO_FILES
    opening = [
        SheetCell("markdown", _HOW.format(check=check, files=files).into(language)),
        SheetCell("code", worksheets.check_import(key, check)),
    ]
    chosen = {question.id: question for question in key.exercises}
    others = [q for q in key.exercises if q.id not in source.entries and not isinstance(q, WrittenKey)]
    marks = _marks(notebook, chosen)
    has_title = draft.cells[0].is_prose
    for index, cell in enumerate(draft.cells):
        yield from opening * (index == int(has_title))
        if text := _text(cell, index, notebook, chosen, check):
            ours = marks.get(index, {}) | ({"cell": cell.name} if cell.name else {})
            fixed = {"deletable": False, "editable": False} if cell.role in ("test", "locked") else {}
            metadata = {**fixed, **({METADATA: ours} if ours else {})}
            yield SheetCell(cell.kind, text, metadata, cell.id, draft.attachments.get(index))
        defined = bound_in([draft.solved[index]]) if (cell.kind, cell.role) == ("code", "answer") else set()
        yield from (
            _calling(check, SheetCell("code", q.check_call)) for q in others if q.answer_name in defined
        )
    yield from opening * (has_title and len(draft.cells) == 1)
    for question in added:
        yield from (_calling(check, cell) for cell in worksheets.cells_of(question, language))
    yield SheetCell("markdown", worksheets.HAND_IN.into(language))
    yield SheetCell("code", f"{check}()")


def _text(
    cell: HandoutCell, index: int, notebook: SourceNotebook, chosen: Mapping[str, QuestionKey], check: str
) -> str:
    """An answer cell is kept though empty. Otter's tests stand in no cell, so a call takes their place."""
    question = next((q for q in notebook.notebook.questions if q.place == index and q.id in chosen), None)
    if question is None:
        return cell.text or "\n" * (cell.role == "answer")
    if question.tests[0].style != "cell":
        return f"{check}({json.dumps(question.id, ensure_ascii=False)})"
    remark = _ALSO_HIDDEN if question.tests[0].public_code else _ONLY_HIDDEN
    lines = [cell.text.strip("\n"), remark.into(notebook.draft.language) * question.has_hidden]
    return "\n".join(filter(None, lines)) or "\n"


def _marks(notebook: SourceNotebook, chosen: Mapping[str, QuestionKey]) -> dict[int, dict[str, str]]:
    """What tells, in a student's copy, where a written answer is."""
    written = [(entry.id, entry.answer) for entry in notebook.draft.entries if entry.id in chosen]
    return {index: {"answer": name} for name, answer in written for index in answer or ()}


def _calling(check: str, cell: SheetCell) -> SheetCell:
    is_call = cell.kind == "code" and cell.text.startswith("check(")
    return cell._replace(text=check + cell.text.removeprefix("check")) if is_call else cell
