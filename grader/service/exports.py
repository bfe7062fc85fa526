"""The gradebook and the LMS exports, from the attempts that count."""

import re
from dataclasses import dataclass, field

from grader.course.batch.tasks import REPORT_FILE
from grader.course.book import Entry, Gradebook, Graded
from grader.course.grades import grades_csv
from grader.course.lms.canvas import fill_gradebook, gradebook_csv
from grader.course.lms.exporting import Export, match_rows, warning
from grader.course.lms.moodle import feedback_zip, fill_worksheet
from grader.course.roster import IDENTITY_COLUMNS, identities
from grader.course.sheets.csv_files import read_sheet
from grader.results import Result
from grader.service.counted_attempt import standings
from grader.service.course import Course
from grader.service.served_assignment import ServedAssignment
from grader.service.tokens import INSTRUCTOR
from reports.student import student_page


@dataclass(frozen=True)
class _WithReports(Gradebook):
    reports: dict[str, bytes] = field(default_factory=dict)

    def feedback(self, student: str) -> dict[str, bytes]:
        return {REPORT_FILE: self.reports[student]} if student in self.reports else {}


class Exports:
    def __init__(self, course: Course, offering: ServedAssignment) -> None:
        self._course, self._offering = course, offering
        self._submissions = course.submissions.of_class(offering.name)
        self._standings = standings(offering, self._submissions)
        ungraded = {submission.student for submission in self._submissions if not submission.summary}
        results = [
            _provisional(s.result) if s.result.student in ungraded else s.result for s in self._standings
        ]
        students = [Graded(_entry(offering, result.student), result) for result in results]
        self._book = Gradebook(offering.title, students)

    def grades(self) -> bytes:
        return grades_csv(result for _, result in self._book)

    def canvas(self, gradebook: bytes, filename: str) -> Export:
        return self._warned(
            fill_gradebook(self._book, gradebook, filename) if gradebook else gradebook_csv(self._book)
        )

    def moodle(self, worksheet: bytes, filename: str) -> Export:
        return self._warned(fill_worksheet(self._book, worksheet, filename))

    def moodle_feedback(self, worksheet: bytes, filename: str) -> Export:
        """Nothing was downloaded from Moodle, so the folders are named after the worksheet's rows."""
        rows = identities(read_sheet(worksheet, filename, IDENTITY_COLUMNS, ["id"]), None)
        owners = match_rows(self._book, rows)
        folders = {
            owners[
                row.index
            ].entry.student: f"{re.sub('[_.~]', ' ', person.name).strip()}_{person.id}_assignsubmission_file_"
            for row, person in rows
            if row.index in owners and person.lms == "moodle"
        }
        students = [
            Graded(Entry(student=entry.student, lms="moodle", lms_folder=folders.get(entry.student)), result)
            for entry, result in self._book
        ]
        reports = {
            result.student: student_page(result.model_dump(mode="json")).encode()
            for counted, *_ in self._standings
            if counted and (result := self._course.result_for(INSTRUCTOR, counted))
        }
        return self._warned(feedback_zip(_WithReports(filename, students, reports=reports)))

    def _warned(self, export: Export) -> Export:
        waiting = {s.student for s in self._submissions if s.is_waiting}
        stale = {s.student for s in self._submissions if self._offering.is_outdated(s)}
        warnings = warning("Still being graded, so their grades may change", sorted(waiting))
        warnings += warning("Graded before the assignment changed", sorted(stale))
        return Export(export.content, warnings + export.warnings)


def _provisional(result: Result) -> Result:
    """Work that waits to be graded must not be exported as an absence, or as a final grade."""
    undecided = [exercise.model_copy(update={"status": "review"}) for exercise in result.exercises]
    return result.model_copy(update={"exercises": undecided, "files": result.files or ["ungraded"]})


def _entry(offering: ServedAssignment, student: str) -> Entry:
    """Moodle gives each assignment its own ids, so the roster's must not rule out a row of another."""
    entry = offering.students[student]
    return entry.model_copy(update={"lms": None, "lms_id": None}) if entry.lms == "moodle" else entry
