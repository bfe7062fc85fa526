"""Students hand in, teaching assistants mark, and the instructor also runs the course."""

from typing import Literal

Role = Literal["student", "assistant", "instructor"]

INSTRUCTOR = "instructor"

_ASSISTANT = "assistant/"
"""No id on a roster has a slash, so an assistant may be a student's namesake, or a student too."""


def role_of(person: str) -> Role:
    return (
        "instructor" if person == INSTRUCTOR else "assistant" if person.startswith(_ASSISTANT) else "student"
    )


def is_marker(person: str) -> bool:
    return role_of(person) != "student"


def assistant_id(name: str) -> str:
    return _ASSISTANT + name


def author_of(person: str) -> str:
    """As the history names them."""
    return person.removeprefix(_ASSISTANT)
