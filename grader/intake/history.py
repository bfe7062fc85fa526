"""Which clauses give a name its value: at one point of a file, or when a function is graded."""

import ast
import builtins
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property

from grader.intake import functions, targets
from grader.intake.clauses import DEFINITIONS, FUNCTIONS, IMPORTS, Clause
from grader.intake.meanings import Meanings, code_of
from grader.intake.scopes import Read
from grader.intake.sources import Source

BUILT_IN = frozenset({*vars(builtins), "display", "get_ipython", "exit", "quit", "__file__"})


class History:
    def __init__(self, source: Source, meanings: Meanings) -> None:
        self.source = source
        self.meanings = meanings
        self._events: dict[str, tuple[list[Clause], set[Clause]]] = {}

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
            elif not bindings or not all(isinstance(clause.node, FUNCTIONS) for clause in bindings):
                changes |= self._through_aliases(name) | self._through_calls(name)
            self._events[name] = sorted(bindings | changes, key=_position), bindings
        return self._events[name]

    def before(self, name: str, reader: Clause) -> list[Clause]:
        """What a top-level read depends on. Where nothing precedes it, cells were run out of order."""
        events, bindings = self.events(name)
        index = bisect_left(events, reader.position, key=_position)
        chain = []
        while (index := index - 1) >= 0:
            self.meanings.spend(self.source)
            chain.append(event := events[index])
            if event.always_precedes(reader) and (event in bindings or event.reads_now(name)):
                break
        later = bisect_left(events, reader.position, key=_position)
        while reader.in_loop and later < len(events) and events[later].top is reader.top:
            self.meanings.spend(self.source)
            chain.append(events[later])
            later += 1
        if chain or name in BUILT_IN:
            return chain
        following = (e for e in events if e in bindings and e is not reader and not e.reads_now(name))
        first = next(following, None)
        return self._built_from(name, first, reader) if first else []

    def final(self, name: str, reader: Clause | None, reads: Sequence[Read] = ()) -> list[Clause]:
        """The clauses that build the value which a function should find when it is graded."""
        events, bound = self.events(name)
        self.meanings.spend(self.source, len(events))
        bindings = [event for event in events if event in bound]
        if not bindings:
            return [event for event in events if name not in BUILT_IN and not self._runs(event, reader)]
        definitions = [clause for clause in bindings if self.meanings.defines(self.source, clause)]
        earlier = [clause for clause in bindings if reader is None or clause.position < reader.position]
        is_called = any(read.call and not read.path for read in reads)
        as_data = reads and not is_called and not any(read.path for read in reads)
        if definitions and not (as_data and earlier and earlier[-1] not in definitions):
            return self.with_companions(name, self.definition(name, definitions, reader, reads), reader)
        if is_called and (name in BUILT_IN or self.source.stars):
            bindings = [c for c in bindings if isinstance(c.value, ast.Call) and not c.reads_now(name)]
            if name in BUILT_IN or not bindings:
                return []
        chosen = self._value(name, [clause for clause in bindings if clause not in definitions], reader)
        undecided = [] if chosen.always_precedes(None) else self.before(name, chosen.top)
        rivals = [clause for clause in events if clause.top is chosen.top]
        earlier_ones = [clause for clause in undecided if clause.position < chosen.position]
        return sorted({*earlier_ones, *rivals, *self._built_from(name, chosen, reader)}, key=_position)

    def with_companions(self, name: str, definition: Clause, reader: Clause | None) -> list[Clause]:
        """A definition, its fallbacks, and what is done to it afterwards."""
        companions = [
            clause
            for clause in self.meanings.bindings(self.source, name)
            if clause.top is definition.top
            or (_adds_to(clause, definition) and self.meanings.defines(self.source, clause))
        ]
        return sorted({*companions, *self._built_from(name, definition, reader)}, key=_position)

    def definition(
        self, name: str, definitions: list[Clause], reader: Clause | None = None, reads: Sequence[Read] = ()
    ) -> Clause:
        """The last one, unless it is a stub, a library's namesake, or was written for another function."""
        if len(definitions) == 1:
            return definitions[0]
        earlier = [clause for clause in definitions if reader and clause.position < reader.position]

        def merit(clause: Clause) -> tuple[int, ...]:
            found = self.meanings.function(self.source, clause)
            code = code_of(found[1]) if found else None
            calls = [read.call for read in reads if read.call and not read.path]
            is_later = bool(earlier) and clause.position > earlier[-1].position
            is_own = isinstance(code, (*DEFINITIONS, ast.Lambda))
            return (
                not (code and functions.is_stub(code)),
                not isinstance(code, functions.Function) or all(functions.accepts(code, c) for c in calls),
                not (is_later and reader and (not is_own or self._serves_another(name, clause, reader))),
                bool(earlier) or is_own,
                not clause.in_loop,
                # Wrapping a function for an experiment does not define it anew.
                bool(earlier) or isinstance(clause.node, DEFINITIONS) or not clause.reads_now(name),
                clause.position,
            )

        return max(definitions, key=merit)

    def _serves_another(self, name: str, helper: Clause, reader: Clause) -> bool:
        """A helper rewritten for the next exercise, after the reader was run for the last time."""
        runs = self._runs_of(reader)
        if not runs or runs[-1].position > helper.position:
            return False
        return any(
            clause.position > helper.position and any(read.name == name for read in clause.usage.later)
            for clause in self._definitions
            if name in clause.text and clause.binds not in ([name], reader.binds)
        )

    def _value(self, name: str, bindings: list[Clause], reader: Clause | None) -> Clause:
        """The one in force when the function was first run, leaving aside what only experiments set."""
        bindings = [clause for clause in bindings if not functions.is_placeholder(clause.value)] or bindings
        if len(bindings) == 1 or reader is None:
            return max(bindings, key=lambda c: (not c.guarded, not self._is_experiment(c), c.position))
        end = self._first_run(reader, after=reader)
        earlier = [clause for clause in bindings if clause.position <= reader.position]
        later = [clause for clause in bindings if reader.position < clause.position < end]
        if earlier:
            return [*earlier, *(clause for clause in later if not self._is_trial(name, clause, reader))][-1]
        settled = [clause for clause in later if not clause.in_loop and not self._is_experiment(clause)]
        return (settled or later[:1] or bindings[:1])[-1]

    def _is_trial(self, name: str, clause: Clause, reader: Clause) -> bool:
        if clause.in_loop or clause.guarded > reader.guarded or self._is_experiment(clause):
            return True
        cell = clause.block.cell
        self.meanings.spend(self.source, len(self.source.clauses) // 10)
        return any(
            (other.reads_now(name) and not isinstance(other.node, DEFINITIONS) and name not in other.binds)
            or (cell is not reader.block.cell and self._runs(other, reader))
            for other in self.source.clauses[clause.position + 1 :]
            if other.block.cell is cell and name not in targets.changed(other.node)
        )

    def _built_from(self, name: str, binding: Clause, reader: Clause | None) -> list[Clause]:
        """The binding, and the changes that follow it until the reader is first run."""
        events, bindings = self.events(name)
        chain = [binding]
        for event in events[bisect_left(events, binding.position + 1, key=_position) :]:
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
        for alias, clause in self._aliases.get(name, ()):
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
        mentioning = [clause for clause in self._definitions if name in clause.text]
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

    @cached_property
    def _known_runs(self) -> dict[Clause, list[Clause]]:
        return {}

    @cached_property
    def _definitions(self) -> list[Clause]:
        return [clause for clause in self.source.clauses if isinstance(clause.node, DEFINITIONS)]

    @cached_property
    def _aliases(self) -> dict[str, list[tuple[str, Clause]]]:
        aliases: dict[str, list[tuple[str, Clause]]] = {}
        for clause in self.source.clauses:
            value = clause.node.iter if isinstance(clause.node, ast.For) else clause.value
            if isinstance(value, ast.Name | ast.Subscript | ast.Attribute) and (
                base := targets.base_name(value)
            ):
                aliases.setdefault(base, []).extend((alias, clause) for alias in clause.binds)
        return aliases


def _position(clause: Clause) -> int:
    return clause.position


def _adds_to(other: Clause, chosen: Clause) -> bool:
    """`import scipy.linalg` adds to `import scipy.sparse`, and a conditional definition may not happen."""
    if isinstance(other.node, ast.Import) and isinstance(chosen.node, ast.Import):
        return not other.node.names[0].asname and not chosen.node.names[0].asname
    return chosen.parent is not None and other.position < chosen.position
