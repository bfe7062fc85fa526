"""What grading needs of the source notebooks: their cells as students get them, their tests and their files.

It is part of the key, and so holds no solution.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from typing import Literal


@dataclass(frozen=True)
class HandoutCell:
    kind: str
    """`code`, `markdown` or `raw`."""
    text: str
    role: Literal["given", "answer", "locked", "test"] = "given"
    """A student's copy of a locked cell or of a test is set aside, and the assignment's is run."""
    name: str = ""
    """nbgrader's `grade_id`, or the name of Otter's question."""
    id: str = ""

    @property
    def is_prose(self) -> bool:
        return self.kind == "markdown" and self.role != "answer"


@dataclass(frozen=True, kw_only=True)
class Test:
    __test__ = False

    code: str
    public_code: str
    """What students may see of it: all, a part or nothing."""
    points: float
    style: Literal["cell", "doctest", "function"]
    """nbgrader's cell, which may give a number of points; one whose output is compared; or one called."""
    printed: str = ""
    shown: str = ""
    """With `printed`, the output that a doctest must have."""
    hint: str = ""

    @property
    def is_public(self) -> bool:
        return self.code == self.public_code


@dataclass(frozen=True, kw_only=True)
class TestedQuestion:
    __test__ = False

    id: str
    place: int
    """The index of the handout's cell at which its tests run."""
    tests: tuple[Test, ...]
    all_or_nothing: bool = False
    has_hidden: bool = False
    answers: tuple[str, ...] = ()
    """The names that the student defines for it."""


@dataclass(frozen=True)
class WrittenPlace:
    """Among the handout's cells: where a written question starts, and the range of its answer."""

    id: str
    start: int
    first: int
    stop: int


@dataclass(frozen=True, kw_only=True)
class Notebook:
    name: str
    cells: tuple[HandoutCell, ...]
    questions: tuple[TestedQuestion, ...]
    written: tuple[WrittenPlace, ...] = ()
    defined_once: tuple[str, ...] = ()
    """The answers that only one cell defines, so that a student's later definition is a correction."""
    seed: int | None = None
    """Set before each cell: in `seed_variable`, or else in `random` and `np.random`."""
    public_seed: int | None = None
    seed_variable: str = ""

    def public(self) -> "Notebook":
        def shown(question: TestedQuestion) -> TestedQuestion:
            tests = (replace(test, code=test.public_code) for test in question.tests if test.public_code)
            return replace(question, tests=tuple(tests))

        return replace(self, questions=tuple(map(shown, self.questions)), seed=self.public_seed)


@dataclass(frozen=True, kw_only=True)
class Suite:
    notebooks: tuple[Notebook, ...]
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Handed out, and laid beside the student's code in place of the student's copies."""
    hidden_files: Mapping[str, bytes] = field(default_factory=dict)
    student_files: tuple[str, ...] = ()
    """Those of `files` that students fill in, so that their copy counts."""

    @cached_property
    def digest(self) -> str:
        files = [
            {n: sha256(data).hexdigest() for n, data in f.items()} for f in (self.files, self.hidden_files)
        ]
        return sha256(ascii((self.notebooks, files, self.student_files)).encode()).hexdigest()

    def public(self) -> "Suite":
        """All that a student may know."""
        return replace(
            self, notebooks=tuple(notebook.public() for notebook in self.notebooks), hidden_files={}
        )
