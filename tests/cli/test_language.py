import os
import re
import subprocess
import sys

import pytest

from grader.cli.main import COMMANDS
from grader.language import language_for
from tests.batch.course import RIGHT, write_course
from tests.wording.sources import english_in

EXERCISE = '[[exercise]]\nid = "double"\n'


@pytest.mark.parametrize(
    ("arguments", "variables", "language"),
    [
        ("list", "", "en"),
        ("list", "LANG=es_MX.UTF-8", "es"),
        ("list", "LANG=et_EE.UTF-8", "en"),
        ("list", "LANG=es_AR LC_ALL=C LANGUAGE=es", "en"),
        ("list", "LANG=en_US.UTF-8 LANGUAGE=es:en", "es"),
        ("list", "LANG=es_CL OPTGRADE_LANG=en", "en"),
        ("-l es list", "OPTGRADE_LANG=en", "es"),
        ("list --language=ES", "", "es"),
        ("list -les", "", "es"),
        ("grade tarea in", "LANG=en_US", "es"),
        ("check work.py --assignment=tarea/assignment.toml", "", "es"),
        ("grade tarea in", "OPTGRADE_LANG=en", "en"),
        ("grade english in", "LANG=es_PE", "en"),
        ("grade silent in", "LANG=es_PE", "es"),
        ("serve silent tarea", "", "en"),
        ("demo --out tarea", "", "en"),
    ],
)
def test_which_language_a_command_speaks(tmp_path, monkeypatch, arguments, variables, language):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "tarea": "language = “es”\nthis is not TOML".encode("utf-16"),
        "english": b'# language = "es"\nlanguage = "en"',
        "silent": b'format = 1\n# language = "en"',
    }.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "assignment.toml").write_bytes(text)
    for name in ("LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.delenv(name, raising=False)
    for setting in variables.split():
        monkeypatch.setenv(*setting.split("="))
    assert language_for(arguments.split()) == language


@pytest.mark.parametrize("words", ["", "export", *COMMANDS])
def test_all_help_is_spanish_and_then_english_again(optgrade, words):
    ran = optgrade(*words.split(), "--language", "es", "--help")
    assert ran.out.startswith("Uso: optgrade") and not english_in(ran.out)
    assert "Show this message" in optgrade(*words.split(), "--help").out


@pytest.mark.parametrize(
    "arguments",
    [
        *(
            "",
            "grad",
            "export nada",
            "grade",
            "grade a b",
            "grade a b c -o d",
            "grade --outt",
            "grade --yes=1",
        ),
        *("grade a b -o", "grade a b -o c -j x", "grade a b -o c -j 0", "grade a b -o c --fail-under 101"),
        *("export gradescope a -o b --visibility no", "init hw -e bfsg", "check nada.py", "history ."),
        *(
            "validate nada",
            "import nada.ipynb -o hw",
            "show nada",
            "practice bfgs",
            f"init {'a' * 300} -e bfgs",
        ),
    ],
    ids=lambda arguments: arguments[:40],
)
def test_bad_usage_is_refused_in_spanish(optgrade, arguments):
    ran = optgrade("-l", "es", *arguments.split())
    assert ran.status == 2 and "Error: " in ran.err and not english_in(ran.err)


@pytest.mark.parametrize(
    "lines",
    [
        *("title = Tarea", 'title = "a', "title = 'a' b", "title", "[late", "allow = [1,", "format = 1"),
        *("title = 3", "titel = 'a'", "points = 3", "locate = 'x'", "memory_mb = 1", "memory_mb = 70.5"),
        *(
            "run = 'x'",
            "due = 3",
            "requirements = ['-e']",
            "exercise = []",
            "late = 3",
            "[late]\nmax_percent = 101",
        ),
        *(
            f"{EXERCISE}{line}"
            for line in ("timeout = 0", "points = nan", "points = []", "kind = 'x'", EXERCISE)
        ),
        *(
            f"{EXERCISE}kind = 'value'\nstatement = 'x'\n{line}"
            for line in ("", "answer = '1 +'", "answer = {}")
        ),
    ],
)
def test_a_broken_assignment_is_explained_in_its_own_language(optgrade, tmp_path, lines):
    rest = EXERCISE * ("exercise" not in lines)
    (tmp_path / "assignment.toml").write_text(f'format = 1\nlanguage = "es"\n{lines}\n{rest}')
    ran = optgrade("list", "-a", ".")
    assert ran.status == 2 and not english_in(ran.err)


def test_a_course_in_spanish_keeps_its_machine_formats(optgrade, tmp_path):
    write_course(tmp_path, {"ana.py": RIGHT, "Luis Pena Gil.py": RIGHT}, 'language = "es"')
    (tmp_path / "hw/roster.csv").write_text("id,name,prorroga?x\nana,Ana,2\nl1,Luis Pena,\n")
    (tmp_path / "hw/overrides.csv").write_text("student,exercise,score\nnadie,,3\nana,,30\n")
    steps = [
        optgrade("grade", "hw", "in", "--out", "out", "--jobs", 1),
        optgrade("override", "hw", "ana", "+1", "--comment", "Bien"),
        optgrade("match", "out", "Luis Pena Gil", "l1"),
        optgrade("history", "out"),
        optgrade("export", "canvas", "out", "--out", "canvas.csv"),
    ]
    assert [ran.status for ran in steps] == [3, 0, 0, 0, 0]
    said = "".join(ran.out + ran.err for ran in steps)
    assert not english_in(said)
    assert "el nombre solo se parece al de Luis Pena" in said and "ajuste del total: nada → 30" in said
    assert "no se aplicó" in (tmp_path / "out/index.html").read_text("utf-8")
    assert re.match(
        r"student,.*status.*\bgraded\b", (tmp_path / "out/grades.csv").read_text("utf-8-sig"), re.S
    )
    assert "override of the total: none → 30" in optgrade("history", "out", "-l", "en").out


def test_init_writes_the_same_settings_with_spanish_comments(optgrade, tmp_path):
    texts = []
    for language in ("en", "es"):
        optgrade("init", f"{language}/hw", "-e", "bfgs", "-l", language)
        texts.append((tmp_path / language / "hw/assignment.toml").read_text("utf-8"))
    english, spanish = (re.findall(r"^(?:# )?(\[\S+|\w+ = (?:\d+)?)", text, re.M) for text in texts)
    assert english == spanish and english_in(texts[0]) and not english_in(texts[1])


def test_spanish_prints_on_an_old_windows_console():
    environment = os.environ | {"PYTHONIOENCODING": "cp437", "OPTGRADE_LANG": "es"}
    for arguments, expected in (
        ("practice -h", "[NUMERO]"),
        ("practic", "¿Quisiste"),
        ("grade -h", "núcleo"),
    ):
        command = [sys.executable, "-m", "grader", *arguments.split()]
        ran = subprocess.run(command, env=environment, capture_output=True)
        assert expected in (ran.stdout + ran.stderr).decode("cp437")
