"""The ways in which the machine, and not the student's code, can cut a job short."""

from dataclasses import replace

from grader.errors import SandboxError
from grader.feedback import Feedback
from grader.text import tr

KILLED = Feedback.of(
    "machine_fault",
    "The process that ran this code was ended from outside ({signal}), perhaps for lack of memory.",
    "Algo externo terminó el proceso que ejecutaba este código ({signal}), quizá por falta de memoria.",
)
DISK_FULL = Feedback.of(
    "machine_fault",
    "The disk that holds the grader's temporary folder is full.",
    "El disco donde está la carpeta temporal del corrector está lleno.",
)


class Disrupted(SandboxError):
    """What the job did counts for nothing, and a later run should try it again."""

    def __init__(self, cause: Feedback) -> None:
        super().__init__(cause)
        self.feedback = replace(cause, status="review", retry=True)

    def __str__(self) -> str:
        return tr(self.feedback.message)
