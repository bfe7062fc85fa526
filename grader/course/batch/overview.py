"""The files about the whole class: its page, `grades.csv` and the gradebook's manifest."""

from collections.abc import Mapping, Sequence

from grader.course.batch.folder import GRADES_FILE, INDEX_FILE, ClassFolder, writing
from grader.course.batch.students import Course
from grader.course.batch.summaries import Summary
from grader.course.book import MANIFEST_FILE, write_manifest
from grader.course.grades import grades_csv
from grader.course.similarity import Sketch, similar_pairs
from reports.classroom import class_page


def write_overview(
    course: Course, folder: ClassFolder, summaries: Sequence[Summary], references: Mapping[str, Sketch]
) -> None:
    settings, results = course.assignment.settings, [summary.result for summary in summaries]
    distinct = {id(exercise): exercise for result in results for exercise in result.exercises}
    exercises = {
        identity: exercise.model_dump(exclude_defaults=True) for identity, exercise in distinct.items()
    }
    overview = {
        "title": settings.title,
        "language": settings.language,
        "results": [
            result.model_dump(mode="json", exclude={"exercises"})
            | {"needs_review": result.needs_review, "exercises": [exercises[id(e)] for e in result.exercises]}
            for result in results
        ],
        "similar": similar_pairs({s.result.student: s.sketches for s in summaries}, references),
    }
    folder.save(INDEX_FILE, class_page(overview))
    with writing(folder.path / MANIFEST_FILE):
        entries = (student.entry for student in course.students)
        write_manifest(folder.path, settings.title, entries, course.sources)
    folder.save(GRADES_FILE, grades_csv(results))
