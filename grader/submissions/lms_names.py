"""The names that Moodle and Canvas give to what they put in a download."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

Lms = Literal["moodle", "canvas"]
_MOODLE = re.compile(r"(?P<folder>(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(?:_|$))(?P<file>.*)")
_CANVAS = re.compile(
    r"(?P<early>LATE_(?=anon_))?(?P<name>[^_]*|\D+?)(?P<late>_LATE|_late)?_(?P<id>[1-9]\d*|(?<=anon_)[^\W_]+)_"
    r"(?:(?P<attachment>[1-9]\d*)_(?P<file>.+)|(?P<page>(?:text|link)\.html))"
)
_NUMBERED_GROUP = re.compile(
    r"(?P<early>)(?P<name>\D+?_\d{1,3})(?P<late>_LATE|_late)?_(?P<id>[1-9]\d*)_"
    r"(?:(?P<attachment>[1-9]\d*)_(?P<file>.+)|(?P<page>(?:text|link)\.html))"
)


@dataclass(frozen=True)
class Label:
    """What the name of one top-level file or folder says."""

    lms: Lms
    name: str
    id: str | None
    """In Moodle, a team's is the group's, and the default group has none."""
    file: str
    """The student's own name for it. Empty for a Moodle folder."""
    folder: str | None = None
    late: bool = False


def read_labels(names: Collection[str], canvas_ids: Collection[str] = ()) -> dict[str, Label]:
    """The label of each name that has one. The ids of the class, if known, settle a doubtful name."""
    return _moodle(names) or _canvas(names, canvas_ids)


def _moodle(names: Collection[str]) -> dict[str, Label]:
    return {
        name: Label("moodle", match["name"].strip(), match["id"], match["file"], match["folder"])
        for name in names
        if (match := _MOODLE.fullmatch(name))
    }


def _canvas(names: Collection[str], ids: Collection[str]) -> dict[str, Label]:
    matches = {name: match for name in names if (match := _canvas_name(name, ids))}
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


def _canvas_name(name: str, ids: Collection[str]) -> re.Match[str] | None:
    """`team_2_4003_9003_hw.py` is the work of `team_2`, unless user 2 has a file named `9003_hw.py`."""
    usual, group = _CANVAS.fullmatch(name), _NUMBERED_GROUP.fullmatch(name)
    if not (usual and group):
        return usual or group
    if (usual["id"] in ids) != (group["id"] in ids):
        return usual if usual["id"] in ids else group
    is_attachment = len(group["attachment"] or group["id"]) >= len(group["id"])
    return group if len(usual["id"]) <= 2 < len(group["id"]) and is_attachment else usual
