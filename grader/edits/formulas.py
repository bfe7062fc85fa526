"""Replaces a whole right-hand side by one of the method's own formulas, over the student's variables."""

import ast
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from grader.edits.listing import variable_name
from grader.edits.scope import SCALARS, Scope
from grader.edits.splicing import Splice, Splicer
from grader.edits.templates import Formula, operations_in
from grader.sandbox.trials import Sort

_COST = 6
_MOST_BINDINGS = 48
_LEVELS = 2
_SKELETON = re.compile(r"[-+/]|(?<![\w.])(?!np\b|numpy\b)\w+\b(?!\()")


def applications(s: Splicer, scope: Scope, formulas: Sequence[Formula]) -> Iterator[Splice]:
    """Only over what the statement already draws on, and where it does at least half of the formula's work.

    Anything more would write the method for the student.
    """
    value = getattr(s.root, "value", None)
    if not (formulas and isinstance(s.root, ast.Assign | ast.Return) and isinstance(value, ast.expr)):
        return
    ingredients, operations = _ingredients(s, scope, value)
    own = Counter(filter(None, map(variable_name, ast.walk(value))))
    # To do without a variable that was computed for this line would cover up a fault in that one.
    needed = {name for name, count in own.items() if scope.assigned.get(name) and scope.reads[name] == count}
    for formula in (formula for formula in formulas if 2 * operations >= formula.operations):
        choices = [[name for name in ingredients if _fits(scope.sort(name), hole)] for hole in formula.holes]
        bindings = (names for names in itertools.product(*choices) if len(set(names)) == len(names))
        bindings = (names for names in bindings if needed <= set(names))
        for names in itertools.islice(bindings, _MOST_BINDINGS):
            text = formula.template.format(*names, np=scope.numpy)
            distance = sum(ingredients[name] for name in names) / max(len(names), 1)
            cost = _COST + distance + 1 - resemblance(s.text(value), text)
            yield s.put(cost, "formula", value, text)


def resemblance(one: str, other: str) -> float:
    """How alike two formulas are in their variables, sums and quotients, whatever their products."""
    first, second = (_SKELETON.findall(text) for text in (one, other))
    return SequenceMatcher(None, first, second, autojunk=False).ratio()


def _ingredients(s: Splicer, scope: Scope, value: ast.expr) -> tuple[dict[str, int], int]:
    """The variables that a value is made from, each with its distance, and the operations that make it."""
    found = dict.fromkeys(filter(None, map(variable_name, ast.walk(value))), 0)
    operations = operations_in(value)
    for level in range(_LEVELS):
        for name in [name for name, distance in found.items() if distance == level]:
            sites = [site for site in scope.assigned.get(name, ()) if site.number < s.site.number]
            if sites and sites[-1].loops == s.site.loops:
                operations += operations_in(sites[-1].node) if not level and not sites[-1].blocks else 0
                found = dict.fromkeys(sites[-1].reads, level + 1) | found
    return found, operations if operations_in(value) else 0


def _fits(sort: Sort, hole: Sort) -> bool:
    return (
        sort == hole
        or (sort in SCALARS and hole == "number")
        or (not hole and sort not in ("function", "other"))
    )
