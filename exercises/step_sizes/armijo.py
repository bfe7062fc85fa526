"""Armijo's backtracking. Its mistakes are passed on to the methods that use it."""

from collections.abc import Callable
from functools import partial

from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered, endless
from exercises.common.names import SEARCHED
from exercises.common.runs import Draw
from exercises.common.writing import prose
from exercises.step_sizes.checks import OwnTrials, SufficientDecrease, WithoutSigma
from exercises.step_sizes.rays import PLOT_THE_RAY, draw_ray, on_the_bowl
from grader.api import (
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Number,
    Solver,
    Text,
    Value,
    between,
    draw_least_squares,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
)
from reference.notation import Function, Gradient, LineSearch
from reference.step_sizes import Ray, backtrack


def _draw(rng: Generator, problem: Draw, shrinks: float, sigma: tuple[float, float] = (0.15, 0.45)) -> Case:
    s, beta = between(rng, 0.3, 6), rng.uniform(0.55, 0.85) if shrinks > 3 else rng.uniform(0.15, 0.45)
    best = s * beta**shrinks
    return draw_ray(rng, problem, (0.8 * best, best)).given(s=s, beta=beta, sigma=between(rng, *sigma))


def _draw_tiny(rng: Generator) -> Case:
    return draw_ray(rng, draw_quadratic, (3e-5, 5e-5)).given(s=1.0, beta=rng.uniform(0.2, 0.4), sigma=0.3)


def _testing(accepts: Callable[[Ray, float, float], bool]) -> Solver:
    """Backtracking with another test, of the ray, α and σ."""

    def search(f: Function, grad: Gradient, x: Array, d: Array, s: float, beta: float, sigma: float) -> float:
        ray = Ray(f, grad, x, d)
        return backtrack(lambda alpha: accepts(ray, alpha, sigma) or (alpha < 1e-20 and endless()), s, beta)

    return search


def _with_gradient_norm(ray: Ray, alpha: float, sigma: float) -> bool:
    return bool(ray.value(alpha) <= ray.value_at_0 - sigma * alpha * norm(ray.grad(ray.x)) ** 2)


ARMIJO_RULE = prose(
    r"""
        the first $\alpha$ among $s, s\beta, s\beta^2, \ldots$ that meets

        $$f(x + \alpha d) \le f(x) + \sigma \alpha \nabla f(x)^T d$$
        """,
    r"""
        el primer $\alpha$ de $s, s\beta, s\beta^2, \ldots$ que cumple

        $$f(x + \alpha d) \le f(x) + \sigma \alpha \nabla f(x)^T d$$
        """,
)
_RIGHT_SIDE = Text(
    "The right side is a line in α that starts at f(x) and falls more gently than the tangent.",
    "El lado derecho es una recta en α que parte de f(x) y baja con menos pendiente que la tangente.",
)
ARMIJO_MISTAKES = [
    Mistake(
        "alpha_missing",
        Text(
            "α is missing on the right of Armijo's condition.",
            "Falta α en el lado derecho de la condición de Armijo.",
        ),
        _RIGHT_SIDE,
        _testing(lambda ray, alpha, sigma: ray.decreases_enough(alpha, sigma / alpha)),
    ),
    Mistake(
        "sigma_missing",
        Text(
            "σ is missing on the right of Armijo's condition.",
            "Falta σ en el lado derecho de la condición de Armijo.",
        ),
        _RIGHT_SIDE,
        _testing(lambda ray, alpha, sigma: ray.decreases_enough(alpha, 1)),
        WithoutSigma(),
    ),
    Mistake(
        "armijo_sign",
        Text(
            "The last term of Armijo's condition has the wrong sign, so f may rise.",
            "El último término de la condición de Armijo tiene el signo cambiado, así que f puede subir.",
        ),
        Text(
            "∇fᵀd is already negative along a descent direction.",
            "∇fᵀd ya es negativo en una dirección de descenso.",
        ),
        _testing(lambda ray, alpha, sigma: ray.decreases_enough(alpha, -sigma)),
    ),
    Mistake(
        "any_decrease",
        Text(
            "It accepts any step that lowers f, however little.",
            "Acepta cualquier paso que reduzca f, por poco que sea.",
        ),
        _RIGHT_SIDE,
        _testing(lambda ray, alpha, sigma: ray.decreases_enough(alpha, 0)),
        WithoutSigma(),
    ),
    Mistake(
        "one_shrink_too_many",
        Text(
            "The step is shrunk once more than it should be.", "El paso se reduce una vez más de lo debido."
        ),
        Text(
            "Test `s` itself first, and return the very step that passed the test.",
            "Prueba primero el propio `s` y devuelve justo el paso que superó la prueba.",
        ),
        [
            altered(reference.armijo, then=lambda result, beta: result * beta),
            altered(reference.armijo, s=lambda s, beta: s * beta),
            altered(reference.armijo, then=lambda result, s, beta: result if result == s else result * beta),
        ],
    ),
    Mistake(
        "if_for_while",
        Text("The step is shrunk at most once.", "El paso se reduce una vez como mucho."),
        Text(
            "The test has to be repeated until it holds: an `if` runs only once.",
            "Hay que repetir la prueba hasta que se cumpla: un `if` se ejecuta una sola vez.",
        ),
        altered(reference.armijo, then=lambda result, s, beta: max(result, s * beta)),
    ),
]
ASSUMES_STEEPEST = Mistake(
    "assumes_steepest",
    Text(
        "Armijo's condition uses ‖∇f‖² in place of −∇fᵀd.",
        "La condición de Armijo usa ‖∇f‖² en lugar de −∇fᵀd.",
    ),
    Text(
        "The two agree only for d = −∇f. The slope must be taken along `d`.",
        "Solo coinciden si d = −∇f. La pendiente debe tomarse a lo largo de `d`.",
    ),
    _testing(_with_gradient_norm),
)


def remembering(search: Callable[[Array, Array, float], float], first: float) -> LineSearch:
    """A search that starts each time from the step that it found last."""
    steps = [first]

    def line_search(x: Array, d: Array) -> float:
        steps.append(search(x, d, steps[-1]))
        return steps[-1]

    return line_search


NOT_RESET = Mistake(
    "step_not_reset",
    Text(
        "Each search starts from the last step found, so the step can never grow back.",
        "Cada búsqueda parte del último paso encontrado, así que el paso nunca vuelve a crecer.",
    ),
    Text(
        "See where the trial step gets its first value: inside the outer loop, or before it?",
        "Mira dónde toma su primer valor el paso de prueba: ¿dentro del bucle exterior o antes?",
    ),
    (),
)

exercise = Exercise(
    reference=reference.armijo,
    method=Method(
        "armijo",
        names=(SEARCHED,),
        weak_name=True,
        roles={"s": "step", "beta": "shrink", "sigma": "c1"},
        answer_rule=OwnTrials(),
    ),
    title=Text("Armijo's rule", "Regla de Armijo"),
    statement=Text(
        "$d$ is a descent direction at $x$. Return ", "$d$ es una dirección de descenso en $x$. Devuelve "
    )
    + ARMIJO_RULE,
    returns=Number(),
    public=[
        on_the_bowl(-1, -1).given(s=6.0, beta=0.5, sigma=0.3),
        on_the_bowl(-1, -1).given(s=0.9, beta=0.5, sigma=0.1),
        on_the_bowl(-0.3, -0.1).given(s=20.0, beta=0.6, sigma=0.1),
    ],
    hidden=[
        partial(_draw, problem=draw_quadratic, shrinks=-0.5),
        partial(_draw, problem=draw_logistic, shrinks=1),
        partial(_draw, problem=draw_quartic, shrinks=2.5, sigma=(1e-4, 1e-2)),
        partial(_draw, problem=draw_least_squares, shrinks=5),
        partial(_draw, problem=draw_log_sum_exp, shrinks=8, sigma=(0.55, 0.8)),
        partial(_draw, problem=draw_rosenbrock, shrinks=6),
        partial(_draw, problem=draw_quadratic, shrinks=14),
        _draw_tiny,
    ],
    checks=[Value(floor=0), SufficientDecrease(constant="sigma")],
    hint=PLOT_THE_RAY,
    mistakes=[
        *ARMIJO_MISTAKES,
        ASSUMES_STEEPEST,
        Mistake(
            "loop_test_reversed",
            Text(
                "The test is reversed: it shrinks the steps that are good, and accepts one that is not.",
                "La prueba está invertida: reduce los pasos que sirven y acepta uno que no sirve.",
            ),
            Text(
                "A `while` says when to go on shrinking.", "Un `while` dice cuándo hay que seguir reduciendo."
            ),
            lambda f, grad, x, d, s, sigma: endless() if Ray(f, grad, x, d).decreases_enough(s, sigma) else s,
        ),
    ],
)
