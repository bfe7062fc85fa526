"""The errors that reach a user as a message, without a traceback."""


class InputError(Exception):
    """Bad usage or input. The message names the file and the cause, and is shown without a traceback."""


class SandboxError(Exception):
    """The sandbox itself is at fault. Nothing that student code does raises this."""
