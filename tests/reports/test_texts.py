"""The terminal, plain text and Markdown."""

import io
import re
from html import unescape
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from rich.console import Console

from reports.classroom import class_page
from reports.markdown import class_markdown, result_markdown
from reports.notebook import notebook_page
from reports.plain import exercise_text
from reports.student import student_page
from reports.terminal import print_result
from reports.wording.characters import spelt_for
from tests.reports import samples

PARTS = ("is DFP's", "cell 3, line 10", "[1.125, 0.3]", "[1.6928, 0.32448]", "k=1 f=2.86", "Hint", "0.92")
GITHUB = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def printed(result, encoding="utf-8", **options):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    print_result(result, Console(file=stream, **{"width": 100, "force_terminal": False} | options))
    stream.seek(0)
    return stream.read()


def test_the_terminal_gives_the_evidence_and_ends_with_the_verdict():
    text = printed(samples.result(public_only=True, adjustments=samples.ADJUSTMENTS))
    details, verdict = text.split("Score: 14.5 / 70 on the public cases")
    assert all(part in details for part in (*PARTS, "Misprint", "Well explained.", "last of 2"))
    assert "What to fix first: `nesterov`" in verdict and "hidden cases" in verdict
    assert not re.search(r" $", text, re.MULTILINE)


def test_users_text_cannot_drive_the_terminal():
    attack = " [/bold] :smile: \x1b[2J\x1b]0;title\x07\x9b\r\u202e\ud800"
    result = samples.with_text(samples.result(adjustments=samples.ADJUSTMENTS), attack)
    text = re.sub(r"\x1b\[[\d;]*m", "", printed(result, force_terminal=True, color_system="standard"))
    assert "[/bold] :smile:" in text and r"\x1b[2J" in text
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "cp850"])
def test_a_legacy_console_gets_signs_that_it_has(encoding):
    text = printed(samples.result("es"), encoding)
    assert "x BFGS" in text and "x_1" in text
    assert ("Metodo" if encoding == "ascii" else "Método") in text


def test_the_old_windows_console_is_spared_signs_that_its_fonts_lack():
    text = printed(samples.result("es"), legacy_windows=True)
    assert "<= 0.76" in text and "Método" in text and "✗" not in text


def test_mathematics_is_spelt_out():
    assert spelt_for("‖∇f(xₖ₊₁)‖² ≤ α·10⁻⁸ ¿Qué?", "ascii") == "||grad f(x_(k+1))||^2 <= alpha*10^(-8) Que?"


def test_a_narrow_terminal_loses_nothing():
    text = printed(samples.result(), width=40)
    assert max(map(len, text.splitlines())) <= 40
    assert "np.outer(y,y)@H/(y@H@y)" in "".join(text.split())


def test_plain_text_is_complete_and_valid_in_xml():
    exercise = samples.with_text(samples.result()["exercises"][1], "\0\x1b\uffff")
    element = ElementTree.Element("failure")
    element.text = exercise_text(exercise, "en")
    text = ElementTree.fromstring(ElementTree.tostring(element)).text
    assert all(part in text for part in (*PARTS, "Partly right, 4.5 / 10"))
    assert "Descent at every step" not in text


def test_markdown_gives_the_evidence():
    text = unescape(GITHUB.render(result_markdown(samples.result(public_only=True))))
    assert all(part in text for part in (*PARTS, "14.5 / 70", "hidden cases", "<code>H</code>"))


@pytest.mark.parametrize(
    "attack",
    [
        " <img src=x> ![a](b) [a](b) *a* _a_ ~~a~~ a|b \\",
        "\n\n# a\n- b\n```\n</table>\n1. c",
        " `a|b` `<i>` ``` `",
    ],
)
def test_users_text_adds_nothing_to_the_structure_of_markdown(attack):
    def tags(markdown):
        return [tag for tag in re.findall(r"<(\w+)", GITHUB.render(markdown)) if tag != "code"]

    result = samples.result(adjustments=samples.ADJUSTMENTS)
    for render, data in ((result_markdown, result), (class_markdown, samples.overview(6))):
        assert tags(render(samples.with_text(data, attack))) == tags(render(samples.with_text(data, "a")))


def test_a_huge_summary_is_cut_to_what_github_takes():
    overview = samples.overview(300, "es")
    for result in overview["results"]:
        result["name"] += "ñ" * 2000
    text = class_markdown(overview)
    assert len(text.encode()) < 2**20
    assert "Errores más frecuentes" in text and "El resto no cabe aquí" in text


def test_a_fault_of_the_whole_file_is_said_once_in_every_format():
    fault = {"id": "not_python", "message": "This is a PDF."}
    failed = {"status": "error", "score": 0, "max_score": 10, "diagnoses": [fault]}
    result = samples.result(exercises=[failed | {"id": name} for name in "abc"])
    overview = {"title": "", "language": "en", "results": [result], "similar": []}
    own = printed(result), result_markdown(result), student_page(result), notebook_page(b"", "a", result)
    reports = (*own, class_page(overview), class_markdown(overview))
    assert [report.count("This is a PDF.") for report in reports] == [1] * 6
