from dataclasses import dataclass, replace

import numpy as np

from grader.api import (
    Check,
    Exercise,
    Iterates,
    Mistake,
    Objective,
    Quadratic,
    Solution,
    Stop,
    Text,
    Variant,
    at_most,
    between,
    case,
    draw_logistic,
    draw_quadratic,
)


def barzilai_borwein(f, grad, x0, step, tol, max_iter, rule=lambda s, y: s @ s / (s @ y)):
    xs, g = [x0], grad(x0)
    while len(xs) <= max_iter and np.linalg.norm(g) > tol:
        xs.append(xs[-1] - step * g)
        g, before = grad(xs[-1]), g
        step = rule(xs[-1] - xs[-2], g - before)
    return xs


def stepping(rule):
    return lambda f, grad, x0, step, tol, max_iter: barzilai_borwein(f, grad, x0, step, tol, max_iter, rule)


def drawn(draw, cap=200):
    return lambda rng: draw(rng).given(
        step=between(rng, 0.01, 0.05), tol=between(rng, 1e-7, 1e-4), max_iter=cap
    )


exercise = Exercise(
    reference=barzilai_borwein,
    title=Text("Barzilai–Borwein", "Barzilai–Borwein"),
    statement=Text(
        r"Iterate $x - \alpha \nabla f(x)$. The first $\alpha$ is `step`; then $\alpha = s^T s / s^T y$, "
        r"with $s$ "
        r"and $y$ the last changes in $x$ and $\nabla f$. "
        r"Stop when $\|\nabla f\| \le$ `tol`, or after `max_iter` "
        "steps. Return the list of iterates, `x0` included.",
        r"Itera $x - \alpha \nabla f(x)$. El primer $\alpha$ es `step`; después, "
        r"$\alpha = s^T s / s^T y$, con $s$ "
        r"e $y$ los últimos cambios de $x$ y de $\nabla f$. "
        r"Detente cuando $\|\nabla f\| \le$ `tol`, o tras "
        "`max_iter` pasos. Devuelve la lista de iterados, incluido `x0`.",
    ),
    public=[case(Quadratic(np.diag([1.0, 5.0]), np.zeros(2)), x0=[4, 1], step=0.1, tol=1e-6, max_iter=50)],
    hidden=[drawn(draw_quadratic), drawn(draw_logistic), drawn(draw_logistic, cap=4)],
    checks=[Iterates(), Stop(), Solution()],
    variants=[Variant("short_step", stepping(lambda s, y: s @ y / (y @ y)))],
    mistakes=[
        Mistake(
            "upside_down",
            Text("The step's quotient is upside down.", "El cociente del paso está invertido."),
            Text("Should more curvature lengthen the step?", "¿Debe alargarse el paso si hay más curvatura?"),
            stepping(lambda s, y: s @ y / (s @ s)),
        )
    ],
)


@dataclass(frozen=True)
class Valley(Objective):
    center: np.ndarray

    @property
    def size(self):
        return len(self.center)

    def value(self, x):
        return float(np.cosh(x - self.center).sum())

    def gradient(self, x):
        return np.sinh(x - self.center)


@dataclass(frozen=True, kw_only=True)
class NoValues(Check):
    id = "no_values"
    title = Text("Evaluations of f", "Evaluaciones de f")
    fault = Text("The method does not need to evaluate f.", "El método no necesita evaluar f.")

    def judge(self, attempt):
        return at_most(attempt.run.calls.get("f", 0), 0)


def draw_valley(rng):
    center = rng.normal(size=4)
    return case(Valley(center), x0=center + rng.uniform(-2, 2, 4)).knowing(solution=center)


exercise = replace(
    exercise, hidden=[*exercise.hidden, drawn(draw_valley)], checks=[*exercise.checks, NoValues()]
)
