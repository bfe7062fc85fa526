"""Where a fault shows. Of a hidden case, a diagnosis gets one sentence and none of its data."""

import numpy as np

from grader.answers.shape import outline
from grader.checks.attempt import Attempt, Expected
from grader.checks.scorecard import Scorecard
from grader.feedback import Feedback, Finding
from grader.grading.result.rerun import rerun
from grader.grading.running import Runs
from grader.key.model import ExerciseKey
from grader.problems.case import OBJECTIVE, PROBLEM, REGION
from grader.problems.formulas import show
from grader.results import Evidence
from grader.text import Language, Text

_PUBLIC = Text("Public case {number}. ", "Caso público {number}. ")
_HIDDEN = Text("Hidden case {number}. ", "Caso oculto {number}. ")
_MEASURED = Text("{title}: {measured}; expected {expected}.", "{title}: {measured}; se esperaba {expected}.")
_AFTER_THE_OTHER = Text(
    "Cases still fail for this once the other line is put right.",
    "Aunque se corrija la otra línea, siguen fallando casos por esto.",
)
_LONGEST_PRINT = 600


def case_number(key: ExerciseKey, index: int) -> tuple[int, bool]:
    """Its number among its kind, and whether it is hidden."""
    hidden = index >= key.public_cases
    return index + 1 - hidden * key.public_cases, hidden


def summary_of(card: Scorecard, index: int, finding: Finding | None = None) -> tuple[Text, Finding | None]:
    """One sentence on a failed case, fit for a hidden one, and the finding behind it."""
    attempt = card.attempts[index]
    if attempt.reading is None:
        return _no_answer(attempt), None
    for verdict in sorted(card.verdicts, key=lambda verdict: not verdict.check.defining):
        found = verdict.findings[index]
        if found and not found.passed and (finding is None or found is finding):
            measured = _MEASURED.format(
                title=verdict.check.title, measured=found.measured, expected=found.expected
            )
            return found.summary or measured, found
    return Text.same(""), None


def evidence_of(
    key: ExerciseKey, card: Scorecard, diagnosis: Feedback, language: Language, runs: Runs | None = None
) -> Evidence:
    """The case that shows a diagnosis: in full if it is public, and in one sentence if it is hidden."""
    if diagnosis.slip and diagnosis.slip.is_later:
        return Evidence(summary=_AFTER_THE_OTHER.into(language))
    index = (
        diagnosis.case
        if diagnosis.case is not None and card.failed[diagnosis.case]
        else card.failed.index(True)
    )
    number, hidden = case_number(key, index)
    summary, finding = summary_of(card, index, diagnosis.finding)
    sentence = ((_HIDDEN if hidden else _PUBLIC).format(number=number) + summary).into(language).strip()
    if hidden:
        return Evidence(summary=sentence)
    attempt = card.attempts[index]
    expected, found = (finding and finding.values) or _whole_values(attempt, finding)
    return Evidence(
        summary=sentence,
        inputs=inputs_of(attempt.expected, key.call.parameters),
        expected=expected.into(language),
        found=found.into(language),
        printed=attempt.run.printed[:_LONGEST_PRINT],
        rerun=rerun(runs, number) if runs else "",
    )


def inputs_of(expected: Expected, parameters: tuple[str, ...]) -> str:
    """A public case as a report writes it."""
    case, lines = expected.case, []
    if OBJECTIVE in case and (oracles := [name for name in parameters if name not in case]):
        lines.append(f"{'g' if 'g' in oracles else 'f'}(x) = {case[OBJECTIVE].formula()}")
    if REGION in case:
        lines.append(f"C: {case[REGION].formula()}")
    if PROBLEM in case:
        lines.append(case[PROBLEM].formula())
    values = [
        f"rng = default_rng({case[name]})" if name == "rng" else f"{name} = {show(case[name])}"
        for name in parameters
        if name in case
    ]
    return "\n".join([*lines, ", ".join(values)])


def _no_answer(attempt: Attempt) -> Text:
    if attempt.run.is_endless:
        return Text("The run was stopped before it ended.", "La ejecución se interrumpió antes de terminar.")
    if attempt.run.failure:
        return Text("The run ended in an error.", "La ejecución terminó con un error.")
    return Text("No answer could be read.", "No se pudo leer ninguna respuesta.")


def _whole_values(attempt: Attempt, finding: Finding | None) -> tuple[Text, Text]:
    expected, failure = attempt.expected, attempt.run.failure
    if finding and not finding.expected.en:
        return Text.same(""), Text.same("")
    if finding:
        return finding.expected, finding.measured
    due = expected.shape.show(expected.reference, expected.sizes)
    if failure:
        return due, Text.same(
            f"{failure.exception}: {failure.message}" if failure.kind == "exception" else ""
        )
    with np.errstate(all="ignore"):
        return due, Text.same(outline(attempt.run.value))
