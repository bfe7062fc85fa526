"""A slip in `allow` would allow nothing, and cost every student who used the library all of the points."""

import difflib

from grader.sandbox.libraries import OPTIMISERS, is_within

_LEAST_LIKENESS = 0.85


def library_meant(name: str) -> str | None:
    """What a misspelt name stands for. A library that was never forbidden, such as pandas, is no slip."""
    if any(is_within(package, [name]) or is_within(name, [package]) for package in OPTIMISERS):
        return None
    parts = name.strip().lower().split(".")
    for depth in range(len(parts), 0, -1):
        stem = ".".join(parts[:depth])
        if nearest := difflib.get_close_matches(stem, OPTIMISERS, n=1, cutoff=_LEAST_LIKENESS):
            return ".".join([*nearest, *name.strip().split(".")[depth:]])
    return next((package for package in OPTIMISERS if package.endswith(f".{name}")), None)
