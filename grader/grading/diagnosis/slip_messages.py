"""What a student is told of a faulty line: the kind of thing that is wrong there, never the correction."""

from collections.abc import Mapping

from grader.edits.listing import Kind
from grader.feedback import Feedback
from grader.text import Text

_SLIPS: Mapping[Kind, tuple[str, str, str, str]] = {
    "sign": (
        "A sign is wrong on this line.",
        "Hay un signo equivocado en esta línea.",
        "Compare each `+` and `-` with the statement's formula.",
        "Compara cada `+` y cada `-` con la fórmula del enunciado.",
    ),
    "operator": (
        "An arithmetic operator is wrong on this line.",
        "Hay un operador aritmético equivocado en esta línea.",
        "Compare each operation with the statement's. In Python a power is `**`, and `//` drops the "
        "decimals.",
        "Compara cada operación con la del enunciado. En Python la potencia es `**`, y `//` quita los "
        "decimales.",
    ),
    "product": (
        "This line multiplies or divides arrays in the wrong way.",
        "Esta línea multiplica o divide arreglos de forma equivocada.",
        "`*` and `/` go entry by entry, `@` multiplies matrices, `np.outer` makes a matrix of two vectors, "
        "and "
        "`np.linalg.solve` applies an inverse. Print the shape of each result.",
        "`*` y `/` operan entrada por entrada, `@` multiplica matrices, `np.outer` forma una matriz con dos "
        "vectores y `np.linalg.solve` aplica una inversa. Imprime la forma de cada resultado.",
    ),
    "comparison": (
        "A comparison is wrong on this line.",
        "Hay una comparación equivocada en esta línea.",
        "Check which way round it goes, and what should happen when both sides are equal.",
        "Revisa su sentido y qué debe pasar cuando los dos lados son iguales.",
    ),
    "tolerance": (
        "This line waits for an exact zero.",
        "Esta línea espera un cero exacto.",
        "With round-off it may never come. Compare a norm with a tolerance.",
        "Con el redondeo puede no llegar nunca. Compara una norma con una tolerancia.",
    ),
    "logic": (
        "The logic of this line is wrong.",
        "La lógica de esta línea está mal.",
        "Say in words when it should be true, and check each `and`, `or`, `not`, `True` and `False`.",
        "Di con palabras cuándo debe ser verdadera y revisa cada `and`, `or`, `not`, `True` y `False`.",
    ),
    "brackets": (
        "The brackets on this line group the wrong things.",
        "Los paréntesis de esta línea no agrupan lo que deben.",
        "Work out in which order Python does these operations: `a / b * c` is `(a / b) * c`.",
        "Fíjate en qué orden hace Python estas operaciones: `a / b * c` es `(a / b) * c`.",
    ),
    "order": (
        "Something is in the wrong order on this line.",
        "Hay algo en el orden equivocado en esta línea.",
        "Check the order of the operands, of the arguments, and of anything that is sorted or unpacked.",
        "Revisa el orden de los operandos, de los argumentos y de lo que se ordena o se desempaqueta.",
    ),
    "transpose": (
        "A transpose is missing or misplaced on this line.",
        "En esta línea falta una transpuesta o está mal puesta.",
        "Write down the shape of each factor, and of the result that you want.",
        "Anota las dimensiones de cada factor y las del resultado que buscas.",
    ),
    "index": (
        "An index or a count is off on this line.",
        "Hay un índice o un conteo desfasado en esta línea.",
        "Python counts from 0 and leaves out the end of a range. Follow the first and the last pass by hand.",
        "Python cuenta desde 0 y excluye el final de un rango. Sigue a mano la primera vuelta y la última.",
    ),
    "number": (
        "A constant is wrong on this line.",
        "Hay una constante equivocada en esta línea.",
        "Compare each value written here with the statement's.",
        "Compara cada valor escrito aquí con el del enunciado.",
    ),
    "variable": (
        "This line uses the wrong variable, or a fixed value in place of one.",
        "Esta línea usa una variable equivocada, o un valor fijo en lugar de una variable.",
        "Ask what each name holds when the line runs: the old value or the new one?",
        "Pregúntate qué guarda cada nombre cuando se ejecuta la línea: ¿el valor anterior o el nuevo?",
    ),
    "name": (
        "A name on this line is misspelt, or is not defined here.",
        "Un nombre de esta línea está mal escrito o no está definido aquí.",
        "Compare each name, letter by letter, with the other places where it appears.",
        "Compara cada nombre, letra por letra, con los demás sitios donde aparece.",
    ),
    "import": (
        "This line uses a library that is never imported.",
        "Esta línea usa una biblioteca que nunca se importa.",
        "Add its `import` at the top of the file that you hand in.",
        "Añade su `import` al principio del archivo que entregas.",
    ),
    "function": (
        "This line calls the wrong function.",
        "Esta línea llama a una función equivocada.",
        "Check what each function here returns against what the method needs.",
        "Compara lo que devuelve cada función de la línea con lo que necesita el método.",
    ),
    "argument": (
        "A call on this line has an argument too many or too few.",
        "A una llamada de esta línea le sobra o le falta un argumento.",
        "Look up what its parameters mean, the optional ones too.",
        "Consulta qué significan sus parámetros, también los opcionales.",
    ),
    "copy": (
        "This line shares or changes an array where a separate one is needed.",
        "Esta línea comparte o modifica un arreglo donde hace falta otro distinto.",
        "`a = b` and `append(b)` make no copy, and `b += …` or `b[i] = …` then changes both.",
        "`a = b` y `append(b)` no hacen una copia, así que `b += …` o `b[i] = …` cambia los dos.",
    ),
    "integers": (
        "The array made on this line is not one of 64-bit floats.",
        "El arreglo que se crea en esta línea no es de flotantes de 64 bits.",
        "An array of integers cuts off the decimals of whatever is put into it. Check its `dtype`.",
        "Un arreglo de enteros recorta los decimales de lo que se guarda en él. Revisa su `dtype`.",
    ),
    "missing_part": (
        "Something is missing from this line: a factor, a term or a function to apply.",
        "A esta línea le falta algo: un factor, un término o aplicar una función.",
        "Compare it with the statement's formula, piece by piece.",
        "Compárala, parte por parte, con la fórmula del enunciado.",
    ),
    "extra_part": (
        "This line has something too many: a factor, a term, a condition or a call.",
        "A esta línea le sobra algo: un factor, un término, una condición o una llamada.",
        "Compare it with the statement, piece by piece.",
        "Compárala, parte por parte, con el enunciado.",
    ),
    "assignment": (
        "This line stores its value in the wrong way.",
        "Esta línea guarda su valor de forma equivocada.",
        "Should it replace the old value (`=`), or build on it (as `+=` does)?",
        "¿Debe sustituir el valor anterior (`=`) o acumular sobre él (como hace `+=`)?",
    ),
    "unused_result": (
        "What this line computes is thrown away.",
        "Lo que calcula esta línea se pierde.",
        "A result has to be assigned or returned to have any effect.",
        "Un resultado solo tiene efecto si se asigna o se devuelve.",
    ),
    "keyword": (
        "This line has the wrong keyword.",
        "Esta línea usa una palabra clave equivocada.",
        "Think of what should run next: `if` and `while`, `if` and `elif`, `break` and `continue` differ in "
        "that.",
        "Piensa qué debe ejecutarse después: en eso difieren `if` y `while`, `if` y `elif`, `break` y "
        "`continue`.",
    ),
    "indentation": (
        "This line is indented at the wrong level.",
        "Esta línea tiene un nivel de sangría equivocado.",
        "Decide which loop or `if` it belongs to.",
        "Decide a qué bucle o a qué `if` pertenece.",
    ),
    "position": (
        "This line is in the wrong place: it runs too early or too late.",
        "Esta línea está fuera de lugar: se ejecuta demasiado pronto o demasiado tarde.",
        "Follow two passes by hand, and note which values are already new when it runs.",
        "Sigue dos vueltas a mano y anota qué valores ya son los nuevos cuando se ejecuta.",
    ),
    "missing_line": (
        "A statement is missing near this line.",
        "Falta una instrucción cerca de esta línea.",
        "Look for a value that should be updated, recorded or returned, and is not.",
        "Busca un valor que debería actualizarse, guardarse o devolverse, y se queda como está.",
    ),
    "extra_line": (
        "This line should not run here.",
        "Esta línea no debería ejecutarse aquí.",
        "Ask what it changes, and whether the method does that at this point.",
        "Pregúntate qué cambia y si el método hace eso en este punto.",
    ),
    "formula": (
        "The formula on this line is not the method's.",
        "La fórmula de esta línea no es la del método.",
        "Write it again from the statement, and print the shape of each part.",
        "Escríbela de nuevo a partir del enunciado e imprime la forma de cada parte.",
    ),
}

ONE_LINE = Text("With one change here, every case passes.", "Con un solo cambio aquí pasan todos los casos.")
ONE_OF_SEVERAL = Text(
    "It is one of {n} faulty lines. With them put right, every case passes.",
    "Es una de {n} líneas con errores. Al corregirlas pasan todos los casos.",
)
IN_PART = Text(
    "With this line put right, your work follows the method, though it has another fault too.",
    "Al corregir esta línea tu código sigue el método, aunque tiene además otro error.",
)
OR_THERE = Text(
    "One change in {lines} instead would do as well. Only one of the marked lines is at fault, and nothing "
    "tells which.",
    "Bastaría igual con un solo cambio en {lines}. Solo una de las líneas marcadas tiene el error, y nada "
    "indica cuál.",
)
THEN_IT_RUNS = Text(
    "With one change here Python can read it, but it has another fault too.",
    "Con un solo cambio aquí Python ya puede leerlo, pero tiene además otro error.",
)
SYNTAX_HINT = Text(
    "Check the marked line's brackets, commas, colon and indentation. Run your file before you hand it in.",
    "Revisa los paréntesis, las comas, los dos puntos y la sangría de la línea marcada. Ejecuta tu archivo "
    "antes de entregarlo.",
)
STILL_WRONG = Text("No line was found for this fault.", "No se encontró la línea de este error.")
DEPARTS_HERE = Feedback.of(
    "slip_or_choice", "This line is where it departs from the method.", "En esta línea se aparta del método."
)
IF_A_SLIP = Text(
    "With a small change to it, every case passes. It may be a slip, or a choice of your own.",
    "Con un pequeño cambio en ella pasan todos los casos. Puede ser un descuido o una decisión tuya.",
)
COMPUTED_BY = Text(
    "No small change was found that makes every case pass. The first wrong value is computed by {lines}.",
    "No se encontró ningún cambio pequeño con el que pasen todos los casos. El primer valor equivocado se "
    "calcula en {lines}.",
)


def about(kind: Kind) -> Feedback:
    return Feedback.of(f"slip_{kind}", *_SLIPS[kind])
