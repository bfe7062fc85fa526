"""Gives each class that an exercise defines the source with which it travels, and no more of its file.

An answer key names its checks and objectives by class. Where the exercise's file is absent, as in the handout
or on a cluster, the class is defined anew from this source.
"""

import ast
import inspect
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from types import ModuleType

from grader.analysis.scopes import imports_of
from grader.analysis.submission import source_for
from grader.errors import AuthorError, InputError
from grader.problems.declaring import declared
from grader.problems.serialisation import travels_with_source
from grader.text import tr

SOLUTION_PACKAGES = frozenset({"reference", "exercises"})


def declare_plugin_classes(module: ModuleType, source: str) -> None:
    """Declares the source of every class of a file beside the assignment."""
    source = without_stars(source)
    for name, value in vars(module).items():
        if isinstance(value, type) and value.__module__ == module.__name__:
            own = _source_of(source, name)
            if declared(value) and (used := _packages(own) & SOLUTION_PACKAGES):
                message = tr(
                    f"the objective `{name}` uses `{min(used)}`, which cannot be imported where it runs, "
                    "beside the student's code. Write its formulas in the class.",
                    f"el objetivo `{name}` usa `{min(used)}`, que no se puede importar donde se ejecuta, "
                    "junto al código del estudiante. Escribe sus fórmulas en la clase.",
                )
                raise AuthorError(message, culprit=value)
            travels_with_source(value, own)


def declare_installed_classes(parts: Iterable[object]) -> None:
    """Declares the source of those checks, rules and problems that an installed package defines."""
    classes: set[type] = {type(part) for part in parts if part is not None}
    for cls in classes:
        _declare(cls)


@cache
def _declare(cls: type) -> None:
    """Declares one class, unless it needs more of its own package and so must be named by its module."""
    package = cls.__module__.partition(".")[0]
    with suppress(OSError, TypeError, KeyError, InputError):
        if package != "grader":
            own = _source_of(without_stars(inspect.getsource(sys.modules[cls.__module__])), cls.__name__)
            if not _packages(own) & {package, ""}:
                travels_with_source(cls, own)


def _source_of(file: str, name: str) -> str:
    """The class with what it uses. Each name of `grader.api` comes from its own module, to load no others."""
    lines = source_for(file, name).split("\n")
    homes = _homes_in_the_api()
    return "\n".join(homes.get(line, line) for line in lines)


@cache
def _homes_in_the_api() -> dict[str, str]:
    names = (
        name.rpartition(".") for name in imports_of(files("grader").joinpath("api.py").read_text("utf-8"))
    )
    return {f"from grader.api import {name}": f"from {module} import {name}" for module, _, name in names}


def _packages(source: str) -> set[str]:
    """The top-level packages that it imports. A relative import gives an empty name."""
    return {name.partition(".")[0] for name in imports_of(source, ".relative")}


def without_stars(source: str) -> str:
    """Names what each `import *` brings, or every class would carry `from reference import *`."""
    tree, lines = ast.parse(source), source.split("\n")
    read = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    for node in tree.body:
        if isinstance(node, ast.ImportFrom) and node.names[0].name == "*" and node.module in sys.modules:
            members = vars(sys.modules[node.module])
            names = read.intersection(members.get("__all__") or (n for n in members if not n.startswith("_")))
            spelt_out = f"from {node.module} import {', '.join(sorted(names))}" if names else "pass"
            line = lines[node.lineno - 1]
            lines[node.lineno - 1] = line[: node.col_offset] + spelt_out + line[node.end_col_offset :]
    return "\n".join(lines)
