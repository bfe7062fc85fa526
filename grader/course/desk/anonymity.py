"""Blots out of a piece of work whatever says whose it is. It cannot see into a picture or a PDF."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath
from typing import Any

from grader.course.identity.people import spellings, words_of
from grader.course.identity.students import Student

BLOT = "███"

_WORD = re.compile(r"(?:[^\W\d_][\u0300-\u036f]*)+")
_EMBEDDED = r"attachment:[^\s)\"']+|data:image/[\w.+-]+;base64,[\w+/=]+"
_ADDRESS = r"(?<![\w.+-])[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)*\.(?:edu|com|org|net|mx|es)\b[\w.]*"
_NOT_TEXT = {"id", "status", "kind", "cell_type", "output_type", "media_type", "attachments", "digest"}
_SHORTEST_WORD, _SHORTEST_NUMBER = 3, 5
"""Shorter ones are as likely to be the variables and numbers of an answer."""
_ORDINARY = {
    "sol",
    "max",
    "min",
    "val",
    "lin",
    "sin",
    "tan",
    "real",
    "norma",
    "del",
    "las",
    "los",
    "dos",
    "van",
}
"""Names that are also words of an answer."""


class Mask:
    def __init__(self, students: Sequence[Student], files: Iterable[str]) -> None:
        people = [person for student in students for person in student.descriptions()]
        names = {person.known_name for person in people} | {student.name for student in students}
        self._words = {word for name in names for word in words_of(name)}
        self._whole = {spelling for name in names if words_of(name)[1:] for spelling in spellings(name)}
        ids = {i for p in people for i in (p.id, p.email, p.email.partition("@")[0], p.team, *p.aliases)}
        ids |= {i for student in students for i in (student.id, student.team, *student.owners)}
        self._stand_ins = {
            each.casefold(): BLOT
            for each in ids
            if len(each) >= (_SHORTEST_NUMBER if each.isdigit() else _SHORTEST_WORD)
        }
        for number, path in enumerate(map(PurePosixPath, files), 1):
            suffix = path.suffix if re.fullmatch(r"\.(\w{1,4}|ipynb)", path.suffix) else ""
            self._stand_ins |= dict.fromkeys(
                (str(path).casefold(), path.name.casefold()), f"{BLOT}{number}{suffix}"
            )
        known = "|".join(map(re.escape, sorted(self._stand_ins, key=len, reverse=True))) or "(?!)"
        self._marks = re.compile(
            rf"({_EMBEDDED})|{_ADDRESS}|(?<![^\W_])(?<!\\)(?:{known})(?![^\W_])", re.IGNORECASE
        )

    def text(self, text: str) -> str:
        parts, end = [], 0
        for found in self._marks.finditer(text):
            stand_in = found[1] or self._stand_ins.get(found[0].casefold(), BLOT)
            parts += [self._without_names(text[end : found.start()]), stand_in]
            end = found.end()
        return "".join([*parts, self._without_names(text[end:])])

    def data(self, data: Any, field: str = "") -> Any:
        """Of a result, or a part of it, as JSON has it."""
        if field in _NOT_TEXT or (field.startswith("image/") and "svg" not in field):
            return data
        if isinstance(data, dict):
            return {name: self.data(value, name) for name, value in data.items()}
        if isinstance(data, list):
            return [self.data(item, field) for item in data]
        return self.text(data) if isinstance(data, str) else data

    def _without_names(self, text: str) -> str:
        """Sol is a name where it has a capital or stands beside the surname; `sol = solve(A, b)` stays."""
        words = ((found, "".join(words_of(found[0]))) for found in _WORD.finditer(text))
        hits = [found for found, plain in words if plain in self._words or plain in self._whole]
        parts, end = [], 0
        for n, hit in enumerate(hits):
            pairs = ((hits[k], hits[k + 1]) for k in (n - 1, n) if 0 <= k < len(hits) - 1)
            is_in_a_name = any(
                one[0] != other[0] and re.fullmatch(r"[ _.-]|, ", text[one.end() : other.start()])
                for one, other in pairs
            )
            is_plain = len(hit[0]) >= _SHORTEST_WORD and hit[0] not in _ORDINARY
            if (is_in_a_name or is_plain) and text[hit.start() - 1 : hit.start()] != "\\":
                parts += [text[end : hit.start()], BLOT]
                end = hit.end()
        return "".join([*parts, text[end:]])
