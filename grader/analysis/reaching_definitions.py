"""Reaching definitions: which value of a global a statement, or the graded function, should find."""

import ast
import builtins
from bisect import bisect_left
from collections.abc import Sequence

from grader.analysis import functions, targets
from grader.analysis.references import code_of
from grader.analysis.scopes import Read
from grader.analysis.side_effects import SideEffects
from grader.analysis.sources import Source
from grader.analysis.statements import DEFINITIONS, FUNCTIONS, IMPORTS, Statement, by_position

BUILT_IN = frozenset({*vars(builtins), "display", "get_ipython", "exit", "quit", "__file__"})


class ReachingDefinitions:
    """The statements of one file that bind or change each global, and which of them a read depends on."""

    def __init__(self, source: Source, effects: SideEffects) -> None:
        self.source = source
        self.effects = effects
        self._events: dict[str, tuple[list[Statement], set[Statement]]] = {}
        self._known_runs: dict[Statement, list[Statement]] = {}

    def events(self, name: str) -> tuple[list[Statement], set[Statement]]:
        """In order, all that binds or changes the name, and those of them that bind it."""
        if name not in self._events:
            bindings = set(self.effects.bindings(self.source, name))
            changes = set(self.source.changes.get(name, ()))
            if any(isinstance(statement.node, IMPORTS) for statement in bindings):
                # `np.save(...)` is no change to NumPy, and `np.float = float` is.
                changes = {
                    c for c in changes if not isinstance(c.node, ast.Expr) or self._is_own_object(c, name)
                }
            elif any(not isinstance(statement.node, FUNCTIONS) for statement in bindings) or (
                not bindings and self.source.declares_globals
            ):
                changes |= self._through_aliases(name) | self._through_calls(name)
                changes = {
                    statement for statement in changes if not self.effects.runs_method(self.source, statement)
                }
            self._events[name] = sorted(bindings | changes, key=by_position), bindings
        return self._events[name]

    def before(self, name: str, reader: Statement) -> list[Statement]:
        """What a top-level read depends on. Where nothing precedes it, cells were run out of order."""
        events, bindings = self.events(name)
        index = bisect_left(events, reader.position, key=by_position)
        chain = []
        while (index := index - 1) >= 0:
            self.effects.spend(self.source)
            chain.append(event := events[index])
            if event.always_precedes(reader) and (event in bindings or event.reads_now(name)):
                break
        later = bisect_left(events, reader.position, key=by_position)
        while reader.in_loop and later < len(events) and events[later].top is reader.top:
            self.effects.spend(self.source)
            chain.append(events[later])
            later += 1
        if chain or name in BUILT_IN:
            return chain
        following = (e for e in events if e in bindings and e is not reader and not e.reads_now(name))
        first = next(following, None)
        return self._built_from(name, first, reader) if first else []

    def _built_from(self, name: str, binding: Statement, reader: Statement | None) -> list[Statement]:
        """The binding, and the changes that follow it until the reader is first run."""
        events, bindings = self.events(name)
        chain = [binding]
        for event in events[bisect_left(events, binding.position + 1, key=by_position) :]:
            self.effects.spend(self.source)
            if event in bindings and not (event.parent and event.reads_now(name)):
                break
            if reader and event.position >= self._first_run(reader, after=binding):
                break
            chain.append(event)
        return chain

    def _first_run(self, function: Statement, after: Statement) -> int:
        runs = (run.position for run in self._runs_of(function) if run.position > after.position)
        return next(runs, len(self.source.statements))

    def _runs_of(self, function: Statement) -> list[Statement]:
        if function not in self._known_runs:
            following = self.source.statements[function.position + 1 :]
            self.effects.spend(self.source, len(following))
            self._known_runs[function] = [
                statement for statement in following if self._runs(statement, function)
            ]
        return self._known_runs[function]

    def _runs(self, statement: Statement, function: Statement | None) -> bool:
        if isinstance(statement.node, (*DEFINITIONS, *IMPORTS)):
            return False
        return function in self.effects.called(self.source, statement)

    def _is_experiment(self, statement: Statement) -> bool:
        return self.effects.is_experiment(self.source, statement)

    def _is_own_object(self, change: Statement, name: str) -> bool:
        """Whether it changes the student's own object, as `SETTINGS.update(...)` after importing it does."""
        return not self._is_experiment(change) if self._is_from_own_file(name) else False

    def _is_from_own_file(self, name: str) -> bool:
        nodes = (statement.node for statement in self.effects.bindings(self.source, name))
        return any(
            isinstance(n, ast.ImportFrom) and self.effects.sources.origin(n, self.source) for n in nodes
        )

    def _through_aliases(self, name: str) -> set[Statement]:
        """The changes made through another name, as `row[0] = 1` after `row = A[0]`."""
        found = set()
        for alias, statement in self.source.aliases.get(name, ()):
            changes, bindings = self.source.changes.get(alias, []), self.source.bindings[alias]
            self.effects.spend(self.source, len(changes) + len(bindings))
            end = next(
                (c.position for c in bindings if c.position > statement.position), len(self.source.statements)
            )
            found |= {change for change in changes if statement.position < change.position < end}
        return found

    def _through_calls(self, name: str) -> set[Statement]:
        """Calls of the student's functions that set the global, or fill it in as their argument."""
        self.effects.spend(self.source, len(self.source.statements) // 10)
        mentioning = [statement for statement in self.source.definitions if name in statement.text]
        writers = {c for c in mentioning if name in c.usage.assigns or name in c.usage.changes}
        found = set()
        for statement in self.source.statements if writers or name in self.source.bindings else ():
            is_given = isinstance(statement.node, ast.Expr) and self._is_given(name, statement.node.value)
            if (writers or is_given) and not isinstance(statement.node, IMPORTS):
                called = self.effects.called(self.source, statement)
                if called & writers or (is_given and any(c.usage.changes_argument for c in called)):
                    found.add(statement)
        set_up = {statement for statement in found if not self._is_experiment(statement)}
        return set_up if set_up or name in self.source.bindings else found

    def _is_given(self, name: str, call: ast.expr) -> bool:
        if not isinstance(call, ast.Call) or targets.base_name(call) not in self.source.bindings:
            return False
        arguments = [*call.args, *(keyword.value for keyword in call.keywords)]
        return any(isinstance(argument, ast.Name) and argument.id == name for argument in arguments)

    def final(self, name: str, reader: Statement | None, reads: Sequence[Read] = ()) -> list[Statement]:
        """The statements that build the value which a function should find when it is graded."""
        events, bound = self.events(name)
        self.effects.spend(self.source, len(events))
        bindings = [event for event in events if event in bound]
        if not bindings:
            return [event for event in events if name not in BUILT_IN and not self._runs(event, reader)]
        definitions = [statement for statement in bindings if self.effects.defines(self.source, statement)]
        earlier = [
            statement for statement in bindings if reader is None or statement.position < reader.position
        ]
        is_called = any(read.call and not read.path for read in reads)
        as_data = reads and not is_called and not any(read.path for read in reads)
        if definitions and not (as_data and earlier and earlier[-1] not in definitions):
            return self.with_companions(name, self.definition(name, definitions, reader, reads), reader)
        if is_called and (name in BUILT_IN or self.source.stars):
            bindings = [c for c in bindings if isinstance(c.value, ast.Call) and not c.reads_now(name)]
            if name in BUILT_IN or not bindings:
                return []
        chosen = self._value(
            name, [statement for statement in bindings if statement not in definitions], reader
        )
        undecided = [] if chosen.always_precedes(None) else self.before(name, chosen.top)
        rivals = [statement for statement in events if statement.top is chosen.top]
        earlier_ones = [statement for statement in undecided if statement.position < chosen.position]
        return sorted({*earlier_ones, *rivals, *self._built_from(name, chosen, reader)}, key=by_position)

    def with_companions(self, name: str, definition: Statement, reader: Statement | None) -> list[Statement]:
        """A definition, its fallbacks, and what is done to it afterwards."""
        companions = [
            statement
            for statement in self.effects.bindings(self.source, name)
            if statement.top is definition.top
            or (_adds_to(statement, definition) and self.effects.defines(self.source, statement))
        ]
        return sorted({*companions, *self._built_from(name, definition, reader)}, key=by_position)

    def definition(
        self,
        name: str,
        definitions: list[Statement],
        reader: Statement | None = None,
        reads: Sequence[Read] = (),
    ) -> Statement:
        """The last one, unless it is a stub, a library's namesake, or was written for another function."""
        if len(definitions) == 1:
            return definitions[0]
        earlier = [statement for statement in definitions if reader and statement.position < reader.position]

        def merit(statement: Statement) -> tuple[int, ...]:
            found = self.effects.function(self.source, statement)
            code = code_of(found[1]) if found else None
            calls = [read.call for read in reads if read.call and not read.path]
            is_later = bool(earlier) and statement.position > earlier[-1].position
            is_own = isinstance(code, (*DEFINITIONS, ast.Lambda))
            return (
                not (code and functions.is_stub(code)),
                not isinstance(code, functions.Function) or all(functions.accepts(code, c) for c in calls),
                not (is_later and reader and (not is_own or self._serves_another(name, statement, reader))),
                bool(earlier) or is_own,
                not statement.in_loop,
                # Wrapping a function for an experiment does not define it anew.
                bool(earlier) or isinstance(statement.node, DEFINITIONS) or not statement.reads_now(name),
                statement.position,
            )

        return max(definitions, key=merit)

    def _serves_another(self, name: str, helper: Statement, reader: Statement) -> bool:
        """Whether a helper was rewritten for the next exercise, after the reader was last run."""
        runs = self._runs_of(reader)
        if not runs or runs[-1].position > helper.position:
            return False
        return any(
            statement.position > helper.position and any(read.name == name for read in statement.usage.later)
            for statement in self.source.definitions
            if name in statement.text and statement.binds not in ([name], reader.binds)
        )

    def _value(self, name: str, bindings: list[Statement], reader: Statement | None) -> Statement:
        """The one in force when the function was first run, leaving aside what only experiments set."""
        bindings = [
            c for c in bindings if not (functions.is_placeholder(c.value) or c.reads_now("input"))
        ] or bindings
        if len(bindings) == 1 or reader is None:
            return max(bindings, key=lambda c: (not c.guarded, not self._is_experiment(c), c.position))
        end = self._first_run(reader, after=reader)
        earlier = [statement for statement in bindings if statement.position <= reader.position]
        later = [statement for statement in bindings if reader.position < statement.position < end]
        if earlier:
            return [
                *earlier,
                *(statement for statement in later if not self._is_trial(name, statement, reader)),
            ][-1]
        settled = [
            statement for statement in later if not statement.in_loop and not self._is_experiment(statement)
        ]
        return (settled or later[:1] or bindings[:1])[-1]

    def _is_trial(self, name: str, statement: Statement, reader: Statement) -> bool:
        if statement.in_loop or statement.guarded > reader.guarded or self._is_experiment(statement):
            return True
        cell = statement.block.cell
        self.effects.spend(self.source, len(self.source.statements) // 10)
        return any(
            (other.reads_now(name) and not isinstance(other.node, DEFINITIONS) and name not in other.binds)
            or (cell is not reader.block.cell and self._runs(other, reader))
            for other in self.source.statements[statement.position + 1 :]
            if other.block.cell is cell and name not in targets.changed(other.node)
        )


def _adds_to(other: Statement, chosen: Statement) -> bool:
    """Whether another binding is needed too, as `import a.b` is beside `import a.c`, or a fallback is."""
    if isinstance(other.node, ast.Import) and isinstance(chosen.node, ast.Import):
        return not other.node.names[0].asname and not chosen.node.names[0].asname
    return chosen.parent is not None and other.position < chosen.position
