"""Who handed in what, in a class's folder, zip or LMS download. A student's files are read on demand."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from grader.errors import InputError
from grader.feedback import Unreadable
from grader.library_messages import os_reason
from grader.submissions import limits, messages
from grader.submissions.entries import Entry, clean_name, in_archive, is_clutter, on_disk
from grader.submissions.lms_names import Label, Lms, read_labels
from grader.submissions.uploads import Upload, upload_from_entries
from grader.text import tr

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.IGNORECASE)
_CLASS_FOLDER = re.compile(r"submissions|entregas|uploads|students|alumnos|estudiantes|^clas[se]\b", re.I)
_PROJECT_PART = re.compile(r"main|src|lib|tests?|dat(a|os)|util\w*|helpers?|check|template|solu[tc]i[oó]n")
_COPY_NUMBER = re.compile(r"(?<=\S) ?\(\d{1,2}\)$")
_MOST_COPIES = 4
_ID_BYTES = 120
_SAMPLE = 12


@dataclass(frozen=True)
class _Item:
    """A top-level file or folder of the class: a path on disk, or entries of the class's zip."""

    folder: bool
    content: Path | tuple[Entry, ...]

    def entries(self) -> Iterator[Entry]:
        return on_disk(self.content) if isinstance(self.content, Path) else iter(self.content)


@dataclass(frozen=True)
class Handin:
    student: str
    """Safe as a folder name, and unique in the class whatever the letter case."""
    name: str
    lms: Lms | None = None
    lms_id: str | None = None
    lms_folder: str | None = None
    late: bool = False
    lms_file: str | None = None
    """One of the files, as Canvas's download names it."""
    copies: tuple[str, ...] = ()
    """Names such as `ana (1)` that were taken for this student's."""
    items: tuple[tuple[str, _Item], ...] = field(default=(), repr=False, compare=False)

    def read(self) -> Upload:
        entries = (
            entry if item.folder else replace(entry, name=name)
            for name, item in self.items
            for entry in item.entries()
        )
        return upload_from_entries(self.student, self.name, entries)


def find_handins(path: Path, canvas_ids: Collection[str] = ()) -> list[Handin]:
    """Every student under `path`, ordered by id."""
    try:
        items = _list_class(path.absolute())
        if len(items) == 1:
            items = _unwrapped(items, path)
    except OSError as error:
        raise InputError(
            tr(
                f"{path}: cannot be read ({os_reason(error)}).",
                f"{path}: no se puede leer ({os_reason(error)}).",
            )
        ) from None
    except Unreadable:
        raise InputError(
            tr(
                f"{path}: expected a folder, or an undamaged zip, of submissions.",
                f"{path}: se esperaba una carpeta de entregas, o un zip de entregas que no esté dañado.",
            )
        ) from None
    if not items:
        raise InputError(tr(f"{path}: holds no submissions.", f"{path}: no contiene entregas."))
    labels = read_labels(items, canvas_ids)
    owners = _owners({name: _stem(name, item) for name, item in items.items() if name not in labels})
    groups: dict[tuple[str, str], list[str]] = {}
    for name in sorted(items):
        label = labels.get(name)
        if label is None:
            key = ("", owners[name])
        else:
            # In Moodle, a group and a participant may have the same id.
            key = (label.lms, f"{label.id} {label.name}" if label.lms == "moodle" else label.id or "")
        groups.setdefault(key, []).append(name)
    return _with_unique_ids([_handin(owner, names, items, labels) for (_, owner), names in groups.items()])


def _list_class(path: Path) -> dict[str, _Item]:
    if path.is_dir():
        return _list_folder(path, follow_links=True)
    path.stat()
    return _list_entries(in_archive(path, path.name) if path.is_file() else [])


def _list_folder(folder: Path, *, follow_links: bool) -> dict[str, _Item]:
    items: dict[str, _Item] = {}
    for child in sorted(folder.iterdir()):
        if is_clutter(child.name):
            continue
        name = clean_name(child.name).replace("/", "_")
        while name in items:
            name = "_" + name
        if child.is_symlink() and not follow_links:
            items[name] = _Item(False, (Entry(name, 0, messages.LINK),))
        else:
            items[name] = _Item(os.path.isdir(child), child)  # noqa: PTH112 - it never raises
    return items


def _list_entries(entries: list[Entry]) -> dict[str, _Item]:
    grouped: dict[tuple[str, bool], list[Entry]] = {}
    for entry in entries:
        top, slash, rest = entry.name.partition("/")
        if not is_clutter(top):
            group = grouped.setdefault((top, bool(slash)), [])
            if (rest or not slash) and not is_clutter(rest):
                group.append(replace(entry, name=rest or top))
    items: dict[str, _Item] = {}
    for (name, folder), group in grouped.items():
        while name in items:
            name = "_" + name
        items[name] = _Item(folder, tuple(group))
    return items


def _unwrapped(items: dict[str, _Item], path: Path) -> dict[str, _Item]:
    """A lone folder is either the whole class or its only student."""
    [(name, item)] = items.items()
    if read_labels([name]):
        return items
    if not item.folder:
        if isinstance(item.content, Path) and name.lower().endswith(".zip"):
            with suppress(Unreadable):
                inner = _list_class(item.content)
                return inner if read_labels(inner) else items
        return items
    if isinstance(item.content, Path):
        inner = _list_folder(item.content, follow_links=False)
    else:
        inner = _list_entries(list(item.content))
    named_as_class = name == path.stem or _CLASS_FOLDER.search(name)
    return inner if named_as_class or read_labels(inner) or _are_students(inner) else items


def _are_students(items: Mapping[str, _Item]) -> bool:
    """Classmates define the same functions. The files of one project do not, and may import each other."""
    stems = {_stem(name, item): item for name, item in items.items()}
    if len(stems) < 2 or 4 * sum(bool(_PROJECT_PART.fullmatch(s.lower())) for s in stems) >= len(stems):
        return False
    if all(item.folder or name.lower().endswith(".zip") for name, item in items.items()):
        return True
    defined: Counter[bytes] = Counter()
    for stem, item in list(stems.items())[:_SAMPLE]:
        files = upload_from_entries(stem, stem, item.entries()).files.values()
        code = b"\n".join(files)[: limits.FILE_BYTES]
        imported = {name.decode("ascii") for name in re.findall(rb"\b(?:import|from) (\w+)", code)}
        if imported & (stems.keys() - {stem}):
            return False
        defined.update(set(re.findall(rb"def (\w+)", code)))
    return len(stems) > _SAMPLE or any(count > 1 for count in defined.values())


def _stem(name: str, item: _Item) -> str:
    """Without the suffixes of `x.tar.gz` or `x.ipynb.txt`, though `ana.paz.py` keeps its surname."""
    if item.folder:
        return name
    return re.sub(r"(?i)(?<=.)(\.(tar|ipynb|py|zip)( ?\(\d+\))?)+$", "", PurePosixPath(name).stem)


def _owners(stems: Mapping[str, str]) -> dict[str, str]:
    """`x (1)` is a second download of `x`. A long run of such numbers is a class whose files had one name."""
    copies: dict[str, set[str]] = {}
    for stem in stems.values():
        copies.setdefault(_COPY_NUMBER.sub("", stem), set()).add(stem)
    owners = {
        stem: first if len(alike) == 1 or (first in alike and len(alike) <= _MOST_COPIES) else stem
        for first, alike in copies.items()
        for stem in alike
    }
    return {name: owners[stem] for name, stem in stems.items()}


def _handin(owner: str, names: list[str], items: Mapping[str, _Item], labels: Mapping[str, Label]) -> Handin:
    if names[0] not in labels:
        stems = sorted({_stem(name, items[name]) for name in names})
        own = tuple((name, items[name]) for name in names)
        return Handin(safe_id(owner), owner, copies=tuple(stems[1:]), items=own)
    label = labels[names[0]]
    return Handin(
        student=safe_id(f"{safe_id(label.name)}_{label.id}" if label.id else label.name),
        name=label.name,
        lms=label.lms,
        lms_id=label.id,
        lms_folder=label.folder,
        late=any(labels[name].late for name in names),
        lms_file=names[0] if label.lms == "canvas" else None,
        items=tuple((labels[name].file or name, items[name]) for name in names),
    )


def safe_id(name: str) -> str:
    """As the name of a folder on any system."""
    name = re.sub(r'[<>:"/\\|?*]', "_", name).encode("utf-8")[:_ID_BYTES].decode("utf-8", "ignore")
    name = name.strip(". ") or "student"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name


def _with_unique_ids(handins: list[Handin]) -> list[Handin]:
    natural = {handin.student.casefold() for handin in handins}
    unique: dict[str, Handin] = {}
    for handin in handins:
        student, number = handin.student, 1
        while student.casefold() in unique or (number > 1 and student.casefold() in natural):
            number += 1
            student = f"{handin.student}-{number}"
        unique[student.casefold()] = replace(handin, student=student)
    return [unique[key] for key in sorted(unique)]
