class InputError(Exception):
    """Bad usage or input. The message names the file and the cause, and is shown without a traceback."""
