"""Checks your work on the public cases. / Comprueba tu trabajo con los casos públicos.

Terminal:        python check.py [FILE]
Jupyter, Colab:  from check import check
                 check(my_function)
To debug / Para depurar:  from check import public_case
                          my_function(*public_case("exercise", 1))
"""

# Any Python 3 must be able to read this file, if only to say that it is too old.
# ruff: noqa: E402, PTH100, PTH120, UP036
import os
import sys

_HERE = os.path.dirname(os.path.abspath(__file__))
_IS_COMMAND = __name__ == "__main__" and "IPython" not in sys.modules
if _IS_COMMAND:
    # A student's own `random.py` or `numpy.py` must not take the library's place.
    sys.path.sort(key=lambda entry: os.path.realpath(entry) == os.path.realpath(_HERE))

import atexit
import importlib
import importlib.util
from pathlib import Path
from typing import Any

_KERNEL = "_optgrade_kernel"
_TOO_OLD = "check.py needs Python 3.11 or newer.\ncheck.py necesita Python 3.11 o posterior."
_INCOMPLETE = (
    "check.py needs the handout's folder _optgrade, or a sound _optgrade.zip, beside it.\n"
    "check.py necesita a su lado la carpeta _optgrade del material, o un _optgrade.zip completo."
)
_unpacked = []  # type: list[Path]


class _Unusable(Exception):
    pass


def check(work: object = None, exercise: "str | None" = None) -> None:
    """Show the report on a function, on a file, or with no argument on all that you have defined.

    Muestra el informe de una función, de un archivo o, sin argumentos, de todo lo que has definido.
    """
    _show("show_report", work, exercise)


def practice(problem: str, number: "int | None" = None, solution: bool = False) -> None:
    """Show a by-hand problem with other numbers, and with `solution=True` its worked solution.

    Muestra un problema a mano con otros datos y, con `solution=True`, su solución paso a paso.
    """
    _show("show_twin", problem, number, solution)


def public_case(exercise: object, number: int = 1) -> Any:
    """The arguments of a public case, to run it yourself: `bfgs(*public_case("bfgs", 1))`.

    Los argumentos de un caso público, para ejecutarlo tú: `bfgs(*public_case("bfgs", 1))`.
    """
    runtime = _runtime()
    return _kernel(runtime, "cases").public_case(runtime, Path(_HERE), exercise, number)


def _show(function: str, *arguments: object) -> None:
    try:
        runtime = _runtime()
    except _Unusable as reason:
        print(reason, file=sys.stderr)
        return
    getattr(_kernel(runtime, "checking"), function)(runtime, Path(_HERE), *arguments)


def _kernel(runtime: Path, module: str) -> Any:
    if _KERNEL not in sys.modules:
        spec = importlib.util.spec_from_file_location(_KERNEL, runtime / "grader/handout/kernel/__init__.py")
        assert spec
        sys.modules[_KERNEL] = importlib.util.module_from_spec(spec)
    return importlib.import_module(_KERNEL + "." + module)


def _runtime() -> Path:
    if sys.version_info < (3, 11):
        raise _Unusable(_TOO_OLD)
    folder = Path(_HERE, "_optgrade")
    if (folder / "__main__.py").is_file():
        return folder
    if not _unpacked:
        _unpacked.append(_unpack(folder.with_suffix(".zip")))
    return _unpacked[0]


def _unpack(archive: Path) -> Path:
    """Colab takes uploads of files, but not of folders."""
    import shutil
    import tempfile
    import zipfile

    folder = Path(tempfile.mkdtemp(prefix="optgrade-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    try:
        with zipfile.ZipFile(archive) as opened:
            opened.extractall(folder)
    except (OSError, zipfile.BadZipFile):
        raise _Unusable(_INCOMPLETE) from None
    return folder


def _run_command() -> None:
    import runpy

    try:
        runtime = _runtime()
    except _Unusable as reason:
        print(reason, file=sys.stderr)
        sys.exit(2)
    sys.argv[1:1] = ["terminal", _HERE]
    runpy.run_path(str(runtime), run_name="__main__")


if _IS_COMMAND:
    _run_command()
elif __name__ == "__main__":
    # Spyder's Run button, or `%run check.py`.
    check(sys.argv[1] if sys.argv[1:] else _HERE)
