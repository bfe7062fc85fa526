"""What pydantic refused, in the terms of the file that the instructor wrote."""

import difflib
from collections.abc import Iterable, Sequence

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from grader.authoring.assignment.kinds import KINDS
from grader.authoring.assignment.settings import (
    AssignmentSettings,
    ExerciseSettings,
    KindSettings,
    LatePolicy,
    Section,
    ServiceSettings,
)

_SECTIONS: dict[str, type[Section]] = {
    "at the top of the file, above every section": AssignmentSettings,
    "under `[[exercise]]`": ExerciseSettings,
    "under `[late]`": LatePolicy,
    "under `[service]`": ServiceSettings,
}
_PLAIN_CAUSES = {
    "model_type": "should be a table of keys and values",
    "dict_type": "should be a table such as { name = value }",
    "list_type": "should be a list in square brackets",
    "string_type": "should be text between double quotes",
    "float_parsing": "should be a number, with a decimal point and no quotes",
    "int_parsing": "should be a whole number",
}


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest of the known words, or else all of them."""
    choices = list(known)
    if nearest := difflib.get_close_matches(word.lower(), choices, n=1):
        return f"Did you mean `{nearest[0]}`?"
    return f"It can be {', '.join(f'`{choice}`' for choice in choices)}."


def first_fault(error: ValidationError) -> ErrorDetails:
    """The error to report: a misspelt key comes first, since it may be why another is missing."""
    return min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")


def explain(fault: ErrorDetails, section: type[Section], keys: Sequence[str | int]) -> str:
    """One error in the instructor's terms. `keys` leads from the section to it."""
    key = ".".join(part for part in keys if isinstance(part, str))
    if fault["type"] == "missing":
        return f"`{key}` is missing."
    if fault["type"] == "extra_forbidden":
        homes = [place for place, model in _SECTIONS.items() if key in model.model_fields]
        if issubclass(section, KindSettings) and key not in AssignmentSettings.model_fields:
            homes = []
        advice = f"It belongs {homes[0]}." if homes else suggestion(key, section.model_fields)
        if section is ExerciseSettings and key in ("answer", "choices", "variables", "rubric"):
            advice = f"A question of your own needs a `kind`: {', '.join(f'`{kind}`' for kind in KINDS)}."
        return f"unknown key {key!r}. {advice}"
    cause = _PLAIN_CAUSES.get(fault["type"]) or fault["msg"].removeprefix("Value error, ")
    if not key and fault["type"] == "value_error":
        # A rule on several keys at once words its own sentence.
        return f"{cause.rstrip('.')}."
    subject = f"`{key}`" if key else "it"
    return f"{subject} {cause.removeprefix('Input ')}, but is {repr(fault['input'])[:80]}."
