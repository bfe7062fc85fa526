"""Stochastic gradient descent, on batches that are given."""

from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import DESCENT
from exercises.common.writing import FIRST_DEPARTURE, INSIDE_THE_LOOP, prose
from grader.api import (
    OBJECTIVE,
    Array,
    Case,
    Count,
    Exercise,
    Iterates,
    Method,
    Mistake,
    Objective,
    Role,
    Solver,
    SublinearRate,
    Text,
    case,
    oracle,
    show,
    unit_vector,
    whole,
)


@dataclass(frozen=True)
class MeanLoss(Objective):
    """The mean of a loss of r_i = a_iᵀx − y_i: ½r², or if robust √(1 + r²)."""

    A: Array
    y: Array
    is_robust: bool = False

    @property
    def size(self) -> int:
        return int(self.A.shape[1])

    def value(self, x: Array) -> float:
        r = self.A @ x - self.y
        return float(np.mean(np.hypot(1, r) if self.is_robust else r**2 / 2))

    def gradient(self, x: Array) -> Array:
        return self.grad_batch(x, np.arange(len(self.y)))

    @oracle("vector", "indices")
    def grad_batch(self, x: Array, batch: Any) -> Array:
        rows = self.A[batch]
        r = rows @ x - self.y[batch]
        return np.array((r / np.hypot(1, r) if self.is_robust else r) @ rows / len(batch))

    def formula(self) -> str:
        loss = "√(1 + (a_iᵀx − y_i)²)" if self.is_robust else "½(a_iᵀx − y_i)²"
        return f"mean {loss}, A = {show(self.A, 3)}, y = {show(self.y, 3)}"


def _draw(
    rng: Generator,
    steps: tuple[int, int],
    sizes: tuple[int, int],
    *,
    is_robust: bool = False,
    scale: float = 1,
) -> Case:
    """Batches of unequal sizes, in which a sample may come twice."""
    n = whole(rng, 3, 6)
    A, solution = scale * rng.normal(size=(6 * n, n)), rng.uniform(-1, 1, n)
    slopes = rng.normal(size=6 * n)
    slopes -= A @ np.linalg.lstsq(A, slopes, rcond=None)[0]
    slopes *= 0.5 * min(scale, 1) / np.abs(slopes).max()
    y = A @ solution - (slopes / np.sqrt(1 - slopes**2) if is_robust else slopes)
    batches = tuple(rng.integers(6 * n, size=whole(rng, *sizes)) for _ in range(whole(rng, *steps)))
    step = rng.uniform(0.2, 0.6) / (n * scale**2)
    drawn = case(MeanLoss(A, y, is_robust), x0=solution + 3 * unit_vector(rng, n), batches=batches, step=step)
    return drawn.knowing(solution=solution)


def _draw_lull(rng: Generator) -> Case:
    """The sixth batch is a sample that its point all but fits, which is no reason to stop."""
    drawn = _draw(rng, (10, 14), (1, 2))
    loss, batches = drawn[OBJECTIVE], drawn["batches"]
    x = reference.sgd(loss.grad_batch, drawn["x0"], batches[:5], drawn["step"])[-1]
    row = rng.normal(size=loss.size)
    longer = MeanLoss(np.vstack([loss.A, row]), np.append(loss.y, row @ x + 1e-9))
    lull = np.array([len(loss.y)])
    return case(longer, x0=drawn["x0"], batches=(*batches[:5], lull, *batches[5:]), step=drawn["step"])


def _with_gradient(change: Solver) -> Solver:
    """With another gradient, from `grad_batch`, x, the batch and the number of steps taken."""

    def counting(grad_batch: Solver) -> Solver:
        steps = count()
        return lambda x, batch: change(grad_batch, x, batch, next(steps))

    return altered(reference.sgd, grad_batch=counting)


_LINE = MeanLoss(np.array([[1.0, 0], [1, 1], [1, 2], [1, -1]]), np.array([1.0, 3, 5, -1]))
_A_MEAN = Text(
    "`grad_batch` already gives the mean over the batch.", "`grad_batch` ya devuelve la media sobre el lote."
)

exercise = Exercise(
    reference=reference.sgd,
    method=Method(
        "sgd",
        names=("sgd", f"stochastic|estocastic|minibatch|batch|lotes {DESCENT}"),
        weak_name=True,
        specialises=("gradient_descent",),
        own={
            "grad_batch": Role("oracle", (r"(\w+_)?(grad|df)\w*|g",), like="grad"),
            "batches": Role(
                "data", (r"(\w+_)?(mini_?)?(batches|lotes)|(batch|lote)_(list|ind\w*|idx\w*)|indices|idxs?",)
            ),
        },
        extras={r"(\w+_)?(epochs?|epocas)": 1, r"shuffle|barajar|mezclar": False},
    ),
    title=Text("Stochastic gradient descent", "Descenso de gradiente estocástico"),
    statement=prose(
        r"""
        Minimise the mean $f$ of many terms $f_i$. `grad_batch(x, batch)` is the mean of the $\nabla f_i(x)$
        over an array of indices. `batches` is a list of such arrays $B_0, B_1, \ldots$, already drawn. Take
        one step with each, in order, with $\alpha$ = `step`:

        $$x_{k+1} = x_k - \alpha \, \frac{1}{|B_k|} \sum_{i \in B_k} \nabla f_i(x_k)$$

        There is no other stop. Return the list of iterates `[x0, x1, …]`, the start included.
        """,
        r"""
        Minimiza la media $f$ de muchos términos $f_i$. `grad_batch(x, batch)` es la media de los $\nabla
        f_i(x)$ sobre un arreglo de índices. `batches` es una lista de esos arreglos, los lotes $B_0, B_1,
        \ldots$, ya sorteados. Da un paso con cada uno, en orden, con $\alpha$ = `step`:

        $$x_{k+1} = x_k - \alpha \, \frac{1}{|B_k|} \sum_{i \in B_k} \nabla f_i(x_k)$$

        No hay otro criterio de parada. Devuelve la lista de iterados `[x0, x1, …]`, incluido el punto
        inicial.
        """,
    ),
    public=[
        case(
            _LINE,
            x0=[-2, 0],
            batches=tuple(map(np.array, ([0, 1], [2, 3], [3, 0, 1], [2], [1, 3], [0, 2]))),
            step=0.25,
        ).knowing(solution=[1, 2])
    ],
    hidden=[
        partial(_draw, steps=(10, 20), sizes=(2, 8)),
        partial(_draw, steps=(10, 20), sizes=(4, 4), is_robust=True),
        partial(_draw, steps=(8, 12), sizes=(1, 1), scale=0.1),
        partial(_draw, steps=(5, 7), sizes=(40, 70), scale=10),
        partial(_draw, steps=(120, 130), sizes=(1, 3), is_robust=True),
        _draw_lull,
    ],
    checks=[Iterates(), Count(of="batches"), SublinearRate()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "one_batch",
            Text("Every step uses the same batch.", "Todos los pasos usan el mismo lote."),
            Text(
                "See that the batch that you pass changes with the step.",
                "Comprueba que el lote que pasas cambia en cada paso.",
            ),
            [
                altered(reference.sgd, batches=lambda batches: [batches[0]] * len(batches)),
                altered(reference.sgd, batches=lambda batches: [batches[-1]] * len(batches)),
                altered(reference.sgd, batches=lambda batches: [np.concatenate(batches)] * len(batches)),
            ],
        ),
        Mistake(
            "divided_again",
            Text(
                "The gradient is divided by the size of the batch again.",
                "El gradiente se vuelve a dividir entre el tamaño del lote.",
            ),
            _A_MEAN,
            _with_gradient(lambda grad, x, batch, k: grad(x, batch) / len(batch)),
        ),
        Mistake(
            "summed_over_batch",
            Text(
                "The gradients of a batch are added up, and not averaged.",
                "Los gradientes de un lote se suman en lugar de promediarse.",
            ),
            _A_MEAN,
            _with_gradient(lambda grad, x, batch, k: grad(x, batch) * len(batch)),
        ),
        Mistake(
            "step_shrinks",
            Text(
                "The step shrinks as the run goes on.", "El paso se reduce a medida que avanza la ejecución."
            ),
            Text("Here every step has the same `step`.", "Aquí todos los pasos usan el mismo `step`."),
            [
                _with_gradient(lambda grad, x, batch, k: grad(x, batch) / (k + 1)),
                _with_gradient(lambda grad, x, batch, k: grad(x, batch) / np.sqrt(k + 1)),
            ],
        ),
        Mistake(
            "ascent",
            Text("It moves up the gradient instead of down.", "Avanza a favor del gradiente, cuesta arriba."),
            Text(
                "The gradient points to where f grows. Check the sign of your step.",
                "El gradiente apunta hacia donde f crece. Revisa el signo de tu paso.",
            ),
            altered(reference.sgd, step=lambda step: -step),
        ),
        Mistake(
            "gradient_at_start",
            Text(
                "Every gradient is taken at the start.",
                "Todos los gradientes se evalúan en el punto inicial.",
            ),
            INSIDE_THE_LOOP,
            altered(reference.sgd, grad_batch=lambda grad_batch, x0: lambda x, batch: grad_batch(x0, batch)),
        ),
    ],
)
