"""Gathers the clauses that one name needs, across cells and files."""

import ast
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial

from grader.intake import costs, targets
from grader.intake.clauses import IMPORTS, LOOPS, TRIES, Clause
from grader.intake.history import BUILT_IN, History
from grader.intake.meanings import Meanings
from grader.intake.scopes import Read
from grader.intake.sources import Source

_REDEFINED_BY_STARS = frozenset({"sum", "abs", "min", "max", "any", "all", "round", "pow", "divmod"})


@dataclass(eq=False)
class Namespace:
    """What is kept of one file, under the name by which it is imported."""

    name: str
    history: History
    kept: dict[Clause, list[Clause]] = field(default_factory=dict)
    """Each clause, and those that must have run before it."""
    finals: dict[str, list[Clause]] = field(default_factory=dict)
    """The clauses whose value each name must have in the end."""
    late_stars: set[Clause] = field(default_factory=set)
    on_demand: dict[str, "Namespace"] | None = None
    """Globals that may be slow to build, each with all that it needs. None where nothing may wait."""

    @property
    def source(self) -> Source:
        return self.history.source


class Slice:
    def __init__(self, history: History, *, may_wait: bool) -> None:
        self.meanings: Meanings = history.meanings
        self.modules: dict[str, Namespace] = {}
        self.outside: set[str] = set()
        self._may_wait = may_wait
        self._work: deque[Callable[[], object]] = deque()
        self._wanted: set[tuple[str, tuple[str, ...]]] = set()
        self.main = self._namespace("", history)

    def add(self, name: str, definition: Clause, *, whole_file: bool = False) -> None:
        self.main.finals[name] = self.main.history.with_companions(name, definition, definition)
        self._keep(self.main, self.main.finals[name])
        self._finish()
        self._keep(self.main, costs.set_up(self.main.history, definition, self.main.kept))
        self._finish()
        done: set[Namespace] = set()
        while whole_file and (remaining := [n for n in (self.main, *self.modules.values()) if n not in done]):
            for space in remaining:
                self._keep(space, [c for c in space.source.clauses if space is self.main or not c.guarded])
            done.update(remaining)
            self._finish()

    def _namespace(self, name: str, history: History) -> Namespace:
        return Namespace(name, history, on_demand={} if self._may_wait else None)

    def _finish(self) -> None:
        while self._work:
            self._work.popleft()()

    def _keep(self, space: Namespace, clauses: Iterable[Clause]) -> None:
        for clause in clauses:
            self.meanings.spend(space.source)
            if clause not in space.kept:
                space.kept[clause] = []
                self._work.append(partial(self._follow, space, clause))

    def _follow(self, space: Namespace, clause: Clause) -> None:
        usage, needs = clause.usage, space.kept[clause]
        for name, reads in _by_name([*usage.later, *self._by_string(space, clause)]).items():
            self._resolve(space, name, clause, reads)
        for name, reads in _by_name(usage.now).items():
            chain = space.history.before(name, clause)
            needs += chain + self._stars(space, name, clause, chain)
            self._reach(space, chain, reads)
        if self.meanings.called(space.source, clause):
            needs += self._read_by_callees(space, clause)
        self._keep(space, [*needs, *_frame(clause)])
        if isinstance(clause.node, IMPORTS):
            self._import(space, clause.node, None, ())
            return
        for node in usage.imports:
            self._import(space, node, None, None)
        if "import_module" in clause.text or "__import__" in clause.text:
            for name in filter(str.isidentifier, usage.strings):
                self._want(space, name, None)

    def _resolve(self, space: Namespace, name: str, reader: Clause | None, reads: Sequence[Read]) -> None:
        if name not in space.finals:
            chain = space.history.final(name, reader, reads)
            if reader and name in reader.usage.changes | reader.usage.assigns:
                # What experiments left in a log or a counter is of no use to the function that keeps it.
                chain = chain[:1] + [c for c in chain[1:] if not costs.runs_experiment(space.history, [c])]
            space.finals[name] = chain
            if reader and space.on_demand is not None and costs.may_be_slow(space.history, chain):
                aside = space.on_demand[name] = Namespace(space.name, space.history, finals={name: chain})
                self._keep(aside, [*chain, *costs.set_up(space.history, chain[-1], chain)])
            else:
                self._keep(space, chain)
        elif reader is None:
            self._keep(space, space.finals[name])
        self._keep(space, self._stars(space, name, reader, space.finals[name]))
        self._reach(space, space.finals[name], reads)

    def _read_by_callees(self, space: Namespace, caller: Clause) -> list[Clause]:
        """A function that is called while loading reads its globals as they are at that moment."""
        found = dict.fromkeys(space.kept[caller])
        for clause in (pending := list(found)):
            asked = [(read.name, caller) for read in clause.usage.later]
            for name, reader in dict.fromkeys([*asked, *((read.name, clause) for read in clause.usage.now)]):
                self.meanings.spend(space.source)
                chain = space.history.before(name, reader)
                if chain and chain[0].position > caller.position and costs.may_be_slow(space.history, chain):
                    continue
                new = [c for c in (*chain, *self._stars(space, name, reader, chain)) if c not in found]
                found.update(dict.fromkeys(new))
                pending += new
        return list(found)

    def _stars(self, space: Namespace, name: str, reader: Clause | None, chain: list[Clause]) -> list[Clause]:
        """The star imports that a name may come from, although nothing here says so."""
        if not space.source.stars or (name in BUILT_IN and name not in _REDEFINED_BY_STARS):
            return []
        if not all(isinstance(clause.node, ast.ImportFrom) for clause in chain):
            return []
        self.meanings.spend(space.source, len(space.source.stars))
        stars = [star for star in space.source.stars if not chain or star.position > chain[-1].position]
        stars = [
            s for s in stars if not (origin := self.meanings.star_origin(space.source, s)) or origin.stars
        ]
        earlier = [star for star in stars if reader is None or star.position < reader.position]
        if not chain and name not in BUILT_IN:
            space.late_stars.update(star for star in stars if star not in earlier and star not in space.kept)
            earlier = stars
        for star in earlier:
            assert isinstance(star.node, ast.ImportFrom)
            self._want(space, _absolute(space, star.node), (name,), star.node)
        return earlier

    def _by_string(self, space: Namespace, clause: Clause) -> list[Read]:
        if not any(r.name in ("eval", "exec", "globals") for r in (*clause.usage.now, *clause.usage.later)):
            return []
        text = " ".join(clause.usage.strings)
        self.meanings.spend(space.source, len(space.source.bindings))
        return [
            Read(name, clause.node.lineno)
            for name, bindings in space.source.bindings.items()
            if name in text or self.meanings.defines(space.source, bindings[-1])
        ]

    def _reach(self, space: Namespace, chain: list[Clause], reads: Sequence[Read]) -> None:
        """Follow `helpers.wolfe` into the module that an import bound."""
        for clause in chain:
            if isinstance(clause.node, IMPORTS):
                for name, path in dict.fromkeys((read.name, read.path) for read in reads):
                    self._import(space, clause.node, name, path or None)

    def _import(
        self,
        space: Namespace,
        node: ast.Import | ast.ImportFrom,
        name: str | None,
        path: tuple[str, ...] | None,
    ) -> None:
        """`path` is what is used of the imported name; None when that could be anything."""
        for alias in node.names:
            if name not in (None, targets.imported_as(alias)) and alias.name != "*":
                continue
            if isinstance(node, ast.ImportFrom):
                item = name if alias.name == "*" else alias.name
                self._want(space, _absolute(space, node), (item, *(path or ())) if item else (), node)
                if item and path is None:
                    self._want(space, f"{_absolute(space, node)}.{item}".lstrip("."), None, is_guess=True)
            elif alias.asname or path is None:
                self._want(space, alias.name, path)
            else:
                self._want(space, alias.name, ())
                self._want(space, targets.imported_as(alias), path)

    def _want(
        self,
        space: Namespace,
        module: str,
        path: tuple[str, ...] | None,
        node: ast.ImportFrom | None = None,
        *,
        is_guess: bool = False,
    ) -> None:
        if (key := (module, ("*",) if path is None else path)) in self._wanted:
            return
        self._wanted.add(key)
        self.meanings.spend(space.source)
        target = self._module(space, module, node) if not is_guess or module in self.modules else None
        if path and not (target and self.meanings.bindings(target.source, path[0])):
            inner = f"{module}.{path[0]}".lstrip(".")
            is_package = not target or target.source.stem == "__init__"
            if is_package and (target or not module or self.meanings.sources.is_folder(module)):
                self._want(space, inner, path[1:])
        if target is None:
            self.outside.add(".".join((module, *(path or ())[:2])))
        elif path is None:
            self._work.append(partial(self._want_all, target))
        elif path:
            read = Read(path[0], 0, path[1:])
            self._work.append(partial(self._resolve, target, path[0], None, [read] if path[1:] else []))

    def _want_all(self, space: Namespace) -> None:
        for name in space.source.bindings:
            if not costs.may_be_slow(space.history, space.history.final(name, None)):
                self._resolve(space, name, None, [Read(name, 0)])

    def _module(self, importer: Namespace, name: str, node: ast.ImportFrom | None) -> Namespace | None:
        if name and name not in self.modules:
            sources = self.meanings.sources
            found = sources.origin(node, importer.source) if node else sources.find(name, importer.source)
            if found:
                space = self.modules[name] = self._namespace(name, History(found, self.meanings))
                self._keep(space, costs.set_up(space.history, None, ()))
        return self.modules.get(name)


def _by_name(reads: Iterable[Read]) -> dict[str, list[Read]]:
    grouped: dict[str, list[Read]] = {}
    for read in reads:
        grouped.setdefault(read.name, []).append(read)
    return grouped


def _absolute(space: Namespace, node: ast.ImportFrom) -> str:
    parts = space.name.split(".")
    kept = len(parts) - node.level + (space.source.stem == "__init__") if node.level else 0
    return ".".join([*parts[: max(kept, 0)], node.module or ""]).strip(".")


def _frame(clause: Clause) -> list[Clause]:
    """What decides whether, and how often, the clause runs."""
    frame = [clause.parent] if clause.parent else []
    if isinstance(clause.node, LOOPS):
        frame += [inner for inner in clause.descendants() if isinstance(inner.node, ast.Break | ast.Continue)]
    if isinstance(clause.node, TRIES):
        attempted = (inner for inner in clause.descendants() if id(clause.node.body) in inner.branches)
        frame += [inner for inner in attempted if costs.is_probe(inner)]
    return frame
