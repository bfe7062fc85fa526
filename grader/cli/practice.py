"""`optgrade practice`: twins of a by-hand problem, with their worked solutions."""

import random
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say, write_file
from grader.cli.help import helps, in_spanish
from grader.cli.listing import available
from grader.errors import InputError
from grader.text import Language, Text, tr

if TYPE_CHECKING:
    from grader.authoring.assignment.loading import Assignment
    from grader.authoring.question import Marks, Question
    from grader.by_hand.drawing import Instance
    from grader.by_hand.problem import HandProblem

_MOST_CHOSEN = 99_999
_TYPE = Text(
    "Type each part, such as -2/3 or (1, 2). Press Enter to skip one.",
    "Escribe cada apartado, como -2/3 o (1, 2). Pulsa Intro para saltar uno.",
)
_AN_EXAMPLE = Text(
    "These numbers are an example. `--assignment`, and `--student` with `per_student`, show the real ones.",
    "Estos datos son un ejemplo. `--assignment`, y `--student` con `per_student`, muestran los verdaderos.",
)
_TALLY = Text("{right} of {all} parts earn their credit.", "{right} de {all} apartados obtienen sus puntos.")


@in_spanish(
    """Practica un problema a mano con otros datos que los de la tarea.

    En una terminal pregunta cada apartado, califica las respuestas y muestra la solución desarrollada.
    """
)
def practice(
    problem_id: Annotated[
        str,
        typer.Argument(
            metavar="ID",
            help=helps("A by-hand problem, such as hand_...", "Un problema a mano, como hand_..."),
        ),
    ],
    number: Annotated[
        int | None,
        typer.Argument(
            metavar="[NUMBER]",
            min=1,
            help=helps(
                "Which twin. Default: any.", "Cuál de sus versiones de práctica. Por omisión: cualquiera."
            ),
        ),
    ] = None,
    solution: Annotated[
        bool,
        typer.Option(
            "--solution",
            "-s",
            help=helps("Show the worked solution too.", "Muestra también la solución desarrollada."),
        ),
    ] = False,
    answer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PART=VALUE",
            help=helps(
                "Mark this part of twin NUMBER. May be repeated.",
                "Califica este apartado de la versión NÚMERO. Se puede repetir.",
            ),
        ),
    ] = None,
    html: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help=helps("Also write it as a page.", "Lo escribe también como página.")
        ),
    ] = None,
    language: options.LanguageOption = None,
    assignment: options.AssignmentOption = None,
) -> None:
    """Practise a by-hand problem with other numbers than anyone's homework.

    In a terminal it asks for each part, marks the answers, and shows the worked solution.
    """
    from grader.by_hand.drawing import twin
    from grader.by_hand.marking import mark_typed
    from grader.by_hand.practice import how_to_go_on, solution_page, twin_page
    from reports.statement import wrapped

    loaded, questions = available(assignment)
    problem = _problem(loaded, questions, problem_id)
    chosen = options.language_of(language)
    if answer and (number is None or not all("=" in given for given in answer)):
        raise InputError(
            tr(
                "--answer needs the twin's NUMBER, and a part with its value, as in --answer x=2/3.",
                "--answer necesita el NÚMERO de la versión, y un apartado con su valor, como en --answer "
                "x=2/3.",
            )
        )
    number = number or random.randint(1, _MOST_CHOSEN)
    instance = twin(problem, number)
    title = problem.title.into(chosen)
    pages = [twin_page(title, number, instance.statement.into(chosen), chosen)]
    say(wrapped(pages[0]))
    typed = {name.strip(): value for name, _, value in (given.partition("=") for given in answer or ())}
    if not (answer or solution or html) and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        typed, solution = _asked(instance, chosen), True
    marks = mark_typed(instance, typed)
    if any(typed.values()):
        say(f"\n{wrapped(_verdict(marks, chosen))}")
    if solution:
        pages.append(solution_page(instance.solution.into(chosen), chosen))
        say(f"\n{wrapped(pages[1])}")
    else:
        flags = f" -a {assignment}" * bool(assignment) + f" -l {chosen}" * bool(language)
        say(f"\n{how_to_go_on(f'optgrade practice {problem_id} {number} --solution{flags}', chosen)}")
    if html:
        from reports.worked import worked_page

        write_file(html, worked_page(problem_id, ["\n\n".join(pages)], chosen))
    raise typer.Exit(int(bool(answer and marks.diagnoses)))


def as_set(
    problem: "HandProblem",
    loaded: "Assignment | None",
    student: str | None,
    solution: bool,
    language: Language,
) -> str:
    """For `show`: with the numbers that the assignment sets, or else with those of a twin."""
    from grader.authoring.deal import WHOLE_CLASS, Deal
    from grader.by_hand.drawing import graded, twin
    from grader.by_hand.practice import solution_page
    from grader.course.enrolled import enrolled, student_named
    from grader.course.identity.holders import own_holder

    pages, instance = [_AN_EXAMPLE.into(language)], twin(problem, 1)
    if loaded and (student or not loaded.settings.per_student):
        is_own = student and loaded.settings.per_student
        holder = own_holder(student_named(enrolled(loaded), str(student))) if is_own else WHOLE_CLASS
        pages, instance = [], graded(problem, Deal.of(loaded.seed(), holder).seeds[0])
    pages.append(instance.statement.into(language))
    return "\n\n".join(pages + [solution_page(instance.solution.into(language), language)] * solution)


def _problem(loaded: "Assignment | None", questions: dict[str, "Question"], id: str) -> "HandProblem":
    from grader.authoring.catalogue import find_question
    from grader.by_hand.assigned import problems_in
    from grader.by_hand.problem import HandProblem

    problems = {name: found for name, found in questions.items() if isinstance(found, HandProblem)}
    problems |= problems_in(loaded.settings, loaded.plugins) if loaded else {}
    if id in problems:
        return problems[id]
    if not (loaded and any(each.id == id for each in loaded.settings.exercise)):
        find_question(questions, id)
    raise InputError(
        tr(
            f"{id!r} is not a by-hand problem, so it has no twins. These are: {', '.join(problems)}.",
            f"{id!r} no es un problema a mano, así que no tiene versiones de práctica. Estos sí lo son: "
            f"{', '.join(problems)}.",
        )
    )


def _asked(instance: "Instance", language: Language) -> dict[str, str]:
    say(f"\n{_TYPE.into(language)}")
    typed = {}
    try:
        for part in instance.problem.parts:
            typed[part.name] = input(f"{part.name} ({part.form.describe().into(language)}): ").strip()
    except EOFError:
        say()
    return typed


def _verdict(marks: "Marks", language: Language) -> str:
    tally = _TALLY.format(right=sum(part.passed for part in marks.parts), all=len(marks.parts))
    remarks = (
        Text.same(" ").join(*filter(None, (f.message, f.hint))) for f in (*marks.diagnoses, *marks.notes)
    )
    return Text.same("\n- ").join(tally, *remarks).into(language)
