"""An exercise as an assignment sets it: its tolerances, weights, variants and stop rule."""

import dataclasses
from collections.abc import Collection
from typing import Any

from grader.authoring.assignment.errors import suggestion
from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.exercise import Exercise
from grader.authoring.textbooks import OF_ANY_METHOD
from grader.checks.check import Check
from grader.checks.stop import Stop
from grader.errors import InputError
from grader.text import Text, tr

_GRADIENT = Text.same(r"$\|\nabla f(x_k)\|_2 \le \text{tol}$")
_STEP = Text(
    r"$\|x_k - x_{{k-1}}\|_2 \le \text{{tol}}$ has held for the last {patience} step(s)",
    r"se ha cumplido $\|x_k - x_{{k-1}}\|_2 \le \text{{tol}}$ en los últimos {patience} paso(s)",
)
_STOP = Text(
    "\n\nBefore each step, stop if {condition}. Take at most `max_iter` steps. "
    "Return the list of iterates `[x0, x1, …]`, the start included.",
    "\n\nAntes de cada paso, detente si {condition}. Da como máximo `max_iter` pasos. "
    "Devuelve la lista de iterados `[x0, x1, …]`, incluido el punto inicial.",
)


def customise(exercise: Exercise, settings: ExerciseSettings) -> Exercise:
    """The exercise with an assignment's settings. Raises `InputError` for one that it does not have."""
    _require_known("weights", settings.weights, [check.id for check in exercise.checks])
    _require_known(
        "tolerances", settings.tolerances, [check.setting for check in exercise.checks if check.setting]
    )
    _require_known("variants", settings.variants or [], [variant.id for variant in exercise.variants])
    textbooks = (*OF_ANY_METHOD, *exercise.method.textbook_variants)
    _require_known("refuse", settings.refuse, [variant.id for variant in textbooks])
    _require_known("arguments", settings.arguments.values(), exercise.parameters)
    if settings.stop and not exercise.stop_rule:
        raise InputError(
            tr(
                "its statement fixes when to stop, so `stop` cannot be set.",
                "su enunciado fija cuándo parar, así que no admite `stop`.",
            )
        )
    checks = [
        _customised(check, settings) for check in exercise.checks if settings.weights.get(check.id) != 0
    ]
    if not checks:
        raise InputError(
            tr("`weights` leaves it without any check.", "`weights` lo deja sin comprobaciones.")
        )
    return dataclasses.replace(
        exercise,
        statement=statement_of(exercise, settings.stop or "gradient", settings.patience),
        checks=checks,
        variants=[v for v in exercise.variants if settings.variants is None or v.id in settings.variants],
    )


def statement_of(exercise: Exercise, stop: str = "gradient", patience: int = 1) -> Text:
    """The whole statement, which ends with the stop rule where an assignment may choose it."""
    statement = Text(exercise.statement.en.strip(), exercise.statement.es.strip())
    if not exercise.stop_rule:
        return statement
    condition = {
        "gradient": _GRADIENT,
        "relative": Text.same(r"$\|\nabla f(x_k)\|_2 \le \text{tol} \cdot \|\nabla f(x_0)\|_2$"),
        "max-norm": Text.same(r"$\|\nabla f(x_k)\|_\infty \le \text{tol}$"),
        "step": _STEP.format(patience=patience),
        "either": _GRADIENT + Text(", or if ", ", o si ") + _STEP.format(patience=patience),
    }[stop]
    return statement + _STOP.format(condition=condition)


def _customised(check: Check, settings: ExerciseSettings) -> Check:
    changes: dict[str, Any] = {"weight": settings.weights.get(check.id, check.weight)}
    if check.setting in settings.tolerances:
        changes["tolerance"] = settings.tolerances[check.setting]
    if isinstance(check, Stop) and settings.stop:
        changes |= {
            "rule": settings.stop,
            "patience": settings.patience,
            "is_chosen": settings.stop != "gradient",
        }
    return dataclasses.replace(check, **changes)


def _require_known(key: str, names: Collection[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            advice = (
                suggestion(name, list(known))
                if known
                else tr("This exercise has none.", "Este ejercicio no tiene.")
            )
            raise InputError(
                tr(
                    f"`{key}` names {name!r}, which it does not have. {advice}",
                    f"`{key}` nombra {name!r}, que el ejercicio no tiene. {advice}",
                )
            )
