"""All that intake tells a student."""

from grader.feedback import Feedback
from grader.text import Text


def _feedback(id: str, en: str, es: str) -> Feedback:
    return Feedback(id, Text(en, es))


def _for_review(id: str, en: str, es: str, *, retry: bool = False) -> Feedback:
    """There may be right work behind it, which only the instructor can read."""
    return Feedback(id, Text(en, es), status="review", retry=retry)


NO_FILES = _feedback(
    "no_files", "The submission holds no files.", "La entrega no contiene ningún archivo."
).settling("missing")
EMPTY_FILE = _feedback("empty_file", "`{file}` is empty.", "`{file}` está vacío.").settling("error")
NO_CODE = _feedback("no_code", "`{file}` holds no code.", "`{file}` no contiene código.").settling("error")
NOT_PYTHON = _for_review(
    "not_python",
    "`{file}` is {kind}. Hand in a Python script (`.py`) or notebook (`.ipynb`).",
    "`{file}` es {kind}. Entrega un script (`.py`) o un cuaderno (`.ipynb`) de Python.",
)
BROKEN_JSON = _for_review(
    "broken_notebook",
    "`{file}` is not valid JSON (line {line}), so it cannot be opened as a notebook. Save or download it "
    "again.",
    "`{file}` no es JSON válido (línea {line}), así que no se puede abrir como cuaderno. Vuelve a guardarlo "
    "o a descargarlo.",
)
NO_CELLS = _for_review(
    "broken_notebook",
    "`{file}` is JSON, but not a notebook: it has no list of cells.",
    "`{file}` es JSON, pero no es un cuaderno: no tiene una lista de celdas.",
)
BROKEN_ARCHIVE = _for_review(
    "broken_archive",
    "`{file}` is a damaged or incomplete archive. Make it again.",
    "`{file}` es un archivo comprimido dañado o incompleto. Vuelve a crearlo.",
)
LOCKED_ARCHIVE = _for_review(
    "broken_archive",
    "`{file}` has a password or an unusual compression method. Hand in an ordinary zip.",
    "`{file}` tiene contraseña o un método de compresión poco común. Entrega un zip normal.",
)
CANNOT_READ = _for_review(
    "unreadable_file",
    "`{file}` could not be read: it is damaged, protected or not an ordinary file.",
    "No se pudo leer `{file}`: está dañado, está protegido o no es un archivo normal.",
    retry=True,
)
LINK = _for_review(
    "link",
    "`{file}` is a link, which was not followed. Hand in the file itself.",
    "`{file}` es un enlace y no se siguió. Entrega el archivo original.",
)
FILE_TOO_LARGE = _for_review(
    "too_large",
    "`{file}` is too large: the limit is {limit} MB.",
    "`{file}` es demasiado grande: el límite es de {limit} MB.",
)
UPLOAD_TOO_LARGE = _for_review(
    "too_large",
    "`{file}` was not read: the submission is too large. The limit is {limit} MB, unpacked.",
    "No se leyó `{file}`: la entrega es demasiado grande. El límite es de {limit} MB sin comprimir.",
)
TOO_MANY_FILES = _for_review(
    "too_large",
    "The submission has too many files: the limit is {limit}.",
    "La entrega tiene demasiados archivos: el límite es de {limit}.",
)
TOO_DEEP = _for_review(
    "too_deep",
    "`{file}` is nested too deeply: the limit is {archives} archives or {folders} folders inside one "
    "another.",
    "`{file}` está demasiado anidado: el límite es de {archives} archivos comprimidos o {folders} "
    "carpetas, unos dentro de otros.",
)
TOO_MUCH_CODE = _for_review(
    "too_large",
    "`{file}` is too large to analyse: the code is too long or too tangled. Hand in only what the exercises "
    "need.",
    "`{file}` es demasiado grande para analizarlo: el código es demasiado largo o enrevesado. Entrega solo "
    "lo que necesitan los ejercicios.",
)
UNREADABLE = {
    fault.id
    for fault in (
        *(NO_FILES, EMPTY_FILE, NO_CODE, NOT_PYTHON, LINK),
        *(BROKEN_JSON, BROKEN_ARCHIVE, CANNOT_READ),
        *(FILE_TOO_LARGE, TOO_DEEP),
    )
}
"""The diagnoses of a file that holds no code that can be read."""
NOT_IN_CODE = _for_review(
    "not_in_code",
    "`{name}` is written in {where}, which is not Python code and was not run. It belongs in a code cell "
    "or a `.py` file.",
    "`{name}` está escrita en {where}, que no es código de Python y no se ejecutó. Debe ir en una celda de "
    "código o en un archivo `.py`.",
)
BROKEN_ONLINE_TEXT = _for_review(
    "broken_online_text",
    "`{name}` has a syntax error in {where} (`{error}`). The online editor may have changed its layout.",
    "`{name}` tiene un error de sintaxis en {where} (`{error}`). Puede que el editor en línea haya alterado "
    "su formato.",
)
NEWER_SYNTAX = _for_review(
    "newer_syntax",
    "The syntax in {where} needs Python {needed} or later, and the grader runs on Python {running}.",
    "La sintaxis de {where} necesita Python {needed} o posterior, y el corrector usa Python {running}.",
    retry=True,
)
UNREAD_DOCUMENT = _feedback(
    "not_python",
    "Only Python code is graded, so `{file}` was not read.",
    "Solo se corrige código de Python, así que no se leyó `{file}`.",
)
MORE = _feedback(
    "more_remarks",
    "Further remarks of the same kind, not shown: {count}.",
    "Otros avisos del mismo tipo que no se muestran: {count}.",
)

SYNTAX_ERROR = _feedback(
    "syntax_error",
    "There is a syntax error in {where} (`{error}`). That statement was left out; the rest was read.",
    "Hay un error de sintaxis en {where} (`{error}`). Se omitió esa instrucción y se leyó el resto.",
)
PASTED_SIGNS = _feedback(
    "pasted_signs",
    "A typographic sign in {where}, such as `−` for `-`, was read as the plain one. Python itself refuses "
    "it, so type it again.",
    "Un signo tipográfico de {where}, como `−` en vez de `-`, se leyó como el signo normal. Python no lo "
    "acepta, así que vuelve a escribirlo.",
)
SAVED_ERROR = _feedback(
    "saved_error",
    "When you last ran {where}, it ended with `{error}`. Only the code that each function needs is run.",
    "Tu última ejecución de {where} terminó con `{error}`. Solo se ejecuta el código que necesita cada "
    "función.",
)
TOP_LEVEL_CALL = _feedback(
    "top_level_call",
    "`{name}()` in {where} is outside your functions. Grading neither waits nor stops there.",
    "`{name}()` en {where} está fuera de tus funciones. La corrección no espera ni se detiene ahí.",
)
TOP_LEVEL_RAISE = _feedback(
    "top_level_error",
    "The statement in {where} raises an exception outside your functions. Grading does not stop there.",
    "La instrucción de {where} lanza una excepción fuera de tus funciones. La corrección no se detiene ahí.",
)
INSTALL = _feedback(
    "install_not_run",
    "The install command in {where} was not run: grading installs nothing.",
    "No se ejecutó el comando de instalación de {where}: la corrección no instala nada.",
)

MISSING = _feedback(
    "missing_function",
    "No function named `{name}` was found.",
    "No se encontró ninguna función llamada `{name}`.",
)
MISSPELT = _feedback(
    "missing_function",
    "No function named `{name}` was found. Did you mean `{nearest}` ({where})? Rename it to `{name}`.",
    "No se encontró ninguna función llamada `{name}`. ¿Quisiste decir `{nearest}` ({where})? Cámbiale el "
    "nombre a `{name}`.",
)
MISSING_VARIABLE = _feedback(
    "missing_answer",
    "No variable named `{name}` was found. Write `{name} = ` and your answer, in a code cell or a script.",
    "No se encontró ninguna variable llamada `{name}`. Escribe `{name} = ` y tu respuesta, en una celda de "
    "código o en un script.",
)
MISSPELT_VARIABLE = _feedback(
    "missing_answer",
    "No variable named `{name}` was found. Did you mean `{nearest}` ({where})? Rename it to `{name}`.",
    "No se encontró ninguna variable llamada `{name}`. ¿Quisiste decir `{nearest}` ({where})? Cámbiale el "
    "nombre a `{name}`.",
)
BROKEN_VARIABLE = _feedback(
    "syntax_error",
    "`{name}` has a syntax error in {where}: `{error}`. A formula or a word goes between quotes.",
    "`{name}` tiene un error de sintaxis en {where}: `{error}`. Una fórmula o una palabra va entre comillas.",
)
NESTED = _feedback(
    "missing_function",
    "`{name}` is defined inside `{outer}` ({where}), where it cannot be called. Move it to the top level.",
    "`{name}` está definida dentro de `{outer}` ({where}), donde no se puede llamar. Sácala al nivel "
    "principal.",
)
NOT_HANDED_IN = _feedback(
    "missing_function",
    "`{name}` is imported from `{module}` ({where}), but no file that you handed in defines it.",
    "`{name}` se importa de `{module}` ({where}), pero no está definida en ningún archivo de tu entrega.",
)
BROKEN_DEFINITION = _feedback(
    "syntax_error",
    "`{name}` has a syntax error in {where}: `{error}`.",
    "`{name}` tiene un error de sintaxis en {where}: `{error}`.",
)
EARLIER_DEFINITION = _feedback(
    "broken_definition",
    "Another definition of `{name}` has a syntax error in {where} (`{error}`), so the one in {used} was "
    "graded.",
    "Otra definición de `{name}` tiene un error de sintaxis en {where} (`{error}`), así que se corrigió la "
    "de {used}.",
)
LAST_DEFINITION = _feedback(
    "several_definitions",
    "`{name}` is defined {count} times. The last definition counts: {where}.",
    "`{name}` está definida {count} veces. Cuenta la última definición: {where}.",
)
CHOSEN_DEFINITION = _feedback(
    "several_definitions",
    "`{name}` is defined more than once. The definition in {where} was graded, not the one in {other}.",
    "`{name}` está definida más de una vez. Se corrigió la definición de {where}, no la de {other}.",
)
