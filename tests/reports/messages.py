"""The messages that the reports' code and templates ask for.

They are read off the syntax trees, since Babel's extractors miss calls in f-strings and `words.gettext`.
"""

import ast
from pathlib import Path

from jinja2 import Environment, nodes

import reports

ROOT = Path(reports.__file__).parent
_TEXTS = {"_": 1, "gettext": 1, "ngettext": 2}


def _calls():
    for path in sorted(ROOT.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call):
                yield getattr(node.func, "id", None) or getattr(node.func, "attr", None), node.args
    for path in sorted(ROOT.rglob("*.html")):
        for node in Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
            yield getattr(node.node, "name", None) or getattr(node.node, "attr", None), node.args


def used_messages():
    """Each is a string, or a singular and a plural."""
    found = [tuple(text.value for text in args[: _TEXTS[name]]) for name, args in _calls() if name in _TEXTS]
    return list(dict.fromkeys(texts if len(texts) == 2 else texts[0] for texts in found))
