"""A public case as Python objects in the student's own process, made by the grader's own oracles."""

import contextlib
import importlib
import importlib.util
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from .checking import ask
from .request import Request

_vendored: dict[str, ModuleType] = {}


class PublicCase:
    """The arguments of one call: `case.x0` is one, and `*case` or `**case` all of the statement's."""

    def __init__(self, values: dict[str, Any], parameters: list[str], inputs: str) -> None:
        vars(self).update(values)
        self._parameters, self._inputs = parameters, inputs

    def keys(self) -> list[str]:
        return list(self._parameters)

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, self._parameters)

    def __repr__(self) -> str:
        return f"({', '.join(self._parameters)})\n{self._inputs}"


def public_case(runtime: Path, handout: Path, exercise: object, number: object) -> PublicCase:
    name = exercise if isinstance(exercise, str) else getattr(exercise, "__name__", "")
    found = ask(runtime, handout, Request(name, case=str(number)))
    with _handout_s_grader(runtime):
        serialisation, cases, oracles = (
            importlib.import_module(f"grader.problems.{module}")
            for module in ("serialisation", "case", "oracles")
        )
        case = cases.Case(serialisation.decode(found["values"]))
        values = oracles.arguments(case, found["names"], oracles.OracleLog())
    return PublicCase(values, found["parameters"], found["inputs"])


@contextlib.contextmanager
def _handout_s_grader(runtime: Path) -> Iterator[None]:
    """Lends the name `grader` to the handout's copy, and then gives it back to whatever had it."""

    def take_out() -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in list(sys.modules) if name.split(".")[0] == "grader"}

    theirs = take_out()
    try:
        if not _vendored:
            spec = importlib.util.spec_from_file_location("grader", runtime / "grader/__init__.py")
            assert spec
            _vendored["grader"] = importlib.util.module_from_spec(spec)
        sys.modules.update(_vendored)
        yield
    finally:
        _vendored.update(take_out())
        sys.modules.update(theirs)
