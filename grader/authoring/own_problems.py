"""Reads an entry of `problems`: the instructor's function as a formula, and some of the arguments.

The exercise's first public case shows what a case consists of: a function of a vector or of a number, a
quadratic's matrix, a feasible set, or constraints.
"""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from grader.authoring.assignment.errors import suggestion
from grader.authoring.exercise import Exercise
from grader.authoring.method import Kind
from grader.errors import InputError
from grader.formulas.errors import FormulaError
from grader.formulas.formula import Formula
from grader.formulas.tokens import is_variable_name
from grader.formulas.writing import variable_latex
from grader.problems.case import CONSTANT, OBJECTIVE, PROBLEM, REGION, STATED, Array, Case
from grader.problems.constrained import Constrained
from grader.problems.feasible_sets import Ball, Box, FeasibleSet, Simplex
from grader.problems.from_formulas import FormulaConstraints, FormulaCurve, FormulaObjective
from grader.problems.oracles import offers
from grader.problems.smooth import Quadratic
from grader.text import tr

MOST_VARIABLES = 20
MOST_STEPS = 10_000
USUAL_BOUND = 5.0

_REGION_KEYS = ("lower", "upper", "center", "radius", "set")


@dataclass(frozen=True)
class StatedProblem:
    """A case that may still lack some arguments."""

    case: Case
    size: int
    latex: str
    """The function and any constraints."""


def read_problem(exercise: Exercise, table: Mapping[str, Any]) -> StatedProblem:
    """Raises `InputError`."""
    model, method = _model_case(exercise), exercise.completed_method
    keys = inspect.signature(exercise.own_problem).parameters if exercise.own_problem else {}
    function, *constants = keys or ["g" if method.has("g") else "f"]
    is_list = bool(keys) and function != "f"
    derived = tuple(name for name, role in method.roles.items() if role in ("matrix", "rhs"))
    arguments = [name for name in exercise.parameters if name in model and name not in derived]
    arguments += ["x0"] * ("x0" in model and not method.has("x0"))
    others = ["h", "g"] if PROBLEM in model else list(_REGION_KEYS) if REGION in model else []
    start = method.name_of("x0")
    aliases = ({} if is_list else {"f": function}) | (dict.fromkeys(("x0", "x"), start) if start else {})
    stated = {aliases.get(key, key): value for key, value in table.items()}
    for key in stated:
        if key not in (known := [function, "variables", *arguments, *others, *constants]):
            raise InputError(
                tr(
                    "unknown key {key!r}. {advice}",
                    "no existe la clave {key!r}. {advice}",
                    key=key,
                    advice=suggestion(key, dict.fromkeys(known)),
                )
            )
    if stated.get(function, []) == []:
        raise InputError(
            tr(
                f'`{function}` is missing. Write it as in `{function} = "x1^2 + exp(x2)"`.',
                f'falta `{function}`. Escríbela como en `{function} = "x1^2 + exp(x2)"`.',
            )
        )
    is_scalar = getattr(model.get(OBJECTIVE), "is_scalar", False)
    values = {n: _argument(n, stated[n], model[n], method.kind_of(n)) for n in arguments if n in stated}
    sizes = [np.shape(value)[-1] for value in values.values() if isinstance(value, np.ndarray)]
    texts = {function: _rows(stated[function]) if is_list else [stated[function]]}
    texts |= {k: _rows(stated.get(k, [])) for k in others if PROBLEM in model}
    formulas = _formulas(texts, stated.get("variables"), 1 if is_scalar else next(iter(sizes), None))
    f, size = formulas[function][0], len(formulas[function][0].variables)
    if set(sizes) - {size} or (is_scalar and size > 1):
        raise InputError(
            tr(
                f"`{function}` has {size} variable(s), which does not suit the sizes of its arguments.",
                f"`{function}` tiene {size} variable(s), lo que no concuerda con el tamaño de sus "
                "argumentos.",
            )
        )
    latex = f"{function}({', '.join(map(variable_latex, f.variables))}) = {f.latex()}"
    if is_scalar:
        values[OBJECTIVE] = FormulaCurve(f, values.get(start or method.name_of("lower"), 1.0))
    elif exercise.own_problem:
        rows = [FormulaObjective(row) for row in formulas[function]]
        numbers = {
            name: _argument(name, stated.get(name, keys[name].default), 0.0, "tuning") for name in constants
        }
        values |= exercise.own_problem(rows if is_list else rows[0], **numbers).values
        if is_list:
            latex = rf"\text{{{function}}} = \left({', '.join(row.f.latex() for row in rows)}\right)"
        latex += "".join(rf", \quad \text{{{name}}} = {number:g}" for name, number in numbers.items())
    elif PROBLEM in model:
        h, g = (FormulaConstraints(tuple(map(FormulaObjective, formulas[key])), size) for key in "hg")
        values[PROBLEM] = Constrained(FormulaObjective(f), h, g)
        for key, relation in (("h", "="), ("g", r"\le")):
            latex += "".join(rf", \quad {row.latex()} {relation} 0" for row in formulas[key])
    elif derived:
        quadratic = values[OBJECTIVE] = _quadratic(f)
        values |= {method.name_of("matrix"): quadratic.Q, method.name_of("rhs"): quadratic.b}
    else:
        values[OBJECTIVE] = FormulaObjective(f)
    if REGION in model:
        region = values[REGION] = _region(stated, size)
        values |= {name: getattr(region, name, None) for name in arguments if name in _REGION_KEYS}
    facts = {STATED: True, CONSTANT: float(f.at(np.zeros(size))) if derived else 0.0}
    return StatedProblem(Case({}, facts).given(**values), size, latex)


def _model_case(exercise: Exercise) -> Case:
    model, method = next(iter(exercise.public), Case({})), exercise.completed_method
    is_of_data = method.has("matrix") and type(model.get(OBJECTIVE)) is not Quadratic
    takes_one = PROBLEM in model or method.has("matrix") or "oracle" in map(method.kind_of, method.roles)
    # A formula has none of the oracles that the exercise's own objectives add.
    plain = model.given(objective=Quadratic(np.eye(1), np.zeros(1)))
    is_of_data |= not (exercise.own_problem or all(offers(plain, name) for name in exercise.parameters))
    if is_of_data or not (takes_one and (OBJECTIVE in model or PROBLEM in model)):
        raise InputError(
            tr(
                "`{id}` takes {parameters}, and no function that a formula could give, so it cannot have "
                "`problems`.",
                "`{id}` recibe {parameters}, y ninguna función que pueda darse con una fórmula, así que no "
                "admite `problems`.",
                id=exercise.id,
                parameters=", ".join(f"`{name}`" for name in exercise.parameters),
            )
        )
    return model


def _rows(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _numbers(name: str, value: object) -> Array:
    try:
        return Formula.read(value).at()
    except FormulaError as error:
        raise InputError(
            tr(f"`{name}` cannot be read. {error}", f"`{name}` no se puede leer. {error}")
        ) from None


def _argument(name: str, value: Any, model: Any, kind: Kind | None) -> Any:
    """The value in the form that the exercise's own case has it."""
    if isinstance(model, tuple):
        with suppress(TypeError, ValueError):
            return tuple(tuple(map(int, group)) for group in value)
        raise InputError(
            tr(
                "`{name}` should be lists of whole numbers, such as {example}.",
                "`{name}` debe constar de listas de números enteros, como {example}.",
                name=name,
                example=[list(g) for g in model],
            )
        )
    numbers = _numbers(name, value)
    numbers = numbers.reshape((1,) * np.ndim(model)) if numbers.size == 1 else numbers
    if numbers.ndim != np.ndim(model) or not np.isfinite(numbers).all():
        form = (
            tr("one finite number", "un número finito"),
            tr("a list of finite numbers", "una lista de números finitos"),
            tr("a list of lists of numbers", "una lista de listas de números"),
        )[np.ndim(model)]
        raise InputError(
            tr(
                f"`{name}` should be {form}, but is {str(value)[:80]}.",
                f"`{name}` debe ser {form}, pero es {str(value)[:80]}.",
            )
        )
    if isinstance(model, int) and (numbers % 1 or not 1 <= numbers <= MOST_STEPS):
        raise InputError(
            tr(
                f"`{name}` should be a whole number from 1 to {MOST_STEPS}, but is {value}.",
                f"`{name}` debe ser un número entero de 1 a {MOST_STEPS}, pero es {value}.",
            )
        )
    if kind in ("tuning", "limit") and numbers < 0:
        raise InputError(
            tr(
                f"`{name}` should be positive, but is {value}.",
                f"`{name}` debe ser positivo, pero es {value}.",
            )
        )
    return numbers if numbers.ndim else type(model)(numbers)


def _formulas(texts: Mapping[str, list[Any]], names: Any, size: int | None) -> dict[str, list[Formula]]:
    """The formulas by key, in the stated variables, or else in `x1, x2, …` or `x, y, z`."""
    if names is not None:
        are_names = isinstance(names, list) and all(isinstance(n, str) and is_variable_name(n) for n in names)
        if not (are_names and 0 < len(set(names)) == len(names) <= MOST_VARIABLES):
            raise InputError(
                tr(
                    f'`variables` should be up to {MOST_VARIABLES} different names, such as ["u", "v"].',
                    f'`variables` debe tener hasta {MOST_VARIABLES} nombres distintos, como ["u", "v"].',
                )
            )
        return _read(texts, names)
    numbered = [f"x{i + 1}" for i in range(MOST_VARIABLES)]
    for family in (["x"], ["t"]) * (size == 1) + (numbered, ["x", "y", "z"]):
        with suppress(InputError):
            used = {name for rows in _read(texts, family).values() for row in rows for name in row.used}
            if used:
                return _read(texts, family[: 1 + max(map(family.index, used))])
    _read(texts, ["x"] if size == 1 else numbered[: size or 2])
    raise InputError(tr("its function is a constant.", "su función es constante."))


def _read(texts: Mapping[str, list[Any]], variables: list[str]) -> dict[str, list[Formula]]:
    formulas = {}
    for key, rows in texts.items():
        try:
            formulas[key] = [Formula.read(row, variables) for row in rows]
        except FormulaError as error:
            raise InputError(
                tr(f"`{key}` cannot be read. {error}", f"`{key}` no se puede leer. {error}")
            ) from None
        if any(formula.shape for formula in formulas[key]):
            raise InputError(
                tr(
                    f"`{key}` should give one number, not a vector.",
                    f"`{key}` debe dar un número, no un vector.",
                )
            )
    return formulas


def _quadratic(f: Formula) -> Quadratic:
    size, gradient = len(f.variables), f.gradient()
    points = np.random.default_rng(0).normal(size=(12, size)) * np.geomspace(0.1, 100, 12)[:, None]
    Q, b = gradient.gradient().at(np.zeros(size)), -gradient.at(np.zeros(size)) + 0.0
    if not np.allclose(gradient.at(points), points @ Q - b):
        raise InputError(
            tr(
                "this method is for quadratics, and `f` is not one.",
                "este método es para funciones cuadráticas, y `f` no lo es.",
            )
        )
    if np.linalg.eigvalsh(Q).min() <= 0:
        raise InputError(
            tr(
                "this method needs a positive definite matrix, and the Hessian of `f` is not.",
                "este método necesita una matriz definida positiva, y la hessiana de `f` no lo es.",
            )
        )
    return Quadratic(Q, b)


def _region(stated: Mapping[str, Any], size: int) -> FeasibleSet:
    def vector(name: str, usual: float) -> Array:
        numbers = _numbers(name, stated.get(name, usual))
        if numbers.shape not in ((), (size,)):
            raise InputError(
                tr(
                    f"`{name}` should be one number, or {size} of them.",
                    f"`{name}` debe ser un número, o {size} números.",
                )
            )
        return numbers + np.zeros(size)

    keys = stated.keys() & set(_REGION_KEYS)
    if keys <= {"lower", "upper"}:
        bound = np.inf if keys else USUAL_BOUND
        box = Box(vector("lower", -bound), vector("upper", bound))
        if (box.lower < box.upper).all():
            return box
    elif keys <= {"center", "radius"} and (radius := vector("radius", 1)[0]) > 0:
        return Ball(vector("center", 0), float(radius))
    elif keys == {"set"} and stated["set"] == "simplex":
        return Simplex(size)
    raise InputError(
        tr(
            "the feasible set is a box with `lower` below `upper`, a ball with `center` and a positive "
            '`radius`, or `set = "simplex"`.',
            "el conjunto factible es una caja con `lower` menor que `upper`, una bola con `center` y un "
            '`radius` positivo, o `set = "simplex"`.',
        )
    )
