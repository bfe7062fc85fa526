"""Finds the files of `grader` and `reports` that some modules need, by following their imports."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from grader.analysis.scopes import imports_of

PACKAGES = ("grader", "reports")

_ROOT = Path(__file__).resolve().parents[2]
_DATA_SUFFIXES = {".html", ".css", ".po"}


def files_needed(modules: Iterable[str]) -> dict[str, str]:
    """Text by relative path. Imports inside functions count, and so do the templates of a package."""
    files: dict[str, str] = {}
    pending = list(modules)
    while pending:
        module = pending.pop()
        path = _file_of(module)
        if path is None or _relative(path) in files:
            continue
        text = files[_relative(path)] = path.read_text("utf-8")
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        pending += [module.rpartition(".")[0], *imports_of(text, package)]
        if path.stem == "__init__":
            files |= {_relative(file): file.read_text("utf-8") for file in _data_in(path.parent)}
    return dict(sorted(files.items()))


def _file_of(module: str) -> Path | None:
    *folders, name = module.split(".")
    if [*folders, name][0] not in PACKAGES:
        return None
    folder = _ROOT.joinpath(*folders)
    # Listed, since on Windows and macOS the class `Text` would be found as `text.py`.
    listed = {entry.name for entry in folder.iterdir()} if folder.is_dir() else set()
    if f"{name}.py" in listed:
        return folder / f"{name}.py"
    package = folder / name / "__init__.py"
    return package if name in listed and package.is_file() else None


def _data_in(package: Path) -> Iterator[Path]:
    for entry in package.iterdir():
        if entry.suffix in _DATA_SUFFIXES:
            yield entry
        elif entry.is_dir() and not (entry / "__init__.py").exists():
            yield from _data_in(entry)


def _relative(path: Path) -> str:
    return path.relative_to(_ROOT).as_posix()
