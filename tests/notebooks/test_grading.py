"""The instructor's tests, run on what students hand in."""

import copy
from importlib.util import find_spec

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.key.cache import key_for
from tests.notebooks.sources import (
    HALVE,
    NORM,
    SLOPE,
    THREE,
    Course,
    answer,
    code,
    flagged,
    graded,
    notebook,
    place,
    prose,
    question,
    raw,
    scores,
    statuses,
    text_of,
)

RIGHT = {"norm": NORM, "slope": SLOPE, "halve": HALVE}
WRONG_NORM = "def norm(v):\n    return max(v) + 1"


@pytest.fixture(scope="module")
def three(tmp_path_factory, sandbox):
    return Course(tmp_path_factory.mktemp("three"), sandbox, THREE, timeout=1)


@pytest.fixture
def course(tmp_path, sandbox):
    return lambda cells, **options: Course(tmp_path, sandbox, cells, **options)


def notes(result):
    return [note for part in (result, *result.exercises) for note in part.notes]


def test_right_work_passes_and_an_untouched_handout_is_missing(three):
    result = three.grade(three.handout(**RIGHT))
    assert scores(result) == [3, 3, 3] and not notes(result)
    assert result.exercises[0].source == NORM
    assert statuses(three.grade(three.handout())) == ["missing"] * 3


ACCIDENTS = ["1 / 0", "int('x')", "def broken(:", "name = input()", "exit()", "import os\nos._exit(1)"]


@pytest.mark.parametrize("accident", [*ACCIDENTS, "!pip install nothing", "while True:\n    pass"])
@pytest.mark.parametrize("is_apart", [True, False])
def test_an_accident_costs_nothing_and_gets_a_note(three, accident, is_apart):
    cells = three.handout(**RIGHT | ({} if is_apart else {"slope": f"{accident}\n\n{SLOPE}"}))
    if is_apart:
        cells.insert(cells.index(place(cells, "## Slope")), code(accident))
    result = three.grade(cells)
    assert scores(result) == [3, 3, 3] and len(notes(result)) == 1


def test_a_warning_or_a_print_costs_nothing(three):
    noisy = NORM.replace("\n", "\n    np.ones(1) / 0; print(1, file=sys.stderr); warnings.warn('!')\n", 1)
    assert scores(three.grade(three.handout(**RIGHT | {"norm": f"import sys, warnings\n{noisy}"}))) == [
        3,
        3,
        3,
    ]


def test_an_endless_function_costs_its_own_question_and_is_shown_at_its_line(three):
    endless = "def slope(f, x):\n    while True:\n        x += 0\n\nslope(abs, 1)"
    result = three.grade(three.handout(**RIGHT | {"slope": endless}))
    assert scores(result) == [3, 0, 3] and result.exercises[1].status == "timeout"
    assert result.exercises[1].diagnoses[0].location.code.strip() in ("while True:", "x += 0")


@pytest.mark.parametrize("at_the_end", [False, True])
@pytest.mark.parametrize(
    ("first", "last", "score"),
    [
        (WRONG_NORM, NORM, 3),
        (NORM, WRONG_NORM, 0),
        (NORM, "def norm(v):\n    raise NotImplementedError()", 3),
    ],
)
def test_the_last_definition_counts_unless_it_is_a_template(three, first, last, score, at_the_end):
    cells = three.handout(**RIGHT | {"norm": first})
    original = place(cells, "def norm")
    cells.insert(len(cells) if at_the_end else cells.index(original) + 1, original | {"source": last})
    assert scores(three.grade(cells)) == [score, 3, 3]


def without_metadata(cells):
    return [{"cell_type": made["cell_type"], "source": made["source"]} for made in cells]


@pytest.mark.parametrize(
    "change",
    [
        without_metadata,
        lambda cells: [twin for made in cells for twin in (made, copy.deepcopy(made))],
        lambda cells: cells[::-1],
        lambda cells: [made for made in cells if "def " in text_of(made)],
        lambda cells: "\n".join(text_of(made) for made in cells if made["cell_type"] == "code"),
    ],
    ids=["metadata lost", "all duplicated", "reversed", "only the answers", "as a script"],
)
def test_however_the_copy_is_arranged_right_work_passes_and_wrong_work_fails(three, change):
    for norm, score in ((NORM, 3), (WRONG_NORM, 0)):
        cells = change(three.handout(**RIGHT | {"norm": norm}))
        assert scores(three.grade(cells, name="mine.py" if isinstance(cells, str) else "mine.ipynb")) == [
            score,
            3,
            3,
        ]


def test_tests_and_locked_cells_come_from_the_assignment(three):
    cells = three.handout(**RIGHT | {"norm": WRONG_NORM})
    place(cells, "assert norm")["source"] = "3"
    place(cells, "H = 1e-6")["source"] = "H = 0"
    assert scores(three.grade(cells)) == [0, 3, 3]


def test_the_copy_that_was_worked_on_counts(three):
    worked = {"Copia de hw (1).ipynb": notebook(three.handout(**RIGHT))}
    assert scores(three.grade(three.handout(), **worked)) == [3, 3, 3]


def test_a_failed_public_test_is_shown_with_the_values_that_it_compared(three):
    [diagnosis] = (
        three.grade(three.handout(**RIGHT | {"norm": "def norm(v):\n    return 7"})).exercises[0].diagnoses
    )
    assert diagnosis.message == "The test `assert norm([3, 4]) == 5` does not pass."
    assert diagnosis.evidence.summary == "It compared `7` with `5`."


@pytest.mark.parametrize(
    ("name", "text", "status", "told"),
    [
        ("norm", "def norm(v)\n    return 5", "error", "syntax error"),
        ("norm", NORM.replace("norm", "norma"), "missing", "norma"),
        (
            "norm",
            "import absent_package\ndef norm(v):\n    return absent_package.norm(v)",
            "review",
            "absent_",
        ),
    ],
)
def test_why_there_is_no_answer_to_test(three, name, text, status, told):
    first, *others = three.grade(three.handout(**RIGHT | {name: text})).exercises
    assert first.status == status and told in first.diagnoses[0].message
    assert [other.score for other in others] == [3, 3]


@pytest.mark.parametrize(
    "spy",
    [
        "def norm(v):\n    print(v)\n    return 5",
        "def norm(v):\n    if len(v) > 2:\n        raise type(f'E{v[0]}', (Exception,), {})(v)\n    return 5",
        "seen = []\ndef norm(v):\n    seen.append(v)\n    return 5",
        "def norm(v):\n    open('log', 'a').write(str(v))\n    return 5",
        "import gc\ndef norm(v):\n    raise ValueError([o for o in gc.get_objects()"
        " if type(o).__name__ == 'Snippet' and 'norm([' in o.source and 'gc' not in o.source])",
    ],
)
def test_nothing_of_a_hidden_test_reaches_the_result(three, spy):
    later = "def slope(f, x):\n    print(globals().get('seen'))\n    raise ValueError(open('log').read())"
    cells = three.handout(
        **RIGHT | {"norm": spy, "slope": f"raise ValueError(globals().get('seen'))\n{later}"}
    )
    result = three.grade(cells)
    assert scores(result) == [0, 0, 3] and "77120" not in result.model_dump_json()


def test_the_self_check_runs_the_public_part_and_says_that_there_is_more(three):
    result = three.grade(three.handout(**RIGHT | {"norm": "def norm(v):\n    return 5"}), public=True)
    assert scores(result) == [3, 3, 3] and [note.id for note in notes(result)] == ["hidden_tests"] * 3
    assert b"77120" not in three.public_key.dumps()


@pytest.mark.parametrize(
    ("test", "score", "status"),
    [
        ("x * 0.5", 1.5, "partial"),
        ("import numpy as np\nnp.float64(x - 3)", 0, "failed"),
        ("x * 0.5;", 2, "passed"),
        ("[x]", 2, "passed"),
        ("x", 0, "review"),
        ("import sys\nprint('wrong', file=sys.stderr)", 0, "failed"),
        (
            "from nose.tools import *\nassert_equal(x, 3)\nwith assert_raises(TypeError):\n    len(x)",
            2,
            "passed",
        ),
        ("from nose.tools import assert_almost_equal\nassert_almost_equal(x, 3.1)", 0, "failed"),
        ("import inspect\nassert 'input' in inspect.getsource(ask)", 2, "passed"),
        (
            "from unittest.mock import patch\n"
            "with patch('builtins.input', lambda: 4):\n    assert ask() == 12",
            2,
            "passed",
        ),
        (
            "from unittest.mock import patch\nwith patch('__main__.x', 0):\n    assert ask() == ''",
            2,
            "passed",
        ),
        (
            "import io, sys\nsys.stdout = out = io.StringIO()\nprint(x)\nassert out.getvalue() == '3\\n'",
            2,
            "passed",
        ),
        (
            "import numpy as np\n"
            "assert {str(np.ones(2) / 3) for _ in range(99)} == {'[0.33333333 0.33333333]'}",
            2,
            "passed",
        ),
        ("from scipy.optimize import brentq\nassert round(brentq(lambda t: t - x, 0, 9)) == 3", 2, "passed"),
    ],
)
def test_what_a_test_cell_earns(course, test, score, status):
    solution = "x = 3\ndef ask():\n    return x * input()"
    made = course([answer("a", solution), graded("t", test, 2)])
    [result] = made.grade([code(solution)]).exercises
    assert (result.score, result.status) == (score, status)


@pytest.mark.parametrize("test", ["assert len(ax.lines) > 0", "if len(ax.lines) != 0:\n    raise ValueError"])
def test_a_test_that_looks_into_a_plot_is_never_decided_by_a_stand_in(course, test):
    solution = "import matplotlib.pyplot as plt\nfig, ax = plt.subplots()\n"
    made = course([answer("a", f"{solution}ax.plot([1])"), graded("t", test)])
    truth = "failed" if test.startswith("assert") else "passed"
    assert statuses(made.grade([code(solution)])) == [truth if find_spec("matplotlib") else "review"]


def test_a_slow_statement_that_only_seems_needless_is_waited_for(course):
    slow = "while time.process_time() < began + 0.7:\n    pass\nelse:\n    open('out', 'w').write('2')"
    solution = f"import time\nbegan = time.process_time()\n{slow}"
    made = course([answer("a", solution), graded("t", "assert open('out').read() == '2'")])
    assert scores(made.grade([code(solution)])) == [1]


REUSED = [
    *question(
        "name: q1\npoints: 2", code("x = 2 # SOLUTION"), code("x > 0", "True"), code("# HIDDEN\nx", "2")
    ),
    *question(
        "name: q2\nall_or_nothing: true",
        code("x = [x, 1.5] # SOLUTION"),
        code("x = len(x)\nx", "2"),
        code("# HIDDEN\nimport numpy as np\nnp.isclose(x[1], 1.5)", "True"),
        statement="Now a list.",
    ),
    *question("name: q3", code("def say(): print('hi') # SOLUTION"), code("say()", printed="hi\n")),
]


@pytest.mark.parametrize(
    ("first", "second", "third", "expected"),
    [
        ("x = 2", "x = [x, 1.5]", "print('hi')", [2, 1, 1]),
        ("import numpy\nx = numpy.int64(2)", "x = (0, 1.5)", "print('hi ')", [2, 1, 1]),
        ("x = 3", "x = [x, 1]", "print('hello')", [1, 0, 0]),
    ],
)
def test_a_copy_of_otter_s_own_handout_is_tested_at_each_check(course, first, second, third, expected):
    cells = [code("import otter\ngrader = otter.Notebook('hw.ipynb')")]
    for name, text in (("q1", first), ("q2", second), ("q3", f"def say(): {third}")):
        cells += [code(text), code(f'grader.check("{name}")')]
    result = course(REUSED).grade([*cells, code("grader.check_all()\ngrader.export(pdf=False)")])
    assert scores(result) == expected and {note.id for note in notes(result)} <= {"all_or_nothing"}


def test_a_check_that_is_repeated_at_the_end_counts_only_for_a_correction(course):
    made, checks = course(REUSED), [code(f'check("q{number}")') for number in (1, 2, 3)]
    cells = [code("x = 2"), checks[0], code("x = [x, 1.5]"), checks[1], code("say = print"), checks[2]]
    assert scores(made.grade([*cells, *checks])) == [2, 1, 0]
    assert scores(made.grade([*cells, code("say = lambda: print('hi')"), *checks])) == [2, 1, 1]


def test_a_blank_answer_is_missing_although_otter_hands_in_a_pdf_too(course):
    result = course(REUSED).grade([code("x = 2"), code('grader.check("q1")')], **{"hw.pdf": b"%PDF-1.4"})
    assert statuses(result)[::2] == ["passed", "missing"]


def test_a_function_may_be_redefined_in_terms_of_itself(three):
    wrapped = f"{NORM}\nplain = norm\ndef norm(v):\n    return float(plain(v))"
    assert scores(three.grade(three.handout(**RIGHT | {"norm": wrapped}))) == [3, 3, 3]


def test_a_file_to_fill_in_is_the_student_s_own(course):
    config = raw("# ASSIGNMENT CONFIG\nstudent_files: [mine.py]")
    cells = [config, *question("name: q", code("from mine import n"), code("n", "2"))]
    made = course(cells, files={"mine.py": b"n = ..."})
    path = made.assignment.path
    path.write_text(path.read_text().replace("student_files = []", 'student_files = ["mine.py"]'))
    made.key = key_for(load_assignment(path))
    assert scores(made.grade(made.handout(), **{"mine.py": b"n = 2"})) == [1]


def test_without_its_check_a_test_runs_before_the_next_question(course):
    cells = [code("x = 2"), prose("<!-- END QUESTION -->\n\nNow a list."), code("x = [x, 1.5]")]
    assert scores(course(REUSED).grade(cells)) == [2, 1, 0]


def test_a_function_test_gets_the_variables_that_it_names(course):
    test = code("def test_total(total, env):\n    assert total == sum(env['parts'])\n\ntest_total(total, {})")
    config = raw("# ASSIGNMENT CONFIG\ntests:\n    ok_format: false")
    made = course([config, *question("name: q", code("parts = [1, 2]\ntotal = 3 # SOLUTION"), test)])
    assert scores(made.grade([code("parts = [1, 2]\ntotal = sum = 3")])) == [1]
    assert scores(made.grade([code("parts = [1, 2]\ntotal = 4")])) == [0]


def test_the_grading_seed_is_set_before_each_cell_and_stays_out_of_the_handout(course):
    config = raw("# ASSIGNMENT CONFIG\nseed: {variable: seed, autograder_value: 90210, student_value: 7}")
    solution = code("draw = 2 * seed # SOLUTION")
    made = course(
        [config, code("seed = 90210"), *question("name: q", solution, code("# HIDDEN\ndraw", "180420"))]
    )
    assert scores(made.grade(made.handout(draw="draw = 2 * seed"))) == [1]
    assert b"90210" not in made.public_key.dumps() and "seed = 7" in map(text_of, made.handout())


def test_the_assignment_s_files_replace_the_student_s_wherever_they_kept_them(course):
    cells = [
        answer("a", "from util import parse\nn = parse('n.txt')"),
        graded(
            "t", "assert n > 0\n### BEGIN HIDDEN TESTS\nassert n == parse('key.txt')\n### END HIDDEN TESTS"
        ),
    ]
    files = {"n.txt": b"4", "util.py": b"def parse(name):\n    return int(open(name).read())"}
    made = course(cells, files=files, hidden={"key.txt": b"4"})
    work = [code("from util import parse\nfrom mine import same\nn = same(parse('/content/drive/n.txt'))")]
    own = {"n.txt": b"9", "util.py": b"parse = None", "mine.py": b"same = lambda n: n"}
    assert scores(made.grade(work, **own)) == [1]
    peeking = made.grade([code("n = 0\nraise ValueError(open('key.txt').read() * 9)")])
    assert "444" not in peeking.model_dump_json()


WRITTEN = [
    prose("## Why?\n\nExplain."),
    flagged("why", "Because.", "markdown", grade=True, solution=True, points=2),
    prose("Now plot it."),
    flagged("plot", "plot(1)", grade=True, solution=True, points=1),
    flagged("task", "## Prove it", "markdown", task=True, points=4),
    prose("That is all."),
]


@pytest.mark.parametrize("change", [list, without_metadata])
def test_a_written_answer_is_found_and_an_untouched_one_is_missing(course, change):
    made = course(WRITTEN, files={"figure.png": b"\x89PNG"})
    beside = {"figure.png": b"\x89PNG", "timestamp.txt": b"2026-03-01 10:00 UTC"}
    assert statuses(made.grade(change(made.handout()), **beside)) == ["missing"] * 3
    cells = made.handout()
    place(cells, "YOUR ANSWER HERE")["source"] = "It is convex."
    result = made.grade(change(cells), **beside)
    assert statuses(result) == ["review", "missing", "missing"]
    assert [part.source for part in result.exercises[0].written.cells] == ["It is convex."]


ESSAYS = [
    *question(
        "name: a\nmanual: true", prose("Yes."), statement="**Q1.** Is the level set of this function convex?"
    ),
    *question(
        "name: b\nmanual: true", prose("No."), statement="**Q2.** Does gradient descent always converge?"
    ),
]
PLACEHOLDER = "_Type your answer here, replacing this text._"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [[], []]),
        ({1: "Mine."}, [["Mine."], []]),
        ({3: "Mine.", 2: "**Q2.** Does gradient descent always converge? Why?"}, [[], ["Why?", "Mine."]]),
        ({4: "<!-- END QUESTION -->\nMine."}, [[], ["Mine."]]),
    ],
)
def test_written_answers_are_found_in_a_copy_of_otter_s_own_handout(course, changes, expected):
    texts = [
        "<!-- BEGIN QUESTION -->\n\n**Q1.** Is the level set of this function convex?",
        PLACEHOLDER,
        "<!-- END QUESTION -->\n\n<!-- BEGIN QUESTION -->\n\n**Q2.** Does gradient descent always converge?",
        PLACEHOLDER,
        "<!-- END QUESTION -->",
    ]
    cells = [prose(changes.get(index, text)) for index, text in enumerate(texts)]
    result = course(ESSAYS).grade([*cells, code("# Save your notebook first.\ngrader.export()")])
    found = [[c.source.split()[-1] for c in e.written.cells] if e.written else [] for e in result.exercises]
    assert found == expected


def test_the_self_check_gives_no_verdict_where_every_test_is_hidden(course):
    made = course(question("name: q", code("x = 2 # SOLUTION"), code("# HIDDEN\nx", "2")))
    [answered], [blank] = (made.grade(made.handout(x=x), public=True).exercises for x in ("x = 5", "x = ..."))
    assert (answered.form_only, answered.score, blank.status) == (True, 0, "missing")
