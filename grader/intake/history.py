"""Which of the values that a name takes in a file should be found by the function that is graded."""

import ast
from collections.abc import Sequence

from grader.intake import functions, targets
from grader.intake.clauses import DEFINITIONS, Clause, by_position
from grader.intake.references import code_of
from grader.intake.scopes import Read
from grader.intake.timeline import BUILT_IN, Timeline


class History(Timeline):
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
        return sorted({*earlier_ones, *rivals, *self._built_from(name, chosen, reader)}, key=by_position)

    def with_companions(self, name: str, definition: Clause, reader: Clause | None) -> list[Clause]:
        """A definition, its fallbacks, and what is done to it afterwards."""
        companions = [
            clause
            for clause in self.meanings.bindings(self.source, name)
            if clause.top is definition.top
            or (_adds_to(clause, definition) and self.meanings.defines(self.source, clause))
        ]
        return sorted({*companions, *self._built_from(name, definition, reader)}, key=by_position)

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
            for clause in self.source.definitions
            if name in clause.text and clause.binds not in ([name], reader.binds)
        )

    def _value(self, name: str, bindings: list[Clause], reader: Clause | None) -> Clause:
        """The one in force when the function was first run, leaving aside what only experiments set."""
        bindings = [
            c for c in bindings if not (functions.is_placeholder(c.value) or c.reads_now("input"))
        ] or bindings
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


def _adds_to(other: Clause, chosen: Clause) -> bool:
    """`import scipy.linalg` adds to `import scipy.sparse`, and a conditional definition may not happen."""
    if isinstance(other.node, ast.Import) and isinstance(chosen.node, ast.Import):
        return not other.node.names[0].asname and not chosen.node.names[0].asname
    return chosen.parent is not None and other.position < chosen.position
