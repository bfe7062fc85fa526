"""What an attempt in the service is made of: code, documents and typed answers.

A student may send any of them alone. The attempt then keeps the others from the one before it.
"""

import json
from typing import Self

from pydantic import BaseModel, ConfigDict

from grader.course.record.schema import work_digest

Entry = str | list[str]
"""What was typed in one box, or the choices that were ticked."""


class Piece(BaseModel):
    model_config = ConfigDict(frozen=True)

    attempt: str = ""
    """The one whose upload has it. It is stored empty where that is the attempt itself."""
    name: str
    digest: str
    answered: list[str] = []
    """The questions that it clearly answers."""


class Code(Piece):
    """A whole upload: a notebook, a script, or an archive with any."""

    variables: dict[str, str] = {}
    """A digest of each of its variables that could also be typed."""


class Typed(BaseModel):
    """The answer to one question."""

    model_config = ConfigDict(frozen=True)

    entries: dict[str, Entry]
    """By the name of the box. Empty boxes are left out."""
    version: str = ""
    """Of the numbers that it is for, where each student has their own."""

    @property
    def value(self) -> Entry | dict[str, Entry]:
        """As the variable would hold it."""
        return self.entries.get("", self.entries)


class Parts(BaseModel):
    model_config = ConfigDict(frozen=True)

    code: Code | None = None
    documents: list[Piece] = []
    """Each is one file of an upload: a PDF, a photo, or a notebook with written answers and no others."""
    typed: dict[str, Typed] = {}
    """By the name of the variable that would hold each in a file."""

    @property
    def loose_documents(self) -> list[Piece]:
        """Those that did not come with the code."""
        return [each for each in self.documents if not (self.code and each.attempt == self.code.attempt)]

    @property
    def answered(self) -> set[str]:
        """By its files."""
        return {question for piece in (self.code, *self.documents) if piece for question in piece.answered}

    @property
    def digest(self) -> str:
        """The same for the same work. For one file alone, that of the file."""
        digests = [piece.digest for piece in (self.code, *self.loose_documents) if piece]
        if self.code and not (digests[1:] or self.typed):
            return self.code.digest
        typed = json.dumps({name: each.model_dump() for name, each in self.typed.items()}, sort_keys=True)
        return work_digest(text.encode() for text in (*digests, typed))

    def held_by(self, attempt: str) -> Self:
        """With this id for the pieces of its own upload."""
        own = {"attempt": attempt}
        code = self.code.model_copy(update=own) if self.code and not self.code.attempt else self.code
        documents = [each if each.attempt else each.model_copy(update=own) for each in self.documents]
        return self.model_copy(update={"code": code, "documents": documents})
