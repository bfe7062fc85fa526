import codecs
import json
import subprocess
import sys

import pytest

from tests.submissions.samples import archive, from_bytes, from_files, notebook, remark_ids

SCRIPT = "# Método — “doble”\ndef solve(x0):\n    año = len('ñ€')\n    return año * x0\n"
LINES = SCRIPT.splitlines(keepends=True)
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_scripts_in_any_encoding_and_line_end(answer, encoding, ending):
    submission = from_bytes("Tarea Nº 1.PY", SCRIPT.replace("\n", ending).encode(encoding))
    assert answer(submission) == [2, 4]
    assert submission.line(submission.extract("solve").location) == "def solve(x0):"


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_notebooks_in_any_encoding(answer, encoding):
    data = notebook(SCRIPT).decode().encode(encoding)
    submission = from_bytes("tarea.ipynb", data)
    assert answer(submission) == [2, 4]
    assert submission.notebooks == {"tarea.ipynb": data}


@pytest.mark.parametrize(
    "document",
    [
        {"nbformat": 3, "worksheets": [{"cells": [{"cell_type": "code", "input": LINES}]}]},
        {"nbformat": 3, "worksheets": [{"cells": [{"cell_type": "code", "input": SCRIPT.splitlines()}]}]},
        {"nbformat": 4, "nbformat_minor": 0, "cells": [{"cell_type": "code", "source": SCRIPT}]},
        {"cells": [None, 3, {"cell_type": "code", "source": None}, {"source": LINES, "outputs": 7}]},
        {"metadata": {"kernelspec": {"name": "my-env", "language": "R"}}, "cells": [{"source": LINES}]},
        {"cells": [{"source": LINES}, {"cell_type": "markdown", "source": "def solve(x0): return 0"}]},
    ],
)
def test_notebooks_old_and_slightly_off(answer, document):
    assert answer(from_bytes("tarea.ipynb", json.dumps(document).encode())) == [2, 4]


@pytest.mark.parametrize("name", ["a.ipynb", "a.py", "a.ipynb.txt", "a.txt", "a", "a.ipynb.json"])
@pytest.mark.parametrize("data", [SCRIPT.encode(), notebook(SCRIPT)], ids=["script", "notebook"])
def test_the_content_decides_what_a_file_is(answer, name, data):
    assert answer(from_bytes(name, data)) == [2, 4]


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.py", b"", "is empty"),
        ("a.ipynb", codecs.BOM_UTF8 + b" \r\n", "is empty"),
        ("a.py", b"# To do\n", "holds no code"),
        ("a.ipynb", notebook(), "holds no code"),
        ("a.pdf", b"%PDF-1.7\n", "a PDF"),
        ("a.ipynb", b"%PDF-1.7\n", "a PDF"),
        ("a.m", b"x = 1;", "MATLAB"),
        ("a.py", b"function x = solve(x0)\n  x = x0;\nend", "MATLAB"),
        ("a.ipynb", notebook("x = 1;", metadata={"kernelspec": {"language": "octave"}}), "MATLAB"),
        ("a.docx", archive({"[Content_Types].xml": "<a/>"}), "Word"),
        ("a.ipynb", b"<!DOCTYPE html><html>", "web page"),
        ("a.rar", b"Rar!\x1a", "not a zip"),
        ("a.py", bytes(range(256)), "binary"),
        ("a.ipynb", notebook(SCRIPT)[:-30], "not valid JSON"),
        ("a.ipynb", b"not a notebook", "not valid JSON"),
        ("a.ipynb", b'{"a": 1}', "no list of cells"),
        ("a.ipynb", b'{"cells": ' + b"[" * 100_000, "not valid JSON"),
        ("a.zip", archive({"a.py": SCRIPT})[:-10], "damaged"),
        ("a.zip", archive({}), "no files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_graded_says_why(name, data, words):
    submission = from_bytes(name, data)
    assert words in submission.problem.message.en
    assert submission.problem.message.es != submission.problem.message.en
    assert submission.extract("solve").message == submission.problem.message
    assert submission.functions() == []


def test_a_report_beside_the_code_is_no_problem_and_a_broken_notebook_is_noted():
    submission = from_files({"a.py": SCRIPT, "report.pdf": b"%PDF-", "b.ipynb": "{", "lib/__init__.py": ""})
    assert (submission.problem, remark_ids(submission)) == (None, ["broken_notebook"])


def test_the_wrong_kind_of_work_is_named_before_stray_files():
    assert (
        "MATLAB" in from_files({"a.csv": "1,2", "b.png": b"\x89PNG", "solve.m": "x = 1;"}).problem.message.en
    )


def test_an_ordinary_notebook_loads_without_ipython_or_nbformat():
    data = notebook("%matplotlib inline\n!ls", "%%time\nx = = 1\n" + SCRIPT)
    program = (
        "import sys; from tests.submissions.samples import from_bytes;"
        f"from_bytes('a.ipynb', {data!r}).extract('solve').program; "
        "print({'IPython', 'nbformat'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
