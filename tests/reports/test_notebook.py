import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reports.notebook import notebook_page
from tests.reports import samples
from tests.reports.samples import PIXEL, code, display, markdown, notebook

RESULT = samples.result()


def parts(data, file="hw2.ipynb"):
    """The top of the page under 0, and each cell under its number."""
    top, *rest = re.split(r'<section class="cell" id="cell-(\d+)">', notebook_page(data, file, RESULT))
    return {0: top} | dict(zip(map(int, rest[::2]), rest[1::2], strict=True))


def holding(text, page):
    return [number for number, part in page.items() if text in part]


def test_each_remark_stands_beside_its_cell_and_the_rest_at_the_top():
    page = parts(notebook())
    assert holding("Your update of", page) == [3]
    assert holding("The last of 2 definitions", page) == [2]
    assert holding("Your function raised", page) == holding("No function is called", page) == [0]
    assert re.findall(r'class="line marked">\s*(H = H)', page[3]) == ["H = H"]
    assert 'href="#cell-3"' in page[0]


def test_remarks_on_another_file_or_a_cell_that_is_not_there_go_to_the_top():
    assert holding("Your update of", parts(notebook(), "other.ipynb")) == [0]
    assert holding("Your update of", parts(notebook(code("x")))) == [0]


def test_saved_outputs_and_formulas_are_shown():
    page = parts(notebook())
    assert "<math" in page[1] and "k=1 f=2.86" in page[3] and "<td>6.32</td>" in page[4]
    assert f"data:image/png;base64,{PIXEL}" in page[5]
    assert "ZeroDivisionError: division by zero" in page[6]


def test_attached_and_pasted_images_are_shown():
    attached = markdown("![a](attachment:año.png)", attachments={"año.png": {"image/png": PIXEL}})
    page = parts(notebook(attached, markdown(f"![a](data:image/png;base64,{PIXEL})")))
    assert holding(f'src="data:image/png;base64,{PIXEL}"', page) == [1, 2]


def test_an_output_that_is_only_script_gives_way_to_its_text():
    widget = display({"text/html": "<div><script>draw()</script></div>", "text/plain": "a widget"})
    assert "a widget" in parts(notebook(code("w", widget)))[1]


def test_a_long_output_keeps_its_start_and_end():
    lines = [{"output_type": "stream", "text": f"step {k}\n"} for k in range(20_000)]
    cell = parts(notebook(code("run()", *lines)))[1]
    assert "step 0\n" in cell and "step 19999" in cell and len(cell) < 2000


def test_format_3():
    outputs = [{"output_type": "pyout", "text": ["42"]}, {"output_type": "display_data", "png": PIXEL}]
    first = [{"cell_type": "heading", "level": 2, "source": ["Title"]}, markdown(["text"])]
    second = [{"cell_type": "code", "input": ["a = b\n", "a"], "outputs": outputs}]
    page = parts(json.dumps({"nbformat": 3, "worksheets": [{"cells": first}, {"cells": second}]}).encode())
    assert "<h2>Title</h2>" in page[1]
    assert all(part in page[3] for part in ("a = b", "<pre>42</pre>", PIXEL, "Your update of"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_notebook_that_is_slightly_off(encoding):
    cells = [None, {"cell_type": "markdown", "source": None}, {"source": "año = x", "outputs": [7], "id": 1}]
    page = parts((json.dumps({"cells": cells}, ensure_ascii=False) + "\n}").encode(encoding))
    assert holding("año = x", page) == holding("Your update of", page) == [3]


@pytest.mark.parametrize(
    "data", [b"", b"%PDF-1.4\xff", b'{"cells": [', b"[" * 100_000, b"\xff\xfe\0"], ids=len
)
def test_a_file_that_is_no_notebook_still_gets_its_feedback(data):
    [top] = parts(data).values()
    assert "no cells that can be shown" in top and "Your update of" in top


_WORDS = st.sampled_from(
    [
        *(
            "cell_type",
            "source",
            "outputs",
            "output_type",
            "data",
            "text",
            "attachments",
            "level",
            "traceback",
        ),
        *(
            "code",
            "markdown",
            "heading",
            "stream",
            "error",
            "text/html",
            "image/svg+xml",
            "<b>$\\frac{\ud800$",
        ),
    ]
)
_JSON = st.recursive(
    st.none() | st.integers() | _WORDS,
    lambda inner: st.lists(inner) | st.dictionaries(_WORDS, inner),
    max_leaves=12,
)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(
    st.lists(
        st.fixed_dictionaries({"cell_type": _WORDS, "source": _JSON, "outputs": _JSON}) | _JSON, max_size=4
    )
)
def test_no_shape_of_cell_loses_the_feedback(cells):
    page = notebook_page(json.dumps({"cells": cells}).encode(), "hw2.ipynb", RESULT)
    assert page.encode().count(b"Your update of") == 1


def test_past_the_limits_text_is_shown_as_it_is():
    table = display({"text/html": "<div>" * 10_000, "text/plain": "a table"})
    cells = [code("t", table), *(markdown(f"*{n}* " + "word " * 5000) for n in range(8)), *[code("x")] * 1000]
    page = parts(notebook(*cells))
    assert "a table" in page[1] and "<em>0</em>" in page[2] and "*7*" in page[9]
    assert max(page) == 1000 and "9 more cells are not shown" in page[1000]
