"""Why a text is no formula, in words for the person who wrote it."""

from grader.feedback import Feedback
from grader.text import Text, tr


class FormulaError(ValueError):
    """A text that cannot be read as a formula. As a string, it is the English `message`."""

    def __init__(self, cause: Text, **values: object) -> None:
        self.message = Feedback("", cause).about(None, **values).message
        super().__init__(tr(self.message))

    @property
    def feedback(self) -> Feedback:
        """For `Grader.settle`, or as the diagnosis of one part of an answer."""
        message = Text("The answer cannot be read. ", "No se puede leer la respuesta. ") + self.message
        return Feedback("unreadable_formula", message, _HINT, status="error")


_HINT = Text(
    "Formulas are written like `2*x1^2 - ln(x2)/3`, vectors like `[1, 2]`, and matrices like "
    "`[[1, 2], [3, 4]]`.",
    "Las fórmulas se escriben como `2*x1^2 - ln(x2)/3`, los vectores como `[1, 2]` y las matrices como "
    "`[[1, 2], [3, 4]]`.",
)
EMPTY = Text("It is empty.", "Está vacía.")
TOO_LONG = Text("It is longer than {most} characters.", "Tiene más de {most} caracteres.")
TOO_DEEP = Text("It is nested more than {most} levels deep.", "Tiene más de {most} niveles anidados.")
TOO_LARGE = Text("Written out, it has more than {most} terms.", "Desarrollada, tiene más de {most} términos.")
HUGE_NUMBER = Text(
    "The number `{number}` is too large or too small to compute with.",
    "El número `{number}` es demasiado grande o demasiado pequeño para calcular con él.",
)
UNEXPECTED = Text("`{found}` is out of place in `{near}`.", "`{found}` está fuera de lugar en `{near}`.")
ENDS_EARLY = Text("Something is missing after `{near}`.", "Falta algo después de `{near}`.")
UNCLOSED = Text("A `{bracket}` is never closed.", "Hay un `{bracket}` que no se cierra.")
UNKNOWN_NAME = Text(
    "`{name}` is no known function or variable. The variables are {known}.",
    "`{name}` no es una función ni una variable conocida. Las variables son {known}.",
)
NO_VARIABLES = Text(
    "`{name}` is no number, nor a known function or constant.",
    "`{name}` no es un número, ni una función o constante conocida.",
)
NO_INDEX = Text(
    "There is no `{name}`: square brackets count from 0, and the variables are {known}.",
    "No existe `{name}`: entre corchetes se cuenta desde 0, y las variables son {known}.",
)
ARGUMENTS = Text("`{name}` does not take {count} argument(s).", "`{name}` no admite {count} argumento(s).")
RAGGED = Text(
    "It is no vector or matrix: its rows differ in length, or are nested too deeply.",
    "No es un vector ni una matriz: sus filas tienen distinta longitud o están demasiado anidadas.",
)
NOT_FOR_VECTORS = Text(
    "A vector or matrix can only be added to another of its size, or be multiplied or divided by a number.",
    "Un vector o una matriz solo se puede sumar a otro de su tamaño, o multiplicar o dividir por un número.",
)
NOT_A_FORMULA = Text(
    "It is no number or formula, nor a list of them.",
    "No es un número ni una fórmula, ni una lista de ellos.",
)
NOT_A_NUMBER = Text(
    "It holds a value that is not a real number (`nan`).",
    "Contiene un valor que no es un número real (`nan`).",
)
