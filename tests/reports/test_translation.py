import re
import shutil
import subprocess
import sys
from pathlib import Path

from babel.messages.pofile import read_po

from reports.student import student_page
from reports.wording.translation import read_catalogue
from tests.reports import samples
from tests.reports.messages import ROOT, used_messages

SPANISH = read_catalogue("es")


def forms(message):
    return [message] if isinstance(message, str) else list(message)


def run(program, folder):
    return subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True, check=True).stdout


def test_every_message_has_its_spanish_and_none_is_left_over():
    assert {forms(message)[0] for message in used_messages()} == set(SPANISH)


def test_translations_keep_their_placeholders_and_plurals():
    def placeholders(texts):
        return [sorted(re.findall(r"\{\w+\}|`", text)) for text in texts]

    for message in map(forms, used_messages()):
        assert placeholders(SPANISH[message[0]]) == placeholders(message)


def test_the_catalogue_is_read_as_babel_reads_it():
    with (ROOT / "wording" / "es.po").open("rb") as file:
        messages = [message for message in read_po(file, abort_invalid=True) if message.id]
    assert {forms(message.id)[0]: forms(message.string) for message in messages} == SPANISH


def test_a_page_is_in_the_language_of_its_result():
    page = student_page(samples.result("es"))
    assert all(part in page for part in ('lang="es"', "Qué corregir primero", "1 de 7 ejercicios correctos"))
    assert "What to fix first" in student_page(samples.result() | {"language": "xx"})


def test_a_zipped_copy_finds_its_templates_and_catalogue(tmp_path):
    archive = shutil.make_archive(tmp_path / "copy", "zip", ROOT.parent, "reports")
    program = f"""import sys; sys.path.insert(0, {archive!r})
from reports import student
page = student.student_page(dict(student="s", language="es", score=0, max_score=0, exercises=[]))
print(ascii(student.__file__), "ninguna entrega" in page, "--paper" in page)"""
    output = run(program, tmp_path).decode()
    assert Path(archive).name in output and output.split()[-2:] == ["True", "True"]


def test_the_terminal_report_loads_nothing_slow():
    program = """import sys
from reports import markdown, plain, terminal
terminal.print_result(dict(student="s", language="es", score=0, max_score=0, exercises=[]))
print(sorted({"jinja2", "babel", "nbconvert", "numpy", "markdown_it", "latex2mathml"} & set(sys.modules)))"""
    assert run(program, ROOT.parent).split()[-1] == b"[]"
