"""Reads a notebook whose questions stand between Otter's `# BEGIN` and `# END` cells."""

import ast
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from grader.analysis.top_level import parse_cell
from grader.authoring.source import markers
from grader.authoring.source.draft import ANSWER_HERE, Draft, Entry, SourceCell, points_of, runnable
from grader.authoring.source.suite import HandoutCell, Test, TestedQuestion
from grader.decoding import read_bytes, read_text
from grader.errors import InputError
from grader.text import tr
from reports.notebooks.document import field as field_of

_BOUNDARY = re.compile(
    r"#+\s*(?:(BEGIN|END)\s+(QUESTION|PROMPT|SOLUTION|TEST)S?|ASSIGNMENT\s+CONFIG)\b", re.I
)
_FENCED = re.compile(r"^[ \t]*```otter[ \t]*\n(.*?)\n[ \t]*```[ \t]*$", re.MULTILINE | re.DOTALL)
_OLD_FORMAT = re.compile(r"^```\s*\nBEGIN (QUESTION|ASSIGNMENT)\b", re.MULTILINE)
_IGNORED = re.compile(r"##\s*ignore\s*##|#\s*ignore", re.IGNORECASE)
_HIDDEN = re.compile(r"\A\s*#[^\n]*\bhidden\b|^#+ *HIDDEN( TESTS?)?[ #]*$", re.IGNORECASE | re.MULTILINE)
_ONLY_HIDDEN = re.compile(r"\s*#+\s*HIDDEN( TESTS?)?[ #]*\n")
_TEST_CONFIG = re.compile(
    r"^.*#\s*BEGIN\s*TEST\s*CONFIG.*\n((?s:.*?))^.*#\s*END\s*TEST\s*CONFIG.*\n?", re.I | re.M
)
_ANY_TEST_CONFIG = re.compile(r"#\s*(BEGIN|END)\s*TEST\s*CONFIG", re.IGNORECASE)
_WRITTEN_SOLUTION = re.compile(r"\s*(<[^>]*>\s*)*(\*\*|<strong>)SOLUTION\b")


def is_otters(cells: Sequence[SourceCell]) -> bool:
    """nbgrader's markers of solutions look like Otter's, and its notebooks may have comments that do."""
    parts = [(cell, found[1]) for cell in _unfenced(cells) if (found := _boundary(cell))]
    if any(cell.kind == "raw" for cell, _ in parts) or any(_OLD_FORMAT.search(cell.text) for cell in cells):
        return True
    is_nbgraders = any("nbgrader" in cell.metadata for cell in cells)
    return not is_nbgraders and any(block in ("QUESTION", "CONFIG") for _, block in parts)


def read_otter(cells: Sequence[SourceCell], draft: Draft, folder: Path) -> None:
    reader = _Reader(draft, folder)
    for cell in _unfenced(cells):
        with cell.named_in_errors():
            reader.read(cell)
    for block, number in reversed(reader.opened):
        raise InputError(
            tr(
                f"cell {number}: `# BEGIN {block}` has no `# END {block}`.",
                f"celda {number}: `# BEGIN {block}` no tiene su `# END {block}`.",
            )
        )


@dataclass
class _Question:
    config: dict[str, Any]
    name: str
    start: int
    tests: list[tuple[Test, float | None]] = field(default_factory=list)
    has_prompt: bool = False
    is_marked: bool = False


class _Reader:
    def __init__(self, draft: Draft, folder: Path) -> None:
        self.opened: list[tuple[str, int]] = []
        self._draft, self._folder = draft, folder
        self._question = _Question({}, "", 0)

    def read(self, cell: SourceCell) -> None:
        block = self.opened[-1][0] if self.opened else ""
        if _IGNORED.match(cell.text):
            return
        if _OLD_FORMAT.search(cell.text):
            raise InputError(
                tr(
                    "it has the format of Otter 3 or earlier. Convert it to that of Otter 4 first.",
                    "tiene el formato de Otter 3 o anterior. Conviértelo antes al de Otter 4.",
                )
            )
        match _boundary(cell):
            case (_, "CONFIG"):
                self._configure(settings_in(cell.text))
            case (True, inner):
                self._begin(inner, block, cell)
            case (False, inner):
                self._end(inner, block)
            case _ if block == "TESTS":
                self._add_test(cell)
            case _:
                self._add(cell, block)

    def _configure(self, config: dict[str, Any]) -> None:
        if name := config.get("config_file"):
            path = self._folder / str(name)
            if path.parent != self._folder:
                raise InputError(
                    tr(
                        f"its `config_file`, {name}, should be beside it.",
                        f"su `config_file`, {name}, debe estar en la misma carpeta.",
                    )
                )
            self._draft.also_read[path.name] = read_bytes(path)
            self._draft.config |= settings_in(read_text(path))
        self._draft.config |= config
        if self._draft.config.get("plugins"):
            self._draft.warnings.append(
                tr("Otter's plug-ins are not run.", "Los complementos de Otter no se ejecutan.")
            )

    def _begin(self, inner: str, block: str, cell: SourceCell) -> None:
        if block != ("" if inner == "QUESTION" else "QUESTION"):
            where = (
                tr(
                    f"before the `# END {block}` of cell {self.opened[-1][1]}",
                    f"antes del `# END {block}` de la celda {self.opened[-1][1]}",
                )
                if block
                else tr("outside a question", "fuera de una pregunta")
            )
            raise InputError(tr(f"`# BEGIN {inner}` comes {where}.", f"`# BEGIN {inner}` aparece {where}."))
        self.opened.append((inner, cell.number))
        if inner == "QUESTION":
            config = settings_in(cell.text)
            if config.get("name") in (None, ""):
                raise InputError(tr("the question has no `name`.", "la pregunta no tiene `name`."))
            self._question = _Question(config, str(config["name"]), len(self._draft.cells))
        self._question.has_prompt |= inner == "PROMPT"

    def _end(self, inner: str, block: str) -> None:
        if inner != block and any(name == inner for name, _ in self.opened):
            raise InputError(
                tr(
                    f"`# BEGIN {block}` of cell {self.opened[-1][1]} has no `# END {block}`.",
                    f"el `# BEGIN {block}` de la celda {self.opened[-1][1]} no tiene su `# END {block}`.",
                )
            )
        if inner != block:
            raise InputError(
                tr(
                    f"`# END {inner}` has no `# BEGIN {inner}` before it.",
                    f"`# END {inner}` no tiene antes su `# BEGIN {inner}`.",
                )
            )
        self.opened.pop()
        if inner == "QUESTION":
            self._finish(self._question)

    def _add(self, cell: SourceCell, block: str) -> None:
        question, is_code = self._question, cell.kind == "code"
        if is_code and (_ONLY_HIDDEN.match(cell.text) or _ANY_TEST_CONFIG.search(cell.text)):
            raise InputError(
                tr(
                    "it is a test, but does not stand between `# BEGIN TESTS` and `# END TESTS`.",
                    "es una prueba, pero no está entre `# BEGIN TESTS` y `# END TESTS`.",
                )
            )
        is_included = "otter_include" in field_of(cell.metadata, "tags", list)
        if not (is_code or is_included) and (block == "SOLUTION" or _WRITTEN_SOLUTION.match(cell.text)):
            if block and question.config.get("manual") and not question.has_prompt:
                prompt = HandoutCell("markdown", ANSWER_HERE.into(self._draft.language), "answer")
                self._draft.add(None, prompt, cell.text)
                question.has_prompt = True
            question.is_marked = True
            return
        stripped = markers.strip(cell.text, "...", is_code=is_code)
        question.is_marked |= stripped.is_marked or block == "PROMPT"
        is_answer = stripped.is_marked or block == "PROMPT" or (is_code and block == "SOLUTION")
        cell_id = field_of(cell.stored, "id", str)
        text = _with_students_seed(stripped.public, self._draft.config) if is_code else stripped.public
        # A prompt is no part of the solution, and would overwrite it.
        solved = "" if block == "PROMPT" else stripped.whole
        kept = HandoutCell(cell.kind, text, "answer" if is_answer else "given", id=cell_id)
        self._draft.add(cell, kept, solved)

    def _add_test(self, cell: SourceCell) -> None:
        if cell.kind != "code":
            raise InputError(
                tr(
                    "only code may stand between `# BEGIN TESTS` and `# END TESTS`.",
                    "entre `# BEGIN TESTS` y `# END TESTS` solo puede haber código.",
                )
            )
        header = _TEST_CONFIG.search(cell.text)
        config = settings_in(header[1]) if header else {}
        code = cell.text.replace(header[0], "\n" * header[0].count("\n")) if header else cell.text
        if _ANY_TEST_CONFIG.search(code):
            raise InputError(
                tr(
                    "`BEGIN TEST CONFIG` and `END TEST CONFIG` do not pair up.",
                    "`BEGIN TEST CONFIG` y `END TEST CONFIG` no forman pareja.",
                )
            )
        stripped = markers.strip(code, "", is_code=True)
        is_hidden = config.get("hidden", _HIDDEN.search(code)) or markers.HIDDEN_TESTS in stripped.regions
        if not (code := runnable(stripped.whole).strip("\n")):
            return
        test = Test(code=code, public_code="", points=0, style="doctest", **_outputs(cell))
        by_exception = field_of(self._draft.config, "tests", dict).get("ok_format") is False
        if call := _as_call(code, by_exception=by_exception):
            test = Test(code=call, public_code="", points=0, style="function")
        if not is_hidden:
            test = replace(test, public_code=test.code, hint=str(config.get("failure_message") or ""))
        points = config.get("points")
        self._question.tests.append((test, None if points is None else points_of(points)))

    def _finish(self, question: _Question) -> None:
        draft, name, start = self._draft, question.name, question.start
        is_manual, total = question.config.get("manual"), question.config.get("points")
        entry = Entry(
            id=name,
            title=draft.heading(start) or name,
            statement=draft.prose_from(start),
            points=0,
            start=start,
        )
        answers = [i for i, cell in enumerate(draft.cells) if i >= start and cell.role == "answer"]
        if answers and not question.is_marked:
            draft.warnings.append(
                tr(
                    f"`{name}`: no line of its solution is marked, so students get all of it.",
                    f"`{name}`: ninguna línea de su solución está marcada, así que los estudiantes la "
                    "reciben completa.",
                )
            )
        if is_manual:
            if not answers:
                answers = [len(draft.cells)]
                draft.add(None, HandoutCell("markdown", ANSWER_HERE.into(draft.language), "answer"))
            written = replace(entry, answer=range(answers[0], answers[-1] + 1))
            if question.tests:
                draft.entries.append(replace(written, id=f"{name}_written"))
            else:
                draft.entries.append(replace(written, points=points_of(total or 0)))
        if question.tests:
            shares = _shared_out(total, [points for _, points in question.tests])
            tests = tuple(replace(t, points=p) for (t, _), p in zip(question.tests, shares, strict=True))
            draft.questions.append(
                TestedQuestion(
                    id=name,
                    place=len(draft.cells),
                    tests=tests,
                    all_or_nothing=bool(question.config.get("all_or_nothing")),
                    has_hidden=not all(test.is_public for test in tests),
                )
            )
            draft.entries.append(replace(entry, points=round(sum(shares), 6)))
            draft.add(None, HandoutCell("code", "", "test", name))
        elif not is_manual:
            draft.warnings.append(
                tr(
                    f"`{name}` has no tests and is not `manual`, so it is not graded.",
                    f"`{name}` no tiene pruebas ni es `manual`, así que no se califica.",
                )
            )


def _unfenced(cells: Sequence[SourceCell]) -> Iterator[SourceCell]:
    """Where an editor has no raw cells, Otter's stand in Markdown, in blocks fenced as `otter`."""
    for cell in cells:
        parts = _FENCED.split(cell.text) if cell.kind == "markdown" else []
        if len(parts) < 2:
            yield cell
            continue
        for index, part in enumerate(parts):
            if text := part.strip("\n"):
                stored = {"attachments": field_of(cell.stored, "attachments", dict)}
                yield SourceCell(cell.number, "raw" if index % 2 else "markdown", text, stored)


def _boundary(cell: SourceCell) -> tuple[bool, str] | None:
    """Whether it begins a block, and which. One typed into the wrong kind of cell counts too."""
    text = cell.text.strip().removeprefix("```otter").lstrip()
    if not (found := _BOUNDARY.match(text)):
        return None
    block = (found[2] or "CONFIG").upper().replace("TEST", "TESTS")
    rest = text[found.end() :]
    beside_it = rest.partition("\n")[0] if block in ("QUESTION", "CONFIG") else rest
    if cell.kind != "raw" and beside_it.strip(" #\n"):
        return None
    return (found[1] or "").upper() != "END", block


def settings_in(text: str) -> dict[str, Any]:
    import yaml

    try:
        config = yaml.safe_load(text) or {}
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(
            tr(
                "its settings are not YAML: {problem}.",
                "su configuración no es YAML: {problem}.",
                problem=getattr(error, "problem", None) or error,
            )
        ) from None
    if not isinstance(config, dict):
        raise InputError(
            tr(
                "its settings should be lines such as `points: 2`.",
                "su configuración debe constar de líneas como `points: 2`.",
            )
        )
    return config


def _outputs(cell: SourceCell) -> dict[str, str]:
    found = {"printed": "", "shown": ""}
    for output in field_of(cell.stored, "outputs", list):
        if field_of(output, "name", str) == "stdout":
            found["printed"] += "".join(output.get("text", ""))
        elif field_of(output, "output_type", str) == "execute_result":
            found["shown"] = "".join(field_of(output, "data", dict).get("text/plain", ""))
    return found


def _as_call(code: str, *, by_exception: bool) -> str | None:
    """A test that is a function, called with the student's variables that its parameters name."""
    first, *others = parse_cell(code)[0]
    if not isinstance(function := first.node, ast.FunctionDef):
        return None
    if not by_exception and (others or not function.name.startswith("test")):
        return None
    names = [parameter.arg for parameter in (*function.args.args, *function.args.kwonlyargs)]
    values = ", ".join("env=env" if name == "env" else f"{name}=env.get({name!r})" for name in names)
    return f"{first.snippet.source}\n{function.name}({values})"


def _shared_out(total: object, stated: list[float | None]) -> list[float]:
    """Each test's points. Those that state none share what is left, or one point if nothing is stated."""
    if isinstance(total, list):
        if len(total) != len(stated):
            raise InputError(
                tr(
                    f"`points` lists {len(total)} numbers, and there are {len(stated)} tests.",
                    f"`points` tiene {len(total)} números, y hay {len(stated)} pruebas.",
                )
            )
        return [points_of(points) for points in total]
    if isinstance(total, dict):
        total = points_of(total.get("each", 1)) * len(stated)
    taken = sum(points or 0 for points in stated)
    left = float(not taken) if total is None else points_of(total) - taken
    if left < -1e-9:
        raise InputError(
            tr(
                f"the question's tests have {taken:g} points, which is more than its own {total}.",
                f"las pruebas de la pregunta suman {taken:g} puntos, más que los {total} de ella.",
            )
        )
    return [max(left, 0) / stated.count(None) if points is None else points for points in stated]


def seeds_of(config: dict[str, Any]) -> tuple[int | None, int | None, str]:
    """The seed for grading, that for students, and the variable that holds them, if any."""
    own, generate = field_of(config, "seed", dict), field_of(config, "generate", dict)
    secret, public = own.get("autograder_value", generate.get("seed")), own.get("student_value")
    if not all(seed is None or (type(seed) is int and 0 <= seed < 1 << 32) for seed in (secret, public)):
        raise InputError(
            tr(
                "a seed of its `ASSIGNMENT CONFIG` is not a whole number.",
                "una semilla de su `ASSIGNMENT CONFIG` no es un número entero.",
            )
        )
    return secret, public, str(own.get("variable") or generate.get("seed_variable") or "")


def _with_students_seed(code: str, config: dict[str, Any]) -> str:
    _, public, variable = seeds_of(config)
    if not variable or public is None:
        return code
    return re.sub(rf"(?m)^([ \t]*{re.escape(variable)})\s*=(?!=).*", rf"\1 = {public}", code)
