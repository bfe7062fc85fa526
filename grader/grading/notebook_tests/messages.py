"""What students read about the instructor's tests."""

from grader.feedback import Feedback
from grader.text import Text

THE_TEST = Text("The test `{code}`", "La prueba `{code}`")
NUMBERED = Text("Public test {number}", "La prueba pública {number}")
REFUTED = Feedback.of("test_failed", "{test} does not pass.", "{test} no se supera.")
RAISED = Feedback.of(
    "exception",
    "{test} ends with an error.",
    "{test} termina con un error.",
    "Start at the line shown, and check the names and values that reach it.",
    "Empieza por la línea indicada y revisa los nombres y los valores que le llegan.",
)
PARTLY = Feedback.of(
    "test_failed", "{test} gives only part of its points.", "{test} da solo una parte de sus puntos."
)
HIDDEN_FAILED = Feedback.of(
    "hidden_test_failed",
    "Hidden tests that do not pass: {count} of {total}.",
    "Pruebas ocultas que no se superan: {count} de {total}.",
    "They check more than the public ones do. Read the statement again, and try other inputs and edge cases.",
    "Comprueban más que las públicas. Relee el enunciado y prueba otras entradas y los casos límite.",
)
OTHER_DATA = Feedback.of(
    "hidden_test_failed",
    "A public test passes in the self-check, but not with the random numbers or the files of the grading.",
    "Una prueba pública se supera en la autoevaluación, pero no con los números aleatorios o los archivos "
    "de la corrección.",
    "Compute the answer, and write no particular value into it.",
    "Calcula la respuesta, sin escribir en ella ningún valor concreto.",
)
NEEDED_FAILED = Feedback.of(
    "statement_failed",
    "A statement that this question needs fails: `{error}`",
    "Falla una instrucción que esta pregunta necesita: `{error}`",
    "If it runs for you, restart the kernel and run all the cells from the top.",
    "Si a ti te funciona, reinicia el kernel y ejecuta todas las celdas desde el principio.",
)
SKIPPED = Feedback.of(
    "statement_skipped",
    "A statement failed and was skipped: `{error}`",
    "Una instrucción falló y se omitió: `{error}`",
)
CUT_SHORT = Feedback.of(
    "statement_cut",
    "A statement did not finish quickly, and grading went on without it.",
    "Una instrucción no terminó pronto, y la corrección siguió sin ella.",
)
UNANSWERED = Feedback.of(
    "not_attempted",
    "There is no answer: `{name}` is missing, or is still as it was handed out.",
    "No hay respuesta: `{name}` falta o sigue como venía en el material.",
    "Write your solution in its cell, and save the notebook before you hand it in.",
    "Escribe tu solución en su celda y guarda el cuaderno antes de entregarlo.",
).settling("missing")
TOO_MANY_POINTS = Feedback.of(
    "test_out_of_range",
    "The test gives more points than it has.",
    "La prueba da más puntos de los que tiene.",
).settling("review")
HAS_HIDDEN = Feedback.of(
    "hidden_tests",
    "This question also has hidden tests, which are run when it is graded.",
    "Esta pregunta tiene además pruebas ocultas, que se ejecutan al corregirla.",
)
ONLY_HIDDEN = Feedback.of(
    "hidden_tests",
    "All the tests of this question are hidden, so the self-check cannot tell whether it is right.",
    "Todas las pruebas de esta pregunta son ocultas, así que la autoevaluación no sabe si es correcta.",
)
ALL_OR_NOTHING = Feedback.of(
    "all_or_nothing",
    "This question earns points only if all its tests pass.",
    "Esta pregunta solo puntúa si se superan todas sus pruebas.",
)

COMPARED = Text("It compared `{left}` with `{right}`.", "Se comparó `{left}` con `{right}`.")
NOT_TRUE = Text("This condition does not hold.", "Esta condición no se cumple.")
OTHER_OUTPUT = Text("Its output is not the expected one.", "Su salida no es la esperada.")
EARNED = Text("It gave {percent}% of them.", "Dio el {percent} % de ellos.")
NOTHING = Text("(nothing)", "(nada)")
