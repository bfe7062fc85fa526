"""A submission's files of code, and which of them an import means."""

import ast
import re
import sys
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from pathlib import PurePosixPath

from grader.intake import limits, messages, targets
from grader.intake.clauses import DEFINITIONS, Clause, clauses_of
from grader.intake.formats import Cell
from grader.intake.parsing import Block, Broken
from grader.intake.remarks import Unreadable
from grader.sandbox.protocol import Place

_LIBRARIES = frozenset(
    {
        "numpy",
        "scipy",
        "matplotlib",
        "mpl_toolkits",
        "pylab",
        "pandas",
        "sympy",
        "mpmath",
        "sklearn",
        "seaborn",
    }
    | {"autograd", "jax", "torch", "tensorflow", "numba", "numdifftools", "cvxpy", "cvxopt", "statsmodels"}
    | {"IPython", "google", "tqdm", "plotly"}
)
_COPY_NUMBER = re.compile(r"(?:-(\d{1,3})| ?\((\d{1,3})\))$")


class Source:
    """A script, a notebook, or the file that a `%%writefile` cell makes."""

    def __init__(self, path: str, cells: Sequence[Cell], parts: Sequence[Block | Broken]) -> None:
        self.path = PurePosixPath(path)
        self.cells = cells
        self.broken = [part for part in parts if isinstance(part, Broken)]
        self.clauses = clauses_of(part for part in parts if isinstance(part, Block))
        if len(self.clauses) > limits.STATEMENTS:
            raise Unreadable(messages.TOO_MUCH_CODE.about(Place(path)))
        self.bindings: dict[str, list[Clause]] = {}
        self.changes: dict[str, list[Clause]] = {}
        for clause in self.clauses:
            for name in dict.fromkeys(clause.binds):
                self.bindings.setdefault(name, []).append(clause)
            for name in targets.changed(clause.node):
                self.changes.setdefault(name, []).append(clause)
        self.stars = self.bindings.pop("*", [])
        for only, *others in self.bindings.values():
            # With no other definition to choose from, the condition around this one can only get in the way.
            if only.parent and not others and isinstance(only.node, DEFINITIONS) and not only.in_loop:
                only.parent, only.branches = None, ()

    @property
    def stem(self) -> str:
        return re.sub(r"(?i)\.(py|ipynb)$", "", self.path.stem)

    @property
    def copy_number(self) -> int:
        """Canvas and browsers number a file that arrives again."""
        match = _COPY_NUMBER.search(self.stem)
        return int(match[1] or match[2]) if match else 0

    @cached_property
    def declares_globals(self) -> bool:
        return any("global" in cell.text for cell in self.cells)

    @cached_property
    def definitions(self) -> list[Clause]:
        return [clause for clause in self.clauses if isinstance(clause.node, DEFINITIONS)]

    @cached_property
    def aliases(self) -> dict[str, list[tuple[str, Clause]]]:
        """For each name, the names that are given its value or a view of it."""
        aliases: dict[str, list[tuple[str, Clause]]] = {}
        for clause in self.clauses:
            value = clause.node.iter if isinstance(clause.node, ast.For) else clause.value
            if isinstance(value, ast.Name | ast.Subscript | ast.Attribute) and (
                base := targets.base_name(value)
            ):
                aliases.setdefault(base, []).extend((alias, clause) for alias in clause.binds)
        return aliases


class Sources:
    def __init__(self, sources: Sequence[Source]) -> None:
        self.all = sources
        self._by_name: dict[str, list[tuple[tuple[str, ...], Source]]] = defaultdict(list)
        for source in sources:
            folders = tuple(map(_plain, source.path.parent.parts))
            for stem in {_plain(source.stem), _plain(_COPY_NUMBER.sub("", source.stem))}:
                parts = folders if stem == "__init__" else (*folders, stem)
                if parts:
                    self._by_name[parts[-1]].append((parts, source))
        self._found: dict[tuple[str, Source], Source | None] = {}

    def find(self, module: str, importer: Source) -> Source | None:
        """Folders get flattened and files renamed on the way here, so the nearest match counts."""
        if (module, importer) not in self._found:
            self._found[module, importer] = self._nearest(module, importer)
        return self._found[module, importer]

    def origin(self, node: ast.ImportFrom, importer: Source) -> Source | None:
        return self.find("." * node.level + (node.module or "__init__"), importer)

    def _nearest(self, module: str, importer: Source) -> Source | None:
        wanted = tuple(map(_plain, module.lstrip(".").split(".")))
        if module.partition(".")[0] in _LIBRARIES:
            return None
        found = [(parts, s) for parts, s in self._by_name.get(wanted[-1], ()) if s is not importer]
        if is_library(module):
            found = [(parts, source) for parts, source in found if parts[-len(wanted) :] == wanted]
            found = [(parts, source) for parts, source in found if source.path.parent == importer.path.parent]

        def closeness(candidate: tuple[tuple[str, ...], Source]) -> tuple[int, ...]:
            parts, source = candidate
            return (
                parts[-len(wanted) :] == wanted,
                source.path.suffix.lower() != ".ipynb",
                source.path.parent == importer.path.parent,
                source.path.is_relative_to(importer.path.parent),
                -len(parts),
                source.copy_number,
            )

        return max(found, key=closeness)[1] if found else None


def is_library(module: str) -> bool:
    package = module.partition(".")[0]
    return package in _LIBRARIES or package in sys.stdlib_module_names


def _plain(name: str) -> str:
    return re.sub(r"\W|^(?=\d)", "_", name).casefold()
