"""The small edits of a reference that earn full marks, although some other case proves them wrong."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import cycle, islice, takewhile

import numpy as np

from grader.key.mutants import Mutant, Mutation
from grader.problems.case import Case
from grader.text import tr

_ROUNDS = 40
_PROMISES = ("capped", "converges")
_MOST_ON_A_LINE, _MOST_SHOWN = 2, 12
_WIDEST_CODE, _CONTEXT = 50, 15


def with_variations(cases: Iterable[Case], parameters: Sequence[str]) -> Iterator[Case]:
    """Each case, and two like it. If they are few, they come round again."""
    rng = np.random.default_rng(0)
    for case in islice(cycle(cases), _ROUNDS):
        yield from (case, _varied(case, parameters, rng), _varied(case, parameters, rng))


def wrong_survivors(
    mutation: Mutation, further: Iterable[Case], reported: Collection[int]
) -> list[tuple[int, str]]:
    """The line of each, and a sentence on it. A line that is `reported` already gets only one more."""
    found: dict[tuple[int, str], list[str]] = {}
    for mutant in (mutant for _, exposed in mutation.exposures(further) for mutant in exposed):
        line, argument = mutant.lines[0], mutant.before * mutant.is_of_an_argument
        said = found.setdefault((line, argument), [])
        has_room = len(said) < (1 if argument or line in reported else _MOST_ON_A_LINE)
        is_reached = argument or not mutation.reached.isdisjoint(mutant.lines)
        if has_room and is_reached and mutation.passes_all(mutant):
            said.append(_worded(mutant))
    ranked = sorted((n, line, one) for (line, _), said in found.items() for n, one in enumerate(said))
    return [(line, one) for _, line, one in ranked[:_MOST_SHOWN]]


def _varied(case: Case, parameters: Sequence[str], rng: np.random.Generator) -> Case:
    """A case like this one that its drawer might never give: with other numbers, or from another start."""
    changes: dict[str, object] = {}
    for name in (name for name in parameters if name != "rng" and rng.random() < 0.5):
        value, factor = case.get(name), 10 ** rng.uniform(-1, 1)
        if name == "tol" and isinstance(value, float):
            changes[name] = value * 10 ** rng.uniform(0, 4)
        elif name == "max_iter" and value:
            changes[name] = int(rng.integers(3, 40))
        elif name == "x0" and value is not None:
            changes[name] = value + factor * rng.normal(size=np.shape(value))[()]
        elif isinstance(value, float):
            # What lies between 0 and 1 may have to stay there.
            changes[name] = value * factor / (1 - value + value * factor if 0 < value < 1 else 1)
        elif isinstance(value, np.ndarray) and value.ndim == 1 and np.any(value % 1):
            changes[name] = value * factor
    return Case(case.given(**changes).values, {k: v for k, v in case.facts.items() if k not in _PROMISES})


def _worded(mutant: Mutant) -> str:
    before, after = mutant.before, mutant.after
    if mutant.is_of_an_argument:
        return tr(
            f"a solver that ignores `{before}`, and uses {after}, still earns full marks.",
            f"una solución que ignora `{before}` y usa {after} obtiene igualmente la puntuación máxima.",
        )
    if after == "pass":
        return tr(
            f"without `{before}` it still earns full marks.",
            f"sin `{before}` obtiene igualmente la puntuación máxima.",
        )
    before, after = _around_the_change(before, after)
    return tr(
        f"with `{after}` in place of `{before}` it still earns full marks.",
        f"con `{after}` en lugar de `{before}` obtiene igualmente la puntuación máxima.",
    )


def _around_the_change(*lines: str) -> list[str]:
    """Long lines without the start and the end that they share."""
    if max(map(len, lines)) <= _WIDEST_CODE:
        return list(lines)
    start = max(_shared(*lines) - _CONTEXT, 0)
    end = max(_shared(*(line[start:][::-1] for line in lines)) - _CONTEXT, 0)
    return ["…" * bool(start) + line[start : len(line) - end] + "…" * bool(end) for line in lines]


def _shared(one: str, other: str) -> int:
    return len(list(takewhile(bool, map(str.__eq__, one, other))))
