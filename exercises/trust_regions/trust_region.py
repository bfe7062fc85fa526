"""The trust-region method."""

import math
from functools import partial

from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.rejecting import REPEATS, in_both_listings, telling, without_repeats
from exercises.common.runs import Draw, already_there, capped, converging, draw_sharp, from_afar
from exercises.common.samples import QUARTIC, VALLEY, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.newton_methods.newton import FAR_QUARTIC
from exercises.newton_methods.wells import draw_wells
from exercises.trust_regions.checks import HalvesNothing
from exercises.trust_regions.subproblem import ExactSubproblem
from grader.api import (
    OBJECTIVE,
    ONLY_WITH,
    Case,
    Descent,
    Exercise,
    Iterates,
    Method,
    Mistake,
    QuadraticRate,
    Role,
    Solution,
    Solver,
    Stop,
    Text,
    Variant,
    between,
    draw_rosenbrock,
)
from reference.trust_regions import Resize, next_radius, predicted_decrease

_EXACT = ExactSubproblem()
_NOT_CONVEX = {ONLY_WITH: "subproblem"}
"""A solver with a dogleg step of its own needs a positive definite Hessian."""
_TOL = (1e-4, 1e-3)


def _resizing(resize: Resize) -> Solver:
    return partial(reference.trust_region, resize=resize)


def _to_the_step(resize: Resize) -> Resize:
    return lambda radius, rho, length: length / 4 if rho < 0.25 else resize(radius, rho, length)


def _growing_inside(radius: float, rho: float, length: float) -> float:
    return next_radius(radius, rho, radius)


def _forms(
    resize: Resize = next_radius, predict: Solver = predicted_decrease, **changes: Solver
) -> list[Solver]:
    """A mistake beside each way to shrink the radius, and to list the iterates."""
    solvers = (partial(_resizing(rule), predict=predict) for rule in (resize, _to_the_step(resize)))
    return in_both_listings(*(altered(solver, **changes) for solver in solvers))


_TO_THE_STEP = _resizing(_to_the_step(next_radius))
_RIGHT = (reference.trust_region, _TO_THE_STEP)


def _with_region(problem: Draw, radii: tuple[float, float], most: tuple[float, float] = (20, 40)) -> Draw:
    def draw(rng: Generator) -> Case:
        radius = between(rng, *radii)
        region = {"radius": radius, "max_radius": radius * between(rng, *most)}
        return problem(rng).given(**region, eta=rng.uniform(0.05, 0.2), solver=_EXACT)

    return draw


def _first_ratio(rho: float, eta: float = 0.1, size: float = 1.0) -> Draw:
    """The radius gives the first step this ρ. The model is indefinite, so every step reaches the boundary."""

    def draw(rng: Generator) -> Case:
        drawn, low, high = draw_wells(rng, size), 0.0, 8 * size
        objective, x = drawn[OBJECTIVE], drawn["x0"]
        g, B = objective.gradient(x), objective.hessian(x)
        for _ in range(14):
            p = _EXACT.subproblem(g, B, radius := (low + high) / 2)
            is_better = objective.value(x) - objective.value(x + p) > rho * predicted_decrease(g, B, p)
            low, high = (radius, high) if is_better else (low, radius)
        region = {"radius": radius, "max_radius": 10.0, "eta": eta, "solver": _EXACT}
        return drawn.given(**region, tol=between(rng, *_TOL), max_iter=50).knowing(**_NOT_CONVEX)

    return draw


def _draw_valley(rng: Generator) -> Case:
    return draw_rosenbrock(rng).knowing(**_NOT_CONVEX)


def _just_inside(rng: Generator) -> Case:
    """The first step is Newton's, and all but reaches the boundary."""
    drawn = _with_region(_draw_valley, (1, 2))(rng)
    objective, x = drawn[OBJECTIVE], drawn["x0"]
    newton = _EXACT.subproblem(objective.gradient(x), objective.hessian(x), drawn["radius"])
    return drawn.given(radius=float(norm(newton)) / 0.95)


_OVERSHOOTING = _with_region(from_afar(draw_sharp, 3), (6, 20))
_PUBLIC = {"max_radius": 2.0, "eta": 0.1, "solver": _EXACT}
_RADIUS_RULE = Text(
    "Print ρ, ‖p‖ and Δ at each iteration, and follow the statement's rule for Δ by hand.",
    "Imprime ρ, ‖p‖ y Δ en cada iteración y sigue a mano la regla del enunciado para Δ.",
)

exercise = Exercise(
    reference=reference.trust_region,
    method=Method(
        "trust_region",
        names=("trust|confianza|confianca", "trust|confianza dogleg|cauchy|newton"),
        own={
            "subproblem": Role(
                "oracle",
                (r"\w*sub_?(prob|solv)\w*|\w*(dogleg|cauchy)\w*|\w*(solver?|step|paso)(_?(f|fn|func?))?",),
                optional=True,
            ),
            "max_radius": Role(
                "tuning",
                (r"(\w+_)?(max\w*_(trust_)?(delta|rad\w*|r)|(delta|δ|rad\w*|r|d)_?(max\w*|hat|bar|gorro))",),
                usual=(math.inf,),
            ),
            "radius": Role(
                "tuning", (r"((init?\w*|trust)_)*(delta|δ|radi\w*|rad|r)(_(0|k|ini\w*))?|d_0",), usual=(1.0,)
            ),
            "eta": Role("tuning", (r"η|eta_\w+|rho_min|acc?ep\w+",), usual=(0.0, 0.1, 0.15, 0.2, 0.25)),
        },
    ),
    title=Text("Trust-region method", "Método de región de confianza"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient and Hessian are `grad` and `hess`. With $g$ and $B$ their values at
        $x_k$, `subproblem(g, B, radius)` gives a step $p$ with $\|p\| \le \Delta$ that lowers the model. The
        radius $\Delta$ starts at `radius`. Compare the actual decrease with the predicted one:

        $$\rho = \frac{f(x_k) - f(x_k + p)}{-g^T p - \frac{1}{2} p^T B p}$$

        - If $\rho < 1/4$, divide $\Delta$ by 4. You may also take $\Delta = \|p\|/4$.
        - If $\rho > 3/4$ and $\|p\| \ge (1 - 10^{-8}) \Delta$, double $\Delta$, but not beyond `max_radius`.
        - In every case, move to $x_k + p$ if $\rho >$ `eta`, and otherwise stay at $x_k$.
        """,
        r"""
        Minimiza $f$, con gradiente `grad` y hessiana `hess`. Si $g$ y $B$ son sus valores en $x_k$,
        `subproblem(g, B, radius)` da un paso $p$ con $\|p\| \le \Delta$ que reduce el modelo. El radio
        $\Delta$ empieza en `radius`. Compara la reducción real con la prevista:

        $$\rho = \frac{f(x_k) - f(x_k + p)}{-g^T p - \frac{1}{2} p^T B p}$$

        - Si $\rho < 1/4$, divide $\Delta$ entre 4. También puedes tomar $\Delta = \|p\|/4$.
        - Si $\rho > 3/4$ y $\|p\| \ge (1 - 10^{-8}) \Delta$, duplica $\Delta$, sin pasar de `max_radius`.
        - En cualquier caso, avanza a $x_k + p$ si $\rho >$ `eta`; si no, quédate en $x_k$.
        """,
    )
    + REPEATS,
    public=[
        to_the_end(QUARTIC.given(radius=0.25, **_PUBLIC), 1e-4),
        to_the_end(VALLEY.given(radius=2.0, **_PUBLIC), 1e-4).knowing(**_NOT_CONVEX),
        cut_short(QUARTIC.given(x0=[10, -8], radius=0.5, **_PUBLIC), 5),
    ],
    hidden=[
        converging(_OVERSHOOTING, _TOL),
        converging(_with_region(FAR_QUARTIC, (0.2, 0.5), most=(2.5, 3.5)), _TOL),
        converging(_with_region(from_afar(draw_sharp, 5), (0.1, 0.3), most=(100, 200)), _TOL),
        converging(_with_region(FAR_QUARTIC, (1, 2)), (2, 5)),
        capped(_with_region(FAR_QUARTIC, (0.002, 0.005), most=(1e3, 1e4))),
        already_there(_with_region(draw_sharp, (0.5, 2))),
        telling(
            converging(_just_inside, _TOL),
            _RIGHT,
            _resizing(lambda radius, rho, length: next_radius(radius, rho, 1.06 * length)),
        ),
        telling(converging(_OVERSHOOTING, _TOL), _RIGHT[:1], _TO_THE_STEP),
        *(
            telling(_first_ratio(rho), _RIGHT, _resizing(partial(next_radius, **threshold)))
            for rho, threshold in (
                (0.245, {"poor": 0.24}),
                (0.255, {"poor": 0.26}),
                (0.745, {"good": 0.74}),
                (0.755, {"good": 0.76}),
            )
        ),
        _first_ratio(0.19, eta=0.2, size=0.02),
        _first_ratio(0.02, eta=0.01),
    ],
    checks=[Iterates(), Stop(), QuadraticRate(), Descent(), Solution()],
    variants=[
        *without_repeats(reference.trust_region),
        Variant("to_the_step", _TO_THE_STEP),
        *without_repeats(_TO_THE_STEP, "to_the_step_"),
    ],
    stand_ins={"subproblem": (reference.dogleg, reference.cauchy_point)},
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "always_accepts",
            Text("Every step is accepted, even if f rises.", "Se aceptan todos los pasos, aunque f suba."),
            Text(
                "ρ decides two things: the next radius, and whether to move at all.",
                "ρ decide dos cosas: el radio siguiente y si hay que moverse o no.",
            ),
            _forms(eta=lambda: -math.inf)[::2],
        ),
        Mistake(
            "eta_ignored",
            Text(
                "A step is accepted by a fixed bound on ρ, and not by `eta`.",
                "Un paso se acepta según una cota fija de ρ, y no según `eta`.",
            ),
            Text(
                "The test that accepts a step is apart from those that change the radius.",
                "La condición que acepta un paso es independiente de las que cambian el radio.",
            ),
            [*_forms(eta=lambda: 0), *_forms(eta=lambda: 0.25)],
        ),
        Mistake(
            "no_cap",
            Text("The radius grows beyond `max_radius`.", "El radio crece más allá de `max_radius`."),
            _RADIUS_RULE,
            _forms(max_radius=lambda: math.inf),
        ),
        Mistake(
            "grows_off_boundary",
            Text(
                "The radius also grows after a step that did not reach the boundary.",
                "El radio también crece tras un paso que no llegó a la frontera.",
            ),
            Text(
                "A larger region only helps if the present one held the step back.",
                "Una región mayor solo sirve si la actual frenó el paso.",
            ),
            _forms(_growing_inside),
        ),
        Mistake(
            "never_grows",
            Text("The radius never grows.", "El radio nunca crece."),
            Text(
                "With round-off, a step on the boundary may be a hair shorter than Δ. See how you test it.",
                "Por el redondeo, un paso en la frontera puede medir un poco menos que Δ. Mira cómo lo "
                "compruebas.",
            ),
            _forms(partial(next_radius, good=math.inf)),
        ),
        Mistake(
            "half_missing",
            Text("The predicted decrease lacks its ½.", "A la reducción prevista le falta el ½."),
            Text(
                "On a quadratic the model is exact, so ρ must be 1 at every step.",
                "En una cuadrática el modelo es exacto, así que ρ debe valer 1 en cada paso.",
            ),
            _forms(predict=lambda g, B, p: predicted_decrease(g, 2 * B, p)),
            HalvesNothing(),
        ),
    ],
)
