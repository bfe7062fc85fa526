"""Writes live functions, with all that they use, as a notebook that could be handed in.

The kernel's values decide, not the order of its history: a function is the text that made it, and data are
their present value. Anything else, such as an instance, is rebuilt by the statement that last bound it.
"""

import ast
import dis
import json
import sys
import warnings
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, ModuleType

from .history import CellStatement, History, parse
from .literals import literal
from .own_files import OwnFiles
from .request import NOTEBOOK


class Capture:
    def __init__(self, history: History, namespace: Mapping[str, object]) -> None:
        self._history, self._namespace = history, namespace
        self._own_files = OwnFiles()
        self._found: dict[str, bool] = {}
        self._statements: set[CellStatement] = set()
        self._written: list[str] = []

    def add(self, name: str, value: object) -> bool:
        """Whether a way was found to make the value again."""
        if name not in self._found:
            self._found[name] = True
            self._found[name] = self._rebuild(name, value)
        return self._found[name]

    def files(self) -> dict[str, str]:
        sources = [*self._history.excerpts(self._statements), "\n".join(self._written)]
        cells = [{"cell_type": "code", "source": source} for source in sources]
        return {NOTEBOOK: json.dumps({"cells": cells}), **self._own_files.texts}

    def _rebuild(self, name: str, value: object) -> bool:
        if (text := literal(value)) is not None:
            return self._write(f"{name} = {text}")
        if isinstance(value, ModuleType):
            return self._keep(self._history.importing(name)) or self._write(_import(value.__name__, name))
        if isinstance(value, FunctionType) and self._rebuild_function(name, value):
            return True
        return self._import_object(name, value) or self._keep(self._history.building(name))

    def _rebuild_function(self, name: str, function: FunctionType) -> bool:
        """Not a lambda, a closure or a decorator's wrapper, which no `def` alone makes."""
        code = function.__code__
        if not code.co_qualname.isidentifier():
            return False
        if function.__globals__ is self._namespace and (statement := self._history.defining(code)):
            self._keep([statement])
            return name == code.co_name or self._write(f"{name} = {code.co_name}")
        module = self._own_files.add_script(code.co_filename)
        return bool(module) and self._write(f"from {module} import {code.co_name} as {name}")

    def _import_object(self, name: str, value: object) -> bool:
        """Whatever brought it here: a star import, `%pylab` or a plain one."""
        for module in (getattr(value, "__module__", None), "numpy"):
            members = getattr(sys.modules.get(str(module)), "__dict__", {}) if module != "__main__" else {}
            for own in (str(getattr(value, "__name__", name)), name):
                if own in members and members[own] is value:
                    return self._write(f"from {module} import {own} as {name}")
        return False

    def _keep(self, statements: list[CellStatement]) -> bool:
        for statement in set(statements) - self._statements:
            self._statements.add(statement)
            self._own_files.add_imported(statement.node)
            for name in _globals_read(statement.node):
                if name in self._namespace:
                    self.add(name, self._namespace[name])
        return bool(statements)

    def _write(self, line: str) -> bool:
        self._written.append(line)
        for node in parse(line):
            self._own_files.add_imported(node)
        return True


def _import(module: str, name: str) -> str:
    return f"import {module}" if module == name else f"import {module} as {name}"


def _globals_read(node: ast.stmt) -> list[str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_loaded(compile(ast.Module([node], []), "", "exec")))
    except SyntaxError:
        return []


def _loaded(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _loaded(constant)
