"""Reads an answer, part by part. It needs only the parts' forms, so the self-check does it too."""

import json
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from grader.by_hand.forms import Form, OneOf
from grader.feedback import Feedback
from grader.formulas.errors import FormulaError
from grader.text import Text

_LONGEST_SHOWN = 160
_NO_DICT = Feedback.of(
    "not_a_dict",
    "The answer should be a dict with one entry for each part: {names}.",
    "La respuesta debe ser un diccionario con una entrada por apartado: {names}.",
    "Copy the dict from the statement, and put each answer in place of its `...`.",
    "Copia el diccionario del enunciado y pon cada respuesta en lugar de su `...`.",
).settling("failed")
_BLANK = Feedback.of("part_missing", "`{name}` is not answered.", "Falta la respuesta de `{name}`.")
_STRAY = Text(
    "The answer has `{stray}`, which is not the name of any part.",
    "La respuesta tiene `{stray}`, que no es el nombre de ningún apartado.",
)
_UNREADABLE = Feedback.of(
    "part_unreadable", "`{name}` cannot be read. {cause}", "No se puede leer `{name}`. {cause}"
)
_SPELLINGS = {"lambda": "lam", "lamda": "lam", "alfa": "alpha"}


@dataclass(frozen=True)
class Reading:
    """What was understood of an answer."""

    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, Feedback] = field(default_factory=dict)
    """For each other part, why it has no value."""


def read_answer(forms: Mapping[str, Form], answer: object) -> Reading | Feedback:
    """From a dict of typed texts or of plain values, or why it is no such thing. Nothing in it is run."""
    if not isinstance(answer, Mapping):
        return _NO_DICT.about(names=Text.same(", ".join(f"`{name}`" for name in forms)))
    spelt = {_bare(str(name)): name for name in answer if name not in forms}
    used = {name: name if name in answer else spelt.pop(_bare(name), None) for name in forms}
    stray = Feedback("", _STRAY).about(stray=str(next(iter(spelt.values())))).message if spelt else None
    reading = Reading()
    for name, form in forms.items():
        given = answer.get(used[name])
        if given is None or given is Ellipsis or (isinstance(given, str) and not given.strip(" .")):
            reading.faults[name] = replace(_BLANK.about(name=name), hint=stray)
            continue
        try:
            reading.values[name] = form.read(given)
        except FormulaError as error:
            reading.faults[name] = _UNREADABLE.about(name=name, cause=error.message)
    return reading


def shown(form: Form, value: Any) -> Text:
    """How a part was read, for the report."""
    if isinstance(form, OneOf):
        return form.said(value)
    text = json.dumps(form.typed(value), ensure_ascii=False).replace('"', "")
    return Text.same(f"`{text[:_LONGEST_SHOWN]}{'…' * (len(text) > _LONGEST_SHOWN)}`")


def _bare(name: str) -> str:
    """Without case or underscores, and with a Greek letter by its name."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    words = (unicodedata.name(c).split()[-1].lower() if "α" <= c <= "ω" else c for c in letters)
    bare = re.sub(r"[^a-z0-9]", "", "".join(words))
    return re.sub("|".join(_SPELLINGS), lambda word: _SPELLINGS[word[0]], bare)
