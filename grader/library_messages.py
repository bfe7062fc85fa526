"""What libraries and the operating system say in English alone, put into the current language."""

import errno
import re
from collections.abc import Mapping

from grader.text import current_language

_SYSTEM = {
    errno.ENOENT: "no existe el archivo o la carpeta",
    errno.EACCES: "permiso denegado",
    errno.EPERM: "operación no permitida",
    errno.EEXIST: "el archivo ya existe",
    errno.ENOTDIR: "no es una carpeta",
    errno.EISDIR: "es una carpeta",
    errno.ENOTEMPTY: "la carpeta no está vacía",
    errno.ENOSPC: "no queda espacio en el disco",
    errno.EDQUOT: "se agotó la cuota de disco",
    errno.EFBIG: "el archivo es demasiado grande",
    errno.EROFS: "el disco es de solo lectura",
    errno.ENAMETOOLONG: "el nombre es demasiado largo",
    errno.ELOOP: "hay demasiados enlaces simbólicos",
    errno.EMFILE: "hay demasiados archivos abiertos",
    errno.ENOMEM: "no hay memoria suficiente",
    errno.EAGAIN: "el recurso no está disponible por ahora",
    errno.EBUSY: "el recurso está ocupado",
    errno.EIO: "error de entrada o salida",
    errno.EINVAL: "argumento no válido",
    errno.EADDRINUSE: "la dirección ya está en uso",
    errno.EADDRNOTAVAIL: "esa dirección no es de este equipo",
    errno.ECONNREFUSED: "conexión rechazada",
}

PYDANTIC = {
    r"^Value error, ": "",
    r"(Input )?should be a valid integer(, [a-z ]+)?": "debe ser un número entero",
    r"(Input )?should be a valid number(, [a-z ]+)?": "debe ser un número",
    r"(Input )?should be a finite number": "debe ser un número finito",
    r"(Input )?should be a valid boolean(, [a-z ]+)?": "debe ser `true` o `false`",
    r"(Input )?should be a valid string(, [a-z ]+)?": "debe ser un texto",
    r"(Input )?should be a valid date(time)?(, .+)?": "debe ser una fecha",
    r"(Input )?should be a valid (list|tuple|array)": "debe ser una lista",
    r"(Input )?should be (a valid dictionary.*|an object)": "debe ser una tabla",
    r"(Input )?should be greater than or equal to": "debe ser mayor o igual que",
    r"(Input )?should be less than or equal to": "debe ser menor o igual que",
    r"(Input )?should be greater than": "debe ser mayor que",
    r"(Input )?should be less than": "debe ser menor que",
    r"(Input )?should be ('.*') or ('.*')": r"debe ser \2 o \3",
    r"(Input )?should be (?=['\d])": "debe ser ",
    r"(\w+ )?should have at least (\d+) item(s?) after validation.*": r"debe tener al menos \2 elemento\3",
    r"(\w+ )?should have at most (\d+) item(s?) after validation.*": r"admite como máximo \2 elemento\3",
    r"(\w+ )?should have at least 1 character": "no debe estar vacío",
    r"(\w+ )?should have at most (\d+) characters": r"admite como máximo \2 caracteres",
    r"(\w+ )?should match pattern": "debe seguir el patrón",
    r"input was not a valid JSON value": "debe ser un número, un texto, una lista o una tabla",
    r"Field required": "falta",
}
TOML = {
    r"^Invalid statement": "instrucción no válida",
    r"^Invalid value": "valor no válido",
    r"^Invalid date or datetime": "fecha no válida",
    r"^Invalid hex value|^Escaped character is not.*": "secuencia de escape no válida",
    r"^Invalid initial character for a key part": "una clave empieza con un carácter no válido",
    r"^(Illegal|Found invalid) character": "carácter no permitido",
    r"^Expected newline or end of document after a statement": "sobra texto después del valor",
    r"^Expected '=' after a key.*": "falta '=' después de la clave",
    r"^Expected (\S+) at the end of .*": r"falta \1 al final del encabezado",
    r"^Expected (\S+)$": r"falta \1",
    r"^Cannot overwrite a value": "clave repetida",
    r"^Duplicate inline table key": "clave repetida",
    r"^Cannot declare (.*) twice": r"sección \1 repetida",
    r"^Cannot (mutate immutable|redefine) namespace (.*)": r"tabla \2 ya definida",
    r"^Unclosed array": "lista sin cerrar",
    r"^Unclosed inline table": "tabla sin cerrar",
    r"^Unterminated string": "texto sin cerrar",
    r"^Unescaped '\\' in a string": "barra invertida sin escapar",
}
CSV = {
    r"unexpected end of data": "el archivo termina antes",
    r"(\S+) expected after (\S+)": r"se esperaba \1 después de \2",
    r"field larger than field limit.*": "una celda es demasiado larga",
}
SQLITE = {
    r"file is not a database": "el archivo no es una base de datos",
    r"database disk image is malformed": "la base de datos está dañada",
    r"database is locked": "la base de datos está bloqueada",
    r"unable to open database file": "no se puede abrir la base de datos",
    r"attempt to write a readonly database": "la base de datos es de solo lectura",
    r"database or disk is full": "el disco está lleno",
    r"disk I/O error": "error de entrada o salida del disco",
    r"no such table": "falta la tabla",
}


def reworded(message: str, wordings: Mapping[str, str]) -> str:
    """`wordings` has the Spanish for each pattern. What none matches stays as the library wrote it."""
    if current_language() == "es":
        for pattern, spanish in wordings.items():
            message = re.sub(pattern, spanish, message, flags=re.MULTILINE)
    return message


def os_reason(error: OSError) -> str:
    spanish = _SYSTEM.get(error.errno or 0) if current_language() == "es" else None
    return spanish or error.strerror or str(error)
