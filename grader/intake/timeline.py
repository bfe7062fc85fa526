"""What happens to each global of a file, from top to bottom."""

import ast
import builtins
from bisect import bisect_left

from grader.intake import targets
from grader.intake.clauses import DEFINITIONS, FUNCTIONS, IMPORTS, Clause, by_position
from grader.intake.meanings import Meanings
from grader.intake.sources import Source

BUILT_IN = frozenset({*vars(builtins), "display", "get_ipython", "exit", "quit", "__file__"})


class Timeline:
    def __init__(self, source: Source, meanings: Meanings) -> None:
        self.source = source
        self.meanings = meanings
        self._events: dict[str, tuple[list[Clause], set[Clause]]] = {}
        self._known_runs: dict[Clause, list[Clause]] = {}

    def events(self, name: str) -> tuple[list[Clause], set[Clause]]:
        """In order, all that binds or changes the name, and those of them that bind it."""
        if name not in self._events:
            bindings = set(self.meanings.bindings(self.source, name))
            changes = set(self.source.changes.get(name, ()))
            if any(isinstance(clause.node, IMPORTS) for clause in bindings):
                # `np.save(...)` is no change to NumPy, and `np.float = float` is.
                changes = {
                    c for c in changes if not isinstance(c.node, ast.Expr) or self._is_own_object(c, name)
                }
            elif any(not isinstance(clause.node, FUNCTIONS) for clause in bindings) or (
                not bindings and self.source.declares_globals
            ):
                changes |= self._through_aliases(name) | self._through_calls(name)
                changes = {clause for clause in changes if not self.meanings.runs_method(self.source, clause)}
            self._events[name] = sorted(bindings | changes, key=by_position), bindings
        return self._events[name]

    def before(self, name: str, reader: Clause) -> list[Clause]:
        """What a top-level read depends on. Where nothing precedes it, cells were run out of order."""
        events, bindings = self.events(name)
        index = bisect_left(events, reader.position, key=by_position)
        chain = []
        while (index := index - 1) >= 0:
            self.meanings.spend(self.source)
            chain.append(event := events[index])
            if event.always_precedes(reader) and (event in bindings or event.reads_now(name)):
                break
        later = bisect_left(events, reader.position, key=by_position)
        while reader.in_loop and later < len(events) and events[later].top is reader.top:
            self.meanings.spend(self.source)
            chain.append(events[later])
            later += 1
        if chain or name in BUILT_IN:
            return chain
        following = (e for e in events if e in bindings and e is not reader and not e.reads_now(name))
        first = next(following, None)
        return self._built_from(name, first, reader) if first else []

    def _built_from(self, name: str, binding: Clause, reader: Clause | None) -> list[Clause]:
        """The binding, and the changes that follow it until the reader is first run."""
        events, bindings = self.events(name)
        chain = [binding]
        for event in events[bisect_left(events, binding.position + 1, key=by_position) :]:
            self.meanings.spend(self.source)
            if event in bindings and not (event.parent and event.reads_now(name)):
                break
            if reader and event.position >= self._first_run(reader, after=binding):
                break
            chain.append(event)
        return chain

    def _first_run(self, function: Clause, after: Clause) -> int:
        runs = (run.position for run in self._runs_of(function) if run.position > after.position)
        return next(runs, len(self.source.clauses))

    def _runs_of(self, function: Clause) -> list[Clause]:
        if function not in self._known_runs:
            following = self.source.clauses[function.position + 1 :]
            self.meanings.spend(self.source, len(following))
            self._known_runs[function] = [clause for clause in following if self._runs(clause, function)]
        return self._known_runs[function]

    def _runs(self, clause: Clause, function: Clause | None) -> bool:
        if isinstance(clause.node, (*DEFINITIONS, *IMPORTS)):
            return False
        return function in self.meanings.called(self.source, clause)

    def _is_experiment(self, clause: Clause) -> bool:
        return self.meanings.is_experiment(self.source, clause)

    def _is_own_object(self, change: Clause, name: str) -> bool:
        """`SETTINGS.update(...)`, after `from settings import SETTINGS`."""
        return not self._is_experiment(change) if self._is_from_own_file(name) else False

    def _is_from_own_file(self, name: str) -> bool:
        nodes = (clause.node for clause in self.meanings.bindings(self.source, name))
        return any(
            isinstance(n, ast.ImportFrom) and self.meanings.sources.origin(n, self.source) for n in nodes
        )

    def _through_aliases(self, name: str) -> set[Clause]:
        """`row[0] = 1`, after `row = A[0]` or under `for row in A`."""
        found = set()
        for alias, clause in self.source.aliases.get(name, ()):
            changes, bindings = self.source.changes.get(alias, []), self.source.bindings[alias]
            self.meanings.spend(self.source, len(changes) + len(bindings))
            end = next(
                (c.position for c in bindings if c.position > clause.position), len(self.source.clauses)
            )
            found |= {change for change in changes if clause.position < change.position < end}
        return found

    def _through_calls(self, name: str) -> set[Clause]:
        """Calls of the student's functions that set the global, or fill it in as their argument."""
        self.meanings.spend(self.source, len(self.source.clauses) // 10)
        mentioning = [clause for clause in self.source.definitions if name in clause.text]
        writers = {c for c in mentioning if name in c.usage.assigns or name in c.usage.changes}
        found = set()
        for clause in self.source.clauses if writers or name in self.source.bindings else ():
            is_given = isinstance(clause.node, ast.Expr) and self._is_given(name, clause.node.value)
            if (writers or is_given) and not isinstance(clause.node, IMPORTS):
                called = self.meanings.called(self.source, clause)
                if called & writers or (is_given and any(c.usage.changes_argument for c in called)):
                    found.add(clause)
        set_up = {clause for clause in found if not self._is_experiment(clause)}
        return set_up if set_up or name in self.source.bindings else found

    def _is_given(self, name: str, call: ast.expr) -> bool:
        if not isinstance(call, ast.Call) or targets.base_name(call) not in self.source.bindings:
            return False
        arguments = [*call.args, *(keyword.value for keyword in call.keywords)]
        return any(isinstance(argument, ast.Name) and argument.id == name for argument in arguments)
