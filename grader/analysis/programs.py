"""The text of a top-level statement, with some of its parts blanked and every line where it was."""

import ast
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from grader.analysis import targets
from grader.analysis.linking import Namespace
from grader.analysis.slicing import Slice
from grader.analysis.statements import DEFINITIONS, IMPORTS, Statement, first_line
from grader.sandbox.protocol import Program, Snippet
from grader.submissions.entries import clean_name

_LONGEST_PATH = 260


def snippet(top: Statement, blanked: Iterable[ast.stmt | ast.expr] = ()) -> Snippet:
    node, start = top.node, first_line(top.node)
    if isinstance(node, IMPORTS):
        return Snippet(_import_text(node), top.location)
    # The parser counts columns in bytes.
    lines = [line.encode() for line in top.block.lines[start - 1 : node.end_lineno]]
    lines[-1] = lines[-1][: node.end_col_offset]
    for inner in sorted(blanked, key=lambda inner: (inner.lineno, inner.col_offset), reverse=True):
        first, last = first_line(inner) - start, (inner.end_lineno or inner.lineno) - start
        before, after = lines[first][: inner.col_offset], lines[last][inner.end_col_offset :]
        if first == last:
            lines[first] = before + b"..." + after
        else:
            lines[first : last + 1] = [before + b"(", *[b""] * (last - first - 1), b")" + after]
    margin = lines[0][: node.col_offset]
    lines[0] = lines[0][node.col_offset :]
    if margin.isspace() and hasattr(node, "body"):
        lines[1:] = [line.removeprefix(margin) for line in lines[1:]]
    return Snippet(b"\n".join(lines).decode(), top.block.location(start))


def left_out(top: Statement, kept: Collection[Statement]) -> list[ast.stmt]:
    """The outermost statements inside `top` that are not kept."""
    blanked, pending = [], list(top.children)
    for inner in pending:
        if inner in kept and inner.parent:
            pending += inner.children
        else:
            blanked.append(inner.node)
    return blanked


def _import_text(node: ast.Import | ast.ImportFrom) -> str:
    [alias] = node.names
    text = f"import {alias.name} as {alias.asname}" if alias.asname else f"import {alias.name}"
    return text if isinstance(node, ast.Import) else f"from {'.' * node.level}{node.module or ''} {text}"


def program_of(sliced: Slice, files: Mapping[str, bytes]) -> Program:
    spaces = [sliced.main, *sliced.modules.values()]
    spaces += [aside for space in spaces for aside in (space.on_demand or {}).values()]
    strings = {text for space in spaces for statement in space.kept for text in statement.usage.strings}
    packages = {name.partition(".")[0] for name in sliced.modules}
    return Program(
        main=snippets_of(sliced.main),
        modules={name: snippets_of(space) for name, space in sliced.modules.items()},
        imports=tuple(
            sorted(name for name in sliced.linker.outside if name.partition(".")[0] not in {"", *packages})
        ),
        data=named_files(strings, files),
    )


def snippets_of(space: Namespace) -> tuple[Snippet, ...]:
    tops = _in_order(space)
    waiting = {
        name: aside
        for name, aside in (space.on_demand or {}).items()
        if not all(statement in space.kept for statement in space.finals[name])
    }
    snippets = [_excerpt(top, space, waiting) for top in tops]
    last_binder = {
        name: c for top in tops for c in (top, *top.descendants()) if c in space.kept for name in c.binds
    }
    for name, chain in space.finals.items():
        binder = last_binder.get(name)
        if binder is None or binder.top in {statement.top for statement in chain}:
            continue
        # Something else that was needed has taken the name.
        if name in waiting or not chain:
            snippets.append(Snippet(f"globals().pop({name!r}, None)", binder.location))
        else:
            snippets += [_excerpt(top, space, waiting) for top in dict.fromkeys(c.top for c in chain)]
    for name, aside in waiting.items():
        snippets += [replace(snippet, on_demand=name) for snippet in snippets_of(aside)]
    return tuple(snippets)


def _excerpt(top: Statement, space: Namespace, waiting: Collection[str]) -> Snippet:
    blanked: list[ast.stmt | ast.expr] = [
        *left_out(top, space.kept),
        *space.dropped_defaults.get(top, ()),
    ]
    if isinstance(top.node, DEFINITIONS) and any(read.name in waiting for read in top.usage.later):
        blanked += _prints_of(top, waiting)
    return snippet(top, blanked)


def _prints_of(definition: Statement, names: Collection[str]) -> Iterator[ast.stmt]:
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


def _in_order(space: Namespace) -> list[Statement]:
    """The file's order, except that nothing runs before what it needs."""
    stars = [star for star in space.source.stars if star in space.kept]
    needs: dict[Statement, list[Statement]] = {}
    for statement, needed in space.kept.items():
        # A library's star import must not replace the student's own names.
        first = [] if isinstance(statement.top.node, (*IMPORTS, ast.Try)) else stars
        needs.setdefault(statement.top, []).extend(other.top for other in (*first, *needed))

    def rank(top: Statement) -> tuple[bool, bool, int, str]:
        is_future = isinstance(top.node, ast.ImportFrom) and top.node.module == "__future__"
        return not is_future, top not in space.late_stars, top.position, "".join(top.binds)

    ordered: dict[Statement, None] = {}
    started = set()
    pending = sorted(needs, key=rank, reverse=True)
    while pending:
        if (top := pending[-1]) in started:
            ordered[pending.pop()] = None
        else:
            started.add(top)
            pending += sorted(set(needs[top]) - started, key=rank, reverse=True)
    return list(ordered)


def named_files(strings: Collection[str], files: Mapping[str, bytes]) -> dict[str, bytes]:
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
