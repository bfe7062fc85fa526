"""What each test showed, and the share of its points that this earns."""

import re
from dataclasses import dataclass

from grader.authoring.source.suite import Test, TestedQuestion
from grader.grading.notebook_tests import messages
from grader.grading.notebook_tests.running import Run
from grader.sandbox.plain import MAX_TEXT
from grader.sandbox.protocol import Failure
from grader.text import Text

_LONGEST_VALUE = 200
# NumPy 2 shows the type of a scalar, and NumPy 1 did not.
_SCALAR = re.compile(r"\bnp\.(?:(True|False)_|(?:float|u?int|complex|str_)\d*\(([^()]*)\))")


@dataclass(frozen=True, kw_only=True)
class Outcome:
    test: Test
    share: float
    """Above 1 if the test gave more points than it has."""
    statement: str = ""
    """The test's statement that failed."""
    failure: Failure | None = None
    """None where the code ran, and the test did not accept its answer."""
    complaint: str = ""
    """The message of an `assert`."""
    compared: tuple[str, ...] = ()
    printed: str = ""
    output: tuple[str, str] | None = None
    """What a doctest should have shown, and what it did."""

    @property
    def passed(self) -> bool:
        return self.share >= 1


def outcomes_of(question: TestedQuestion, run: Run) -> list[Outcome]:
    places = run.script.places(question.id)
    return [
        _outcome(test, [place for place in places if run.script.items[place].number == number], run)
        for number, test in enumerate(question.tests)
    ]


def share_of(question: TestedQuestion, outcomes: list[Outcome]) -> float:
    if all(outcome.passed for outcome in outcomes):
        return 1
    if question.all_or_nothing:
        return 0
    total = sum(outcome.test.points for outcome in outcomes)
    if not total:
        return sum(outcome.share for outcome in outcomes) / len(outcomes)
    return sum(outcome.test.points * outcome.share for outcome in outcomes) / total


def _outcome(test: Test, places: list[int], run: Run) -> Outcome:
    if not places:
        return Outcome(test=test, share=1)

    def failed(place: int, share: float = 0, output: tuple[str, str] | None = None) -> Outcome:
        compared = run.said(place, "compared", list)
        return Outcome(
            test=test,
            share=share,
            statement=run.script.items[place].top.snippet.source,
            failure=run.steps[place].failure,
            complaint=str(run.said(place, "refuted", str) or ""),
            compared=tuple(map(str, compared)) if isinstance(compared, list) else (),
            printed=run.steps[place].printed,
            output=output,
        )

    for place in places:
        has_complained = test.style == "cell" and run.said(place, "complained", bool)
        is_refuted = run.said(place, "refuted", str) is not None or not run.said(place, "was_reached", bool)
        if run.steps[place].failure or is_refuted or has_complained:
            return failed(place)
    last = places[-1]
    if test.style == "doctest":
        # A student's own printing spoils only a test that looks at what is printed.
        printed = run.steps[last].printed if test.printed.strip() else ""
        expected, found = (
            test.printed + test.shown[:MAX_TEXT],
            f"{printed}{run.said(last, 'shown', str) or ''}",
        )
        if not _agree(expected, found):
            return failed(last, output=(expected.strip(), found.strip()))
    number = run.said(last, "number", float)
    if test.style == "cell" and isinstance(number, float) and number >= 0 and number != test.points:
        return failed(last, number / test.points) if test.points else Outcome(test=test, share=1)
    return Outcome(test=test, share=1)


def _agree(expected: str, found: str) -> bool:
    wanted, given = ("\n".join(_plain(text)) for text in (expected, found))
    return wanted == given or (wanted, given) in (("1", "True"), ("0", "False"))


def _plain(text: str) -> list[str]:
    return [line.rstrip() for line in _SCALAR.sub(lambda m: m[1] or m[2], text).strip("\n").split("\n")]


def summary_of(outcome: Outcome) -> Text:
    """Why it failed. It quotes the test and the student's code."""
    if outcome.failure:
        return Text.same(_quoted(error_of(outcome.failure)))
    if outcome.share:
        return messages.EARNED.format(percent=round(100 * outcome.share))
    complaint = outcome.complaint.strip()
    parts = [Text.same(complaint + "." * (complaint[-1] not in ".!?"))] if complaint else []
    if len(outcome.compared) == 2:
        left, right = (_quoted(value)[1:-1] for value in outcome.compared)
        parts.append(messages.COMPARED.format(left=left, right=right))
    return (
        Text.same(" ").join(*parts)
        if parts
        else messages.OTHER_OUTPUT
        if outcome.output
        else messages.NOT_TRUE
    )


def _quoted(value: str) -> str:
    line = " ".join(value.replace("`", "'").split())
    return f"`{line[:_LONGEST_VALUE]}{'…' * (len(line) > _LONGEST_VALUE)}`"


def error_of(failure: Failure) -> str:
    return f"{failure.exception}: {failure.message}".rstrip(": ")
