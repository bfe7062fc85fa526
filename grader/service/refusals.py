"""Why a request is not carried out, for the API and the pages alike."""

from grader.text import Text


class Refusal(Exception):
    def __init__(self, status: int, text: Text, retry_seconds: int | None = None) -> None:
        super().__init__(text.en)
        self.status, self.text, self.retry_seconds = status, text, retry_seconds


def not_found() -> Refusal:
    """Another student's work gets the same answer as what does not exist."""
    return Refusal(404, Text("There is nothing at this address.", "No hay nada en esta dirección."))


def too_large(megabytes: float) -> Refusal:
    text = Text(
        "The file is larger than {limit:g} MB. Clear the notebook's outputs, or leave data files out.",
        "El archivo pesa más de {limit:g} MB. Borra las salidas del cuaderno o quita los archivos de datos.",
    )
    return Refusal(413, text.format(limit=megabytes))
