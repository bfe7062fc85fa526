"""The sentences that pages, the terminal, Markdown and plain text have in common."""

from datetime import datetime
from functools import cache

from reports.data import Data
from reports.wording.figures import moment, number, score_out_of
from reports.wording.translation import Translator

_LONGEST_READING = 600


class Phrases(Translator):
    def __init__(self, language: str) -> None:
        super().__init__(language)
        _ = self.gettext
        self.statuses = {
            "passed": _("Passed"),
            "answered": _("Answered"),
            "partial": _("Partly right"),
            "failed": _("Failed"),
            "error": _("Error"),
            "timeout": _("Out of time"),
            "missing": _("Missing"),
            "review": _("Under review"),
            "settled": _("Settled by the instructor"),
        }
        self.misprint = _("Misprint in the course notes")
        self.corrected = _("Corrected")
        self.awaits_review = _(
            "The grader could not decide this exercise, so its score is not final: "
            "it needs your instructor's review."
        )
        self.similarity_caveat = _(
            "Something to look at, not proof of copying: short algorithms look alike. No score was changed."
        )
        self.public_only = _(
            "Only the public cases were run. Your grade also depends on hidden cases, with other "
            "functions, sizes and parameters, so write your code for the general problem."
        )

    def awaits(self, exercise: Data) -> str:
        """Why an exercise under review has no score yet."""
        if exercise.get("written"):
            return self.gettext("Your instructor marks this answer by hand, so it has no score yet.")
        return self.awaits_review

    def rubric_item(self, item: Data) -> str:
        return f"{'☑' if item.get('applies') else '☐'} {item['text']} ({self.points(item['points'])})"

    def credit(self, row: Data) -> str:
        return f"{self.gettext('Credit')}: {row['message']}"

    def percent(self, value: int | str) -> str:
        return self.gettext("{value}%", value=value)

    def points(self, value: float) -> str:
        return self.ngettext("{n} point", "{n} points", round(value, 2), n=number(value))

    def tally(self, result: Data) -> str:
        exercises = [exercise for exercise in result["exercises"] if not exercise.get("form_only")]
        passed = sum(exercise["status"] == "passed" for exercise in exercises)
        count = len(result["exercises"]) - len(exercises)
        answered = self.ngettext(
            "{n} answer checked for form only", "{n} answers checked for form only", count
        )
        judged = self.ngettext(
            "{passed} of {n} exercise passed",
            "{passed} of {n} exercises passed",
            len(exercises),
            passed=passed,
        )
        return "; ".join([judged] * (bool(exercises) or not count) + [answered] * bool(count))

    def outcome(self, exercise: Data) -> str:
        """Its status and its score, which a self-check of the form alone does not have."""
        if exercise.get("form_only"):
            return self.statuses["answered"]
        return f"{self.statuses[exercise['status']]}, {score_out_of(exercise)}"

    def readings(self, exercise: Data) -> list[str]:
        """How each part of an answer was read, unless it is right."""
        is_right = exercise["status"] == "passed" and not exercise.get("form_only")
        return [
            f"{self.read_as(reading)} `{reading['text'][:_LONGEST_READING]}`"
            for reading in (() if is_right else exercise.get("readings", ()))
        ]

    def read_as(self, reading: Data) -> str:
        if reading.get("label"):
            return self.gettext("`{name}` was read as", name=reading["label"])
        return self.gettext("Your answer was read as")

    def place(self, location: Data) -> str:
        parts = [location["file"]]
        if location.get("cell"):
            parts.append(self.gettext("cell {n}", n=location["cell"]))
        if location.get("line"):
            parts.append(self.gettext("line {n}", n=location["line"]))
        return ", ".join(filter(None, parts))

    def case(self, case: Data) -> str:
        if case["hidden"]:
            return self.gettext("Hidden case {n}", n=case["number"])
        return self.gettext("Public case {n}", n=case["number"])

    def evidence(self, evidence: Data) -> list[tuple[str, str, str]]:
        """The field, the label and the value of each part that is there."""
        _ = self.gettext
        labels = {
            "test": _("Test"),
            "inputs": _("Inputs"),
            "expected": _("Expected"),
            "found": _("Found"),
            "printed": _("Printed"),
            "rerun": _("To run it"),
        }
        return [(field, label, evidence[field]) for field, label in labels.items() if evidence.get(field)]

    def check(self, check: Data) -> str:
        """What was measured, to follow the check's title."""
        if not check["cases"]:
            return "; ".join(filter(None, (check.get("measured"), check.get("expected")))) or "—"
        parts = [
            self.ngettext(
                "{passed} of {n} case passed",
                "{passed} of {n} cases passed",
                check["cases"],
                passed=check["cases_passed"],
            )
        ]
        if check.get("measured"):
            parts.append(self.gettext("measured: {value}", value=check["measured"]))
        if check.get("expected"):
            parts.append(self.gettext("expected: {value}", value=check["expected"]))
        return "; ".join(parts)

    def adjustment(self, change: Data) -> str:
        """Without its comment."""
        _ = self.gettext
        scores = {"before": number(change["before"]), "after": number(change["after"])}
        if change["kind"] == "excused":
            return _("Your instructor excused you from this assignment, so this score does not count.")
        if change["kind"] == "late":
            return _("Late submission: the total went from {before} to {after}.", **scores)
        if change.get("rubric") is not None:
            return _(
                "Your instructor marked `{id}`: {points}.",
                id=change["exercise"],
                points=self.points(change["after"]),
            )
        if exercise := change.get("exercise"):
            return _("Your instructor changed `{id}` from {before} to {after}.", id=exercise, **scores)
        return _("Your instructor changed the total from {before} to {after}.", **scores)

    def submitted(self, time: str) -> str:
        return self.gettext("Handed in {time}", time=moment(datetime.fromisoformat(time)))

    def protections(self, missing: list[str]) -> str:
        _ = self.gettext
        known = {"files": _("files"), "network": _("network"), "processes": _("processes")}
        known["resources"] = _("memory and disk")
        return _(
            "The code ran without full isolation ({missing}). This does not affect the score.",
            missing=", ".join(known.get(name, name) for name in missing),
        )


@cache
def _phrases(language: str) -> Phrases:
    return Phrases(language)


def phrases_in(language: str | None) -> Phrases:
    """English, for a language without a catalogue."""
    return _phrases(language or "en")
