"""Reads the grader's source for messages that would reach somebody in English alone.

`python -m tests.wording.sources [PATH...]` lists them.
"""

import ast
import re
import string
import sys
from collections import Counter
from pathlib import Path

import jinja2

ROOT = Path(__file__).resolve().parents[2]
PAIRS = {"tr", "helps", "Text"}
NOT_SHOWN = {*PAIRS, "of", "gettext", "ngettext", "_", "removeprefix"}
# What these are given is shown to somebody.
OUTLETS = {
    *("InputError", "SandboxError", "UsageError", "BadParameter", "NewerFormatError", "UnfitCase", "Refusal"),
    *("AuthorError", "say", "warn", "complain", "print", "input", "agrees", "progress_bar"),
    *(
        "info",
        "warning",
        "error",
        "exception",
        "listing",
        "mention",
        "remark",
        "Sample",
        "Option",
        "Argument",
    ),
}
# A variable of such a name holds a message, or a part of one.
HOLDERS = re.compile(r"(?:^|_)(warning|remark|notice|prefix|advice|cause|reason|problem|doubt|fault)s?$")
# There, a `ValueError` is a validator's, and pydantic passes its words on.
VALIDATORS = ("grader/kinds/", "grader/authoring/assignment/")
# There, a function that returns a sentence returns it to be printed.
FRONT_ENDS = ("grader/cli/", "grader/validation/")
# These imitate Python's own errors beside the student's code, or write code.
EXEMPT = ("grader/sandbox/child/", "grader/sandbox/compat/", "grader/grading/repair/schema.py")
CODE = re.compile(r"`[^`]*`|\"[^\"]*\"|\bdef \{\}|\boptgrade \S+|\[\w+\]|\S+\.\w+")
PROSE = re.compile(r"[A-Za-z]{2,}[,:]? +[a-z{]|\}[,:]? [a-z]{2,}|^[A-Z][a-z]+[.:?]")
ENGLISH = re.compile(
    r"(?<![\w-])(the|of|is|are|was|and|or|not|to|in|for|with|it|its|that|this|be|at|by|on|cannot|should|line"
    r"|default|required|missing|invalid|expected|usage|options|warning|file|such|than|valid|too)(?![\w-])",
    re.IGNORECASE,
)


def english_in(output):
    """The lines with a common English word outside names, paths and quotations."""
    quoted = r"`[^`]*`|'[^']*'|\"[^\"]*\"|\S*/\S*"
    return [line for line in re.sub(quoted, "", output).splitlines() if ENGLISH.search(line)]


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def is_text(node):
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def wording(node):
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    return "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in parts)


def placeholders(node, is_template):
    if isinstance(node, ast.JoinedStr):
        return {ast.unparse(part.value) for part in node.values if isinstance(part, ast.FormattedValue)}
    return {field for _, field, *_ in string.Formatter().parse(node.value) if field} if is_template else set()


def bare_prose(node):
    if is_text(node):
        if PROSE.search(CODE.sub("", wording(node))):
            yield node.lineno, f"English alone: {wording(node)[:60]!r}"
        for part in getattr(node, "values", ()):
            yield from bare_prose(part.value) if isinstance(part, ast.FormattedValue) else ()
    elif isinstance(node, ast.Attribute) and node.attr == "en":
        yield node.lineno, f"English alone: {ast.unparse(node)}"
    elif not (isinstance(node, ast.Compare) or name_of(getattr(node, "func", None)) in NOT_SHOWN):
        for child in ast.iter_child_nodes(node):
            yield from bare_prose(child)


def shown_parts(node, path):
    match node:
        case ast.Call(func=ast.Attribute(value=holder, attr="append" | "extend")):
            return node.args if HOLDERS.search(name_of(holder)) else []
        case ast.Call(func=function) if name_of(function) == "Sample":
            return node.args[:1]
        case ast.Call(func=function) if name_of(function) in ("Option", "Argument"):
            return [keyword.value for keyword in node.keywords if keyword.arg == "help"]
        case ast.Call(func=function):
            is_validator = name_of(function) == "ValueError" and path.startswith(VALIDATORS)
            return node.args if is_validator or name_of(function) in OUTLETS else []
        case ast.Assign(targets=[target]) | ast.AugAssign(target=target) | ast.NamedExpr(target=target):
            return [node.value] if HOLDERS.search(name_of(target)) else []
        case ast.Return(value=value) if value and is_text(value) and path.startswith(FRONT_ENDS):
            return [value]
        case ast.Yield(value=value) if value and is_text(value):
            return [value]
    return []


def faults_of_pair(call):
    kind, texts = name_of(call.func), call.args[:2]
    if len(texts) == 1 and is_text(texts[0]) and not call.keywords:
        yield "it has no Spanish"
    if len(texts) < 2 or not all(map(is_text, texts)):
        return
    english, spanish = map(wording, texts)
    if english.strip() and not spanish.strip():
        yield "its Spanish is empty"
    if english == spanish and len(re.findall(r"\b[a-z]{2,} ", CODE.sub("", english))) > 2:
        yield "its Spanish is its English"
    if kind != "tr":
        return
    given = {keyword.arg for keyword in call.keywords}
    fields = [placeholders(text, bool(given)) for text in texts]
    if fields[0] != fields[1]:
        yield f"the placeholders differ: {sorted(fields[0] ^ fields[1])}"
    elif given and any(isinstance(text, ast.JoinedStr) for text in texts):
        yield "an f-string is formatted again, so a brace in a user's text would break it"
    elif given and None not in given and {re.split(r"\W", field)[0] for field in fields[0]} != given:
        yield "its values are not its placeholders"
    elif not given and not fields[0] and re.search(r"\{\w+\}", CODE.sub("", english)):
        yield "a placeholder is not filled in"
    flags = [Counter(re.findall(r"(?<![\w-])--[a-z-]+", text)) for text in (english, spanish)]
    if flags[0].keys() != flags[1].keys():
        yield "they name different options"


def run_on_import(node):
    yield node
    for field, value in ast.iter_fields(node):
        if not (field == "body" and isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda)):
            for child in value if isinstance(value, list) else [value]:
                yield from run_on_import(child) if isinstance(child, ast.AST) else ()


def faults_in(source, path=""):
    tree, found = ast.parse(source), set()
    for node in ast.walk(tree):
        for part in shown_parts(node, path):
            found.update(bare_prose(part))
        if isinstance(node, ast.Call) and name_of(node.func) in PAIRS:
            found.update((node.lineno, fault) for fault in faults_of_pair(node))
    for node in run_on_import(tree):
        if isinstance(node, ast.Call) and name_of(node.func) == "tr":
            found.add((node.lineno, "`tr` runs on import, before the language is known"))
    return [f"{path}:{line}: {fault}" for line, fault in sorted(found)]


def faults_in_template(source, path=""):
    """The service's templates word each text as `t(english, spanish)`."""
    tree, found = jinja2.Environment().parse(source), []
    for call in tree.find_all(jinja2.nodes.Call):
        texts = [each.value for each in call.args if isinstance(each, jinja2.nodes.Const)]
        if getattr(call.node, "name", "") == "t" and texts and len(texts) == len(call.args):
            fields = {frozenset(re.findall(r"\{(\w+)", text)) for text in texts}
            if len(texts) != 2 or len(fields) != 1:
                found.append((call.lineno, "it has no Spanish, or the placeholders differ"))
    markup = "\n".join(part.data for part in tree.find_all(jinja2.nodes.TemplateData))
    found += [(1, f"English alone: {line.strip()!r}") for line in english_in(re.sub(r"<[^>]*>", "", markup))]
    return [f"{path}:{line}: {fault}" for line, fault in found]


def faults(*beginnings):
    for pattern, read in (("*.py", faults_in), ("*.html", faults_in_template)):
        for file in sorted((ROOT / "grader").rglob(pattern)):
            path = file.relative_to(ROOT).as_posix()
            if path.startswith(beginnings or "") and not path.startswith(EXEMPT):
                yield from read(file.read_text("utf-8"), path)


if __name__ == "__main__":
    print(*faults(*sys.argv[1:]), sep="\n")
