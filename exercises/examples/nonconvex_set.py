"""The first-order condition on a set needs the set to be convex."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from grader.api import Example, Feedback, Form, Property, Text

if TYPE_CHECKING:
    from grader.api import Function, Point

_INFEASIBLE = Feedback.of(
    "infeasible",
    "`{key}` is not feasible: g({point}) = {value}, which is above 0.",
    "`{key}` no es factible: g({point}) = {value}, que es mayor que 0.",
)
_NO_DESCENT = Feedback.of(
    "not_descent",
    "∇f(x)ᵀ(y − x) = {product}, which is not negative: ∇f(x) = {gradient} and y − x = {step}.",
    "∇f(x)ᵀ(y − x) = {product}, que no es negativo: ∇f(x) = {gradient} e y − x = {step}.",
    "On a convex set it never is. The segment from `x` to `y` has to leave the set.",
    "En un conjunto convexo nunca lo es. El segmento de `x` a `y` tiene que salirse del conjunto.",
)
_LOWER = Feedback.of(
    "not_a_minimiser",
    "`x` does not minimise `f` on the set: {lower} is feasible, and there `f` is {value}, which is {gap} "
    "below f(x) = {own}.",
    "`x` no minimiza `f` en el conjunto: {lower} es factible, y ahí `f` vale {value}, que está {gap} por "
    "debajo de f(x) = {own}.",
)


@dataclass(frozen=True)
class NonconvexSet(Property):
    def refute(self, f: "Function", g: "Function", x: "Point", y: "Point") -> Feedback | None:
        for key, point in (("x", x), ("y", y)):
            if g(point) > 0:
                return _INFEASIBLE.about(None, key=key, point=point.bare, value=g(point))
        gradient = f.gradient(x)
        if (product := gradient @ (y - x)) >= 0:
            return _NO_DESCENT.about(None, product=product, gradient=gradient, step=y - x)
        if lower := f.lower_point(x, subject_to=g):
            return _LOWER.about(None, lower=lower, value=f(lower), gap=f(x) - f(lower), own=f(x))
        return None


question = Example(
    id="example_nonconvex_set",
    title=Text("A minimiser on a set that is not convex", "Un minimizador en un conjunto no convexo"),
    statement=Text(
        r"Give functions $f$ and $g$, a point $x$ that minimises $f$ over all points with $g \le 0$, and "
        r"another point $y$ with $g(y) \le 0$, such that $\nabla f(x)^T (y - x) < 0$.",
        r"Da funciones $f$ y $g$, un punto $x$ que minimice $f$ entre todos los puntos con $g \le 0$, y otro "
        r"punto $y$ con $g(y) \le 0$, tales que $\nabla f(x)^T (y - x) < 0$.",
    ),
    property=NonconvexSet(),
    form=Form(functions=("f", "g"), points=("x", "y"), constraints=("g",)),
    right=[{"f": "x^2", "g": "1 - x^2", "x": 1, "y": -1}],
    wrong=[{"f": "x", "g": "1 - x^2", "x": 1, "y": -1}],
)
