"""The general mistakes, which any method may have, as a student reads them."""

from grader.feedback import Feedback
from grader.text import Text

# Runs that gave no value.
TIMEOUT = Feedback.of(
    "timeout",
    "Your function does not finish in time.",
    "Tu función no termina a tiempo.",
    "Look at the loop around the line shown. Does each pass bring it nearer to its end?",
    "Revisa el bucle de la línea indicada. ¿Cada vuelta lo acerca a su final?",
)
CALL_LIMIT = Feedback.of(
    "call_limit",
    "It was stopped after calling the functions given to it far more often than the method needs.",
    "Se interrumpió tras llamar a las funciones que recibe muchas más veces de las que el método necesita.",
    "Look at the loop around the line shown. Can its stopping test ever be met?",
    "Revisa el bucle de la línea indicada. ¿Puede llegar a cumplirse su condición de parada?",
)
MEMORY = Feedback.of(
    "memory",
    "Your function uses too much memory.",
    "Tu función usa demasiada memoria.",
    "Look for a list that grows in a loop that never ends, or for a huge array.",
    "Busca una lista que crece en un bucle sin fin, o un arreglo enorme.",
)
OUTPUT = Feedback.of(
    "output",
    "Your function returns far too much data.",
    "Tu función devuelve demasiados datos.",
    "Check that its loop ends when it should.",
    "Comprueba que su bucle termina cuando debe.",
)
CRASH = Feedback.of(
    "crash",
    "Python itself stopped while running your function.",
    "Python se cerró mientras ejecutaba tu función.",
    "Look for a recursion without end, or a call that ends the process.",
    "Busca una recursión sin fin, o una llamada que termina el proceso.",
)
EXCEPTION = Feedback.of(
    "exception",
    "Your function raises an error.",
    "Tu función lanza un error.",
    "Start at the line shown, and check the shapes and values that reach it.",
    "Empieza por la línea indicada y revisa las dimensiones y los valores que le llegan.",
)
MISSING_IMPORT = Feedback.of(
    "missing_import",
    "It uses `{name}`, which is never imported.",
    "Usa `{name}`, que no se importa en ningún sitio.",
    "Add `{statement}` at the top of the file that you hand in. In a notebook, restart the kernel and run "
    "every cell to see what else is missing.",
    "Añade `{statement}` al principio del archivo que entregas. En un cuaderno, reinicia el kernel y ejecuta "
    "todas las celdas para ver si falta algo más.",
)
MISSING_PACKAGE = Feedback.of(
    "missing_package",
    "The code needs the package `{name}`, which the grader does not have installed.",
    "El código necesita el paquete `{name}`, que el corrector no tiene instalado.",
    "It has to be installed where the grader runs.",
    "Hay que instalarlo donde se ejecuta el corrector.",
)
MISSING_FILE = Feedback.of(
    MISSING_PACKAGE.id,
    "The code imports `{name}`, but no file `{name}.py` was handed in.",
    "El código importa `{name}`, pero en la entrega no hay ningún archivo `{name}.py`.",
    "Hand in that file with your work. If it is a package instead, it has to be installed where the grader "
    "runs.",
    "Entrega ese archivo junto con tu trabajo. Si se trata de un paquete, hay que instalarlo donde se "
    "ejecuta el corrector.",
)
UNDEFINED = Feedback.of(
    EXCEPTION.id,
    "It uses `{name}`, which is not defined when this line runs.",
    "Usa `{name}`, que no está definido cuando se ejecuta esta línea.",
    "Check its spelling. If it comes from another file of yours, import it and hand in that file too.",
    "Revisa cómo está escrito. Si viene de otro archivo tuyo, impórtalo y entrega también ese archivo.",
)
STRAYS_THEN_FAILS = Feedback.of(
    "iterates",
    "Your iterates leave the method's path at step {k}, and the run fails only later.",
    "Tus iterados se apartan de los del método en el paso {k}, y la ejecución falla después.",
)
NOT_DESCENT = Feedback.of(
    "not_descent",
    "`line_search` was given a direction along which f does not decrease.",
    "`line_search` recibió una dirección en la que f no decrece.",
    "Print `grad(x) @ d` before the search: it must be negative. Check the sign of `d`, and how it is "
    "updated.",
    "Imprime `grad(x) @ d` antes de la búsqueda: debe ser negativo. Revisa el signo de `d` y cómo se "
    "actualiza.",
)

# What is returned.
VALUES_FOR_POINTS = Feedback.of(
    "values_for_points",
    "It returns values of f instead of points.",
    "Devuelve valores de f en lugar de puntos.",
    "Record `x` itself, not `f(x)`.",
    "Guarda el propio `x`, no `f(x)`.",
)
ALIASED = Feedback.of(
    "aliased_iterates",
    "The list holds the very array that you keep changing, so earlier iterates show the last point.",
    "La lista guarda el mismo arreglo que sigues modificando, así que los iterados anteriores muestran el "
    "último punto.",
    "`x -= …` and `x[i] = …` change the array in place. Store `x.copy()`, or build a new array at each step.",
    "`x -= …` y `x[i] = …` modifican el arreglo existente. Guarda `x.copy()` o crea un arreglo nuevo en "
    "cada paso.",
)
INTEGER_ARRAY = Feedback.of(
    "integer_array",
    "An array of integers cuts off the decimals.",
    "Un arreglo de enteros recorta los decimales.",
    "An array built from whole numbers keeps that type. Create it with `dtype=float`.",
    "Un arreglo creado con enteros conserva ese tipo. Créalo con `dtype=float`.",
)
DIVERGES = Feedback.of(
    "diverges",
    "The values blow up, or become `inf` or `nan`.",
    "Los valores se disparan o se vuelven `inf` o `nan`.",
    "Look for a wrong sign, a step that is too long, or a division by zero.",
    "Busca un signo equivocado, un paso demasiado largo o una división entre cero.",
)
SINGLE_PRECISION = Feedback.of(
    "single_precision",
    "It computes with 32-bit floats, or shorter ones, which keep too few digits.",
    "Calcula con flotantes de 32 bits, o menos, que conservan muy pocas cifras.",
    "Use `dtype=float`, which has 64 bits, in place of `float32`. PyTorch's tensors have 32 unless you ask "
    "for more.",
    "Usa `dtype=float`, que tiene 64 bits, en lugar de `float32`. Los tensores de PyTorch tienen 32 si no "
    "pides más.",
)
UNTRIMMED = Feedback.of(
    "untrimmed_array",
    "It returns the whole preallocated array, with the rows that were never filled in.",
    "Devuelve entero el arreglo que reservó, con las filas que nunca se llenaron.",
    "Return only the rows that you wrote, as in `X[:k + 1]`, or append each point to a list.",
    "Devuelve solo las filas que escribiste, como en `X[:k + 1]`, o añade cada punto a una lista.",
)
BROADCAST = Feedback.of(
    "broadcast",
    "A point has become an n×n matrix.",
    "Un punto se ha convertido en una matriz n×n.",
    "`*` and `/` work entry by entry, so a matrix and a vector give a matrix. Their product is `@`. Print "
    "the shapes: points and gradients have `(n,)`.",
    "`*` y `/` operan entrada a entrada, así que una matriz y un vector dan una matriz. Su producto es `@`. "
    "Imprime las formas: la de los puntos y los gradientes es `(n,)`.",
)
OR_A_COLUMN = Text(
    " Adding one of them to a column, of shape `(n, 1)`, gives `(n, n)` too.",
    " Al sumarlos a una columna, de forma `(n, 1)`, también sale `(n, n)`.",
)
ONLY_PRINTED = Feedback.of(
    "only_printed",
    "It prints its result but does not return it.",
    "Imprime el resultado, pero no lo devuelve.",
)
NOTHING_RETURNED = Feedback.of(
    "nothing_returned", "It ends without reaching a `return`.", "Termina sin llegar a un `return`."
)
ONLY_FINAL_POINT = Feedback.of(
    "only_final_point", "It returns only the final point.", "Solo devuelve el punto final."
)
WRONG_RETURN = Feedback.of(
    "wrong_return",
    "What it returns does not have the form asked for.",
    "Lo que devuelve no tiene la forma pedida.",
)

# How the loop starts and ends.
ONLY_START = Feedback.of(
    "only_start",
    "It returns its starting value unchanged.",
    "Devuelve el valor inicial sin cambios.",
    "Check that the method runs at all, and that its new values are the ones that you return.",
    "Comprueba que el método llega a ejecutarse y que devuelves sus nuevos valores.",
)
CONSTANT = Feedback.of(
    "constant_answer",
    "It returns the same answer whatever the arguments.",
    "Devuelve la misma respuesta con cualquier argumento.",
    "Compute the answer from the arguments.",
    "Calcula la respuesta a partir de los argumentos.",
)
REVERSED_TEST = Feedback.of(
    "loop_test_reversed",
    "The test of the loop is reversed: it stops when it should go on.",
    "La condición del bucle está invertida: se detiene cuando debería seguir.",
    "A `while` says when to go on, and an `if … break` when to stop. Check which way round your comparison "
    "is.",
    "Un `while` dice cuándo seguir, y un `if … break`, cuándo parar. Revisa el sentido de tu comparación.",
)
ONLY_THE_ENDS = Feedback.of(
    "steps_not_recorded",
    "The list holds the last point, but not the steps that led to it.",
    "La lista contiene el último punto, pero no los pasos que llevaron a él.",
    "Add each new point to the list inside the loop: check the indentation of that line.",
    "Añade cada punto nuevo a la lista dentro del bucle: revisa la sangría de esa línea.",
)
ONLY_THE_ANSWER = Feedback.of(
    "only_the_answer",
    "The list holds the solution, but none of the steps of the method asked for.",
    "La lista contiene la solución, pero ninguno de los pasos del método pedido.",
    "The exercise is the method itself. Take its steps, and add each new point to the list inside the loop.",
    "El ejercicio es el método en sí. Da sus pasos y añade cada punto nuevo a la lista dentro del bucle.",
)
OVER_ITS_CAP = Feedback.of(
    "max_iter_ignored",
    "It takes more steps than `max_iter` allows.",
    "Da más pasos de los que permite `max_iter`.",
    "Count the steps, and end the loop at `max_iter` even if it has not converged.",
    "Cuenta los pasos y termina el bucle en `max_iter` aunque no haya convergido.",
)
STOPS_LATE = Feedback.of(
    "tol_ignored",
    "It keeps going after the stopping rule is met.",
    "Sigue iterando cuando ya se cumple el criterio de parada.",
    "Compare your test with the statement's: which quantity is measured, at which point, and against `tol` "
    "itself.",
    "Compara tu criterio con el del enunciado: qué cantidad se mide, en qué punto, y si se compara con el "
    "propio `tol`.",
)
STOPS_EARLY = Feedback.of(
    "stops_early",
    "It stops before the stopping rule is met.",
    "Se detiene antes de que se cumpla el criterio de parada.",
    "Compare your test with the statement's, and look for a tolerance or a limit written into the code, or "
    "a `return` inside the loop.",
    "Compara tu criterio con el del enunciado y busca una tolerancia o un límite escritos en el código, o "
    "un `return` dentro del bucle.",
)

# The arguments.
GLOBAL_FOR_ARGUMENT = Feedback.of(
    "global_for_argument",
    "It reads `{name}` from outside the function, where it should use its argument `{parameter}`.",
    "Lee `{name}` de fuera de la función, donde debería usar su argumento `{parameter}`.",
    "`{name}` belongs to your own example, and the grader passes other problems. Use only the arguments, in "
    "helpers too.",
    "`{name}` es de tu propio ejemplo y el corrector pasa otros problemas. Usa solo los argumentos, también "
    "en las funciones auxiliares.",
)
ARGUMENT_IGNORED = Feedback.of(
    "argument_ignored",
    "It never uses the value of its argument `{name}`.",
    "Nunca usa el valor de su argumento `{name}`.",
    "Look for a value written into the code where `{name}` belongs: the cases vary it.",
    "Busca un valor escrito en el código donde debería ir `{name}`: los casos lo varían.",
)
FIXED_DIMENSION = Feedback.of(
    "fixed_dimension",
    "It works only with {n} variables.",
    "Solo funciona con {n} variables.",
    "Take the dimension from the arguments, as in `len({name})`, and operate on whole vectors.",
    "Toma la dimensión de los argumentos, como en `len({name})`, y opera con vectores completos.",
)

SHOULD_RETURN = Text("It should return {what}.", "Debe devolver {what}.")
OWN_RULE = Text(
    "It stops by a rule of its own, without using `{name}`.",
    "Se detiene por un criterio propio, sin usar `{name}`.",
)
