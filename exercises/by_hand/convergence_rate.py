"""The rates that a quadratic's eigenvalues allow, and the order of a sequence of errors."""

import math
from fractions import Fraction
from typing import Any

from exercises.analysis import convergence_order, optimal_parameters
from exercises.by_hand import asking
from exercises.by_hand.algebra import determinant, draw_with_eigenvalues, eigenvalues_of
from exercises.common.writing import prose
from grader.api import Dice, HandPart, HandProblem, Slip, Text, Unordered

_ROOTS = ((1, 2), (1, 3), (1, 4), (1, 5), (2, 3), (3, 4), (3, 5))
"""Of m and M, up to a common factor, so that √κ is a fraction."""


def _draw(dice: Dice) -> dict[str, Any] | None:
    (low, high), scale = dice.choice(_ROOTS), dice.integer(1, 6)
    Q = draw_with_eigenvalues(dice, scale * low**2, scale * high**2) if scale * high**2 <= 50 else None
    base, order = dice.choice((2, 3, 5, 10)), dice.choice((1, 2, 2, 3))
    shift, powers = dice.integer(-2, 1), [-dice.integer(1, 4)]
    for _ in range(3):
        powers.append(order * powers[-1] + shift)
    if Q is None or not -100 < powers[3] < powers[2] or not shift:
        return None
    errors = [f"{base}^{{{power}}}" for power in powers]
    return {
        "Q": Q,
        "r": dice.integer(2, 12),
        "errors": errors,
        "base": Fraction(base),
        "powers": [Fraction(n) for n in powers],
    }


def _contraction(eigenvalues: list[Any], power: float = 1) -> Any:
    """(κᵖ − 1)/(κᵖ + 1)."""
    ratio = Fraction(math.pow(max(eigenvalues) / min(eigenvalues), power)).limit_denominator(10**6)
    return (ratio - 1) / (ratio + 1)


problem = HandProblem(
    id="hand_convergence_rate",
    title=Text("Rates of convergence", "Tasas de convergencia"),
    statement=prose(
        r"""
        A quadratic has the Hessian $Q = @Q$. Apart from that, some method has the errors $e_0, \ldots, e_3 =
        @errors$, which follow $e_{k+1} = C e_k^p$.
        """,
        r"""
        Una cuadrática tiene hessiana $Q = @Q$. Por otra parte, cierto método tiene los errores $e_0, \ldots,
        e_3 = @errors$, que cumplen $e_{k+1} = C e_k^p$.
        """,
    ),
    draw=_draw,
    reserved=[("Q",), ("errors",)],
    parts=[
        HandPart(
            "eigenvalues",
            Unordered(),
            Text("the eigenvalues of $Q$", "los valores propios de $Q$"),
            lambda Q: eigenvalues_of(Q),
            asking.CHARACTERISTIC,
        ),
        HandPart(
            "step",
            asking.NUMBER,
            Text(
                "the best fixed step for gradient descent on the quadratic",
                "el mejor paso fijo para el descenso por gradiente en la cuadrática",
            ),
            lambda eigenvalues: 2 / (min(eigenvalues) + max(eigenvalues)),
            Text(
                "The best step α makes |1 − αm| and |1 − αM| equal.",
                "El mejor paso α iguala |1 − αm| y |1 − αM|.",
            ),
            [Slip.of(optimal_parameters.exercise, "one_over_m", lambda eigenvalues: 1 / max(eigenvalues))],
        ),
        HandPart(
            "rate",
            asking.NUMBER,
            Text(
                r"the factor by which that step shrinks $\|x^k - x^*\|$ in each iteration",
                r"el factor por el que ese paso multiplica $\|x^k - x^*\|$ en cada iteración",
            ),
            [
                lambda eigenvalues: _contraction(eigenvalues),
                lambda eigenvalues, step: max(abs(1 - step * value) for value in eigenvalues),
            ],
            Text("It is the larger of |1 − αm| and |1 − αM|.", "Es el mayor de |1 − αm| y |1 − αM|."),
            [
                Slip(
                    "rate_of_values",
                    Text(
                        "This is the factor of f − f*, which is the square of that of the distance.",
                        "Este es el factor de f − f*, que es el cuadrado del de la distancia.",
                    ),
                    lambda eigenvalues: _contraction(eigenvalues) ** 2,
                )
            ],
        ),
        HandPart(
            "distance",
            asking.NUMBER,
            Text(
                "how far from $x^*$ one such step ends, if it starts at distance $@r$",
                "a qué distancia de $x^*$ termina uno de esos pasos si empieza a distancia $@r$",
            ),
            lambda r, rate: r * rate,
            Text("Multiply the distance by that factor.", "Multiplica la distancia por ese factor."),
        ),
        HandPart(
            "beta",
            asking.NUMBER,
            Text(
                r"the best momentum $\beta$ for the heavy-ball method on the quadratic",
                r"el mejor momento $\beta$ para el método de la bola pesada en la cuadrática",
            ),
            lambda eigenvalues: _contraction(eigenvalues, 0.5) ** 2,
            Text(
                "Heavy ball's rate is (√κ − 1)/(√κ + 1), with κ = M/m, and it equals √β.",
                "La tasa de la bola pesada es (√κ − 1)/(√κ + 1), con κ = M/m, y es igual a √β.",
            ),
            [
                Slip.of(
                    optimal_parameters.exercise,
                    "beta_unsquared",
                    lambda eigenvalues: _contraction(eigenvalues, 0.5),
                )
            ],
        ),
        HandPart(
            "p",
            asking.NUMBER,
            Text("the order $p$ of the errors", "el orden $p$ de los errores"),
            lambda powers: (powers[2] - powers[1]) / (powers[1] - powers[0]),
            Text(
                "Divide the relation for one k by that for the one before, so that C cancels.",
                "Divide la relación de un k entre la del anterior, para que C se cancele.",
            ),
            [
                Slip.of(
                    convergence_order.exercise,
                    "ratio_for_order",
                    [
                        lambda base, powers: base ** (powers[1] - powers[0]),
                        lambda base, powers: base ** (powers[0] - powers[1]),
                    ],
                ),
                Slip.of(
                    convergence_order.exercise,
                    "constant_neglected",
                    [lambda powers: powers[1] / powers[0], lambda powers: powers[3] / powers[2]],
                ),
            ],
        ),
        HandPart(
            "C",
            asking.NUMBER,
            Text("their constant $C$", "su constante $C$"),
            lambda base, powers, p: base ** (powers[1] - p * powers[0]) if abs(p) < 100 else None,
            Text("Solve e₁ = C·e₀ᵖ for C.", "Despeja C de e₁ = C·e₀ᵖ."),
        ),
    ],
    working=lambda Q, eigenvalues, powers: {
        "trace": Q.trace(),
        "det": determinant(Q),
        "kappa": eigenvalues[1] / eigenvalues[0],
        "heavy": _contraction(eigenvalues, 0.5),
        "drops": [powers[1] - powers[0], powers[2] - powers[1]],
    },
    solution=prose(
        r"""
        $Q$ has trace $@trace$ and determinant $@det$. The two numbers with that sum and that product are $m =
        @eigenvalues[0]$ and $M = @eigenvalues[1]$.

        A step $\alpha$ multiplies the error by at most $\max(|1 - \alpha m|, |1 - \alpha M|)$. That is least
        at $\alpha = 2/(M + m) = @step$, where it is $(M - m)/(M + m) = @rate$. So a distance of $@r$
        becomes $@distance$.

        With $\kappa = M/m = @kappa$, heavy ball has the rate $(\sqrt{\kappa} - 1)/(\sqrt{\kappa} + 1) =
        @heavy$, and $\beta$ is its square: $@beta$.

        The constant cancels in $e_2 / e_1 = (e_1 / e_0)^p$. Here that reads $@base^{@drops[1]} =
        (@base^{@drops[0]})^p$, so $p = @p$.

        Then $C = e_1 / e_0^p = @errors[1] / (@errors[0])^@p = @C$.
        """,
        r"""
        $Q$ tiene traza $@trace$ y determinante $@det$. Los dos números con esa suma y ese producto son $m =
        @eigenvalues[0]$ y $M = @eigenvalues[1]$.

        Un paso $\alpha$ multiplica el error como mucho por $\max(|1 - \alpha m|, |1 - \alpha M|)$. Eso es
        mínimo en $\alpha = 2/(M + m) = @step$, donde vale $(M - m)/(M + m) = @rate$. Así, una distancia
        de $@r$ pasa a ser $@distance$.

        Con $\kappa = M/m = @kappa$, la bola pesada tiene tasa $(\sqrt{\kappa} - 1)/(\sqrt{\kappa} + 1) =
        @heavy$, y $\beta$ es su cuadrado: $@beta$.

        La constante se cancela en $e_2 / e_1 = (e_1 / e_0)^p$. Aquí eso dice $@base^{@drops[1]} =
        (@base^{@drops[0]})^p$, así que $p = @p$.

        Entonces $C = e_1 / e_0^p = @errors[1] / (@errors[0])^@p = @C$.
        """,
    ),
)
