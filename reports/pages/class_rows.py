"""The class table's rows and the lists of students, for which a template is too slow in a large class."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from html import escape

from markupsafe import Markup

from reports.data import Data
from reports.digest.classroom import ClassDigest, Entry
from reports.wording.characters import visible
from reports.wording.figures import moment, score
from reports.wording.phrases import Phrases

MARKS = {"review": " ?", "error": " !", "timeout": " ∞"}


def class_rows(digest: ClassDigest, links: Mapping[str, str], words: Phrases) -> Markup:
    """Cells leave out their end tags, as HTML allows."""
    layout = words.language, tuple(digest.exercises), digest.has_teams, digest.has_extensions

    def row(entry: Entry, link: str) -> str:
        return f'<tr><th scope="row">{link}{"".join(_cells(entry, digest, words))}\n'

    return rows_of(digest.entries, row, links, layout)


def rows_of(
    entries: Iterable[Entry], write: Callable[[Entry, str], str], links: Mapping[str, str], layout: object
) -> Markup:
    """Each is written only once for a `layout`."""
    rows = []
    for entry in entries:
        if (key := (layout, links[entry.student])) not in entry.written:
            entry.written[key] = write(entry, key[1])
        rows.append(entry.written[key])
    return Markup("".join(rows))


def linked(students: Iterable[str], links: Mapping[str, str]) -> Markup:
    return Markup(" ".join(links.get(student) or escape(visible(student)) for student in students))


def _cells(entry: Entry, digest: ClassDigest, words: Phrases) -> Iterator[str]:
    """All that follows the name."""
    result = entry.result
    yield from (f" <small>{escape(tag)}</small>" for tag in _tags(entry, words))
    yield _text(entry.student)
    if entry.is_ungraded:
        yield '<td class="figure">…' + "<td>" * len(digest.exercises)
    else:
        yield f'<td class="figure"><b>{score(result)}</b>'
        yield from map(_cell, digest.row(result))
    if digest.has_teams:
        yield _text(result.get("team", ""))
    if digest.has_extensions:
        until = result.get("extended_until")
        yield _text(moment(datetime.fromisoformat(until)) if until else "")


def _tags(entry: Entry, words: Phrases) -> Iterator[str]:
    _, result = words.gettext, entry.result
    kinds = {change["kind"] for change in result.get("adjustments", ())}
    if entry.is_queued:
        yield _("queued")
    if entry.is_absent:
        yield _("nothing handed in")
    if entry.needs_review:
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
