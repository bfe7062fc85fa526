"""A class in Markdown. The table of students comes last, since a long summary loses its end."""

from collections.abc import Iterator

from reports.data import Data
from reports.digest.classroom import ClassDigest, Mistake, review_reasons
from reports.summaries.escaping import literal, prose, table
from reports.wording.figures import number, percent, score_out_of
from reports.wording.phrases import Phrases

_MOST_NAMES = 15
_MOST_MISTAKES = 10


def class_blocks(overview: Data, words: Phrases) -> Iterator[str]:
    _ = words.gettext
    digest = ClassDigest(overview)

    def name(student: str) -> str:
        return literal(digest.names.get(student, student))

    def names(students: list[str]) -> str:
        listed, rest = ", ".join(map(name, students[:_MOST_NAMES])), len(students) - _MOST_NAMES
        return f"{listed} {_('and {n} more', n=rest)}" if rest > 0 else listed

    def mistake(found: Mistake) -> str:
        lead = f"<b>{literal(found.exercise or _('All exercises'))}</b> ({len(found.students)})"
        return f"- {lead}: {prose(found.message)}<br>{names(list(found.students))}"

    def review(result: Data) -> str:
        reasons = (prose(f"`{exercise}` {reason}") for exercise, reason in review_reasons(result))
        return f"- {name(result['student'])}: {' '.join(reasons)}"

    def pair(similar: Data) -> list[str]:
        second = _("the reference solution") if similar["second"] is None else name(similar["second"])
        similarity = words.percent(percent(similar["similarity"], 1))
        return [name(similar["first"]), second, similarity, literal(", ".join(similar["exercises"]))]

    yield f"## {literal(overview.get('title') or _('Class report'))}"
    yield _figures(digest, words)
    yield from _section(_("Need review"), "\n".join(map(review, digest.to_review)))
    yield from _section(_("Pass rate by exercise"), _rates(digest, words))
    yield from _section(_("Commonest mistakes"), "\n".join(map(mistake, digest.mistakes[:_MOST_MISTAKES])))
    yield from _section(_("Misprints that students followed"), "\n".join(map(mistake, digest.misprints)))
    if digest.similar:
        yield from _section(_("Similar submissions"), words.similarity_caveat)
        yield table(
            (_("Student"), _("Resembles"), _("Similarity"), _("Exercises")), map(pair, digest.similar)
        )
    yield from _section(_("Handed in nothing"), names([result["student"] for result in digest.absent]))
    rows = ((name(result["student"]), score_out_of(result), words.tally(result)) for result in digest.results)
    yield from _section(_("Students"), table((_("Student"), _("Score"), _("Exercises")), rows))


def _section(heading: str, content: str) -> list[str]:
    return [f"### {heading}", content] if content else []


def _figures(digest: ClassDigest, words: Phrases) -> str:
    _ = words.gettext
    figures = {
        _("Submissions"): f"{len(digest.present)} / {len(digest.results)}",
        _("Mean"): f"{number(digest.mean)} / {number(digest.max_score)}",
        _("Median"): f"{number(digest.median)} / {number(digest.max_score)}",
        _("Full marks"): str(digest.full_marks),
        _("Need review"): str(len(digest.to_review)),
    }
    return table(list(figures), [list(figures.values())])


def _rates(digest: ClassDigest, words: Phrases) -> str:
    _ = words.gettext
    rows = (
        (
            literal(exercise.title),
            words.percent(percent(exercise.statuses["passed"], exercise.students)),
            f"{number(exercise.mean)} / {number(exercise.max_score)}",
        )
        for exercise in digest.exercises.values()
    )
    return table((_("Exercise"), _("Pass rate"), _("Mean")), rows)
