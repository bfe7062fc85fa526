"""Finds the student's function, and how its parameters take the call."""

import contextlib
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from inspect import Parameter, Signature
from types import FunctionType, ModuleType
from typing import Any

from grader.sandbox.protocol import Binding, Job

_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


@dataclass(frozen=True)
class Call:
    """Which values go by position and which by keyword, under their names in the statement or binding."""

    positional: Sequence[str]
    keywords: Sequence[str]

    def make(self, function: Callable[..., Any], values: Mapping[str, Any]) -> Any:
        return function(*[values[name] for name in self.positional], **{k: values[k] for k in self.keywords})


def find_function(module: ModuleType, path: str) -> Callable[..., Any]:
    first, *attributes = path.split(".")
    if first not in vars(module):
        raise NameError(f"name {first!r} is not defined")
    found = vars(module)[first]
    for attribute in attributes:
        if isinstance(found, type) and _needs_instance(inspect.getattr_static(found, attribute, None)):
            found = _instance(found)
        found = getattr(found, attribute)
    if not callable(found):
        raise TypeError(f"{path} is a {type(found).__name__}, not a function")
    function: Callable[..., Any] = found
    return function


def signatures(function: Callable[..., Any]) -> list[Signature]:
    """The likeliest first. A decorator hides the real one, and may also change it."""
    try:
        inner, outer = inspect.signature(function), inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return [inspect.signature(lambda *arguments: None)]
    if not _only_forwards(inner):
        return [inner] if _only_forwards(outer) else [inner, outer]
    enclosed = list(_enclosed_functions(function))
    return [inspect.signature(enclosed[0]), inner] if len(enclosed) == 1 else [inner]


def named_parameters(signature: Signature) -> list[Parameter]:
    return [parameter for parameter in signature.parameters.values() if parameter.kind not in _VARIADIC]


def plan_call(job: Job, candidates: list[Signature]) -> Call | None:
    for signature in candidates:
        for call in _bound(job.binding, signature) if job.binding else _prescribed(job.parameters, signature):
            with contextlib.suppress(TypeError):
                signature.bind(*call.positional, **dict.fromkeys(call.keywords))
                return call
    return None


def _bound(binding: Binding, signature: Signature) -> Iterator[Call]:
    yield _by_name([*binding.arguments, *binding.fixed], signature)


def _prescribed(names: Sequence[str], signature: Signature) -> Iterator[Call]:
    declared = {parameter.name: parameter for parameter in named_parameters(signature)}
    if all(name in declared for name in names):
        yield _by_name(names, signature)
        return
    keywords = [name for name in names if name in declared and declared[name].kind is Parameter.KEYWORD_ONLY]
    positional = [name for name in names if name not in keywords]
    yield Call(positional, keywords)
    # What is left goes to **kwargs.
    yield _by_name(names, signature)
    room = sum(parameter.kind in _POSITIONAL for parameter in declared.values())
    yield Call(positional[:room], [*positional[room:], *keywords])


def _by_name(names: Sequence[str], signature: Signature) -> Call:
    """Leading parameters still go by position, in the function's own order: a wrapper may take only *args."""
    leading: list[str] = []
    for parameter in signature.parameters.values():
        if parameter.kind not in _POSITIONAL or parameter.name not in names:
            break
        leading.append(parameter.name)
    return Call(leading, [name for name in names if name not in leading])


def _only_forwards(signature: Signature) -> bool:
    return bool(signature.parameters) and not named_parameters(signature)


def _enclosed_functions(function: object) -> Iterator[FunctionType]:
    for cell in getattr(function, "__closure__", None) or ():
        with contextlib.suppress(ValueError):
            if isinstance(cell.cell_contents, FunctionType) and cell.cell_contents is not function:
                yield cell.cell_contents


def _needs_instance(method: object) -> bool:
    return isinstance(method, FunctionType) and method.__code__.co_varnames[:1] in (("self",), ("this",))


def _instance(cls: type) -> object:
    try:
        inspect.signature(cls).bind()
    except TypeError:
        # The constructor's arguments are unknown; a method that needs none of them still works.
        return object.__new__(cls)
    return cls()
