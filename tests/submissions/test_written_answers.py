"""Where a written answer is found, and when it is certainly missing."""

import json

import pytest

from grader.authoring.assignment.settings import AssignmentSettings
from grader.grading.pipeline import grade_upload
from grader.handout import worksheets
from grader.key.build import build_key
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import Upload
from reports.student import student_page

PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
PLOT = {"output_type": "display_data", "data": {"image/png": PNG}}
STATEMENT = (
    "Is $\\sum_i x_i^2$ **convex**, or concave?\n\n- Use $$f(y) \\ge f(x)$$\n- Be brief" + " indeed" * 30
)
QUESTIONS = [
    {"id": "jensen", "kind": "written", "title": "Función de Jensen", "statement": STATEMENT, "points": 2.5},
    {"id": "cell-93a1", "kind": "written", "title": {"en": "A plot", "es": "Una gráfica"}},
]


@pytest.fixture(scope="module")
def sandbox():
    with Sandbox() as started:
        yield started


def key_of(language="en", questions=QUESTIONS):
    return build_key(AssignmentSettings(format=1, language=language, exercise=questions), "seed")


KEY = key_of()


@pytest.fixture
def graded(sandbox):
    def graded(work, key=KEY, **others):
        files = {name.replace("_", "."): data for name, data in others.items()}
        is_script = isinstance(work, str)
        files["work.py" if is_script else "work.ipynb"] = (
            work if is_script else json.dumps({"cells": work})
        ).encode()
        return grade_upload(key, Upload("ana", "", files, None), sandbox)

    return graded


def handout(key=KEY, metadata=True):
    """Its cells: 2 and 3 are the first question and its answer, and 4 and 5 the second."""
    cells = json.loads(worksheets.notebook(key))["cells"]
    return [
        cell | {"source": "".join(cell["source"])} | ({} if metadata else {"metadata": {}}) for cell in cells
    ]


def text(source, **more):
    return {"cell_type": "markdown", "source": source, **more}


def code(source, *outputs):
    return {"cell_type": "code", "source": source, "outputs": outputs}


def answers(result):
    return [
        [cell.source.strip() for cell in e.written.cells] if e.written else e.status for e in result.exercises
    ]


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("metadata", [True, False])
def test_the_untouched_handout_is_missing(graded, language, metadata):
    key = key_of(language)
    cells, script = handout(key, metadata), worksheets.script(key)
    cells.insert(1, text("Name: Ana Paz"))
    cells.insert(5, code(" \n"))
    beside = {"work_py": script.replace("\n", "\r\n").encode(), "data_txt": b"1.5 2e3\n", "a_csv": b"x,y"}
    assert answers(graded(cells, key, **beside)) == ["missing", "missing"]


@pytest.mark.parametrize("metadata", [True, False])
@pytest.mark.parametrize(
    ("place", "change", "found"),
    [
        (3, lambda old: "convex", ["convex"]),
        (3, lambda old: f"{old} $x$", ["$x$"]),
        (3, lambda old: "## Base\nOne.\n# Step\nTwo.", ["## Base\nOne.", "# Step\nTwo."]),
        (2, lambda old: f"{old}\n\nBe brief", ["Be brief"]),
    ],
)
def test_an_answer_is_found_in_its_cell_or_below_the_statement(graded, metadata, place, change, found):
    cells = handout(metadata=metadata)
    cells[place]["source"] = change(cells[place]["source"])
    assert answers(graded(cells)) == [found, "missing"]


@pytest.mark.parametrize("metadata", [True, False])
def test_the_cells_up_to_the_next_question_are_shown_with_formulas_images_and_plots(graded, metadata):
    cells = handout(metadata=metadata)
    cells[3:4] = [
        text("Since $x^2 \\ge 0$, ![](attachment:a.png)", attachments={"a.png": {"image/png": PNG}}),
        cells[3],
        text(f"![pasted](data:image/png;base64,{PNG}) ![photo](https://example.org/a.png)"),
        code("plt.plot(xs)", PLOT, {"output_type": "stream", "text": "<b>0.25"}),
    ]
    result = graded(cells)
    assert [e.status for e in result.exercises] == ["review", "missing"]
    page = student_page(result.model_dump(mode="json"))
    assert page.count(f'src="data:image/png;base64,{PNG}"') == 3
    assert all(
        part in page for part in ("<math", "plt.plot(xs)", "&lt;b&gt;0.25", 'href="https://example.org')
    )


def test_an_answer_cell_is_found_without_its_heading_and_a_copied_one_under_another(graded):
    cells = handout()
    cells[5] = cells[3] | {"source": "Second."}
    cells[2:4] = [cells[3] | {"source": "First."}]
    first, second = answers(graded(cells))
    assert first[0] == "First." and second == ["Second."]


def test_an_answer_in_the_wrong_place_is_not_missing(graded):
    assert answers(graded([*handout(), text("It is convex.")])) == [["It is convex."]] * 2
    cells = handout()
    cells.insert(6, text("**Funcion de jensen**: convex."))
    assert answers(graded(cells))[0] == ["**Funcion de jensen**: convex."]


def test_in_a_notebook_of_the_student_s_own_a_heading_names_the_question(graded):
    cells = [text("# 1. FUNCION DE JENSEN\nYes.\n## Why\nSo.\n# 2. A plot"), code("draw()", PLOT)]
    assert answers(graded(cells)) == [
        ["# 1. FUNCION DE JENSEN\nYes.", "## Why\nSo."],
        ["# 2. A plot", "draw()"],
    ]
    assert answers(graded([text("# Exercise 1"), text("Convex.")]))[0] == ["# Exercise 1", "Convex."]


@pytest.mark.parametrize(
    "change",
    [
        lambda script: script.replace("*Write your answer here.*", "Convex.", 1),
        lambda script: script.replace("jensen = r", "# Convex.\njensen = r"),
        lambda script: "def broken(:\njensen = '''Convex.'''",
        lambda script: (
            "# In[1]:\n# ## Función de Jensen (2.5 points)\n\n# Convex.\n\n# ## A plot (10 points)\n"
        ),
        lambda script: (
            '"""## Función de Jensen (2.5 points)\n\nConvex.\n\n## A plot (10 points)\n"""\nimport math'
        ),
    ],
)
def test_a_script_s_answer_is_a_string_or_a_comment(graded, change):
    assert answers(graded(change(worksheets.script(KEY))))[0] == ["Convex."]


def test_code_alone_is_no_answer(graded):
    assert answers(graded("def f(x):\n    # Doubles.\n    return 2 * x\n")) == ["missing", "missing"]


@pytest.mark.parametrize("name", ["scan_pdf", "photo_heic", "proof_docx", "proof_tex", "other_ipynb"])
def test_any_file_that_may_hold_the_answer_leaves_it_for_the_marker(graded, name):
    result = graded(handout(), **{name: b"{ something"})
    assert [e.status for e in result.exercises] == ["review", "review"]
    assert [document.name for document in result.documents] == [name.replace("_", ".")]


def test_in_the_instructor_s_own_notebook_its_text_is_no_answer(graded):
    question = {
        "id": "q1",
        "kind": "written",
        "prompt": "YOUR ANSWER HERE",
        "start": "Part A.",
        "until": "Part B.",
    }
    key = key_of(questions=[question | {"statement": "Part A.\n\nWhy?"}])
    for metadata in ({"nbgrader": {"grade_id": "q1"}}, {}):
        for written, found in (("YOUR ANSWER HERE", "missing"), ("Because.", ["Because."])):
            cells = [text("Part A.\n\nWhy?"), text(written, metadata=metadata), text("Part B.\n\nGo on.")]
            assert answers(graded(cells, key)) == [found]
