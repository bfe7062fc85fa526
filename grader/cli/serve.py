"""`optgrade serve`: the web service."""

import contextlib
import importlib.util
import logging
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn
from grader.errors import InputError

if TYPE_CHECKING:
    from grader.service.state import Service

_EXTRA = ("fastapi", "uvicorn", "python_multipart")


def serve(
    assignments: Annotated[
        list[Path], typer.Argument(metavar="ASSIGNMENT", help="Each is an assignment.toml, or its folder.")
    ],
    roster: Annotated[Path, typer.Option(metavar="CSV", help="The students, with the columns id and name.")],
    data: Annotated[Path, typer.Option(metavar="DIR", help="Where tokens, uploads and results are kept.")],
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free one.")] = 8000,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    url: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="The address that students use, for their links.")
    ] = None,
    jobs: options.Jobs = None,
    max_upload_mb: Annotated[
        float, typer.Option(min=0.01, max=128, metavar="MB", help="Of one upload.")
    ] = 16,
    replace_token: Annotated[
        str | None, typer.Option(metavar="ID", help="First give a student, or `instructor`, a new token.")
    ] = None,
    allow_uncontained: Annotated[
        bool, typer.Option("--allow-uncontained", help="Serve even if code cannot be fully contained.")
    ] = False,
) -> None:
    """Let students upload in a browser, and grade at once.

    The first start writes everyone's personal link to DIR/tokens.csv.
    """
    if not all(map(importlib.util.find_spec, _EXTRA)):
        raise InputError(
            'serve needs FastAPI and uvicorn. In your clone of optgrade: pip install ".[service]"'
        )
    _require_containment(allow_uncontained)

    from grader.service import starting

    def announce(address: str, service: "Service") -> None:
        for offering in service.offerings.values():
            say(f"{offering.name}: {offering.title}, for {len(offering.students)} on the roster.")
            attempts = service.attempts.of_class(offering.name)
            for warning in (*offering.warnings, *service.unowned(offering, attempts)):
                warn(warning)
            if outdated := sum(map(offering.is_outdated, attempts)):
                warn(
                    f"attempts graded by an earlier optgrade, or before the assignment changed: {outdated}. "
                    "Their results stand until you choose `Reload and regrade` on the class page."
                )
        if not url and not address.startswith(("http://127.", "http://[::1]")):
            warn("tokens will cross the network unencrypted. Use a TLS proxy, and name it with --url.")
        if service.tokens.path.exists():
            say(f"Personal links, yours in the row `instructor`: {service.tokens.path.absolute()}")
        say(f"Serving at {address}. Ctrl-C stops it.")
        sys.stdout.flush()

    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("optgrade.service").setLevel(logging.INFO)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    chosen = starting.Options(
        assignments=assignments,
        roster=roster,
        data=data,
        host=host,
        port=port,
        url=url,
        jobs=jobs,
        upload_megabytes=max_upload_mb,
        replace_token=replace_token,
    )
    if sys.stdout.isatty():
        say("Preparing the answer keys...")
    with contextlib.suppress(KeyboardInterrupt):
        starting.serve(chosen, announce)


def _require_containment(is_waived: bool) -> None:
    from grader.sandbox.protections import DESCRIPTIONS, missing_protections

    if lacks := " ".join(DESCRIPTIONS[name].en for name in missing_protections()):
        if not is_waived:
            raise InputError(
                f"this machine cannot contain the students' code. {lacks} Serve from Linux with Landlock "
                "and seccomp, or pass --allow-uncontained if you trust everyone on the roster."
            )
        warn(f"the students' code is not fully contained. {lacks}")
