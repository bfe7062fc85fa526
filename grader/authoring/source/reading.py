"""Reads the source notebooks of an assignment, and the files that go with them."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from grader.analysis.top_level import bound_in, parse_cell
from grader.authoring.source.draft import Draft, Entry, SourceCell
from grader.authoring.source.nbgrader import read_nbgrader
from grader.authoring.source.otter import is_otters, read_otter, seeds_of
from grader.authoring.source.suite import Notebook, Suite, TestedQuestion, WrittenPlace
from grader.errors import InputError
from grader.submissions.formats import decode
from grader.text import Language, tr
from reports.notebooks.document import field, listed_cells, parse


@dataclass(frozen=True)
class SourceNotebook:
    """One of the instructor's notebooks, solutions and all."""

    name: str
    data: bytes
    draft: Draft

    @cached_property
    def notebook(self) -> Notebook:
        draft = self.draft
        code = [n for n, cell in enumerate(draft.cells) if cell.kind == "code" and cell.role != "test"]
        bound = {n: bound_in([draft.solved[n]]) for n in code}
        counts = Counter(name for names in bound.values() for name in names)
        answers = {n: bound[n] for n in code if draft.cells[n].role == "answer"}
        questions = tuple(replace(q, answers=self._answers(q, answers)) for q in draft.questions)
        seed, public_seed, variable = seeds_of(draft.config)
        return Notebook(
            name=self.name,
            cells=tuple(draft.cells),
            questions=questions,
            written=tuple(
                WrittenPlace(e.id, e.start, e.answer.start, e.answer.stop) for e in draft.entries if e.answer
            ),
            defined_once=tuple(sorted({n for q in questions for n in q.answers if counts[n] == 1})),
            seed=seed,
            public_seed=public_seed,
            seed_variable=variable,
        )

    def code(self, role: str = "") -> list[str]:
        """Its cells of code, with their solutions: all, or those of one role."""
        pairs = zip(self.draft.cells, self.draft.solved, strict=True)
        return [text for cell, text in pairs if cell.kind == "code" and role in ("", cell.role)]

    def as_handed_in(self, *, solved: bool) -> bytes:
        """The notebook of a student who wrote the instructor's solutions, or nothing at all."""
        cells = [
            {
                "cell_type": cell.kind,
                "source": text if solved else cell.text,
                "metadata": {"nbgrader": {"grade_id": cell.name}},
            }
            for cell, text in zip(self.draft.cells, self.draft.solved, strict=True)
        ]
        return json.dumps({"cells": cells}).encode()

    def _answers(self, question: TestedQuestion, bound: Mapping[int, set[str]]) -> tuple[str, ...]:
        """What its tests read of the nearest answer cells. A name that the handout lacks is not told."""
        tops = [top for test in question.tests for top in parse_cell(test.code)[0]]
        read = {name for top in tops for name in (*top.reads, *top.usage.strings)}
        told = " ".join([*(cell.text for cell in self.draft.cells), *(t.public_code for t in question.tests)])
        names: list[str] = []
        for index in range(question.place - 1, -1, -1):
            if names and self.draft.cells[index].role == "test":
                break
            names += sorted(name for name in bound.get(index, set()) & read if name in told)
        return tuple(dict.fromkeys(names))


@dataclass(frozen=True)
class Source:
    notebooks: tuple[SourceNotebook, ...]
    files: Mapping[str, bytes]
    hidden_files: Mapping[str, bytes]
    student_files: tuple[str, ...] = ()

    @cached_property
    def suite(self) -> Suite:
        notebooks = tuple(source.notebook for source in self.notebooks)
        return Suite(
            notebooks=notebooks,
            files=self.files,
            hidden_files=self.hidden_files,
            student_files=self.student_files,
        )

    @property
    def entries(self) -> dict[str, Entry]:
        return {e.id: e for source in self.notebooks for e in source.draft.entries}

    @cached_property
    def answers(self) -> set[str]:
        """The names that the solutions define."""
        return bound_in(text for source in self.notebooks for text in source.code("answer"))

    @property
    def warnings(self) -> list[str]:
        return [f"{source.name}: {warning}" for source in self.notebooks for warning in source.draft.warnings]

    @property
    def contents(self) -> dict[str, bytes]:
        """Every file that it was read from, by its path from the assignment's folder."""
        read = {name: data for source in self.notebooks for name, data in source.draft.also_read.items()}
        return {**read, **self.files, **self.hidden_files, **{s.name: s.data for s in self.notebooks}}


def read_notebooks(stored: Mapping[Path, bytes], language: Language) -> tuple[SourceNotebook, ...]:
    """A question whose name an earlier notebook has taken gets its notebook's name in front."""
    sources: list[SourceNotebook] = []
    for path, data in stored.items():
        try:
            draft = _draft_of(data, language, path.parent)
        except InputError as error:
            raise InputError(f"{path}{',' if str(error).startswith('cell ') else ':'} {error}") from None
        taken = {entry.id for source in sources for entry in source.draft.entries}
        renamed = {e.id: f"{path.stem}_{e.id}" if e.id in taken else e.id for e in draft.entries}
        draft.entries = [replace(entry, id=renamed[entry.id]) for entry in draft.entries]
        draft.questions = [replace(question, id=renamed[question.id]) for question in draft.questions]
        sources.append(SourceNotebook(path.name, data, draft))
    return tuple(sources)


def _draft_of(data: bytes, language: Language, folder: Path) -> Draft:
    try:
        document = parse(decode(data))
    except (ValueError, RecursionError):
        raise InputError(
            tr(
                "it is not a Jupyter notebook, or it is damaged.",
                "no es un cuaderno de Jupyter, o está dañado.",
            )
        ) from None
    if not (cells := [SourceCell.of(n, cell) for n, cell in enumerate(listed_cells(document), 1)]):
        raise InputError(tr("it has no cells.", "no tiene celdas."))
    kernel = field(field(field(document, "metadata", dict), "kernelspec", dict), "language", str)
    if kernel and "python" not in kernel.lower():
        raise InputError(
            tr(
                f"its language is {kernel}, and only Python is graded.",
                f"su lenguaje es {kernel}, y solo se califica Python.",
            )
        )
    draft = Draft(language)
    if is_otters(cells):
        read_otter(cells, draft, folder)
    else:
        read_nbgrader(cells, draft)
    if not draft.cells:
        raise InputError(tr("it has no cell for students.", "no tiene ninguna celda para los estudiantes."))
    seeds_of(draft.config)
    for name, count in Counter(entry.id for entry in draft.entries).items():
        if count > 1:
            raise InputError(
                tr(
                    f"{count} of its questions are called {name!r}. Give each its own name.",
                    f"{count} de sus preguntas se llaman {name!r}. Dale a cada una su propio nombre.",
                )
            )
    return draft
