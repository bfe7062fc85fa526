"""`optgrade match` and `optgrade history`: the record of a graded folder."""

from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say
from grader.cli.help import helps, in_spanish
from grader.errors import InputError
from grader.text import one_of, tr

if TYPE_CHECKING:
    from grader.course.gradebook import Gradebook
    from grader.course.identity.students import Student


@in_spanish("Indica de quién es una entrega, o una fila de Moodle o Canvas. La carpeta lo recuerda.")
def match(
    folder: options.GradedFolder,
    alias: Annotated[
        str,
        typer.Argument(
            metavar="ALIAS",
            help=helps(
                'The id of a hand-in, or a row: "Participant 12", "Canvas 4001".',
                'El id de una entrega, o una fila: "Participante 12", "Canvas 4001".',
            ),
        ),
    ],
    student: Annotated[
        str | None,
        typer.Argument(
            metavar="STUDENT",
            help=helps("An id, an email address or a name.", "Un id, un correo o un nombre."),
        ),
    ] = None,
    remove: Annotated[
        bool,
        typer.Option("--remove", help=helps("Undo the match of ALIAS.", "Deshace la asignación de ALIAS.")),
    ] = False,
) -> None:
    """Say whose a hand-in, or a row of an LMS's sheet, is. The folder remembers it."""
    from grader.course.batch.opening import open_graded
    from grader.course.deciding import match_by_hand
    from grader.course.record.history import local_author

    if remove == bool(student):
        raise InputError(tr("give either a STUDENT or --remove.", "indica un ESTUDIANTE o bien --remove."))
    with open_graded(folder) as (opened, book):
        meant = _one(book, student) if student else None
        if meant and not meant.is_enrolled and any(origin.student == alias for origin in book.origins):
            raise InputError(
                tr(
                    f"{student!r} is not on the roster that {folder} was graded with.",
                    f"{student!r} no está en la lista del grupo con la que se calificó {folder}.",
                )
            )
        match_by_hand(opened.record, book, alias, meant, local_author())
    say(
        tr(f"{alias} is {meant.label}.", f"{alias} es {meant.label}.")
        if meant
        else tr(f"{alias} is no longer matched by hand.", f"{alias} ya no tiene asignación manual.")
    )
    say(
        tr(
            "Exports follow this at once. Run `optgrade grade` again to put it into the reports.",
            "Las exportaciones lo reflejan de inmediato. Ejecuta `optgrade grade` de nuevo para llevarlo a "
            "los informes.",
        )
    )


@in_spanish("Lista quién cambió qué, cuándo, y qué había antes.")
def history(
    folder: options.GradedFolder,
    student: Annotated[
        str | None, typer.Argument(metavar="STUDENT", help=helps("Default: everyone.", "Por omisión: todos."))
    ] = None,
) -> None:
    """List who changed what, when, and what it was before."""
    from grader.course.batch.opening import open_graded
    from grader.course.record.wording import subject_in_words, value_in_words

    with open_graded(folder) as (opened, book):
        meant = _one(book, student) if student else None
        changes = opened.record.history.of(book.name)
    labels = {key: each.label for each in book.students.values() for key in (each.id, each.key)}
    changes = [c for c in changes if not meant or c.student in (meant.id, meant.key, *meant.owners)]
    for time, author, who, subject, earlier, value in changes:
        about, when = f"{labels.get(who, who)}, " * bool(who), time[:16].replace("T", " ")
        change = " → ".join(value_in_words(each) or tr("none", "nada") for each in (earlier, value))
        say(f"{when}  {author}  {about}{subject_in_words(subject)}: {change}")
    if not changes:
        say(tr("Nothing has been changed.", "No se ha cambiado nada."))


def _one(book: "Gradebook", written: str) -> "Student":
    meant = sorted(book.members.directory.named(written))
    if len(meant) != 1:
        names = one_of(map(repr, meant))
        raise InputError(
            tr(f"{written!r} may mean {names}.", f"{written!r} puede ser {names}.")
            if meant
            else tr(
                f"{written!r} is no student's id, address or name.",
                f"{written!r} no es el id, el correo ni el nombre de ningún estudiante.",
            )
        )
    return book.students[meant[0]]
