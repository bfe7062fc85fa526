"""The `optgrade` command. Only the module of the command that is run is imported."""

import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from grader.cli.console import complain
from grader.errors import InputError, SandboxError
from grader.startup import prepare_process
from grader.version import __version__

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
    "override": "grader.cli.override:override",
    "match": "grader.cli.record:match",
    "history": "grader.cli.record:history",
    "export moodle": "grader.cli.export:moodle",
    "export moodle-feedback": "grader.cli.export:moodle_feedback",
    "export canvas": "grader.cli.export:canvas",
    "export canvas-feedback": "grader.cli.export:canvas_feedback",
    "export gradescope": "grader.cli.gradescope:gradescope",
    "serve": "grader.cli.serve:serve",
}
"""The words of each command, and its typer function. `--help` imports them all, so each imports late."""

_GROUPS = {"export": "Write grades and feedback in the form that another system takes."}
_BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141


def main() -> NoReturn:
    _prepare_process()
    try:
        try:
            _application(sys.argv[1:])(sys.argv[1:], prog_name="optgrade")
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
            f"{error.object}: this system's encoding, {error.encoding}, lacks its letters. Set PYTHONUTF8=1."
        )
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}.")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(_BAD_INPUT)


def _prepare_process() -> None:
    prepare_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _application(arguments: Sequence[str]) -> typer.Typer:
    application = _group("Grade a course in nonlinear optimization. `optgrade demo` shows what it does.")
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
        typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass
