import csv
import io

from grader.course.book import Entry, Gradebook, Graded
from grader.results import ExerciseResult, Result


def result(student="ana", bfgs=4.0, newton=10.0, status="partial", **fields):
    exercises = [
        ExerciseResult(id="bfgs", score=bfgs, max_score=10, status=status),
        ExerciseResult(id="newton", score=newton, max_score=10, status="passed"),
    ]
    fields = {"files": ["work.py"], **fields}
    return Result(student=student, score=bfgs + newton, max_score=20, exercises=exercises, **fields)


def lms_book(lms, *results, title="Tarea 2"):
    """The students' LMS ids are 11, 12, ..."""
    entries = (Entry(student=r.student, name=r.name, lms=lms, lms_id=n) for n, r in enumerate(results, 11))
    return Gradebook(title, list(map(Graded, entries, results)))


def cells(content, encoding="utf-8-sig", delimiter=","):
    return list(csv.reader(io.StringIO(content.decode(encoding), newline=""), delimiter=delimiter))
