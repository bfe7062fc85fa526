"""How a twin is presented, alike by `optgrade practice` and by the handout."""

from grader.text import Language, Text

_HEADING = Text("### {title}: practice problem {number}", "### {title}: problema de práctica {number}")
_SOLUTION = Text("### Solution", "### Solución")
_NEXT = Text(
    "When you have worked it, see the solution with `{command}`.",
    "Cuando lo hayas resuelto, mira la solución con `{command}`.",
)


def twin_page(title: str, number: int, statement: str, language: Language) -> str:
    return f"{_HEADING.format(title=title, number=number).into(language)}\n\n{statement}"


def solution_page(solution: str, language: Language) -> str:
    return f"{_SOLUTION.into(language)}\n\n{solution}"


def how_to_go_on(command: str, language: Language) -> str:
    return _NEXT.format(command=command).into(language)
