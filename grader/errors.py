"""The errors that reach a user as a message, without a traceback."""


class InputError(Exception):
    """Bad usage or input. The message names the file and the cause, and is shown without a traceback."""


class AuthorError(InputError, TypeError):
    """A slip in a declaration. It lies in the function or class `culprit`, or else in the `field`."""

    def __init__(self, message: str, field: str = "", culprit: object = None) -> None:
        super().__init__(message)
        self.field, self.culprit = field, culprit

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return InputError, (str(self),)


class SandboxError(Exception):
    """The sandbox itself is at fault. Nothing that student code does raises this."""
