"""The student's own modules that live code imports, as opposed to libraries."""

import ast
import re
import sys
import sysconfig
import tokenize
from pathlib import Path

from .history import parse
from .request import MODULES

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


class OwnFiles:
    def __init__(self) -> None:
        self.texts: dict[str, str] = {}

    def add_script(self, file: str) -> str | None:
        """The name under which it can be imported, unless it is no file of the student's."""
        module = re.sub(r"\W|^(?=\d)", "_", Path(file).stem)
        return module if self._add(f"{module}.py", file) else None

    def add_imported(self, code: ast.AST) -> None:
        for node in ast.walk(code):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    self._add_package(alias.name.partition(".")[0])
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                self._add_package(node.module.partition(".")[0])

    def _add_package(self, package: str) -> None:
        if package not in sys.modules:
            # It is imported inside a function that has not been called yet.
            self._add(f"{package}.py", f"{package}.py")
        for name, module in list(sys.modules.items()):
            if name.partition(".")[0] == package and (file := getattr(module, "__file__", None)):
                path = name.replace(".", "/") + ("/__init__.py" if hasattr(module, "__path__") else ".py")
                if not self._add(path, file) and name == package:
                    return

    def _add(self, name: str, file: str) -> bool:
        if (name := f"{MODULES}/{name}") in self.texts:
            return True
        path = Path(file)
        is_library = _LIBRARY_FOLDERS & {*path.parts} or path.is_relative_to(sysconfig.get_path("stdlib"))
        if is_library or path.suffix != ".py" or path.name == "check.py":
            return False
        try:
            with tokenize.open(path) as stream:
                self.texts[name] = stream.read()
        except (OSError, SyntaxError, UnicodeError):
            return False
        for node in parse(self.texts[name]):
            self.add_imported(node)
        return True
