"""The autograder's zip: two scripts, the assignment with its seed, and this very copy of optgrade."""

import importlib.util
import json
from collections.abc import Iterator
from importlib import metadata
from importlib.resources import files
from pathlib import Path

from grader.authoring.assignment.bindings import BINDINGS_FILE
from grader.authoring.assignment.loading import ASSIGNMENT_FILE, SEED_FILE, Assignment
from grader.ci.gradescope.lateness import packed_policy
from grader.ci.gradescope.roster import ROSTER_FILE, packed_roster
from grader.key.fingerprint import GROUP, exercise_packages
from grader.storage import zip_of
from grader.version import __version__

_PACKAGES = ("grader", "reports", "reference")
_UNNEEDED = ("nbconvert", "nbformat", "pytest", "python-calamine", "typer")


def autograder_zip(assignment: Assignment, visibility: str) -> bytes:
    own = files("grader.ci.gradescope")
    # Read as text, the scripts have Unix line ends even where Git gave them Windows's.
    texts = {name: own.joinpath(name).read_text("utf-8") for name in ("setup.sh", "run_autograder")}
    texts |= {
        "requirements.txt": _requirements()
        + "".join(f"{name}\n" for name in assignment.settings.requirements),
        "autograder.json": json.dumps({"format": 1, "visibility": visibility} | packed_policy(assignment)[0]),
        ROSTER_FILE: json.dumps(packed_roster(assignment)),
        f"assignment/{SEED_FILE}": assignment.seed(),
        **{f"assignment/{name}": source for name, source in assignment.plugins.items()},
        **_distribution(),
    }
    contents = {name: text.encode() for name, text in texts.items()}
    contents[f"assignment/{ASSIGNMENT_FILE}"] = assignment.path.read_bytes()
    if assignment.source:
        contents |= {f"assignment/{name}": data for name, data in assignment.source.contents.items()}
    if (bindings := assignment.folder / BINDINGS_FILE).exists():
        contents[f"assignment/{BINDINGS_FILE}"] = bindings.read_bytes()
    for package in (*_PACKAGES, *exercise_packages()):
        contents |= {f"packages/{name}": path.read_bytes() for name, path in _files_of(package)}
    return zip_of(contents)


def _requirements() -> str:
    """NumPy and SciPy keep their major version, which decides what students' code may use."""
    declared = metadata.requires("optgrade") or []
    needed = [line for line in declared if "extra ==" not in line and not line.startswith(_UNNEEDED)]
    needed += [f"{name}=={metadata.version(name).partition('.')[0]}.*" for name in ("numpy", "scipy")]
    return "".join(f"{line}\n" for line in needed)


def _distribution() -> dict[str, str]:
    """Just enough of an installation for the exercises to be found."""
    folder = f"packages/optgrade-{__version__}.dist-info"
    entries = "".join(f"{entry.name} = {entry.value}\n" for entry in metadata.entry_points(group=GROUP))
    return {
        f"{folder}/METADATA": f"Metadata-Version: 2.1\nName: optgrade\nVersion: {__version__}\n",
        f"{folder}/entry_points.txt": f"[{GROUP}]\n{entries}",
    }


def _files_of(package: str) -> Iterator[tuple[str, Path]]:
    spec = importlib.util.find_spec(package)
    if spec and spec.origin and spec.submodule_search_locations is None:
        yield Path(spec.origin).name, Path(spec.origin)
    for root in (spec and spec.submodule_search_locations) or ():
        for path in Path(root).rglob("*"):
            parts = path.relative_to(root).parts
            if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in parts):
                yield "/".join((package, *parts)), path
