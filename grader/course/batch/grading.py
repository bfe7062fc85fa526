"""Grades a class into its folder, doing only what that folder lacks."""

from collections.abc import Callable
from dataclasses import dataclass

from grader.course.batch import marking
from grader.course.batch.folder import ClassFolder
from grader.course.batch.overview import write_overview
from grader.course.batch.references import reference_sketches
from grader.course.batch.students import Course, Student
from grader.course.batch.summaries import Summary, summarise
from grader.course.batch.work import KeySource
from grader.errors import InputError
from grader.key.cache import PackedKey, Recipe
from grader.key.fingerprint import installation_fingerprint
from grader.results import ExerciseResult, Result
from grader.workers.pool import WorkerDied, WorkerPool, Workers, in_threads

Progress = Callable[[int, int], None]
"""Is told how many students are done, and of how many."""


@dataclass(frozen=True)
class Outcome:
    results: list[Result]
    """Without evidence, checks, plots or source."""
    graded: int
    """How many were graded now. The rest were already in the folder."""
    removed: list[str]
    """Those whom the folder had, and who are no longer in the class."""


def grade_class(
    course: Course,
    folder: ClassFolder,
    pool: WorkerPool,
    cluster: Workers | None = None,
    progress: Progress = lambda done, total: None,
) -> Outcome:
    """Keys are built by `pool`, which also grades unless there is a cluster. An error closes both."""
    folder.prepare(course.submissions)
    outcomes: dict[str, ExerciseResult] = {}
    summaries = {s.id: kept.sharing(outcomes) for s in course.students if (kept := _kept(course, folder, s))}
    pending = [student for student in course.students if student.id not in summaries]
    graded = 0
    if pending:
        progress(len(summaries), len(course.students))
        workers, key_of = cluster or pool, _keys(course, pool)

        def mark(student: Student) -> tuple[Summary, bool]:
            task, earlier = course.task(student), folder.result(student.id)
            if earlier and task.is_answered_by(earlier):
                marked, is_new = marking.report(workers, earlier, task), False
            else:
                marked, is_new = marking.mark(workers, key_of(student), task), True
            folder.mark_unfinished()
            folder.save_student(student.id, marked.files)
            return marked.summary, is_new

        with in_threads(mark, pending, workers) as finished:
            for summary, is_new in finished:
                summaries[summary.result.student] = summary.sharing(outcomes)
                graded += is_new
                progress(len(summaries), len(course.students))
    ordered = [summaries[student.id] for student in course.students]
    write_overview(course, folder, ordered, reference_sketches(course.assignment, pool))
    return Outcome([summary.result for summary in ordered], graded, folder.keep_only(summaries))


def _kept(course: Course, folder: ClassFolder, student: Student) -> Summary | None:
    """What the folder has, if that is up to date."""
    if not (result := folder.result(student.id)):
        return None
    task = course.task(student)
    if not (task.is_answered_by(result) and folder.has_reports(result)):
        return None
    return None if task.adjust and task.adjust(result) != result else summarise(result)


def _keys(course: Course, pool: WorkerPool) -> Callable[[Student], KeySource]:
    """The common key is built in any case, to find a fault of the assignment before anyone is graded."""
    common = packed_key(Recipe.of(course.assignment, course.seed), pool)
    if not common.settings.per_student:
        return lambda student: common
    return lambda student: Recipe.of(course.assignment, course.seed, student.id) if student.handin else common


def packed_key(recipe: Recipe, pool: WorkerPool) -> PackedKey:
    """The workers build the exercises that the cache lacks. An error closes the pool."""

    def build(part: Recipe) -> bytes:
        try:
            return pool.run(Recipe.dumps, part)
        except WorkerDied as error:
            name = part.settings.exercise[0].id
            raise InputError(
                f"{part.origin}: exercise {name!r}: its cases cannot be built: {error}."
            ) from None

    # Or every thread would work it out at once.
    installation_fingerprint()
    numbered = list(enumerate(recipe.parts()))
    with in_threads(lambda item: (item[0], item[1].stored(build)), numbered, pool) as built:
        return PackedKey(recipe.settings, recipe.digest, tuple(part for _, part in sorted(built)))
