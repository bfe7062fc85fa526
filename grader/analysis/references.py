"""Which definitions a name refers to, through imports, aliases and wrappers."""

import ast
from collections.abc import Iterator

from grader.analysis import functions, targets
from grader.analysis.sources import Source, Sources
from grader.analysis.statements import DEFINITIONS, IMPORTS, Statement
from grader.feedback import Location, Unreadable
from grader.submissions import limits, messages

_WRAPPERS = frozenset(
    {"partial", "vectorize", "lambdify", "lru_cache", "cache", "wraps", "jit", "njit", "staticmethod"}
)
_LONGEST_ALIAS_CHAIN = 8

Located = tuple[Source, Statement]


class References:
    """Answers questions about the statements of a submission, within one budget."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self._steps_left = limits.SLICING_STEPS
        self._bindings: dict[tuple[Source, str], list[Statement]] = {}
        self._called: dict[Statement, set[Statement]] = {}
        self._callees: dict[tuple[Source, str, tuple[str, ...]], list[Located]] = {}
        self._functions: dict[Statement, Located | None] = {}

    def spend(self, source: Source, steps: int = 1) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise Unreadable(messages.TOO_MUCH_CODE.about(Location(str(source.path))))

    def bindings(self, source: Source, name: str) -> list[Statement]:
        """The statements that bind a name, in order. A star import of a file that has it counts."""
        if (source, name) not in self._bindings:
            found = self._bindings[source, name] = source.bindings.get(name, [])
            self.spend(source, len(source.stars))
            through = [by_name(star, name) for star in source.stars if self._exports(source, star, name)]
            self._bindings[source, name] = sorted(
                [*found, *through], key=lambda statement: statement.position
            )
        return self._bindings[source, name]

    def star_origin(self, source: Source, star: Statement) -> Source | None:
        return self.sources.origin(star.node, source) if isinstance(star.node, ast.ImportFrom) else None

    def _exports(self, source: Source, star: Statement, name: str) -> bool:
        origin = self.star_origin(source, star)
        return origin is not None and any(
            not statement.guarded or isinstance(statement.node, DEFINITIONS)
            for statement in self.bindings(origin, name)
        )

    def defines(self, source: Source, statement: Statement) -> bool:
        """Whether it binds a module, a class or something to call, and not data."""
        return isinstance(statement.node, IMPORTS) or self.function(source, statement) is not None

    def function(self, source: Source, statement: Statement, depth: int = 0) -> Located | None:
        """The definition that the statement is, imports, renames or wraps; itself if that is unknown."""
        if isinstance(statement.node, DEFINITIONS) or isinstance(statement.value, ast.Lambda):
            return source, statement
        if statement not in self._functions and depth < _LONGEST_ALIAS_CHAIN:
            self._functions[statement] = None
            self._functions[statement] = self._function_behind(source, statement, depth + 1)
        return self._functions.get(statement)

    def _function_behind(self, source: Source, statement: Statement, depth: int) -> Located | None:
        node, value = statement.node, statement.value
        if isinstance(node, ast.ImportFrom) and (origin := self.sources.origin(node, source)):
            names = [a.name for a in node.names]
            return next(filter(None, (self._named(origin, name, None, depth) for name in names)), None)
        if isinstance(value, ast.Call):
            maker = self.referred(source, statement, value.func, depth)
            if targets.last_name(value) in _WRAPPERS or (
                maker and functions.returns_function(code_of(maker[1]))
            ):
                wrapped = self.referred(source, statement, value.args[0], depth) if value.args else None
                return wrapped or (source, statement)
            return None
        return self.referred(source, statement, value, depth) if value else None

    def referred(self, source: Source, statement: Statement, value: ast.expr, depth: int) -> Located | None:
        if not isinstance(value, ast.Name | ast.Attribute) or not (base := targets.base_name(value)):
            return None
        if isinstance(value, ast.Name) and (found := self._named(source, base, statement, depth)):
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
                return None if is_constant else (source, statement)
        return None

    def _module(self, source: Source, node: ast.Import | ast.ImportFrom) -> Source | None:
        package = f"{node.module or ''}." if isinstance(node, ast.ImportFrom) else ""
        return self.sources.find(package + node.names[0].name, source)

    def _named(self, source: Source, name: str, reader: Statement | None, depth: int) -> Located | None:
        bindings = self.bindings(source, name)
        self.spend(source, len(bindings))
        earlier = [statement for statement in bindings if reader and statement.position < reader.position]
        found = [
            f for statement in earlier[-1:] or bindings if (f := self.function(source, statement, depth))
        ]
        return max(reversed(found), key=lambda f: not functions.is_stub(code_of(f[1])), default=None)

    def called(self, source: Source, statement: Statement) -> set[Statement]:
        """The student's definitions that running the statement may call."""
        if statement not in self._called:
            found = self._called[statement] = set()
            node = statement.node
            reads = statement.usage.now
            decorators = (
                set(map(targets.base_name, node.decorator_list)) if isinstance(node, DEFINITIONS) else ()
            )
            if isinstance(node, DEFINITIONS) or self.defines(source, statement):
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
        return self._called[statement]

    def callees(self, source: Source, name: str, path: tuple[str, ...]) -> list[Located]:
        if (source, name, path) not in self._callees:
            self._callees[source, name, path] = list(dict.fromkeys(self._find_callees(source, name, path)))
        return self._callees[source, name, path]

    def _find_callees(self, source: Source, name: str, path: tuple[str, ...]) -> Iterator[Located]:
        for statement in self.bindings(source, name):
            self.spend(source)
            if found := self.function(source, statement):
                yield from (found, (source, statement))
            elif (
                path
                and isinstance(statement.node, IMPORTS)
                and (module := self._module(source, statement.node))
            ):
                yield from filter(None, [self._named(module, path[-1], None, 0)])
            elif path and isinstance(statement.value, ast.Call):
                yield from filter(None, [self.referred(source, statement, statement.value.func, 0)])


def code_of(statement: Statement) -> ast.AST:
    return statement.value if isinstance(statement.value, ast.Lambda) else statement.node


def by_name(star: Statement, name: str) -> Statement:
    assert isinstance(star.node, ast.ImportFrom)
    if star.parent:
        return star
    node = ast.copy_location(ast.ImportFrom(star.node.module, [ast.alias(name)], star.node.level), star.node)
    return Statement(node, star.block, star.position, guarded=star.guarded)
