"""Results as JUnit XML: a suite for each student, and a test for each exercise."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from grader.results import ExerciseResult, Result
from reports.digest.student import with_settled
from reports.plain import exercise_text
from reports.wording.characters import one_line

_COUNTS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def junit_xml(results: Sequence[Result]) -> str:
    """Lost points are a `failure`. An `error` is an exercise that waits for the instructor.

    A written answer is `skipped` until it is marked.
    """
    root = Element("testsuites", name="optgrade")
    root.extend([_suite(result) for result in results])
    for element in (root, *root):
        for count, tag in _COUNTS.items():
            element.set(count, str(len(element.findall(f".//{tag}"))))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _suite(result: Result) -> Element:
    student = one_line(result.student)
    suite = Element("testsuite", name=student, time="0")
    _add_score(suite, result)
    overridden = {change.exercise for change in result.adjustments if change.kind == "override"}
    shown = with_settled(result.model_dump(mode="json"))["exercises"]
    for exercise, data in zip(result.exercises, shown, strict=True):
        test = SubElement(suite, "testcase", classname=student, name=one_line(exercise.id), time="0")
        if place := next((found.location for found in exercise.diagnoses if found.repair), None):
            test.set("file", one_line(place.file))
            test.attrib |= {"line": str(place.line)} if place.cell is None else {}
        _add_score(test, exercise)
        text = exercise_text(data, result.language)
        by_hand = exercise.id in overridden
        if exercise.score >= exercise.max_score if by_hand else exercise.status == "passed":
            SubElement(test, "system-out").text = text
            continue
        if data["status"] == "review" and exercise.is_in_order:
            SubElement(test, "skipped", message=one_line(text))
            continue
        tag = "error" if data["status"] == "review" else "failure"
        message = data["diagnoses"][0]["message"] if data["diagnoses"] else text.partition("\n")[0]
        SubElement(test, tag, message=one_line(message), type=data["status"]).text = text
    return suite


def _add_score(element: Element, scored: Result | ExerciseResult) -> None:
    properties = SubElement(element, "properties")
    for name, value in (("score", scored.score), ("max_score", scored.max_score)):
        SubElement(properties, "property", name=name, value=f"{value:.10g}")
