"""`optgrade review`: the marking desk, for a folder that `grade` wrote."""

import contextlib
from pathlib import Path
from typing import Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn
from grader.cli.help import helps, in_spanish
from grader.cli.serve import prepare_server, say_ready
from grader.text import tr


@in_spanish(
    """Califica respuestas escritas y resuelve revisiones en el navegador.

    Solo atiende a este equipo. Lo que decidas pasa a grades.csv, a los informes y a las exportaciones.
    """
)
def review(
    folder: options.GradedFolder,
    port: options.Port = 8000,
    assignment: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help=helps("The assignment, if it has been moved.", "La tarea, si cambió de lugar."),
        ),
    ] = None,
    submissions: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help=helps("The hand-ins, if they have been moved.", "Las entregas, si cambiaron de lugar."),
        ),
    ] = None,
) -> None:
    """Mark written answers and settle reviews in a browser.

    It answers this machine alone. What you decide goes into grades.csv, the reports and the exports.
    """
    prepare_server("review")

    from grader.service import starting
    from grader.service.state import Service
    from grader.service.tokens import INSTRUCTOR

    def announce(address: str, service: Service) -> None:
        for trouble in service.troubles():
            warn(trouble)
        link = service.tokens.link_of(INSTRUCTOR)
        say(tr(f"Open your personal link: {link}", f"Abre tu enlace personal: {link}"))
        say_ready(address)

    with contextlib.suppress(KeyboardInterrupt):
        starting.review(folder, port, assignment, submissions, announce)
