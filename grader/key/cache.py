"""Answer keys, built once and kept exercise by exercise. NumPy is imported only to build or unpack one."""

from __future__ import annotations

import hashlib
import hmac
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.authoring.deal import Deal, Holders
from grader.key.store import remembered
from grader.text import Language

if TYPE_CHECKING:
    from grader.authoring.assignment.loading import Assignment
    from grader.authoring.source.suite import Suite
    from grader.key.model import Key

_NOT_IN_A_PART = {"title", "language", "plugins", "per_student", "due", "timezone", "late", "service"}


def key_for(
    assignment: Assignment,
    *,
    public: bool = False,
    student: str | None = None,
    holders: Holders | None = None,
) -> Key:
    """An assignment's key. A public one needs no seed; the rest matters only with `per_student`."""
    return Recipe.of(assignment, None if public else assignment.seed(), student, holders).pack().unpack()


def public_key(exercises: Iterable[str | ExerciseSettings], language: Language = "en") -> Key:
    """The key of public cases for exercises that belong to no assignment."""
    chosen = [ExerciseSettings(id=e) if isinstance(e, str) else e for e in exercises]
    unique = list({settings.id: settings for settings in chosen}.values())
    return Recipe(AssignmentSettings(format=1, language=language, exercise=[*unique])).pack().unpack()


def installed_ids() -> list[str]:
    """The ids of the catalogue, without the time that loading it takes."""

    def listed() -> bytes:
        from grader.authoring.catalogue import catalogue

        return " ".join(catalogue()).encode()

    return remembered("exercise ids", listed).decode().split()


@dataclass(frozen=True)
class Recipe:
    """All that a key is built from."""

    settings: AssignmentSettings
    plugins: Mapping[str, str] = field(default_factory=dict)
    seed: str | None = field(default=None, repr=False)
    origin: str = ""
    deal: Deal | None = None
    """By default the whole class's."""
    suite: Suite | None = field(default=None, repr=False)

    @classmethod
    def of(
        cls,
        assignment: Assignment,
        seed: str | None,
        student: str | None = None,
        holders: Holders | None = None,
    ) -> Recipe:
        """`student` draws the hidden cases. `holders`, by default that id, are whose statements they read."""
        deal = None
        if seed is not None and student is not None and assignment.settings.per_student:
            deal = Deal.of(seed, holders or Holders((student,), False))
            seed = hmac.new(ascii(seed).encode(), ascii(student).encode(), "sha256").hexdigest()
        suite = assignment.source.suite if assignment.source else None
        suite = suite.public() if suite and seed is None else suite
        return cls(assignment.settings, dict(assignment.plugins), seed, str(assignment.path), deal, suite)

    @cached_property
    def digest(self) -> str:
        return self._digest(set()) + (self.suite.digest if self.suite else "")

    def parts(self) -> list[Recipe]:
        """A recipe for each exercise."""
        alone = (self.settings.model_copy(update={"exercise": [e]}) for e in self.settings.exercise)
        return [replace(self, settings=settings, suite=None) for settings in alone]

    def pack(self) -> PackedKey:
        return PackedKey(
            self.settings, self.digest, tuple(part.stored() for part in self.parts()), self.suite
        )

    def stored(self, build: Callable[[Recipe], bytes] | None = None) -> bytes:
        """The key's bytes: cached, or else from `build`, which may have another process call `dumps`."""
        return remembered(f"key {self._digest(_NOT_IN_A_PART)}", lambda: (build or Recipe.dumps)(self))

    def dumps(self) -> bytes:
        from grader.key.build import build_key

        return build_key(self.settings, self.seed, self.plugins, self.origin, self.deal).dumps()

    def unpack(self) -> Key:
        """Past the cache, for a key that is used once."""
        return PackedKey(self.settings, self.digest, (self.dumps(),), self.suite).unpack()

    def _digest(self, without: set[str]) -> str:
        settings = self.settings.model_dump(mode="json", exclude=without)
        text = json.dumps(
            [settings, dict(self.plugins), self.seed, self.deal and vars(self.deal)], sort_keys=True
        )
        return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class PackedKey:
    """A key as bytes, to be kept or sent to another process."""

    settings: AssignmentSettings
    digest: str
    parts: tuple[bytes, ...] = field(repr=False)
    suite: Suite | None = field(default=None, repr=False)

    def unpack(self) -> Key:
        from grader.key.model import Key

        keys = [Key.loads(part) for part in self.parts]
        exercises = tuple(exercise for key in keys for exercise in key.exercises)
        title, language = self.settings.title, self.settings.language
        return replace(keys[0], title=title, language=language, exercises=exercises, suite=self.suite)
