"""`optgrade release`: the students' handout."""

from pathlib import Path
from typing import Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn


def release(
    assignment: options.AssignmentPath,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where the handout goes.")],
) -> None:
    """Write the students' handout: a notebook, a script and a self-check.

    It holds no reference code, hidden case or seed. Files that someone has changed are never overwritten.
    """
    from grader.authoring.assignment.loading import load_assignment
    from grader.handout.contents import handout_of
    from grader.handout.folder import write_handout
    from grader.key.cache import key_for

    loaded = load_assignment(assignment)
    handout = handout_of(key_for(loaded, public=True), loaded.plugins)
    for warning in (*handout.warnings, *write_handout(handout.files, out, loaded)):
        warn(warning)
    say(f"Wrote the handout to {out}. Give the students the whole folder; its README.md tells them the rest.")
