"""The help of the commands and the words of the argument parser, in either language."""

import inspect
import re
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from grader.library_messages import PYDANTIC, reworded
from reports.wording.characters import spelt_for

Command = TypeVar("Command", bound=Callable[..., object])

_SPANISH: dict[str, str] = {}
_METAVARS = {
    "ADDRESS": "DIRECCIÓN",
    "ASSIGNMENT": "TAREA",
    "DIR": "CARPETA",
    "FILE": "ARCHIVO",
    "ITEM": "CRITERIO",
    "NAME": "NOMBRE",
    "NOTEBOOK": "CUADERNO",
    "NUMBER": "NÚMERO",
    "PART": "APARTADO",
    "PATH": "RUTA",
    "PERCENT": "PORCENTAJE",
    "SCORE": "PUNTOS",
    "STUDENT": "ESTUDIANTE",
    "SUBMISSIONS": "ENTREGAS",
    "TEXT": "TEXTO",
    "VALUE": "VALOR",
    "WEIGHT": "PESO",
}
# typer has no catalogue, and words these differently from one version to the next.
_LAYOUT = {
    r"^Usage:": "Uso:",
    r"\[OPTIONS\]": "[OPCIONES]",
    r"COMMAND \[ARGS\]": "COMANDO [ARGUMENTOS]",
    r"^Arguments:": "Argumentos:",
    r"^Options:": "Opciones:",
    r"^Commands:": "Comandos:",
    r"(?<=[\[ ])required\]": "obligatorio]",
    r"\[default:": "[por omisión:",
    r"<path>": "<ruta>",
    # Padded, since the columns are laid out already.
    r"<list\[Path\]>": "<rutas>     ",
    r"<list\[str\]>": "<textos>   ",
    r"Show this message and exit\.": "Muestra esta ayuda y termina.",
}
_ERRORS = {
    r"^Try (.*) for help\.": r"Para ver la ayuda: \1.",
    r"Missing command": "Falta el comando",
    r"Missing argument": "Falta el argumento",
    r"Missing option": "Falta la opción",
    r"No such command": "No existe el comando",
    r"No such option": "No existe la opción",
    r"Did you mean (one of: )?(.*)\?": r"¿Quisiste decir \2?",
    r"Possible options:": "Opciones posibles:",
    r"Option (\S+) requires an argument": r"La opción \1 necesita un valor",
    r"Option (\S+) does not take a value": r"La opción \1 no lleva valor",
    r"Got unexpected extra argument\S*": "Sobran argumentos",
    r"Invalid value for": "Valor no válido para",
    r"Invalid value": "Valor no válido",
    r"Value error, ": "",
    r"is not one of": "no es ninguno de",
    r"is not in the range": "no está en el intervalo",
    r"is not a valid int\w*( range)?": "no es un número entero",
    r"is not a valid float( range)?": "no es un número",
    r"(Path|File|Directory) (.*) is not readable": r"No se puede leer \2",
}


def helps(english: str, spanish: str) -> str:
    """For the `help` of an option or an argument."""
    _SPANISH[english] = spanish
    return english


def in_spanish(description: str) -> Callable[[Command], Command]:
    """Gives a command's docstring in Spanish."""

    def noted(command: Command) -> Command:
        helps(inspect.getdoc(command) or "", inspect.cleandoc(description))
        return command

    return noted


def put_into_spanish(command: Any) -> None:
    """Rewords one of the parser's commands in place."""
    for part in (command, *command.params):
        part.help = _SPANISH.get(part.help, part.help)
    for option in command.params:
        if option.metavar:
            option.metavar = re.sub(r"[A-Z]+", lambda word: _METAVARS.get(word[0], word[0]), option.metavar)
    in_english = command.get_help
    encoding = sys.stdout.encoding or "utf-8"
    command.get_help = lambda context: spelt_for(reworded(in_english(context), _LAYOUT), encoding)


def parser_error(shown: str) -> str:
    return reworded(shown, _LAYOUT | _ERRORS | PYDANTIC)
