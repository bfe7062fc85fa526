"""The branches of a plug-in's reference that no case takes."""

import ast
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from grader.authoring.solvers import required_parameters
from grader.key.in_process import InProcessRunner
from grader.key.reference_code import ReferenceCode
from grader.problems.case import Case
from grader.text import Text, tr

_RECORD = "_optgrade_branch"
_NEVER: dict[object, Text] = {
    True: Text("no case makes `{code}` true.", "ningún caso hace que se cumpla `{code}`."),
    False: Text("no case makes `{code}` false.", "ningún caso hace que no se cumpla `{code}`."),
    "chosen": Text("in no case is `{code}` equal to `{part}`.", "en ningún caso `{code}` vale `{part}`."),
    "entered": Text("no case reaches `{code}`.", "ningún caso llega a `{code}`."),
}


def untaken_branches(
    code: ReferenceCode, run: InProcessRunner, cases: Iterable[Case]
) -> list[tuple[int, str]]:
    """The line of each, and a sentence on it. One that lies inside another is left out."""
    marking = _Marking(required_parameters(code.reference))
    solver = code.rewritten(map(marking.visit, code.definitions()), names={_RECORD: marking.record})
    for case in cases:
        run(solver, case)
    return sorted(marking.untaken())


class _Marking(ast.NodeTransformer):
    """Has each decision record its outcome."""

    def __init__(self, stated: Collection[str]) -> None:
        self._decisions: list[tuple[int, dict[object, str], Callable[..., tuple[object, Any]]]] = []
        self._outcomes: dict[int, set[object]] = {}
        self._stated, self._switches = stated, set[str]()

    def record(self, number: int, *values: Any) -> Any:
        outcome, value = self._decisions[number][2](*values)
        self._outcomes.setdefault(number, set()).add(outcome)
        return value

    def untaken(self) -> Iterator[tuple[int, str]]:
        for number, seen in self._outcomes.items():
            line, sentences, _ = self._decisions[number]
            yield from ((line, said) for outcome, said in sentences.items() if outcome not in seen)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        """A parameter with a default, which only variants and mistakes set, decides nothing on a case."""
        positional, only_named = node.args.args, node.args.kwonlyargs
        optional = [*positional[len(positional) - len(node.args.defaults) :], *only_named]
        self._switches |= {parameter.arg for parameter in optional} - set(self._stated)
        return self.generic_visit(node)

    def visit_If(self, node: ast.If | ast.While | ast.IfExp) -> ast.AST:
        guards_input = isinstance(node, ast.If) and _only_complains(node.body)
        test = node.test
        node.test = ast.Constant(None)
        self.generic_visit(node)
        node.test = test if guards_input else self._test(test)
        return node

    visit_While = visit_IfExp = visit_If

    def visit_Call(self, node: ast.Call) -> ast.AST:
        choose = {"min": min, "max": max}.get(getattr(node.func, "id", ""))
        if not choose or node.keywords or len(node.args) != 2:
            return self.generic_visit(node)
        whole = ast.unparse(node)
        said: dict[object, str] = {
            n: tr(_NEVER["chosen"], code=whole, part=ast.unparse(part)) for n, part in enumerate(node.args)
        }

        def decide(*values: Any) -> tuple[object, Any]:
            return int((chosen := choose(*values)) is not values[0]), chosen

        return self._recorded(node, said, decide, *map(self.visit, node.args))

    def visit_Try(self, node: ast.Try) -> list[ast.stmt]:
        clauses = [
            (one, f"except {ast.unparse(one.type) if one.type else ''}", one.body) for one in node.handlers
        ]
        return self._with_clauses(node, clauses)

    def visit_Match(self, node: ast.Match) -> list[ast.stmt]:
        clauses = [(one.pattern, f"case {ast.unparse(one.pattern)}", one.body) for one in node.cases]
        return self._with_clauses(node, [] if self._is_switch(node.subject) else clauses)

    def _with_clauses(
        self, node: ast.stmt, clauses: Iterable[tuple[Any, str, list[ast.stmt]]]
    ) -> list[ast.stmt]:
        """The statement, after one for each clause that records that it could have been entered."""
        self.generic_visit(node)
        before: list[ast.stmt] = []
        for head, text, body in (clause for clause in clauses if not _only_complains(clause[2])):
            said: dict[object, str] = {True: tr(_NEVER["entered"], code=text.strip())}
            body.insert(0, ast.Expr(call := self._recorded(head, said, _truth, ast.Constant(True))))
            before.append(ast.Expr(ast.Call(call.func, [call.args[0], ast.Constant(False)], [])))
        return [*before, node]

    def _is_switch(self, test: ast.expr) -> bool:
        return {node.id for node in ast.walk(test) if isinstance(node, ast.Name)} <= self._switches

    def _test(self, test: ast.expr) -> ast.expr:
        if isinstance(test, ast.BoolOp):
            return ast.BoolOp(test.op, [self._test(value) for value in test.values])
        if self._is_switch(test):
            return test
        said: dict[object, str] = {way: tr(_NEVER[way], code=ast.unparse(test)) for way in (True, False)}
        return self._recorded(test, said, _truth, self.visit(test))

    def _recorded(self, node: ast.expr, said: dict[object, str], decide: Any, *values: ast.expr) -> ast.Call:
        self._decisions.append((node.lineno, said, decide))
        number = ast.Constant(len(self._decisions) - 1)
        return ast.Call(ast.Name(_RECORD, ast.Load()), [number, *values], [])


def _truth(value: Any) -> tuple[object, Any]:
    return (truth := bool(value)), truth


def _only_complains(block: list[ast.stmt]) -> bool:
    prints = (isinstance(one, ast.Expr) and ast.unparse(one).startswith("print(") for one in block)
    return isinstance(block[-1], ast.Raise) or all(prints)
