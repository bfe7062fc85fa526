"""A result or a class in GitHub's Markdown, within the size that `GITHUB_STEP_SUMMARY` takes."""

from collections.abc import Iterable, Iterator

from reports.data import Data
from reports.digest.classroom import ClassDigest, Mistake, review_reasons
from reports.digest.student import name_of, title_of, undecided
from reports.wording.figures import number, percent, score_out_of
from reports.wording.markdown_text import fenced, literal, prose, table
from reports.wording.phrases import Phrases, phrases_in

_LARGEST = 900_000
"""In bytes. GitHub drops a step's summary past 1 MiB."""
_MOST_NAMES = 15
_MOST_MISTAKES = 10
_MARKS = {"passed": "✅", "partial": "🟡", "missing": "➖", "review": "❓"}


def result_markdown(result: Data) -> str:
    words = phrases_in(result.get("language"))
    return _document(_result(result, words), words)


def class_markdown(overview: Data) -> str:
    """The overview is that of `reports.classroom`."""
    words = phrases_in(overview.get("language"))
    return _document(_class(overview, words), words)


def _document(blocks: Iterable[str], words: Phrases) -> str:
    data = "\n\n".join(blocks).encode("utf-8")
    if len(data) <= _LARGEST:
        return data.decode("utf-8") + "\n"
    kept = data[:_LARGEST].rpartition(b"\n")[0].decode("utf-8")
    return f"{kept}\n\n{words.gettext('The rest does not fit here. See the HTML report.')}\n"


def _result(result: Data, words: Phrases) -> Iterator[str]:
    _ = words.gettext
    heading = " · ".join(map(literal, filter(None, (result.get("title"), name_of(result)))))
    yield f"## {heading}: {score_out_of(result)}"
    if result.get("public_only"):
        yield f"> {words.public_only}"
    for change in result.get("adjustments", ()):
        yield prose(f"{words.adjustment(change)} {change.get('comment', '')}")
    yield table(
        (_("Exercise"), _("Status"), _("Score")),
        (
            (
                literal(title_of(e)),
                f"{_MARKS.get(e['status'], '❌')} {words.statuses[e['status']]}",
                score_out_of(e),
            )
            for e in result["exercises"]
        ),
    )
    yield from _notes(result, words)
    waiting = undecided(result)
    for exercise in result["exercises"]:
        if details := list(_exercise(exercise, exercise["id"] in waiting, words)):
            yield f"### {literal(title_of(exercise))}: {score_out_of(exercise)}"
            yield from details
    if missing := result.get("missing_protections"):
        yield f"<sub>{literal(words.protections(missing))}</sub>"


def _exercise(exercise: Data, waiting: bool, words: Phrases) -> Iterator[str]:
    _ = words.gettext
    if waiting:
        yield words.awaits_review
    for diagnosis in exercise.get("diagnoses", ()):
        yield f"<b>{prose(diagnosis['message'])}</b>" + f" ({words.misprint})" * diagnosis.get(
            "misprint", False
        )
        yield from _place(diagnosis, words)
        if evidence := diagnosis.get("evidence"):
            yield prose(evidence["summary"])
            if rows := words.evidence(evidence):
                yield fenced("\n".join(f"{label}: {value}" for _field, label, value in rows))
        if diagnosis.get("hint"):
            yield f"**{_('Hint')}:** {prose(diagnosis['hint'])}"
    if failed := [check for check in exercise.get("checks", ()) if not check["passed"]]:
        yield table(
            (_("Failed checks"), _("Measured"), _("Expected"), _("Cases")),
            (
                (
                    *(prose(c.get(key, "")) for key in ("title", "measured", "expected")),
                    f"{c['cases_passed']}/{c['cases']}",
                )
                for c in failed
            ),
        )
    yield from _notes(exercise, words)


def _notes(owner: Data, words: Phrases) -> Iterator[str]:
    for note in owner.get("notes", ()):
        yield f"**{words.gettext('Note')}:** {prose(note['message'])}"
        yield from _place(note, words)


def _place(remark: Data, words: Phrases) -> Iterator[str]:
    if location := remark.get("location"):
        yield literal(words.place(location))
        if code := location.get("code", "").strip():
            yield fenced(code)


def _class(overview: Data, words: Phrases) -> Iterator[str]:
    _ = words.gettext
    digest = ClassDigest(overview)

    def name(student: str) -> str:
        return literal(digest.names.get(student, student))

    def names(students: list[str]) -> str:
        rest = len(students) - _MOST_NAMES
        return ", ".join(map(name, students[:_MOST_NAMES])) + (" " + _("and {n} more", n=rest)) * (rest > 0)

    def mistakes(listed: list[Mistake]) -> str:
        return "\n".join(
            f"- <b>{literal(m.exercise.title)}</b> ({len(m.students)}): {prose(m.message)}<br>{names([*m.students])}"
            for m in listed
        )

    yield f"## {literal(overview.get('title') or _('Class report'))}"
    averages = [f"{number(score)} / {number(digest.max_score)}" for score in (digest.mean, digest.median)]
    yield table(
        (_("Submissions"), _("Mean"), _("Median"), _("Full marks"), _("Need review")),
        [
            (
                f"{len(digest.present)} / {len(digest.results)}",
                *averages,
                str(digest.full_marks),
                str(len(digest.to_review)),
            )
        ],
    )
    if digest.to_review:
        yield f"### {_('Need review')}"
        yield "\n".join(
            f"- {name(r['student'])}: " + " ".join(prose(f"`{id}` {why}") for id, why in review_reasons(r))
            for r in digest.to_review
        )
    yield f"### {_('Pass rate by exercise')}"
    yield table(
        (_("Exercise"), _("Pass rate"), _("Mean")),
        (
            (
                literal(e.title),
                words.percent(percent(e.statuses["passed"], e.students)),
                f"{number(e.mean)} / {number(e.max_score)}",
            )
            for e in digest.exercises.values()
        ),
    )
    if digest.mistakes:
        yield from (f"### {_('Commonest mistakes')}", mistakes(digest.mistakes[:_MOST_MISTAKES]))
    if digest.misprints:
        yield from (f"### {_('Misprints that students followed')}", mistakes(digest.misprints))
    if digest.similar:
        yield f"### {_('Similar submissions')}"
        yield _(
            "Something to look at, not proof of copying: short algorithms look alike. No score was changed."
        )
        yield table(
            (_("Student"), _("Resembles"), _("Similarity"), _("Exercises")),
            (
                (
                    name(pair["first"]),
                    _("the reference solution") if pair["second"] is None else name(pair["second"]),
                    words.percent(percent(pair["similarity"], 1)),
                    literal(", ".join(pair["exercises"])),
                )
                for pair in digest.similar
            ),
        )
    if digest.absent:
        yield from (f"### {_('Handed in nothing')}", names([result["student"] for result in digest.absent]))
    yield f"### {_('Students')}"
    yield table(
        (_("Student"), _("Score"), _("Exercises")),
        ((name(r["student"]), score_out_of(r), words.tally(r)) for r in digest.results),
    )
