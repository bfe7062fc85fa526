"""What students are given for an exercise: its whole statement, and the function to fill in."""

import textwrap

from grader.key.model import Call
from grader.text import Text

_TO_DO = Text("Write your solution here.", "Escribe aquí tu solución.")
_ALLOWED = Text("Here you may also use {libraries}.", "Aquí puedes usar también {libraries}.")
_FREE = Text(
    "The parameters below are a suggestion: you may choose your own.",
    "Los parámetros de abajo son una sugerencia: puedes elegir los tuyos.",
)


def with_rules(statement: Text, call: Call) -> Text:
    """The statement, followed by the libraries and the freedom that the assignment allows."""
    paragraphs = [statement]
    if call.allow and "*" not in call.allow:
        paragraphs.append(_ALLOWED.format(libraries=", ".join(f"`{n}`" for n in dict.fromkeys(call.allow))))
    if call.free:
        paragraphs.append(_FREE)
    return Text.same("\n\n").join(*paragraphs)


def template_of(call: Call) -> Text:
    return Text(_template(call, _TO_DO.en), _template(call, _TO_DO.es))


def _template(call: Call, to_do: str) -> str:
    own_names = {stated: own for own, stated in call.arguments.items()}
    names = [own_names.get(name, name) for name in call.parameters]
    parameters = [name for name in names if name not in call.fixed]
    parameters += [f"{name}={value!r}" for name, value in call.fixed.items()]
    owner, _, function = call.function.rpartition(".")
    head = f"def {function}({', '.join(['self'] * bool(owner) + parameters)}):"
    stub = f"{head}\n    # {to_do}\n    raise NotImplementedError"
    return f"class {owner}:\n{textwrap.indent(stub, '    ')}" if owner else stub
