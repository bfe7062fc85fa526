"""`bindings.toml`: how to call one student's function, where the grader could not tell."""

from collections.abc import Mapping

from pydantic import ValidationError

from grader.authoring.assignment.errors import explain, first_fault, suggestion
from grader.authoring.assignment.loading import Assignment
from grader.authoring.assignment.settings import CallSettings
from grader.authoring.assignment.toml_files import read_toml, require_known_format, toml_key, toml_value
from grader.errors import InputError
from grader.text import tr

BINDINGS_FILE = "bindings.toml"


def load_bindings(assignment: Assignment) -> Mapping[str, Mapping[str, CallSettings]]:
    """The calls that the instructor stated, by student and then by exercise. Empty without the file."""
    path = assignment.folder / BINDINGS_FILE
    if not path.exists():
        return {}
    data = read_toml(path)
    if not isinstance(data.get("format", {}), dict):
        require_known_format(path, data.pop("format"))
    known = [exercise.id for exercise in assignment.settings.exercise]
    return {
        student: _calls(tr(f"{path}: student {student!r}", f"{path}: estudiante {student!r}"), calls, known)
        for student, calls in data.items()
    }


def binding_line(student: str, exercise_id: str, call: CallSettings) -> str:
    """The line of `bindings.toml` that makes the grader use this call."""
    stated = call.model_dump(include=set(CallSettings.model_fields), exclude_defaults=True)
    return f"{toml_value(student)}.{toml_key(exercise_id)} = {toml_value(stated)}"


def _calls(place: str, tables: object, known: list[str]) -> dict[str, CallSettings]:
    if not isinstance(tables, dict):
        example = binding_line("ana", known[0], CallSettings(function="solve"))
        raise InputError(
            tr(
                f"{place}: an exercise is missing. A line looks like `{example}`.",
                f"{place}: falta un ejercicio. Cada línea es como `{example}`.",
            )
        )
    calls = {}
    for exercise_id, table in tables.items():
        if exercise_id not in known:
            advice = suggestion(exercise_id, known)
            raise InputError(
                tr(
                    f"{place}: the assignment has no exercise {exercise_id!r}. {advice}",
                    f"{place}: la tarea no tiene el ejercicio {exercise_id!r}. {advice}",
                )
            )
        try:
            calls[exercise_id] = CallSettings.model_validate(table)
        except ValidationError as error:
            fault = first_fault(error)
            cause = explain(fault, CallSettings, fault["loc"])
            raise InputError(
                tr(
                    f"{place}, exercise {exercise_id!r}: {cause}",
                    f"{place}, ejercicio {exercise_id!r}: {cause}",
                )
            ) from None
    return calls
