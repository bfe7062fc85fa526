"""The variables that an edit of a statement may use, and what is known of their values."""

import ast
import builtins
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property

from grader.analysis.targets import imported_as, last_name
from grader.edits.listing import Listing, Site, variable_name
from grader.sandbox.trials import Sort

Sorts = Mapping[tuple[int, str], Sort]
"""By the number of a `def`, or -1 at the top level, and the name of a variable."""

SCALARS, ARRAYS = ("integer", "number"), ("vector", "matrix")

_SORTS_OF_CALLS: dict[str, Sort] = {
    **dict.fromkeys(("norm", "float", "det", "trace", "inner"), "number"),
    **dict.fromkeys(("len", "int", "argmin", "argmax", "matrix_rank"), "integer"),
    **dict.fromkeys(("outer", "eye", "identity", "inv", "pinv", "cholesky"), "matrix"),
    **dict.fromkeys(("range", "enumerate", "zip", "append", "any", "all", "isinstance"), "other"),
    "solve": "vector",
}
_KEEP_THEIR_SORT = ("abs", "sqrt", "copy", "array", "asarray", "sign", "log", "exp", "transpose")
UNIMPORTED = '__import__("numpy")'
"""NumPy, in a program that does not import it."""
_HAND_ON = ("copy", "array", "asarray", "float")
_BUILT_IN = frozenset(vars(builtins)) | {"display", "get_ipython", "__file__"}


def only_shows(site: Site) -> bool:
    """Whether it is a print, a docstring or the like, in which no slip matters."""
    node = site.node
    if not isinstance(node, ast.Expr):
        return isinstance(node, ast.Pass | ast.Raise | ast.Assert)
    is_print = isinstance(node.value, ast.Call) and last_name(node.value) in ("print", "pprint", "display")
    return is_print or isinstance(node.value, ast.Constant)


class Scope:
    """One function, or the top level of all the files."""

    def __init__(self, listing: Listing, function: Site | None, sorts: Sorts, outer: "Scope | None") -> None:
        self.function, self.outer, self._sorts = function, outer, sorts
        self._known_sorts: dict[str, Sort] = {}
        self.sites = [site for site in listing.sites if site.function is function]
        arguments = (
            ast.walk(function.node.args) if function and isinstance(function.node, ast.FunctionDef) else ()
        )
        self.parameters = [node.arg for node in arguments if isinstance(node, ast.arg)]
        self.assigned: dict[str, list[Site]] = {name: [] for name in self.parameters}
        for site in self.sites:
            for name in _bound_by(site):
                self.assigned.setdefault(name, []).append(site)
        inner = [site for site in (function.inside() if function else listing.sites) if not only_shows(site)]
        self.reads = Counter(name for site in inner for name in site.reads)

    @cached_property
    def unused(self) -> set[str]:
        """The variables and parameters that nothing reads."""
        counters = {name for site in self.sites if site.is_loop for name in site.stores}
        return {name for name in self.assigned if not self.reads[name]} - counters - {"_", "self"}

    @cached_property
    def makes_copies(self) -> bool:
        """Whether its author copies arrays, and so means to change them in place."""
        return any(getattr(part, "attr", "") == "copy" for site in self.sites for part in site.parts)

    @cached_property
    def works_in_place(self) -> bool:
        """Whether the program may change an array anywhere. If not, no copy makes a difference."""
        if self.outer:
            return self.outer.works_in_place
        return any(_may_work_in_place(site) for top in self.sites for site in (top, *top.inside()))

    @cached_property
    def floats(self) -> list[float]:
        """Those that are written in it."""
        parts = (part for site in self.sites for part in site.parts if isinstance(part, ast.Constant))
        return sorted({part.value for part in parts if isinstance(part.value, float)})

    @cached_property
    def numpy(self) -> str:
        """The name under which NumPy is known here."""
        for site in self.sites:
            for alias in site.node.names if isinstance(site.node, ast.Import) else ():
                if alias.name == "numpy":
                    return alias.asname or alias.name
        return self.outer.numpy if self.outer else UNIMPORTED

    @cached_property
    def only_compared(self) -> set[str]:
        """The variables that are read in comparisons alone."""
        comparisons = (part for site in self.sites for part in site.parts if isinstance(part, ast.Compare))
        sides = Counter(variable_name(side) for one in comparisons for side in (one.left, *one.comparators))
        return {name for name, count in sides.items() if count == self.reads[name]}

    @cached_property
    def copies(self) -> dict[str, list[str]]:
        """For each variable, those that are given its value as it is. Such names are easily confused."""
        found: dict[str, list[str]] = {}
        for node in (site.node for site in self.sites if isinstance(site.node, ast.Assign)):
            targets, values = (getattr(side, "elts", [side]) for side in (node.targets[0], node.value))
            for target, value in zip(targets, values, strict=False):
                while isinstance(value, ast.Call) and last_name(value) in _HAND_ON:
                    value = value.args[0] if value.args else getattr(value.func, "value", None)
                if variable_name(value) and variable_name(target):
                    found.setdefault(variable_name(value), []).append(variable_name(target))
        return found

    @cached_property
    def opposites(self) -> list[set[str]]:
        """Each variable that is given another's negative, with that other."""
        nodes = (site.node for site in self.sites if isinstance(site.node, ast.Assign))
        negated = ((n.targets[0], n.value.operand) for n in nodes if isinstance(n.value, ast.UnaryOp))
        return [names for pair in negated if all(names := set(map(variable_name, pair)))]

    def are_kin(self, one: str, other: str) -> bool:
        return other in self.copies.get(one, ()) or one in self.copies.get(other, ())

    def parameters_of(self, function: str) -> list[str]:
        """Those of a function that the student defined."""
        for node in (site.node for site in self.assigned.get(function, ())):
            if isinstance(node, ast.FunctionDef):
                return [argument.arg for argument in (*node.args.args, *node.args.kwonlyargs)]
        return self.outer.parameters_of(function) if self.outer else []

    def knows(self, name: str) -> bool:
        if name in self.assigned or "*" in self.assigned or "." in name:
            return True
        return self.outer.knows(name) if self.outer else name in _BUILT_IN

    def sort(self, name: str) -> Sort:
        if name not in self._known_sorts:
            self._known_sorts[name] = self._sort(name)
        return self._known_sorts[name]

    def _sort(self, name: str) -> Sort:
        if name not in self.assigned and self.outer:
            return self._sorts.get((self._number, name)) or self.outer.sort(name)
        nodes = [site.node for site in self.assigned.get(name, ())]
        if any(isinstance(node, ast.Import | ast.ImportFrom | ast.ClassDef) for node in nodes):
            return "other"
        is_function = any(isinstance(node, ast.FunctionDef) for node in nodes)
        return "function" if is_function else self._sorts.get((self._number, name), "")

    def variables_at(self, site: Site) -> dict[str, Sort]:
        """Those that may have a value when the statement runs."""
        found = self.outer.inherited if self.outer else {}
        own = (name for name, sites in self.assigned.items() if self._is_set(name, sites, site))
        attributes = (name for name in self.reads if "." in name and self.function)
        found = found | {name: self.sort(name) for name in (*own, *attributes)}
        return {name: sort for name, sort in found.items() if name not in ("_", "self", "*")}

    @cached_property
    def inherited(self) -> dict[str, Sort]:
        """The variables that it offers to the functions inside it."""
        own = {name: self.sort(name) for name in self.assigned if "." not in name}
        return (self.outer.inherited if self.outer else {}) | {n: s for n, s in own.items() if s != "other"}

    def sort_of(self, node: ast.AST) -> Sort:
        """What an expression probably gives."""
        if name := variable_name(node):
            return self.sort(name)
        match node:
            case ast.Constant(value):
                return "integer" if type(value) is int else "number" if type(value) is float else "other"
            case ast.UnaryOp(ast.USub() | ast.UAdd(), inner) | ast.Attribute(inner, "T"):
                return self.sort_of(inner)
            case ast.BinOp(left, ast.MatMult(), right):
                return self._product(left, right)
            case ast.BinOp(left, operator, right):
                sorts = {self.sort_of(left), self.sort_of(right)}
                order: tuple[Sort, ...] = ("matrix", "vector", "list", "", "number", "other", "function")
                whole: Sort = "number" if isinstance(operator, ast.Div) else "integer"
                return next((sort for sort in order if sort in sorts), whole)
            case ast.Subscript(inner, index):
                return self._item(self.sort_of(inner), index)
            case ast.Call():
                return self._returned(node)
            case ast.IfExp() | ast.Attribute():
                return ""
        return "list" if isinstance(node, ast.List | ast.ListComp) else "other"

    @property
    def _number(self) -> int:
        return self.function.number if self.function else -1

    def _is_set(self, name: str, sites: list[Site], here: Site) -> bool:
        if name in self.parameters or "." in name:
            return True
        loop = here.loops[:1] or ((here,) if here.is_loop else ())
        return any(site.number < here.number or (loop and site.loops[:1] == loop) for site in sites)

    def _product(self, left: ast.expr, right: ast.expr) -> Sort:
        products: dict[tuple[Sort, Sort], Sort] = {
            ("vector", "vector"): "number",
            ("matrix", "vector"): "vector",
            ("vector", "matrix"): "vector",
            ("matrix", "matrix"): "matrix",
        }
        return products.get((self.sort_of(left), self.sort_of(right)), "")

    def _item(self, whole: Sort, index: ast.expr) -> Sort:
        indices = index.elts if isinstance(index, ast.Tuple) else [index]
        taken = sum(self.sort_of(one) == "integer" for one in indices)
        sorts: list[Sort] = ["matrix", "vector", "number", "number"]
        return sorts[min(sorts.index(whole) + taken, 3)] if whole in ARRAYS else ""

    def _returned(self, call: ast.Call) -> Sort:
        name, operands = last_name(call), call.args
        if isinstance(call.func, ast.Attribute) and variable_name(call.func.value) != self.numpy:
            operands = [call.func.value, *operands] if name in ("dot", "copy") else operands
        if name in ("dot", "matmul") and len(operands) == 2:
            return self._product(*operands)
        if name in ("maximum", "minimum", "max", "min", "clip") and operands[1:]:
            return self.sort_of(ast.BinOp(operands[0], ast.Add(), operands[1]))
        if name in _KEEP_THEIR_SORT and operands:
            sort = self.sort_of(operands[0])
            return "" if sort == "list" else "number" if sort == "integer" else sort
        if name in _SORTS_OF_CALLS:
            return _SORTS_OF_CALLS[name]
        return self._results.get(name, "")

    @cached_property
    def _results(self) -> dict[str, Sort]:
        """What each function gave, where its result was assigned."""
        return {
            last_name(site.node.value): self.sort_of(site.node.targets[0])
            for site in reversed(self.sites)
            if isinstance(site.node, ast.Assign) and isinstance(site.node.value, ast.Call)
        }


def scopes_of(listing: Listing, sorts: Sorts) -> list[Scope]:
    """The top level, and then each function."""
    scopes: dict[Site | None, Scope] = {None: Scope(listing, None, sorts, None)}
    for site in listing.sites:
        if isinstance(site.node, ast.FunctionDef):
            scopes[site] = Scope(listing, site, sorts, scopes[site.function])
    return list(scopes.values())


def _may_work_in_place(site: Site) -> bool:
    if isinstance(site.node, ast.AugAssign) and type(getattr(site.node.value, "value", None)) is not int:
        return True
    if isinstance(site.node, ast.Expr) and not only_shows(site) and last_name(site.node.value) != "append":
        return True
    return any(
        (isinstance(part, ast.Subscript) and isinstance(part.ctx, ast.Store))
        or getattr(part, "arg", "") == "out"
        for part in site.parts
    )


def _bound_by(site: Site) -> Iterator[str]:
    node = site.node
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield from [] if site.parent and isinstance(site.parent.node, ast.ClassDef) else [node.name]
    elif isinstance(node, ast.Import | ast.ImportFrom):
        yield from (imported_as(alias) for alias in node.names)
    else:
        inner = {name for part in site.parts for name in own_names(part)}
        yield from (name for name in site.stores if name not in inner)


def own_names(node: ast.AST) -> list[str]:
    """The variables of a comprehension or a `lambda`."""
    if isinstance(node, ast.Lambda):
        return [argument.arg for argument in ast.walk(node.args) if isinstance(argument, ast.arg)]
    targets = [generator.target for generator in getattr(node, "generators", ())]
    return [name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name)]
