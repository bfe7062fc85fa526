"""Frozen dataclasses that travel as JSON: in the answer key, to the sandbox and to a cluster.

A class from an instructor's own file travels with its source. Decoding can therefore run code, and is
only for data that the grader wrote: what comes back from the sandbox is read elsewhere.
"""

import base64
import dataclasses
import functools
import importlib
import sys
import types
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from grader.text import tr

_sources: dict[type, str] = {}


def travels_with_source(cls: type, source: str) -> None:
    """Declare the self-contained source that defines `cls`, for places where its file is absent."""
    _sources[cls] = source


def encode(value: Any) -> Any:
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, float):
        return value
    if isinstance(value, np.ndarray):
        return _array(value, "<f8")
    if isinstance(value, bytes):
        return {"bytes": base64.b64encode(value).decode()}
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": [_array(item, "<i8") if _is_indices(item) else encode(item) for item in value]}
    if isinstance(value, Mapping):
        return {"dict": {name: encode(item) for name, item in value.items()}}
    cls = type(value)
    if not dataclasses.is_dataclass(cls):
        raise TypeError(
            tr(
                f"a {cls.__name__} cannot be stored: use numbers, arrays or a dataclass",
                f"un {cls.__name__} no se puede guardar: usa números, arreglos o una dataclass",
            )
        )
    if cls.__qualname__ != cls.__name__:
        raise TypeError(
            tr(
                f"a {cls.__name__} cannot be stored: define its class at the top level of the file",
                f"un {cls.__name__} no se puede guardar: define su clase en el nivel superior del archivo",
            )
        )
    fields = {field.name: encode(getattr(value, field.name)) for field in dataclasses.fields(cls)}
    home = {"source": _sources[cls]} if cls in _sources else {"module": cls.__module__}
    return {"class": cls.__name__, "fields": fields, **home}


def _array(value: Any, dtype: str) -> dict[str, Any]:
    data = {"array": base64.b64encode(value.astype(dtype).tobytes()).decode(), "shape": list(value.shape)}
    return data if dtype == "<f8" else {**data, "dtype": dtype}


def _is_indices(item: Any) -> bool:
    """Arrays travel as floats, but for those of whole numbers in a tuple."""
    return isinstance(item, np.ndarray) and item.dtype.kind in "iu"


def parts_of(value: Any) -> Iterator[Any]:
    """The instances of dataclasses that would travel with a value, itself included."""
    if dataclasses.is_dataclass(value):
        yield value
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    for item in (
        value.values() if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else ()
    ):
        yield from parts_of(item)


def decode(data: Any) -> Any:
    if isinstance(data, list):
        return [decode(item) for item in data]
    if not isinstance(data, dict):
        return data
    if "array" in data:
        return np.frombuffer(base64.b64decode(data["array"]), data.get("dtype", "<f8")).reshape(data["shape"])
    if "bytes" in data:
        return base64.b64decode(data["bytes"])
    if "tuple" in data:
        return tuple(decode(item) for item in data["tuple"])
    if "dict" in data:
        return {name: decode(item) for name, item in data["dict"].items()}
    if "source" in data:
        cls = _define(data["class"], data["source"])
    else:
        cls = getattr(importlib.import_module(data["module"]), data["class"])
    return cls(**{name: decode(item) for name, item in data["fields"].items()})


@functools.cache
def _define(name: str, source: str) -> Any:
    module = types.ModuleType(f"optgrade_portable_{len(_sources)}")
    sys.modules[module.__name__] = module
    exec(compile(source, f"<{name}>", "exec"), module.__dict__)
    cls = getattr(module, name)
    travels_with_source(cls, source)
    return cls
