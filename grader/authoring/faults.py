"""Looks for the slip in a declaration that lies behind a failure, so that the message can name it."""

import dataclasses
import difflib
import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from grader.answers.shape import outline
from grader.authoring.exercise import Exercise
from grader.authoring.origins import RAISED_BY_AUTHORS, Origin, listed
from grader.authoring.question import Question
from grader.authoring.solvers import Solver, answer_of, is_same_answer, required_parameters
from grader.checks.attempt import Attempt, Expected, Track
from grader.checks.check import Check
from grader.errors import AuthorError, InputError
from grader.feedback import Finding
from grader.problems import serialisation
from grader.problems.case import OBJECTIVE, Case
from grader.problems.objective import Objective
from grader.problems.oracles import offers
from grader.sandbox.plain import to_plain
from grader.sandbox.protocol import CaseRun
from grader.text import Text, tr

_DRAWS = 3
_ORACLES = ("f", "grad", "hess", "g", "dg", "subgrad", "hess_vec", "line_search")


@contextmanager
def blaming(origin: Origin | None, question: Question) -> Iterator[None]:
    """Turns what is raised inside into an `InputError` at the line of the plug-in that is at fault."""
    try:
        yield
    except RAISED_BY_AUTHORS as error:
        is_of_settings = isinstance(error, InputError) and not isinstance(error, AuthorError)
        if origin is None or (is_of_settings and not origin.line_of(error)):
            raise
        blamed = error.__cause__ if isinstance(error, AuthorError) and error.__cause__ else error
        if not origin.line_of(blamed):
            blamed = (isinstance(question, Exercise) and _first_fault(question, origin)) or error
        raise InputError(origin.explained(blamed)) from None


def _first_fault(exercise: Exercise, origin: Origin) -> BaseException | None:
    try:
        _try_each_part(exercise)
    except RAISED_BY_AUTHORS as error:
        return error if isinstance(error, AuthorError) or origin.line_of(error) else None
    return None


def _try_each_part(exercise: Exercise) -> None:
    require_drawers(exercise.hidden, "hidden")
    rng = np.random.default_rng(0)
    drawn = [drawer(rng) for _ in range(_DRAWS) for drawer in exercise.hidden]
    hidden = [case for case in drawn if case is not None]
    runs = runs_of(exercise.reference, cases := [*exercise.public, *hidden], exercise.hidden)
    if exercise.hidden:
        runs_of(exercise.reference, hidden, exercise.hidden)
    for solver in exercise.solvers:
        for case in cases:
            _require_arguments(solver, case)
    for variant in exercise.variants:
        runs_of(variant.solver, cases, exercise.hidden)
    require_whole_checks(exercise.checks)
    for case, value in runs:
        attempt = _attempt(exercise, case, value)
        for check in exercise.checks:
            _require_finding(check, attempt)
    if not is_same_answer(runs[0][1], answer_of(exercise.reference, runs[0][0])):
        raise _in(
            exercise.reference,
            "the reference gives another answer each time that it runs. Draw with a parameter `rng`, or let "
            "the case hold what is random.",
            "la referencia da otra respuesta cada vez que se ejecuta. Sortea con un parámetro `rng`, o deja "
            "lo aleatorio en el caso.",
        )


def require_drawers(drawers: Iterable[Callable[..., Any]], field: str) -> None:
    """Each takes a generator. Those of `hidden` return a case."""
    for drawer in drawers:
        try:
            inspect.signature(drawer).bind(None)
        except TypeError:
            message = tr(
                "a function of `{field}` takes one argument, a NumPy generator: write `def draw(rng):`.",
                "una función de `{field}` recibe un argumento, un generador: escribe `def draw(rng):`.",
                field=field,
            )
            raise AuthorError(message, field, drawer) from None


def runs_of(solver: Solver, cases: Iterable[Any], drawers: Sequence[Any]) -> list[tuple[Case, Any]]:
    """The cases on which a solver gives a finite answer, each with it. Raises the cause if there is none."""
    runs, errors = [], []
    for case in cases:
        _require_usable(case, drawers[0] if len({*map(inspect.unwrap, drawers)}) == 1 else None)
        _require_arguments(solver, case)
        try:
            _require_derivatives_in_shape(case)
            runs.append((case, _checked_answer(solver, case)))
        except Exception as error:
            errors.append(error)
    if not runs:
        message = tr(
            "no case is drawn. Does the function that draws one end with `return`?",
            "no se genera ningún caso. ¿Termina con `return` la función que lo genera?",
        )
        raise errors[0] if errors else AuthorError(message, "hidden", next(iter(drawers), None))
    return runs


def require_whole_checks(checks: Iterable[Check]) -> None:
    for check in checks:
        for name, kind in {"id": str, "title": Text, "fault": Text}.items():
            if not isinstance(getattr(check, name, None), kind):
                raise _in(
                    type(check),
                    "the check `{check}` needs a line `{name} = {value}`.",
                    "la comprobación `{check}` necesita una línea `{name} = {value}`.",
                    check=type(check).__name__,
                    name=name,
                    value='"..."' if kind is str else 'Text.same("...")',
                )


def _in(culprit: object, en: str, es: str, field: str = "reference", **values: object) -> AuthorError:
    return AuthorError(tr(en, es, **values), field, culprit)


def _require_usable(case: Any, drawer: object) -> None:
    if not isinstance(case, Case):
        raise _in(
            drawer,
            "a function of `hidden` returns `case(...)`, not a {kind}.",
            "una función de `hidden` devuelve `case(...)`, no un {kind}.",
            "hidden",
            kind=type(case).__name__,
        )
    for name, value in {**case.values, **case.facts}.items():
        try:
            serialisation.encode(value)
        except (TypeError, ValueError) as error:
            is_object = isinstance(value, Objective) or dataclasses.is_dataclass(value)
            culprit = type(value) if is_object and not isinstance(value, type) else drawer
            raise AuthorError(_why_unusable(name, value, error), "hidden", culprit) from None


def _why_unusable(name: str, value: object, error: Exception) -> str:
    if isinstance(value, np.random.Generator):
        return tr(
            "a case holds a seed, not a generator: write `rng=1`, and the solver gets a generator from it.",
            "un caso guarda una semilla, no un generador: escribe `rng=1`, y la función recibe el generador.",
        )
    if isinstance(value, type):
        return tr(
            f"`{name}` holds the class {value.__name__}: write {value.__name__}(...).",
            f"`{name}` contiene la clase {value.__name__}: escribe {value.__name__}(...).",
        )
    if isinstance(value, Objective) and not dataclasses.is_dataclass(value):
        return tr(
            "put `@dataclass(frozen=True)` above this class, so that it can be sent to the student's code.",
            "pon `@dataclass(frozen=True)` encima de esta clase, para enviarla al código del estudiante.",
        )
    if callable(value):
        return tr(
            f"`{name}` is a Python function, which cannot be sent to the student's code. In `problems`, give "
            'a formula, as in `f="x1^2 + exp(x2)"`; or make it a method of an `Objective` or of a dataclass.',
            f"`{name}` es una función de Python, que no se puede enviar al código del estudiante. En "
            '`problems`, da una fórmula, como `f="x1^2 + exp(x2)"`; o hazla un método de un `Objective` o de '
            "una dataclass.",
        )
    return f"`{name}`: {error}."


def _require_arguments(solver: Solver, case: Case) -> None:
    parameters = required_parameters(solver)
    for name in (name for name in parameters if not offers(case, name)):
        others = [other for other in case.values if other not in (*parameters, OBJECTIVE)]
        others += [other for other in _ORACLES if offers(case, other) and other not in parameters]
        if nearest := difflib.get_close_matches(name, others, n=1):
            advice = tr(f"It has `{nearest[0]}`: use one name.", f"Tiene `{nearest[0]}`: usa un solo nombre.")
        elif name in _ORACLES:
            advice = tr("Give the case an objective.", "Dale al caso una función objetivo.")
        else:
            advice = tr(
                "It offers {names}. In `problems`, `tol` and `max_iter` have usual values.",
                "Ofrece {names}. En `problems`, `tol` y `max_iter` tienen valores habituales.",
                names=listed(n for n in dict.fromkeys((*case.values, *_ORACLES[:3])) if offers(case, n)),
            )
        raise _in(
            solver,
            "this function takes `{name}`, but a case has no value for it. {advice}",
            "esta función recibe `{name}`, pero un caso no le da valor. {advice}",
            "hidden",
            name=name,
            advice=advice,
        )


def _require_derivatives_in_shape(case: Case) -> None:
    objective, x0 = case.get(OBJECTIVE), case.get("x0")
    if not isinstance(objective, Objective) or np.ndim(x0) != 1:
        return
    if not isinstance(size := objective.size, int | np.integer) or size != len(x0):
        raise _in(
            type(objective),
            "`x0` has {length} entries, so the objective's `size` should be that number, or a `@property`.",
            "`x0` tiene {length} entradas, así que el `size` del objetivo debe ser ese número, "
            "o una `@property`.",
            "hidden",
            length=len(x0),
        )
    for method, shape in ((objective.value, ()), (objective.gradient, (size,))):
        found = method(x0)
        if isinstance(found, list | tuple | None) or np.shape(found) != shape:
            raise _in(
                method,
                "`{name}` should return {due}, but returns {found}.",
                "`{name}` debe devolver {due}, pero devuelve {found}.",
                name=method.__name__,
                due=tr(f"an array of shape {shape}", f"un arreglo de forma {shape}") if shape else "float",
                found=f"{type(found).__name__} {np.shape(found)}",
            )


def _checked_answer(solver: Solver, case: Case) -> Any:
    value = answer_of(solver, case)
    if value is None:
        raise _in(solver, "this function returns nothing.", "esta función no devuelve nada.")
    if (
        isinstance(value, list)
        and value[2:]
        and isinstance(value[1], np.ndarray)
        and all(x is value[1] for x in value[1:])
    ):
        raise _in(
            solver,
            "its list holds one and the same array at every step. Write `x = x - ...`, not `x -= ...`.",
            "su lista contiene el mismo arreglo en cada paso. Escribe `x = x - ...`, no `x -= ...`.",
        )
    if not all(np.isfinite(array).all() for array in _arrays(to_plain(value))):
        raise _in(
            solver,
            "this function gives `inf` or `nan` on the cases. Is a step too long, or a sign wrong?",
            "esta función da `inf` o `nan` en los casos. ¿Hay un paso demasiado largo o un signo cambiado?",
        )
    return value


def _arrays(plain: Any) -> Iterator[Any]:
    if isinstance(plain, float | np.ndarray):
        yield plain
    for part in plain if isinstance(plain, list) else ():
        yield from _arrays(part)


def _attempt(exercise: Exercise, case: Case, value: Any) -> Attempt:
    plain, shape = to_plain(value), exercise.returns
    try:
        answer = next(shape.readings(plain, case, sizes := shape.sizes(plain)), None)
    except (LookupError, TypeError, ValueError):
        answer = None
    if answer is None:
        raise _in(
            None,
            "`returns` expects {shape}, but the reference returns {found}. Set `returns`, or leave out both "
            "it and `checks`.",
            "`returns` espera {shape}, pero la referencia devuelve {found}. Indica `returns`, u omítelo "
            "junto con `checks`.",
            "returns",
            shape=shape.describe(),
            found=outline(plain),
        )
    track = Track("", answer, np.ones(len(answer) if answer.ndim == 2 else 0))
    return Attempt(Expected(case, shape, sizes, (track,), {}), CaseRun(plain), answer)


def _require_finding(check: Check, attempt: Attempt) -> None:
    name, is_own = type(check).__name__, not type(check).__module__.startswith("grader.")
    try:
        finding = check.judge(attempt)
    except Exception as error:
        if is_own:
            raise
        if not isinstance(error, KeyError):
            raise _in(
                None,
                "`{name}()` cannot judge {shape}. `Value()` compares one value, and `Iterates()` a list.",
                "`{name}()` no puede juzgar {shape}. `Value()` compara un valor, e `Iterates()` una lista.",
                "checks",
                name=name,
                shape=attempt.expected.shape.describe(),
            ) from None
        instead = tr(" For a fixed number of steps, use `Count()`.", " Para pasos fijos, usa `Count()`.")
        raise _in(
            None,
            "`{name}()` needs `{key}` in every case, and a case has none.{instead}",
            "`{name}()` necesita `{key}` en cada caso, y un caso no lo tiene.{instead}",
            "checks",
            name=name,
            key=error.args[0],
            instead=instead * (check.id == "stop"),
        ) from None
    if not isinstance(finding, Finding | None):
        raise _in(
            check.judge,
            "`judge` returns a {kind}. Return `holds(condition, self.fault)` or `at_most(error, bound)`.",
            "`judge` devuelve un {kind}. Devuelve `holds(condición, self.fault)` o `at_most(error, cota)`.",
            kind=type(finding).__name__,
        )
