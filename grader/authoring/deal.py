"""Whose numbers a question is set with, where it draws the numbers of its statement from the seed."""

import hmac
from dataclasses import dataclass, field
from typing import Self


@dataclass(frozen=True)
class Holders:
    """The ids under which the handout of some work may have been released, the likeliest first."""

    ids: tuple[str, ...]
    is_certain: bool
    """The first is the author's, unless the work shows otherwise. Not so for a team or for a stranger."""


WHOLE_CLASS = Holders(("",), True)


@dataclass(frozen=True)
class Deal:
    """A seed for each of the `Holders`. None gives away the assignment's seed, or another student's."""

    seeds: tuple[str, ...] = field(repr=False)
    is_certain: bool

    @classmethod
    def of(cls, seed: str, holders: Holders = WHOLE_CLASS) -> Self:
        secret = ascii(seed).encode()
        seeds = (hmac.new(secret, f"numbers {id!a}".encode(), "sha256").hexdigest() for id in holders.ids)
        return cls(tuple(seeds), holders.is_certain)
