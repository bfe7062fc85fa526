"""The format of the reply: a message a line, as JSON, a tab, and its arrays' numbers in base 64.

Lines keep the stream readable after the interpreter has dumped a stack into it.
"""

import binascii
import json
import math
import re
from typing import Any

import numpy as np

from grader.sandbox.plain import MAX_DEPTH, MAX_TEXT

MAX_JSON_BYTES = 4 << 20
MAX_REPLY_BYTES = 64 << 20
MAX_PRINTED = 32 << 10
PRINTED_GAP = "\n[...]\n"
"""Stands for the middle of what was too long to keep."""
MAX_NOTES = 200
"""Failed statements, parameters or optimisers in one reply."""

_MAX_DIMENSIONS = 32
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class InvalidReplyError(Exception):
    """The sandboxed process wrote something that the harness never would."""


def pack(message: dict[str, Any]) -> bytes:
    """A message of plain data. In JSON, an array is `{"shape": [...]}` and a dict `{"named": {...}}`."""
    blocks: list[bytes] = []

    def describe(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            blocks.append(value.tobytes())
            return {"shape": value.shape}
        if isinstance(value, list | tuple):
            return [describe(item) for item in value]
        if isinstance(value, dict):
            return {"named": {name: describe(item) for name, item in value.items()}}
        return value

    text = json.dumps({name: describe(item) for name, item in message.items()})
    return b"\n%b\t%b" % (text.encode("ascii"), binascii.b2a_base64(b"".join(blocks)))


def pack_trace(trace: list[tuple[str, Any]], names: list[str]) -> list[Any]:
    """Three flat arrays: which oracle, the length of each point, and all the points' numbers."""
    which = np.array([names.index(name) for name, _ in trace], dtype=float)
    points = [point for _, point in trace]
    return [which, np.array(list(map(len, points)), dtype=float), np.concatenate(points)]


def unpack(line: bytes) -> dict[str, Any]:
    """Untrusted bytes to plain data with clean strings."""
    text, _, block = line.partition(b"\t")
    require(len(text) <= MAX_JSON_BYTES)
    try:
        reader = _Reader(np.frombuffer(binascii.a2b_base64(block, strict_mode=True), float))
        described = typed(json.loads(text.decode("ascii")), dict)
        return {name: reader.value(item, 0) for name, item in described.items()}
    except (ValueError, RecursionError, OverflowError) as error:
        raise InvalidReplyError from error


def require(condition: object) -> None:
    if not condition:
        raise InvalidReplyError


def typed(value: Any, kind: type) -> Any:
    require(type(value) is kind)
    return value


def count(value: Any) -> int:
    """Every number arrives as a float."""
    require(type(value) is float and 0 <= value < 1e15 and value.is_integer())
    return int(value)


class _Reader:
    def __init__(self, numbers: Any) -> None:
        self._unread = numbers

    def value(self, described: Any, depth: int) -> Any:
        kind = type(described)
        if kind is int:
            return float(described)
        if kind is str:
            return _clean(described[: MAX_PRINTED if depth == 0 else MAX_TEXT])
        if kind not in (list, dict):
            return described
        require(depth <= MAX_DEPTH + 2)
        if kind is list:
            return [self.value(item, depth + 1) for item in described]
        if "shape" in described:
            return self._array(typed(described["shape"], list))
        named = typed(described.get("named"), dict)
        return {_clean(name[:MAX_TEXT]): self.value(item, depth + 1) for name, item in named.items()}

    def _array(self, shape: list[Any]) -> Any:
        require(0 < len(shape) <= _MAX_DIMENSIONS and all(type(n) is int and n >= 0 for n in shape))
        # An array without numbers could still claim more rows than anyone can walk through.
        require(math.prod(n or 1 for n in shape) <= MAX_REPLY_BYTES // 8)
        size = math.prod(shape)
        numbers, self._unread = self._unread[:size], self._unread[size:]
        return numbers.reshape(shape).copy()


def _clean(text: str) -> str:
    return _UNPRINTABLE.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
