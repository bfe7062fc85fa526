"""Formulas are read as people mean them, and anything else is refused in words."""

import contextlib
import math

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.api import Formula, FormulaError
from grader.problems import serialisation

XS, A, B = ("x1", "x2"), 0.7, 1.9
READINGS = {
    "2x1^2 + x_2**3": 2 * A**2 + B**3,
    "x[0]x[1] - 2x[ 1 ]": A * B - 2 * B,
    "x1x2 + X1": A * B + A,
    "-x1^2": -(A**2),
    "2^-x1^2": 2 ** -(A**2),
    "2^3^2": 512,
    "1/2x1": A / 2,
    "x1/x2/2*3": A / B / 2 * 3,
    "2(x1 + 1)(x2 - 1)": 2 * (A + 1) * (B - 1),
    "x1(x2 + 1)": A * (B + 1),
    "2[x1 + 1]": 2 * (A + 1),
    "2e^x1 + 2e-1 + 1E2": 2 * math.exp(A) + 100.2,
    "x1e^(-x2)": A * math.exp(-B),
    "ln x1 + sen 2x2 - Log(x2)": math.log(A) + math.sin(2 * B) - math.log(B),
    "sin x1 cos x2": math.sin(A) * math.cos(B),
    "sen^2(x1) + cos(x1)^2": 1,
    "tan^-1(x1) + log(8, 2) + log10(100)": math.atan(A) + 5,
    "||x1| - 2*|x2 - 3||": abs(A - 2 * abs(B - 3)),
    "2|x1 - x2| + max(x1, x2, 0) - min([x1, 0])": 2 * (B - A) + B,
    "x₁² − 3·x₂⁻¹ + √2π + ½x₁": A**2 - 3 / B + math.sqrt(2) * math.pi + A / 2,
    r"$\frac{x_{1}}{2} + \sqrt{x_2} \cdot \left(e^{2x_1}\right)$": A / 2 + math.sqrt(B) * math.exp(2 * A),
    "\frac{1}{4} \times x1": A / 4,
    "np.exp(x[0]) + math.sqrt(x[1]) + np.pi": math.exp(A) + math.sqrt(B) + math.pi,
    "f(x1, x2) = raíz(x1)": math.sqrt(A),
    "-0,5": -0.5,
    "(-1/10, 1, 2)": [-0.1, 1, 2],
    "x1, x2": [A, B],
    "(1/2)(x1, x2)^T - [1, 1]": [A / 2 - 1, B / 2 - 1],
    "[ 1.  -2.5  3e-1]": [1, -2.5, 0.3],
    "[1 2; 3 4]'": [[1, 3], [2, 4]],
    "[[1. 2.]\n [3. 4.]]": [[1, 2], [3, 4]],
    "Matrix([[x1], [Abs(-x2)]])/2": [[A / 2], [B / 2]],
    r"\begin{pmatrix} 2 & x_1 \\ 0 & 1 \end{pmatrix}": [[2, A], [0, 1]],
    "diag(2, x2)": [[2, 0], [0, B]],
}


@pytest.mark.parametrize("text", READINGS)
def test_a_formula_is_read_as_it_is_meant_and_written_back_the_same(text):
    formula = Formula.read(text, XS)
    stored = serialisation.decode(serialisation.encode(formula))
    for same in (formula, Formula.read(str(formula), XS), stored):
        assert same.shape == np.shape(READINGS[text])
        np.testing.assert_allclose(same.at([A, B]), READINGS[text], rtol=1e-12)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("  ", "empty"),
        ("x1 +", "missing after `x1 +`"),
        ("(x1 + 2", "`(` is never closed"),
        ("x1 + 2)", "`)` is out of place"),
        ("2 3", "`3` is out of place"),
        ("x12", "`x12` is no known"),
        ("x3", "The variables are `x1`, `x2`"),
        ("x[2]", "count from 0"),
        ("sin(x1, x2)", "does not take 2"),
        ("[[1, 2], [3]]", "rows differ"),
        ("[1, 2]*[3, 4]", "multiplied or divided by a number"),
        ("__import__('os').getcwd()", "no known function"),
        ("1e999", "too large"),
        ("x1+" * 5000 + "1", "longer than"),
        ("(" * 500 + "1" + ")" * 500, "levels deep"),
        ("-" * 500 + "1", "levels deep"),
        ("1" + "/2" * 500, "levels deep"),
        ("[" + "1," * 500 + "]*(" + "x1+" * 500 + "1)", "more than 5000 terms"),
        (["x1+" * 1000 + "1"] * 1000, "more than 5000 terms"),
        (np.zeros((1000, 1000)), "more than 5000 terms"),
        ([1, None], "no number or formula"),
        (math.nan, "not a real number"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_no_formula_is_refused_with_its_cause(text, cause):
    with pytest.raises(FormulaError) as refused:
        Formula.read(text, XS)
    assert cause in refused.value.message.en and refused.value.message.es != refused.value.message.en


def test_a_tower_of_powers_overflows_and_is_not_worked_out():
    tower = Formula.read("9^9^9^9")
    assert tower.at() == math.inf
    with pytest.raises(FormulaError):
        tower.sympy()


PIECES = [
    *"()[]{}|,;+-*/^'. 0129e",
    "x1",
    "x[1]",
    "sin",
    "max",
    "frac",
    "diag",
    "norm",
    "log",
    "array",
    "^T",
    "²",
]


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=8))
def test_any_text_is_either_refused_or_usable(text):
    with contextlib.suppress(FormulaError):
        formula = Formula.read(text, XS)
        assert formula.latex() and formula.at([[A, B]] * 3).shape == (3, *formula.shape)
        assert formula.derivative("x1").shape == formula.shape


@pytest.mark.parametrize(
    "text",
    [
        "(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2",
        "x1^x2 + e^(x1 x2) / (1 + x2^2) - 2^x1 + x2^-2 + x1^0 + x2^1",
        "sqrt(x1) ln(x2) sin(x1) cos(x2) tan(x1 x2) exp(-x1)",
        "asin(x1/2) + acos(x1 x2/3) + atan(x2) + sinh(x1) cosh(x2) + tanh(x1 - x2) + cbrt(x1)",
        "|x1 - x2|^3 + max(x1^2, x2^3, 1) - min(x1 x2, x2^2)",
    ],
)
def test_derivatives_agree_with_sympy(text):
    formula, symbols = Formula.read(text, XS), sympy.symbols(XS, real=True)
    point = dict(zip(symbols, (A, B), strict=True))
    exact = sympy.hessian(formula.sympy(), symbols).subs(point)
    slopes = [formula.sympy().diff(symbol).subs(point) for symbol in symbols]
    np.testing.assert_allclose(formula.gradient().at([A, B]), np.array(slopes, float), rtol=1e-10)
    np.testing.assert_allclose(formula.gradient().gradient().at([A, B]), np.array(exact, float), rtol=1e-10)


def test_the_latex_shows_how_it_was_grouped():
    assert Formula.read("1/2x1 - (x2+1)^2*3", XS).latex() == (
        r"\frac{1}{2} x_{1} - \left(x_{2} + 1\right)^{2} \cdot 3"
    )
    assert Formula.read("λ1 + 2mu", ["lambda_1", "mu"]).latex() == r"\lambda_{1} + 2 \mu"
