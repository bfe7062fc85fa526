"""What students are given for an exercise: its whole statement, and the function to fill in."""

import textwrap
from dataclasses import replace

from grader.key.model import Call, ExerciseKey, Key
from grader.text import Text

_TO_DO = Text("Write your solution here.", "Escribe aquí tu solución.")
_ALLOWED = Text("Here you may also use {libraries}.", "Aquí puedes usar también {libraries}.")
_ABOVE = Text(
    "# There is nothing to write here: your `{name}` from above is used.",
    "# Aquí no hay nada que escribir: se usa tu `{name}` de más arriba.",
)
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


def each_function_once(key: Key) -> Key:
    """A second template for a function would replace the student's work when their notebook is run."""
    seen, questions = set(), []
    for question in key.exercises:
        function = question.call.function if isinstance(question, ExerciseKey) else None
        is_repeated = function is not None and function in seen
        questions.append(
            replace(question, template=_ABOVE.format(name=function)) if is_repeated else question
        )
        seen.add(function)
    return replace(key, exercises=tuple(questions))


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
