"""What `check` and `grade` leave for a CI pipeline: JUnit XML, a Markdown summary and an exit status."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grader.errors import InputError
from grader.library_messages import os_reason
from grader.storage import write_atomically
from grader.text import tr

if TYPE_CHECKING:
    from grader.results import Result

_SUMMARY_VARIABLE = "GITHUB_STEP_SUMMARY"
_SUMMARY_BYTES = 2**20
_CUT = "\n\n…\n".encode()
_BULKY: dict[str, Any] = {
    "exercises": {"__all__": {"convergence", "path", "cases", "kkt", "problems", "source"}},
    "documents": True,
}


def write_ci_outputs(results: Sequence[Result], *, junit: Path | None, markdown: Path | None) -> None:
    """Under GitHub Actions, the summary is also appended to the step's."""
    step_summary = os.environ.get(_SUMMARY_VARIABLE)
    if junit:
        from grader.ci.junit import junit_xml

        _write(junit, junit_xml(results))
    if markdown or step_summary:
        summary = _summary(results)
        if markdown:
            _write(markdown, summary)
        if step_summary:
            _append(Path(step_summary), summary)


def annotate(result: Result, submission: Path) -> None:
    """Under GitHub Actions, which reads standard error too, marks each diagnosis's line."""
    if os.environ.get("GITHUB_ACTIONS") == "true":
        from grader.ci.annotations import annotations

        sys.stdout.flush()
        sys.stderr.buffer.write(
            "".join(f"{line}\n" for line in annotations(result, submission)).encode(errors="replace")
        )
        sys.stderr.flush()


def falls_under(result: Result, percent: float) -> bool:
    """Written answers that wait for their marks are left out. Round-off puts no score under the bar."""
    settled = {change.exercise for change in result.adjustments if change.kind == "override"}
    unmarked = sum(e.max_score for e in result.exercises if e.written and not settled & {e.id, None})
    return 100 * result.score < percent * (result.max_score - unmarked) - 1e-6


def _summary(results: Sequence[Result]) -> str:
    from reports.markdown import class_markdown, result_markdown

    data = [r.model_dump(mode="json", exclude=_BULKY) | {"needs_review": r.needs_review} for r in results]
    if len(data) == 1:
        return result_markdown(data[0])
    heading = {"title": results[0].title, "language": results[0].language} if results else {}
    return class_markdown({**heading, "results": data, "similar": []})


def _write(path: Path, text: str) -> None:
    with _explaining(path):
        if path.exists() and not path.is_file():
            # Such as /dev/stdout or a pipe, which must not be replaced.
            path.write_bytes(text.encode(errors="replace"))
        else:
            write_atomically(path, text)


def _append(path: Path, summary: str) -> None:
    """GitHub drops the whole of a summary that is too large, with what earlier commands of the step wrote."""
    with _explaining(path), path.open("ab") as file:
        used = os.fstat(file.fileno()).st_size
        data, room = b"\n" * (used > 0) + summary.encode(errors="replace"), _SUMMARY_BYTES - used
        if len(data) > room:
            kept = data[: max(room - len(_CUT), 0)].rpartition(b"\n")[0]
            data = kept + _CUT if kept else b""
        file.write(data)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            tr(
                f"{path}: it cannot be written: {os_reason(error)}.",
                f"{path}: no se puede escribir: {os_reason(error)}.",
            )
        ) from None
