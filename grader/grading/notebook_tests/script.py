"""The statements to run: the student's in order, with the assignment's tests and locked cells in place."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from grader.analysis.run_order import Dependencies, wanted_earlier
from grader.analysis.top_level import TopLevel, parse_cell
from grader.authoring.source.suite import Notebook, Test, TestedQuestion
from grader.feedback import Feedback
from grader.grading.notebook_tests.placing import Copy
from grader.submissions import messages


@dataclass(frozen=True)
class Item:
    """One statement, and the test that it is part of, if any."""

    top: TopLevel
    question: TestedQuestion | None = None
    number: int = 0
    """Of the test, among its question's."""
    is_last: bool = False

    @property
    def test(self) -> Test | None:
        return self.question.tests[self.number] if self.question else None

    @property
    def shows(self) -> bool:
        """Whether a notebook would show its value under the cell."""
        is_silenced = self.top.cell.text.rstrip().endswith(";")
        return self.is_last and isinstance(self.top.node, ast.Expr) and not is_silenced

    @property
    def identity(self) -> object:
        """The same in the script with hidden tests and in the one without."""
        return (self.question.id, self.top.snippet.source) if self.question else self.top


class Script:
    """`notebook` may be the copy's without its hidden tests. Nothing after the `graded` questions is run."""

    def __init__(self, copy: Copy, notebook: Notebook, graded: set[str]) -> None:
        self.copy, self.notebook = copy, notebook
        self.notes: dict[str, Feedback] = {}
        """On the answers that are defined more than once, by name."""
        items = self._in_working_order(list(self._placed()))
        last = max(
            (n for n, item in enumerate(items) if item.question and item.question.id in graded), default=-1
        )
        self.items = items[: last + 1]
        self._dependencies = Dependencies([item.top for item in self.items])
        self.needs = {
            q.id: self._dependencies.of(set(self.places(q.id))) for q in notebook.questions if q.id in graded
        }
        """The places of the statements that each question depends on."""

    def places(self, question_id: str) -> list[int]:
        return [n for n, item in enumerate(self.items) if item.question and item.question.id == question_id]

    def _placed(self) -> Iterator[Item]:
        copy, notebook = self.copy, self.notebook
        inserted: dict[int, list[Item]] = {}
        questions = {question.place: question for question in notebook.questions}
        for index, cell in enumerate(notebook.cells):
            if question := questions.get(index):
                inserted.setdefault(copy.place_of_tests(question), []).extend(_items_of(question))
            elif (
                cell.role == "locked"
                and cell.kind == "code"
                and not (copy.is_history and index in copy.matches)
            ):
                inserted.setdefault(copy.earliest(index), []).extend(map(Item, parse_cell(cell.text)[0]))
        left_out = self._replaced | self._superseded()
        for place, top in enumerate(copy.tops):
            yield from inserted.get(place, ())
            yield from [Item(top)] * (top not in left_out)
        yield from inserted.get(len(copy.tops), ())

    @cached_property
    def _replaced(self) -> set[TopLevel]:
        """The student's copies of the cells that are the assignment's, but for an answer written in one."""
        copy, roles = self.copy, ("test",) if self.copy.is_history else ("test", "locked")
        numbers = {
            n for i, found in copy.matches.items() if self.notebook.cells[i].role in roles for n in found
        }
        answers = {top for top in copy.answers(self.notebook.defined_once) if top.is_definition}
        return {top for top in copy.tops if top.cell.number in numbers} - answers

    def _superseded(self) -> set[TopLevel]:
        """A template never beats an answer, and of a function's definitions the last counts."""
        superseded: set[TopLevel] = set()
        for name in self.notebook.defined_once:
            binders = [top for top in self.copy.tops if top.binds == {name} and top not in self._replaced]
            written = [top for top in binders if top in self.copy.own]
            definitions = [top for top in written if top.is_definition]
            if written:
                templates = (t for t in binders if t not in written and (t.is_definition or t.is_stub))
                superseded.update(t for t in templates if t.is_definition or t.cell is not written[0].cell)
            if definitions[1:] and not self._wraps(definitions[-1], name):
                superseded.update(definitions[:-1])
                last = definitions[-1].statement.location
                self.notes[name] = messages.LAST_DEFINITION.about(last, name=name, count=len(definitions))
        return superseded

    def _wraps(self, definition: TopLevel, name: str) -> bool:
        """Whether it calls the earlier function of its name, which was kept under another."""
        called = {read.name for read in definition.usage.later} - {name}
        kept = (top for top in self.copy.tops if not top.is_definition and top.binds & called)
        return any(name in top.reads for top in kept)

    def _in_working_order(self, items: list[Item]) -> list[Item]:
        """What is used before it is defined comes from further down, or at last from the handout."""
        given = (cell.text for cell in self.notebook.cells if cell.kind == "code" and cell.role == "given")
        movable = [item.top for item in items if not item.question]
        movable += [
            top for top in self.copy.tops if top in self._replaced and (top.is_definition or top.is_import)
        ]
        movable += [top for text in given for top in parse_cell(text)[0]]
        ahead = wanted_earlier([item.top for item in items], movable)
        # A class that was made twice would disown its first instances. Anything else runs in its place too.
        once = {top for tops in ahead.values() for top in tops if isinstance(top.node, ast.ClassDef)}
        ordered: list[Item] = []
        start = 0
        for place, item in enumerate(items):
            before = items[place - 1] if place else None
            if not (before and before.question and not before.is_last):
                start = len(ordered)
            ordered[start:start] = map(Item, ahead[place])
            start += len(ahead[place])
            ordered += [item] * (item.top not in once)
        return ordered


def _items_of(question: TestedQuestion) -> Iterator[Item]:
    for number, test in enumerate(question.tests):
        tops = parse_cell(test.code)[0]
        yield from (Item(top, question, number, top is tops[-1]) for top in tops)
