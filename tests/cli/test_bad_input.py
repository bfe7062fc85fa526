import os
import subprocess
import sys

import pytest

from grader.cli.main import COMMANDS
from grader.version import __version__
from tests.batch.course import RIGHT, write_course


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("check nowhere.py", "nowhere.py: no such file"),
        ("check in/ana.py", "ana.py: no function has the name of an exercise"),
        ("check in/ana.py -e bfsg", "'bfsg'"),
        ("check in/ana.py -a hw -e cube", "assignment.toml: it has no exercise 'cube'"),
        ("check in/ana.py --hidden", "--hidden needs --assignment"),
        ("check in/ana.py -a hw --html in", "in: cannot be written"),
        ("check in/ana.py -a hw --html in/ana.py", "that is the submission"),
        ("check in/ana.py --fail-under 150", "--fail-under"),
        ("show bfsg", "bfgs"),
        ("init new -e bfsg", "'bfsg'"),
        ("init hw -e bfgs", "already exists"),
        ("validate in", "assignment.toml: there is no such file"),
        ("grade hw nowhere --out out", "nowhere: cannot be read"),
        ("grade hw in --out in/ana.py", "ana.py"),
        ("grade hw in --out hw/own.py/out", "out: cannot be written"),
        ("grade hw in --out hw --roster nowhere.csv", "nowhere.csv"),
        ("grade hw in --out out --jobs 0", "--jobs"),
        ("override hw ana many --comment x", "'many' should be a number"),
        ("override hw ana 3 -e cube --comment x", "no exercise 'cube'"),
        ("export canvas in --out c.csv", "it has no gradebook.json"),
        ("grde", "No such command"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(tmp_path, optgrade, command, cause):
    write_course(tmp_path, {"ana.py": RIGHT})
    ran = optgrade(*command.split())
    assert (ran.status, ran.out, ran.err.count("Error: ")) == (2, "", 1)
    assert cause in ran.err
    assert not (tmp_path / "new").exists()
    assert (tmp_path / "in/ana.py").read_text() == RIGHT


def test_a_fault_found_by_a_worker_names_the_assignment(tmp_path, optgrade):
    write_course(tmp_path, {"ana.py": RIGHT}, '[[exercise]]\nid = "bfsg"')
    ran = optgrade("grade", "hw", "in", "--out", "out", "--jobs", 1)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "assignment.toml: there is no exercise 'bfsg'" in ran.err


def test_every_command_has_help(optgrade):
    assert optgrade("--version").out == f"optgrade {__version__}\n"
    for words in COMMANDS:
        ran = optgrade(*words.split(), "--help")
        assert (ran.status, ran.out.startswith(f"Usage: optgrade {words}")) == (0, True)


def test_help_and_an_unchanged_class_import_nothing_slow():
    code = (
        "import sys, grader.course.batch.grading, grader.cli.main as cli; cli._application([]);"
        "print(*{'numpy', 'scipy', 'nbconvert', 'distributed', 'exercises'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_an_old_console_gets_readable_text(optgrade):
    command = [sys.executable, "-m", "grader", "show", "newton", "--language", "es"]
    shown = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp850"}).decode("cp850")
    assert "grad f" in shown and "máximo" in shown


@pytest.mark.parametrize("arguments", [["list"], ["list", "--json"]], ids=["buffered", "long"])
def test_a_closed_pipe_is_no_error_to_report(optgrade, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "grader", *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_students_file_in_the_current_folder_is_not_imported(tmp_path, optgrade):
    (tmp_path / "typer.py").write_text("raise SystemExit('imported')")
    assert subprocess.run([sys.executable, "-m", "grader", "--version"], capture_output=True).returncode == 0
