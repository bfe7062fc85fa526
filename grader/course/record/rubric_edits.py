"""The changes to a rubric that were made at the marking desk. The assignment's file stays as it is."""

from collections.abc import Sequence
from typing import NamedTuple

from grader.course.record.database import Database
from grader.course.record.history import Change, History, now
from grader.results import RubricItem, rubric_score


class RubricEdit(NamedTuple):
    question: str
    filed: RubricItem | None
    """The item as the assignment's file then had it. None for one that was added."""
    edited: RubricItem


def edited_rubric(filed: Sequence[RubricItem], edits: Sequence[RubricEdit]) -> list[RubricItem]:
    """The newest counts: a text or points that changed in the file after the edit are the file's."""
    items = {item.id: item for item in filed}
    for _, earlier, edited in edits:
        if not earlier:
            items.setdefault(edited.id, edited)
        elif item := items.get(edited.id):
            untouched = (name for name in ("text", "points") if getattr(item, name) == getattr(earlier, name))
            items[item.id] = item.model_copy(update={name: getattr(edited, name) for name in untouched})
    return list(items.values())


def best_score(rubric: Sequence[RubricItem]) -> float:
    return rubric_score(item.model_copy(update={"applies": item.points > 0}) for item in rubric)


class RubricEdits:
    def __init__(self, database: Database, history: History) -> None:
        self._database, self._history = database, history

    def of(self, assignment: str) -> list[RubricEdit]:
        query = "SELECT question, filed, edited FROM rubric_edits WHERE assignment = ? ORDER BY rowid"
        read = RubricItem.model_validate_json
        return [
            RubricEdit(question, filed and read(filed), read(edited))
            for question, filed, edited in self._database.rows(query, assignment)
        ]

    def change(
        self,
        assignment: str,
        question: str,
        filed: Sequence[RubricItem],
        rubric: Sequence[RubricItem],
        author: str,
    ) -> None:
        """Make `rubric` the question's. It has every item of `filed`, the rubric in the file."""
        originals = {item.id: item.model_dump_json() for item in filed}
        rows = [(assignment, question, originals.get(item.id), item.model_dump_json()) for item in rubric]
        with self._database.transaction() as writing:
            edits = [edit for edit in self.of(assignment) if edit.question == question]
            before, after = _shown(edited_rubric(filed, edits)), _shown(rubric)
            writing.execute(
                "DELETE FROM rubric_edits WHERE (assignment, question) = (?, ?)", (assignment, question)
            )
            writing.executemany(
                "INSERT INTO rubric_edits VALUES (?, ?, ?, ?)", [r for r in rows if r[2] != r[3]]
            )
            for name in before | after:
                if (earlier := before.get(name, "")) != (value := after.get(name, "")):
                    change = Change(now(), author, "", f"rubric of {question}", earlier, value)
                    self._history.add(assignment, change)


def _shown(rubric: Sequence[RubricItem]) -> dict[str, str]:
    return {item.id: f"{item.text} ({item.points:g})" for item in rubric}
