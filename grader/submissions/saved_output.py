"""Takes the saved output out of a notebook that is too large to hold, as it is read."""

import re
from collections.abc import Iterable

_TO_BRACKET = re.compile(rb'(?:[^"\[\]{}]++|"[^"]*+")*+([\[\]{}"]|\Z)')
_BULKY_FIELD = re.compile(rb'"(?:outputs|attachments|widgets)"\s*:\s*[\[{]\Z')
_MOST_BRACKETS = 5_000_000


def without_saved_output(chunks: Iterable[bytes], most: int) -> bytes | None:
    """The JSON with its outputs, attachments and widget states emptied. None if it still exceeds `most`."""
    kept = bytearray()
    depth = brackets = 0
    in_string, unpaired = False, b""
    for chunk in chunks:
        chunk = unpaired + chunk
        # With the escapes masked, a string runs from one quote to the next.
        masked = chunk.replace(b"\\\\", b"..").replace(b'\\"', b"..")
        unpaired = b"\\" * masked.endswith(b"\\")
        at, end = 0, len(chunk) - len(unpaired)
        while at < end:
            start, mark = at, b""
            if in_string:
                quote = masked.find(b'"', at, end)
                at, in_string = (end, True) if quote < 0 else (quote + 1, False)
            elif match := _TO_BRACKET.match(masked, at, end):
                at, mark = match.end(), match[1]
                in_string = mark == b'"'
            opens, closes = mark in (b"[", b"{"), mark in (b"]", b"}")
            if depth:
                depth += opens - closes
                kept += b"" if depth else mark
            else:
                kept += chunk[start:at]
                depth = int(opens and bool(_BULKY_FIELD.search(kept[-100:])))
            brackets += 1
            if len(kept) > most or brackets > _MOST_BRACKETS:
                return None
    return bytes(kept)
