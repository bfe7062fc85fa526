"""The data files of source notebooks: those that the assignment lists, or else those that the cells name."""

import fnmatch
import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path, PurePosixPath

from grader.authoring.source.markers import has_markers
from grader.authoring.source.reading import SourceNotebook
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.submissions.formats import decode
from grader.text import tr

MOST_BYTES = 64 << 20
MOST_FILES = 1000

_MOST_LISTED = 5000
_NEVER_DATA = {
    *("assignment.toml", "secret.seed", "bindings.toml", "autotests.yml", "check.py", "readme.md"),
    *("requirements.txt", "roster.csv", "extensions.csv", "overrides.csv", "teams.csv"),
}
_QUOTED = re.compile(r"""["']([^"'\n]{1,200})["']""")
_WRITER = re.compile(r"""\b(to_\w+|save\w*|imsave)\(\s*["'][^"'\n]*$""")
_WRITING_MODE = re.compile(r"""["']\s*,\s*(mode\s*=\s*)?["']w""")
_IMPORT = re.compile(r"^[ \t]*(?:from +([\w.]+) +import|import +([\w., ]+)|%run +(?:-\w +)*([\w/]+))", re.M)


def listed_files(folder: Path, names: Iterable[str], key: str) -> dict[str, bytes]:
    """A folder stands for all that it holds."""
    found: dict[str, bytes] = {}
    for name in names:
        path = folder / name.replace("\\", "/")
        if not Path(os.path.normpath(path)).is_relative_to(os.path.normpath(folder)):
            raise InputError(
                tr(
                    f"`{key}` names {name!r}, which is outside {folder}.",
                    f"`{key}` nombra {name!r}, que está fuera de {folder}.",
                )
            )
        if not path.exists():
            raise InputError(
                tr(
                    f"`{key}` names {name!r}, and there is no such file beside it.",
                    f"`{key}` nombra {name!r}, y no hay tal archivo en su carpeta.",
                )
            )
        for file in _walk(path) if path.is_dir() else [path]:
            if file.stat().st_size + sum(map(len, found.values())) > MOST_BYTES or len(found) == MOST_FILES:
                raise InputError(
                    tr(
                        f"`{key}` comes to over {MOST_BYTES >> 20} MB or {MOST_FILES} files.",
                        f"`{key}` pasa de {MOST_BYTES >> 20} MB o de {MOST_FILES} archivos.",
                    )
                )
            found[Path(os.path.relpath(file, folder)).as_posix()] = read_bytes(file)
    return found


def why_secret(name: str, data: bytes) -> str:
    """Why this file cannot be handed out, or nothing."""
    if name.lower() in _NEVER_DATA or PurePosixPath(name).name == "secret.seed":
        return tr(
            "is the assignment's own, or has the name of one of the handout's files",
            "es de la propia tarea, o se llama como un archivo del material",
        )
    is_code = name.lower().endswith((".py", ".ipynb"))
    if is_code and (has_markers(decode(data)) or re.search(rb'"solution"\s*:\s*true', data)):
        return tr("has marked solutions or tests", "tiene soluciones o pruebas marcadas")
    return ""


def files_beside(folder: Path, others: Collection[str] = ()) -> list[str]:
    """Those that may be data."""
    names = (file.relative_to(folder).as_posix() for file in _walk(folder))
    return [n for n in names if n.lower() not in _NEVER_DATA and n not in others and not n.endswith(".ipynb")]


def named_files(
    folder: Path, sources: Sequence[SourceNotebook], others: Collection[str]
) -> tuple[list[str], list[str]]:
    """Those to hand out, and those that only a solution's imports and images or a hidden test name."""
    names = files_beside(folder, others)
    shown, solved, secret = [], [], []
    for source in sources:
        draft = source.draft
        tests = [test for question in draft.questions for test in question.tests]
        shown += [*(cell.text for cell in draft.cells), *(test.public_code for test in tests)]
        solved += source.code()
        secret += [test.code for test in tests]
    handed_out = [*stated_files(sources, "files"), *stated_files(sources, "student_files")]
    stated = {name for name in names if _is_within(name, handed_out)}
    withheld = {name for name in names if _is_within(name, stated_files(sources, "autograder_files"))}
    public = stated | _named(folder, names, shown)
    # The data that a solution reads, its author expects students to read.
    public |= {name for name in _named(folder, names, solved) if not name.endswith(".py")}
    code = "\n".join(solved)
    made = {name for name in names if _is_first_written(name, code)} - stated
    public -= withheld | made
    public = {
        name for name in public if not (name.endswith(".py") and why_secret(name, read_bytes(folder / name)))
    }
    hidden = (withheld | _named(folder, names, [*shown, *solved, *secret])) - public - made
    return sorted(public), sorted(hidden)


def stated_files(sources: Sequence[SourceNotebook], key: str) -> list[str]:
    """A list of Otter's `ASSIGNMENT CONFIG`."""
    values = (source.draft.config.get(key) or [] for source in sources)
    return [str(name) for value in values for name in (value if isinstance(value, list) else [value])]


def _named(folder: Path, names: Sequence[str], texts: Iterable[str]) -> set[str]:
    """By its name, its folder's, a pattern such as `data{i}.csv`, or an import; also through a module."""
    found: set[str] = set()
    text = "\n".join(texts)
    while text:
        quoted = {re.sub(r"^\./|/+$", "", string) for string in _QUOTED.findall(text)}
        patterns = [re.sub(r"\{[^}]*\}|%\d*[ds]", "*", q) for q in quoted if re.search(r"[{*%].*\.\w+$", q)]
        patterns = [pattern for pattern in patterns if not pattern.startswith("*.") or pattern in quoted]
        modules = {
            m.strip().split(" ")[0] for parts in _IMPORT.findall(text) for m in "".join(parts).split(",")
        }
        packages = {module.partition(".")[0] for module in modules}
        new = {
            name
            for name in names
            if name not in found
            if _mentions(text, name, names)
            or any(fnmatch.fnmatchcase(name, pattern) for pattern in patterns)
            or (
                _is_within(name, quoted)
                and not any(_mentions(text, n, names) for n in _siblings(name, names))
            )
            or (name.endswith(".py") and name.partition("/")[0].removesuffix(".py") in packages)
        }
        found |= new
        text = "\n".join(decode(read_bytes(folder / name)) for name in new if name.endswith(".py"))
    return found


def _mentions(text: str, name: str, names: Sequence[str]) -> bool:
    """A file in a folder may be named in two pieces, which the code joins."""
    folder, _, last = name.rpartition("/")
    if "." not in last or (last not in text and last.replace(" ", "%20") not in text):
        return False

    def says(words: str) -> bool:
        spelt = re.escape(words).replace("/", r"[/\\]+").replace(r"\ ", "(?: |%20)")
        return bool(re.search(rf"(?<![\w-]){spelt}(?![\w-])", text))

    return says(name) or (last not in names and says(last) and says(folder.partition("/")[0]))


def _is_first_written(name: str, code: str) -> bool:
    """Such a file is the solution's output."""
    before, found, after = code.partition(PurePosixPath(name).name)
    return bool(found and (_WRITER.search(before[-200:]) or _WRITING_MODE.match(after)))


def _siblings(name: str, names: Sequence[str]) -> list[str]:
    return [other for other in names if _is_within(other, [name.partition("/")[0]])]


def _is_within(name: str, places: Iterable[str]) -> bool:
    return any(
        place and f"{name}/".startswith(f"{os.path.normpath(place)}/".replace("\\", "/")) for place in places
    )


def _walk(folder: Path) -> Iterator[Path]:
    """Not into a handout, a graded folder or a virtual environment."""
    count = 0
    for place, folders, names in os.walk(folder):
        if place != str(folder) and {"_optgrade.zip", "gradebook.json", "pyvenv.cfg", "assignment.toml"} & {
            *names
        }:
            folders.clear()
            continue
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__pycache__")))
        yield from (
            Path(place, n) for n in sorted(names) if not n.startswith(".") and Path(place, n).is_file()
        )
        if (count := count + len(names)) > _MOST_LISTED:
            return
