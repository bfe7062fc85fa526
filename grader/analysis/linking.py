"""Follows imports into the student's other files, and lists those that lead outside."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field

from grader.analysis import targets
from grader.analysis.reaching_definitions import ReachingDefinitions
from grader.analysis.sources import Source, is_library
from grader.analysis.statements import Statement

Path = tuple[str, ...] | None
"""The attributes that are used of something imported. None when that could be any."""


@dataclass(eq=False)
class Namespace:
    """What is kept of one file, under the name by which it is imported."""

    name: str
    reaching: ReachingDefinitions
    kept: dict[Statement, list[Statement]] = field(default_factory=dict)
    """Each statement, and those that must have run before it."""
    finals: dict[str, list[Statement]] = field(default_factory=dict)
    """The statements whose value each name must have in the end."""
    dropped_defaults: dict[Statement, list[ast.expr]] = field(default_factory=dict)
    late_stars: set[Statement] = field(default_factory=set)
    on_demand: dict[str, "Namespace"] | None = None
    """Globals that may be slow to build, each with all that it needs. None where nothing may wait."""

    @property
    def source(self) -> Source:
        return self.reaching.source


class Linker:
    """Gathers the student's modules that a slice imports."""

    def __init__(self, on_use: Callable[[Namespace, Path], None], *, may_wait: bool) -> None:
        self.modules: dict[str, Namespace] = {}
        self.outside: set[str] = set()
        self._on_use = on_use
        self._may_wait = may_wait
        self._wanted: set[tuple[str, Path]] = set()

    def namespace(self, name: str, reaching: ReachingDefinitions) -> Namespace:
        return Namespace(name, reaching, on_demand={} if self._may_wait else None)

    def follow(
        self, space: Namespace, node: ast.Import | ast.ImportFrom, name: str | None, path: Path
    ) -> None:
        """Brings in what an import refers to, for one of the names that it binds or for all."""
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
        effects = space.reaching.effects
        effects.spend(space.source)
        if target := self._module(space, module, node):
            self._on_use(target, path)
            is_package = target.source.stem == "__init__"
            may_hold_module = is_package and not (path and effects.bindings(target.source, path[0]))
        else:
            self.outside.add(".".join((module, *(path or ())[:2])))
            may_hold_module = not is_library(module)
        if path and may_hold_module:
            self.want(space, f"{module}.{path[0]}".lstrip("."), path[1:])

    def _module(self, importer: Namespace, name: str, node: ast.ImportFrom | None) -> Namespace | None:
        if name and name not in self.modules:
            effects, source = importer.reaching.effects, importer.source
            if found := effects.sources.origin(node, source) if node else effects.sources.find(name, source):
                self.modules[name] = self.namespace(name, ReachingDefinitions(found, effects))
        return self.modules.get(name)


def _absolute(space: Namespace, node: ast.ImportFrom) -> str:
    parts = space.name.split(".")
    kept = len(parts) - node.level + (space.source.stem == "__init__") if node.level else 0
    return ".".join([*parts[: max(kept, 0)], node.module or ""]).strip(".")
