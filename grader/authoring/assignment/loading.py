"""An assignment: its settings, its own exercises' source and its seed."""

import difflib
import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from grader.authoring.assignment.errors import but_is, explain, first_fault
from grader.authoring.assignment.settings import (
    AssignmentSettings,
    LatePolicy,
    ServiceSettings,
    settings_class,
)
from grader.authoring.assignment.toml_files import FORMAT, read_toml, require_known_format
from grader.decoding import read_bytes, read_text
from grader.errors import InputError
from grader.sandbox.libraries import OPTIMISERS, is_within
from grader.text import tr

if TYPE_CHECKING:
    from grader.authoring.source.reading import Source

ASSIGNMENT_FILE = "assignment.toml"
SEED_FILE = "secret.seed"
SEED_VARIABLE = "OPTGRADE_SEED"

_APPLIED_AFTER_GRADING = {"due", "timezone", "late", "service"}
_IMPORTS_API = re.compile(
    r"^[ \t]*(from\s+grader\.api\b|import\s[^#\n]*\bgrader\.api\b"
    r"|from\s+grader\s+import\s*(\([^)]*|[^#\n]*)\bapi\b)",
    re.MULTILINE,
)


_LEAST_LIKENESS = 0.85


@dataclass(frozen=True)
class Assignment:
    """An `assignment.toml` that has been read, with the plug-ins beside it."""

    path: Path
    folder: Path
    settings: AssignmentSettings
    plugins: Mapping[str, str]
    """Source text by file name."""
    source: "Source | None" = None

    def digest(self) -> str:
        """Changes with whatever goes into an automatic result, the seed apart."""
        settings = self.settings.model_dump(mode="json", exclude=_APPLIED_AFTER_GRADING | {"plugins"})
        parts = [settings, dict(self.plugins), *([self.source.suite.digest] if self.source else [])]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()

    def seed(self) -> str:
        if seed := os.environ.get(SEED_VARIABLE, "").lstrip("\ufeff").strip():
            return seed
        path = self.folder / SEED_FILE
        if path.exists() and (seed := read_text(path).strip()):
            return seed
        lack = tr("empty", "está vacía") if path.exists() else tr("missing", "no está")
        raise InputError(
            tr(
                f"{path}: the secret seed is {lack}, and {SEED_VARIABLE} is not set. Restore the file, or "
                "put any long random text in it to draw new hidden problems.",
                f"{path}: la semilla secreta {lack}, y no se definió {SEED_VARIABLE}. Restaura el archivo, "
                "o escribe en él un texto largo al azar para generar nuevos problemas ocultos.",
            )
        )


def load_assignment(path: Path) -> Assignment:
    """Reads an `assignment.toml`, or the one in a folder."""
    if path.is_dir():
        path = path / ASSIGNMENT_FILE
    if not path.exists():
        raise InputError(
            tr(
                f"{path}: there is no such file. `optgrade init` creates an assignment.",
                f"{path}: no existe ese archivo. `optgrade init` crea una tarea.",
            )
        )
    settings = _settings(path, data := read_toml(path))
    whole, plugins, source = path.absolute(), _plugins(path, settings), None
    if settings.notebook:
        from grader.authoring.source.loading import completed, load_source

        source = load_source(path, settings, list(plugins))
        settings = _settings(path, data | {"exercise": completed(path, data["exercise"], source)})
    elif (
        settings.files
        or settings.hidden_files
        or settings.student_files
        or any(t.get("kind") == "tests" for t in data["exercise"])
    ):
        raise InputError(
            tr(
                f'{path}: its lists of files, and `kind = "tests"`, need a `notebook`.',
                f'{path}: sus listas de archivos, y `kind = "tests"`, necesitan un `notebook`.',
            )
        )
    return Assignment(whole, whole.parent, settings, plugins, source)


def _settings(path: Path, data: dict[str, Any]) -> AssignmentSettings:
    require_known_format(path, data.get("format", FORMAT))
    try:
        settings = AssignmentSettings.model_validate(data)
    except ValidationError as error:
        raise InputError(f"{path}: {_explained(error, data)}") from None
    for exercise_id, count in Counter(exercise.id for exercise in settings.exercise).items():
        if count > 1:
            raise InputError(
                tr(
                    f"{path}: exercise {exercise_id!r} appears {count} times. Keep one.",
                    f"{path}: el ejercicio {exercise_id!r} aparece {count} veces. Deja solo uno.",
                )
            )
    for name in (*settings.allow, *(name for exercise in settings.exercise for name in exercise.allow)):
        if meant := library_meant(name):
            raise InputError(
                tr(
                    f"{path}: `allow` names {name!r}, which allows nothing. Did you mean `{meant}`?",
                    f"{path}: `allow` nombra {name!r}, que no permite nada. ¿Quisiste decir `{meant}`?",
                )
            )
    return settings


def _explained(error: ValidationError, data: dict[str, Any]) -> str:
    fault = first_fault(error)
    match fault["loc"]:
        case ("exercise", int(index), *keys):
            table = data["exercise"][index]
            named = isinstance(table, dict) and isinstance(table.get("id"), str)
            which = repr(table["id"]) if named else tr(f"number {index + 1}", f"número {index + 1}")
            try:
                cause = explain(fault, settings_class(table), keys)
            except ValueError as unknown:
                cause = but_is(str(unknown), table["kind"])
            return tr(f"exercise {which}: {cause}", f"ejercicio {which}: {cause}")
        case ("exercise",):
            return tr(
                'each `exercise` is a line `[[exercise]]` and then its `id = "..."`. One is needed.',
                'cada `exercise` es una línea `[[exercise]]` seguida de su `id = "..."`. Hace falta al '
                "menos uno.",
            )
        case ("format",):
            return tr(
                f"`format` is missing. Write `format = {FORMAT}` on the first line.",
                f"falta `format`. Escribe `format = {FORMAT}` en la primera línea.",
            )
        case ("late", key):
            return f"[late]: {explain(fault, LatePolicy, [key])}"
        case ("service", key):
            return f"[service]: {explain(fault, ServiceSettings, [key])}"
    return explain(fault, AssignmentSettings, fault["loc"])


def _plugins(path: Path, settings: AssignmentSettings) -> dict[str, str]:
    if "plugins" not in settings.model_fields_set:
        return {file.name: read_text(file) for file in sorted(path.parent.glob("*.py")) if _is_plugin(file)}
    files = [path.parent / name for name in settings.plugins]
    for name, file in zip(settings.plugins, files, strict=True):
        if file.parent != path.parent or file.suffix != ".py" or not file.is_file():
            raise InputError(
                tr(
                    f"{path}: `plugins` names {name!r}, which is not a Python file beside it.",
                    f"{path}: `plugins` nombra {name!r}, que no es un archivo de Python de su carpeta.",
                )
            )
    return {file.name: read_text(file) for file in files}


def _is_plugin(file: Path) -> bool:
    if file.name.startswith(".") or not file.is_file():
        return False
    # Any encoding shows its imports this way, so a stray file that cannot be decoded stops nothing.
    return bool(_IMPORTS_API.search(read_bytes(file).replace(b"\0", b"").decode("ascii", errors="ignore")))


def library_meant(name: str) -> str | None:
    """What a misspelt name stands for. A library that was never forbidden, such as pandas, is no slip."""
    if any(is_within(package, [name]) or is_within(name, [package]) for package in OPTIMISERS):
        return None
    parts = name.strip().lower().split(".")
    for depth in range(len(parts), 0, -1):
        stem = ".".join(parts[:depth])
        if nearest := difflib.get_close_matches(stem, OPTIMISERS, n=1, cutoff=_LEAST_LIKENESS):
            return ".".join([*nearest, *name.strip().split(".")[depth:]])
    return next((package for package in OPTIMISERS if package.endswith(f".{name}")), None)
