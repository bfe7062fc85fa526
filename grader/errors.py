"""The errors that reach a user as a message, without a traceback."""

from grader.text import Text


class InputError(Exception):
    """Bad usage or input. The message names the file and the cause, and is shown without a traceback."""


class SandboxError(Exception):
    """The sandbox itself is at fault. Nothing that student code does raises this."""


class Disrupted(SandboxError):
    """The machine cut a job short, by a signal or a full disk, so what the job did counts for nothing."""

    def __init__(self, cause: Text) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return self.cause.en
