"""A graded class, and `gradebook.json`, the manifest that lets it be opened again for an export."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from grader.course.roster import Lms, RosterEntry
from grader.decoding import read_bytes, read_text
from grader.errors import InputError
from grader.results import Result
from grader.storage import write_atomically

MANIFEST_FILE = "gradebook.json"

_FEEDBACK_FILES = ("report.html", "notebook.html")
_Model = TypeVar("_Model", bound=BaseModel)


class Entry(BaseModel):
    """Who a student is to the LMS. `Entry.model_validate(handin)` copies a hand-in's."""

    model_config = ConfigDict(frozen=True, from_attributes=True, coerce_numbers_to_str=True)

    student: str
    name: str = ""
    lms: Lms | None = None
    lms_id: str | None = None
    lms_folder: str | None = None
    late: bool = False
    """Canvas's LATE marker, kept so that the result can be adjusted again."""

    @classmethod
    def from_roster(cls, row: RosterEntry) -> Self:
        return cls(student=row.id, name=row.name, lms=row.lms, lms_id=row.lms_id)


class _Manifest(BaseModel):
    format: Literal[1] = 1
    title: str
    entries: list[Entry]
    sources: dict[str, str] = {}
    """The digest of each file that the grades rest on, by its path from this folder. Empty if absent."""


class Graded(NamedTuple):
    entry: Entry
    result: Result


@dataclass(frozen=True)
class Gradebook:
    title: str
    students: Sequence[Graded]
    folder: Path | None = None
    """Holds a folder of reports for each student."""
    changed: Sequence[Path] = ()
    """The instructor's files that were edited after grading."""

    @classmethod
    def open(cls, out: Path) -> Self:
        if not (out / MANIFEST_FILE).is_file():
            raise InputError(f"{out}: it has no {MANIFEST_FILE}. Name the --out folder of `optgrade grade`.")
        manifest = _read(_Manifest, out / MANIFEST_FILE)
        folder = out / "students"
        students = [Graded(e, _read(Result, folder / e.student / "result.json")) for e in manifest.entries]
        sources = {(out.resolve() / name).resolve(): digest for name, digest in manifest.sources.items()}
        # Where a file's folder is gone, the grades were moved away from it.
        changed = [
            path for path, digest in sources.items() if path.parent.is_dir() and _digest(path) != digest
        ]
        return cls(manifest.title, students, folder, changed)

    def __iter__(self) -> Iterator[Graded]:
        return iter(self.students)

    def feedback(self, student: str) -> dict[str, bytes]:
        """The student's reports, by file name."""
        paths = [self.folder / student / name for name in _FEEDBACK_FILES] if self.folder else []
        return {path.name: read_bytes(path) for path in paths if path.is_file()}


def who(person: Entry | Result) -> str:
    """For a message to the instructor: the id, and the name where the id is only a number."""
    is_number = person.student.isdigit() and person.name not in ("", person.student)
    return f"{person.name} ({person.student})" if is_number else person.student


def digests(paths: Iterable[Path]) -> dict[Path, str]:
    return {path.resolve(): _digest(path) for path in paths}


def write_manifest(
    out: Path, title: str, entries: Iterable[Entry], sources: Mapping[Path, str] | None = None
) -> None:
    named = {_seen_from(out, path): digest for path, digest in (sources or {}).items()}
    manifest = _Manifest(title=title, entries=list(entries), sources=named)
    write_atomically(out / MANIFEST_FILE, manifest.model_dump_json(indent=1) + "\n")


def _digest(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest() if path.is_file() else ""


def _seen_from(folder: Path, path: Path) -> str:
    """On Windows, no relative path leads to another drive."""
    origin = folder.resolve()
    return Path(os.path.relpath(path, origin) if path.drive == origin.drive else path).as_posix()


def _read(model: type[_Model], path: Path) -> _Model:
    try:
        return model.model_validate(json.loads(read_text(path)))
    except ValidationError as error:
        if any(fault["loc"] == ("format",) for fault in error.errors()):
            raise InputError(
                f"{path}: it was written by a newer optgrade. Upgrade, or grade again."
            ) from None
    except ValueError:
        pass
    raise InputError(f"{path}: the file is damaged. Run `optgrade grade` again.")
