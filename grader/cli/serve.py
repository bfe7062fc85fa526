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
from grader.cli.help import helps, in_spanish
from grader.errors import InputError
from grader.text import Text, tr

if TYPE_CHECKING:
    from grader.service.state import Service

_EXTRA = ("fastapi", "uvicorn", "python_multipart")


@in_spanish(
    """Recibe las entregas en el navegador y las califica al momento.

    La primera vez escribe el enlace personal de cada quien en CARPETA/tokens.csv.
    """
)
def serve(
    assignments: Annotated[
        list[Path],
        typer.Argument(
            metavar="ASSIGNMENT",
            help=helps(
                "Each is an assignment.toml, or its folder.", "Cada una es un assignment.toml, o su carpeta."
            ),
        ),
    ],
    roster: Annotated[
        Path,
        typer.Option(
            metavar="CSV",
            help=helps(
                "The students, with the columns id and name.",
                "Los estudiantes, con las columnas id y nombre.",
            ),
        ),
    ],
    data: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            help=helps(
                "Where tokens, uploads and results are kept.",
                "Dónde se guardan los tokens, las entregas y los resultados.",
            ),
        ),
    ],
    port: options.Port = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help=helps("Where to listen.", "En qué dirección escuchar."))
    ] = "127.0.0.1",
    url: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help=helps(
                "The address that students use, for their links.",
                "La dirección que usan los estudiantes, para sus enlaces.",
            ),
        ),
    ] = None,
    jobs: options.Jobs = None,
    max_upload_mb: Annotated[
        float, typer.Option(min=0.01, max=128, metavar="MB", help=helps("Of one upload.", "De cada entrega."))
    ] = 16,
    replace_token: Annotated[
        str | None,
        typer.Option(
            metavar="ID",
            help=helps(
                "First give a student, or `instructor`, a new token.",
                "Antes de empezar, da un token nuevo a un estudiante, o a `instructor`.",
            ),
        ),
    ] = None,
    allow_uncontained: Annotated[
        bool,
        typer.Option(
            "--allow-uncontained",
            help=helps(
                "Serve even if code cannot be fully contained.",
                "Inicia el servicio aunque el código no se pueda aislar por completo.",
            ),
        ),
    ] = False,
) -> None:
    """Let students upload in a browser, and grade at once.

    The first start writes everyone's personal link to DIR/tokens.csv.
    """
    prepare_server("serve")
    _require_containment(allow_uncontained)

    from grader.service import starting

    def announce(address: str, service: "Service") -> None:
        for offering in service.offerings.values():
            say(
                tr(
                    f"{offering.name}: {offering.title}, for {len(offering.students)} on the roster.",
                    f"{offering.name}: {offering.title}, con {len(offering.students)} en la lista del grupo.",
                )
            )
            attempts = service.attempts.of_class(offering.name)
            for warning in (*offering.warnings, *service.unowned(offering, attempts)):
                warn(warning)
            if outdated := sum(map(offering.is_outdated, attempts)):
                warn(
                    tr(
                        "attempts graded by an earlier optgrade, or before the assignment changed: "
                        f"{outdated}. Their results stand until you choose `Reload and regrade` on the "
                        "class page.",
                        "intentos calificados con un optgrade anterior, o antes de que cambiara la tarea: "
                        f"{outdated}. Sus resultados se mantienen hasta que elijas `Recargar y recalificar` "
                        "en la página del grupo.",
                    )
                )
        if not url and not address.startswith(("http://127.", "http://[::1]")):
            warn(
                tr(
                    "tokens will cross the network unencrypted. Use a TLS proxy, and name it with --url.",
                    "los tokens viajarán sin cifrar por la red. Usa un proxy con TLS e indícalo con --url.",
                )
            )
        if service.tokens.path.exists():
            say(
                tr(
                    f"Personal links, yours in the row `instructor`: {service.tokens.path.absolute()}",
                    "Enlaces personales (el tuyo está en la fila `instructor`): "
                    f"{service.tokens.path.absolute()}",
                )
            )
        say_ready(address)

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
        say(tr("Preparing the answer keys...", "Preparando las claves de respuestas..."))
    with contextlib.suppress(KeyboardInterrupt):
        starting.serve(chosen, announce)


def say_ready(address: str) -> None:
    """Programs wait for the English line, and read the port from it."""
    ready = Text(
        f"Serving at {address}. Ctrl-C stops it.", f"Servicio disponible en {address}. Ctrl-C lo detiene."
    )
    for line in dict.fromkeys([tr(ready)] if sys.stdout.isatty() else [tr(ready), ready.en]):
        say(line)
    sys.stdout.flush()


def prepare_server(command: str) -> None:
    if not all(map(importlib.util.find_spec, _EXTRA)):
        raise InputError(
            tr(
                f'{command} needs FastAPI and uvicorn. In your clone of optgrade: pip install ".[service]"',
                f'{command} necesita FastAPI y uvicorn. En tu copia de optgrade: pip install ".[service]"',
            )
        )
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("optgrade.service").setLevel(logging.INFO)
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def _require_containment(is_waived: bool) -> None:
    from grader.sandbox.protections import DESCRIPTIONS, missing_protections

    if lacks := " ".join(tr(DESCRIPTIONS[name]) for name in missing_protections()):
        if not is_waived:
            raise InputError(
                tr(
                    f"this machine cannot contain the students' code. {lacks} Serve from Linux with "
                    "Landlock and seccomp, or pass --allow-uncontained if you trust everyone on the roster.",
                    f"este equipo no puede aislar el código de los estudiantes. {lacks} Usa Linux con "
                    "Landlock y seccomp, o pasa --allow-uncontained si confías en todo el grupo.",
                )
            )
        warn(
            tr(
                f"the students' code is not fully contained. {lacks}",
                f"el código de los estudiantes no está aislado por completo. {lacks}",
            )
        )
