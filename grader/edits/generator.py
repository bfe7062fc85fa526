"""All the small edits of a program, in rounds: the usual slips, and then the rare ones."""

import ast
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, combinations, product

from grader.edits import additions, statements
from grader.edits.expressions import rewrites
from grader.edits.formulas import applications
from grader.edits.listing import Edit, Listing, Site, variable_name
from grader.edits.scope import Scope, Sorts, only_shows, scopes_of
from grader.edits.splicing import Splice, Splicer
from grader.edits.templates import Formula

_REVIVES, _ORPHANS = -2.5, 1.5
"""What is added to the cost of an edit that uses an unused variable, and of one that leaves one unused."""
_EVERYWHERE, _LIKELY, _CONTEXT = 0.7, 3, 10
_SIMPLE = ast.Assign | ast.AugAssign | ast.AnnAssign | ast.Return | ast.Expr


class Edits:
    """The edits of one program.

    `sorts` narrow them down, `may_change` says of which statements, and `optional` parameters may go unused.
    """

    def __init__(
        self,
        listing: Listing,
        sorts: Sorts | None = None,
        may_change: Callable[[Site], bool] = lambda _: True,
        optional: Collection[str] = (),
    ) -> None:
        self.scopes = scopes_of(listing, sorts or {})
        for scope in self.scopes:
            scope.unused.difference_update(optional)
        self._may_change = may_change
        self._seen: set[object] = set()
        self.listed: list[Edit] = []
        """Those of the rounds so far."""

    def imports(self) -> list[Edit]:
        return [edit for scope in self.scopes for edit in statements.missing_imports(scope)]

    def usual(self) -> list[Edit]:
        """A changed sign, operator, name, number or bracket, and a line out of place."""
        edits: list[Edit] = []
        for scope in self.scopes:
            across: dict[str, list[Edit]] = {}
            repeated: dict[str, dict[Site, Edit]] = {}
            for s in self._splicers(scope):
                variables = scope.variables_at(s.site)
                unused = {name: sort for name, sort in variables.items() if name in scope.unused}
                splices = [
                    *rewrites(s, scope, variables),
                    *additions.common_additions(s, scope),
                    *additions.additions_of(s, scope, unused),
                    *additions.to_a_bare_value(s, scope, variables),
                    *additions.conditions(s, scope, variables),
                    *additions.tolerances(s, scope),
                    *additions.namesakes(s, scope, variables),
                    *statements.assignments(s, scope, variables),
                ]
                priced = list(_priced(s, scope, splices))
                edits += priced
                edits += _everywhere(s, splices, across)
                edits += _working_copies(s, scope)
                edits += _opposites(s, scope, splices)
                for splice, edit in zip(splices, priced, strict=True):
                    if edit.cost <= _LIKELY and (context := _context(s, splice)):
                        repeated.setdefault(context, {}).setdefault(s.site, edit)
            edits += filter(None, map(_joined, across.values()))
            edits += filter(None, (_joined([*each.values()], 1) for each in repeated.values()))
            for site in scope.sites if scope.function else ():
                edits += () if only_shows(site) else statements.rearrangements(site, scope)
            edits += statements.missing_statements(scope, likely=True)
            edits += statements.spared_arguments(scope)
        return self._new(edits)

    def rare(self, formulas: Sequence[Formula] = ()) -> list[Edit]:
        """A factor, a term or a line added, a line moved far, and a formula replaced by one of these."""
        edits: list[Edit] = []
        for scope in self.scopes:
            for s in self._splicers(scope):
                variables = scope.variables_at(s.site)
                splices = chain(
                    additions.rare_additions(s, scope),
                    additions.additions_of(s, scope, variables),
                    applications(s, scope, formulas),
                )
                edits += _priced(s, scope, splices)
                edits += _two_at_once(s, list(rewrites(s, scope, variables)))
                edits += statements.far_moves(s.site, scope)
            edits += statements.missing_statements(scope, likely=False)
        return self._new(edits)

    def orphans(self, edit: Edit) -> bool:
        """Whether it takes away the last use of a variable that the student computed."""
        site, place, lines = edit.changes[0]
        scope = next(scope for scope in self.scopes if scope.function is site.function)
        kept = re.findall(r"[\w.]+", " ".join(lines))
        kept += [name.partition(".")[0] for name in kept]
        only_here = (name for name in site.reads if scope.reads[name] == site.reads.count(name))
        is_within = place in ("instead", "head") and len(edit.changes) == 1
        return is_within and any(scope.assigned.get(name) and name not in kept for name in only_here)

    def _splicers(self, scope: Scope) -> Iterator[Splicer]:
        for site in scope.sites:
            is_open = (site.head or isinstance(site.node, _SIMPLE)) if scope.function else is_constant(site)
            if is_open and not only_shows(site) and self._may_change(site):
                yield Splicer(site)

    def _new(self, edits: list[Edit]) -> list[Edit]:
        """The cheapest first, and each text once."""
        new = []
        for edit in sorted(edits, key=lambda edit: edit.cost):
            if edit.changes not in self._seen:
                self._seen.add(edit.changes)
                new.append(edit)
        self.listed += new
        return new


def is_constant(site: Site) -> bool:
    """Whether it gives a global a number or a `lambda`, so that running it again is harmless."""
    node = site.node
    if site.parent or not (isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)):
        return False
    calls = (part for part in site.parts if isinstance(part, ast.Call))
    is_plain = all(ast.unparse(call.func).endswith("sqrt") for call in calls)
    return isinstance(node.value, ast.Lambda) or (
        is_plain and isinstance(node.value, ast.BinOp | ast.Constant)
    )


def _priced(s: Splicer, scope: Scope, splices: Iterable[Splice]) -> Iterator[Edit]:
    own = set(s.site.stores)
    for splice in splices:
        revives = splice.brings in scope.unused and splice.brings not in own
        orphans = splice.drops in scope.assigned and scope.reads[splice.drops] == 1
        # An argument that is ignored has a constant or another argument in its place, seldom a result.
        is_odd = splice.brings in scope.parameters and bool(scope.assigned.get(splice.drops))
        cost = splice.cost + _REVIVES * revives * (0.3 if is_odd else 1) + _ORPHANS * orphans
        yield s.edit(splice, cost, revives and splice.brings not in scope.parameters)


def _working_copies(s: Splicer, scope: Scope) -> Iterator[Edit]:
    """Each parameter of a repeated statement replaced by its copy, as `b - a` by `right - left`."""
    if s.site.loops or s.site.is_loop:
        read = (node for node in s.expressions if variable_name(node) in scope.parameters)
        copied = ((node, scope.copies.get(variable_name(node), ())) for node in read)
        splices = [s.put(_LIKELY - 1, "variable", node, copies[0]) for node, copies in copied if copies]
        yield from [_all_of(s, sorted(splices, key=lambda splice: splice.end))] if splices[1:] else ()


def _opposites(s: Splicer, scope: Scope, splices: list[Splice]) -> Iterator[Edit]:
    """A sign with a variable that is somewhere the other's negative, as `x - t * g` for `x + t * d`."""
    if swaps := [one for one in splices if {one.brings, one.drops} in scope.opposites]:
        yield from _pairs(
            s, product((one for one in splices if one.kind == "sign" and one.cost <= 1), swaps), 0
        )


def _two_at_once(s: Splicer, splices: list[Splice]) -> Iterator[Edit]:
    """A variable with a sign, as when −g is written for d, or with another variable."""
    signs = [splice for splice in splices if splice.kind == "sign"]
    variables = sorted(
        (one for one in splices if one.kind == "variable" and one.cost <= 3), key=lambda x: x.cost
    )
    others = combinations(variables[:12] if s.site.head else (), 2)
    return _pairs(s, chain(product(signs, variables), others), 1.5)


def _pairs(s: Splicer, pairs: Iterable[tuple[Splice, Splice]], cost: float) -> Iterator[Edit]:
    for pair in pairs:
        first, second = sorted(pair, key=lambda splice: splice.start)
        if first.end <= second.start:
            edit = s.edit(pair[1], first.cost + second.cost + cost, False)
            yield edit._replace(changes=(s.change([first, second]),))


def _everywhere(s: Splicer, splices: list[Splice], across: dict[str, list[Edit]]) -> Iterator[Edit]:
    """Each rule applied all over a statement, and two variables that trade places. `across` gathers them."""
    by_rule: dict[str, list[Splice]] = {}
    for splice in sorted((splice for splice in splices if splice.rule), key=lambda splice: splice.end):
        group = by_rule.setdefault(splice.rule, [])
        if not group or group[-1].end <= splice.start:
            group.append(splice)
    for rule, group in by_rule.items():
        shared = group[0].kind in ("product", "name", "copy", "integers") or rule == "^**"
        if group[1:] or shared:
            edit = _all_of(s, group)
            yield from [edit] * bool(group[1:])
            if shared:
                across.setdefault(rule, []).append(edit)
    names = dict.fromkeys(filter(None, map(variable_name, s.site.parts)))
    for one, other in combinations(names, 2):
        if (there := by_rule.get(f"{one}>{other}")) and (back := by_rule.get(f"{other}>{one}")):
            yield _all_of(s, sorted(there + back, key=lambda splice: splice.end))._replace(kind="order")


def _all_of(s: Splicer, group: list[Splice]) -> Edit:
    first = s.edit(group[0], group[0].cost + _EVERYWHERE * (group[0].kind != "transpose"), False)
    return first._replace(changes=(s.change(group),))


def _context(s: Splicer, splice: Splice) -> str:
    """A splice with the text around it, by which the same one is known in a formula that is written twice."""
    before = s.source[max(splice.start - _CONTEXT, s.start) : splice.end]
    after = s.source[splice.end : min(splice.end + _CONTEXT, s.end)]
    return f"{before}\0{splice.text}\0{after}" if len(before + after) > 1.5 * _CONTEXT else ""


def _joined(edits: list[Edit], each: float = 2) -> Edit | None:
    """One rule applied all over a function."""
    if len(edits) < 2:
        return None
    changes, at = (
        tuple(chain.from_iterable(part)) for part in zip(*((e.changes, e.at) for e in edits), strict=True)
    )
    return Edit(edits[0].cost + each * len(edits), edits[0].kind, changes, at)
