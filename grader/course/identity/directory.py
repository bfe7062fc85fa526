"""Finds people by what a hand-in, a row of a sheet or the instructor says of them. It never guesses."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from grader.course.identity.people import (
    Person,
    are_alike,
    are_unalike,
    folded,
    run_together,
    spellings,
    words_of,
)
from grader.text import Text, all_of, tr

_SYSTEMS = {
    "school": Text("the id {value}", "el id {value}"),
    "email": Text("the address {value}", "el correo {value}"),
    "moodle": Text("the Moodle id {value}", "el id de Moodle {value}"),
    "canvas": Text("the Canvas id {value}", "el id de Canvas {value}"),
}
_SHORTEST_NAME = 2
_LONGEST_SHORT_ID = 4
"""Two systems that both count from 1 share such ids by chance."""


class Sign(NamedTuple):
    """An id, with the system that issued it: `school`, `email`, `moodle` or `canvas`."""

    system: str
    value: str

    def __str__(self) -> str:
        return tr(_SYSTEMS[self.system], value=self.value)

    @property
    def is_telling(self) -> bool:
        is_long = self.system == "school" and len(self.value) > _LONGEST_SHORT_ID
        return is_long or self.system in ("email", "canvas")


class Match(NamedTuple):
    key: str | None = None
    """Of the person, unless there is no telling."""
    suspects: frozenset[str] = frozenset()
    """Who it might be, then."""
    reason: str = ""
    is_by_name: bool = False


class Directory:
    """People under keys of the caller's choice. Several descriptions under one key are one person."""

    def __init__(self, people: Iterable[tuple[str, Person]]) -> None:
        self._people: dict[str, list[Person]] = defaultdict(list)
        self._by_key: dict[str, set[str]] = defaultdict(set)
        self._by_sign: dict[Sign, set[str]] = defaultdict(set)
        self._by_mailbox: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self._by_word: dict[str, set[str]] = defaultdict(set)
        for key, person in people:
            self._people[key].append(person)
            self._by_key[folded(key)].add(key)
            for sign in _signs(person):
                self._by_sign[sign].add(key)
                if sign.system == "email":
                    self._by_mailbox[sign.value.partition("@")[0]].add(key)
            for spelling in _spellings(person):
                self._by_name[spelling].add(key)
            words = words_of(person.name)
            # A name that is run together may hold any word.
            for word in words if len(words) > 1 else [""]:
                self._by_word[word].add(key)

    def __contains__(self, key: str) -> bool:
        return key in self._people

    def named(self, written: str) -> set[str]:
        """Whom the instructor may mean by an id, an email address, an LMS's id or a name."""
        text = folded(written)
        number = re.sub(r"^(participante?|canvas) ?", "", text)
        schools = self._holders(Sign("school", text), Sign("email", text))
        # An LMS's sheet that serves as the roster shows both kinds of id, so either may be meant.
        in_lms = self._holders(Sign("moodle", text), Sign("canvas", text))
        both = schools | {key for key in in_lms if (first := self._people[key][0]).lms and first.aliases}
        if schools and both != schools:
            return both
        return (
            ({written} if written in self else set())
            or self._by_key.get(text)
            or schools
            or self._holders(Sign("moodle", number), Sign("canvas", number))
            or self._by_mailbox.get(text)
            or self._with_name(Person(id=written))
        )

    def match(self, claims: Sequence[Person], by_hand: Mapping[int, str] | None = None) -> list[Match]:
        """Who each is: by hand, else by ids, else by name. Two people of an LMS are never the same."""
        if not self._people:
            return [Match()] * len(claims)
        matches = [
            Match(by_hand[n]) if by_hand and n in by_hand else self._by_ids(claim)
            for n, claim in enumerate(claims)
        ]
        taken = {m.key for claim, m in zip(claims, matches, strict=True) if m and m.key and claim.lms}
        found = [m or self._by_names(claim, taken) for claim, m in zip(claims, matches, strict=True)]
        rivals: dict[str, set[str | None]] = defaultdict(set)
        for claim, match in zip(claims, found, strict=True):
            if match.key and claim.lms:
                rivals[match.key].add(claim.lms_id)
        for n, (key, *_) in enumerate(found):
            if key and claims[n].lms and len(rivals[key]) > 1 and n not in (by_hand or ()):
                found[n] = Match(
                    None,
                    frozenset([key]),
                    tr(
                        "another fits {who} as well",
                        "otra entrega o fila también coincide con {who}",
                        who=self._listed([key]),
                    ),
                )
        return found

    def _by_ids(self, claim: Person) -> Match | None:
        if not claim.lms and not claim.name and claim.id in self._people:
            return Match(claim.id)
        hits = {sign: keys for sign in _signs(claim) if (keys := self._with_sign(sign))}
        if not hits:
            # An address may begin with a login, which is worth less than the whole of either.
            logins = [Sign("school", s.value.partition("@")[0]) for s in _signs(claim) if s.system == "email"]
            hits = {sign: keys for sign in logins if (keys := self._holders(sign))}
        if not hits:
            return None
        keys, name = set.intersection(*hits.values()), claim.known_name
        evidence = [
            tr("{sign} is that of {who}", "{sign} es el de {who}", sign=str(sign), who=self._listed(holders))
            for sign, holders in hits.items()
        ]
        suspects = frozenset().union(*hits.values())
        if len(keys) > 1 and name:
            keys = {key for key in keys if self._is_alike(key, name)} or keys
        if len(keys) != 1:
            return Match(None, suspects, tr(Text(", but ", ", pero ").join(*map(Text.same, evidence))))
        [key] = keys
        if other := self._other_lms_id(key, claim):
            return Match(
                None,
                suspects,
                tr(
                    "{fact}, who is {other} and not {claimed}",
                    "{fact}, que es {other} y no {claimed}",
                    fact=evidence[0],
                    other=other,
                    claimed=claim.lms_label,
                ),
            )
        if name and not self._is_alike(key, name):
            if namesakes := self._with_name(claim):
                reason = tr(
                    "{fact}, but the name is that of {who}",
                    "{fact}, pero el nombre es el de {who}",
                    fact=evidence[0],
                    who=self._listed(namesakes),
                )
                return Match(None, suspects | namesakes, reason)
            is_stranger = all(are_unalike(name, person.known_name) for person in self._people[key])
            if is_stranger and not any(sign.is_telling for sign in hits):
                return Match(
                    None,
                    suspects,
                    tr("{fact}, who has another name", "{fact}, que tiene otro nombre", fact=evidence[0]),
                )
        return Match(key)

    def _by_names(self, claim: Person, taken: set[str]) -> Match:
        namesakes = self._with_name(claim) - (taken if claim.lms else set())
        keys = {key for key in namesakes if not self._other_lms_id(key, claim)}
        if len(keys) > 1:
            return Match(
                None,
                frozenset(keys),
                tr("the name fits {who}", "el nombre coincide con {who}", who=self._listed(keys)),
            )
        for key in keys:
            if other := self._other_address(key, claim):
                reason = tr(
                    "the name is that of {who}, whose address is {other}",
                    "el nombre es el de {who}, cuyo correo es {other}",
                    who=self._listed(keys),
                    other=other,
                )
                return Match(None, frozenset(keys), reason)
            return Match(key, is_by_name=True)
        name = claim.known_name or re.sub(r"\d+", " ", claim.id)
        if len(run_together(name)) < _SHORTEST_NAME:
            return Match()
        words = words_of(name)
        near = (self._by_word.get(word, ()) for word in (*words, "")) if len(words) > 1 else [self._people]
        keys = {
            key
            for key in set[str]().union(*near) - taken
            if self._is_alike(key, name) and not self._other_lms_id(key, claim)
        }
        numbers = (Sign("school", folded(number)) for number in re.findall(r"\d+", claim.id))
        if len(keys) == 1 and keys <= self._holders(*numbers):
            return Match(min(keys), is_by_name=True)
        return Match(
            None,
            frozenset(keys),
            tr("the name is only like {who}", "el nombre solo se parece al de {who}", who=self._listed(keys))
            if keys
            else "",
        )

    def _with_sign(self, sign: Sign) -> set[str]:
        return self._holders(sign) or (sign.system == "school" and self._by_mailbox.get(sign.value)) or set()

    def _holders(self, *signs: Sign) -> set[str]:
        return {key for sign in signs for key in self._by_sign.get(sign, ())}

    def _with_name(self, claim: Person) -> set[str]:
        return {key for spelling in _spellings(claim) for key in self._by_name.get(spelling, ())}

    def _is_alike(self, key: str, name: str) -> bool:
        return any(are_alike(name, person.known_name) for person in self._people[key])

    def _other_lms_id(self, key: str, claim: Person) -> str:
        """What the claim's LMS calls this person, if that shows that the claim is about someone else."""
        known = [p for p in self._people[key] if claim.lms_id and p.lms == claim.lms and p.lms_id]
        return known[0].lms_label if known and all(p.lms_id != claim.lms_id for p in known) else ""

    def _other_address(self, key: str, claim: Person) -> str:
        """Another address at the same domain. One at another domain may be the same person's."""
        domain = folded(claim.email).partition("@")[2]
        return next(
            (p.email for p in self._people[key] if domain and folded(p.email).endswith(f"@{domain}")), ""
        )

    def _listed(self, keys: Iterable[str]) -> str:
        return all_of(called(key, self._people[key][0].name) for key in sorted(keys))


def called(key: str, name: str) -> str:
    """For a message to the instructor: the id, and the name unless the id shows it."""
    return key if run_together(name) in run_together(key) else f"{name} ({key})"


def _signs(person: Person) -> Iterator[Sign]:
    if person.lms and person.lms_id:
        yield Sign(person.lms, folded(person.lms_id))
    own = "" if person.id == person.lms_id else person.id
    for text in dict.fromkeys(filter(None, (person.email, own, *person.aliases))):
        yield Sign("email" if "@" in text else "school", folded(text))


def _spellings(person: Person) -> set[str]:
    """An id may be a name too, as a file's is."""
    is_wordy = not (person.name or person.lms) and any(map(str.isalpha, person.id))
    return spellings(person.id if is_wordy else person.known_name)
