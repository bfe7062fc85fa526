"""What only prints or plots neither fails nor counts, and what does the work is left alone."""

import pytest

from tests.sandbox.jobs import job, solver

PLOTTING = "import matplotlib.pyplot as plt"


def run(usual, body, top=PLOTTING):
    [done] = usual.run(job(solver(body, top))).runs
    return done


@pytest.mark.parametrize(
    "aside",
    [
        "print(f(x0), x0[7])",
        "if 1 % (len(x0) // 10) == 0:\n    print(f(x0))",
        "value = f(x0)\ntext = f'{value:.2f}'\nprint(text)",
        "values = []\nfor t in range(10**9):\n    values.append(f(t * x0))\nplt.plot(values)",
        "Z = f([x0, x0])\nplt.contour(Z, levels=[Z.min(), Z.max()])",
        "import logging\nlogging.info('%g', f(x0))",
        "plt.contour(f([[1, 2, 3], [4, 5, 6]]))",
    ],
)
def test_an_aside_costs_no_error_and_no_call(usual, aside):
    done = run(usual, f"{aside}\nreturn grad(x0)")
    assert (done.failure, done.value.tolist(), done.calls) == (None, [1, 2], {"grad": 1})


def test_what_is_printed_is_still_shown(usual):
    assert run(usual, "print(f(x0))\nreturn x0").printed == "2.5\n"


@pytest.mark.parametrize(
    "body",
    [
        "value = f(x0)\nplt.plot(value)\nreturn value",
        "def step():\n    x0[0] = f(x0)\nshown = step()\nplt.plot(shown)\nreturn x0[0]",
        "x0[0] = f(x0)\nplt.plot(x0)\nreturn x0[0]",
        "value = f(x0)\nplt.plot(value)\nreturn (lambda: value)()",
    ],
)
def test_work_that_is_also_shown_counts(usual, body):
    done = run(usual, body)
    assert (done.value, done.calls) == (2.5, {"f": 1})


def test_where_nothing_is_returned_printing_is_the_answer(usual):
    assert run(usual, "print(f(x0))").calls == {"f": 1}


def test_an_error_beside_an_aside_keeps_its_line(usual):
    failure = run(usual, "print(x0)\nreturn x0[7]").failure
    assert (failure.exception, failure.location.line) == ("IndexError", 4)
