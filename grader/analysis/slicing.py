"""Gathers the statements that one name needs, across cells and files."""

import ast
from collections import Counter, deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from grader.analysis import costs
from grader.analysis.linking import Linker, Namespace, Path
from grader.analysis.reaching_definitions import BUILT_IN, ReachingDefinitions
from grader.analysis.scopes import Read, usage_of
from grader.analysis.side_effects import SideEffects
from grader.analysis.statements import IMPORTS, LOOPS, TRIES, Statement

_REDEFINED_BY_STARS = frozenset({"sum", "abs", "min", "max", "any", "all", "round", "pow", "divmod"})


class Slice:
    """The statements that must run for one name to be defined."""

    def __init__(self, reaching: ReachingDefinitions, *, may_wait: bool) -> None:
        self.effects: SideEffects = reaching.effects
        self.linker = Linker(self._use_module, may_wait=may_wait)
        self.main = self.linker.namespace("", reaching)
        self.modules = self.linker.modules
        self._work: deque[Callable[[], object]] = deque()

    def add(self, name: str, definition: Statement, *, whole_file: bool = False) -> None:
        if self.main.on_demand is not None:
            self.main.dropped_defaults[definition] = costs.slow_defaults(self.main.reaching, definition)
        self.main.finals[name] = self.main.reaching.with_companions(name, definition, definition)
        self._keep(self.main, self.main.finals[name])
        self._finish()
        self._keep(self.main, costs.set_up(self.main.reaching, definition, self.main.kept))
        self._finish()
        done: set[Namespace] = set()
        while whole_file and (remaining := [n for n in (self.main, *self.modules.values()) if n not in done]):
            for space in remaining:
                self._keep(space, [c for c in space.source.statements if space is self.main or not c.guarded])
            done.update(remaining)
            self._finish()

    def add_variable(self, name: str, statements: Sequence[Statement]) -> None:
        """Keeps the statements that build a value, with all that they need."""
        self.main.finals[name] = list(statements)
        self._keep(self.main, statements)
        self._finish()
        self._keep(self.main, costs.set_up(self.main.reaching, statements[-1], self.main.kept))
        self._finish()

    def _finish(self) -> None:
        while self._work:
            self._work.popleft()()

    def _keep(self, space: Namespace, statements: Iterable[Statement]) -> None:
        for statement in statements:
            self.effects.spend(space.source)
            if statement not in space.kept:
                space.kept[statement] = []
                self._work.append(partial(self._follow, space, statement))

    def _follow(self, space: Namespace, statement: Statement) -> None:
        usage, needs = statement.usage, space.kept[statement]
        for name, reads in _by_name([*usage.later, *self._by_string(space, statement)]).items():
            self._resolve(space, name, statement, reads)
        now = usage.now
        if dropped := space.dropped_defaults.get(statement):
            now = list(Counter(now) - Counter(usage_of(dropped).now))
        for name, reads in _by_name(now).items():
            chain = space.reaching.before(name, statement)
            needs += chain + self._stars(space, name, statement, chain)
            self._reach(space, chain, reads)
        if self.effects.called(space.source, statement):
            needs += self._read_by_callees(space, statement)
        self._keep(space, [*needs, *_frame(statement)])
        if isinstance(statement.node, IMPORTS):
            self.linker.follow(space, statement.node, None, ())
            return
        for node in usage.imports:
            self.linker.follow(space, node, None, None)
        if "import_module" in statement.text or "__import__" in statement.text:
            for name in filter(str.isidentifier, usage.strings):
                self.linker.want(space, name, None)

    def _resolve(self, space: Namespace, name: str, reader: Statement | None, reads: Sequence[Read]) -> None:
        if name not in space.finals:
            chain = space.reaching.final(name, reader, reads)
            if reader and name in reader.usage.changes | reader.usage.assigns:
                # What experiments left in a log or a counter is of no use to the function that keeps it.
                chain = chain[:1] + [c for c in chain[1:] if not costs.runs_experiment(space.reaching, [c])]
            space.finals[name] = chain
            if reader and space.on_demand is not None and costs.may_be_slow(space.reaching, chain):
                aside = space.on_demand[name] = Namespace(space.name, space.reaching, finals={name: chain})
                self._keep(aside, [*chain, *costs.set_up(space.reaching, chain[-1], chain)])
            else:
                self._keep(space, chain)
        elif reader is None:
            self._keep(space, space.finals[name])
        self._keep(space, self._stars(space, name, reader, space.finals[name]))
        self._reach(space, space.finals[name], reads)

    def _read_by_callees(self, space: Namespace, caller: Statement) -> list[Statement]:
        """What the functions that a statement calls while loading read, as it is at that moment."""
        found = dict.fromkeys(space.kept[caller])
        for statement in (pending := list(found)):
            asked = [(read.name, caller) for read in statement.usage.later]
            called = self.effects.called(space.source, statement)
            is_instance = any(isinstance(callee.node, ast.ClassDef) for callee in called)
            if is_instance or self.effects.defines(space.source, statement):
                asked += [(read.name, statement) for read in statement.usage.now]
            for name, reader in dict.fromkeys(asked):
                self.effects.spend(space.source)
                chain = space.reaching.before(name, reader)
                if chain and chain[0].position > caller.position and costs.may_be_slow(space.reaching, chain):
                    continue
                new = [c for c in (*chain, *self._stars(space, name, reader, chain)) if c not in found]
                found.update(dict.fromkeys(new))
                pending += new
        return list(found)

    def _stars(
        self, space: Namespace, name: str, reader: Statement | None, chain: list[Statement]
    ) -> list[Statement]:
        """The star imports that a name may come from, although nothing here says so."""
        if not space.source.stars or (name in BUILT_IN and name not in _REDEFINED_BY_STARS):
            return []
        if not all(isinstance(statement.node, ast.ImportFrom) for statement in chain):
            return []
        self.effects.spend(space.source, len(space.source.stars))
        stars = [star for star in space.source.stars if not chain or star.position > chain[-1].position]
        stars = [
            s for s in stars if not (origin := self.effects.star_origin(space.source, s)) or origin.stars
        ]
        earlier = [star for star in stars if reader is None or star.position < reader.position]
        if not chain and name not in BUILT_IN:
            space.late_stars.update(star for star in stars if star not in earlier and star not in space.kept)
            earlier = stars
        for star in earlier:
            assert isinstance(star.node, ast.ImportFrom)
            self.linker.follow(space, star.node, name, ())
        return earlier

    def _by_string(self, space: Namespace, statement: Statement) -> list[Read]:
        if not any(
            r.name in ("eval", "exec", "globals") for r in (*statement.usage.now, *statement.usage.later)
        ):
            return []
        text = " ".join(statement.usage.strings)
        self.effects.spend(space.source, len(space.source.bindings))
        return [
            Read(name, statement.node.lineno)
            for name, bindings in space.source.bindings.items()
            if name in text or self.effects.defines(space.source, bindings[-1])
        ]

    def _reach(self, space: Namespace, chain: list[Statement], reads: Sequence[Read]) -> None:
        """Follow `helpers.wolfe` into the module that an import bound."""
        for statement in chain:
            if isinstance(statement.node, IMPORTS):
                for name, path in dict.fromkeys((read.name, read.path) for read in reads):
                    self.linker.follow(space, statement.node, name, path or None)

    def _use_module(self, space: Namespace, path: Path) -> None:
        if not space.kept:
            self._keep(space, costs.set_up(space.reaching, None, ()))
        if path:
            reads = [Read(path[0], 0, path[1:])] if path[1:] else []
            self._work.append(partial(self._resolve, space, path[0], None, reads))
        for name in space.source.bindings if path is None else ():
            if not costs.runs_experiment(space.reaching, space.reaching.final(name, None)):
                self._work.append(partial(self._resolve, space, name, None, [Read(name, 0)]))


def _by_name(reads: Iterable[Read]) -> dict[str, list[Read]]:
    grouped: dict[str, list[Read]] = {}
    for read in reads:
        grouped.setdefault(read.name, []).append(read)
    return grouped


def _frame(statement: Statement) -> list[Statement]:
    """What decides whether, and how often, the statement runs."""
    frame = [statement.parent] if statement.parent else []
    if isinstance(statement.node, LOOPS):
        frame += [
            inner for inner in statement.descendants() if isinstance(inner.node, ast.Break | ast.Continue)
        ]
    if isinstance(statement.node, TRIES):
        attempted = (inner for inner in statement.descendants() if id(statement.node.body) in inner.branches)
        frame += [inner for inner in attempted if costs.is_probe(inner)]
    return frame
