"""One exercise's result as plain text, for the failure messages of pytest, JUnit and Gradescope."""

import textwrap
from collections.abc import Iterator

from reports.data import Data
from reports.digest.student import correction, located_words, title_of
from reports.wording.characters import visible
from reports.wording.phrases import Phrases, phrases_in


def exercise_text(exercise_result: Data, language: str) -> str:
    """It holds no control codes, so it is valid in XML."""
    words = phrases_in(language)
    status = exercise_result["status"]
    blocks = [f"{title_of(exercise_result)}: {words.outcome(exercise_result)}"]
    if status == "review":
        blocks.append(words.awaits(exercise_result))
    if rubric := exercise_result.get("rubric"):
        blocks.append("\n".join(map(words.rubric_item, rubric)))
    blocks += ["\n".join(_diagnosis(found, words)) for found in exercise_result.get("diagnoses", ())]
    blocks += words.readings(exercise_result)
    if credit := exercise_result.get("credit"):
        blocks.append(words.credit(credit))
    if failed := [check for check in exercise_result.get("checks", ()) if not check["passed"]]:
        lines = [f"  - {check['title']}: {words.check(check)}" for check in failed]
        blocks.append("\n".join([words.gettext("Failed checks") + ":", *lines]))
    for note in exercise_result.get("notes", ()):
        blocks.append("\n".join([f"{words.gettext('Note')}: {note['message']}", *_place(note, words)]))
    return visible("\n\n".join(blocks))


def _diagnosis(diagnosis: Data, words: Phrases) -> Iterator[str]:
    yield diagnosis["message"] + (f" [{words.misprint}]" if diagnosis.get("misprint") else "")
    yield from _place(diagnosis, words)
    yield from (f"  {said}" for said in located_words(diagnosis))
    if corrected := correction(diagnosis):
        yield f"  {words.corrected}:\n{textwrap.indent(corrected, '    ')}"
    if evidence := diagnosis.get("evidence"):
        yield f"  {evidence['summary']}"
        rows = words.evidence(evidence)
        width = max((len(label) for _, label, _ in rows), default=0) + 6
        for _, label, value in rows:
            yield f"    {label}:".ljust(width) + textwrap.indent(value.rstrip(), " " * width).lstrip()
    if diagnosis.get("hint"):
        yield f"  {words.gettext('Hint')}: {diagnosis['hint']}"


def _place(remark: Data, words: Phrases) -> Iterator[str]:
    if location := remark.get("location"):
        yield f"  {words.place(location)}"
        if code := location.get("code", "").strip():
            yield f"    {code}"
