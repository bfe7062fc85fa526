"""A new assignment's folder."""

import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path

from grader.authoring.assignment.loading import ASSIGNMENT_FILE, SEED_FILE
from grader.authoring.assignment.toml_files import FORMAT, toml_value
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.library_messages import os_reason
from grader.storage import write_atomically
from grader.text import Language, Text, tr

_HEAD = Text(
    """\
format = {format}
title = {title}
language = {language}  # of statements and reports: "en" or "es"
# allow = ["scipy.optimize"]  # libraries that students may use for the method itself
# due = 2030-03-15 23:59:00
# timezone = "America/Mexico_City"
# show_corrections = true  # students see their faulty line corrected, and not only marked

[credit]  # percent of the points for wrong work; the best row that applies counts
minor_check = 80  # at least this, if only a check that does not define the method fails
one_line = 70  # one line from right
two_lines = 50
known_mistake = 50
some_steps = 30  # it follows the method for some steps
other_work = 10  # another method, an invented history, copied values, or only the answer
no_attempt = 0  # untouched, constant, or a forbidden optimiser

# [late]
# percent_per_day = 10

# `optgrade list` shows every exercise, and `optgrade show ID` its statement and checks.

# [[exercise]]  # a question of your own; its kind may also be "formula", "choice" or "written"
# id = "minimiser"
# kind = "value"
# statement = 'Where is the minimum of $(x_1 - 1)^2 + x_2^2$?'
# answer = [1, 0]
""",
    """\
format = {format}
title = {title}
language = {language}  # de los enunciados, los informes y los mensajes: "en" o "es"
# allow = ["scipy.optimize"]  # bibliotecas que los estudiantes pueden usar para el método en sí
# due = 2030-03-15 23:59:00
# timezone = "America/Mexico_City"
# show_corrections = true  # cada estudiante ve corregida su línea con error, y no solo señalada

[credit]  # porcentaje de los puntos para el trabajo incorrecto; cuenta la mejor fila que se cumpla
minor_check = 80  # al menos esto, si solo falla una comprobación que no define el método
one_line = 70  # a una línea de estar bien
two_lines = 50  # a dos líneas
known_mistake = 50  # un error conocido
some_steps = 30  # sigue el método durante algunos pasos
other_work = 10  # otro método, un historial inventado, valores copiados o solo la respuesta
no_attempt = 0  # sin tocar, constante o con un optimizador prohibido

# [late]
# percent_per_day = 10

# `optgrade list` muestra todos los ejercicios, y `optgrade show ID`, su enunciado y sus comprobaciones.

# [[exercise]]  # una pregunta propia; su `kind` también puede ser "formula", "choice" o "written"
# id = "minimizador"
# kind = "value"
# statement = '¿Dónde está el mínimo de $(x_1 - 1)^2 + x_2^2$?'
# answer = [1, 0]
""",
)
_EXERCISE = """
[[exercise]]
id = {id}
points = 10
"""


def create_assignment(folder: Path, exercise_ids: Iterable[str], language: Language = "en") -> Path:
    """Return the path of the new `assignment.toml`. A seed that is already in the folder is kept."""
    path = folder / ASSIGNMENT_FILE
    exercises = "".join(_EXERCISE.format(id=toml_value(name)) for name in dict.fromkeys(exercise_ids))
    if not exercises:
        raise InputError(
            tr(
                f"{path}: an assignment needs an exercise. `optgrade list` shows them.",
                f"{path}: una tarea necesita algún ejercicio. `optgrade list` los muestra.",
            )
        )
    head = _HEAD.format(format=FORMAT, title=toml_value(folder.resolve().name), language=toml_value(language))
    return write_assignment(folder, head.into(language) + exercises, {})


def require_room(folder: Path, files: Mapping[str, bytes]) -> None:
    """For a new assignment with these files, which overwrites nothing."""
    others = (
        name for name, data in files.items() if (folder / name).exists() and read_bytes(folder / name) != data
    )
    for path in (folder / name for name in (ASSIGNMENT_FILE, *others)):
        if path.exists():
            raise InputError(
                tr(
                    f"{path}: it already exists, and was left as it is. Choose another folder.",
                    f"{path}: ya existe, y se dejó como estaba. Elige otra carpeta.",
                )
            )


def write_assignment(folder: Path, text: str, files: Mapping[str, bytes]) -> Path:
    path = folder / ASSIGNMENT_FILE
    try:
        require_room(folder, files)
        for name in (name for name in files if not (folder / name).exists()):
            write_atomically(folder / name, files[name])
        _ignore_seed(folder / ".gitignore")
        if not (folder / SEED_FILE).exists():
            write_atomically(folder / SEED_FILE, secrets.token_hex(32) + "\n", private=True)
        write_atomically(path, text)
    except OSError as error:
        raise InputError(
            tr(
                f"{folder}: cannot create an assignment there: {os_reason(error)}.",
                f"{folder}: no se puede crear una tarea ahí: {os_reason(error)}.",
            )
        ) from None
    return path


def _ignore_seed(path: Path) -> None:
    rules = path.read_bytes() if path.exists() else b""
    if SEED_FILE.encode() not in rules.splitlines():
        separator = b"\n" if rules and not rules.endswith(b"\n") else b""
        write_atomically(path, rules + separator + SEED_FILE.encode() + b"\n")
