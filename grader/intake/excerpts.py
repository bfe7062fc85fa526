"""The text of a top-level statement, with some of its parts blanked and every line where it was."""

import ast
from collections.abc import Collection, Iterable

from grader.intake.clauses import IMPORTS, Clause, first_line
from grader.sandbox.protocol import Statement


def statement(top: Clause, blanked: Iterable[ast.stmt | ast.expr] = ()) -> Statement:
    node, start = top.node, first_line(top.node)
    if isinstance(node, IMPORTS):
        return Statement(_import_text(node), top.place)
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
    return Statement(b"\n".join(lines).decode(), top.block.place(start))


def left_out(top: Clause, kept: Collection[Clause]) -> list[ast.stmt]:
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
