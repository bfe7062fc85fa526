"""Finds a written answer in a copy of the instructor's notebook: what the student added where it goes."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from grader.analysis.submission import Submission
from grader.authoring.source.suite import Notebook, Suite, WrittenPlace
from grader.grading.notebook_tests.placing import matching_cells, prose_of
from grader.submissions.formats import decode
from grader.submissions.prose import METADATA, blocks_of
from grader.submissions.written import Found, Landmarks, find_written
from reports.notebooks.document import field, kind_of, listed_cells, parse, source_of

_ADDED_BY_NBGRADER = "timestamp.txt"
_PLACEHOLDERS = (
    *("YOUR ANSWER HERE", "# YOUR CODE HERE\nraise NotImplementedError()"),
    "_Type your answer here, replacing this text._",
)
_OTTERS_END = "<!-- END QUESTION"
_CLOSING = re.compile(r"\s*## (Before you hand in|Antes de entregar|Submission)\n")
# What a handout of ours or of Otter's adds, without its spaces.
_INSTRUCTIONS = re.compile(
    r"##(Beforeyouhandin|Antesdeentregar).{0,200}(thisnotebook|estecuaderno)\.|##SubmissionMakesure.*"
    r"|\*\*.{0,120}`\w*check\(\.\.\.\)`.{0,200}(left|izquierda)\.|.{0,40}(rerunallofthe|runallchecks).{0,20}"
    r"|(#.{0,100})?(grader\.\w+|\w*check)\([^()]*\)|fromcheckimport[\w,]*|-*"
)


def find_in_copies(suite: Suite, submission: Submission, marks: Landmarks) -> Found:
    """Any file that is neither such a copy nor the assignment's own is searched as usual."""
    given = {data.replace(b"\r\n", b"\n") for data in suite.files.values()}
    others = {
        name: data
        for name, data in submission.upload.files.items()
        if PurePosixPath(name).name != _ADDED_BY_NBGRADER and data.replace(b"\r\n", b"\n") not in given
    }
    places = {
        notebook: place for notebook in suite.notebooks for place in notebook.written if place.id == marks.id
    }
    placed, elsewhere = [], []
    for name, data in submission.notebooks.items() if places else ():
        document = parse(decode(data))
        notebook = max(suite.notebooks, key=lambda notebook: len(matching_cells(notebook, document)))
        if (
            2 * len(matching_cells(notebook, document)) <= sum(c.is_prose for c in notebook.cells)
            or name not in others
        ):
            continue
        del others[name]
        if notebook in places:
            cells, blocks = _Cells(notebook, document), blocks_of(name, data) or []
            there, unclaimed = cells.at(places[notebook]), cells.unclaimed()
            placed += [block for block in blocks if block.location.cell in there]
            elsewhere += [block for block in blocks if block.location.cell in unclaimed]
    found = find_written(replace(submission.upload, files=others), marks)
    if placed:
        return replace(found, blocks=placed, is_placed=True)
    return replace(found, blocks=[*found.blocks, *elsewhere], is_placed=False) if elsewhere else found


class _Cells:
    """Those of a student's copy, by number."""

    def __init__(self, notebook: Notebook, document: object) -> None:
        self._notebook, self._matches = notebook, matching_cells(notebook, document)
        self._cells = dict(enumerate(listed_cells(document), 1))
        self._texts = {number: source_of(cell) for number, cell in self._cells.items()}
        self._known = {number for numbers in self._matches.values() for number in numbers}
        given = {prose_of(text) for text in (*(cell.text for cell in notebook.cells), *_PLACEHOLDERS)}
        words = {number: prose_of(text) for number, text in self._texts.items()}
        self._own = {
            n for n, text in words.items() if text not in given and not _INSTRUCTIONS.fullmatch(text)
        }
        self._prose = {number for number, cell in self._cells.items() if kind_of(cell) != "code"}

    def at(self, place: WrittenPlace) -> set[int]:
        """What the student wrote between the statement and whatever the handout has next, or in either."""
        matches = self._matches
        start = max((matches[index][0] for index in sorted(matches) if index < place.first), default=0)
        inside = {number for index in range(place.first, place.stop) for number in matches.get(index, ())}
        ends = self._known - inside | set(filter(self._is_a_boundary, self._cells))
        end = min((number for number in ends if number > start), default=len(self._cells) + 1)
        beside = {number for index in range(place.start, place.first) for number in matches.get(index, ())}
        beside |= {end} if self._texts.get(end, "").startswith(_OTTERS_END) else set()
        return self._own & (inside | set(range(start + 1, end)) | (beside & self._prose))

    def unclaimed(self) -> set[int]:
        """The student's text that stands in no written question, and their code below the last cell."""
        own = self._own.difference(*map(self.at, self._notebook.written))
        closing = min((n for n, text in self._texts.items() if _CLOSING.match(text)), default=0)
        added = min((n for n in self._cells if self._starts_ours(n)), default=closing)
        return {
            number
            for number in own
            if number > min(self._known) and not added <= number < closing
            if number in self._prose or number > max(self._known)
        }

    def _is_a_boundary(self, number: int) -> bool:
        text = self._texts[number]
        return text.startswith(_OTTERS_END) or bool(_CLOSING.match(text)) or self._starts_ours(number)

    def _starts_ours(self, number: int) -> bool:
        """A question that the handout adds after the instructor's."""
        return "question" in field(field(self._cells[number], "metadata", dict), METADATA, dict)
