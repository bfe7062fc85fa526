"""A submission's files of code, and which of them an import means."""

import ast
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath

from grader.analysis import targets
from grader.analysis.statements import DEFINITIONS, Statement, statements_of
from grader.feedback import Feedback, Location, Unreadable
from grader.submissions import exports, formats, limits, magics, messages
from grader.submissions.entries import clean_name
from grader.submissions.formats import Cell
from grader.submissions.newer_syntax import Version
from grader.submissions.parsing import Block, Broken, Parser
from grader.submissions.uploads import Upload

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


_HANDOUT_RUNTIME = re.compile(rb"[._]optgrade\b|^\s*(?:from|import) grader\b", re.MULTILINE)


class Source:
    """A script, a notebook, or the file that a `%%writefile` cell makes."""

    def __init__(self, path: str, cells: Sequence[Cell], parts: Sequence[Block | Broken]) -> None:
        self.path = PurePosixPath(path)
        self.cells = cells
        self.broken = [part for part in parts if isinstance(part, Broken)]
        self.statements = statements_of(part for part in parts if isinstance(part, Block))
        if len(self.statements) > limits.STATEMENTS:
            raise Unreadable(messages.TOO_MUCH_CODE.about(Location(path)))
        self.bindings: dict[str, list[Statement]] = {}
        self.changes: dict[str, list[Statement]] = {}
        for statement in self.statements:
            for name in dict.fromkeys(statement.binds):
                self.bindings.setdefault(name, []).append(statement)
            for name in targets.changed(statement.node):
                self.changes.setdefault(name, []).append(statement)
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
        return any(s.usage.assigns for s in self.definitions if "global" in s.text)

    @cached_property
    def definitions(self) -> list[Statement]:
        return [statement for statement in self.statements if isinstance(statement.node, DEFINITIONS)]

    @property
    def defines_functions(self) -> bool:
        lambdas = (statement for statement in self.statements if isinstance(statement.value, ast.Lambda))
        return bool(self.definitions or any(lambdas) or any(fault.name for fault in self.broken))

    @cached_property
    def aliases(self) -> dict[str, list[tuple[str, Statement]]]:
        """For each name, the names that are given its value or a view of it."""
        aliases: dict[str, list[tuple[str, Statement]]] = {}
        for statement in self.statements:
            value = statement.node.iter if isinstance(statement.node, ast.For) else statement.value
            if isinstance(value, ast.Name | ast.Subscript | ast.Attribute) and (
                base := targets.base_name(value)
            ):
                aliases.setdefault(base, []).extend((alias, statement) for alias in statement.binds)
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
                formats.is_named_as_code(source.path.name),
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


@dataclass
class Reading:
    sources: list[Source] = field(default_factory=list)
    notebooks: dict[str, bytes] = field(default_factory=dict)
    cells: dict[tuple[str, int | None], Cell] = field(default_factory=dict)
    faults: list[Feedback] = field(default_factory=list)
    """Why some files of code gave none."""
    others: list[Feedback] = field(default_factory=list)
    """Why each of the remaining files is not code, the likeliest to be the student's work first."""
    notes: list[Feedback] = field(default_factory=list)
    newer: dict[tuple[Cell, int], Version] = field(default_factory=dict)
    """The lines that need a later Python than this one."""
    mends: Mapping[Location, str] = field(default_factory=dict)
    """The texts that are read in place of some lines."""


def read_sources(upload: Upload, mends: Mapping[Location, str] | None = None) -> Reading:
    reading, parser = Reading(mends=mends or {}), Parser()
    names = [name for name, data in upload.files.items() if not _is_handout_runtime(name, data)]
    # The smallest go first, so that one huge file cannot use up the budget of the others.
    code = sorted(filter(formats.is_named_as_code, names), key=lambda name: len(upload.files[name]))
    others = sorted(sorted(set(names) - set(code)), key=formats.likelihood_of_work, reverse=True)
    for group in (code, others):
        is_beside_code = bool(reading.sources)
        for name in group:
            try:
                if is_beside_code and not formats.may_be_code(name):
                    raise formats.Foreign(name)
                _read_file(reading, parser, name, upload.files[name], needs_definition=is_beside_code)
            except Unreadable as error:
                is_damaged = error.feedback.status == "review" and not isinstance(error, formats.Foreign)
                (reading.faults if group is code or is_damaged else reading.others).append(error.feedback)
    reading.sources.sort(key=lambda source: source.path)
    reading.newer = parser.newer
    return reading


def _is_handout_runtime(name: str, data: bytes) -> bool:
    return PurePosixPath(name).name.lower() == "check.py" and bool(_HANDOUT_RUNTIME.search(data[:20_000]))


def _read_file(reading: Reading, parser: Parser, name: str, data: bytes, *, needs_definition: bool) -> None:
    if PurePosixPath(name).name == "__init__.py" and not data.strip():
        return
    cells, is_notebook = formats.read_cells(name, data)
    if sum(len(cell.text) for cell in cells) > limits.CODE_CHARACTERS:
        raise Unreadable(messages.TOO_MUCH_CODE.about(Location(name)))
    if reading.mends:
        mended = (
            [reading.mends.get(c.location(n), line) for n, line in enumerate(c.lines, 1)] for c in cells
        )
        cells = [replace(cell, text="\n".join(lines)) for cell, lines in zip(cells, mended, strict=True)]
    if is_notebook:
        reading.notebooks[name] = data
    file = _File(name, parser)
    for cell in cells:
        for passage in exports.passages(cell):
            file.add(passage, name, may_wrap=True)
    sources = list(file.sources())
    if needs_definition and not any(source.defines_functions for source in sources):
        raise formats.Foreign(name)
    if not any(source.statements or source.broken for source in sources):
        raise Unreadable(messages.NO_CODE.about(Location(name)))
    read = [cell for source in sources for cell in source.cells]
    reading.cells |= {(name, cell.number): cell for cell in (*cells, *read)}
    reading.notes += [messages.PASTED_SIGNS.about(parser.pasted[c]) for c in read if c in parser.pasted][:1]
    reading.sources += sources


class _File:
    """Sorts a file's code into its own source and those that its `%%writefile` cells make."""

    def __init__(self, name: str, parser: Parser) -> None:
        self._name, self._parser, self._unwrapper = name, parser, exports.Unwrapper()
        self._cells: dict[str, dict[Cell, None]] = {name: {}}
        self._parts: dict[str, list[Block | Broken]] = {name: []}

    def add(self, passage: exports.Passage, path: str, *, may_wrap: bool) -> None:
        text, written = magics.cell_body(passage.text)
        if written:
            path = str(PurePosixPath(self._name).parent / clean_name(written))
        if path not in self._parts or (written and not magics.appends(passage.text) and path != self._name):
            self._cells[path], self._parts[path] = {}, []
        self._cells[path][passage.cell] = None
        for part in self._parser.parse(passage.cell, text, passage.offset):
            for piece in self._unwrapper.unwrap(part) if may_wrap and isinstance(part, Block) else [part]:
                if isinstance(piece, exports.Passage):
                    self.add(piece, path, may_wrap=False)
                else:
                    self._parts[path].append(piece)

    def sources(self) -> Iterator[Source]:
        return (Source(path, list(self._cells[path]), parts) for path, parts in self._parts.items())
