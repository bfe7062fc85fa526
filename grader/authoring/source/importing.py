"""The assignment file that `import` writes for some source notebooks."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata

from grader.analysis.top_level import imported_by, parse_cell
from grader.authoring.assignment.toml_files import FORMAT, toml_value
from grader.authoring.source.reading import Source
from grader.submissions.formats import decode
from grader.text import Language, Text

_NEVER_INSTALLED = {"numpy", "scipy", "otter", "nbgrader", "nose", "check", "google", "IPython", "__main__"}
_DISTRIBUTIONS = {
    **{name: name for name in ("pandas", "matplotlib", "sympy", "seaborn", "statsmodels", "cvxpy", "tqdm")},
    **{name: name for name in ("autograd", "jax", "torch", "networkx", "plotly", "ipywidgets", "numba")},
    **{"sklearn": "scikit-learn", "PIL": "pillow", "mpl_toolkits": "matplotlib", "pylab": "matplotlib"},
}
_WHOLE_ANSWER = Text("The answer is right and complete", "La respuesta es correcta y completa")
_HEAD = Text(
    """\
format = {format}
title = {title}
language = {language}  # of the reports, and of what the handout adds: "en" or "es"
# The questions, their tests and their wording are read from here. Edit it, and validate again.
notebook = {notebook}
files = {files}  # handed out, and laid beside each student's code
hidden_files = {hidden_files}  # only for the hidden tests
student_files = {student_files}  # handed out to be filled in, so the student's copy counts
requirements = {requirements}  # for the handout and Gradescope to install
# due = 2030-03-15 23:59:00
""",
    """\
format = {format}
title = {title}
language = {language}  # de los informes, los mensajes y lo que agrega el material: "en" o "es"
# Las preguntas, sus pruebas y sus enunciados se leen de aquí. Si lo editas, vuelve a validar.
notebook = {notebook}
files = {files}  # se reparten, y se ponen junto al código de cada estudiante
hidden_files = {hidden_files}  # solo para las pruebas ocultas
student_files = {student_files}  # se reparten para completarlos, así que cuenta la copia del estudiante
requirements = {requirements}  # lo que instalan el material y Gradescope
# due = 2030-03-15 23:59:00
""",
)
_OFFER = Text(
    """
# `{function}` runs a known method: {title}.
# Our exercise for it, below, checks each step on hidden problems,
# judges them outside the student's process, and names the usual mistakes.
""",
    """
# `{function}` ejecuta un método conocido: {title}.
# Nuestro ejercicio para él, aquí abajo, comprueba cada paso con problemas ocultos,
# los juzga fuera del proceso del estudiante y nombra los errores habituales.
""",
)


@dataclass(frozen=True)
class Offer:
    """An exercise of the catalogue for a function of the instructor's solution."""

    function: str
    exercise: str
    title: str


def assignment_text(
    source: Source, title: str, language: Language, timeouts: Mapping[str, float], offers: Sequence[Offer]
) -> str:
    """The offers are left as comments, unless the notebooks have no question of their own."""
    names = [notebook.name for notebook in source.notebooks]
    values = {
        "format": FORMAT,
        "title": title,
        "language": language,
        "notebook": names if names[1:] else names[0],
        "files": [name for name in source.files if name not in source.student_files],
        "student_files": list(source.student_files),
        "hidden_files": list(source.hidden_files),
        "requirements": sorted({name for name in packages_of(source).values() if name}),
    }
    text = _HEAD.into(language).format(**{key: toml_value(value) for key, value in values.items()})
    for entry in source.entries.values():
        points = int(entry.points) if entry.points % 1 == 0 else entry.points
        kind = "tests" if entry.answer is None else "written"
        table = {"id": entry.id, "kind": kind, "title": entry.title, "points": points}
        rubric = [{"text": _WHOLE_ANSWER.into(language), "points": points}]
        more = {"timeout": timeouts.get(entry.id), "rubric": rubric if kind == "written" and points else None}
        text += "".join(f"\n{line}" for line in _table(table | more)) + "\n"
    taken = set(source.entries)
    for offer in offers:
        name = offer.function.replace(".", "_") if offer.exercise in taken else offer.exercise
        name += "_steps" * (name in taken)
        taken.add(name)
        like = offer.exercise if name != offer.exercise else None
        lines = _table(
            {"id": name, "like": like, "function": offer.function, "signature": "free", "points": 10}
        )
        text += _OFFER.into(language).format(function=offer.function, title=offer.title)
        text += "".join(f"{'# ' * bool(source.entries)}{line}\n" for line in lines)
    return text


def packages_of(source: Source) -> dict[str, str]:
    """What the code imports beyond the usual, and the name to install each by, where that is known."""
    files = {**source.files, **source.hidden_files}
    texts = [decode(data) for name, data in files.items() if name.endswith(".py")]
    for notebook in source.notebooks:
        texts += notebook.code()
        texts += [test.code for question in notebook.draft.questions for test in question.tests]
    imported = {name.partition(".")[0] for text in texts for name in imported_by(parse_cell(text)[0])}
    imported |= {"matplotlib" for text in texts if "%matplotlib" in text}
    own = {name.partition("/")[0].removesuffix(".py") for name in files}
    wanted = sorted(imported - own - _NEVER_INSTALLED - sys.stdlib_module_names)
    installed = metadata.packages_distributions() if {*wanted} - _DISTRIBUTIONS.keys() else {}
    return {name: _DISTRIBUTIONS.get(name) or installed.get(name, [""])[0] for name in wanted}


def _table(values: Mapping[str, object]) -> Iterator[str]:
    yield "[[exercise]]"
    yield from (f"{key} = {toml_value(value)}" for key, value in values.items() if value is not None)
