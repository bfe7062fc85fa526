"""When a stored result is out of date. The rule is the same for `grade` and for `serve`."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from grader.authoring.assignment.bindings import load_bindings
from grader.authoring.assignment.loading import Assignment
from grader.authoring.assignment.settings import CallSettings
from grader.authoring.deal import Holders
from grader.key.fingerprint import installation_fingerprint
from grader.results import Result

_STRETCHING = 100_000


@dataclass(frozen=True)
class Basis:
    """What an automatic result rests on, apart from the work itself."""

    seed_mark: str
    """Tells one seed from another. Trying guesses of a short seed against it is slow."""
    digest: str
    """Of the seed, the assignment and the installed grader."""
    bindings: Mapping[str, Mapping[str, CallSettings]]

    @classmethod
    def of(cls, assignment: Assignment, seed: str) -> Self:
        mark = hashlib.pbkdf2_hmac("sha256", ascii(seed).encode(), b"optgrade seed", _STRETCHING).hex()
        digest = hashlib.sha256((mark + assignment.digest() + installation_fingerprint()).encode())
        return cls(mark, digest.hexdigest(), load_bindings(assignment))

    def with_calls(self, owner: str, chosen: Mapping[str, CallSettings] | None) -> Self:
        """For one piece of work. The calls that a marker chose for it take the place of the file's."""
        return replace(self, bindings={owner: {**self.bindings.get(owner, {}), **chosen}}) if chosen else self

    def fingerprint(self, owner: str, work: str = "", holders: Holders | None = None) -> str:
        """`work` is a digest of files that can change. An upload to the service cannot."""
        calls = {name: call.model_dump(mode="json") for name, call in self.bindings.get(owner, {}).items()}
        whole = json.dumps([self.digest, owner, work, calls, holders and vars(holders)], sort_keys=True)
        return hashlib.sha256(whole.encode()).hexdigest()[:32]


def lasting_fingerprint(result: Result, fingerprint: str) -> str:
    """Empty where the cause of a result lies outside the student's work, so that it is always stale."""
    return "" if any(exercise.retry for exercise in result.exercises) else fingerprint
