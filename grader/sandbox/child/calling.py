"""Finds the student's function, and how its parameters take the call."""

import contextlib
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from inspect import Parameter, Signature
from types import FunctionType, MethodType, ModuleType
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


class _Constructed:
    """A method that takes the parameters of its class's constructor too, by keyword."""

    def __init__(self, cls: type, method: str) -> None:
        self._cls, self._method, self._constructor = cls, method, signatures(cls)[0]
        self._alone = signatures(MethodType(getattr(cls, method), cls))
        own = self._alone[0].parameters
        self._added = {p.name: p for p in named_parameters(self._constructor) if p.name not in own}

    def signatures(self) -> list[Signature]:
        added = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in self._added.values()]
        joined = sorted([*self._alone[0].parameters.values(), *added], key=lambda p: p.kind)
        return [Signature(joined), *self._alone]

    def __call__(self, /, *positional: Any, **keywords: Any) -> Any:
        given = dict(zip(self._alone[0].parameters, positional, strict=False)) | keywords
        settings = {name: given[name] for name in self._constructor.parameters if name in given}
        try:
            self._constructor.bind(**settings)
        except TypeError:
            # A method that needs none of the missing arguments still works.
            instance: object = object.__new__(self._cls)
        else:
            instance = self._cls(**settings)
        own = {name: value for name, value in keywords.items() if name not in self._added}
        return getattr(instance, self._method)(*positional, **own)


def find_function(module: ModuleType, path: str) -> Callable[..., Any]:
    first, *attributes = path.split(".")
    if first not in vars(module):
        raise NameError(f"name {first!r} is not defined")
    found = vars(module)[first]
    for attribute in attributes:
        if isinstance(found, type) and attribute.startswith("__") and not attribute.endswith("__"):
            attribute = f"_{found.__name__}{attribute}"
        if isinstance(found, type) and _needs_instance(inspect.getattr_static(found, attribute, None)):
            found = _Constructed(found, attribute)
        else:
            found = getattr(found, attribute)
    if not callable(found):
        raise TypeError(f"{path} is a {type(found).__name__}, not a function")
    function: Callable[..., Any] = found
    return function


def signatures(function: Callable[..., Any]) -> list[Signature]:
    """The likeliest first. A decorator hides the real one, and may also change it."""
    if isinstance(function, _Constructed):
        return function.signatures()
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
    yield _by_name(binding.parameters, signature)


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
