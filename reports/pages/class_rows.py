"""The class table's rows and the lists of students, for which a template is too slow in a large class."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from html import escape

from markupsafe import Markup

from reports.data import Data
from reports.digest.classroom import ClassDigest, is_absent, is_ungraded
from reports.wording.characters import visible
from reports.wording.figures import moment, score
from reports.wording.phrases import Phrases

MARKS = {"review": " ?", "error": " !", "timeout": " ∞"}


def class_rows(digest: ClassDigest, links: Mapping[str, str], words: Phrases) -> Markup:
    """Cells leave out their end tags, as HTML allows."""
    cells: dict[int, str] = {}

    def cell(exercise: Data | None) -> str:
        """Those with the same outcome often share one object."""
        return cells.get(id(exercise)) or cells.setdefault(id(exercise), _cell(exercise))

    def row(result: Data) -> Iterator[str]:
        yield f'<tr><th scope="row">{links[result["student"]]}'
        yield from (f" <small>{escape(tag)}</small>" for tag in _tags(result, words))
        yield _text(result["student"])
        if is_ungraded(result):
            yield '<td class="figure">…' + "<td>" * len(digest.exercises)
        else:
            yield f'<td class="figure"><b>{score(result)}</b>'
            yield from map(cell, digest.row(result))
        if digest.has_teams:
            yield _text(result.get("team", ""))
        if digest.has_extensions:
            until = result.get("extended_until")
            yield _text(moment(datetime.fromisoformat(until)) if until else "")

    return Markup("\n".join("".join(row(result)) for result in digest.results))


def linked(students: Iterable[str], links: Mapping[str, str]) -> Markup:
    return Markup(" ".join(links[student] for student in students))


def _tags(result: Data, words: Phrases) -> Iterator[str]:
    _, kinds = words.gettext, {change["kind"] for change in result.get("adjustments", ())}
    if result.get("is_queued"):
        yield _("queued")
    if is_absent(result):
        yield _("nothing handed in")
    if result.get("needs_review"):
        yield _("needs review")
    if result.get("has_time_left"):
        yield _("extension running")
    elif result.get("extended_until"):
        yield _("extension")
    if "late" in kinds:
        yield _("late")
    if kinds & {"override", "bonus"}:
        yield _("adjusted")
    if "excused" in kinds:
        yield _("excused")


def _text(text: str) -> str:
    return f'<td class="text">{escape(visible(text))}'


def _cell(exercise: Data | None) -> str:
    if not exercise:
        return "<td>"
    status = exercise["status"]
    shown = "–" if status == "missing" and not exercise["score"] else score(exercise)
    return f'<td class="{escape(status)}">{shown}{MARKS.get(status, "")}'
