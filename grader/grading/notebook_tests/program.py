"""A script as a program for the sandbox, with the modules and the data files that it uses."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import PurePosixPath

from grader.analysis.programs import named_files
from grader.analysis.submission import Submission
from grader.analysis.top_level import TopLevel, imported_by, parse_cell, top_level
from grader.grading.notebook_tests.script import Script
from grader.sandbox.protocol import Program, Snippet
from grader.submissions.formats import decode

_ABSOLUTE_FOLDER = r"""(?<=["'])(?:/|~/|[A-Za-z]:[/\\])(?:[^"'\n]*[/\\])?"""
_WRITTEN_FILE = re.compile(r"\s*%%(?:write)?file +(\S+) *\n")


def program_of(script: Script, submission: Submission, given: Mapping[str, bytes]) -> Program:
    """`given` are the assignment's files, which take the place of the student's copies."""
    main = [item.top for item in script.items]
    modules: dict[str, list[TopLevel]] = {}
    outside: set[str] = set()
    for top in (tops := list(main)):
        for name in imported_by([top]):
            if name not in modules and (found := _module(name, script, submission, given)) is not None:
                modules[name] = [inner for inner in found if not inner.statement.guarded]
                tops += modules[name]
            outside.add(name)
    own = {name.partition(".")[0] for name in modules}
    strings = {text for top in tops for text in top.usage.strings}
    written = ((_WRITTEN_FILE.match(cell.text), cell.text) for cell in script.copy.source.cells)
    data = {found[1]: text[found.end() :].encode() for found, text in written if found}

    def snippets(statements: Iterable[TopLevel]) -> tuple[Snippet, ...]:
        return tuple(_with_local_paths(top.snippet, tuple(given)) for top in statements)

    return Program(
        main=snippets(main),
        modules={name: snippets(statements) for name, statements in modules.items()},
        imports=tuple(sorted(name for name in outside if name.partition(".")[0] not in own)),
        data={**named_files(strings, submission.upload.files), **data, **given},
    )


def _module(
    name: str, script: Script, submission: Submission, given: Mapping[str, bytes]
) -> Iterable[TopLevel] | None:
    path = name.replace(".", "/")
    for file in (f"{path}.py", f"{path}/__init__.py"):
        if file in given:
            return parse_cell(decode(given[file]), file)[0]
    source = submission.sources.find(name, script.copy.source)
    return top_level(source.statements) if source and source.path.suffix != ".ipynb" else None


def _with_local_paths(snippet: Snippet, files: tuple[str, ...]) -> Snippet:
    """Students reach the assignment's files where they keep them: `/content/data.csv`, `C:/Users/...`."""
    for pattern, name in _patterns(files):
        if name.rpartition("/")[2] in snippet.source:
            snippet = replace(snippet, source=pattern.sub(name.replace("\\", ""), snippet.source))
    return snippet


@lru_cache(maxsize=16)
def _patterns(files: tuple[str, ...]) -> list[tuple[re.Pattern[str], str]]:
    ends = ((re.escape(PurePosixPath(name).name), name) for name in files)
    return [(re.compile(rf"""{_ABSOLUTE_FOLDER}{end}(?=["'])"""), name) for end, name in ends]
