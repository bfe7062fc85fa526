"""What student code may read: the interpreter and installed libraries, but no exercise and no solution."""

import contextlib
import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

SOLUTION_PACKAGES = frozenset({"reference", "exercises"})

_GRADER = Path(__file__).resolve().parents[2]
_SITE_FOLDERS = ("site-packages", "dist-packages")
_SYSTEM = (
    *("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/usr/share/zoneinfo", "/nix/store"),
    *("/etc/ld.so.cache", "/etc/localtime", "/dev/urandom", "/proc/cpuinfo", "/sys/devices/system/cpu"),
)


@dataclass(frozen=True)
class AllowList:
    readable: tuple[Path, ...]
    """Files and whole folders."""
    hidden_packages: frozenset[str]


def adopt_search_path(owners_path: Sequence[str]) -> AllowList:
    """Put on `sys.path` the owner's folders that hold installed libraries, and no other."""
    standard = [Path(entry).resolve() for entry in sys.path]
    candidates = dict.fromkeys(Path(entry).resolve() for entry in owners_path)
    folders = [path for path in candidates if path not in standard and _holds_libraries(path)]
    sys.path += map(str, folders)
    sys.meta_path.append(_UnlistedFolderFinder([*standard, *folders]))

    hidden_packages = SOLUTION_PACKAGES.union(*map(_plug_in_packages, folders)) - {"grader", "__pycache__"}
    homes = [*folders, _GRADER.parent]
    hidden = [(home / name).resolve() for home in homes for name in hidden_packages if (home / name).exists()]
    compiled = [f"__pycache__/{Path(name).stem}.*" for name in hidden_packages]
    hidden += [path for folder in folders for pattern in compiled for path in folder.glob(pattern)]
    # Another installation of the grader may sit among the interpreter's own packages.
    other_sites = [folder / name for folder in standard for name in _SITE_FOLDERS]
    other_sites += [
        Path("/usr/lib/python3/dist-packages"),
        *Path("/usr/local/lib").glob("python*/*-packages"),
    ]
    closed = [*hidden, *folders, *(site.resolve() for site in other_sites if site.exists())]

    native = [Path(sys.base_prefix, "lib"), *map(Path, _SYSTEM)]
    native += [Path(entry) for entry in os.environ.get("LD_LIBRARY_PATH", "").split(":") if entry[:1] == "/"]
    readable = [path for root in (*standard, *native) for path in _around(root, closed)]
    readable += [
        path for folder in folders for entry in _libraries(folder) for path in _around(entry, hidden)
    ]
    return AllowList(
        tuple(dict.fromkeys([*readable, _GRADER])), frozenset(Path(n).stem for n in hidden_packages)
    )


def _holds_libraries(folder: Path) -> bool:
    return folder.is_dir() and (folder.name in _SITE_FOLDERS or any(folder.glob("*.dist-info")))


def _libraries(folder: Path) -> list[Path]:
    """In a folder that may also hold someone's own files, only what an installer put there."""
    if folder.name in _SITE_FOLDERS:
        return list(folder.iterdir())
    return [folder / name for record in folder.glob("*.dist-info") for name in _installed_names(record)]


def _installed_names(record: Path) -> set[str]:
    try:
        lines = (record / "RECORD").read_text("utf-8", "replace").splitlines()
    except OSError:
        return set()
    return {line.partition(",")[0].partition("/")[0] for line in lines} - {"", ".", ".."}


def _plug_in_packages(folder: Path) -> set[str]:
    """An installed collection of exercises holds solutions too."""
    names: set[str] = set()
    for record in folder.glob("*.dist-info"):
        with contextlib.suppress(OSError):
            if b"[optgrade.exercises]" in (record / "entry_points.txt").read_bytes():
                names |= _installed_names(record)
    return names


def _around(root: Path, closed: list[Path]) -> Iterator[Path]:
    """The largest pieces of `root` that hold nothing closed."""
    yield from map(Path, _pieces(os.path.realpath(root), tuple(f"{path}{os.sep}" for path in closed)))


def _pieces(root: str, closed: tuple[str, ...]) -> Iterator[str]:
    prefix = root.rstrip(os.sep) + os.sep
    if prefix.startswith(closed):
        return
    if not any(path.startswith(prefix) for path in closed):
        yield root
        return
    with contextlib.suppress(OSError), os.scandir(root) as entries:
        for entry in entries:
            if not entry.is_symlink():
                yield from _pieces(entry.path, closed)
            elif entry.is_file():
                yield from _pieces(os.path.realpath(entry), closed)


class _UnlistedFolderFinder:
    """Python finds packages by listing their folder, which is refused. This one asks for them by name."""

    def __init__(self, folders: list[Path]) -> None:
        self._folders = folders

    def find_spec(
        self, name: str, path: object, target: object = None
    ) -> importlib.machinery.ModuleSpec | None:
        if path is not None:
            return None
        files = [f"{name}/__init__.py", *(name + suffix for suffix in importlib.machinery.all_suffixes())]
        # Unlike `Path.is_file`, this does not raise on a name that is too long.
        found = next(filter(os.path.isfile, (f / file for f in self._folders for file in files)), None)
        return importlib.util.spec_from_file_location(name, found) if found else None
