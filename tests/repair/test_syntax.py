"""A syntax error is a slip like any other."""

import pytest

from grader.edits.syntax import mends
from tests.repair.work import HEAVY_BALL, faulty_lines, planted

COLON = ("<= tol:", "<= tol")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        COLON,
        ("norm(g) <=", "norm(g <="),
        ("puntos = [x]", "puntos = [x"),
        ("grad(x)", "grad(x))"),
        ("        anterior = x\n        x", "       anterior = x\n        x"),
        ("            break", "        break"),
        ("2 * HALF", "2HALF"),
        ("(beta, x, anterior)", "(beta, x anterior)"),
        ('print("paso", k)', 'print "paso", k'),
        ("<= tol", "=< tol"),
        ("return puntos", "retrun puntos"),
    ],
)
def test_the_line_as_it_was_meant_is_among_the_first_mends(right, wrong):
    source, [line] = planted(HEAVY_BALL, (right, wrong))
    with pytest.raises(SyntaxError) as error:
        compile(source, "work.py", "exec")
    found = mends(source.split("\n"), error.value.lineno)[:12]
    assert (line, HEAVY_BALL.split("\n")[line - 1].split()) in [(m.line, m.text.split()) for m in found]


@pytest.mark.parametrize("slip", [COLON, ("(nuevo - viejo)", "(nuevo - viejo")], ids=["solver", "helper"])
def test_it_is_one_line_from_right_and_the_report_shows_the_line_as_written(graded, key_of, slip):
    source, lines = planted(HEAVY_BALL, slip)
    result = graded(key_of("heavy_ball"), source)
    [exercise] = result.exercises
    assert (faulty_lines(result), exercise.diagnoses[0].id, exercise.score) == (lines, "syntax_error", 7)
    written = source.split("\n")[lines[0] - 1]
    assert [exercise.source.split("\n")[n - 1] for n in exercise.marked] == [written]
    assert exercise.diagnoses[0].repair.corrected == HEAVY_BALL.split("\n")[lines[0] - 1]


def test_with_another_slip_it_is_two_lines_from_right(graded, key_of):
    source, lines = planted(HEAVY_BALL, ("(nuevo - viejo)", "(nuevo + viejo)"), COLON)
    result = graded(key_of("heavy_ball"), source)
    assert (faulty_lines(result), result.score) == (lines, 5)
