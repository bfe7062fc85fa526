import ast
import pickle

import pytest

from grader.course.record.wording import subject_in_words
from grader.text import all_of, speaking, tr
from grader.workers.pool import WorkerPool
from tests.wording.sources import ROOT, faults, faults_in, faults_in_template, is_text, name_of, wording


def test_no_message_is_in_english_alone():
    assert list(faults()) == []


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ('raise InputError(f"{path}: it is empty.")', "English alone"),
        ('say(tr("Done.", "Listo.") + " Try again.")', "English alone"),
        ('warnings.append("no row matches")', "English alone"),
        ('advice = "Close it first." if locked else ""', "English alone"),
        ("print(problem.message.en)", "English alone"),
        ('typer.Option(help="The file to write.")', "English alone"),
        ('tr("It is empty.")', "no Spanish"),
        ('tr("It is empty.", "")', "Spanish is empty"),
        ('tr("it is not a file.", "it is not a file.")', "is its English"),
        ('tr(f"{path} is empty", f"{name} está vacío")', "placeholders differ"),
        ('tr(f"{path} is empty", "{path} está vacío")', "placeholders differ"),
        ('tr("{n} left", "quedan {m}", n=1)', "placeholders differ"),
        ('tr("{n} left", "quedan {n}", m=1)', "not its placeholders"),
        ('tr("{n} left", "quedan {n}")', "not filled in"),
        ('tr("Pass --out.", "Pasa --salida.")', "different options"),
        ('pass\nDONE = tr("Done.", "Listo.")', "on import"),
    ],
)
def test_each_way_to_lose_the_spanish_is_found(statement, fault):
    [found] = faults_in(f"def command():\n    {statement}")
    assert fault in found


@pytest.mark.parametrize(
    "markup", ["<p>Go to the class</p>", '{{ t("Save") }}', '{{ t("{n} left", "{m}") }}']
)
def test_a_template_that_loses_the_spanish_is_found(markup):
    assert len(faults_in_template(markup)) == 1


def test_each_subject_of_the_history_has_its_spanish():
    subjects = {
        wording(call.args[3])
        for package in ("course", "service")
        for file in (ROOT / "grader" / package).rglob("*.py")
        for call in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(call, ast.Call) and name_of(call.func) == "Change" and any(map(is_text, call.args[3:4]))
    }
    with speaking("es"):
        assert {subject for subject in subjects if subject_in_words(subject) == subject} == {"id"}


def test_a_kept_message_is_said_again_in_the_reader_s_language():
    kept = pickle.loads(pickle.dumps(tr("It fits {who}.", "Coincide con {who}.", who=all_of(["{a}", "b"]))))
    with speaking("es"):
        assert (kept, tr(kept), tr("{plain}")) == ("It fits {a} and b.", "Coincide con {a} y b.", "{plain}")


def test_a_worker_speaks_the_language_of_each_call():
    with WorkerPool(1) as pool:
        with speaking("es"):
            assert pool.run(tr, "yes", "sí") == "sí"
        assert pool.run(tr, "yes", "sí") == "yes"
