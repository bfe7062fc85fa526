"""A tree as plain text that reads back the same, and as LaTeX."""

import re
from collections.abc import Callable

from grader.formulas.tree import Node

_BINDING = {"add": 1, "neg": 2, "mul": 3, "div": 3, "pow": 5}
_ATOM = 6
_GREEK = re.compile("alpha|beta|gamma|delta|epsilon|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|omega")
_CONSTANTS = {"pi": r"\pi", "e": "e", "inf": r"\infty"}
_COMMANDS = {"log": r"\ln", "sign": r"\operatorname{sign}", "asin": r"\arcsin"}
_COMMANDS |= {"acos": r"\arccos", "atan": r"\arctan"}


def as_text(node: Node) -> str:
    def inner(arg: Node, least: int) -> str:
        return as_text(arg) if _BINDING.get(arg.op, _ATOM) >= least else f"({as_text(arg)})"

    match node.op, node.args:
        case _, ():
            return node.text
        case "list", items:
            return f"[{', '.join(map(as_text, items))}]"
        case "add" | "neg", _:
            return _signed(node, inner)
        case "mul", (first, *rest):
            return "*".join([inner(first, 4 if first.op == "div" else 2), *(inner(arg, 4) for arg in rest)])
        case "div", (above, below):
            return f"{inner(above, 2)}/{inner(below, 4)}"
        case "pow", (base, exponent):
            return f"{inner(base, _ATOM)}^{inner(exponent, _ATOM)}"
    return f"{'ln' if node.op == 'log' else node.op}({', '.join(map(as_text, node.args))})"


def as_latex(node: Node) -> str:
    def inner(arg: Node, least: int) -> str:
        binding = 3 if arg.op == "number" and "e" in arg.text.lower() else _BINDING.get(arg.op, _ATOM)
        return as_latex(arg) if binding >= least else rf"\left({as_latex(arg)}\right)"

    match node.op, node.args:
        case "number", _:
            digits, _, exponent = node.text.lower().partition("e")
            return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits
        case "constant", _:
            return _CONSTANTS[node.text]
        case "variable", _:
            return variable_latex(node.text)
        case "list", items:
            rows = (" & ".join(map(as_latex, item.entries)) for item in items)
            return r"\begin{pmatrix} " + r" \\ ".join(rows) + r" \end{pmatrix}"
        case "add" | "neg", _:
            return _signed(node, inner)
        case "mul", (first, *rest):
            factors = (inner(arg, 3) for arg in rest)
            joined = (rf" \cdot {f}" if re.match(r"[\d.-]|\\frac", f) else f" {f}" for f in factors)
            return inner(first, 2) + "".join(joined)
        case "div", (above, below):
            return rf"\frac{{{as_latex(above)}}}{{{as_latex(below)}}}"
        case "pow", (base, exponent):
            return f"{inner(base, _ATOM)}^{{{as_latex(exponent)}}}"
        case "sqrt" | "cbrt", (arg,):
            return rf"\sqrt{'[3]' * (node.op == 'cbrt')}{{{as_latex(arg)}}}"
        case "floor" | "ceiling", (arg,):
            sign = node.op.removesuffix("ing")
            return rf"\left\l{sign} {as_latex(arg)} \right\r{sign}"
        case "abs", (arg,):
            return rf"\left|{as_latex(arg)}\right|"
    command = _COMMANDS.get(node.op, f"\\{node.op}")
    return rf"{command}\left({', '.join(map(as_latex, node.args))}\right)"


def _signed(node: Node, inner: Callable[[Node, int], str]) -> str:
    """A sum or a negation, which both notations write alike."""
    first, *rest = node.args
    if node.op == "neg":
        return f"-{inner(first, 3)}"
    terms = (f" - {inner(t.args[0], 3)}" if t.op == "neg" else f" + {inner(t, 2)}" for t in rest)
    return inner(first, 1) + "".join(terms)


def variable_latex(name: str) -> str:
    parts = re.fullmatch(r"([^\W\d_]+)_?(\w*)", name)
    stem, index = parts.groups() if parts else (name, "")
    stem = f"\\{stem}" if _GREEK.fullmatch(stem) else rf"\mathit{{{stem}}}" if stem[1:] else stem
    return f"{stem}_{{{index.replace('_', ',')}}}" if index else stem
