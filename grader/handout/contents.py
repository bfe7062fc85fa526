"""Every file of a handout, from a key of public cases. It holds nothing of the seed."""

import json
from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import NamedTuple

from grader.analysis.scopes import imports_of
from grader.authoring.catalogue import catalogue, exercises_in
from grader.authoring.exercise import Exercise
from grader.authoring.source.reading import Source
from grader.by_hand.problem import HandProblem
from grader.examples.key import ExampleKey
from grader.handout import own_notebooks, worksheets
from grader.handout.self_check.practice import KEY_FILE
from grader.handout.solution_leaks import classes_in, require_no_solution, withhold
from grader.handout.twins import twin_files
from grader.handout.vendoring import files_needed
from grader.key.handout_texts import each_function_once
from grader.key.model import ExerciseKey, Key
from grader.kinds.tests import TestsKey
from grader.storage import zip_of
from grader.version import __version__

RUNTIME = "_optgrade"
"""Intake ignores a folder or a zip of this name."""

_LOADED_BY_NAME = (
    "grader.handout.kernel.cases",
    *(f"grader.sandbox.child.{name}" for name in ("boot", "fork_server", "single_job")),
)
_TEMPLATES = {
    ".github/workflows/check.yml": "github.yml",
    ".gitlab-ci.yml": "gitlab.yml",
    "requirements.txt": "requirements.txt",
}


class Handout(NamedTuple):
    files: dict[str, bytes]
    warnings: list[str]


def handout_of(
    key: Key,
    plugins: Mapping[str, str],
    problems: Mapping[str, HandProblem] | None = None,
    source: Source | None = None,
    requirements: Sequence[str] = (),
) -> Handout:
    """`problems` are the assignment's by-hand ones, which get twins."""
    assert key.public_only and not key.plugins
    require_no_solution(key, plugins)
    problems = problems or {}
    runtime, warnings = _runtime(key, [*exercises_in(catalogue(plugins)), *problems.values()])
    runtime |= twin_files(problems, plugins, key.language)
    texts = {
        "check.py": _own("self_check/launcher.py"),
        **{name: _own(f"templates/{template}") for name, template in _TEMPLATES.items()},
    }
    if any(isinstance(question, ExampleKey) for question in key.exercises):
        requirements = ("sympy>=1.12", *requirements)
    texts["requirements.txt"] += "".join(f"{name}\n" for name in requirements)
    contents = worksheet_files(key, source) | {name: text.encode() for name, text in texts.items()}
    if source:
        contents |= source.files
        warnings += source.warnings
    contents |= {f"{RUNTIME}/{name}": data for name, data in runtime.items()}
    return Handout(contents | {f"{RUNTIME}.zip": zip_of(runtime)}, warnings)


def worksheet_files(key: Key, source: Source | None = None) -> dict[str, bytes]:
    """The files that show the title and the statements, and so may differ from one student to another."""
    key = each_function_once(key)
    stem, title = worksheets.STEM.into(key.language), worksheets.title_of(key)
    if source:
        texts, readme = own_notebooks.notebooks(key, source), f"templates/README.notebook.{key.language}.md"
    else:
        texts = {f"{stem}.ipynb": worksheets.notebook(key), f"{stem}.py": worksheets.script(key)}
        readme = f"templates/README.{key.language}.md"
    names = ", ".join(f"`{name}`" for name in texts)
    texts["README.md"] = Template(_own(readme)).substitute(title=title, stem=stem, names=names)
    return {name: text.encode(errors="replace") for name, text in texts.items()}


def _runtime(key: Key, exercises: list[Exercise | HandProblem]) -> Handout:
    start = _own("self_check/start.py")
    of_key = {name for e in key.exercises for embedded in classes_in(e) for name in embedded.imports}
    texts = files_needed([*imports_of(start), *_LOADED_BY_NAME, *of_key])
    warnings = withhold(texts, key, exercises)
    answers = [e.answer_name for e in key.exercises if not isinstance(e, ExerciseKey)]
    about = {"format": 1, "optgrade": __version__, "language": key.language, "answers": answers}
    about["has_tests"] = any(isinstance(question, TestsKey) for question in key.exercises)
    texts |= {"__main__.py": start, "handout.json": json.dumps(about), ".gitignore": "__pycache__/\n"}
    return Handout({name: text.encode() for name, text in texts.items()} | {KEY_FILE: key.dumps()}, warnings)


def _own(name: str) -> str:
    return files("grader.handout").joinpath(name).read_text("utf-8")
