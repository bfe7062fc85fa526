"""The `optgrade` command. Only the module of the command that is run is imported."""

import gc
import importlib
import io
import os
import sys
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, NoReturn

import typer

from grader.cli.console import complain
from grader.cli.help import helps, parser_error, put_into_spanish
from grader.cli.options import LanguageOption
from grader.errors import InputError, SandboxError
from grader.language import language_for
from grader.library_messages import os_reason
from grader.startup import prepare_process
from grader.text import current_language, set_language, tr
from grader.version import __version__
from reports.wording.characters import spelt_for

COMMANDS = {
    "demo": "grader.cli.demo:demo",
    "list": "grader.cli.listing:list_exercises",
    "show": "grader.cli.show:show",
    "check": "grader.cli.check:check",
    "practice": "grader.cli.practice:practice",
    "init": "grader.cli.init:init",
    "import": "grader.cli.importing:import_notebook",
    "validate": "grader.cli.validate:validate",
    "release": "grader.cli.release:release",
    "grade": "grader.cli.grade:grade",
    "identify": "grader.cli.identify:identify",
    "review": "grader.cli.review:review",
    "override": "grader.cli.override:override",
    "match": "grader.cli.record:match",
    "term": "grader.cli.term:term",
    "history": "grader.cli.record:history",
    "export moodle": "grader.cli.export:moodle",
    "export moodle-feedback": "grader.cli.export:moodle_feedback",
    "export canvas": "grader.cli.export:canvas",
    "export canvas-feedback": "grader.cli.export:canvas_feedback",
    "export gradescope": "grader.cli.gradescope:gradescope",
    "serve": "grader.cli.serve:serve",
}
"""The words of each command, and its typer function. `--help` imports them all, so each imports late."""

_GROUPS = {
    "": helps(
        "Grade a course in nonlinear optimization. `optgrade demo` shows what it does.",
        "Califica un curso de optimización no lineal. `optgrade demo` muestra lo que hace.",
    ),
    "export": helps(
        "Write grades and feedback in the form that another system takes.",
        "Exporta calificaciones y comentarios a otro sistema.",
    ),
}
_BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141


def main() -> NoReturn:
    _prepare_process()
    set_language(language_for(sys.argv[1:]))
    try:
        _run_and_report(sys.argv[1:])
    finally:
        set_language(None)


def _run_and_report(arguments: list[str]) -> NoReturn:
    try:
        try:
            sys.exit(_run(arguments))
        except SystemExit as ended:
            # typer and rich answer a closed pipe with status 1, which here means a wrong solution.
            if isinstance(ended.__context__, BrokenPipeError):
                raise BrokenPipeError from None
            raise
        finally:
            sys.stdout.flush()
            # Spares the interpreter a last search for garbage.
            gc.freeze()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(_BROKEN_PIPE)
    except (InputError, SandboxError) as error:
        complain(str(error))
    except UnicodeEncodeError as error:
        complain(
            tr(
                f"{error.object}: this system's encoding, {error.encoding}, lacks its letters. Set "
                "PYTHONUTF8=1.",
                f"{error.object}: la codificación de este sistema, {error.encoding}, no tiene esas letras. "
                "Define PYTHONUTF8=1.",
            )
        )
    except OSError as error:
        complain(f"{error.filename}: {os_reason(error)}." if error.filename else f"{os_reason(error)}.")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(_BAD_INPUT)


def _run(arguments: list[str]) -> int:
    """The exit status. The parser's errors are shown here, so that they can be reworded."""
    root = typer.main.get_command(_application(arguments))
    language_option = next(option for option in root.params if option.name == "language")
    language_option.expose_value = False
    for command in _commands(root):
        if all(option.name != "language" for option in command.params):
            command.params.append(language_option)
        if current_language() == "es":
            put_into_spanish(command)
    try:
        return int(root.main(arguments, prog_name="optgrade", standalone_mode=False) or 0)
    except typer.Abort:
        print(tr("Aborted!", "Cancelado."), file=sys.stderr)
        return 1
    except Exception as error:
        # The class of these errors is click's or typer's own, by the version.
        if not (hasattr(error, "show") and hasattr(error, "exit_code")):
            raise
        error.show(shown := io.StringIO())
        sys.stderr.write(spelt_for(parser_error(shown.getvalue()), sys.stderr.encoding or "utf-8"))
        return int(error.exit_code)


def _commands(command: Any) -> Iterator[Any]:
    yield command
    for member in getattr(command, "commands", {}).values():
        yield from _commands(member)


def _prepare_process() -> None:
    prepare_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _application(arguments: Sequence[str]) -> typer.Typer:
    application = _group(_GROUPS[""])
    application.callback()(_options)
    asked = {words: home for words, home in COMMANDS.items() if [words.split()[0]] == arguments[:1]}
    groups = {"": application}
    for words, home in (asked or COMMANDS).items():
        group, _, name = words.rpartition(" ")
        if group not in groups:
            groups[group] = _group(_GROUPS[group])
            application.add_typer(groups[group], name=group)
        module, _, function = home.partition(":")
        groups[group].command(name)(getattr(importlib.import_module(module), function))
    return application


def _group(description: str) -> typer.Typer:
    return typer.Typer(
        help=description,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )


def _show_version(asked: bool) -> None:
    if asked:
        print(f"optgrade {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            help=helps("Show the version and exit.", "Muestra la versión y termina."),
            callback=_show_version,
            is_eager=True,
        ),
    ] = False,
    language: LanguageOption = None,
) -> None:
    pass
