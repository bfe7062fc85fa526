"""Finds a written answer in a hand-in.

Showing the marker too much costs a glance, and calling an answer missing costs its points. So an answer is
empty only when nothing that was handed in could be it.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from grader.feedback import Feedback
from grader.submissions import formats
from grader.submissions.prose import Block, blocks_of
from grader.submissions.uploads import Upload

_WITH_POINTS = re.compile(r"(.*?)\s*\([\d.,]+ (?:points?|puntos?)\)")
_CLOSING = ("before you hand in", "antes de entregar")
_OF_THE_HANDOUT = re.compile(r"\bcheck\.py\b|\b_optgrade\b")
_NOT_AN_ANSWER = re.compile(r"<!-- *(?:BEGIN|END) QUESTION.*?-->|^check\(.*\)$", re.MULTILINE)
_DRAWS = re.compile(r"\b(?:plt|matplotlib|pylab|plotly|seaborn)\b")
_DATA_SUFFIXES = {
    *(".csv", ".tsv", ".dat", ".data", ".json", ".npy", ".npz", ".mat", ".pkl", ".h5", ".parquet"),
    *(".toml", ".yml", ".yaml", ".xml", ".cfg", ".ini", ".lock", ".pyc"),
}


@dataclass(frozen=True)
class Landmarks:
    """How a question is known in a student's files."""

    id: str
    titles: Sequence[str]
    given: Sequence[str]
    """What the handout itself says there: the statement and the prompt, in each of their forms."""
    start: str = ""
    until: str = ""
    """The first lines of the question and of what follows it, in the instructor's own notebook."""


@dataclass(frozen=True)
class Found:
    blocks: list[Block]
    is_placed: bool
    """The blocks stand under the question. If not, they are whatever else could be the answer."""
    documents: list[str]
    """The files beside the code in which an answer may be written or photographed."""
    unread: list[Feedback]
    """Why some files were left out."""

    @property
    def is_empty(self) -> bool:
        return not (self.blocks or self.documents or self.unread)


def find_written(upload: Upload, marks: Landmarks) -> Found:
    files, documents = [], []
    for name, data in upload.files.items():
        is_code = formats.is_named_as_code(name) or b'"cell_type"' in data[:2000]
        if is_code and (blocks := blocks_of(name, data)) is not None:
            files += [blocks] * (PurePosixPath(name).name != "check.py")
        elif _may_hold_an_answer(name, data):
            documents.append(name)
    searches = [_Search(blocks, marks) for blocks in files]
    placed = [block for search in searches for block in search.placed()]
    placed = placed or [block for search in searches for block in search.named()]
    elsewhere = [] if placed else [block for search in searches for block in search.elsewhere()]
    unread = [*filter(None, [upload.refusal]), *upload.skipped]
    return Found(placed or elsewhere, not elsewhere, documents, [f for f in unread if f.status != "missing"])


def _may_hold_an_answer(name: str, data: bytes) -> bool:
    path = PurePosixPath(name.lower())
    if path.name == "requirements.txt" or (path.name == "readme.md" and b"check.py" in data):
        return False
    return path.suffix not in _DATA_SUFFIXES and bool(re.search(rb"[^\s\d.,;eE+-]", data))


class _Search:
    """In one notebook or script."""

    def __init__(self, blocks: list[Block], marks: Landmarks) -> None:
        self._blocks, self._marks = blocks, marks
        self._titles = {words_of(title) for title in (marks.id, *marks.titles)} - {""}
        self._starts = [n for n, block in enumerate(blocks) if self._starts_here(block)]

    def placed(self) -> list[Block]:
        """From the question's heading or its answer cell to the next question."""
        return self._own({n for start in self._starts for n in self._section(start, 0)})

    def named(self) -> list[Block]:
        """Under a heading or a first line of the student's own that names the question."""
        return self._own(
            {
                n
                for start, block in enumerate(self._blocks)
                if start not in self._starts and not _is_given(block) and self._names_it(block)
                for n in self._section(start, block.heading[0] if block.heading else 6)
            }
        )

    def elsewhere(self) -> list[Block]:
        """The text and plots below the last question; or all of them, if the file lacks this one."""
        closing = (n for n, block in enumerate(self._blocks) if _is_closing(block))
        first = next(closing, len(self._blocks)) if self._starts else 0
        return [
            block
            for block in self._own(set(range(first, len(self._blocks))))
            if not _is_given(block) and (block.kind != "code" or _shows_something(block))
        ]

    def _starts_here(self, block: Block) -> bool:
        marks = self._marks
        if marks.id in (block.starts, block.answers, block.grade_id):
            return True
        return not block.starts and (self._has_its_title(block) or _begins_with(block, marks.start))

    def _has_its_title(self, block: Block) -> bool:
        text = block.heading[1] if block.heading else ""
        return words_of(titled[1] if (titled := _WITH_POINTS.fullmatch(text)) else text) in self._titles

    def _names_it(self, block: Block) -> bool:
        lines = block.text.strip().splitlines()
        if block.kind == "code":
            if re.search(rf"(?m)^{re.escape(self._marks.id)}[ \t]*=", block.text):
                return True
            lines = [line for line in lines if line.startswith("#")]
        return any(
            f" {title} " in f" {words_of(line[:300])} " for line in lines[:1] for title in self._titles
        )

    def _section(self, start: int, level: int) -> Iterator[int]:
        """It also ends at any heading of this level or a higher one."""
        marks, first = self._marks, self._blocks[start]
        yield start
        for n, block in enumerate(self._blocks[start + 1 :], start + 1):
            is_ours = marks.id in (block.starts, block.answers, block.grade_id)
            if not is_ours and (
                _starts_a_question(block)
                or _is_closing(block)
                or _begins_with(block, marks.until)
                or block.grade_id not in ("", first.grade_id)
                or re.match(r"<!-- *END QUESTION", block.text)
                or (block.heading and block.heading[0] <= level)
            ):
                return
            yield n

    def _own(self, numbers: set[int]) -> list[Block]:
        """These blocks without the handout's words, each paragraph of which is taken out once."""
        paragraphs = (part for text in self._marks.given for part in re.split(r"\n\s*\n|\n(?=#+ )", text))
        left = dict.fromkeys(
            filter(None, (r"\s*+".join(map(re.escape, "".join(p.split()))) for p in paragraphs))
        )
        own = []
        for block in (self._blocks[n] for n in sorted(numbers)):
            text = block.text.partition("\n")[2] if self._has_its_title(block) else block.text
            for pattern in list(left):
                text, removed = re.subn(rf"(?m)^[ \t]*+{pattern}(?!\w)", "", text, count=1)
                if removed:
                    del left[pattern]
            text = _NOT_AN_ANSWER.sub("", text).strip("\n")
            if re.search(r"[^\s#*_\-]", text) or block.outputs:
                own.append(replace(block, text=text))
        return [block for block in own if block.text.strip() or _has_image(block)]


def _starts_a_question(block: Block) -> bool:
    heading = block.heading
    return bool(block.starts or (heading and heading[0] <= 2 and _WITH_POINTS.fullmatch(heading[1])))


def _is_closing(block: Block) -> bool:
    return bool(block.heading and words_of(block.heading[1]) in _CLOSING)


def _is_given(block: Block) -> bool:
    """It is one of the handout's statements or instructions."""
    return _starts_a_question(block) or _is_closing(block) or bool(_OF_THE_HANDOUT.search(block.text[:2000]))


def _begins_with(block: Block, line: str) -> bool:
    wanted = words_of(line)
    return bool(wanted) and any(words_of(own[:2000]) == wanted for own in block.text.split("\n", 3)[:3])


def _has_image(block: Block) -> bool:
    return any(kind.startswith("image/") for output in block.outputs for kind in output.get("data", ()))


def _shows_something(code: Block) -> bool:
    """A plot, saved or not; or in a notebook's cell, a comment at the margin."""
    return _has_image(code) or bool(_DRAWS.search(code.text) or re.search(r"(?m)^(?:#|r?\"{3})", code.text))


def words_of(text: str) -> str:
    """In lower case, without accents or punctuation."""
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters)))
