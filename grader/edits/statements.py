"""The edits of whole statements: one is assigned otherwise, dropped, moved, indented or added."""

import ast
from collections.abc import Iterator, Mapping

from grader.edits.expressions import likeness
from grader.edits.listing import (
    INDENT,
    JUMPS,
    PASS_OF_A_LOOP,
    Change,
    Edit,
    Kind,
    Place,
    Site,
    lines_of,
    variable_name,
)
from grader.edits.scope import ARRAYS, SCALARS, Scope, only_shows
from grader.edits.splicing import SUM, Splice, Splicer, symbol, tightness
from grader.sandbox.trials import Sort

Gap = tuple[Site, Place]
"""Where a statement can be put."""

_FIXED = ast.FunctionDef | ast.ClassDef | ast.Import | ast.ImportFrom | ast.Global | ast.Nonlocal
_USUAL_IMPORTS = {
    **{"np": "import numpy as np", "numpy": "import numpy", "math": "import math", "copy": "import copy"},
    **dict.fromkeys(("LA", "la", "linalg"), "import numpy.linalg as {}"),
}


def assignments(s: Splicer, scope: Scope, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    """Other ways for a statement to store what it computes."""
    match s.root:
        case ast.Assign([ast.Name() | ast.Subscript() | ast.Attribute() as target], value):
            if isinstance(target, ast.Subscript) or variable_name(target) in variables:
                start = s.sign_between(target, value)[0]
                for sign, cost in (("+", 2.5), ("-", 3.5), ("*", 3.5)):
                    yield Splice(cost + 2 * (not s.site.loops), "assignment", start, start, sign)
        case ast.AugAssign(target, operator, value):
            start, old = s.sign_between(target, value)[0], symbol(operator)
            for new in {"+": "-*", "-": "+", "*": "/+", "/": "*"}.get(old, ""):
                is_sign = {old, new} == {"+", "-"}
                yield Splice(1 if is_sign else 3, "sign" if is_sign else "operator", start, start + 1, new)
            yield Splice(3, "assignment", start, start + len(old), "")
            if scope.sort_of(target) not in SCALARS:
                binds = tightness(ast.BinOp(target, operator, value))
                fresh = f"= {s.text(target)} {old} {s.text(value, max(binds, SUM) + 1)}"
                yield Splice(1.4, "copy", start, s.end, fresh)
        case ast.Expr(ast.Compare(ast.Name() | ast.Subscript() as left, [ast.Eq()], [right])):
            yield Splice(0, "assignment", *s.sign_between(left, right), "=")
        case ast.Expr(ast.Yield() | ast.YieldFrom()):
            pass
        case ast.Expr(value) if scope.function and getattr(getattr(value, "func", 0), "attr", "") != "append":
            read = s.site.reads
            for name in scope.assigned:
                yield Splice(1.5 if name in read else 4, "unused_result", s.start, s.start, f"{name} = ")
            yield Splice(1.5, "unused_result", s.start, s.start, "return ")
        case ast.Return(None):
            yield from (Splice(3.5, "missing_part", s.end, s.end, f" {name}") for name in variables)


def rearrangements(site: Site, scope: Scope) -> Iterator[Edit]:
    """The statement dropped, under another keyword, or moved to where it may well belong."""
    node, parent = site.node, site.parent
    if isinstance(node, _FIXED) or parent is None:
        return
    yield _instead(5.5 if site.blocks else 3.6, "extra_line", site, "pass")
    if isinstance(node, ast.Break | ast.Continue):
        yield _instead(2.2, "keyword", site, "continue" if isinstance(node, ast.Break) else "break")
    if isinstance(node, ast.If | ast.While) and not node.orelse:
        header, *body = (text for text in _text(site) if text != INDENT + PASS_OF_A_LOOP)
        if isinstance(node, ast.If):
            yield _instead(3, "keyword", site, f"while{header[2:]}", INDENT + PASS_OF_A_LOOP, *body)
        elif site.loops or not _needs_a_loop(*site.blocks[0][1]):
            yield _instead(4.5, "keyword", site, f"if{header[5:]}", *body)
    if isinstance(node, ast.If) and len(node.orelse) == 1 and isinstance(node.orelse[0], ast.If):
        [inner] = site.blocks[1][1]
        changes = Change(site, "after", tuple(_text(inner))), Change(inner, "instead", ("pass",))
        yield Edit(3.5, "keyword", changes, (inner.origin,))
    block = _effective(site.siblings)
    place = block.index(site)
    before, after = block[:place], block[place + 1 :]
    if isinstance(node, ast.If) and after and isinstance(after[0].node, ast.If) and not node.orelse:
        joined = (*_text(site), "else:", *(INDENT + text for text in _text(after[0])))
        changes = Change(site, "instead", joined), Change(after[0], "instead", ("pass",))
        yield Edit(3.5, "keyword", changes, (after[0].origin,))
    gaps: list[tuple[float, Kind, Gap]] = []
    if parent is not site.function:
        gaps.append((3.4 if after else 1.8, "position" if after else "indentation", (parent, "after")))
        gaps.append((3.8 if before else 2.8, "position", (parent, "before")))
    if before:
        gaps += [(cost, "indentation", gap) for cost, gap in _ends_inside(before[-1], 2)]
    for later in (later for later in after if later.is_loop):
        inside = later.blocks[0][1]
        gaps += [(3, "position", (inside[0], "before")), (3.4, "position", (inside[-1], "after"))]
        gaps += [(3.1, "position", (one, "after")) for one in inside[:-1] if one.changes & site.uses]
    gaps += [
        (2.6 + n / 4, "position", (other, "after")) for n, other in enumerate(after) if _meet(site, other)
    ]
    earlier = enumerate(reversed(before))
    gaps += [(2.7 + n / 4, "position", (other, "before")) for n, other in earlier if n and _meet(site, other)]
    yield from _moves(site, gaps)
    if after and before and parent is not site.function:
        rest = [site, *after]
        yield from _moved(rest, 3.2, "indentation", (parent, "after"))
    if after and before and before[-1].blocks:
        for count in range(1, min(len(after), 3) + 1):
            yield from _moved(
                [site, *after[:count]], 3.4, "indentation", (before[-1].blocks[-1][1][-1], "after")
            )


def far_moves(site: Site, scope: Scope) -> Iterator[Edit]:
    """The statement moved into another block, beside one that it shares a variable with."""
    if isinstance(site.node, _FIXED) or site.is_loop or not scope.function:
        return
    inside = set(site.inside())
    others = [o for o in _effective(scope.sites) if o.siblings is not site.siblings and o not in inside]
    places: tuple[Place, ...] = ("before", "after")
    yield from _moves(
        site, [(5.5, "position", (o, place)) for o in others if _meet(site, o) for place in places]
    )


def missing_statements(scope: Scope, *, likely: bool) -> Iterator[Edit]:
    """A statement added. The `likely` ones renew a variable that a loop leaves stale, or end the function."""
    sites = _effective(scope.sites)
    if not scope.function or not sites:
        return
    if likely and not isinstance((last := _effective(scope.function.blocks[0][1])[-1]).node, ast.Return):
        yield from (_added(3, f"return {name}", (last, "after")) for name in scope.assigned)
    for site in (site for site in scope.sites if likely and site is site.siblings[-1] and not site.loops):
        match site.node:
            case ast.Expr(ast.Call(ast.Name("print"), [*_, shown])) if not isinstance(shown, ast.Constant):
                yield _instead(2.5, "unused_result", site, f"return {site.text.of(shown)}")
    for site in sites:
        is_last = site is _effective(site.siblings)[-1]
        if isinstance(site.node, JUMPS) or not (site.loops or (site.parent is not scope.function)):
            continue
        variables = scope.variables_at(site) | {name: scope.sort(name) for name in site.stores}
        fresh = set(site.stores)
        if is_last and site.loops and site.parent is not site.loops[-1] and not likely:
            yield _added(5, "break", (site, "after"))
        for name in (name for name in variables if name in scope.assigned and scope.reads[name]):
            is_stale = bool(site.loops) and name not in site.loops[-1].changes
            was_set = bool(scope.assigned[name])
            if likely == (is_stale and was_set):
                for cost, text, read in _renewals(name, scope, variables):
                    if is_last or read & fresh:
                        cost += (0 if likely else 2.5) + 0.2 * (not read & fresh)
                        yield _added(cost - 1.5 * bool(read & scope.unused), text, (site, "after"))
        yield from (
            _as_in_other_branches(site, scope, variables) if likely else _repetitions(site, sites, is_last)
        )
    yield from () if likely else _kept_values(scope, sites)


def spared_arguments(scope: Scope) -> Iterator[Edit]:
    """A parameter that a loop overwrites is left alone, and the rest of that pass has a new variable."""
    for name in (name for name in scope.parameters if scope.sort(name) == "number"):
        for site in (s for s in scope.assigned[name] if s.loops and isinstance(s.node, ast.Assign)):
            changes = []
            for later in (one for one in site.loops[-1].inside() if one.number >= site.number):
                s = Splicer(later)
                uses = [
                    n
                    for n in (s.expressions if later.head or not later.blocks else ())
                    if variable_name(n) == name
                ]
                uses = [
                    n for n in uses if later is not site or isinstance(getattr(n, "ctx", None), ast.Store)
                ]
                splices = sorted(
                    (s.put(0, "variable", use, f"{name}_k") for use in uses), key=lambda x: x.start
                )
                changes += [s.change(splices)] * bool(splices)
            yield Edit(2.5, "variable", tuple(changes), (site.origin,))


def missing_imports(scope: Scope) -> Iterator[Edit]:
    """The import of a library that is used under its usual name."""
    for name in (name for name in scope.reads if name in _USUAL_IMPORTS and not scope.knows(name)):
        user = next((site for site in scope.sites if name in site.reads), None)
        top = user
        while top and top.parent:
            top = top.parent
        if user and top:
            yield Edit(
                -1, "import", (Change(top, "before", (_USUAL_IMPORTS[name].format(name),)),), (user.origin,)
            )


def _renewals(
    name: str, scope: Scope, variables: Mapping[str, Sort]
) -> Iterator[tuple[float, str, set[str]]]:
    """Statements that give a variable its next value, each with its cost and what it reads."""
    sort = scope.sort(name)
    if sort == "integer":
        yield 2.6, f"{name} += 1", set()
    for other, its in variables.items():
        if other == name or its in ("function", "other"):
            continue
        if sort == "list" and its in ("vector", "number"):
            yield 3.2, f"{name}.append({other}{'.copy()' * (its == 'vector')})", {other}
        elif its == sort or not (its and sort):
            yield 3.9 - 2 * likeness(name, other), f"{name} = {other}", {other}
        if sort == "number" and its == "number" and other in scope.parameters:
            yield 4.2, f"{name} *= {other}", {other}
    for site in scope.assigned[name]:
        if isinstance(site.node, ast.Assign) and variable_name(site.node.targets[0]) == name:
            s, read = Splicer(site), set(site.reads)
            yield 3.6, site.text.of(site.node), read
            for node in s.expressions[1:]:
                if (old := variable_name(node)) and scope.sort(old) in (*ARRAYS, "number"):
                    for new in (
                        new for new, its in variables.items() if its == scope.sort(old) and new != old
                    ):
                        [text] = s.change([s.put(0, "variable", node, new)]).lines
                        yield 4 - likeness(old, new), text, {new}


def _as_in_other_branches(site: Site, scope: Scope, variables: Mapping[str, Sort]) -> Iterator[Edit]:
    """What is assigned together with this statement's target elsewhere, and not in this block."""
    if not (isinstance(site.node, ast.Assign) and site.parent and isinstance(site.parent.node, ast.If)):
        return
    here, own = _targets(site.siblings), set(_targets([site]))
    blocks = {
        id(s.siblings): s.siblings for s in scope.sites if s.parent and isinstance(s.parent.node, ast.If)
    }
    others = [targets for block in blocks.values() if own & (targets := _targets(block)).keys()]
    for target, node in {
        t: node for targets in others for t, node in targets.items() if t not in here
    }.items():
        for name, sort in variables.items():
            if name != target and sort == (scope.sort_of(node) or sort) and sort in ("number", "vector"):
                yield _added(4.2 - likeness(target, name), f"{target} = {name}", (site, "after"))


def _targets(block: list[Site]) -> dict[str, ast.expr]:
    assigned = ((site, t) for site in block if isinstance(site.node, ast.Assign) for t in site.node.targets)
    return {
        site.text.of(part): part for site, target in assigned for part in getattr(target, "elts", [target])
    }


def _repetitions(site: Site, sites: list[Site], is_last: bool) -> Iterator[Edit]:
    """What another branch does to an item or a list, done here too."""
    for other in sites if is_last else ():
        node = other.node
        if other.siblings is not site.siblings and isinstance(node, ast.Expr | ast.AugAssign):
            yield _added(5.5, other.text.of(node), (site, "after"))


def _kept_values(scope: Scope, sites: list[Site]) -> Iterator[Edit]:
    """An item stored beside its fellow, and an old value saved before it is overwritten."""
    items = [part for site in sites for part in site.parts if isinstance(part, ast.Subscript)]
    holders = dict.fromkeys(variable_name(item.value) for item in items if isinstance(item.ctx, ast.Store))
    for site in (site for site in sites if site.loops):
        variables = scope.variables_at(site)
        for item in (p for p in site.parts if isinstance(p, ast.Subscript) and isinstance(p.ctx, ast.Store)):
            index = site.text.of(item.slice)
            values = [name for name, sort in variables.items() if sort in ("number", "vector")]
            values += [f"{f}({site.text.of(item)})" for f, sort in variables.items() if sort == "function"]
            for holder in (holder for holder in holders if holder and holder != variable_name(item.value)):
                yield from (_added(5.5, f"{holder}[{index}] = {value}", (site, "after")) for value in values)
        for name in site.stores:
            for other in scope.assigned:
                if other != name and scope.sort(other) == scope.sort(name) and scope.reads[other]:
                    cost = 5.5 - 2 * (other not in site.loops[-1].changes) - likeness(name, other)
                    yield _added(cost, f"{other} = {name}", (site, "before"))


def _effective(block: list[Site]) -> list[Site]:
    return [site for site in block if not only_shows(site)] or block


def _ends_inside(site: Site, cost: float) -> Iterator[tuple[float, Gap]]:
    """The places that a line below a compound statement reaches by being indented."""
    if site.blocks and not isinstance(site.node, _FIXED):
        last = site.blocks[-1][1][-1]
        yield cost, (last, "after")
        yield from _ends_inside(last, cost + 0.8)


def _meet(one: Site, other: Site) -> bool:
    """Whether the order of two statements may matter."""
    is_shared = one.changes & (other.uses | other.changes) or one.uses & other.changes
    return bool(one.may_leave or other.may_leave or is_shared)


def _needs_a_loop(*sites: Site) -> bool:
    jumps = (
        one
        for site in sites
        for one in (site, *site.inside())
        if isinstance(one.node, ast.Break | ast.Continue)
    )
    return any(jump.loops == sites[0].loops for jump in jumps)


def _moves(site: Site, gaps: list[tuple[float, Kind, Gap]]) -> Iterator[Edit]:
    for cost, kind, gap in gaps:
        yield from _moved([site], cost + 0.5 * bool(site.blocks), kind, gap)


def _moved(sites: list[Site], cost: float, kind: Kind, gap: Gap) -> Iterator[Edit]:
    is_dead = gap[1] == "after" and isinstance(gap[0].node, JUMPS)
    if is_dead or any(isinstance(site.node, _FIXED) for site in sites):
        return
    if gap[0].loops or not _needs_a_loop(*sites):
        gone = [Change(site, "instead", ("pass",)) for site in sites]
        text = tuple(text for site in sites for text in _text(site))
        yield Edit(cost, kind, (Change(*gap, text), *gone), (sites[0].origin,))


def _text(site: Site) -> list[str]:
    return [line.text for line in lines_of(site)]


def _instead(cost: float, kind: Kind, site: Site, *lines: str) -> Edit:
    return Edit(cost, kind, (Change(site, "instead", lines),), (site.origin,))


def _added(cost: float, text: str, gap: Gap) -> Edit:
    site, place = gap
    beside = [site, *site.inside()][-1 if place == "after" else 0]
    return Edit(cost, "missing_line", (Change(site, place, (text,)),), (beside.origin,))
