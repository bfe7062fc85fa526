"""Gathers the clauses that one name needs, across cells and files."""

import ast
from collections import Counter, deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from grader.intake import costs
from grader.intake.clauses import IMPORTS, LOOPS, TRIES, Clause
from grader.intake.history import History
from grader.intake.linking import Linker, Namespace, Path
from grader.intake.meanings import Meanings
from grader.intake.scopes import Read, usage_of
from grader.intake.timeline import BUILT_IN

_REDEFINED_BY_STARS = frozenset({"sum", "abs", "min", "max", "any", "all", "round", "pow", "divmod"})


class Slice:
    def __init__(self, history: History, *, may_wait: bool) -> None:
        self.meanings: Meanings = history.meanings
        self.linker = Linker(self._use_module, may_wait=may_wait)
        self.main = self.linker.namespace("", history)
        self.modules = self.linker.modules
        self._work: deque[Callable[[], object]] = deque()

    def add(self, name: str, definition: Clause, *, whole_file: bool = False) -> None:
        if self.main.on_demand is not None:
            self.main.dropped_defaults[definition] = costs.slow_defaults(self.main.history, definition)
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
        now = usage.now
        if dropped := space.dropped_defaults.get(clause):
            now = list(Counter(now) - Counter(usage_of(dropped).now))
        for name, reads in _by_name(now).items():
            chain = space.history.before(name, clause)
            needs += chain + self._stars(space, name, clause, chain)
            self._reach(space, chain, reads)
        if self.meanings.called(space.source, clause):
            needs += self._read_by_callees(space, clause)
        self._keep(space, [*needs, *_frame(clause)])
        if isinstance(clause.node, IMPORTS):
            self.linker.follow(space, clause.node, None, ())
            return
        for node in usage.imports:
            self.linker.follow(space, node, None, None)
        if "import_module" in clause.text or "__import__" in clause.text:
            for name in filter(str.isidentifier, usage.strings):
                self.linker.want(space, name, None)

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
            called = self.meanings.called(space.source, clause)
            is_instance = any(isinstance(callee.node, ast.ClassDef) for callee in called)
            if is_instance or self.meanings.defines(space.source, clause):
                asked += [(read.name, clause) for read in clause.usage.now]
            for name, reader in dict.fromkeys(asked):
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
            self.linker.follow(space, star.node, name, ())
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
                    self.linker.follow(space, clause.node, name, path or None)

    def _use_module(self, space: Namespace, path: Path) -> None:
        if not space.kept:
            self._keep(space, costs.set_up(space.history, None, ()))
        if path:
            reads = [Read(path[0], 0, path[1:])] if path[1:] else []
            self._work.append(partial(self._resolve, space, path[0], None, reads))
        for name in space.source.bindings if path is None else ():
            if not costs.runs_experiment(space.history, space.history.final(name, None)):
                self._work.append(partial(self._resolve, space, name, None, [Read(name, 0)]))


def _by_name(reads: Iterable[Read]) -> dict[str, list[Read]]:
    grouped: dict[str, list[Read]] = {}
    for read in reads:
        grouped.setdefault(read.name, []).append(read)
    return grouped


def _frame(clause: Clause) -> list[Clause]:
    """What decides whether, and how often, the clause runs."""
    frame = [clause.parent] if clause.parent else []
    if isinstance(clause.node, LOOPS):
        frame += [inner for inner in clause.descendants() if isinstance(inner.node, ast.Break | ast.Continue)]
    if isinstance(clause.node, TRIES):
        attempted = (inner for inner in clause.descendants() if id(clause.node.body) in inner.branches)
        frame += [inner for inner in attempted if costs.is_probe(inner)]
    return frame
