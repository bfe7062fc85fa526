"""Tries the instructor's own solutions, and an untouched handout, on the notebooks' tests."""

from collections.abc import Mapping
from dataclasses import dataclass

from grader.analysis.submission import load
from grader.authoring.lexicon import Lexicon
from grader.authoring.source.reading import Source
from grader.grading.notebook_tests.marking import NotebookMarker, markers_of
from grader.grading.notebook_tests.outcomes import Outcome, summary_of
from grader.grading.result.assembly import ResultWriter
from grader.key.model import Key
from grader.kinds.tests import TestsKey
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import Upload
from grader.text import Text, tr

_LONGEST_STATEMENT = 100


@dataclass(frozen=True)
class Trial:
    tried: str
    problems: list[str]
    """Why right work would not be graded as right."""
    warnings: list[str]
    seconds: float
    """Of the slowest statement that the question needs."""


def handed_in(source: Source, *, solved: bool) -> Upload:
    files = {notebook.name: notebook.as_handed_in(solved=solved) for notebook in source.notebooks}
    return Upload("", "", {**source.hidden_files, **source.files, **files}, None)


def markers_for(
    source: Source, keys: Mapping[str, TestsKey], sandbox: Sandbox, memory_mb: int, *, solved: bool = True
) -> dict[str, NotebookMarker]:
    key = Key(exercises=(*keys.values(),), lexicon=Lexicon.of(()), memory_mb=memory_mb, suite=source.suite)
    submission = load(handed_in(source, solved=solved))
    return {} if submission.problem else markers_of(key, sandbox, ResultWriter(submission, "en", ""))


def keys_for(source: Source, timeouts: Mapping[str, float]) -> dict[str, TestsKey]:
    """Of the questions that `timeouts` names, with the notebooks' points."""
    blank = Text.same("")
    return {
        name: TestsKey(
            id=name,
            title=blank,
            statement=blank,
            points=source.entries[name].points,
            answer_name=name,
            template=blank,
            timeout=timeout,
        )
        for name, timeout in timeouts.items()
    }


def try_tests(
    source: Source, timeouts: Mapping[str, float], sandbox: Sandbox, memory_mb: int
) -> dict[str, Trial]:
    keys = keys_for(source, timeouts)
    solved, blank = (markers_for(source, keys, sandbox, memory_mb, solved=s) for s in (True, False))
    if not solved:
        return {
            name: Trial(
                "", [tr("the notebook has no code to test", "el cuaderno no tiene código que probar")], [], 0
            )
            for name in keys
        }
    return {name: _trial(key, solved[name], blank.get(name)) for name, key in keys.items()}


def _trial(key: TestsKey, solved: NotebookMarker, blank: NotebookMarker | None) -> Trial:
    result, run = solved.result(key, is_self_check=False), solved.whole
    outcomes = solved.outcomes(key.id, run)
    if result.status == "review":
        problems = [" ".join((result.diagnoses[0].message, result.diagnoses[0].hint)).strip()]
    elif not (
        problems := [
            tr(f"the solution fails {_told(o)}", f"la solución falla {_told(o)}")
            for o in outcomes
            if not o.passed
        ]
    ):
        shown = solved.outcomes(key.id, solved.public)
        problems = [
            tr(
                f"in the self-check, the solution fails {_told(o)}",
                f"en la autocomprobación, la solución falla {_told(o)}",
            )
            for o in shown
            if not o.passed
        ]
    if problems:
        problems += [found.message for found in result.diagnoses if found.id == "statement_failed"]
    earned = blank.result(key, is_self_check=False).score if blank and not problems else 0
    warnings = (
        [
            tr(
                f"an untouched handout earns {earned:g} of its {key.points:g} points",
                f"el material sin tocar obtiene {earned:g} de sus {key.points:g} puntos",
            )
        ]
        if earned
        else []
    )
    public, hidden = (
        sum(bool(o.test.public_code) for o in outcomes),
        sum(not o.test.is_public for o in outcomes),
    )
    times = (run.said(place, "seconds", float) for place in run.script.needs[key.id])
    seconds = max((time for time in times if isinstance(time, float)), default=0)
    return Trial(
        tr(f"tests: {public} public, {hidden} hidden", f"pruebas públicas: {public}, ocultas: {hidden}"),
        problems,
        warnings,
        seconds,
    )


def _told(outcome: Outcome) -> str:
    """For the instructor alone, since it may quote a hidden test."""
    statement = outcome.statement.split("\n")[0][:_LONGEST_STATEMENT]
    if outcome.failure and outcome.failure.kind != "exception":
        return tr(
            f"`{statement}`, by {outcome.failure.kind}. See `timeout` and `memory_mb`.",
            f"`{statement}`, por `{outcome.failure.kind}`. Revisa `timeout` y `memory_mb`.",
        )
    if outcome.output and not outcome.output[0]:
        return tr(
            f"`{statement}`: the cell has no saved output to compare with. Run the notebook, and save it.",
            f"`{statement}`: la celda no tiene una salida guardada con la cual comparar. Ejecuta el "
            "cuaderno y guárdalo.",
        )
    if outcome.output:
        saved, now = (text[:200] for text in outcome.output)
        return tr(
            f"`{statement}`: its saved output is {saved!r}, and now it is {now!r}.",
            f"`{statement}`: su salida guardada es {saved!r}, y ahora es {now!r}.",
        )
    return f"`{statement}`: {tr(summary_of(outcome))}"
