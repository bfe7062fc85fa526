"""A student's upload as code: which functions it has, and the program that defines each."""

import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from grader.errors import InputError
from grader.intake import messages
from grader.intake.absences import late_syntax_error, out_of_reach, why_absent
from grader.intake.definitions import Definition, all_definitions, candidates, remarks_on
from grader.intake.helpers import helpers_of
from grader.intake.meanings import Meanings
from grader.intake.notes import notes_on
from grader.intake.parsing import quietly
from grader.intake.programs import program_of, statements_of
from grader.intake.reading import read_sources
from grader.intake.remarks import Remark, Unreadable
from grader.intake.slicing import Slice
from grader.intake.sources import Sources
from grader.intake.uploads import Upload
from grader.sandbox.protocol import Place, Program

__all__ = ["Absent", "Definition", "Extract", "Submission", "load", "source_for"]


@dataclass(frozen=True)
class Extract:
    program: Program
    function: str
    """The name to look up in the program's main module."""
    place: Place
    remarks: tuple[Remark, ...]
    source: str
    """The function and its helpers, as the student wrote them."""
    globals_read: Mapping[str, Place]
    """The global data that they read, and where each is first read."""
    functions_read: Mapping[str, Place]
    """The same for the student's global functions and classes."""
    is_stub: bool


@dataclass(frozen=True)
class Absent:
    remark: Remark
    broken: bool = False
    """The function is there, but cannot be read."""


class Submission:
    def __init__(self, upload: Upload) -> None:
        with quietly():
            reading = read_sources(upload)
        self._files = upload.files
        self._cells = reading.cells
        self._sources = Sources(reading.sources)
        faults = [*upload.skipped, *reading.faults]
        self.notebooks: Mapping[str, bytes] = reading.notebooks
        self.problem: Remark | None = None
        """Why nothing can be graded."""
        if not reading.sources:
            self.problem = upload.refusal or (faults.pop(0) if faults else messages.NO_FILES)
        self._faults = faults

    @cached_property
    def remarks(self) -> tuple[Remark, ...]:
        """On the files as a whole. They cost nothing."""
        return notes_on(self._sources.all, self._faults)

    def functions(self) -> list[Definition]:
        """For each name, the definition that counts."""
        return list(self._definitions)

    def out_of_reach(self) -> list[str]:
        """The functions that have a syntax error, or stand inside another."""
        return out_of_reach(self._sources)

    def extract(self, function: str, *, whole_file: bool = False) -> Extract | Absent:
        if self.problem:
            return Absent(self.problem)
        try:
            return self._extract(unicodedata.normalize("NFKC", function), whole_file)
        except Unreadable as error:
            return Absent(error.remark, broken=True)
        except (RecursionError, MemoryError):
            return Absent(messages.TOO_MUCH_CODE.about(Place(str(self._sources.all[0].path))), broken=True)

    def line(self, place: Place) -> str:
        """The student's line, or nothing if there is none at that place."""
        cell = self._cells.get((place.file, place.cell))
        return cell.lines[place.line - 1] if cell and place.line and 0 < place.line <= len(cell.lines) else ""

    @cached_property
    def _definitions(self) -> list[Definition]:
        found: list[Definition] = []
        with suppress(Unreadable, RecursionError):
            found.extend(all_definitions(Meanings(self._sources)))
        return found

    def _extract(self, function: str, whole_file: bool) -> Extract | Absent:
        name = function.partition(".")[0]
        ranked = candidates(Meanings(self._sources), function)
        broken = [fault for source in self._sources.all for fault in source.broken if fault.name == name]
        only_broken = broken[-1] if broken and (not ranked or ranked[0].is_stub) else None
        if fault := only_broken or (late_syntax_error(ranked[0]) if ranked else None):
            return Absent(messages.BROKEN_DEFINITION.about(fault.place, name=name, error=fault.error), True)
        if not ranked:
            return Absent(why_absent(function, self._sources, self._definitions))
        best = ranked[0]
        sliced = Slice(best.history, may_wait=not whole_file)
        sliced.add(name, best.clause, whole_file=whole_file)
        helpers = helpers_of(sliced, best.clause)
        return Extract(
            program=program_of(sliced, self._files),
            function=function,
            place=best.place,
            remarks=(*remarks_on(name, ranked, broken), *helpers.remarks),
            source=helpers.source,
            globals_read=helpers.globals_read,
            functions_read=helpers.functions_read,
            is_stub=best.is_stub,
        )


def load(upload: Upload) -> Submission:
    """Whatever the files hold, this neither raises nor runs them."""
    return Submission(upload)


def source_for(text: str, name: str) -> str:
    """The self-contained source that defines `name` in one Python file."""
    with quietly():
        sources = Sources(read_sources(Upload("", "", {"source.py": text.encode()}, None)).sources)
    try:
        for best in candidates(Meanings(sources), name)[:1]:
            sliced = Slice(best.history, may_wait=False)
            sliced.add(name.partition(".")[0], best.clause)
            return "".join(f"{statement.source}\n" for statement in statements_of(sliced.main))
    except Unreadable:
        raise InputError(f"the file that defines {name} is too large to analyse.") from None
    raise InputError(f"{name} is not defined at the top level of its file.")
