"""The history is stored in English, whoever wrote it. This puts it into the reader's language."""

from grader.library_messages import reworded

_SUBJECTS = {
    r"^override of the total$": "ajuste del total",
    r"^override of ": "ajuste de ",
    r"^override$": "ajuste",
    r"^points added to the total$": "puntos sumados al total",
    r"^points added to ": "puntos sumados a ",
    r"^match of ": "asignación de ",
    r"^extension\b": "prórroga",
    r"^due date\b": "fecha límite",
    r" in Moodle$": " en Moodle",
    r"^team$": "equipo",
    r"^roster$": "lista del grupo",
    r"^assistant$": "ayudante",
    r"^new link$": "enlace nuevo",
    r"^attempt$": "intento",
    r"^attempt that counts$": "intento que cuenta",
    r"^automatic score of attempt ": "puntuación automática del intento ",
    r"^grade exported to ": "calificación exportada a ",
    r"^weight in the term$": "peso en el curso",
    r"^seed$": "semilla",
    r"^points$": "puntos",
    r"^late policy$": "penalización por retraso",
    r"^rubric of ": "rúbrica de ",
    r"^call of ": "llamada de ",
    r"^regrade request for ": "solicitud de recalificación de ",
    r"^answer to the regrade request for ": "respuesta a la solicitud de recalificación de ",
}
_VALUES = {
    r"^((number \d+, )?-?[\d.]+) of (?=[\d.]+$)": r"\1 de ",
    r"^number (?=\d)": "número ",
    r"^marked (?=\w+$)": "con la marca ",
    r"^rubric: no item": "rúbrica: ningún criterio",
    r"^rubric: ": "rúbrica: ",
    r"^([^(]*), team ": r"\1, equipo ",
    r"^best$": "el mejor",
    r"^last$": "el último",
}


def subject_in_words(subject: str) -> str:
    return reworded(subject, _SUBJECTS)


def value_in_words(value: str) -> str:
    """A comment in it stays as it was written."""
    return reworded(value, _VALUES)
