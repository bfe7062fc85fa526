"""What is said of any example, whatever its property."""

from grader.feedback import Feedback
from grader.text import Text

NO_DICTIONARY = Feedback.of(
    "wrong_form",
    "The answer should be a dictionary with the keys {keys}.",
    "La respuesta debe ser un diccionario con las claves {keys}.",
).settling("error")
MISSING_PART = Feedback.of(
    "wrong_form",
    'The answer has no value for `"{key}"`. It needs {keys}.',
    'La respuesta no tiene valor para `"{key}"`. Necesita {keys}.',
).settling("error")
UNREADABLE_PART = Text('`"{key}"` cannot be read. ', 'No se puede leer `"{key}"`. ')
NOT_ONE_FORMULA = Feedback.of(
    "wrong_form",
    '`"{key}"` should be one formula, and it is a list of them.',
    '`"{key}"` debe ser una sola fórmula, y es una lista.',
    "Write decimals with a point.",
    "Escribe los decimales con punto.",
).settling("error")
WRONG_SIZE = Feedback.of(
    "wrong_form",
    '`"{key}"` has {found} coordinate(s), and the formula has {count} variable(s).',
    '`"{key}"` tiene {found} coordenada(s), y la fórmula tiene {count} variable(s).',
).settling("error")
NO_INTERVAL = Feedback.of(
    "wrong_form",
    '`"{key}"` should be an interval between quotes, such as `"[a, b]"` or `"(a, inf)"`, with numbers for '
    "its ends.",
    '`"{key}"` debe ser un intervalo entre comillas, como `"[a, b]"` o `"(a, inf)"`, con números en los '
    "extremos.",
).settling("error")
NO_NUMBER = Feedback.of(
    "wrong_form",
    '`"{key}"` holds something that is not a real number.',
    '`"{key}"` contiene algo que no es un número real.',
).settling("error")
EMPTY_INTERVAL = Feedback.of(
    "empty_set", "The interval `{interval}` is empty.", "El intervalo `{interval}` está vacío."
)
NOWHERE_DEFINED = Feedback.of(
    "not_defined", "`{key}` is not defined at any point.", "`{key}` no está definida en ningún punto."
)
NOT_DEFINED = Feedback.of(
    "not_defined",
    "`{key}` is not defined at {point}.",
    "`{key}` no está definida en {point}.",
    "Look for a division by zero, or for a logarithm or a root of a negative number.",
    "Busca una división entre cero, o un logaritmo o una raíz de un número negativo.",
)
EDGE = Feedback.of(
    "no_gradient",
    "`{key}` has no gradient at {point}, since it is not defined on all sides of that point.",
    "`{key}` no tiene gradiente en {point}, porque no está definida a todos los lados de ese punto.",
)
CORNER = Feedback.of(
    "no_gradient",
    "`{key}` is not differentiable at {point}: {along}its slope is {before} just before and {after} just "
    "after.",
    "`{key}` no es diferenciable en {point}: {along}su pendiente es {before} justo antes y {after} justo "
    "después.",
)
ALONG = Text("in the direction {direction}, ", "en la dirección {direction}, ")

NOT_A_FORMULA = Feedback.of(
    "function_for_formula",
    '`"{key}"` is a Python function, and only a formula can be judged.',
    '`"{key}"` es una función de Python, y solo se puede evaluar una fórmula.',
    "Write its formula as text, between quotes.",
    "Escribe su fórmula como texto, entre comillas.",
).settling("review")
BY_CASES = Feedback.of(
    "defined_by_cases",
    '`"{key}"` is defined by cases or with a condition, so it cannot be judged automatically.',
    '`"{key}"` está definida a trozos o con una condición, así que no se puede evaluar automáticamente.',
    "Write it as one formula, with `abs`, `max` or `min`.",
    "Escríbela como una sola fórmula, con `abs`, `max` o `min`.",
).settling("review")
MORE_VARIABLES = Feedback.of(
    "more_variables",
    "The example has more variables than the question asks for, so it cannot be judged automatically.",
    "El ejemplo tiene más variables de las que pide la pregunta, así que no se puede evaluar "
    "automáticamente.",
).settling("review")
UNDECIDED = Feedback.of(
    "undecided",
    "The example could be neither proved nor refuted automatically. It may well be right.",
    "El ejemplo no se pudo demostrar ni refutar automáticamente. Bien puede ser correcto.",
    "A simpler one, defined at every point that you name, can be checked at once.",
    "Uno más sencillo, y definido en todos los puntos que indiques, se puede comprobar al momento.",
).settling("review")
TOO_ROUNDED = Feedback.of(
    "rounded",
    "As it is written, the example lacks the property. It would have it with {exact}.",
    "Tal como está escrito, el ejemplo no tiene la propiedad. La tendría con {exact}.",
    'Write the number exactly, as in `"pi/3"` or `"sqrt(5)"`, or with more digits.',
    'Escribe el número de forma exacta, como `"pi/3"` o `"sqrt(5)"`, o con más cifras.',
).settling("review")
ROUNDED = Feedback.of(
    "rounded",
    "Your decimals were taken to stand for the exact point that they round.",
    "Se entendió que tus decimales representan el punto exacto que redondean.",
)
NO_SYMPY = Feedback.of(
    "missing_package",
    "Checking an example needs SymPy, which is not installed.",
    "Para comprobar un ejemplo hace falta SymPy, que no está instalado.",
    "Install it with `pip install sympy`.",
    "Instálalo con `pip install sympy`.",
).settling("review")
