"""What the service has a worker do, so that its own process runs no exercise's code and stays quick."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from grader.authoring.assignment.loading import Assignment
from grader.authoring.assignment.settings import AssignmentSettings, CallSettings
from grader.authoring.deal import Deal
from grader.authoring.question import Marks, QuestionKey
from grader.course.batch.work import KeySource, key_of, main_notebook
from grader.course.identity.students import Student
from grader.course.record.parts import Code, Parts, Piece, Typed
from grader.course.record.schema import work_digest
from grader.course.translation import glossary_of
from grader.feedback import Feedback
from grader.key.cache import PackedKey, key_for
from grader.results import Result
from grader.storage import zip_of
from grader.submissions.formats import is_document
from grader.submissions.uploads import Upload, upload_from_bytes
from grader.text import Language, Text, listening
from grader.workers.worker import sandbox

if TYPE_CHECKING:
    from grader.formulas.formula import Formula

HELPERS = 2
"""So many workers may look over uploads, and as many again help with pages, whatever is being graded."""

_PROBE = b"def probe(path):\n    open(path, 'rb').close()\n    return 1\n"


@dataclass(frozen=True)
class ShownBlank:
    name: str
    hint: Text
    choices: Sequence[tuple[Text, Text]]
    """Each as it is written, and as HTML."""
    several: bool


@dataclass(frozen=True)
class ShownQuestion:
    id: str
    title: Text
    points: float
    html: Text
    template: Text
    """The code to fill in, with its import."""
    is_function: bool = True
    has_numbers: bool = False
    """It is worked by hand. With `per_student`, its statement differs from one student to another."""
    variable: str = ""
    blanks: Sequence[ShownBlank] = ()
    in_python: Text | None = None
    """As HTML. With `blanks`, it is not part of `html`."""
    version: str = ""
    """Of the student's own numbers."""
    is_written: bool = False


@dataclass(frozen=True)
class Preview:
    """How a typed answer is read. It says nothing of whether it is right."""

    readings: Sequence[tuple[str, str]]
    """The name of each part, and its value as HTML."""
    faults: Sequence[Feedback]


@dataclass(frozen=True)
class Twin:
    """A by-hand problem with numbers that are nobody's homework."""

    statement: Text
    solution: Text
    """Both as HTML."""
    marks: Marks | None


def statements(packed: PackedKey, deal: Deal | None = None) -> list[ShownQuestion]:
    """By default with the numbers that the key was built with."""
    from grader.by_hand.assigned import instances_for, problems_in, showing
    from grader.key.handout_texts import each_function_once

    key = each_function_once(packed.unpack())
    instances = instances_for(problems_in(packed.settings, key.plugins), deal) if deal else {}
    return [
        _shown(question, instances[question.id].version if question.id in instances else "")
        for question in (showing(key, instances) if deal else key).exercises
    ]


def _shown(question: QuestionKey, version: str) -> ShownQuestion:
    from grader.by_hand.key import HandKey
    from grader.key.model import ExerciseKey
    from grader.kinds.written import WrittenKey

    statement, template, how = question.statement, question.template, question.in_python
    if how := how if question.blanks else None:
        statement = Text(statement.en.replace(how.en, ""), statement.es.replace(how.es, ""))
    if (is_function := isinstance(question, ExerciseKey)) and not template.en.startswith("#"):
        template = Text.same("import numpy as np\n\n\n") + template
    return ShownQuestion(
        question.id,
        question.title,
        question.points,
        _html(statement),
        template,
        is_function,
        isinstance(question, HandKey),
        question.answer_name,
        [ShownBlank(b.name, b.hint, [(c, _html(c)) for c in b.choices], b.several) for b in question.blanks],
        how and _html(how),
        version,
        isinstance(question, WrittenKey),
    )


def _html(markdown: Text) -> Text:
    from reports.statement import statement_html

    return Text(statement_html(markdown.en), statement_html(markdown.es))


def contents(
    source: KeySource | str, file: tuple[str, bytes], bindings: Mapping[str, CallSettings]
) -> Parts | Result:
    """The work that an upload holds; or if it holds none, a result that says why."""
    from grader.grading.survey import survey

    upload = upload_from_bytes("", *file)
    with listening() as said:
        found = survey(key_of(source), upload, bindings)
    if not found.has_work:
        glossary = glossary_of(found.result, said)
        return found.result.model_copy(update={"files": [file[0]], "documents": [], "glossary": glossary})
    # Beside code, other files may be its data, which a later upload of code has no use for.
    names = [name for name in found.documents if is_document(name) or not found.has_code]
    documents = [
        Piece(name=name, digest=work_digest([upload.files[name]]), answered=found.documents[name])
        for name in names
    ]
    if not found.has_code:
        return Parts(documents=documents)
    # An archive that is made again has other bytes. Its files' names matter, since code imports by them.
    named = [ascii(name).encode() + data for name, data in upload.files.items()]
    digest = work_digest(named if named[1:] else upload.files.values())
    code = Code(name=file[0], digest=digest, answered=sorted(found.answered), variables=found.variables)
    return Parts(code=code, documents=documents)


def readings(source: KeySource | str, typed: Mapping[str, Typed]) -> dict[str, Preview]:
    """By variable."""
    from reports.pages.templating import typeset

    def html(read: "Formula | str") -> str:
        return typeset({"text": str(read), "latex": "" if isinstance(read, str) else read.latex()})

    questions = {question.answer_name: question for question in key_of(source).exercises if question.blanks}
    previews = {name: questions[name].preview(answer.value) for name, answer in typed.items()}
    return {
        name: Preview([(part, html(read)) for part, read in marks.readings.items()], marks.diagnoses)
        for name, marks in previews.items()
    }


def practice(
    source: KeySource | str, settings: AssignmentSettings, id: str, number: int, typed: Typed
) -> Twin:
    """The student's own numbers play no part in it."""
    from grader.by_hand.assigned import problems_in
    from grader.by_hand.drawing import twin
    from grader.by_hand.marking import mark_typed

    instance = twin(problems_in(settings, key_of(source).plugins)[id], number)
    marks = mark_typed(instance, typed.value) if typed.entries else None
    return Twin(_html(instance.statement), _html(instance.solution), marks)


def common_handout(assignment: Assignment, language: Language) -> dict[str, bytes]:
    """Its files, without anyone's numbers."""
    from grader.by_hand.assigned import problems_in
    from grader.handout.contents import handout_of

    key = replace(key_for(assignment, public=True), language=language)
    problems = problems_in(assignment.settings, assignment.plugins)
    return handout_of(
        key, assignment.plugins, problems, assignment.source, assignment.settings.requirements
    ).files


def handout(
    assignment: Assignment, language: Language, common: Mapping[str, bytes], deal: Deal, whose: Student | None
) -> bytes:
    """As a zip, with the numbers of the deal."""
    from grader.by_hand.assigned import instances_for, problems_in
    from grader.handout.contents import worksheet_files
    from grader.handout.personal import Copy

    if not (problems := problems_in(assignment.settings, assignment.plugins)):
        return zip_of(common)
    key = replace(key_for(assignment, public=True), language=language)
    copy = Copy(whose, "", instances_for(problems, deal))
    return zip_of({**common, **worksheet_files(copy.key(key), assignment.source)})


def annotated_notebook(upload: Upload, result: Result, links: Sequence[tuple[str, str]] = ()) -> str | None:
    from grader.analysis.submission import load
    from reports.notebook import notebook_page

    if not (notebooks := load(upload).notebooks):
        return None
    name = main_notebook(result, notebooks)
    return notebook_page(notebooks[name], name, result.model_dump(mode="json"), links, "/static/visit.js")


def readable_by_students(paths: list[str]) -> list[str]:
    """Found by trying, in the sandbox, since some places are open to it in full."""
    from grader.analysis.submission import Extract, load
    from grader.problems.case import case
    from grader.sandbox.protocol import Job

    probe = load(upload_from_bytes("", "probe.py", _PROBE)).extract("probe")
    assert isinstance(probe, Extract)
    seen = sandbox().run(Job(probe.program, "probe", ("path",), [case(path=path) for path in paths]))
    return [path for path, run in zip(paths, seen.runs, strict=True) if not run.failure]
