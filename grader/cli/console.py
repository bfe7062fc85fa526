"""What the commands print and write. Users' text is never read as markup or control codes."""

import contextlib
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TextIO

from grader.errors import InputError
from grader.library_messages import os_reason
from grader.text import tr
from reports.wording.characters import spelt_for, visible


def say(text: str = "") -> None:
    _print(text, sys.stdout)


def warn(text: str) -> None:
    _print(tr(f"Warning: {text}", f"Aviso: {text}"), sys.stderr)


def complain(text: str) -> None:
    _print(f"Error: {text}", sys.stderr)


def agrees(question: str) -> bool:
    """Asks at the terminal, until the answer is yes or no. An empty one is no."""
    while True:
        print(question, tr("[y/N]: ", "[s/N]: "), end="", file=sys.stderr, flush=True)
        answer = sys.stdin.readline().strip().lower()
        if answer in ("y", "yes", "s", "si", "sí", "n", "no", ""):
            return answer[:1] in ("y", "s")


def print_json(data: object) -> None:
    """In ASCII, so that it arrives whole whatever the console's encoding."""
    print(json.dumps(data, indent=2))


def write_file(path: Path, content: str | bytes) -> None:
    from grader.storage import write_atomically

    try:
        if path.exists() and not path.is_file():
            # A device or a pipe is written to, never replaced.
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            write_atomically(path, content)
    except OSError as error:
        raise InputError(
            tr(
                f"{path}: cannot be written: {os_reason(error)}.",
                f"{path}: no se puede escribir: {os_reason(error)}.",
            )
        ) from None


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to tell how many are done, and of how many. It shows only in a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    columns = (label, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    console = Console(stderr=True)
    with progress.Progress(
        *columns, console=console, transient=True, refresh_per_second=4, redirect_stdout=False
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _print(text: str, stream: TextIO) -> None:
    print(spelt_for(visible(text), stream.encoding or "utf-8"), file=stream)
