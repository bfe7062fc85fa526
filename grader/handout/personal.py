"""The handouts of an assignment with by-hand problems: one for the class, or one for each student."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from grader.authoring.assignment.loading import Assignment
from grader.authoring.deal import WHOLE_CLASS, Deal, Holders
from grader.by_hand.assigned import instances_for, showing
from grader.by_hand.drawing import Instance
from grader.by_hand.practice import solution_page
from grader.by_hand.problem import HandProblem
from grader.course.identity.holders import own_holder
from grader.course.identity.students import Student
from grader.course.sheets.csv_files import write_sheet
from grader.handout.worksheets import title_of
from grader.key.model import Key
from grader.submissions.discovery import safe_id
from grader.text import Language

INDEX_FILE = "handouts.csv"


@dataclass(frozen=True)
class Copy:
    """What one reader gets: a student, or the whole class."""

    student: Student | None
    folder: str
    """Within the output folder. Empty if this is the only copy."""
    instances: Mapping[str, Instance]

    def key(self, public: Key) -> Key:
        """To write the worksheets from."""
        whose = f" · {self.student.name or self.student.id}" if self.student else ""
        return replace(showing(public, self.instances), title=title_of(public) + whose)

    def solutions(self, language: Language) -> str:
        """In Markdown, for the instructor."""
        pages = [f"## {self.student.label}"] if self.student else []
        for each in self.instances.values():
            pages.append(f"### {each.problem.title.into(language)} (`{each.version}`)")
            pages += [each.statement.into(language), solution_page(each.solution.into(language), language)]
        return "\n\n".join(pages)


def copies_for(
    assignment: Assignment, problems: Mapping[str, HandProblem], students: Sequence[Student], *, apart: bool
) -> list[Copy]:
    """Without students, the one for the whole class. With `apart`, each has a folder."""

    def drawn(holders: Holders) -> dict[str, Instance]:
        return instances_for(problems, Deal.of(assignment.seed(), holders)) if problems else {}

    if not students:
        return [Copy(None, "", drawn(WHOLE_CLASS))]
    copies, taken = [], {INDEX_FILE}
    for student in students:
        folder = safe_id(student.id)
        while folder.casefold() in taken:
            folder += "_"
        taken.add(folder.casefold())
        copies.append(Copy(student, folder * apart, drawn(own_holder(student))))
    return copies


def index_of(copies: Sequence[Copy]) -> bytes:
    """Whose each folder is, for a mail merge; and the versions, by which a stray answer can be traced."""
    rows = [["student", "name", "email", "folder", *copies[0].instances]]
    for copy in copies:
        assert copy.student
        who = [copy.student.id, copy.student.name, copy.student.person.email]
        rows.append([*who, copy.folder, *(f"version {each.version}" for each in copy.instances.values())])
    return write_sheet(rows)
