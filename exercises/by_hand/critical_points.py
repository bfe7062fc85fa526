"""The two critical points of a polynomial, and the second-order test at each."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from exercises.analysis import classify_critical_point
from exercises.by_hand import asking
from exercises.by_hand.algebra import X1, X2, Polynomial, affine, at, determinant
from exercises.common.writing import prose
from grader.api import Dice, Exact, HandPart, HandProblem, OneOf, Slip, Text, Unordered, exact, latex

_KINDS = OneOf(classify_critical_point.WORDS[1:]).also(
    minimum=("min", "minimiser", "minimizer", "minimizador", "strict minimum", "mínimo estricto"),
    maximum=("max", "maximiser", "maximizer", "maximizador", "strict maximum", "máximo estricto"),
    inconclusive=(
        "not conclusive",
        "no concluye",
        "nothing",
        "nada",
        "no se sabe",
        "degenerado",
        "degenerate",
    ),
)
_REASONS = {
    "minimum": Text(
        "so the Hessian is definite, and its diagonal is positive: a local minimum",
        "así que la hessiana es definida, y su diagonal es positiva: un mínimo local",
    ),
    "maximum": Text(
        "so the Hessian is definite, and its diagonal is negative: a local maximum",
        "así que la hessiana es definida, y su diagonal es negativa: un máximo local",
    ),
    "saddle": Text(
        "so the eigenvalues have opposite signs: a saddle",
        "así que los valores propios tienen signos opuestos: un punto silla",
    ),
    "inconclusive": Text(
        "so an eigenvalue is 0, and the test is inconclusive",
        "así que un valor propio es 0 y el criterio no es concluyente",
    ),
}


def _draw(dice: Dice) -> dict[str, Any]:
    """f = F(x₁) + c(x₂ − kx₁ − m)², where F′ has two roots. One that is double makes the test fail."""
    is_double = dice.integer(1, 4) == 1
    p, q = (0, dice.nonzero(3)) if is_double else dice.shuffled(range(-3, 4))[:2]
    lead = dice.choice((-1, 1)) * (12 if is_double else 6 if (p + q) % 2 else 3)
    roots = [p, p, q] if is_double else [p, q]
    slope: Any = lead
    for root in roots:
        slope = (X1 - root) * slope
    outer = Polynomial(((n + 1, 0, 0), Fraction(c, n + 1)) for (n, *_), c in slope.terms)
    c, line = dice.nonzero(2), affine([dice.nonzero(2)], dice.integer(-1, 1))
    f = outer + c * (X2 - line) ** 2
    factors = [
        f"({latex(X1 - r)})" if r else f"x_1^{{{roots.count(r)}}}".removesuffix("^{1}") for r in (p, q)
    ]
    factored = f"{lead} {' '.join(sorted(factors, reverse=True))}"
    return {"f": f - f([0, 0]), "roots": sorted({p, q}), "line": line, "slope": slope, "factored": factored}


def _are_critical(points: list[Exact], gradient: Exact) -> bool:
    return len({tuple(x) for x in points}) > 1 and all(abs(at(gradient, x)).max() < 0.01 for x in points)


def _test(H: Exact, singular: str = "inconclusive") -> str:
    if abs(determinant(H)) < 1e-4:
        return singular
    return "saddle" if determinant(H) < 0 else "minimum" if H[0, 0] > 0 else "maximum"


def _kind(name: str, end: Callable[..., Exact], which: Text) -> HandPart:
    def hessian_there(points: list[Exact], hessian: Exact) -> Exact:
        return at(hessian, end(points, key=tuple))

    def semidefinite(points: list[Exact], hessian: Exact) -> str:
        H = hessian_there(points, hessian)
        return _test(H, "minimum" if H.trace() > 0 else "inconclusive")

    return HandPart(
        name,
        _KINDS,
        Text(
            "what the second-order test says of the critical point with the {which} $x_1$",
            "qué dice el criterio de segundo orden del punto crítico de {which} $x_1$",
        ).format(which=which),
        lambda points, hessian: _test(hessian_there(points, hessian)),
        Text(
            "Evaluate the Hessian at that point. Look at its determinant first, and then at its diagonal.",
            "Evalúa la hessiana en ese punto. Mira primero su determinante y después su diagonal.",
        ),
        [Slip.of(classify_critical_point.exercise, "semidefinite_as_minimum", semidefinite, always=False)],
    )


def _working(points: list[Exact], hessian: Exact, first: str, second: str) -> dict[str, Any]:
    there = [at(hessian, x) for x in points]
    return {"H": there, "det": [determinant(H) for H in there], "why": [_REASONS[first], _REASONS[second]]}


problem = HandProblem(
    id="hand_critical_points",
    title=Text("Critical points", "Puntos críticos"),
    statement=Text(
        "Find and classify the critical points of $$f(x) = @f$$",
        "Encuentra y clasifica los puntos críticos de $$f(x) = @f$$",
    ),
    draw=_draw,
    reserved=[("f",)],
    parts=[
        asking.GRADIENT,
        HandPart(
            "points",
            Unordered(2),
            Text("all the critical points", "todos los puntos críticos"),
            lambda roots, line: [exact([root, line([root])]) for root in roots],
            Text(
                "Solve ∂f/∂x₂ = 0 for x₂, put that into ∂f/∂x₁ = 0, and keep every root.",
                "Despeja x₂ de ∂f/∂x₂ = 0, sustituye en ∂f/∂x₁ = 0 y conserva todas las raíces.",
            ),
            accepts=_are_critical,
        ),
        HandPart(
            "values",
            Unordered(),
            Text("the values of $f$ at those points", "los valores de $f$ en esos puntos"),
            lambda f, points: [f(x) for x in points],
            Text("Put each point into f itself.", "Sustituye cada punto en la propia f."),
        ),
        asking.HESSIAN,
        _kind("first", min, Text("smaller", "menor")),
        _kind("second", max, Text("larger", "mayor")),
    ],
    working=_working,
    solution=prose(
        r"""
        The partial derivatives are $\partial f / \partial x_1 = @gradient[0]$ and $\partial f / \partial x_2
        = @gradient[1]$.

        The second is zero when $x_2 = @line$. Put that into the first: $$@slope = @factored = 0$$

        So $x_1 = @roots[0]$ or $x_1 = @roots[1]$, and the critical points are $@points[0]$ and $@points[1]$.
        There $f$ is $@values[0]$ and $@values[1]$.

        Differentiate again: $$\nabla^2 f(x) = @hessian$$

        At $@points[0]$ it is $@H[0]$. Its determinant is $@det[0]$, @why[0].

        At $@points[1]$ it is $@H[1]$. Its determinant is $@det[1]$, @why[1].
        """,
        r"""
        Las derivadas parciales son $\partial f / \partial x_1 = @gradient[0]$ y $\partial f / \partial x_2
        = @gradient[1]$.

        La segunda se anula cuando $x_2 = @line$. Sustituye en la primera: $$@slope = @factored = 0$$

        Entonces $x_1 = @roots[0]$ o $x_1 = @roots[1]$, y los puntos críticos son $@points[0]$ y $@points[1]$.
        Allí $f$ vale $@values[0]$ y $@values[1]$.

        Deriva otra vez: $$\nabla^2 f(x) = @hessian$$

        En $@points[0]$ vale $@H[0]$. Su determinante es $@det[0]$, @why[0].

        En $@points[1]$ vale $@H[1]$. Su determinante es $@det[1]$, @why[1].
        """,
    ),
)
