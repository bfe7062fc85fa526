"""Where a plug-in declares a question, and what it raises as a message with the file, line and cause."""

import ast
import difflib
import inspect
import re
import sys
import traceback
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from types import CodeType

from grader.errors import AuthorError, InputError
from grader.problems.oracles import CallLimitReached
from grader.text import Text, tr

RAISED_BY_AUTHORS = (Exception, SystemExit, CallLimitReached)

_IMPORT = Text("Add `{statement}`.", "Añade `{statement}`.")
_MEANT = Text("Did you mean `{name}`?", "¿Querías decir `{name}`?")
_ADVICE = {
    r"No module named": Text(
        "A plug-in is one file: it can import installed libraries, but no file beside it.",
        "Un complemento es un solo archivo: puede importar bibliotecas instaladas, pero no archivos vecinos.",
    ),
    r"FileNotFoundError": Text(
        "A plug-in runs in other folders and on other machines, so write its data in the file itself.",
        "Un complemento se ejecuta en otras carpetas y máquinas, así que escribe sus datos en él mismo.",
    ),
    r"\(\) takes no arguments": Text(
        "Put `@dataclass(frozen=True)` above the class.", "Pon `@dataclass(frozen=True)` encima de la clase."
    ),
    r"instantiate abstract class": Text(
        "Define what it names in the class.", "Define en la clase lo que el error nombra."
    ),
    r"Text.__init__\(\) missing": Text(
        'For one language, write `Text.same("...")`.', 'Para un solo idioma, escribe `Text.same("...")`.'
    ),
    r"Exercise.__init__\(\) takes 1 positional": Text(
        "Name each argument, as in `Exercise(reference=..., statement=..., problems=...)`.",
        "Nombra cada argumento, como en `Exercise(reference=..., statement=..., problems=...)`.",
    ),
    r"IndexError: .*(integer|only integers)": Text(
        "The lists and arrays of a case become arrays of floats. Give indices as a tuple.",
        "Las listas y los arreglos de un caso pasan a ser de flotantes. Da los índices en una tupla.",
    ),
    r"Generator' object has no attribute": Text(
        "`rng` is a NumPy `Generator`, with `normal`, `uniform`, `integers` and `choice`.",
        "`rng` es un `Generator` de NumPy, con `normal`, `uniform`, `integers` y `choice`.",
    ),
    r"SystemExit|EOFError": Text(
        'Put what the file does as a script under `if __name__ == "__main__":`.',
        'Pon lo que el archivo hace como programa bajo `if __name__ == "__main__":`.',
    ),
}


@dataclass(frozen=True)
class Origin:
    """Where a plug-in declares a question."""

    file: str
    source: str
    variable: str = ""
    """The name that the question is bound to."""

    def at(self, line: int) -> str:
        return tr(f"{self.file}, line {line}", f"{self.file}, línea {line}")

    def of(self, error: BaseException) -> str:
        """The place that an error is blamed on."""
        return self.at(self._blamed(error))

    def of_part(self, field: str = "", part: object = None) -> str:
        """The place that defines this function or class, or else gives this field, or else the question."""
        return self.at(self._line_of_definition(part) or self._line_of_field(field))

    def of_text(self, text: str, field: str) -> str:
        """The place of a string, such as a mistake's id, or else of the field."""
        nodes = (node for node in ast.walk(ast.parse(self.source)) if isinstance(node, ast.Constant))
        return self.at(next((n.lineno for n in nodes if n.value == text), 0) or self._line_of_field(field))

    def explained(self, error: BaseException) -> str:
        """The place and the cause of an error, and below them the line itself."""
        line = self._blamed(error)
        shown = "".join(self.source.split("\n")[line - 1 : line]).strip()
        return f"{self.at(line)}: {cause_of(error)}" + f"\n    {shown[:160]}" * bool(shown)

    def line_of(self, error: BaseException) -> int | None:
        """The innermost line of the file that an error comes from."""
        if isinstance(error, SyntaxError) and error.filename in (self.file, None):
            return error.lineno or 1
        frames = traceback.walk_tb(error.__traceback__)
        lines = [line for frame, at in frames if (line := self._line_in(frame.f_code, at))]
        if not isinstance(error, AuthorError):
            return lines[-1] if lines else None
        if defined := self._line_of_definition(error.culprit):
            return defined
        calls = (n for n in ast.walk(ast.parse(self.source)) if isinstance(n, ast.Call))
        keywords = (k for call in calls if [call.lineno] == lines[-1:] for k in call.keywords)
        return next((k.lineno for k in keywords if k.arg == error.field), lines[-1] if lines else None)

    def _blamed(self, error: BaseException) -> int:
        return self.line_of(error) or self._line_of_field(getattr(error, "field", ""))

    def _line_in(self, code: CodeType, line: int) -> int | None:
        if code.co_filename == self.file:
            return line
        if not re.fullmatch(r"<\w+>", code.co_filename) or code.co_name.startswith("<"):
            return None
        # A class that has travelled in a key was defined anew from a part of the file.
        originals = code_objects(compile(self.source, self.file, "exec"))
        first = next((own.co_firstlineno for own in originals if own.co_qualname == code.co_qualname), None)
        return first and first + line - code.co_firstlineno

    def _line_of_definition(self, culprit: object) -> int | None:
        if isinstance(culprit, type):
            classes = (n for n in ast.walk(ast.parse(self.source)) if isinstance(n, ast.ClassDef))
            return next((node.lineno for node in classes if node.name == culprit.__name__), None)
        code = getattr(inspect.unwrap(culprit), "__code__", None) if callable(culprit) else None
        return code and self._line_in(code, code.co_firstlineno)

    def _line_of_field(self, field: str) -> int:
        binding = [
            statement
            for statement in ast.parse(self.source).body
            if any(getattr(target, "id", "") == self.variable for target in getattr(statement, "targets", ()))
        ]
        keywords = [n for one in binding for n in ast.walk(one) if isinstance(n, ast.keyword)]
        names = (field, "problems") if field in ("public", "hidden") else (field,)
        lines = [keyword.lineno for name in reversed(names) for keyword in keywords if keyword.arg == name]
        return (lines or [statement.lineno for statement in binding] or [1])[-1]


def code_objects(code: CodeType) -> Iterator[CodeType]:
    """It, and those of all the functions and classes inside it."""
    yield code
    for constant in code.co_consts:
        yield from code_objects(constant) if isinstance(constant, CodeType) else ()


def cause_of(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, CallLimitReached):
        return tr(
            "this goes on for ever. Does each pass of the loop bring its end nearer?",
            "esto no termina nunca. ¿Acerca cada vuelta del bucle su final?",
        )
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    said = f"{type(error).__name__}: {text[:400]}".rstrip(": .")
    return f"{said}{'.' * (said[-1] != '?')} {_advice(error, said)}".rstrip()


def _advice(error: BaseException, said: str) -> str:
    api: Mapping[str, object] = vars(sys.modules["grader.api"]) if "grader.api" in sys.modules else {}
    known: list[str] = []
    if undefined := re.search(r"name '(\w+)' is not defined", said):
        wrong = undefined[1]
        statements = {"np": "import numpy as np", "dataclass": "from dataclasses import dataclass"}
        statements |= {"replace": "from dataclasses import replace", "math": "import math"}
        if wrong in statements or wrong in api:
            return tr(_IMPORT, statement=statements.get(wrong, f"from grader.api import {wrong}"))
        frame, _ = [*traceback.walk_tb(error.__traceback__)][-1]
        known = [*frame.f_locals, *frame.f_globals]
    elif absent := re.search(r"cannot import name '(\w+)' from 'grader.api'", said):
        wrong, known = absent[1], list(api)
    elif keyword := re.search(r"(\w+)(?:\.__init__)?\(\) got an unexpected keyword argument '(\w+)'", said):
        wrong, called = keyword[2], api.get(keyword[1])
        known = list(inspect.signature(called).parameters) if callable(called) else []
        if known and not difflib.get_close_matches(wrong, known):
            return tr("It takes {names}.", "Admite {names}.", names=listed(known))
    if known and "Did you mean" not in said and (nearest := difflib.get_close_matches(wrong, known, n=1)):
        return tr(_MEANT, name=nearest[0])
    return next((tr(advice) for sign, advice in _ADVICE.items() if re.search(sign, said)), "")


def listed(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)
