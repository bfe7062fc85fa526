"""What a run is about to change that the instructor may not intend."""

import os
from collections.abc import Iterator, Mapping

from grader.course.batch.folder import GRADES_FILE, ClassFolder
from grader.course.record.store import Rules
from grader.text import tr


def precautions(folder: ClassFolder, old: Rules | None, new: Rules) -> tuple[list[str], dict[str, str]]:
    """Warnings, and a new name for each file that is to be set aside."""
    aside = folder.foreign_files()
    warnings = [
        tr(
            f"{folder.path / name} is not as optgrade wrote it. It will be replaced, and kept as {spare}.",
            f"{folder.path / name} no está como lo dejó optgrade. Se reemplazará, y se conservará como "
            f"{spare}.",
        )
        for name, spare in aside.items()
    ]
    if old and is_another_assignment(folder, old, new):
        if (folder.path / GRADES_FILE).is_file():
            aside[GRADES_FILE] = folder.spare_name(GRADES_FILE)
        warnings.append(
            tr(
                "{path} holds the grades of another assignment, {title!r}. Its reports will be replaced, "
                "and its grades kept as {spare}.",
                "{path} tiene las calificaciones de otra tarea, {title!r}. Sus informes se reemplazarán, y "
                "sus calificaciones se conservarán como {spare}.",
                path=folder.path,
                title=old.title or tr("untitled", "sin título"),
                spare=folder.spare_name(GRADES_FILE),
            )
        )
    elif old:
        warnings += _dropped_sheets(folder, old.paths, new.paths)
        if old.seed_mark not in ("", new.seed_mark):
            warnings.append(
                tr(
                    f"The seed is not the one that {folder.path} was graded with, so everyone will be "
                    "graded again on other hidden problems, and scores may change. Look at secret.seed and "
                    "OPTGRADE_SEED.",
                    f"La semilla no es la misma con la que se calificó {folder.path}, así que todos se "
                    "recalificarán con otros problemas ocultos y las puntuaciones pueden cambiar. Revisa "
                    "secret.seed y OPTGRADE_SEED.",
                )
            )
    return warnings, aside


def is_another_assignment(folder: ClassFolder, old: Rules, new: Rules) -> bool:
    """One that was only moved or retitled is the same."""
    path = old.paths.get("assignment", new.paths["assignment"])
    is_elsewhere = path != new.paths["assignment"] and (folder.path.resolve() / path).exists()
    return is_elsewhere and (old.title, old.points.keys()) != (new.title, new.points.keys())


def _dropped_sheets(folder: ClassFolder, old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[str]:
    for kind in ("overrides", "roster"):
        earlier, present = (folder.path.resolve() / paths.get(kind, new[kind]) for paths in (old, new))
        is_replaced = present.exists() and (
            kind == "roster" or present.with_suffix("") == earlier.with_suffix("")
        )
        if earlier != present and earlier.exists() and not is_replaced:
            path = os.path.normpath(earlier)
            yield (
                tr(
                    f"The last run read {path}, and this one does not, so what it says will no longer "
                    f"count. To keep it, pass --{kind} {path}.",
                    f"La vez anterior se leyó {path} y esta vez no, así que lo que dice dejará de contar. "
                    f"Para conservarlo, pasa --{kind} {path}.",
                )
            )
