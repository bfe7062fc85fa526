"""Writes a handout into a folder, over an earlier one but never over anyone's work."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from pathlib import Path

from grader.authoring.assignment.loading import Assignment
from grader.errors import InputError
from grader.handout.contents import RUNTIME
from grader.library_messages import os_reason
from grader.storage import write_atomically
from grader.text import tr

_RECORD = f"{RUNTIME}/released.json"
_MOST_NAMED = 8


def write_handout(files: Mapping[str, bytes], folder: Path, assignment: Assignment) -> list[str]:
    """Returns a warning if the folder holds other things too."""
    require_apart(folder, assignment)
    try:
        untouched = _untouched(folder)
        _require_no_work(folder, files, untouched)
        _replace(folder, files, untouched)
        ours = {name.partition("/")[0] for name in files} | {"__pycache__", ".git"}
        others = sorted(entry.name for entry in folder.iterdir() if entry.name not in ours)
    except OSError as error:
        raise InputError(
            tr(
                "{place}: cannot write the handout: {reason}.",
                "{place}: no se puede escribir el material: {reason}.",
                place=error.filename or folder,
                reason=os_reason(error),
            )
        ) from None
    listed = ", ".join(others[:_MOST_NAMED]) + ", …" * (len(others) > _MOST_NAMED)
    return (
        [
            tr(
                f"{folder} also holds {listed}. Remove what students should not get.",
                f"{folder} contiene también {listed}. Quita lo que no deban recibir los estudiantes.",
            )
        ]
        if others
        else []
    )


def require_apart(folder: Path, assignment: Assignment) -> None:
    if assignment.folder.resolve().is_relative_to(folder.resolve()):
        raise InputError(
            tr(
                f"{folder}: the assignment is in this folder, so students would get its secret seed. Choose "
                f"another, such as {assignment.folder / 'handout'}.",
                f"{folder}: la tarea está en esta carpeta, así que los estudiantes recibirían su semilla "
                f"secreta. Elige otra, como {assignment.folder / 'handout'}.",
            )
        )


def _untouched(folder: Path) -> set[str]:
    """The files that are still as an earlier release wrote them."""
    try:
        recorded = json.loads((folder / _RECORD).read_bytes())["files"].items()
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return set()
    present = ((name, digest) for name, digest in recorded if _is_file_in(folder, name))
    return {name for name, digest in present if _digest((folder / name).read_bytes()) == digest}


def _is_file_in(folder: Path, name: str) -> bool:
    return (folder / name).is_file() and (folder / name).resolve().is_relative_to(folder.resolve())


def _require_no_work(folder: Path, files: Mapping[str, bytes], untouched: set[str]) -> None:
    changed = [
        name
        for name, data in files.items()
        if not name.startswith(RUNTIME) and name not in untouched
        if (folder / name).exists() and (folder / name).read_bytes() != data
    ]
    if changed:
        raise InputError(
            tr(
                f"{folder}: someone's work would be overwritten ({', '.join(changed)}), so nothing was "
                "written. Move it away, or choose another folder.",
                f"{folder}: se sobrescribiría el trabajo de alguien ({', '.join(changed)}), así que no se "
                "escribió nada. Muévelo, o elige otra carpeta.",
            )
        )


def _replace(folder: Path, files: Mapping[str, bytes], untouched: set[str]) -> None:
    for name in untouched - files.keys():
        (folder / name).unlink()
    if (folder / RUNTIME).exists():
        shutil.rmtree(folder / RUNTIME)
    digests = {name: _digest(data) for name, data in files.items() if not name.startswith(RUNTIME)}
    for name, data in {_RECORD: json.dumps({"format": 1, "files": digests}).encode(), **files}.items():
        write_atomically(folder / name, data)


def _digest(data: bytes) -> str:
    """Git on Windows changes the ends of lines, which is nobody's work."""
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()
