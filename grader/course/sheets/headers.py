"""How the columns that several sheets share may be headed, in English and Spanish."""

ID = (
    *("id", "identifier", "identificador", "student id", "id number", "numero de id", "id del estudiante"),
    *("matricula", "clave", "codigo", "username", "usuario", "nombre de usuario"),
)
PERSON = ("student", "estudiante", "alumno", "alumna")
NAME = ("name", "full name", "nombre completo", "student name", "nombre y apellidos", "nombre", "nombres")
EMAIL = (
    *("email", "e mail", "email address", "e mail address"),
    *("correo", "correo electronico", "direccion de correo", "correo institucional"),
)
TEAM = ("team", "equipo", "team name", "nombre del equipo", "group name")
GROUP = ("group", "grupo")
STUDENT = (*ID, *PERSON, *EMAIL, *NAME)
"""Any column that can say whom a row is about."""


def _extension(*units: str) -> tuple[str, ...]:
    forms = ("{0} {1}", "{1} {0}", "{0} in {1}", "{0} en {1}", "{1} of {0}", "{1} de {0}", "{1} de la {0}")
    return tuple(form.format(word, unit) for word in _EXTENSION for unit in units for form in forms)


_EXTENSION = ("extension", "prorroga", "extensions", "prorrogas", "extended")
EXTENSIONS = {
    "extension": _EXTENSION,
    "extension_date": _extension("date", "until", "due date", "deadline", "fecha", "hasta"),
    "extension_days": _extension("days", "dias"),
    "extension_hours": _extension("hours", "horas"),
}
"""A sheet may have several. In each row, the first that is filled in counts."""
