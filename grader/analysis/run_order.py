"""Among statements that run in order: which must be moved ahead, and which a later one depends on."""

import ast
from collections.abc import Collection, Iterable, Sequence

from grader.analysis.reaching_definitions import BUILT_IN
from grader.analysis.top_level import TopLevel
from grader.feedback import Location, Unreadable
from grader.submissions.messages import TOO_MUCH_CODE

_MOST_STEPS = 500_000


class _Definitions:
    """The statement that last bound each name, through which a call reads more names."""

    def __init__(self) -> None:
        self.last: dict[str, TopLevel] = {}
        self._steps_left = _MOST_STEPS

    def add(self, top: TopLevel) -> None:
        self.last |= dict.fromkeys(top.binds, top)

    def reach(self, top: TopLevel) -> tuple[list[str], list[TopLevel]]:
        """The names that running it may read, and the definitions that it may call."""
        names, called = dict.fromkeys(sorted(top.reads)), []
        for name in (pending := list(names)):
            if (binder := self.last.get(name)) is None:
                continue
            called += [binder] * bool(binder.usage.later or binder.is_definition)
            # An instance, or what a function returned, runs that definition's code when it is used.
            made_by = (
                other for other in binder.reads if other in self.last and self.last[other].is_definition
            )
            new = {
                other
                for other in (*(read.name for read in binder.usage.later), *made_by)
                if other not in names
            }
            names |= dict.fromkeys(new)
            pending += sorted(new)
        self._steps_left -= len(names)
        if self._steps_left < 0:
            raise Unreadable(TOO_MUCH_CODE.about(Location(top.cell.file)))
        return list(names), called


def wanted_earlier(tops: Sequence[TopLevel], movable: Sequence[TopLevel]) -> dict[int, list[TopLevel]]:
    """For each place where a name is still undefined, those of the `movable` statements that define it."""
    providers: dict[str, TopLevel] = {}
    for top in reversed(movable):
        providers |= dict.fromkeys(top.binds, top)
    known, moved, has_star = _Definitions(), set[TopLevel](), False

    def provide(reader: TopLevel, ahead: list[TopLevel]) -> None:
        while name := next(filter(is_lacking, known.reach(reader)[0]), None):
            for top in _with_its_changes(name, providers[name], movable):
                if top not in moved:
                    moved.add(top)
                    provide(top, ahead)
                    ahead.append(top)
                    known.add(top)

    def is_lacking(name: str) -> bool:
        if name in known.last or name in BUILT_IN or name not in providers or providers[name] in moved:
            return False
        return not has_star or providers[name].is_definition or providers[name].is_import

    found: dict[int, list[TopLevel]] = {}
    for place, top in enumerate(tops):
        moved.add(top)
        provide(top, found.setdefault(place, []))
        known.add(top)
        has_star |= "*" in top.binds
    return found


def _with_its_changes(name: str, first: TopLevel, tops: Iterable[TopLevel]) -> list[TopLevel]:
    if first.is_definition or first.is_import:
        return [first]
    return [top for top in tops if top.cell is first.cell and name in top.binds | top.changes]


class Dependencies:
    """What the text shows of them. A file or a random generator can carry one that it does not."""

    def __init__(self, tops: Sequence[TopLevel]) -> None:
        self._tops = tops
        self._reads: list[list[str]] = []
        self._writes: list[set[str]] = []
        known = _Definitions()
        for top in tops:
            names, called = known.reach(top)
            # A call such as `np.random.seed(0)` changes a library, but a loop of calls only uses it.
            used = {name for name in top.changes if name in known.last and known.last[name].is_import}
            writes = {*top.binds, *(top.changes - used if top.statement.children else top.changes)}
            for definition in called:
                writes |= definition.usage.assigns | definition.usage.changes
                if definition.usage.changes_argument and isinstance(top.node, ast.Expr):
                    writes |= {name for name in top.reads if name not in definition.binds}
            self._reads.append(names)
            self._writes.append(writes)
            known.add(top)

    def of(self, places: Collection[int]) -> set[int]:
        """These statements, and all that they depend on."""
        needed, live = set(), {"*"}
        for place in range(max(places, default=-1), -1, -1):
            top = self._tops[place]
            if place in places or not live.isdisjoint(self._writes[place]):
                needed.add(place)
                if top.is_definition or isinstance(top.node, ast.Assign):
                    live -= top.binds
                live.update(self._reads[place])
        return needed
