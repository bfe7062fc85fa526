"""A result in the other language, from a glossary that is gathered while it is graded.

Grading it a second time would cost as much again, and could end in another score.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from grader.results import Result
from grader.text import Language, Text

_WORDED = {"title", "message", "hint", "summary", "measured", "expected", "found", "text"}
_WORDED |= {"caption", "theory_label", "name"}
_VERBATIM = {"written", "documents", "location", "lines"}
_MARGINS = " \n`"
"""Some texts are written without them."""


def glossary_from(texts: Iterable[Text], language: Language) -> dict[str, str]:
    """From this language to the other."""
    pairs = sorted((t.es, t.en) if language == "es" else (t.en, t.es) for t in texts if t.en != t.es)
    return {own.strip(_MARGINS): other.strip(_MARGINS) for own, other in pairs} | dict(pairs)


def glossary_of(result: Result, said: Iterable[Text]) -> dict[str, str]:
    """Those of the texts that the result has."""
    known, used = glossary_from(said, result.language), set[str]()
    _reworded(_worded_parts(result), used.add)
    return {text: known[text] for text in used & known.keys()}


def translated(result: Result, glossary: Mapping[str, str]) -> Result:
    """What the glossary lacks stays as it is, as do the words of the student and of a marker."""
    parts = _reworded(_worded_parts(result), lambda text: glossary.get(text, text))
    return Result.model_validate(dict(result) | parts)


def _worded_parts(result: Result) -> dict[str, Any]:
    return result.model_dump(include={"exercises", "notes", "adjustments"})


def _reworded(data: Any, word: Callable[[str], object], field: str = "") -> Any:
    if isinstance(data, str):
        return word(data) if field in _WORDED else data
    if isinstance(data, dict) and field not in _VERBATIM:
        return {name: _reworded(value, word, name) for name, value in data.items()}
    if isinstance(data, list) and data and isinstance(data[0], dict):
        return [_reworded(item, word, field) for item in data]
    return data
