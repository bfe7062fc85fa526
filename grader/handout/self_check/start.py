"""The `__main__.py` of the handout's runtime: `_optgrade terminal|cell HANDOUT [ARGUMENT...]`."""

import gc
import importlib
import importlib.util
import io
import json
import sys
from pathlib import Path

from grader.errors import InputError
from grader.sandbox.runner import Sandbox, SandboxError
from grader.startup import prepare_process
from grader.text import Language, Text, set_language

_REQUIRED = ("numpy", "psutil", "pydantic")
_LACKING = Text(
    "The self-check needs {packages}. Run this, then try again:\n\n    {pip} install {wanted}",
    "La autoevaluación necesita {packages}. Ejecuta esto y prueba de nuevo:\n\n    {pip} install {wanted}",
)
_CANNOT_RUN = Text(
    "The self-check cannot run your code on this computer: {error}",
    "La autoevaluación no puede ejecutar tu código en este equipo: {error}",
)


def main(runtime: Path, role: str, handout: str, *arguments: str) -> int:
    prepare_process()
    # No installer has compiled this copy, and compiling it anew would be a third of every check.
    sys.dont_write_bytecode = False
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    language: Language = json.loads((runtime / "handout.json").read_bytes())["language"]
    set_language(language)
    try:
        _require([name for name in _REQUIRED if not importlib.util.find_spec(name)], role, language)
        # Started first, the sandbox warms up during the slow imports.
        with Sandbox() as sandbox:
            is_old = importlib.import_module("pydantic").VERSION.startswith("1.")
            _require(["pydantic>=2.7"] * is_old, role, language)
            from grader.handout.self_check import terminal
            from grader.handout.self_check.practice import Practice

            practice = Practice.load(runtime, Path(handout), sandbox)
            if role != "cell":
                return terminal.run(practice, arguments)
            from grader.handout.self_check import cell

            return cell.run(practice)
    except InputError as error:
        print(error, file=sys.stderr)
    except SandboxError as error:
        print(_CANNOT_RUN.format(error=error).into(language), file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    finally:
        # Spares the interpreter a last search for garbage.
        gc.freeze()
    return 2


def _require(lacking: list[str], role: str, language: Language) -> None:
    if lacking:
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        pip = "%pip" if role == "cell" else f"{python} -m pip"
        wanted = " ".join(name if name.isalnum() else f'"{name}"' for name in lacking)
        raise InputError(_LACKING.format(packages=", ".join(lacking), pip=pip, wanted=wanted).into(language))


if __name__ == "__main__":
    sys.exit(main(Path(__file__).parent, *sys.argv[1:]))
