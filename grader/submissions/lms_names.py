"""The names that Moodle and Canvas give to what they put in a download."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

Lms = Literal["moodle", "canvas"]
_MOODLE = re.compile(r"(?P<folder>(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_|$))(?P<file>.*)")
_CANVAS = re.compile(
    r"(?P<early>LATE_(?=anon_))?(?P<name>[^_]*|\D+?)(?P<late>_LATE|_late)?_(?P<id>[1-9]\d*|(?<=anon_)[^\W_]+)_"
    r"(?:(?P<attachment>[1-9]\d*)_(?P<file>.+)|(?P<page>(?:text|link)\.html))"
)


@dataclass(frozen=True)
class Label:
    """What the name of one top-level file or folder says."""

    lms: Lms
    name: str
    id: str
    file: str
    """The student's own name for it. Empty for a Moodle folder."""
    folder: str | None = None
    late: bool = False


def read_labels(names: Collection[str]) -> dict[str, Label]:
    """The label of each name that has one."""
    return _moodle(names) or _canvas(names)


def _moodle(names: Collection[str]) -> dict[str, Label]:
    return {
        name: Label("moodle", match["name"].strip(), match["id"], match["file"], match["folder"])
        for name in names
        if (match := _MOODLE.fullmatch(name))
    }


def _canvas(names: Collection[str]) -> dict[str, Label]:
    matches = {name: match for name in names if (match := _CANVAS.fullmatch(name))}
    # `tarea_1_2_ana.py` and `tarea_1_2_luis.py` fit the pattern too, and must not become one student.
    attachments = [(match["id"], match["attachment"]) for match in matches.values() if match["attachment"]]
    users = {match["id"] for match in matches.values()}
    one_number = len(matches) > 1 and len(users) == 1 and len(min(users)) == 1
    if 2 * len(matches) < len(names) or len(set(attachments)) < len(attachments) or one_number:
        return {}
    return {
        name: Label("canvas", m["name"], m["id"], m["file"] or m["page"], late=bool(m["late"] or m["early"]))
        for name, m in matches.items()
    }
