"""What students read, in both languages side by side so that neither can be forgotten."""

from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "es"]


@dataclass(frozen=True)
class Text:
    """A text in English and in Spanish."""

    en: str
    es: str

    @classmethod
    def same(cls, text: str) -> "Text":
        """A number, a formula or a name."""
        return cls(text, text)

    def into(self, language: Language) -> str:
        return self.es if language == "es" else self.en

    def format(self, **values: object) -> "Text":
        """Fill in the placeholders. A value may itself be a `Text`."""

        def fill(language: Language) -> str:
            plain = {k: v.into(language) if isinstance(v, Text) else v for k, v in values.items()}
            return self.into(language).format(**plain)

        return Text(fill("en"), fill("es"))

    def join(self, *parts: "Text") -> "Text":
        return Text(self.en.join(part.en for part in parts), self.es.join(part.es for part in parts))

    def __add__(self, other: "Text") -> "Text":
        return Text(self.en + other.en, self.es + other.es)
