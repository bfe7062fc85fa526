"""`gradebook.json`: who each student is to the LMS. It is there only once a run has finished."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import BaseModel, ValidationError

from grader.course.identity.people import Origin
from grader.decoding import read_bytes, read_text
from grader.errors import InputError
from grader.text import tr

MANIFEST_FILE = "gradebook.json"

_Model = TypeVar("_Model", bound=BaseModel)


class NewerFormatError(InputError):
    """A later optgrade wrote the file."""


class Manifest(BaseModel):
    format: Literal[1] = 1
    title: str
    entries: list[Origin]
    sources: dict[str, str] = {}
    """The digest of each file that the grades rest on, by its path from this folder. Empty if absent."""

    def dumps(self) -> str:
        return self.model_dump_json(indent=1, exclude={"entries": {"__all__": {"lms_file"}}}) + "\n"

    def changed(self, folder: Path) -> list[Path]:
        """The instructor's files that were edited after grading."""
        sources = {(folder.resolve() / name).resolve(): digest for name, digest in self.sources.items()}
        # Where a file's folder is gone, the grades were moved away from it.
        return [
            path for path, digest in sources.items() if path.parent.is_dir() and file_digest(path) != digest
        ]


def sources_of(folder: Path, paths: Iterable[Path]) -> dict[str, str]:
    return {seen_from(folder, path): file_digest(path) for path in paths}


def file_digest(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest() if path.is_file() else ""


def seen_from(folder: Path, path: Path) -> str:
    """On Windows, no relative path leads to another drive."""
    origin, path = folder.resolve(), path.resolve()
    return Path(os.path.relpath(path, origin) if path.drive == origin.drive else path).as_posix()


def read_model(model: type[_Model], path: Path) -> _Model:
    try:
        return model.model_validate(json.loads(read_text(path)))
    except ValidationError as error:
        if any(fault["loc"] == ("format",) for fault in error.errors()):
            raise NewerFormatError(
                tr(
                    f"{path}: it was written by a newer optgrade. Upgrade, or grade into another folder.",
                    f"{path}: lo escribió un optgrade más reciente. Actualízalo, o califica en otra carpeta.",
                )
            ) from None
    except ValueError:
        pass
    raise InputError(
        tr(
            f"{path}: the file is damaged. Run `optgrade grade` again.",
            f"{path}: el archivo está dañado. Ejecuta `optgrade grade` de nuevo.",
        )
    )
