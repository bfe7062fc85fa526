"""Tells an experiment from a statement that only builds something."""

import ast
import re

from grader.analysis import functions, targets
from grader.analysis.references import References
from grader.analysis.scopes import usage_of
from grader.analysis.sources import Source
from grader.analysis.statements import FUNCTIONS, Statement

_SLOW_OR_FATAL = re.compile(r"input|exit|quit|sleep|minimize\w*|fmin\w*|linprog|least_squares|curve_fit")


class SideEffects(References):
    """What running a top-level statement would do."""

    def is_experiment(self, source: Source, statement: Statement) -> bool:
        """Whether running it may take long or never end: it runs a solver, or waits."""
        if isinstance(statement.node, ast.While):
            return isinstance(statement.node.test, ast.Constant) and not any(
                isinstance(inner.node, ast.Break) for inner in statement.descendants()
            )
        called = self.called(source, statement)
        self.spend(source, len(called))
        reads = [*statement.usage.now, *(read for callee in called for read in callee.usage.later)]
        if any(read.call and _SLOW_OR_FATAL.fullmatch((read.name, *read.path)[-1]) for read in reads):
            return True
        if self.builds_object(source, statement):
            return False
        loops = {loop for callee in called for loop in callee.usage.loops}
        return ast.While in loops or (bool(loops) and any(map(_takes_a_problem, called)))

    def builds_object(self, source: Source, statement: Statement) -> bool:
        """Whether it only constructs an object: `solver = Solver(f)` runs none of its class's loops."""
        if not isinstance(statement.value, ast.Call) or any(
            read.call and read.path and self.callees(source, read.name, read.path)
            for read in statement.usage.now
        ):
            return False
        made = self.referred(source, statement, statement.value.func, 0)
        if made is None or not isinstance(node := made[1].node, ast.ClassDef):
            return False
        return not any(
            m.name == "__init__" and ast.While in usage_of([m]).loops for m in functions.methods(node)
        )

    def runs_method(self, source: Source, statement: Statement) -> bool:
        """Whether it runs a solver's method, as `solver.run()` does and `solver.set_step(1)` does not."""
        if not isinstance(statement.node, ast.Expr):
            return False
        name = targets.last_name(statement.node.value)
        classes = (c.node for c in self.called(source, statement) if isinstance(c.node, ast.ClassDef))
        usages = (usage_of([m]) for node in classes for m in functions.methods(node) if m.name == name)
        return any(ast.While in usage.loops or (usage.loops and usage.calls_argument) for usage in usages)


def _takes_a_problem(callee: Statement) -> bool:
    has_inputs = isinstance(callee.node, FUNCTIONS) and len(callee.node.args.args) > 2
    return callee.usage.calls_argument or (bool(callee.usage.loops) and has_inputs)
