"""The oracles and checks that hold the mathematics of an exercise. Each is blanked, or else warned of."""

import ast
from dataclasses import dataclass

from grader.handout.embedded_classes import traits_of
from grader.key.model import Key


@dataclass(frozen=True)
class SolutionLeak:
    exercises: tuple[str, ...]
    file: str
    definition: str
    needed_by: tuple[str, ...]
    """The parameters and classes whose exercises cannot be checked without it."""


_REGIONS = "grader/problems/feasible_sets.py"
LEAKS = (
    SolutionLeak(
        ("wolfe", "strong_wolfe"), "grader/problems/line_search.py", "strong_wolfe_step", ("line_search",)
    ),
    SolutionLeak(("project_box",), _REGIONS, "Box.project", ("Box",)),
    SolutionLeak(("project_ball",), _REGIONS, "Ball.project", ("Ball",)),
    SolutionLeak(("project_simplex",), _REGIONS, "Simplex.project", ("Simplex",)),
    SolutionLeak(("kkt_residuals",), "grader/checks/kkt.py", "residuals", ("Kkt", "residuals")),
    SolutionLeak(
        ("max_affine_subgradient",), "grader/problems/nonsmooth.py", "MaxAffine.gradient", ("MaxAffine",)
    ),
)


def withhold(files: dict[str, str], key: Key) -> list[str]:
    """Blank in `files` what would give an exercise away. Returns a warning for each that must stay."""
    traits = {exercise.id: traits_of(exercise) for exercise in key.exercises}
    warnings = []
    for leak in LEAKS:
        revealed = [name for name in leak.exercises if name in traits]
        if not revealed or leak.file not in files:
            continue
        if users := [name for name, own in traits.items() if own.intersection(leak.needed_by)]:
            warnings.append(
                f"The handout gives away {_listed(revealed)}: the self-check of {_listed(users)} needs "
                f"`{leak.definition}`, which students can read in _optgrade/{leak.file}. "
                f"To avoid it, set {_listed(revealed)} in an earlier assignment."
            )
        else:
            files[leak.file] = blanked(files[leak.file], leak.definition)
    return warnings


def blanked(source: str, definition: str) -> str:
    """Without the body of this function, or `Class.method`."""
    node: ast.Module | ast.ClassDef | ast.FunctionDef = ast.parse(source)
    for name in definition.split("."):
        [node] = (n for n in node.body if isinstance(n, ast.ClassDef | ast.FunctionDef) and n.name == name)
    lines, first, last = source.split("\n"), node.body[0], node.body[-1]
    lines[first.lineno - 1 : last.end_lineno] = [" " * first.col_offset + "raise NotImplementedError"]
    return "\n".join(lines)


def _listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)
