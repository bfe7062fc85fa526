"""The kinds that `kind = "..."` may name. Each is imported only by an assignment that has one."""

KINDS: dict[str, str] = {
    "value": "grader.kinds.value:ValueSettings",
    "formula": "grader.kinds.formula:FormulaSettings",
    "choice": "grader.kinds.choice:ChoiceSettings",
    "written": "grader.kinds.written:WrittenSettings",
    "tests": "grader.kinds.tests:TestsSettings",
}
"""The class of each kind's settings, a `KindSettings`."""
