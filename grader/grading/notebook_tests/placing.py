"""Finds the student's copy of a notebook, and the place in it of each of the assignment's cells."""

import ast
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import PurePosixPath

from grader.analysis import targets
from grader.analysis.definitions import is_spare_copy
from grader.analysis.sources import Source
from grader.analysis.submission import Submission
from grader.analysis.top_level import TopLevel, parse_cell, top_level
from grader.authoring.source.suite import Notebook, TestedQuestion
from grader.submissions.formats import decode
from grader.submissions.prose import METADATA
from reports.notebooks.document import field, kind_of, listed_cells, parse, source_of

_LEAST_LIKENESS, _MOST_COMPARED = 0.8, 500
_ADDED_BY_A_TOOL = re.compile(r"<!--.{0,200}?-->|^_Points:_.*", re.MULTILINE)
_COMMENT_LINE = re.compile(r"^[ \t]*#.*", re.MULTILINE)


class Copy:
    """One of a student's files, beside the notebook that was handed out."""

    def __init__(self, notebook: Notebook, source: Source, data: bytes | None) -> None:
        self.notebook, self.source = notebook, source
        self.tops = top_level(source.statements)
        document = parse(decode(data)) if data else None
        self.is_history = bool(field(field(document, "metadata", dict), METADATA, dict).get("history"))
        """Its cells are those that a kernel has run, in that order."""
        self.matches = matching_cells(notebook, document)

    @cached_property
    def own(self) -> set[TopLevel]:
        """The statements that are not the handout's."""
        given = _given(self.notebook)
        return {top for top in self.tops if top.snippet.source not in given and not top.is_stub}

    def answers(self, names: Sequence[str]) -> list[TopLevel]:
        return [top for top in self.tops if top in self.own and (top.binds | top.changes) & {*names}]

    def place_of_tests(self, question: TestedQuestion) -> int:
        """How many statements come before them: as in the handout, or else as many as may be."""
        anchors, once = self._anchors[question.id], self.notebook.defined_once
        corrections = self.answers([name for name in question.answers if name in once])
        corrected = self.tops.index(corrections[-1]) + 1 if corrections else 0
        if not anchors:
            later = [self.matches[index][0] for index in sorted(self.matches) if index > question.place]
            anchors = [
                max(self._after(later[0] - 1) if later else len(self.tops), self.earliest(question.place))
            ]
        if self.is_history:
            return max(anchors[-1], self._after(corrections[-1].cell.number or 0) if corrections else 0)
        # A later question may use the same names, so a check repeated below it counts only for a correction.
        following = (q.id for q in self.notebook.questions if q.place > question.place)
        end = next((self._anchors[name][0] for name in following if self._anchors[name]), len(self.tops))
        place = max((anchor for anchor in anchors if anchor <= end), default=anchors[0])
        return next((anchor for anchor in anchors if anchor >= max(place, corrected)), place)

    @cached_property
    def _anchors(self) -> dict[str, list[int]]:
        """The places of each question's test cell, or of the call that checks it."""
        anchors = {}
        for question in self.notebook.questions:
            cell = self.notebook.cells[question.place]
            places = [self._after(number) for number in self.matches.get(question.place, ())]
            places += [n for n, top in enumerate(self.tops) if _checks(top) in (cell.name, question.id)]
            ending = [
                top.snippet.source
                for top in parse_cell(cell.text)[0][-1:]
                if isinstance(top.node, ast.Assert)
            ]
            copied = (n for n, top in enumerate(self.tops) if top.snippet.source in ending)
            anchors[question.id] = sorted(places or copied)
        return anchors

    def earliest(self, index: int) -> int:
        """The place of a handout's cell, or else that just after the cell before it."""
        if index in self.matches:
            return self._after(self.matches[index][0] - 1)
        earlier = [self.matches[other][-1] for other in sorted(self.matches) if other < index]
        return self._after(earlier[-1]) if earlier else 0

    def _after(self, cell_number: int) -> int:
        return sum((top.cell.number or 0) <= cell_number for top in self.tops)


def find_copy(notebook: Notebook, submission: Submission, given: Mapping[str, bytes]) -> Copy:
    """The file with most of the answers, whatever it is called. `given` are the assignment's own files."""
    sources = [source for source in submission.sources.all if source.path.name not in given]
    copies = [
        Copy(notebook, source, submission.notebooks.get(str(source.path)))
        for source in sources or submission.sources.all
    ]
    likest = max(len(copy.matches) for copy in copies)

    def merit(copy: Copy) -> tuple[object, ...]:
        answered = sum(bool(copy.answers(question.answers)) for question in notebook.questions)
        resembles = 2 * len(copy.matches) >= likest
        return (
            resembles and answered > 0,
            answered,
            resembles,
            not is_spare_copy(copy.source),
            copy.source.copy_number,
            copy.source.path.name == PurePosixPath(notebook.name).name,
            len(copy.own),
        )

    return max(copies, key=merit)


def matching_cells(notebook: Notebook, document: object) -> dict[int, list[int]]:
    """For each cell of the handout, the numbers of the student's cells that are it."""
    known, matches = _landmarks(notebook), dict[int, list[int]]()
    unknown: dict[int, set[str]] = {}
    for number, cell in enumerate(listed_cells(document), 1):
        theirs, ours = (field(field(cell, "metadata", dict), key, dict) for key in ("nbgrader", METADATA))
        name = field(theirs, "grade_id", str) or field(ours, "cell", str)
        marks = _marks(name, field(cell, "id", str), kind_of(cell), source_of(cell))
        if (index := next((known[mark] for mark in marks if mark in known), None)) is not None:
            matches.setdefault(index, []).append(number)
        elif kind_of(cell) == "markdown" and len(unknown) < _MOST_COMPARED:
            unknown[number] = _words(source_of(cell))
    # The instructor may have reworded a statement since it was handed out.
    for index, given in enumerate(notebook.cells):
        is_lost = unknown and given.is_prose and index not in matches and index in known.values()
        words = _words(given.text) if is_lost else set()
        likeness = {n: len(words & own) / len(words | own) for n, own in unknown.items() if words}
        if likeness and likeness[number := max(likeness, key=likeness.__getitem__)] >= _LEAST_LIKENESS:
            matches[index] = [number]
            del unknown[number]
    return matches


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d]{2,}", _ADDED_BY_A_TOOL.sub("", text)))


def prose_of(text: str) -> str:
    """Without its spaces, and without what a tool adds to a handout's cell."""
    return "".join(_ADDED_BY_A_TOOL.sub("", text).split())


def _checks(top: TopLevel) -> str | None:
    """The question of `grader.check("q1")`, or of the self-check's call."""
    match top.node:
        case ast.Expr(ast.Call(function, [ast.Constant(str(name)), *_])):
            return name if targets.last_name(function).endswith("check") else None
    return None


def _marks(name: str, cell_id: str, kind: str, text: str) -> list[tuple[str, str]]:
    """What a cell may be known by, the surest first."""
    words = prose_of(_COMMENT_LINE.sub("", text) if kind == "code" else text)
    return [mark for mark in (("name", name), ("id", cell_id), (kind, words)) if mark[1]]


@lru_cache(maxsize=16)
def _landmarks(notebook: Notebook) -> dict[tuple[str, str], int]:
    marks = [(m, n) for n, c in enumerate(notebook.cells) for m in _marks(c.name, c.id, c.kind, c.text)]
    counts = Counter(mark for mark, _ in marks)
    return {mark: index for mark, index in marks if counts[mark] == 1}


@lru_cache(maxsize=16)
def _given(notebook: Notebook) -> set[str]:
    code = (cell.text for cell in notebook.cells if cell.kind == "code")
    return {top.snippet.source for text in code for top in parse_cell(text)[0]}
