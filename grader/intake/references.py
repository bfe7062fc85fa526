"""Which definitions a name refers to, through imports, aliases and wrappers."""

import ast
from collections.abc import Iterator

from grader.intake import functions, limits, messages, targets
from grader.intake.clauses import DEFINITIONS, IMPORTS, Clause
from grader.intake.remarks import Unreadable
from grader.intake.sources import Source, Sources
from grader.sandbox.protocol import Place

_WRAPPERS = frozenset(
    {"partial", "vectorize", "lambdify", "lru_cache", "cache", "wraps", "jit", "njit", "staticmethod"}
)
_LONGEST_ALIAS_CHAIN = 8

Located = tuple[Source, Clause]


class References:
    """Answers questions about the clauses of a submission, within one budget."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self._steps_left = limits.SLICING_STEPS
        self._bindings: dict[tuple[Source, str], list[Clause]] = {}
        self._called: dict[Clause, set[Clause]] = {}
        self._callees: dict[tuple[Source, str, tuple[str, ...]], list[Located]] = {}
        self._functions: dict[Clause, Located | None] = {}

    def spend(self, source: Source, steps: int = 1) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise Unreadable(messages.TOO_MUCH_CODE.about(Place(str(source.path))))

    def bindings(self, source: Source, name: str) -> list[Clause]:
        """In order. A star import of a file that has the name counts as an import of just that name."""
        if (source, name) not in self._bindings:
            found = self._bindings[source, name] = source.bindings.get(name, [])
            self.spend(source, len(source.stars))
            through = [by_name(star, name) for star in source.stars if self._exports(source, star, name)]
            self._bindings[source, name] = sorted([*found, *through], key=lambda clause: clause.position)
        return self._bindings[source, name]

    def star_origin(self, source: Source, star: Clause) -> Source | None:
        return self.sources.origin(star.node, source) if isinstance(star.node, ast.ImportFrom) else None

    def _exports(self, source: Source, star: Clause, name: str) -> bool:
        origin = self.star_origin(source, star)
        return origin is not None and any(
            not clause.guarded or isinstance(clause.node, DEFINITIONS)
            for clause in self.bindings(origin, name)
        )

    def defines(self, source: Source, clause: Clause) -> bool:
        """Whether it binds a module, a class or something to call, and not data."""
        return isinstance(clause.node, IMPORTS) or self.function(source, clause) is not None

    def function(self, source: Source, clause: Clause, depth: int = 0) -> Located | None:
        """The definition that the clause is, imports, renames or wraps; itself when that is out of sight."""
        if isinstance(clause.node, DEFINITIONS) or isinstance(clause.value, ast.Lambda):
            return source, clause
        if clause not in self._functions and depth < _LONGEST_ALIAS_CHAIN:
            self._functions[clause] = None
            self._functions[clause] = self._function_behind(source, clause, depth + 1)
        return self._functions.get(clause)

    def _function_behind(self, source: Source, clause: Clause, depth: int) -> Located | None:
        node, value = clause.node, clause.value
        if isinstance(node, ast.ImportFrom) and (origin := self.sources.origin(node, source)):
            names = [a.name for a in node.names]
            return next(filter(None, (self._named(origin, name, None, depth) for name in names)), None)
        if isinstance(value, ast.Call):
            maker = self.referred(source, clause, value.func, depth)
            if targets.last_name(value) in _WRAPPERS or (
                maker and functions.returns_function(code_of(maker[1]))
            ):
                wrapped = self.referred(source, clause, value.args[0], depth) if value.args else None
                return wrapped or (source, clause)
            return None
        return self.referred(source, clause, value, depth) if value else None

    def referred(self, source: Source, clause: Clause, value: ast.expr, depth: int) -> Located | None:
        if not isinstance(value, ast.Name | ast.Attribute) or not (base := targets.base_name(value)):
            return None
        if isinstance(value, ast.Name) and (found := self._named(source, base, clause, depth)):
            return found
        for imported in self.bindings(source, base):
            self.spend(source)
            if isinstance(imported.node, IMPORTS) and not any(
                isinstance(n, ast.Call) for n in ast.walk(value)
            ):
                origin = self._module(source, imported.node)
                if origin:
                    return self._named(origin, targets.last_name(value), None, depth)
                is_constant = targets.last_name(value) in ("pi", "e", "inf", "nan", "epsilon")
                return None if is_constant else (source, clause)
        return None

    def _module(self, source: Source, node: ast.Import | ast.ImportFrom) -> Source | None:
        package = f"{node.module or ''}." if isinstance(node, ast.ImportFrom) else ""
        return self.sources.find(package + node.names[0].name, source)

    def _named(self, source: Source, name: str, reader: Clause | None, depth: int) -> Located | None:
        bindings = self.bindings(source, name)
        self.spend(source, len(bindings))
        earlier = [clause for clause in bindings if reader and clause.position < reader.position]
        found = [f for clause in earlier[-1:] or bindings if (f := self.function(source, clause, depth))]
        return max(reversed(found), key=lambda f: not functions.is_stub(code_of(f[1])), default=None)

    def called(self, source: Source, clause: Clause) -> set[Clause]:
        """The student's definitions that running the clause may call."""
        if clause not in self._called:
            found = self._called[clause] = set()
            node = clause.node
            reads = clause.usage.now
            decorators = (
                set(map(targets.base_name, node.decorator_list)) if isinstance(node, DEFINITIONS) else ()
            )
            if isinstance(node, DEFINITIONS) or self.defines(source, clause):
                reads = [read for read in reads if read.call or read.name in decorators]
            elif not any(read.call for read in reads):
                reads = []
            pending = [(source, read) for read in reads]
            for where, read in pending:
                callees = self.callees(where, read.name, read.path)
                self.spend(source, 1 + len(callees))
                for owner, callee in callees:
                    if callee not in found:
                        found.add(callee)
                        pending += [(owner, inner) for inner in (*callee.usage.now, *callee.usage.later)]
        return self._called[clause]

    def callees(self, source: Source, name: str, path: tuple[str, ...]) -> list[Located]:
        if (source, name, path) not in self._callees:
            self._callees[source, name, path] = list(dict.fromkeys(self._find_callees(source, name, path)))
        return self._callees[source, name, path]

    def _find_callees(self, source: Source, name: str, path: tuple[str, ...]) -> Iterator[Located]:
        for clause in self.bindings(source, name):
            self.spend(source)
            if found := self.function(source, clause):
                yield from (found, (source, clause))
            elif path and isinstance(clause.node, IMPORTS) and (module := self._module(source, clause.node)):
                yield from filter(None, [self._named(module, path[-1], None, 0)])
            elif path and isinstance(clause.value, ast.Call):
                yield from filter(None, [self.referred(source, clause, clause.value.func, 0)])


def code_of(clause: Clause) -> ast.AST:
    return clause.value if isinstance(clause.value, ast.Lambda) else clause.node


def by_name(star: Clause, name: str) -> Clause:
    assert isinstance(star.node, ast.ImportFrom)
    if star.parent:
        return star
    node = ast.copy_location(ast.ImportFrom(star.node.module, [ast.alias(name)], star.node.level), star.node)
    return Clause(node, star.block, star.position, guarded=star.guarded)
