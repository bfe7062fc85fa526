"""`kind = "written"`: a proof, a discussion or a plot, which a person marks by a rubric.

The rubric may give the answer away, so it is in no key. The course record has it, beside the marks.
"""

import hashlib
import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from pydantic import Field, field_validator, model_validator

from grader.authoring.assignment.settings import AssignmentSettings, KindSettings, Section, Wording
from grader.authoring.question import Grader, KeyBuilder, Marks, Question, QuestionKey, Sample
from grader.feedback import Feedback, Location, Status
from grader.results import AnswerCell, ExerciseResult, RubricItem, WrittenAnswer
from grader.submissions.prose import METADATA
from grader.submissions.written import Found, Landmarks, words_of
from grader.text import Language, Text, tr
from reports.statement import statement_text

_PROMPT = Text("*Write your answer here.*", "*Escribe aquí tu respuesta.*")
_WORDS_IN_AN_ID = 5

_EMPTY = Feedback.of(
    "not_attempted",
    "Nothing is written for this question.",
    "No hay nada escrito para esta pregunta.",
    "Write your answer under its heading and save the file, or hand in a PDF or a photo with it.",
    "Escribe tu respuesta bajo su título y guarda el archivo, o entrega con él un PDF o una foto.",
).settling("missing")
PLACED = Feedback.of(
    "written_answer", "The written answer starts in {where}.", "La respuesta escrita empieza en {where}."
)
_NOT_PLACED = Feedback.of(
    "written_elsewhere",
    "Nothing is written under this question's heading. The answer may start in {where}.",
    "No hay nada escrito bajo el título de esta pregunta. La respuesta podría empezar en {where}.",
)
_IN_A_DOCUMENT = Feedback.of(
    "written_in_document",
    "Nothing is written under this question's heading. The answer may be in {where}.",
    "No hay nada escrito bajo el título de esta pregunta. La respuesta podría estar en {where}.",
)


class ItemSettings(Section):
    """One item of a rubric."""

    text: Wording
    points: float
    """Negative for a deduction."""
    id: str | None = None
    """What marks know it by. By default it is made of the first words of its text."""

    @field_validator("text")
    @classmethod
    def _require_words(cls, text: Text) -> Text:
        if not (text.en.strip() and text.es.strip()):
            raise ValueError(tr("should say what earns the points", "debe decir qué da los puntos"))
        return text

    @field_validator("id")
    @classmethod
    def _require_a_name(cls, name: str | None) -> str | None:
        if name is not None and (not re.fullmatch(r"[^\W\d_][\w-]*", name) or name.lower() == "none"):
            raise ValueError(
                tr(
                    'should be one word that starts with a letter, such as "base-case"',
                    'debe ser una sola palabra que empiece con una letra, como "caso-base"',
                )
            )
        return name


class WrittenSettings(KindSettings):
    rubric: list[ItemSettings] = Field(default=[])
    prompt: Wording = _PROMPT
    """What the answer cell holds in the handout."""
    start: str = ""
    until: str = ""
    """The first lines of the question and of what follows its answer, in the instructor's own notebook."""

    @model_validator(mode="after")
    def _require_a_fitting_rubric(self) -> Self:
        total = round(math.fsum(max(item.points, 0) for item in self.rubric), 6)
        if not total and any(item.points < 0 for item in self.rubric):
            raise ValueError(
                tr(
                    "its `rubric` has only deductions. Add an item with the points that they come off",
                    "su `rubric` solo tiene descuentos. Agrega un criterio con los puntos de los que se "
                    "restan",
                )
            )
        if self.rubric and "points" not in self.model_fields_set:
            vars(self)["points"] = total
        if self.rubric and not math.isclose(total, self.points, abs_tol=1e-6):
            raise ValueError(
                tr(
                    f"the items of its `rubric` add up to {total:g} points, and `points` is "
                    f"{self.points:g}. Make them agree, or leave `points` out",
                    f"los criterios de su `rubric` suman {total:g} puntos, y `points` es {self.points:g}. "
                    "Haz que coincidan, u omite `points`",
                )
            )
        for name, count in Counter(words_of(item.id) for item in self.items("en")).items():
            if count > 1:
                raise ValueError(
                    tr(
                        f"{count} items of its `rubric` are known as {name!r}. Give each its own `id`",
                        f"{count} criterios de su `rubric` se llaman {name!r}. Dale a cada uno su propio "
                        "`id`",
                    )
                )
        return self

    def items(self, language: Language) -> list[RubricItem]:
        short = Counter(_id_of(item, _WORDS_IN_AN_ID) for item in self.rubric)
        return [
            RubricItem(
                id=name if short[name := _id_of(item, _WORDS_IN_AN_ID)] == 1 else _id_of(item, None),
                text=item.text.into(language),
                points=item.points,
            )
            for item in self.rubric
        ]

    def question(self) -> "Written":
        return Written(
            id=self.id, title=self.heading, statement=self.statement or Text.same(""), settings=self
        )


def _id_of(item: ItemSettings, words: int | None) -> str:
    name = "-".join(words_of(item.text.en).split()[:words])
    return item.id or (name if name[:1].isalpha() and name != "none" else f"item-{name}".rstrip("-"))


def rubrics_of(settings: AssignmentSettings) -> dict[str, list[RubricItem]]:
    """Of each written question, in the assignment's language."""
    return {e.id: e.items(settings.language) for e in settings.exercise if isinstance(e, WrittenSettings)}


@dataclass(frozen=True, kw_only=True)
class Written(Question):
    settings: WrittenSettings

    def build_key(self, builder: KeyBuilder) -> "WrittenKey":
        settings = self.settings
        name = f"{self.id} = " * self.id.isidentifier()
        return WrittenKey(
            id=self.id,
            title=self.title,
            statement=self.statement,
            points=settings.points,
            answer_name=self.id,
            template=Text.same(f'{name}r"""\n') + settings.prompt + Text.same('\n"""'),
            prompt=settings.prompt,
            start=settings.start,
            until=settings.until,
        )

    def samples(self, key: QuestionKey) -> Iterator[Sample]:
        assert isinstance(key, WrittenKey)
        statement = {"cell_type": "markdown", "source": f"## {key.title.en}\n\n{key.statement.en}"}
        for name, text, metadata in (
            (
                tr("an untouched answer cell", "una celda de respuesta sin tocar"),
                key.prompt.en,
                key.cell_metadata,
            ),
            (tr("an answer", "una respuesta"), "By induction on $n$.", key.cell_metadata),
            (
                tr("an answer whose cell lost its metadata", "una respuesta cuya celda perdió sus metadatos"),
                "By induction on $n$.",
                {},
            ),
        ):
            cells = [statement, {"cell_type": "markdown", "source": text, "metadata": metadata}]
            status: Status = "missing" if text == key.prompt.en else "review"
            yield Sample(name, json.dumps({"cells": cells}), status, file="answer.ipynb")


@dataclass(frozen=True, kw_only=True)
class WrittenKey(QuestionKey):
    prompt: Text
    start: str = ""
    until: str = ""
    needs_code: ClassVar[bool] = False

    @property
    def cell_metadata(self) -> dict[str, object]:
        """Of its answer cell."""
        return {METADATA: {"answer": self.id}}

    def grade(self, grader: Grader) -> ExerciseResult:
        given = [text for both in (self.statement, self.prompt) for text in (both.en, both.es)]
        given += map(statement_text, given[:2])
        marks = Landmarks(self.id, (self.title.en, self.title.es), given, self.start, self.until)
        return self.result_of(grader.find_written(marks), grader)

    def result_of(self, found: Found, grader: Grader) -> ExerciseResult:
        if found.is_empty:
            return grader.settle(self, _EMPTY)
        if not (found.blocks or found.documents):
            return grader.settle(self, found.unread[0].settling("review"))
        first = found.blocks[0].location if found.blocks else Location(found.documents[0])
        place = (PLACED if found.is_placed else _NOT_PLACED) if found.blocks else _IN_A_DOCUMENT
        cells = [
            AnswerCell(cell_type=b.kind, source=b.text, outputs=b.outputs, attachments=b.attachments)
            for b in found.blocks
        ]
        digest = hashlib.sha256(ascii([cell.model_dump() for cell in cells]).encode())
        for name in found.documents:
            digest.update(grader.submission.upload.files[name])
        note = replace(place.about(first), location=None)
        result = grader.mark(self, None, Marks(share=0, notes=[note], status="review"))
        result.location = first if found.blocks else None
        result.written = WrittenAnswer(digest=digest.hexdigest()[:32], cells=cells, documents=found.documents)
        return result
