"""Finds the student's copy of a notebook, and the place in it of each of the assignment's cells."""

import ast
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import PurePosixPath

from grader.analysis import targets
from grader.analysis.definitions import is_spare_copy
from grader.analysis.sources import Source
from grader.analysis.submission import Submission
from grader.analysis.top_level import TopLevel, parse_cell, top_level
from grader.authoring.source.suite import Notebook, Suite, TestedQuestion
from grader.submissions.formats import decode
from grader.submissions.prose import METADATA
from grader.submissions.uploads import Upload
from reports.notebooks.document import field, kind_of, listed_cells, parse, source_of

_ADDED_BY_NBGRADER = "timestamp.txt"
_ADDED_BY_A_TOOL = re.compile(r"<!--.*?-->|^_Points:_.*", re.MULTILINE)
_COMMENT_LINE = re.compile(r"^[ \t]*#.*", re.MULTILINE)


class Copy:
    """One of a student's files, beside the notebook that was handed out."""

    def __init__(self, notebook: Notebook, source: Source, data: bytes | None) -> None:
        self.notebook, self.source = notebook, source
        self.tops = top_level(source.statements)
        document = parse(decode(data)) if data else None
        self.is_history = bool(field(field(document, "metadata", dict), METADATA, dict).get("history"))
        """Its cells are those that a kernel has run, in that order."""
        self.matches = _matches(notebook, document)
        """For each cell of the handout, the numbers of the student's cells that are it."""

    @cached_property
    def own(self) -> set[TopLevel]:
        """The statements that are not the handout's."""
        given = _given(self.notebook)
        return {top for top in self.tops if top.snippet.source not in given and not top.is_stub}

    def answers(self, names: Sequence[str]) -> list[TopLevel]:
        return [top for top in self.tops if top in self.own and (top.binds | top.changes) & {*names}]

    def place_of_tests(self, question: TestedQuestion) -> int:
        """How many statements come before them: at their last copy or call, or else as late as may be."""
        cell = self.notebook.cells[question.place]
        places = [self._after(number) for number in self.matches.get(question.place, ())]
        places += [n for n, top in enumerate(self.tops) if _checks(top) in (cell.name, question.id)]
        if not places and (last := parse_cell(cell.text)[0][-1:]) and isinstance(last[0].node, ast.Assert):
            places = [n for n, top in enumerate(self.tops) if top.snippet.source == last[0].snippet.source]
        if not places:
            later = [self.matches[index][0] for index in sorted(self.matches) if index > question.place]
            places = [self._after(later[0] - 1) if later else len(self.tops), self.earliest(question.place)]
        if self.is_history:
            corrected = self.answers(
                [name for name in question.answers if name in self.notebook.defined_once]
            )
            places += [self._after(top.cell.number or 0) for top in corrected]
        return max(places)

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


def own_files(suite: Suite, question_id: str, submission: Submission) -> Upload:
    """The files in which a written answer may be: not the assignment's, nor a copy of another notebook."""
    given = {data.replace(b"\r\n", b"\n") for data in suite.files.values()}

    def is_anothers(name: str) -> bool:
        document = parse(decode(submission.notebooks[name]))
        likeness = [(len(_matches(n, document)), question_id in n.written) for n in suite.notebooks]
        return any(is_its for _, is_its in likeness) and not max(likeness)[1]

    files = {
        name: data
        for name, data in submission.upload.files.items()
        if PurePosixPath(name).name != _ADDED_BY_NBGRADER and data.replace(b"\r\n", b"\n") not in given
        if not (suite.notebooks[1:] and name in submission.notebooks and is_anothers(name))
    }
    return replace(submission.upload, files=files)


def _matches(notebook: Notebook, document: object) -> dict[int, list[int]]:
    known, matches = _landmarks(notebook), dict[int, list[int]]()
    for number, cell in enumerate(listed_cells(document), 1):
        theirs, ours = (field(field(cell, "metadata", dict), key, dict) for key in ("nbgrader", METADATA))
        name = field(theirs, "grade_id", str) or field(ours, "cell", str)
        marks = _marks(name, field(cell, "id", str), kind_of(cell), source_of(cell))
        for index in [known[mark] for mark in marks if mark in known][:1]:
            matches.setdefault(index, []).append(number)
    return matches


def _checks(top: TopLevel) -> str | None:
    """The question of `grader.check("q1")`, or of the self-check's call."""
    match top.node:
        case ast.Expr(ast.Call(function, [ast.Constant(str(name)), *_])):
            return name if targets.last_name(function).endswith("check") else None
    return None


def _marks(name: str, cell_id: str, kind: str, text: str) -> list[tuple[str, str]]:
    """What a cell may be known by, the surest first."""
    words = "".join((_COMMENT_LINE if kind == "code" else _ADDED_BY_A_TOOL).sub("", text).split())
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
