"""Adam."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import HUNDREDS, Draw, draw_flat, from_afar
from exercises.common.samples import BOWL, BOWL_3D
from exercises.common.writing import FIRST_DEPARTURE, TERM_BY_TERM, prose
from grader.api import (
    OBJECTIVE,
    Array,
    Case,
    Count,
    Exercise,
    Iterates,
    Method,
    Mistake,
    Role,
    Solver,
    SublinearRate,
    Text,
    TextbookVariant,
    between,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
    whole,
)
from reference.momentum import AdamDirection
from reference.run import Run

_TINY = (1e-8, 1e-7)


def _tuned(problem: Draw, steps: tuple[int, int], eps: tuple[float, float], **fixed: float) -> Draw:
    def draw(rng: Generator) -> Case:
        betas = {"beta1": rng.uniform(0.6, 0.95), "beta2": 1 - between(rng, 0.001, 0.1)}
        drawn = problem(rng).given(step=between(rng, 0.02, 0.1), eps=between(rng, *eps), **betas)
        return drawn.given(max_iter=whole(rng, *steps), **fixed)

    return draw


def _draw_with_zero_partial(rng: Generator) -> Case:
    """One partial derivative is always 0, so that only `eps` keeps its quotient defined."""
    drawn = draw_quadratic(rng, n=4)
    Q, solution, x0 = drawn[OBJECTIVE].Q.copy(), drawn.facts["solution"].copy(), drawn["x0"].copy()
    Q[0, 1:] = Q[1:, 0] = solution[0] = x0[0] = 0
    return drawn.given(objective=replace(drawn[OBJECTIVE], Q=Q, b=Q @ solution), x0=x0).knowing(
        solution=solution
    )


def _with(**pieces: Solver) -> Solver:
    """With other methods in place of some of `AdamDirection`'s."""
    return partial(reference.adam, direction=type("Altered", (AdamDirection,), pieces))


def _uncorrected_v(d: AdamDirection, k: int) -> tuple[Array, Array]:
    return AdamDirection.corrected(d, k)[0], d.v


def _fed_back(d: AdamDirection, k: int) -> tuple[Array, Array]:
    d.m, d.v = AdamDirection.corrected(d, k)
    return d.m, d.v


def _forgetting(d: AdamDirection, run: Run) -> Array:
    d.m, d.v = 0 * d.m, 0 * d.v
    return AdamDirection.__call__(d, run)


def _eps_first(d: AdamDirection, k: int) -> tuple[Array, Array]:
    return AdamDirection.corrected(d, k)[0] * np.sqrt(1 - d.beta2**k), d.v


def _counting(count: Solver) -> Solver:
    return _with(corrected=lambda d, k: AdamDirection.corrected(d, count(k)))


_EPS_FIRST = Mistake(
    "eps_before_correction",
    Text("`eps` is added to √v, before the correction.", "`eps` se suma a √v, antes de la corrección."),
    Text(
        "Folding the corrections into the step is the same method only when `eps` is 0.",
        "Agrupar las correcciones en el paso solo da el mismo método si `eps` vale 0.",
    ),
    _with(corrected=_eps_first),
)

exercise = Exercise(
    reference=reference.adam,
    method=Method(
        "adam",
        names=("=adam",),
        specialises=("gradient_descent", "steepest_descent", "heavy_ball"),
        own={
            "beta1": Role("tuning", ("(b|beta|β|rho|gamma|decay)_?(1|m)",), usual=(0.9,)),
            "beta2": Role("tuning", ("(b|beta|β|rho|gamma|decay)_?(2|v)",), usual=(0.999,)),
            "eps": Role("tuning", ("eps(ilon)?|ε|e|delta|fudge.*",), usual=(1e-8,)),
        },
        textbook_variants=(
            TextbookVariant(
                "corrects_the_step",
                Text(
                    "It folds the two corrections into the step, and adds `eps` to √v.",
                    "Agrupa las dos correcciones en el paso y suma `eps` a √v.",
                ),
                waives=("iterates", "rate"),
                known_as=_EPS_FIRST.id,
            ),
        ),
    ),
    title=Text("Adam", "Método Adam"),
    statement=prose(
        r"""
        Minimise the function whose gradient is `grad`. Start with $m = v = 0$. For $k = 1, 2, \ldots$, with
        $g = \nabla f(x_{k-1})$ and every operation entry by entry:

        $$m \leftarrow \beta_1 m + (1 - \beta_1) g, \qquad v \leftarrow \beta_2 v + (1 - \beta_2) g^2$$

        $$\hat m = \frac{m}{1 - \beta_1^k}, \qquad \hat v = \frac{v}{1 - \beta_2^k}$$

        $$x_k = x_{k-1} - \text{step} \cdot \frac{\hat m}{\sqrt{\hat v} + \text{eps}}$$

        Take exactly `max_iter` steps. Return the list of iterates `[x0, x1, …]`, the start included.
        """,
        r"""
        Minimiza la función cuyo gradiente es `grad`. Empieza con $m = v = 0$. Para $k = 1, 2, \ldots$, con $g
        = \nabla f(x_{k-1})$ y todas las operaciones entrada a entrada:

        $$m \leftarrow \beta_1 m + (1 - \beta_1) g, \qquad v \leftarrow \beta_2 v + (1 - \beta_2) g^2$$

        $$\hat m = \frac{m}{1 - \beta_1^k}, \qquad \hat v = \frac{v}{1 - \beta_2^k}$$

        $$x_k = x_{k-1} - \text{step} \cdot \frac{\hat m}{\sqrt{\hat v} + \text{eps}}$$

        Da exactamente `max_iter` pasos. Devuelve la lista de iterados `[x0, x1, …]`, incluido el punto
        inicial.
        """,
    ),
    public=[
        BOWL.given(step=0.1, beta1=0.9, beta2=0.999, eps=1e-8, max_iter=40),
        BOWL_3D.given(step=0.2, beta1=0.5, beta2=0.75, eps=0.1, max_iter=6),
    ],
    hidden=[
        _tuned(draw_logistic, (12, 20), _TINY),
        _tuned(draw_flat, (20, 30), (0.003, 0.03)),
        _tuned(draw_rosenbrock, (5, 8), (0.05, 0.5)),
        _tuned(draw_quartic, (8, 12), (1e-4, 1e-3), beta1=0.0),
        _tuned(_draw_with_zero_partial, (8, 12), _TINY),
        _tuned(draw_quadratic, (25, 35), _TINY, step=0.4),
        _tuned(from_afar(draw_quadratic, 20), HUNDREDS, _TINY),
    ],
    checks=[Iterates(), Count(), SublinearRate()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "no_correction",
            Text(
                "The moments, or one of them, are not divided by 1 − βᵏ.",
                "Los momentos, o uno de ellos, no se dividen entre 1 − βᵏ.",
            ),
            Text(
                "With both corrections, the first step moves each coordinate by about `step`.",
                "Con las dos correcciones, el primer paso mueve cada coordenada aproximadamente `step`.",
            ),
            [
                _with(corrected=lambda d, k: (d.m, d.v)),
                _with(corrected=_uncorrected_v),
                _with(corrected=lambda d, k: (d.m, AdamDirection.corrected(d, k)[1])),
            ],
        ),
        Mistake(
            "corrected_fed_back",
            Text(
                "The corrected moments overwrite m and v, and so enter the next means.",
                "Los momentos corregidos sobrescriben m y v, así que entran en los promedios siguientes.",
            ),
            Text(
                "The corrected moments serve one step only. Give them variables of their own.",
                "Los momentos corregidos solo sirven para un paso. Guárdalos en variables aparte.",
            ),
            _with(corrected=_fed_back),
        ),
        Mistake(
            "wrong_counter",
            Text("The exponent k does not run through 1, 2, 3, …", "El exponente k no recorre 1, 2, 3, …"),
            Text(
                "Print 1 − β₁ᵏ at the first three steps. The first should be 1 − β₁.",
                "Imprime 1 − β₁ᵏ en los tres primeros pasos. El primero debe ser 1 − β₁.",
            ),
            [_counting(lambda k: k - 1), _counting(lambda k: k + 1), _counting(lambda k: 1)],
        ),
        Mistake(
            "eps_inside_root",
            Text("`eps` is inside the square root.", "`eps` está dentro de la raíz cuadrada."),
            Text(
                "See where the bracket of your root closes.", "Mira dónde se cierra el paréntesis de tu raíz."
            ),
            _with(scale=lambda d, v: np.sqrt(v + d.eps)),
        ),
        _EPS_FIRST,
        Mistake(
            "norm_for_square",
            Text(
                "v is built from ‖g‖², so all coordinates share one scale.",
                "v se forma con ‖g‖², así que todas las coordenadas comparten una sola escala.",
            ),
            Text(
                "v is a vector. `g @ g` is one number, where `g * g` squares each entry.",
                "v es un vector. `g @ g` es un solo número, mientras que `g * g` eleva cada entrada al "
                "cuadrado.",
            ),
            _with(square=lambda d, g: g @ g),
        ),
        Mistake(
            "root_missing",
            Text("It divides by v, not by its square root.", "Divide entre v, no entre su raíz cuadrada."),
            TERM_BY_TERM,
            _with(scale=lambda d, v: v + d.eps),
        ),
        Mistake(
            "betas_swapped",
            Text("β₁ and β₂ have changed places.", "β₁ y β₂ están intercambiados."),
            Text(
                "β₁ averages the gradient, and β₂ its square.", "β₁ promedia el gradiente, y β₂, su cuadrado."
            ),
            altered(reference.adam, beta1=lambda beta2: beta2, beta2=lambda beta1: beta1),
        ),
        Mistake(
            "moments_reset",
            Text("m and v start again from 0 at every step.", "m y v vuelven a empezar en 0 en cada paso."),
            Text(
                "See that they are set to 0 before the loop, and that their new values are stored.",
                "Comprueba que se ponen a 0 antes del bucle y que guardas sus nuevos valores.",
            ),
            _with(__call__=_forgetting),
        ),
    ],
)
