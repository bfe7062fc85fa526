"""The short comment that goes with a grade in Moodle's worksheet."""

import hashlib
import html
import re

from grader.course.sheets.csv_files import plain
from grader.results import Result
from grader.text import Text
from reports.wording.phrases import phrases_in

_NOTHING = Text("Nothing was handed in.", "No se recibió ninguna entrega.")


def moodle_comment(result: Result) -> str:
    lines = [] if result.files else [_NOTHING.into(result.language)]
    words = phrases_in(result.language)
    overridden = {change.exercise for change in result.adjustments if change.kind == "override"}
    exercises = result.exercises if result.files else []
    causes = [
        e.diagnoses[0].message if e.diagnoses and e.id not in overridden and e.status != "review" else ""
        for e in exercises
    ]
    if len(causes) > 1 and causes[0] and len(set(causes)) == 1:
        # A fault of the whole upload, such as a PDF, is said once.
        lines, causes = causes[:1], [""] * len(causes)
    for exercise, cause in zip(exercises, causes, strict=True):
        if exercise.status != "review" or exercise.id in overridden:
            score = f"{round(exercise.score, 2):g}/{exercise.max_score:g}"
            lines.append(f"{exercise.title or exercise.id}: {score}. {cause}")
        marks = (change for change in result.adjustments if change.exercise == exercise.id)
        lines += [words.rubric_item(item.model_dump()) for mark in marks for item in mark.rubric or ()]
    lines += [change.comment for change in result.adjustments if change.comment]
    paragraphs = (html.escape(" ".join(line.split()), quote=False) for line in lines)
    return "".join("<p>" + re.sub("`([^`]+)`", r"<code>\1</code>", text) + "</p>" for text in paragraphs)


def comment_key(markup: str) -> str:
    """The same after a trip through Moodle, which may change the markup. Empty for an empty comment."""
    words = plain(html.unescape(re.sub(r"<[^>]*>", " ", markup))).replace(" ", "")
    return hashlib.sha256(words.encode()).hexdigest()[:16] if words or "<img" in markup else ""
