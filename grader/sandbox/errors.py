class SandboxError(Exception):
    """The sandbox itself is at fault. Nothing that student code does raises this."""
