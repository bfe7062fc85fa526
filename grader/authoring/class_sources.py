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
from types import ModuleType

from grader.analysis.submission import source_for
from grader.errors import InputError
from grader.problems.objective import Objective
from grader.problems.serialisation import travels_with_source

SOLUTION_PACKAGES = frozenset({"reference", "exercises"})


def declare_plugin_classes(module: ModuleType, file: str, source: str) -> None:
    """For every class of a file beside the assignment."""
    source = _without_stars(source)
    for name, value in vars(module).items():
        if isinstance(value, type) and value.__module__ == module.__name__:
            own = source_for(source, name)
            if issubclass(value, Objective) and (used := packages_used(own) & SOLUTION_PACKAGES):
                raise InputError(
                    f"{file}: the objective `{name}` uses `{min(used)}`, which cannot be imported where it "
                    "runs, beside the student's code. Write its formulas in the class."
                )
            travels_with_source(value, own)


def declare_installed_classes(parts: Iterable[object]) -> None:
    """For these checks, symptoms and rules, where an installed package of exercises defines them."""
    classes: set[type] = {type(part) for part in parts if part is not None}
    for cls in classes:
        _declare(cls)


def packages_used(source: str) -> set[str]:
    """The top-level packages that it imports. A relative import counts as `.`."""
    nodes = list(ast.walk(ast.parse(source)))
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += ["" if node.level else node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    return {module.partition(".")[0] or "." for module in modules}


@cache
def _declare(cls: type) -> None:
    """A class that needs more of its own package goes on being named by its module."""
    package = cls.__module__.partition(".")[0]
    with suppress(OSError, TypeError, KeyError, InputError):
        if package != "grader":
            own = source_for(_without_stars(inspect.getsource(sys.modules[cls.__module__])), cls.__name__)
            if not packages_used(own) & {package, "."}:
                travels_with_source(cls, own)


def _without_stars(source: str) -> str:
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
