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
from grader.library_messages import PYDANTIC, reworded
from grader.text import Text, tr

_SECTIONS: dict[Text, type[Section]] = {
    Text(
        "at the top of the file, above every section",
        "al principio del archivo, antes de todas las secciones",
    ): AssignmentSettings,
    Text("under `[[exercise]]`", "bajo `[[exercise]]`"): ExerciseSettings,
    Text("under `[late]`", "bajo `[late]`"): LatePolicy,
    Text("under `[service]`", "bajo `[service]`"): ServiceSettings,
}
_PLAIN_CAUSES = {
    "model_type": Text("should be a table of keys and values", "debe ser una tabla de claves y valores"),
    "dict_type": Text(
        "should be a table such as { name = value }", "debe ser una tabla como { nombre = valor }"
    ),
    "list_type": Text("should be a list in square brackets", "debe ser una lista entre corchetes"),
    "string_type": Text("should be text between double quotes", "debe ser un texto entre comillas dobles"),
    "float_parsing": Text(
        "should be a number, with a decimal point and no quotes",
        "debe ser un número, con punto decimal y sin comillas",
    ),
    "int_parsing": Text("should be a whole number", "debe ser un número entero"),
}


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest of the known words, or else all of them."""
    choices = list(known)
    if nearest := difflib.get_close_matches(word.lower(), choices, n=1):
        return tr(f"Did you mean `{nearest[0]}`?", f"¿Quisiste decir `{nearest[0]}`?")
    return tr(
        "It can be {choices}.", "Puede ser {choices}.", choices=", ".join(f"`{choice}`" for choice in choices)
    )


def first_fault(error: ValidationError) -> ErrorDetails:
    """The error to report: a misspelt key comes first, since it may be why another is missing."""
    return min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")


def explain(fault: ErrorDetails, section: type[Section], keys: Sequence[str | int]) -> str:
    """One error in the instructor's terms. `keys` leads from the section to it."""
    key = ".".join(part for part in keys if isinstance(part, str))
    if fault["type"] == "missing":
        return tr(f"`{key}` is missing.", f"falta `{key}`.")
    if fault["type"] == "extra_forbidden":
        homes = [tr(place) for place, model in _SECTIONS.items() if key in model.model_fields]
        if issubclass(section, KindSettings) and key not in AssignmentSettings.model_fields:
            homes = []
        advice = (
            tr(f"It belongs {homes[0]}.", f"Va {homes[0]}.")
            if homes
            else suggestion(key, section.model_fields)
        )
        if section is ExerciseSettings and key in ("answer", "choices", "variables", "rubric"):
            advice = tr(
                "A question of your own needs a `kind`: {kinds}.",
                "Una pregunta propia necesita un `kind`: {kinds}.",
                kinds=", ".join(f"`{kind}`" for kind in KINDS),
            )
        return tr(f"unknown key {key!r}. {advice}", f"no existe la clave {key!r}. {advice}")
    if fault["type"] == "value_error":
        cause = fault["msg"].removeprefix("Value error, ")
    else:
        cause = tr(_PLAIN_CAUSES.get(fault["type"]) or reworded(fault["msg"], PYDANTIC))
    if not key and fault["type"] == "value_error":
        # A rule on several keys at once words its own sentence.
        return f"{cause.rstrip('.')}."
    subject = f"`{key}`" if key else tr("it", "el valor")
    return but_is(f"{subject} {cause.removeprefix('Input ')}", fault["input"])


def but_is(rule: str, value: object) -> str:
    return tr(f"{rule}, but is {repr(value)[:80]}.", f"{rule}, pero es {repr(value)[:80]}.")
