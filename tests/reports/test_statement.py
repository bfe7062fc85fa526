import pytest

from reports.statement import statement_html, statement_text


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"x_{k+1} = x_k - \alpha_k \nabla f(x_k)", "xₖ₊₁ = xₖ − αₖ∇f(xₖ)"),
        (r"\frac{\|g\|^2}{g^\top A g} \le \sqrt{\kappa}", "‖g‖²/(gᵀAg) ≤ √κ"),
        (r"\frac{1+\sqrt{1+4t^2}}{2}", "(1 + √(1 + 4t²))/2"),
        (r"\frac{1}{2L} + \frac{a}{b} c + \tfrac12 x", "1/(2L) + (a/b)c + ½x"),
        (r"\frac{1}{\frac{a}{b}}", "1/(a/b)"),
        (r"\frac{a}{b}^2", "(a/b)²"),
        (r"\sum_{i=1}^n \max(0, -g_i)", "∑ᵢ₌₁ⁿ max(0, −gᵢ)"),
        (r"\langle \bar x, y\rangle \text{ if } x \in \mathbb{R}^n", "⟨x̄, y⟩ if x ∈ ℝⁿ"),
        (r"\operatorname{sign}(x) \ne \arg\min_y f", "sign(x) ≠ arg min_y f"),
        (r"\lambda_{\min} d \ge e^{-\beta t}", "λ_min d ≥ e^(−βt)"),
        (r"\begin{pmatrix} 1 & -2 \\ 3 & 4 \end{pmatrix}", "(1, −2; 3, 4)"),
        (r"\texttt{max\_iter}", "max_iter"),
    ],
)
def test_formulas_read_as_unicode(latex, text):
    assert statement_text(f"${latex}$") == text


def test_the_layout_of_a_statement_in_the_terminal():
    markdown = (
        "## Task\n\nWrite **one** step:\n$$\\begin{aligned} a &= b \\\\ c &= d \\end{aligned}$$\nof `x**2`."
    )
    assert statement_text(markdown) == "Task\n\nWrite one step:\n\n    a = b\n    c = d\n\nof `x**2`."
    assert statement_text("Call\n\n```python\nf(a**2, b**2)\n```") == "Call\n\n    f(a**2, b**2)"


def test_formulas_are_mathml_and_not_emphasis():
    page = statement_html("Take $a_i * b_j * c$ *now*.\n\n$$\nx\n- y < z\n$$")
    assert page.count("<em>") == 1 and "<li>" not in page
    assert '<math display="inline">' in page and '<math display="block">' in page and "<mo>&lt;</mo>" in page


@pytest.mark.parametrize("markdown", ["`$x$`", "```\n$x$\n```", "    $x$", r"\$x\$", "$5 or $6"])
def test_dollars_that_are_no_formula(markdown):
    page = statement_html(markdown)
    assert "<math" not in page and page.count("$") == 2


@pytest.mark.parametrize("latex", [r"\frac{", r"x^", r"\def\a{\a\a}\a", "{" * 400 + "x" + "}" * 399])
def test_unreadable_latex_is_shown_as_written(latex):
    assert statement_text(f"${latex}$") == f"${latex}$"
    assert f"<code>${latex}$</code>" in statement_html(f"${latex}$")
