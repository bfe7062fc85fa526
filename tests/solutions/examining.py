"""Finds the solutions in these folders, and grades each as a student's file, in the real sandbox.

`plain/` was written from the statements alone, `odd/` and `mistaken/` from the course's tables. A function is
named `<exercise>`, `<exercise>__<style>` or, in `mistaken/`, `<exercise>__<mistake>[__<form>]`.
"""

import ast
import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from grader.analysis.submission import load
from grader.authoring.assignment.settings import AssignmentSettings, CallSettings, ExerciseSettings
from grader.authoring.catalogue import catalogue
from grader.grading.pipeline import grade_upload
from grader.key.build import build_key
from grader.submissions.uploads import upload_from_bytes

# What is wrong and never ends need not be waited for any longer than a right solution takes.
SHORT_TIMEOUT, SHORT_TIMEOUT_IF_OPEN_ENDED = 0.4, 3


@dataclass(frozen=True)
class Solution:
    path: Path
    function: str

    @property
    def exercise(self):
        return self.function.split("__")[0]

    @property
    def mistake(self):
        return self.function.split("__")[1] if self.path.parent.name == "mistaken" else None

    def problem(self, result):
        """Empty when the result is what this solution deserves."""
        named = [diagnosis.id for diagnosis in result.diagnoses]
        if wrong := [check for check in result.checks if contradicts_itself(check)]:
            return f"contradicts itself: {wrong}"
        if not self.mistake:
            evidence = [diagnosis.evidence.summary for diagnosis in result.diagnoses if diagnosis.evidence]
            return "" if result.status == "passed" else f"failed: {named} {evidence[:1]}"
        if result.score == result.max_score:
            return "passed"
        if not all(diagnosis.evidence for diagnosis in result.diagnoses):
            return f"no evidence: {named}"
        return "" if self.mistake in named else f"misnamed: {named}"


def contradicts_itself(check):
    """Whether the figures in a row of the table say otherwise than its mark."""
    measured = re.fullmatch(r"([\d.e+-]+)( steps?)?", check.measured)
    expected = re.fullmatch(r"≤ ([\d.e+-]+)|(\d+)(?: ± (\d+))?", check.expected)
    if not (measured and expected):
        return False
    found, (most, due, slack) = float(measured[1]), expected.groups()
    return check.passed != (found <= float(most) if most else abs(found - int(due)) <= int(slack or 0))


def solutions(*folders):
    paths = [path for folder in folders for path in sorted((Path(__file__).parent / folder).glob("*.py"))]
    return [
        Solution(path, node.name)
        for path in paths
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.FunctionDef) and node.name.split("__")[0] in catalogue()
    ]


def key_of(exercise, seed, locate=False, **settings):
    """Verdicts do not depend on the search for the faulty line, which is slow on so much wrong work."""
    chosen = [ExerciseSettings(id=exercise, **settings)]
    return build_key(AssignmentSettings(format=1, locate=locate, exercise=chosen), seed)


@cache
def _loaded(path):
    return _load(path.read_text(encoding="utf-8"))


def _load(source):
    upload = upload_from_bytes("student", "solution.py", source.encode())
    return upload, load(upload)


def _with_call(key, **changes):
    [exercise] = key.exercises
    return replace(key, exercises=(replace(exercise, call=replace(exercise.call, **changes)),))


def problem_with(solution, key, sandbox):
    """The short limit only saves time: a wrong verdict under it is decided again under the real one."""
    result = grade(solution, key, sandbox)
    if solution.mistake and solution.problem(result) and ran_out_of_time(result):
        result = grade(solution, key, sandbox, hurried=False)
    return solution.problem(result)


def ran_out_of_time(result):
    return any(diagnosis.id == "timeout" for diagnosis in result.diagnoses)


def grade(solution, key, sandbox, source=None, hurried=True):
    """`source` replaces the solution's file."""
    if solution.path.stem == "with_scipy":
        key = _with_call(key, allow=("scipy",))
    if hurried and (solution.mistake or source):
        slow = key.exercises[0].call.timeout > 5
        key = _with_call(key, timeout=SHORT_TIMEOUT_IF_OPEN_ENDED if slow else SHORT_TIMEOUT)
    upload, submission = _load(source) if source else _loaded(solution.path)
    bindings = {solution.exercise: CallSettings(function=solution.function)}
    return grade_upload(key, upload, sandbox, bindings=bindings, submission=submission).exercises[0]
