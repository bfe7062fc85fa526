"""Follows imports into the student's other files, and lists those that lead outside."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field

from grader.intake import targets
from grader.intake.clauses import Clause
from grader.intake.history import History
from grader.intake.sources import Source, is_library

Path = tuple[str, ...] | None
"""The attributes that are used of something imported. None when that could be any."""


@dataclass(eq=False)
class Namespace:
    """What is kept of one file, under the name by which it is imported."""

    name: str
    history: History
    kept: dict[Clause, list[Clause]] = field(default_factory=dict)
    """Each clause, and those that must have run before it."""
    finals: dict[str, list[Clause]] = field(default_factory=dict)
    """The clauses whose value each name must have in the end."""
    dropped_defaults: dict[Clause, list[ast.expr]] = field(default_factory=dict)
    late_stars: set[Clause] = field(default_factory=set)
    on_demand: dict[str, "Namespace"] | None = None
    """Globals that may be slow to build, each with all that it needs. None where nothing may wait."""

    @property
    def source(self) -> Source:
        return self.history.source


class Linker:
    def __init__(self, on_use: Callable[[Namespace, Path], None], *, may_wait: bool) -> None:
        self.modules: dict[str, Namespace] = {}
        self.outside: set[str] = set()
        self._on_use = on_use
        self._may_wait = may_wait
        self._wanted: set[tuple[str, Path]] = set()

    def namespace(self, name: str, history: History) -> Namespace:
        return Namespace(name, history, on_demand={} if self._may_wait else None)

    def follow(
        self, space: Namespace, node: ast.Import | ast.ImportFrom, name: str | None, path: Path
    ) -> None:
        """For one of the names that the import binds, or for all."""
        for alias in node.names:
            if name not in (None, targets.imported_as(alias)) and alias.name != "*":
                continue
            if isinstance(node, ast.ImportFrom):
                module, item = _absolute(space, node), name if alias.name == "*" else alias.name
                self.want(space, module, (item, *(path or ())) if item else (), node)
                if path is None and (inner := f"{module}.{item}".lstrip(".")) in self.modules:
                    self.want(space, inner, None)
            elif alias.asname or path is None:
                self.want(space, alias.name, path)
            else:
                self.want(space, alias.name, ())
                self.want(space, targets.imported_as(alias), path)

    def want(self, space: Namespace, module: str, path: Path, node: ast.ImportFrom | None = None) -> None:
        if (module, path) in self._wanted:
            return
        self._wanted.add((module, path))
        meanings = space.history.meanings
        meanings.spend(space.source)
        if target := self._module(space, module, node):
            self._on_use(target, path)
            is_package = target.source.stem == "__init__"
            may_hold_module = is_package and not (path and meanings.bindings(target.source, path[0]))
        else:
            self.outside.add(".".join((module, *(path or ())[:2])))
            may_hold_module = not is_library(module)
        if path and may_hold_module:
            self.want(space, f"{module}.{path[0]}".lstrip("."), path[1:])

    def _module(self, importer: Namespace, name: str, node: ast.ImportFrom | None) -> Namespace | None:
        if name and name not in self.modules:
            meanings, source = importer.history.meanings, importer.source
            if (
                found := meanings.sources.origin(node, source)
                if node
                else meanings.sources.find(name, source)
            ):
                self.modules[name] = self.namespace(name, History(found, meanings))
        return self.modules.get(name)


def _absolute(space: Namespace, node: ast.ImportFrom) -> str:
    parts = space.name.split(".")
    kept = len(parts) - node.level + (space.source.stem == "__init__") if node.level else 0
    return ".".join([*parts[: max(kept, 0)], node.module or ""]).strip(".")
