"""Newton's direction from conjugate gradients that stop early."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import CONJUGATE
from exercises.common.runs import already_there, capped, converging, draw_sharp, from_afar
from exercises.common.samples import QUARTIC, VALLEY, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, INSIDE_THE_LOOP, LINE_SEARCH, prose
from exercises.newton_methods.damped_newton import without_search
from exercises.newton_methods.newton import FAR_QUARTIC
from exercises.newton_methods.wells import draw_wells
from grader.api import (
    OBJECTIVE,
    WITH_OUR_SEARCH,
    Array,
    Case,
    Descent,
    Exercise,
    Iterates,
    Method,
    Mistake,
    Quartic,
    Role,
    Solution,
    Solver,
    Stop,
    SuperlinearRate,
    Text,
    case,
    draw_quadratic,
    draw_rosenbrock,
    tilted,
    whole,
    with_spectrum,
)
from reference.inexact_newton import forcing_term, truncated_cg
from reference.stopping import named_rule

_TOL = (1e-3, 4e-3)
"""Under a finer one, the last curvatures would be as small as a harmless guard against zero."""
_ONE_STEP = 1 - 1e-9
"""A share of ‖g‖ that takes at least one inner step, as a loop that tests at its end does."""


def _curving_down(rng: Generator, step: int) -> Case:
    """The first CG meets negative curvature after so many steps."""

    met: list[int] = []

    def noting(step: int, d: Array, p: Array) -> Array:
        met.append(step)
        return d

    while True:
        drawn = draw_wells(rng)
        H = drawn[OBJECTIVE].hessian(drawn["x0"])
        g = rng.normal(size=len(H)) * rng.uniform(0.05, 0.5)
        truncated_cg(H.dot, g, forcing_term(g) * float(norm(g)), way_out=noting)
        if step in met:
            return drawn.given(objective=tilted(drawn[OBJECTIVE], drawn["x0"], g))


def _draw_level(rng: Generator) -> Case:
    """The curvature along the first gradient is exactly 0."""
    Q, b = with_spectrum(rng, rng.uniform(1, 4, 4)), np.array([rng.uniform(1, 3), 0, 0, 0])
    Q[0, 0] = 0
    return case(Quartic(Q, b, rng.uniform(0.1, 0.3, 4)), x0=np.zeros(4))


def _draw_long(rng: Generator) -> Case:
    """Its last inner loops take more than a dozen steps."""
    return draw_quadratic(rng, eigenvalues=np.geomspace(1, 250, whole(rng, 36, 40)))


def _forcing(forcing: Callable[[Array], float]) -> Solver:
    return partial(reference.newton_cg, forcing=forcing)


def _fixed(tol: float, power: int) -> Solver:
    """Relative to ‖g‖, or with a power of −1 absolute."""
    return _forcing(lambda g: min(tol * float(norm(g)) ** power, _ONE_STEP))


def _leaving(way_out: Callable[[int, Array, Array], Array | None]) -> Solver:
    return partial(reference.newton_cg, inner=partial(truncated_cg, way_out=way_out))


_SADDLE = case(Quartic(np.array([[-2.0, 1], [1, 2]]), np.zeros(2), np.array([0.25, 0.25])), x0=[0.5, -0.1])

exercise = Exercise(
    reference=reference.newton_cg,
    method=Method(
        "newton_cg",
        names=(f"newton {CONJUGATE}|trunc|inexact", "hess free|libre"),
        specialises=("newton",),
        own={
            "hess_vec": Role(
                "oracle",
                (r"h(ess\w*)?_?(p|v|vec\w*|prod\w*|mult\w*)|hvp\w*|mat_?vec|prod\w*",),
                optional=True,
            )
        },
    ),
    title=Text("Newton–CG", "Newton con gradiente conjugado"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`. Its Hessian may be indefinite, and you have only its product
        with a vector, `hess_vec(x, v)`. With $g = \nabla f(x_k)$ and $H = \nabla^2 f(x_k)$, find the
        direction by the conjugate gradient method on $Hd = -g$, from $d = 0$. End it as soon as

        $$\|Hd + g\| \le \min\left(\tfrac{1}{2}, \sqrt{\|g\|}\right) \|g\|$$

        Before each inner step along a direction $p$, test its curvature. If $p^T H p \le 0$, end with the
        $d$ that you have so far, or with $-g$ if this is the first inner step.
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`. Su hessiana puede ser indefinida, y solo dispones de su
        producto por un vector, `hess_vec(x, v)`. Con $g = \nabla f(x_k)$ y $H = \nabla^2 f(x_k)$, obtén la
        dirección aplicando el gradiente conjugado a $Hd = -g$, desde $d = 0$. Termínalo en cuanto

        $$\|Hd + g\| \le \min\left(\tfrac{1}{2}, \sqrt{\|g\|}\right) \|g\|$$

        Antes de cada paso interno en una dirección $p$, comprueba su curvatura. Si $p^T H p \le 0$, termina
        con la $d$ que lleves, o con $-g$ si es el primer paso interno.
        """,
    )
    + LINE_SEARCH,
    stop_rule=named_rule,
    public=[to_the_end(VALLEY, 1e-3), to_the_end(_SADDLE, 1e-3), cut_short(QUARTIC.given(x0=[10, -8]))],
    hidden=[
        *(converging(problem, _TOL) for problem in (FAR_QUARTIC, from_afar(draw_sharp, 3), draw_rosenbrock)),
        converging(_draw_long, _TOL),
        *(converging(partial(_curving_down, step=step), _TOL) for step in (0, 1, 2)),
        converging(lambda rng: _draw_level(rng).knowing(**{WITH_OUR_SEARCH: True}), _TOL),
        converging(
            lambda rng: FAR_QUARTIC(rng).given(search_c2=0.1).knowing(**{WITH_OUR_SEARCH: True}), _TOL
        ),
        converging(FAR_QUARTIC, (2, 5)),
        capped(FAR_QUARTIC, (4, 6)),
        already_there(draw_sharp),
    ],
    checks=[Iterates(guard=1e-7), Stop(margin=10), SuperlinearRate(), Descent(), Solution()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "curvature_not_tested",
            Text(
                "The inner loop goes on where the curvature is not positive.",
                "El bucle interno continúa aunque la curvatura no sea positiva.",
            ),
            Text(
                "Along such a direction the model has no minimum, and CG's step may go uphill.",
                "En una dirección así el modelo no tiene mínimo, y el paso interno puede ir cuesta arriba.",
            ),
            _leaving(lambda step, d, p: None),
        ),
        Mistake(
            "wrong_way_out",
            Text(
                "At negative curvature it leaves the inner loop with the wrong direction.",
                "Ante una curvatura negativa, sale del bucle interno con una dirección equivocada.",
            ),
            Text(
                "The first inner step is a case of its own: see what d is at that point.",
                "El primer paso interno es un caso aparte: mira cuánto vale d en ese momento.",
            ),
            [
                _leaving(lambda step, d, p: d),
                _leaving(lambda step, d, p: p),
                partial(
                    reference.newton_cg,
                    inner=lambda times, g, tol: truncated_cg(times, g, tol, way_out=lambda step, d, p: -g),
                ),
            ],
        ),
        Mistake(
            "fixed_inner_tolerance",
            Text(
                "The inner loop has a fixed tolerance, which does not tighten as ‖g‖ falls.",
                "El bucle interno tiene una tolerancia fija, que no se ajusta a medida que baja ‖g‖.",
            ),
            Text(
                "Far from the solution a rough direction will do. Work the bound out again at each point.",
                "Lejos de la solución basta una dirección aproximada. Recalcula la cota en cada punto.",
            ),
            [
                *(_fixed(share, power=0) for share in (0.5, 0.1, 1e-2, 1e-3, 1e-6)),
                *(_fixed(tol, power=-1) for tol in (0.1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-10)),
            ],
        ),
        Mistake(
            "wrong_inner_tolerance",
            Text(
                "The inner loop's tolerance lacks the root, or the factor ‖g‖.",
                "A la tolerancia del bucle interno le falta la raíz, o el factor ‖g‖.",
            ),
            Text(
                "‖g‖ appears twice in the bound. Check both.",
                "‖g‖ aparece dos veces en la cota. Revisa las dos.",
            ),
            [
                _forcing(lambda g: min(0.5, float(norm(g)))),
                _forcing(lambda g: min(forcing_term(g) / float(norm(g)), _ONE_STEP)),
            ],
        ),
        Mistake(
            "not_conjugate",
            Text(
                "The inner directions are not conjugate: each is just the residual.",
                "Las direcciones internas no son conjugadas: cada una es solo el residuo.",
            ),
            Text(
                "Each inner direction keeps a part β of the one before.",
                "Cada dirección interna conserva una parte β de la anterior.",
            ),
            partial(reference.newton_cg, inner=partial(truncated_cg, beta=lambda r, old: 0.0)),
        ),
        Mistake(
            "hessian_frozen",
            Text(
                "`hess_vec` is always called at the start.",
                "`hess_vec` se llama siempre en el punto inicial.",
            ),
            INSIDE_THE_LOOP,
            altered(reference.newton_cg, hess_vec=lambda hess_vec, x0: lambda x, v: hess_vec(x0, v)),
        ),
        without_search(reference.newton_cg),
    ],
)
