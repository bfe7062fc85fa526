"""Python that arrives renamed, wrapped, pasted or buried under its output is read."""

import html
import json

import pytest

from grader.submissions import limits
from grader.submissions.saved_output import without_saved_output
from tests.submissions.samples import (
    code,
    from_bytes,
    from_cells,
    from_files,
    from_script,
    notebook,
    remark_ids,
)

WORK = "def solve(x0):\n    if 0 < 1:\n        return 2 * x0\n"


@pytest.mark.parametrize(
    ("name", "content"),
    [("t.txt", WORK), ("t.TXT", WORK.encode("utf-16")), ("t.json", notebook(WORK)), ("t", notebook(WORK))],
    ids=lambda value: value if value != WORK and isinstance(value, str) else "",
)
@pytest.mark.parametrize("beside", ["def other(): return 1", "def solve(x0): pass"])
def test_renamed_code_beside_another_file(answer, name, content, beside):
    prose = {
        "README.txt": "Run it so:\nfrom t import solve\nThat's all.",
        "data.json": '{"a": 1}',
        "e.txt": "",
    }
    submission = from_files({name: content, "main.py": beside} | prose)
    assert (answer(submission), submission.notes) == ([2, 4], ())


def test_a_text_file_can_be_imported_and_never_displaces_a_python_file(answer):
    files = {
        "t.py": "import h, k\ndef solve(x0): return h.two() * k.one() * x0",
        "h.txt": "def two(): return 2",
    }
    files |= {"k.py": "def one(): return 1", "k.txt": "def one(): return 0"}
    assert answer(from_files(files | {"notes.txt": "a = 1\nb = 2\nc = 3\ndef solve(x0): return x0"})) == [
        2,
        4,
    ]


MARIMO = '''
    import marimo

    app = marimo.App(width="medium")

    with app.setup(hide_code=True):
        import numpy as np


    @app.cell(hide_code=True)
    def _(mo):
        mo.md(r"""
    # Title
    """)
        return


    @app.cell
    def _(
        K,
        scaled,
    ):
        _shift = 0

        @np.errstate(all="ignore")
        def solve(x0):
            return scaled(K, x0) + _shift

        return (solve,)


    @app.function(hide_code=True)
    def scaled(k, x):
        return np.multiply(k, x) * Unit().size


    @app.class_definition
    class Unit:
        size = 1


    @app.cell
    def constant(J):
        _shift = 1
        K = J + _shift
        return (K,)


    @app.cell
    async def _():
        J = 1
        return (J,)


    app._unparsable_cell(
        r"""
        def broken(x0:
            return x0
        """,
        name="_",
    )


    @app.cell
    def _():
        return


    if __name__ == "__main__":
        app.run()
'''


@pytest.mark.parametrize("whole_file", [False, True])
def test_marimo(observe, whole_file):
    submission = from_script(MARIMO)
    assert observe(submission, whole_file=whole_file).runs[0].value.tolist() == [2, 4]
    assert submission.line(submission.extract("solve").location) == "    def solve(x0):"
    assert submission.extract("broken").status == "error"


def exported_by_jupyter(magic, arguments, body):
    return f"# In[1]:\n\nget_ipython().run_cell_magic({magic!r}, {arguments!r}, {body!r})\n\n"


def exported_by_colab(magic, arguments, body):
    lines = ["Commented out IPython magic to ensure Python compatibility.", f"%%{magic} {arguments}"]
    return "".join(f"# {line}\n" for line in [*lines, *body.split("\n")]) + "\n"


def pasted_from_colab(*cell):
    return exported_by_colab(*cell).replace(".\n", ". \n").replace(" ", "\xa0")


@pytest.mark.parametrize("export", [exported_by_jupyter, exported_by_colab, pasted_from_colab])
def test_exported_cell_magics(answer, observe, export):
    script = [
        export("writefile", "h.py", "def one():\n\n    return 1"),
        "import h\nget_ipython().run_line_magic('time', 'K = 2')\n",
        export("time", "", "def solve(x0):\n    return K * h.one() * x0\n\ndef wrong(x0):\n    return 1 / 0"),
        export("bash", "", "def solve(x0): return 0"),
        "def last(x0):\n    return [][0]\n",
    ]
    submission = from_script("".join(script))
    assert (answer(submission), submission.notes) == ([2, 4], ())
    for name, ending in (("wrong", "return 1 / 0"), ("last", "return [][0]")):
        line = submission.line(observe(submission, name).runs[0].failure.location)
        assert " ".join(line.split()).endswith(ending)


ESCAPED = html.escape(WORK)
PAGES = {
    "paragraphs": "".join(f"<p>{line.replace('  ', '&nbsp; ')}</p>\r\n" for line in ESCAPED.splitlines()),
    "breaks": "<p>" + ESCAPED.replace("    ", "&nbsp;" * 4).replace("\n", "<br>") + "</p>",
    "plain text": "<div>" + ESCAPED.replace("\n", "<br />\r\n") + "</div>",
    "code block": "<p>Aquí está.</p><pre><code>" + ESCAPED.replace("def", "<b>def</b>") + "</code></pre>",
}


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("beside", [{}, {"h.py": "def other(): return 1"}])
def test_online_text(answer, page, beside):
    page = f'<!DOCTYPE html><html><head><meta charset="UTF-8"></head><body>{PAGES[page]}</body></html>'
    assert answer(from_files({"onlinetext.html": page.encode()} | beside)) == [2, 4]


def test_a_greeting_in_the_online_text_changes_nothing():
    submission = from_files({"onlinetext.html": "<p>Hola, adjunto la tarea.</p>", "t.py": WORK})
    assert (submission.notes, submission.extract("bfgs").status) == ((), "missing")


@pytest.mark.parametrize(
    "value",
    [
        "3 * x0 − x0",
        "–2 ∗ —x0",
        "4 × x0 ÷ 2 if 1 ≤ 2 ≠ 3 ≥ 0 else 0",
        "len(“ab”) * len(‘c’) * x0",
        "abs（－2） * x0",
        "x0 * (3 − ('−' == '\\u2212'))  # it’s −1",
    ],
)
def test_pasted_signs_are_read_as_plain_ones_with_a_note(answer, value):
    submission = from_cells("import numpy as np", f"def solve(x0):\n    '''It's “−”.'''\n    return {value}")
    assert answer(submission) == [2, 4]
    assert [(note.id, note.location.line) for note in submission.notes] == [("pasted_signs", 3)]


def test_signs_in_strings_and_comments_earn_no_note(answer):
    submission = from_cells("%matplotlib inline\n# x − y\ndef solve(x0):\n    return len('≤≥') * x\u200e0")
    assert (answer(submission), submission.notes) == ([2, 4], ())


@pytest.mark.parametrize("name", ["t.ipynb", "t.json"])
def test_a_notebook_that_is_huge_only_through_its_output(answer, name):
    plot = {"cell_type": "code", "source": "1", "outputs": [{"data": {"image/png": "A" * limits.FILE_BYTES}}]}
    submission = from_bytes(name, notebook(plot, WORK))
    assert (answer(submission), remark_ids(submission)) == ([2, 4], [])
    assert submission.extract("solve").location.cell == 2


@pytest.mark.parametrize("size", [1, 2, 3, 7, 1000])
def test_output_is_dropped_wherever_the_reads_fall(size):
    source = code(r"""s = {"outputs": ["]\\"]}  # \\\" \\""")
    shown = [{"text": ["]}\\", '"[{', "\\\\", "ñ"], "data": {"outputs": [[1], {}]}}]
    cells = [{"outputs": shown, "source": source, "attachments": {"a": "}"}}, {"source": [source]}]
    data = json.dumps({"cells": cells, "metadata": {"widgets": {"state": shown}}}, indent=1).encode()
    kept = without_saved_output((data[at : at + size] for at in range(0, len(data), size)), 1000)
    cells[0] |= {"outputs": [], "attachments": {}}
    assert json.loads(kept) == {"cells": cells, "metadata": {"widgets": {}}}
    assert without_saved_output([data], 50) is None
