"""A result or a class in GitHub's Markdown, within the size that `GITHUB_STEP_SUMMARY` takes."""

from collections.abc import Iterable, Iterator

from reports.data import Data
from reports.digest.student import correction, located_words, name_of, said_once, title_of, undecided
from reports.summaries.classroom import class_blocks
from reports.summaries.escaping import fenced, literal, prose, table
from reports.wording.figures import score_out_of
from reports.wording.phrases import Phrases, phrases_in

_LARGEST = 900_000
"""In bytes. GitHub drops a step's summary past 1 MiB."""
_MARKS = {"passed": "✅", "partial": "🟡", "missing": "➖", "review": "❓", "settled": "☑️", "answered": "☑️"}


def result_markdown(result: Data) -> str:
    words = phrases_in(result.get("language"))
    return _document(_result(said_once(result), words), words)


def class_markdown(overview: Data) -> str:
    """The overview is that of `reports.classroom`."""
    words = phrases_in(overview.get("language"))
    return _document(class_blocks(overview, words), words)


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
    yield from _remarks(result, False, words)
    waiting = undecided(result)
    for exercise in result["exercises"]:
        if details := list(_remarks(exercise, exercise["id"] in waiting, words)):
            yield f"### {literal(title_of(exercise))}: {score_out_of(exercise)}"
            yield from details
    if missing := result.get("missing_protections"):
        yield f"<sub>{literal(words.protections(missing))}</sub>"


def _remarks(graded: Data, waiting: bool, words: Phrases) -> Iterator[str]:
    """Of an exercise, or of the result as a whole."""
    _ = words.gettext
    if waiting:
        yield words.awaits(graded)
    if rubric := graded.get("rubric"):
        yield "\n".join(f"- {prose(words.rubric_item(item))}" for item in rubric)
    for diagnosis in graded.get("diagnoses", ()):
        yield f"<b>{prose(diagnosis['message'])}</b>" + f" ({words.misprint})" * diagnosis.get(
            "misprint", False
        )
        yield from _place(diagnosis, words)
        yield from map(prose, located_words(diagnosis))
        if corrected := correction(diagnosis):
            yield from (f"{words.corrected}:", fenced(corrected))
        if evidence := diagnosis.get("evidence"):
            yield prose(evidence["summary"])
            if rows := words.evidence(evidence):
                yield fenced("\n".join(f"{label}: {value}" for _field, label, value in rows))
        if diagnosis.get("hint"):
            yield f"**{_('Hint')}:** {prose(diagnosis['hint'])}"
    yield from map(prose, words.readings(graded) if "status" in graded else ())
    if credit := graded.get("credit"):
        yield prose(words.credit(credit))
    if failed := [check for check in graded.get("checks", ()) if not check["passed"]]:
        yield table(
            (_("Failed checks"), _("Measured"), _("Expected"), _("Cases")),
            (
                (
                    *(prose(c.get(key, "")) for key in ("title", "measured", "expected")),
                    f"{c['cases_passed']}/{c['cases']}" if c["cases"] else "",
                )
                for c in failed
            ),
        )
    for note in graded.get("notes", ()):
        yield f"**{words.gettext('Note')}:** {prose(note['message'])}"
        yield from _place(note, words)


def _place(remark: Data, words: Phrases) -> Iterator[str]:
    if location := remark.get("location"):
        yield literal(words.place(location))
        if code := location.get("code", "").strip():
            yield fenced(code)
