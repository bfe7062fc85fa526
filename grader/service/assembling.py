"""From the parts of an attempt to the files that are graded."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from grader.course.record.attempts import Attempts, StoredAttempt
from grader.course.record.parts import Typed
from grader.submissions.formats import TYPED_FILE, is_document
from grader.submissions.uploads import Upload, upload_from_bytes


def assembled(attempts: Attempts, attempt: StoredAttempt) -> Upload:
    @cache
    def unpacked(attempt_id: str) -> Upload:
        source = attempts.find(attempt_id)
        assert source
        return upload_from_bytes(attempt.student, source.filename, attempts.content(source))

    parts = attempts.parts(attempt)
    code = unpacked(parts.code.attempt) if parts.code else Upload(attempt.student, attempt.student, {}, None)
    more = {}
    for document in parts.loose_documents:
        # Two copies of the handout's notebook have one name, and the one with the code must stay.
        is_in_the_way = document.name in code.files and not is_document(document.name)
        more["written/" * is_in_the_way + document.name] = unpacked(document.attempt).files[document.name]
    more |= {TYPED_FILE: script_of(parts.typed)} if parts.typed else {}
    return replace(code, files={**code.files, **more}) if more else code


def script_of(typed: Mapping[str, Typed]) -> bytes:
    """`typed` is by the name of the variable. Whatever was typed stays text, which is read and never run."""
    lines = []
    for name, answer in typed.items():
        if "" in answer.entries:
            lines += [f"{name} = {answer.entries['']!r}", ""]
        else:
            entries = (f"    {part!r}: {entry!r}," for part, entry in answer.entries.items())
            lines += [
                f"{name} = {{" + f"  # version {answer.version}" * bool(answer.version),
                *entries,
                "}",
                "",
            ]
    return "\n".join(lines).encode()
