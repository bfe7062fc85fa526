"""Calls a problem's functions, which take what they need by the names of their parameters."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

Rule = Callable[..., Any]

UNWORKABLE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
"""What a rule raises on values that it was not written for, such as a student's singular matrix."""


def each_of(rules: Rule | Sequence[Rule]) -> Sequence[Rule]:
    return [rules] if callable(rules) else rules


def applied(rule: Rule, values: Mapping[str, Any]) -> Any:
    return rule(**{name: values[name] for name in inputs_of(rule)})


@functools.cache
def inputs_of(rule: Rule) -> tuple[str, ...]:
    parameters = inspect.signature(rule).parameters.values()
    return tuple(parameter.name for parameter in parameters if parameter.default is parameter.empty)


def outcomes(rules: Rule | Sequence[Rule], values: Mapping[str, Any]) -> Iterator[Any]:
    """The result of each rule that has one."""
    for rule in each_of(rules):
        with suppress(*UNWORKABLE):
            if (result := applied(rule, values)) is not None:
                yield result
