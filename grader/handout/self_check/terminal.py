"""`python check.py [FILE]`."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from grader.ci.outputs import annotate, falls_under, write_ci_outputs
from grader.errors import InputError
from grader.handout.self_check.practice import Practice, plain_report
from grader.handout.self_check.twins import twin_markdown, twin_text
from grader.results import Result
from grader.submissions.formats import is_named_as_code
from grader.text import Text
from reports.wording.characters import spelt_for

_PURPOSE = Text("Check your work on the public cases.", "Comprueba tu trabajo con los casos públicos.")
_FILE = Text(
    "a notebook, script, folder or zip; by default, the folder of check.py",
    "un cuaderno, script, carpeta o zip; por omisión, la carpeta de check.py",
)
_EXERCISE = Text("check only this exercise", "comprueba solo este ejercicio")
_JSON = Text("print the result as JSON", "muestra el resultado en JSON")
_JUNIT = Text("also write JUnit XML", "escribe además un XML de JUnit")
_MARKDOWN = Text("also write a Markdown summary", "escribe además un resumen en Markdown")
_FAIL_UNDER = Text(
    "exit with status 1 only under this percentage", "termina con estado 1 solo por debajo de este porcentaje"
)
_PRACTICE = Text("show a by-hand problem with other numbers", "muestra un problema a mano con otros datos")
_NUMBER = Text("which practice problem; by default, any", "qué problema de práctica; por omisión, cualquiera")
_SOLUTION = Text("also show its worked solution", "muestra además su solución paso a paso")
_OVERWRITES = Text(
    "{path}: a report would overwrite code. Give it another name, such as report.xml.",
    "{path}: el informe sobrescribiría código. Dale otro nombre, como informe.xml.",
)


def run(practice: Practice, arguments: Sequence[str]) -> int:
    options = _parser(practice).parse_args(arguments)
    if options.practice:
        command = "python check.py --practice {id} --number {number} --solution"
        page = twin_markdown(practice, options.practice, options.number, options.solution, command)
        print(spelt_for(twin_text(page), sys.stdout.encoding or "utf-8"))
        return 0
    for output in filter(None, (options.junit, options.markdown)):
        if is_named_as_code(output.name):
            raise InputError(practice.say(_OVERWRITES, path=output))
    result = practice.grade(practice.read(options.file), options.exercise)
    if options.json:
        print(json.dumps(result.model_dump(mode="json"), indent=2))
    else:
        _show(result)
    annotate(result, options.file)
    write_ci_outputs([result], junit=options.junit, markdown=options.markdown)
    if options.fail_under is not None:
        return int(falls_under(result, options.fail_under))
    return int(not all(exercise.is_in_order for exercise in result.exercises))


def _parser(practice: Practice) -> argparse.ArgumentParser:
    say = practice.say
    parser = argparse.ArgumentParser(prog="python check.py", description=say(_PURPOSE))
    parser.add_argument("file", nargs="?", type=Path, default=practice.handout, help=say(_FILE))
    parser.add_argument("--exercise", action="append", default=[], metavar="ID", help=say(_EXERCISE))
    parser.add_argument("--json", action="store_true", help=say(_JSON))
    parser.add_argument("--junit", type=Path, metavar="XML", help=say(_JUNIT))
    parser.add_argument("--markdown", type=Path, metavar="MD", help=say(_MARKDOWN))
    parser.add_argument("--fail-under", type=percentage, metavar="0..100", help=say(_FAIL_UNDER))
    parser.add_argument("--practice", metavar="ID", help=say(_PRACTICE))
    parser.add_argument("--number", type=int, metavar="N", help=say(_NUMBER))
    parser.add_argument("--solution", action="store_true", help=say(_SOLUTION))
    return parser


def percentage(text: str) -> float:
    if not 0 <= (value := float(text)) <= 100:
        raise ValueError(text)
    return value


def _show(result: Result) -> None:
    try:
        from reports.terminal import print_result
    except ImportError:
        print(spelt_for(plain_report(result), sys.stdout.encoding or "utf-8"))
    else:
        print_result(result.model_dump(mode="json"))
