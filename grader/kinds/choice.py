"""`kind = "choice"`: one of some texts, or several of them."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from grader.authoring.assignment.settings import Wording
from grader.authoring.question import Blank, Marks, Question
from grader.feedback import Feedback
from grader.kinds.short import ShortKey, ShortSettings
from grader.text import Text, tr

_ONE = Text(
    'Choose one, and write it between quotes, as in `{name} = "..."`:',
    'Elige una opción y escríbela entre comillas, como en `{name} = "..."`:',
)
_SEVERAL = Text(
    'Choose all that apply, and write them in a list, as in `{name} = ["...", "..."]`:',
    'Elige todas las opciones que correspondan y escríbelas en una lista, como en `{name} = ["...", "..."]`:',
)
_TICK_ONE = Text("choose one", "elige una opción")
_TICK_SEVERAL = Text("choose all that apply", "elige todas las que correspondan")
_NO_CHOICE = Feedback.of(
    "not_a_choice",
    "`{given}` is not one of the choices.",
    "`{given}` no es una de las opciones.",
    "Copy it from these: {choices}.",
    "Cópiala de entre estas: {choices}.",
).settling("failed")
_ONLY_ONE = Feedback.of(
    "several_choices", "Only one choice is asked for.", "Se pide una sola opción."
).settling("failed")
_WRONG = Feedback.of("wrong_choice", "That is not the right choice.", "Esa no es la opción correcta.")
_EXTRA = Feedback.of(
    "extra_choice", "Not all that you chose is right.", "No todas las opciones que elegiste son correctas."
)
_LACKING = Feedback.of(
    "missing_choice", "You left out at least one right choice.", "Te falta al menos una opción correcta."
)
_SEPARATOR = re.compile(r"[,;\n]|\s(?:and|y|e)\s")


@dataclass(frozen=True, kw_only=True)
class ChoiceKey(ShortKey):
    choices: tuple[Text, ...]
    several: bool
    answer: tuple[int, ...] | None
    """The places of the right choices."""

    def without_answer(self) -> "ChoiceKey":
        return replace(self, answer=None)

    @property
    def blanks(self) -> list[Blank]:
        return [Blank("", _TICK_SEVERAL if self.several else _TICK_ONE, self.choices, self.several)]

    def judge(self, value: object) -> Marks:
        places = _places(self.choices)
        given = list(map(_as_text, value if isinstance(value, list | np.ndarray) else [value]))
        if len(given) == 1 and _folded(given[0]) not in places:
            pieces = [piece for piece in _SEPARATOR.split(given[0]) if piece.strip()]
            given = pieces if all(_folded(piece) in places for piece in pieces) else given
        if stray := [text for text in given if _folded(text) not in places]:
            listed = Text.same(", ").join(*(Text.same("`{c}`").format(c=c) for c in self.choices))
            return self.refusing(Marks(), _NO_CHOICE.about(given=stray[0][:80], choices=listed))
        chosen = {places[_folded(text)]: text for text in given}
        if len(chosen) > 1 and not self.several:
            return self.refusing(Marks(), _ONLY_ONE)
        marks = Marks(readings={"": ", ".join(text.strip() for text in chosen.values())})
        if self.answer is None:
            return marks
        extra, lacking = chosen.keys() - set(self.answer), set(self.answer) - chosen.keys()
        faults = (
            [_EXTRA] * bool(extra) + [_LACKING] * bool(lacking) if self.several else [_WRONG] * bool(extra)
        )
        return replace(marks, share=float(not faults), diagnoses=faults)


def _as_text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _folded(text: str) -> str:
    """Without letter case, accents, spaces, or the marks that surround a text."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not _is_accent(c)).casefold()
    return re.sub(r"[\s_$`\u200b\ufeff]", "", plain.replace("−", "-")).strip("\"'“”‘’«»").rstrip(".")


def _is_accent(character: str) -> bool:
    """Not the stroke of `≠`, which is a combining character too."""
    return unicodedata.combining(character) > 1


def _places(choices: tuple[Text, ...]) -> dict[str, int]:
    return {_folded(text): place for place, choice in enumerate(choices) for text in (choice.en, choice.es)}


def _written(value: object) -> object:
    return _as_text(value) if isinstance(value, int | float) else value


_Choice = Annotated[Wording, BeforeValidator(_written)]


class ChoiceSettings(ShortSettings):
    choices: Annotated[list[_Choice], Field(min_length=2)]
    answer: list[_Choice] | _Choice
    """A list asks for several."""

    @model_validator(mode="after")
    def _require_clear_choices(self) -> Self:
        places = _places(tuple(self.choices))
        for place, choice in enumerate(self.choices):
            for text in (choice.en, choice.es):
                if not _folded(text) or places[_folded(text)] != place:
                    raise ValueError(
                        tr(
                            f"the choice {text!r} is empty, or another differs only in case or accents",
                            f"la opción {text!r} está vacía, o solo se distingue de otra por mayúsculas o "
                            "acentos",
                        )
                    )
        if self.answer == []:
            raise ValueError(
                tr(
                    '`answer` is empty, like no answer at all. Add a choice such as "none"',
                    "`answer` está vacía, igual que si no hubiera respuesta. Agrega una opción como "
                    '"ninguna"',
                )
            )
        for right in self._right:
            if _folded(right.en) not in places:
                raise ValueError(
                    tr(
                        f"the `answer` {right.en!r} is not one of its `choices`",
                        f"la respuesta {right.en!r} de `answer` no está entre sus `choices`",
                    )
                )
        return self

    @property
    def _right(self) -> list[Text]:
        return self.answer if isinstance(self.answer, list) else [self.answer]

    def question(self) -> Question:
        choices, several = tuple(self.choices), isinstance(self.answer, list)
        items = Text.same("\n").join(*(Text.same("- ") + choice for choice in choices))
        how = (_SEVERAL if several else _ONE).format(name=self.id) + Text.same("\n\n") + items
        places = sorted({_places(choices)[_folded(right.en)] for right in self._right})
        fields = self.key_fields(how, "[...]" if several else '"..."')
        key = ChoiceKey(**fields, choices=choices, several=several, answer=tuple(places))
        others = [choice.en for place, choice in enumerate(choices) if place not in places]
        return self.asking(key, [choices[place].en for place in places], next(iter(others), None))
