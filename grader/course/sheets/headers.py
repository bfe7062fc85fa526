"""How the columns that several sheets share may be headed, in English and Spanish."""

ID = (
    *("id", "identifier", "identificador", "student id", "id number", "numero de id", "id del estudiante"),
    *("matricula", "clave", "codigo", "username", "usuario", "nombre de usuario"),
)
PERSON = ("student", "estudiante", "alumno", "alumna")
NAME = ("name", "full name", "nombre completo", "student name", "nombre y apellidos", "nombre", "nombres")
EMAIL = ("email", "e mail", "email address", "correo", "correo electronico", "direccion de correo")
EXTENSION = ("extension", "prorroga", "extension days", "dias de prorroga")
STUDENT = (*ID, *PERSON, *EMAIL, *NAME)
"""Any column that can say whom a row is about."""
