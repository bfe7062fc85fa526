"""A slice as statements in an order that runs."""

import ast
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from grader.intake import excerpts, targets
from grader.intake.clauses import DEFINITIONS, IMPORTS, Clause
from grader.intake.entries import clean_name
from grader.intake.linking import Namespace
from grader.intake.slicing import Slice
from grader.sandbox.protocol import Program, Statement

_LONGEST_PATH = 260


def program_of(sliced: Slice, files: Mapping[str, bytes]) -> Program:
    spaces = [sliced.main, *sliced.modules.values()]
    spaces += [aside for space in spaces for aside in (space.on_demand or {}).values()]
    strings = {text for space in spaces for clause in space.kept for text in clause.usage.strings}
    packages = {name.partition(".")[0] for name in sliced.modules}
    return Program(
        main=statements_of(sliced.main),
        modules={name: statements_of(space) for name, space in sliced.modules.items()},
        imports=tuple(
            sorted(name for name in sliced.linker.outside if name.partition(".")[0] not in {"", *packages})
        ),
        data=_named_files(strings, files),
    )


def statements_of(space: Namespace) -> tuple[Statement, ...]:
    tops = _in_order(space)
    waiting = {
        name: aside
        for name, aside in (space.on_demand or {}).items()
        if not all(clause in space.kept for clause in space.finals[name])
    }
    statements = [_excerpt(top, space, waiting) for top in tops]
    last_binder = {
        name: c for top in tops for c in (top, *top.descendants()) if c in space.kept for name in c.binds
    }
    for name, chain in space.finals.items():
        binder = last_binder.get(name)
        if binder is None or binder.top in {clause.top for clause in chain}:
            continue
        # Something else that was needed has taken the name.
        if name in waiting or not chain:
            statements.append(Statement(f"globals().pop({name!r}, None)", binder.place))
        else:
            statements += [_excerpt(top, space, waiting) for top in dict.fromkeys(c.top for c in chain)]
    for name, aside in waiting.items():
        statements += [replace(statement, on_demand=name) for statement in statements_of(aside)]
    return tuple(statements)


def _excerpt(top: Clause, space: Namespace, waiting: Collection[str]) -> Statement:
    blanked: list[ast.stmt | ast.expr] = [
        *excerpts.left_out(top, space.kept),
        *space.dropped_defaults.get(top, ()),
    ]
    if isinstance(top.node, DEFINITIONS) and any(read.name in waiting for read in top.usage.later):
        blanked += _prints_of(top, waiting)
    return excerpts.statement(top, blanked)


def _prints_of(definition: Clause, names: Collection[str]) -> Iterator[ast.stmt]:
    """No experiment is worth running for a line that only shows its result, unless printing is the answer."""
    if not any(isinstance(node, ast.Return | ast.Yield) for node in ast.walk(definition.node)):
        return
    lines = {read.line for read in definition.usage.later if read.name in names}
    for node in ast.walk(definition.node):
        is_shown = isinstance(node, ast.Expr) and targets.base_name(node.value) in ("print", "plt", "display")
        if (
            is_shown
            and isinstance(node, ast.Expr)
            and lines & {*range(node.lineno, (node.end_lineno or 0) + 1)}
        ):
            yield node


def _in_order(space: Namespace) -> list[Clause]:
    """The file's order, except that nothing runs before what it needs."""
    stars = [star for star in space.source.stars if star in space.kept]
    needs: dict[Clause, list[Clause]] = {}
    for clause, needed in space.kept.items():
        # A library's star import must not replace the student's own names.
        first = [] if isinstance(clause.top.node, (*IMPORTS, ast.Try)) else stars
        needs.setdefault(clause.top, []).extend(other.top for other in (*first, *needed))

    def rank(top: Clause) -> tuple[bool, bool, int, str]:
        is_future = isinstance(top.node, ast.ImportFrom) and top.node.module == "__future__"
        return not is_future, top not in space.late_stars, top.position, "".join(top.binds)

    ordered: dict[Clause, None] = {}
    started = set()
    pending = sorted(needs, key=rank, reverse=True)
    while pending:
        if (top := pending[-1]) in started:
            ordered[pending.pop()] = None
        else:
            started.add(top)
            pending += sorted(set(needs[top]) - started, key=rank, reverse=True)
    return list(ordered)


def _named_files(strings: Collection[str], files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files that the code names, each where the code looks for it."""
    if len(files) < 2:
        return {}
    by_name = {PurePosixPath(path).name.casefold(): path for path in sorted(files, reverse=True)}
    data = {}
    for text in sorted(text for text in strings if "." in text and len(text) <= _LONGEST_PATH):
        wanted = clean_name(text)
        if path := by_name.get(wanted.rpartition("/")[2].casefold()):
            path = next((other for other in files if f"/{other}".endswith(f"/{wanted}")), path)
            data[wanted] = files[path]
            # The folder may be joined to the name as the code runs.
            data["/".join(path.split("/")[-2:])] = files[path]
    return data
