"""What people read, in both languages side by side so that neither can be forgotten.

A `Text` keeps both, for a reader who comes later. `tr` picks one, for whoever ran the command or sent the
request.
"""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "es"]

_of_process: Language | None = None
_of_call: ContextVar[Language] = ContextVar("language")
_said: ContextVar["set[Text] | None"] = ContextVar("said", default=None)


@dataclass(frozen=True)
class Text:
    """A text in English and in Spanish."""

    en: str
    es: str

    @classmethod
    def same(cls, text: str) -> "Text":
        """A number, a formula or a name. What `tr` returned gets both its languages back."""
        return text.whole if isinstance(text, _Said) else cls(text, text)

    def into(self, language: Language) -> str:
        if (said := _said.get()) is not None:
            said.add(self)
        return self.es if language == "es" else self.en

    def format(self, **values: object) -> "Text":
        """Fill in the placeholders. A value may itself be a `Text`."""

        def fill(language: Language) -> str:
            plain = {k: v.into(language) if isinstance(v, Text | _Said) else v for k, v in values.items()}
            return self.into(language).format(**plain)

        return Text(fill("en"), fill("es"))

    def join(self, *parts: "Text") -> "Text":
        return Text(self.en.join(part.en for part in parts), self.es.join(part.es for part in parts))

    def __add__(self, other: "Text") -> "Text":
        return Text(self.en + other.en, self.es + other.es)


class _Said(str):
    """A message in one language, which remembers the other."""

    whole: Text

    def into(self, language: Language) -> str:
        return self.whole.into(language)


def tr(text: Text | str, spanish: str | None = None, /, **values: object) -> str:
    """A `Text`, or an English and a Spanish string, in the current language. `values` fill placeholders.

    Given what it returned earlier, it says that again in the language that is current now.
    """
    if spanish is not None:
        whole = Text(str(text), spanish)
    else:
        whole = text if isinstance(text, Text) else Text.same(text)
    whole = whole.format(**values) if values else whole
    said = _Said(whole.into(current_language()))
    said.whole = whole
    return said


def all_of(names: Iterable[str]) -> str:
    return tr(Text(" and ", " y ").join(*map(Text.same, names)))


def one_of(names: Iterable[str]) -> str:
    return tr(Text(" or ", " o ").join(*map(Text.same, names)))


def current_language(default: Language = "en") -> Language:
    """The default is for a program that uses the grader as a library, and has set none."""
    return _of_call.get(_of_process or default)


def set_language(language: Language | None) -> None:
    """For every thread of this process, wherever `speaking` does not say otherwise."""
    global _of_process
    _of_process = language


@contextlib.contextmanager
def speaking(language: Language) -> Iterator[None]:
    """For this thread or task alone: one request, or one call in a worker."""
    token = _of_call.set(language)
    try:
        yield
    finally:
        _of_call.reset(token)


@contextlib.contextmanager
def listening() -> Iterator[set[Text]]:
    """Collects each text that is put into a language meanwhile, so that what is written can be translated."""
    token = _said.set(said := set[Text]())
    try:
        yield said
    finally:
        _said.reset(token)


def said_again(texts: set[Text]) -> None:
    """For wording that comes from a cache."""
    if (said := _said.get()) is not None:
        said |= texts
