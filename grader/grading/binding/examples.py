"""What the student's own calls of a function pass to it, which shows what it was written for."""

import ast
from collections.abc import Collection
from dataclasses import replace

from grader.analysis.code import Code
from grader.analysis.submission import Extract
from grader.grading.finding import StudentFunction
from grader.sandbox.protocol import Program


def whole_file(function: StudentFunction) -> Code:
    whole = function.submission.extract(function.extract.function, whole_file=True)
    text = "\n".join(snippet.source for snippet in whole.program.main) if isinstance(whole, Extract) else ""
    # `Code` leaves out what is only printed, as the call of an example often is.
    return Code(text.replace("print(", "tuple("))


def sizes_given(file: Code, code: Code, parameter: str) -> set[int]:
    """How many numbers are written out for this parameter. A hint of `float` is one."""
    values = (getattr(value, "operand", value) for value in _given(file, code, parameter))
    written = (value for value in values if isinstance(value, ast.List | ast.Tuple | ast.Constant))
    hints = (ast.unparse(p.annotation) for p in code.all(ast.arg) if p.arg == parameter and p.annotation)
    return {1} if "float" in hints else {len(getattr(value, "elts", [value])) for value in written}


def own_arguments(function: StudentFunction, parameters: Collection[str]) -> tuple[dict[str, str], Program]:
    """The expression that each parameter is given, or else its namesake, and what defines them."""
    file, program, found = whole_file(function), function.extract.program, {}
    for parameter in parameters:
        for value in (*_given(file, function.code, parameter), ast.Name(parameter)):
            names = [node.id for node in ast.walk(value) if isinstance(node, ast.Name)]
            extracts = [function.submission.extract_variable(name) for name in names]
            if all(isinstance(extract, Extract) for extract in extracts):
                found[parameter] = ast.unparse(value)
                for extract in (extract for extract in extracts if isinstance(extract, Extract)):
                    program = _joined(extract.program, program)
                break
    return found, program


def _given(file: Code, code: Code, parameter: str) -> list[ast.expr]:
    """The arguments in calls of the function or of its class, each followed by where it may come from."""
    owner, _, name = code.function.rpartition(".")
    constructors = [method for method in code.methods_of(owner) if method.name == "__init__"]
    given: list[ast.expr] = []
    for callee, definition in ((name, code.definition), *((owner, last) for last in constructors[-1:])):
        names = [p.arg for p in definition.args.args if p.arg != "self"] if definition else []
        for call in file.calls(callee) if parameter in names else ():
            given += call.args[names.index(parameter) :][:1]
            given += [keyword.value for keyword in call.keywords if keyword.arg == parameter]
    return [origin for value in given for origin in file.origins(value)]


def _joined(first: Program, second: Program) -> Program:
    return replace(
        second,
        main=(*first.main, *second.main),
        modules={
            **second.modules,
            **{n: (*body, *second.modules.get(n, ())) for n, body in first.modules.items()},
        },
        imports=tuple(sorted({*first.imports, *second.imports})),
    )
