"""Sends the student's work to the self-check, and shows its answer."""

import dataclasses
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from .capture import Capture
from .history import History, parse
from .own_files import OwnFiles
from .request import NOTEBOOK, Request


class Refused(ValueError):
    """The self-check could not do what was asked, and says why in the student's language."""


def show_report(runtime: Path, handout: Path, work: object, exercise: str | None) -> None:
    about = json.loads((runtime / "handout.json").read_bytes())
    request = _request(_shell(), work, None if exercise is None else str(exercise), about["answers"])
    if about["has_tests"]:
        request = dataclasses.replace(request, history=_history(_shell()))
    _show(runtime, handout, request)


def show_twin(runtime: Path, handout: Path, problem: object, number: object, solution: object) -> None:
    number = number if number is None or isinstance(number, int) else str(number)
    _show(runtime, handout, Request(str(problem), twin=(number, bool(solution))))


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _show(runtime: Path, handout: Path, request: Request) -> None:
    try:
        display = ask(runtime, handout, request)
    except Refused as reason:
        print(reason, file=sys.stderr)
        return
    if shell := _shell():
        shell.display_pub.publish(display, metadata={})
    else:
        encoding = sys.stdout.encoding or "utf-8"
        print(display["text/plain"].encode(encoding, "replace").decode(encoding))


def ask(runtime: Path, handout: Path, request: Request) -> Any:
    answer = subprocess.run(
        [sys.executable, str(runtime), "cell", str(handout)],
        input=json.dumps(dataclasses.asdict(request)),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "PYTHONPATH": _libraries(handout), "PYTHONIOENCODING": "utf-8"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        check=False,
    )
    if answer.returncode:
        raise Refused(answer.stderr.strip())
    # A start-up script of this Python may have printed something first.
    return json.loads(answer.stdout.rpartition("\n")[2])


def _request(shell: Any, work: object, exercise: str | None, answers: list[str]) -> Request:
    """`answers` are the variables that the questions ask for."""
    namespace = shell.user_ns if shell else vars(sys.modules["__main__"])
    visible = {name: value for name, value in namespace.items() if not name.startswith("_")}
    capture = Capture(History(shell.history_manager.input_hist_parsed if shell else []), namespace)
    if work is None:
        for name, value in visible.items():
            if callable(value) or name in answers:
                capture.add(name, value)
        return Request(exercise, files=capture.files())
    if isinstance(work, str) and work in answers:
        if work in visible:
            capture.add(work, visible[work])
        return Request(work, files=capture.files())
    # Small numbers and short texts are shared, so one value may be several answers.
    if held := [name for name in answers if visible.get(name) is work and exercise in (None, name)]:
        for name in held:
            capture.add(name, work)
        return Request(exercise, files=capture.files(), questions=held)
    if isinstance(work, str | os.PathLike):
        return Request(exercise, path=os.fspath(work))
    if not callable(work):
        return Request(exercise, names=[])
    own = getattr(work, "__name__", "")
    names = sorted((name for name, value in visible.items() if value is work), key=lambda name: name != own)
    names = names or [own] * own.isidentifier()
    found = [capture.add(name, work) for name in names]
    return Request(exercise, files=capture.files() if any(found) else {}, names=names)


def _history(shell: Any) -> dict[str, str]:
    texts, own_files = shell.history_manager.input_hist_parsed[1:] if shell else [], OwnFiles()
    for node in (node for text in texts for node in parse(text)):
        own_files.add_imported(node)
    cells = [{"cell_type": "code", "source": text} for text in texts]
    return {
        NOTEBOOK: json.dumps(
            {"cells": cells, "metadata": {"optgrade": {"history": True}}}, ensure_ascii=False
        ),
        **own_files.texts,
    }


def _libraries(handout: Path) -> str:
    """The kernel's search path, without the folders where a student's file could shadow a library."""
    own = {handout.resolve(), Path.cwd().resolve()}
    return os.pathsep.join(str(entry) for entry in sys.path if Path(entry).resolve() not in own)
