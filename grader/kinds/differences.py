"""Why a wrong value or formula is wrong, where a reason shows. No reason holds the answer itself."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from grader.feedback import Feedback
from grader.problems.case import Array
from grader.text import Text

_SIGN = Feedback.of(
    "wrong_sign",
    "It has the opposite sign.",
    "Tiene el signo contrario.",
    "Look for a minus sign that was lost or added.",
    "Busca un signo menos que falte o que sobre.",
)
TRANSPOSED = Feedback.of(
    "transposed",
    "It is transposed: its rows should be its columns.",
    "Está transpuesta: sus filas deberían ser sus columnas.",
)
_FACTOR = Feedback.of(
    "wrong_factor",
    "It is off by a factor: it is {factor} times what it should be.",
    "Difiere en un factor: es {factor} veces lo que debería ser.",
    "Look for a constant that was dropped, or applied twice.",
    "Busca una constante que se haya perdido o que se haya aplicado dos veces.",
)
_SOME_FACTOR = Feedback(
    _FACTOR.id,
    Text("It is right but for a constant factor.", "Es correcta salvo por un factor constante."),
    _FACTOR.hint,
)
_OFFSET = Feedback.of(
    "wrong_constant", "It is right but for an added constant.", "Es correcta salvo por una constante sumada."
)
_INVERSE = Feedback.of("inverse", "It is the inverse of what is asked.", "Es la inversa de lo que se pide.")
_ORDER = Feedback.of(
    "wrong_order",
    "It has the right components in another order.",
    "Tiene las componentes correctas, pero en otro orden.",
)
FEW_DIGITS = Feedback.of(
    "too_few_digits",
    "It is close, but is rounded to too few digits.",
    "Se acerca, pero está redondeada a muy pocas cifras.",
    "Give more digits, or the exact value, such as `1/3` or `sqrt(2)`.",
    "Da más cifras o el valor exacto, como `1/3` o `sqrt(2)`.",
)
_COMPONENT = Feedback.of(
    "wrong_component",
    "Component {places} is wrong; the rest is right.",
    "La componente {places} es incorrecta; lo demás está bien.",
)
_COMPONENTS = Feedback.of(
    _COMPONENT.id,
    "Components {places} are wrong; the rest is right.",
    "Las componentes {places} son incorrectas; lo demás está bien.",
)
_WRONG = Feedback.of("wrong_answer", "It is not the right answer.", "No es la respuesta correcta.")
_SHAPE = Feedback.of(
    "wrong_shape", "It should be {due}, but is {found}.", "Debería ser {due}, pero es {found}."
).settling("failed")

_SIMPLE_FACTORS = {
    sign * factor: f"{'-' * (sign < 0)}{name}"
    for size in (2, 3, 4, 10, 100)
    for factor, name in ((size, f"{size}"), (1 / size, f"1/{size}"))
    for sign in (1, -1)
}
_MOST_PLACES = 6
_COARSEST_ROUNDING = 0.101


def difference(found: ArrayLike, expected: ArrayLike, tolerance: float = 1e-3) -> Feedback | None:
    """Why a number, vector or matrix is wrong, or None if it is right.

    The tolerance is a share of the largest expected entry, or absolute if that is 0. A row or a column
    stands for a vector.
    """
    given, due = np.squeeze(np.asarray(found, float)), np.squeeze(np.asarray(expected, float))
    allowed = tolerance * (1 + 1e-9) * (np.abs(due[np.isfinite(due)]).max(initial=0) or 1)
    if given.shape != due.shape:
        is_transposed = given.T.shape == due.shape and agree(given.T, due, allowed).all()
        return TRANSPOSED if is_transposed else wrong_shape(given.shape, due.shape)
    wrong = ~agree(given, due, allowed)
    if not wrong.any():
        return None
    if all(map(_is_rounded, given[wrong].tolist(), due[wrong].tolist())):
        return FEW_DIGITS
    return reason(given[None], due[None], np.full((1, *due.shape), allowed))


def agree(found: Array, expected: Array, allowed: ArrayLike) -> NDArray[np.bool_]:
    with np.errstate(all="ignore"):
        return np.asarray((found == expected) | (np.abs(found - expected) <= np.asarray(allowed)))


@np.errstate(all="ignore")
def reason(found: Array, expected: Array, allowed: Array) -> Feedback:
    """The likeliest reason for values that differ. Each array has a row for each point of comparison."""
    if whole := next(_slips(found, expected, allowed), None):
        return whole
    is_wrong = ~agree(found, expected, allowed).all(axis=0)
    if is_wrong.all():
        return _WRONG
    places = [", ".join(str(i + 1) for i in place) for place in np.argwhere(is_wrong)]
    places = [f"({place})" if is_wrong.ndim > 1 else place for place in places]
    listed = ", ".join(places[:_MOST_PLACES]) + ", …" * (len(places) > _MOST_PLACES)
    said = (_COMPONENTS if places[1:] else _COMPONENT).about(places=listed)
    slip = next(_slips(*(array[:, is_wrong] for array in (found, expected, allowed))), None)
    if not slip:
        return said
    return Feedback(said.id, said.message + Text(" There ", " Ahí ") + _lower(slip.message), slip.hint)


def _slips(found: Array, expected: Array, allowed: Array) -> Iterator[Feedback]:
    """Each simple change that turns what was found into what was expected."""

    def fits(changed: Any) -> bool:
        return bool(agree(changed, expected, allowed).all())

    is_square = found.ndim == 3 and found.shape[1] == found.shape[2]
    if fits(-found):
        yield _SIGN
    if is_square and fits(found.swapaxes(1, 2)):
        yield TRANSPOSED
    yield from (_FACTOR.about(factor=name) for size, name in _SIMPLE_FACTORS.items() if fits(found / size))
    # One number is a multiple of any other, and a constant differs from any other by a constant.
    is_sizeable = np.abs(expected) > 100 * allowed
    if len(np.unique(expected[is_sizeable])) > 1:
        factor = np.median(found[is_sizeable] / expected[is_sizeable])
        if abs(factor - 1) > 0.02 and fits(found / factor):
            yield _SOME_FACTOR
    if (np.ptp(expected, axis=0) > 0).all() and fits(found - np.median(found - expected, axis=0)):
        yield _OFFSET
    if found.ndim == 2 and agree(np.sort(found), np.sort(expected), allowed.max(axis=1)[:, None]).all():
        yield _ORDER
    with suppress(np.linalg.LinAlgError):
        if (found.ndim == 1 or is_square) and fits(np.linalg.inv(found) if is_square else 1 / found):
            yield _INVERSE


def _is_rounded(found: float, expected: float) -> bool:
    """Whether it is the expected number, rounded or cut off after the digits that it shows."""
    if not abs(found - expected) <= _COARSEST_ROUNDING * abs(expected) < np.inf:
        return False
    decimals = len(np.format_float_positional(found).partition(".")[2])
    unit, lost = 10.0**-decimals, abs(expected) - abs(found)
    return -0.5001 * unit <= lost < 0.9999 * unit


def _lower(text: Text) -> Text:
    return Text(*(words[0].lower() + words[1:] for words in (text.en, text.es)))


def wrong_shape(found: tuple[int, ...], due: tuple[int, ...]) -> Feedback:
    return _SHAPE.about(found=shape_in_words(found), due=shape_in_words(due))


def shape_in_words(shape: tuple[int, ...]) -> Text:
    if len(shape) > 1:
        size = "×".join(map(str, shape))
        return Text(f"a {size} matrix", f"una matriz de {size}")
    if shape:
        return Text(f"a vector of {shape[0]} components", f"un vector de {shape[0]} componentes")
    return Text("a scalar", "un escalar")
