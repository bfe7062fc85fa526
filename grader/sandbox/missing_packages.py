"""Whether a run went wrong for want of a package, rather than by the student's own mistake."""

import difflib
from collections.abc import Iterable, Sequence

from grader.sandbox.protocol import Failure, Observations

# NumPy stands in for these, and differs from JAX in ways that right code may rely on.
_IMITATED = "jax"
_OFTEN_MISSPELT = ("numpy", "scipy", "math")


def to_blame(absent: Sequence[str], seen: Observations, *, was_used: bool) -> tuple[str, ...]:
    """`absent` are those that the program imports. They were listed before any student code ran."""
    packages = tuple(name for name in absent if not _is_misspelling(name))

    def any_lacks_one(failures: Iterable[Failure]) -> bool:
        messages = {f.message for f in failures if f.exception == "ModuleNotFoundError"}
        return any(f"'{name}'" in message for name in packages for message in messages)

    # A statement that was skipped explains only what it would have defined.
    is_undefined = any(failure.exception in ("NameError", "AttributeError") for failure in seen.failures)
    is_needed = was_used or any_lacks_one(seen.failures) or (is_undefined and any_lacks_one(seen.skipped))
    return packages if is_needed or _IMITATED in packages else ()


def _is_misspelling(name: str) -> bool:
    alike = difflib.get_close_matches(name.lower(), _OFTEN_MISSPELT, cutoff=0.8)
    return name == "np" or any(abs(len(name) - len(other)) <= 1 for other in alike)
