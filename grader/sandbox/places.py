"""Each statement is compiled under a numbered file name, from which both sides find the student's line."""

import re
from collections.abc import Iterable
from types import FrameType

from grader.feedback import Location
from grader.sandbox.protocol import Program, Snippet

Position = tuple[int, int]
"""The number of a statement, and a line within it counted from 1."""

_PREFIX = "<statement "
_DUMPED_FRAME = re.compile(rb'File "<statement (\d{1,9})>", line (\d{1,9})')


def numbered_statements(program: Program) -> list[Snippet]:
    return [statement for body in (program.main, *program.modules.values()) for statement in body]


def file_name(number: int) -> str:
    return f"{_PREFIX}{number}>"


def is_students(frame: FrameType) -> bool:
    return frame.f_code.co_filename.startswith(_PREFIX)


def first_position(frames: Iterable[tuple[FrameType, int | None]]) -> Position | None:
    for frame, line in frames:
        if is_students(frame):
            return int(frame.f_code.co_filename[len(_PREFIX) : -1]), line or frame.f_code.co_firstlineno
    return None


def dumped_position(line: bytes) -> Position | None:
    """From a line that `faulthandler` wrote."""
    match = _DUMPED_FRAME.search(line)
    return (int(match[1]), int(match[2])) if match else None


def location_of(position: Position, program: Program) -> Location | None:
    number, line = position
    statements = numbered_statements(program)
    if number >= len(statements):
        return None
    source, start = statements[number].source, statements[number].location
    if start.line is None or not 1 <= line <= source.count("\n") + 1:
        return start
    return Location(start.file, start.cell, start.line + line - 1)
