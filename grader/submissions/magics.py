"""IPython's syntax as plain Python, line for line."""

import re

_CODE_CELLS = frozenset({"time", "timeit", "capture", "prun", "python", "python3", "px", "debug", "memit"})
_CELL_MAGIC = re.compile(r"(?:[ \t]*(?:#[^\n]*)?\n)*+[ \t]*%%(\w+)([^\n]*)")
_LINE_MAGIC = re.compile(
    r"(?P<indent>[ \t]*+)(?:(?P<target>\w[\w, ]{0,80}=[ \t]*)?(?:%{1,2}(?P<magic>[a-zA-Z]\w*)|!(?!=))"
    r"|(?:pip3?|conda)(?= install )|(?:\?{1,2}[\w.]+|[\w.]+\?{1,2})[ \t]*$)(?P<rest>.*)"
)
_OPTIONS = re.compile(r"(?:\s+-(?:[nrp]\s*\d+|[a-zA-Z]\b))*\s*")
_SCRIPT = re.compile(r"""(?<=["'])([^"']+)\.(?:py|ipynb)["']|([\w./\\-]+)\.(?:py|ipynb)\b|^\s*(\w+)\s*$""")
_BEYOND_FAST_PATH = re.compile(
    r"\A(>>> |In \[\d+\]: )|^[ \t]*[%!?]|[\])] ?= ?[%!]|^[ \t]*+\S++(?<=\?)$", re.MULTILINE
)
_PYLAB = (
    "import numpy, numpy as np, matplotlib.pyplot as plt; from numpy.linalg import *; from numpy import *"
)


def cell_body(text: str) -> tuple[str, str | None]:
    """The cell's Python with its cell magics blanked, and the file that `%%writefile` puts it in."""
    if "%%" not in text:
        return text, None
    end = 0
    while match := _CELL_MAGIC.match(text, end):
        end, magic, arguments = match.end(), match[1], match[2].split()
        if magic in ("writefile", "file") and arguments and arguments[-1].strip("'\"").endswith(".py"):
            return _blanked(text, end), arguments[-1].strip("'\"")
        if magic not in _CODE_CELLS:
            return "", None
    return _blanked(text, end), None


def appends(text: str) -> bool:
    """Whether a `%%writefile` cell adds to its file."""
    match = _CELL_MAGIC.match(text)
    return bool(match and {"-a", "--append"} & {*match[2].split()})


def _blanked(text: str, end: int) -> str:
    return "\n" * text.count("\n", 0, end) + text[end:]


def without_line_magics(text: str) -> str:
    lines, continued = [], False
    for line in text.split("\n"):
        if continued:
            lines.append("")
        elif match := _LINE_MAGIC.match(line):
            code = _as_python(match["magic"], match["rest"])
            if match["target"]:
                code = match["target"] + (code if code and match["magic"] == "time" else "None")
            lines.append(match["indent"] + (code or "pass"))
        else:
            lines.append(line)
            continue
        continued = line.endswith("\\") and not lines[-1].endswith("\\")
    return "\n".join(lines)


def _as_python(magic: str | None, rest: str) -> str:
    if magic in ("time", "timeit", "prun"):
        return _OPTIONS.sub("", rest, count=1)
    if magic == "pylab":
        return _PYLAB
    if magic == "run" and (script := _SCRIPT.search(rest[:300])):
        stem = re.split(r"[/\\]", script[1] or script[2] or script[3])[-1]
        module = re.sub(r"\W|^(?=\d)", "_", stem)
        return f"from {module} import *" if module.isidentifier() else ""
    return ""


def through_ipython(text: str) -> str:
    """For the rare forms. Importing IPython costs more than grading the student."""
    if len(text) > 5_000 or not _BEYOND_FAST_PATH.search(text):
        return text
    try:
        from IPython.core.inputtransformer2 import TransformerManager

        plain = str(TransformerManager().transform_cell(text)).rstrip("\n")  # type: ignore[no-untyped-call]
    except Exception:  # A student may lack it, and its tokenizer fails in many ways on text that is not code.
        return text
    return plain if plain.count("\n") == text.rstrip("\n").count("\n") else text
