"""A student's upload as code: which functions it has, and the program that defines each."""

import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from grader.analysis.definitions import Candidate, Definition, all_definitions, candidates, notes_on_choice
from grader.analysis.helpers import as_written, helpers_of
from grader.analysis.iterations import Iteration, own_iterations
from grader.analysis.missing import late_syntax_error, out_of_reach, why_absent, why_unset
from grader.analysis.notes import notes_on
from grader.analysis.programs import program_of, snippets_of
from grader.analysis.side_effects import SideEffects
from grader.analysis.slicing import Slice
from grader.analysis.sources import Sources, read_sources
from grader.analysis.unread import Unread
from grader.analysis.variables import assignments, before_reuse, broken_assignment
from grader.errors import InputError
from grader.feedback import Feedback, Location, Unreadable
from grader.sandbox.protocol import Program
from grader.submissions import formats, messages
from grader.submissions.parsing import quietly
from grader.submissions.uploads import Upload
from grader.text import tr

__all__ = ["Definition", "Extract", "Submission", "load", "source_for"]


@dataclass(frozen=True)
class Extract:
    """One function or variable of a submission, with the program that defines it."""

    program: Program
    function: str
    """The name to look up in the program's main module."""
    location: Location
    notes: tuple[Feedback, ...]
    source: str
    """The function and its helpers, as the student wrote them."""
    globals_read: Mapping[str, Location]
    """The global data that they read, and where each is first read."""
    functions_read: Mapping[str, Location]
    """The same for the student's global functions and classes."""
    is_stub: bool
    unread: Feedback | None = None
    """Work that could not be read, and that would explain an empty template or an exception."""
    origins: tuple[Location | None, ...] = ()
    """The place of each line of `source`."""


class Submission:
    """A student's upload, parsed. `mends` are read in place of those lines."""

    def __init__(self, upload: Upload, mends: Mapping[Location, str] | None = None) -> None:
        with quietly():
            reading = read_sources(upload, mends)
        self.upload = upload
        self._files = upload.files
        self._cells = reading.cells
        self.sources = Sources(reading.sources)
        self._unread = Unread(upload, reading)
        faults = [*upload.skipped, *reading.faults, *([] if reading.sources else reading.others)]
        self.notebooks: Mapping[str, bytes] = reading.notebooks
        self.problem: Feedback | None = None
        """Why nothing can be graded. It has a status."""
        if not reading.sources:
            stray = next(iter(self._unread.functions.values()), None) if reading.notebooks else None
            self.problem = upload.refusal or stray or self._unread.work() or [*faults, messages.NO_FILES][0]
        self._faults = [fault for fault in faults if fault is not self.problem] + reading.notes

    @cached_property
    def notes(self) -> tuple[Feedback, ...]:
        """The notes on the files as a whole, which cost nothing."""
        return notes_on(self.sources.all, self._faults)

    def functions(self) -> list[Definition]:
        """For each name, the definition that counts."""
        return list(self._definitions)

    def out_of_reach(self) -> list[str]:
        """The functions that have a syntax error, or stand inside another or outside the code."""
        defined = {definition.name for definition in self._definitions}
        return [name for name in self._unread.functions if name not in defined] + out_of_reach(self.sources)

    def own_iterations(self) -> list[Iteration]:
        """The scripts and functions that iterate on a problem of their own."""
        return list(own_iterations(self.sources))

    def extract(self, function: str, *, whole_file: bool = False) -> Extract | Feedback:
        """The program that defines a function, or why there is none: `missing`, `error` or `review`."""
        return self._guarded(lambda: self._extract(unicodedata.normalize("NFKC", function), whole_file))

    def extract_variable(self, name: str, *, earlier: bool = False) -> Extract | Feedback:
        """The program that gives a variable its value, or its `earlier` one; or why there is none."""
        return self._guarded(lambda: self._extract_variable(unicodedata.normalize("NFKC", name), earlier))

    def _guarded(self, extract: Callable[[], Extract | Feedback]) -> Extract | Feedback:
        if self.problem:
            return self.problem
        try:
            return extract()
        except Unreadable as error:
            return error.feedback
        except (RecursionError, MemoryError):
            return messages.TOO_MUCH_CODE.about(Location(str(self.sources.all[0].path)))

    def line(self, location: Location) -> str:
        """The student's line, or nothing if there is none at that place."""
        lines = self.lines(location)
        return lines[location.line - 1] if location.line and 0 < location.line <= len(lines) else ""

    def lines(self, location: Location) -> list[str]:
        """All those of its cell or script."""
        cell = self._cells.get((location.file, location.cell))
        return cell.lines if cell else []

    @cached_property
    def _definitions(self) -> list[Definition]:
        found: list[Definition] = []
        with suppress(Unreadable, RecursionError):
            found.extend(all_definitions(SideEffects(self.sources)))
        return found

    def _extract(self, function: str, whole_file: bool) -> Extract | Feedback:
        name = function.partition(".")[0]
        ranked = candidates(SideEffects(self.sources), function)
        broken = [fault for source in self.sources.all for fault in source.broken if fault.name == name]
        only_broken = broken[-1] if broken and (not ranked or ranked[0].is_stub) else None
        if fault := only_broken or (late_syntax_error(ranked[0]) if ranked else None):
            is_retyped = formats.is_online_text(fault.location.file)
            why = messages.BROKEN_ONLINE_TEXT if is_retyped else messages.BROKEN_DEFINITION.settling("error")
            return why.about(fault.location, name=name, error=fault.error)
        if not ranked:
            return self._unread.instead_of(name) or self._why_absent(function)
        best = ranked[0]
        sliced = _slice(best, name, whole_file=False)
        if newer := self._unread.newer_syntax(sliced):
            return newer
        unread = self._unread.instead_of(name) if best.is_stub else self._unread.needed_by(sliced)
        if whole_file:
            sliced = _slice(best, name, whole_file=True)
        helpers = helpers_of(sliced, best.statement)
        return Extract(
            program=program_of(sliced, self._files),
            function=function,
            location=best.location,
            notes=(*notes_on_choice(name, ranked, broken), *helpers.notes),
            source=helpers.source,
            globals_read=helpers.globals_read,
            functions_read=helpers.functions_read,
            is_stub=best.is_stub,
            unread=unread,
            origins=tuple(helpers.origins),
        )

    def _extract_variable(self, name: str, earlier: bool) -> Extract | Feedback:
        ranked = assignments(SideEffects(self.sources), name)
        if earlier:
            ranked = [found for last in ranked[:1] if (found := before_reuse(last, name))]
        fault = broken_assignment(self.sources.all, name)
        broken = fault and messages.BROKEN_VARIABLE.about(fault.location, name=name, error=fault.error)
        if broken and (not ranked or ranked[0].is_blank):
            return broken.settling("error")
        if not ranked:
            return self._unread.instead_of(name) or why_unset(name, self.sources).settling("missing")
        best = ranked[0]
        sliced = Slice(best.reaching, may_wait=True)
        sliced.add_variable(name, best.statements)
        tops = dict.fromkeys(statement.top for statement in best.statements)
        return self._unread.newer_syntax(sliced) or Extract(
            program=program_of(sliced, self._files),
            function=name,
            location=best.statements[0].location,
            notes=(broken,) if broken else (),
            source="\n".join(map(as_written, tops)) + "\n",
            globals_read={},
            functions_read={},
            is_stub=best.is_blank,
            unread=self._unread.instead_of(name) if best.is_blank else self._unread.needed_by(sliced),
        )

    def _why_absent(self, function: str) -> Feedback:
        absent = why_absent(function, self.sources, self._definitions).settling("missing")
        if (document := self._unread.document()) and document.location:
            return replace(absent, hint=messages.UNREAD_DOCUMENT.about(document.location).message)
        return absent


def _slice(best: Candidate, name: str, *, whole_file: bool) -> Slice:
    sliced = Slice(best.reaching, may_wait=not whole_file)
    sliced.add(name, best.statement, whole_file=whole_file)
    return sliced


def load(upload: Upload) -> Submission:
    """Whatever the files hold, this neither raises nor runs them."""
    return Submission(upload)


def source_for(text: str, name: str) -> str:
    """The self-contained source that defines `name` in one Python file."""
    with quietly():
        sources = Sources(read_sources(Upload("", "", {"source.py": text.encode()}, None)).sources)
    try:
        for best in candidates(SideEffects(sources), name)[:1]:
            sliced = Slice(best.reaching, may_wait=False)
            sliced.add(name.partition(".")[0], best.statement)
            return "".join(f"{snippet.source}\n" for snippet in snippets_of(sliced.main))
    except Unreadable:
        raise InputError(
            tr(
                f"the file that defines {name} is too large to analyse.",
                f"el archivo que define {name} es demasiado grande para analizarlo.",
            )
        ) from None
    raise InputError(
        tr(
            f"{name} is not defined at the top level of its file.",
            f"{name} no está definido en el nivel superior de su archivo.",
        )
    )
