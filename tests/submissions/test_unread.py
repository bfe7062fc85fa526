"""Work that cannot be read goes to review with the cause. A student's own mistake does not."""

import sys

import pytest

from grader.analysis.submission import load
from grader.submissions import limits
from grader.submissions.uploads import read_upload
from tests.submissions.samples import archive, from_bytes, from_cells, from_files, from_script, notebook

WORK = "def solve(x0):\n    y = 2 * x0\n    return y\n"
OTHER = "def other(x0):\n    return x0\n"
TEMPLATE = "def solve(x0):\n    raise NotImplementedError\n"
PARAGRAPHS = "".join(f"<w:p><w:r><w:t>{line}</w:t></w:r></w:p>" for line in WORK.splitlines())
WORD = archive({"[Content_Types].xml": "<a/>", "word/document.xml": PARAGRAPHS})

before_3_12 = pytest.mark.skipif(sys.version_info >= (3, 12), reason="this Python runs it")


def markdown(text, kind="markdown"):
    return {"cell_type": kind, "source": text}


@pytest.mark.parametrize(
    "cell",
    [
        markdown(WORK),
        markdown(WORK, "raw"),
        markdown(f"Mi solución:\n```python\n{WORK}```\nListo."),
        markdown(WORK.replace("y =", "y = =")),
        f"%%script python\n{WORK}",
    ],
)
def test_a_function_outside_the_code_cells(cell):
    submission = from_cells(OTHER, cell)
    fault = submission.extract("solve")
    assert (fault.id, fault.status, fault.location.cell, fault.retry) == ("not_in_code", "review", 2, False)
    assert submission.out_of_reach() == ["solve"]
    assert from_cells(TEMPLATE, cell).extract("solve").unread == fault
    assert from_cells(cell).problem.id == "not_in_code"
    assert from_cells("def main(x0): return solve(x0)", cell).extract("main").unread == fault


@pytest.mark.parametrize(
    "statement",
    [
        "Write `def solve(x0):` so that it\n  returns twice `x0`.",
        "```python\ndef solve(x0):\n```",
        "    def solve(x0)\n\nIt returns twice `x0`.",
        "def solve(\n    x0,\n):\n    # Your code here",
        'def solve(x0):\n    """Twice x0."""\n    ...',
    ],
)
def test_a_signature_in_the_statement_is_not_work(statement):
    assert from_cells(markdown(statement), OTHER).extract("solve").status == "missing"


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("t.rar", b"Rar!\x1a", "not a zip"),
        ("t.m", b"x = 1;", "MATLAB"),
        ("t.ipynb", notebook(WORK)[:-30], "not valid JSON"),
        ("t.json", notebook(WORK)[:-30], "not valid JSON"),
        ("t.zip", archive({"a.py": WORK})[:-10], "damaged"),
        ("t.py", b"#" * limits.CODE_CHARACTERS + b"\n" + WORK.encode(), "too large"),
        ("t.docx", WORD, "t.docx"),
        ("t.html", f"<html><pre><span>def</span>{WORK[3:]}</pre>".encode(), "t.html"),
        ("onlinetext.html", b"<p>def solve(x0):</p><p>return 2 * x0</p>", "online editor"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("beside", [{}, {"a.py": OTHER}, {"a.py": ""}], ids=["alone", "code", "empty"])
def test_a_format_that_cannot_be_read(name, data, words, beside):
    fault = from_files({name: data} | beside).extract("solve")
    assert fault.status == "review" and words in fault.message.en


@pytest.mark.parametrize("name", ["report.pdf", "photo.jpg"])
def test_a_document_may_be_the_work_only_where_no_function_is_written(name):
    assert from_files({name: b"\xff"}).problem.status == "review"
    assert from_files({name: b"\xff", "a.py": TEMPLATE}).extract("solve").unread.status == "review"
    fault = from_files({name: b"\xff", "a.py": OTHER}).extract("solve")
    assert fault.status == "missing" and name in fault.hint.en


def test_what_is_the_students_own_fault_keeps_its_status():
    assert from_bytes("a.zip", archive({})).problem.status == "missing"
    assert from_files({"a.py": "", "data.csv": "1,2"}).problem.status == "error"
    assert from_files({"a.py": OTHER, "data.csv.gz": b"\x1f\x8b"}).extract("solve").status == "missing"


@pytest.mark.parametrize("name", ["t.py", "h.py", "k.csv"])
def test_a_file_that_is_unreadable_now_is_to_be_tried_again(tmp_path, name):
    main = "import h\ndef solve(x0):\n    return h.scaled(x0, 'k.csv')"
    for path, text in {"t.py": main, "h.py": "def scaled(x, k): return x", "k.csv": "2"}.items():
        if path == name:
            (tmp_path / path).symlink_to("not mounted")
        else:
            (tmp_path / path).write_text(text)
    found = load(read_upload(tmp_path)).extract("solve")
    fault = found if name == "t.py" else found.unread
    assert (fault.id, fault.status, fault.retry, fault.location.file) == (
        "unreadable_file",
        "review",
        True,
        name,
    )


NEWER_LINES = {
    """s = f"{", ".join(map(str, x0))}" """: "3.12",
    """s = f'{x0!r:>{d['w']}} {{' + f"{"\\n".join("ab")=}" """: "3.12",
    """s = f"{\n        x0  # it's }\n    }" """: "3.12",
    "type Pair[T] = tuple[T, T]": "3.12",
    "def inner[T: (int, list[float]), *U](x: T): return x": "3.12",
    "class Box[T]: pass": "3.12",
    "s = t'{x0}'": "3.14",
    "try: pass\n    except ValueError, np.linalg.LinAlgError: pass": "3.14",
    "s = [*row for row in x0]": "3.15",
}


@before_3_12
@pytest.mark.parametrize("line", NEWER_LINES)
def test_newer_syntax(answer, line):
    newer = f"def newer(x0):\n    {line}\n    return x0\n"
    submission = from_script(f"{newer}def caller(x0): return newer(x0)\n{WORK}")
    fault = submission.extract("newer")
    assert (fault.id, fault.status, fault.retry) == ("newer_syntax", "review", True)
    assert f"Python {NEWER_LINES[line]} or later" in fault.message.en
    assert submission.extract("caller") == fault
    assert (answer(submission), submission.notes) == ([2, 4], ())


@before_3_12
def test_newer_syntax_counts_only_where_it_is_needed(answer):
    submission = from_script("""
        type Vector = list
        def typed(x0: Vector): return x0
        def shown(x0): print(f"{x0["k"]}")
        if __name__ == "__main__":
            K = 2
            title = f"{"a"}"
        def solve(x0): return K * x0
    """)
    assert [submission.extract(name).location.line for name in ("typed", "shown")] == [1, 3]
    assert submission.extract("typed").status == submission.extract("shown").status == "review"
    assert answer(submission) == answer(submission, whole_file=True) == [2, 4]


@pytest.mark.parametrize(
    "line",
    [
        's = f"{x0"',
        's = f"{}"',
        's = f"{x0 x0}"',
        's = f"x0}"',
        's = f"a "b" c"',
        "def inner[x]: pass",
        "try: pass\n    except ValueError, e: pass",
        's = f"{d["a"]}"\n    y = = 1',
    ],
)
def test_a_plain_syntax_error_stays_the_students(line):
    fault = from_script(f"def solve(x0):\n    {line}\n    return x0\n").extract("solve")
    assert (fault.status, fault.retry, fault.location.line) == ("error", False, 2 + line.count("\n"))
