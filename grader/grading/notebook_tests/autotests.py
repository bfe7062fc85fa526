"""Turns nbgrader's `AUTOTEST` lines into assertions, with the values that the instructor's solution gives."""

import itertools
import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from grader.authoring.source.draft import SourceCell, rewritten
from grader.authoring.source.nbgrader import AUTOTEST, course_file
from grader.authoring.source.otter import settings_in
from grader.authoring.source.reading import Source, read_notebooks
from grader.decoding import read_text
from grader.errors import InputError
from grader.grading.notebook_tests.outcomes import summary_of
from grader.grading.notebook_tests.trying import keys_for, markers_for
from grader.sandbox.runner import Sandbox
from grader.text import tr
from reports.notebooks.document import field

_SECONDS, _MEMORY_MB = 120, 1024
_SNIPPET = re.compile(r"\{\{\s*snippet\s*\}\}")
_TYPE = {"test": "type({{snippet}})", "fail": "type({{snippet}})"}
_USUAL = {
    "default": [_TYPE, {"test": "{{snippet}}", "fail": "{{snippet}}"}],
    "float": [_TYPE, {"test": "round({{snippet}}, 2)", "fail": "{{snippet}}"}],
}
_MARK = "autotest values: "
_PROBE = (
    "_kind = type({snippet}); "
    "_kind = f'{{_kind.__module__}}.{{_kind.__qualname__}}'.removeprefix('builtins.'); "
    "_codes = {codes!r}; _kind = _kind if _kind in _codes else 'default'; "
    "_values = [str(eval(code, globals())) for code in _codes[_kind]]; "
    "print('\\n{mark}' + __import__('json').dumps([{number}, _kind, _values]))"
)

Writer = Callable[[int, str], list[str]]
"""The lines for a snippet, given its number in the notebook."""


def has_autotests(data: bytes) -> bool:
    return b"AUTOTEST" in data


def probing(path: Path, data: bytes) -> bytes:
    """The notebook with code that prints each value, in place of its `AUTOTEST` lines."""
    templates = _templates(path)

    def probe(number: int, snippet: str) -> list[str]:
        codes = {kind: [_filled(t["test"], snippet) for t in tests] for kind, tests in templates.items()}
        return [_PROBE.format(snippet=snippet, codes=codes, mark=_MARK, number=number)]

    return _rewritten(data, probe)


def with_assertions(path: Path, data: bytes, files: Mapping[str, bytes], sandbox: Sandbox) -> bytes:
    """A `HASHED` one becomes a hidden test, since a hash of a small answer is soon undone."""
    source = Source(read_notebooks({path: probing(path, data)}, "en"), files, {})
    tested = dict.fromkeys((question.id for question in source.suite.notebooks[0].questions), _SECONDS)
    values: dict[int, tuple[str, list[str]]] = {}
    for name, marker in markers_for(source, keys_for(source, tested), sandbox, _MEMORY_MB).items():
        [outcome] = marker.outcomes(name, marker.whole)
        if not outcome.passed and _MARK in outcome.test.code:
            raise InputError(
                tr(
                    f"{path}: the solution fails an `AUTOTEST` of {name!r}: {tr(summary_of(outcome))}",
                    f"{path}: la solución falla un `AUTOTEST` de {name!r}: {tr(summary_of(outcome))}",
                )
            )
        for place in marker.whole.script.places(name)[-1:]:
            for found in re.findall(rf"(?m)^{_MARK}(\[.*\])$", marker.whole.steps[place].printed):
                number, kind, texts = json.loads(found)
                if values.setdefault(number, (kind, texts)) != (kind, texts):
                    raise InputError(
                        tr(
                            f"{path}: an `AUTOTEST` of {name!r} has several values. Is it in a loop?",
                            f"{path}: un `AUTOTEST` de {name!r} tiene varios valores. ¿Está dentro de un "
                            "ciclo?",
                        )
                    )
    templates = _templates(path)

    def assertions(number: int, snippet: str) -> list[str]:
        if number not in values:
            raise InputError(
                tr(
                    f"{path}: `AUTOTEST {snippet}` is in no test cell, or its value is too long.",
                    f"{path}: `AUTOTEST {snippet}` no está en una celda de pruebas, o su valor es demasiado "
                    "largo.",
                )
            )
        kind, texts = values[number]
        return [
            f"assert str({_filled(test['test'], snippet)}) == {text!r}, {_filled(test['fail'], snippet)!r}"
            for test, text in zip(templates[kind], texts, strict=True)
        ]

    return _rewritten(data, assertions)


def _rewritten(data: bytes, write: Writer) -> bytes:
    numbers = itertools.count()

    def expanded(cell: SourceCell) -> str:
        lines: list[str] = []
        for line in cell.text.split("\n"):
            if cell.kind != "code" or not (found := AUTOTEST.match(line)):
                lines.append(line)
                continue
            snippets = filter(None, map(str.strip, found["snippets"].split(";")))
            new = [part for snippet in snippets for part in write(next(numbers), snippet)]
            is_shown = sum("BEGIN HIDDEN" in s for s in lines) == sum("END HIDDEN" in s for s in lines)
            if found["hashed"] and is_shown:
                new = ["### BEGIN HIDDEN TESTS", *new, "### END HIDDEN TESTS"]
            lines += [found["margin"] + part for part in new]
        return "\n".join(lines)

    return rewritten(data, expanded)


def _templates(path: Path) -> dict[str, Any]:
    """By type: the course's own, if it has any."""
    if not (file := course_file(path, "autotests.yml")):
        return _USUAL
    try:
        settings = settings_in(read_text(file))
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    found: dict[str, Any] = field(settings.get("python3") or settings.get("python"), "templates", dict)
    tests = [test for kind in found for test in field(found, kind, list) or [None]]
    if "default" not in found or not all(field(test, key, str) for test in tests for key in ("test", "fail")):
        raise InputError(
            tr(
                f"{file}: it needs Python `templates`, with a `default`, of `test` and `fail`.",
                f"{file}: necesita `templates` de Python, con un `default`, para `test` y `fail`.",
            )
        )
    return found


def _filled(template: str, snippet: str) -> str:
    return _SNIPPET.sub(lambda _: snippet, template)
