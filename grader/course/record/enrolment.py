"""The people on the roster, who stay the same people when it is edited."""

import json
import sqlite3
from collections.abc import Collection, Mapping, Sequence

from grader.course.identity.directory import Directory, called
from grader.course.identity.people import Person, are_alike, are_unalike, folded
from grader.course.record.database import Database
from grader.course.record.history import Change, History, now
from grader.errors import InputError


class Enrolment:
    def __init__(self, database: Database, history: History) -> None:
        self._database, self._history = database, history

    def people(self) -> list[Person]:
        """In the roster's order, with their former ids among their aliases."""
        rows = self._database.rows("SELECT * FROM people WHERE position IS NOT NULL ORDER BY position")
        return with_former_ids(
            [_person(row) for row in rows], {r["id"]: json.loads(r["former_ids"]) for r in rows}
        )

    def enrol(self, people: Sequence[Person], author: str, *, roster_of_service: str = "") -> list[str]:
        """Make this the roster, and say whose id has changed.

        In the service, uploads and tokens are kept under these ids. There they move with their owner, and
        `roster_of_service` names the file in a refusal to hand them to someone else.
        """
        rows = self._database.rows("SELECT * FROM people ORDER BY position")
        known = {row["id"]: _person(row) for row in rows}
        former = {row["id"]: json.loads(row["former_ids"]) for row in rows}
        enrolled = {row["id"] for row in rows if row["position"] is not None}
        if [known[row["id"]] for row in rows if row["id"] in enrolled] == list(people):
            return []
        remarks = []
        if roster_of_service:
            # Version 1 kept nothing of a person but the id.
            holders = self._database.rows("SELECT person FROM tokens WHERE person != 'instructor'")
            known = {key: Person(id=key) for (key,) in holders} | known
            remarks = _check_reused_ids(known, people, roster_of_service)
        moves = _moves(known, enrolled, people)
        with self._database.transaction() as change:
            for old, new in moves.items():
                former[new] = former.get(old, []) + [old] * (old != known[old].lms_id)
                change.execute("DELETE FROM people WHERE id = ?", (old,))
                self.move(old, new, author, with_work=bool(roster_of_service))
                remarks.append(
                    f"{called(old, known[old].name)} now has the id {new!r}, and is still one student."
                )
            change.execute("UPDATE people SET position = NULL")
            change.executemany(
                "INSERT OR REPLACE INTO people VALUES (?, ?, ?, ?)",
                [
                    (p.id, p.model_dump_json(), json.dumps(former.get(p.id, [])), n)
                    for n, p in enumerate(people)
                ],
            )
            earlier = {
                moves.get(key, key): person for key, person in known.items() if key in enrolled | moves.keys()
            }
            self._log(earlier if rows else {p.id: p for p in people}, people, author)
        return remarks

    def move(self, old: str, new: str, author: str, *, with_work: bool) -> None:
        """All that the record has under one id goes to another."""
        with self._database.transaction() as change:
            ids = {"old": old, "new": new}
            for table in ("history", "exports"):
                change.execute(f"UPDATE {table} SET student = :new WHERE student = :old", ids)
            change.execute(
                "UPDATE decisions SET decision = json_set(decision, '$.student', :new) "
                "WHERE json_extract(decision, '$.student') = :old "
                "AND json_extract(decision, '$.source') = 'hand'",
                ids,
            )
            if with_work:
                change.execute("UPDATE OR IGNORE tokens SET person = :new WHERE person = :old", ids)
                self._move_attempts(change, old, new)
            self._history.add("", Change(now(), author, new, "id", old, new))

    def _move_attempts(self, change: sqlite3.Connection, old: str, new: str) -> None:
        """They are numbered anew, among any that `new` already has."""
        query = "SELECT id, assignment FROM submissions WHERE student IN (?, ?) ORDER BY rowid"
        attempts = change.execute(query, (old, new)).fetchall()
        change.execute(
            "UPDATE submissions SET number = -rowid, student = ?1 WHERE student IN (?1, ?2)", (new, old)
        )
        counts: dict[str, int] = {}
        for key, assignment in attempts:
            counts[assignment] = counts.get(assignment, 0) + 1
            change.execute("UPDATE submissions SET number = ? WHERE id = ?", (counts[assignment], key))

    def _log(self, earlier: Mapping[str, Person], people: Sequence[Person], author: str) -> None:
        before, after = (
            {key: _described(p) for key, p in each} for each in (earlier.items(), ((p.id, p) for p in people))
        )
        for key in before | after:
            if before.get(key) != after.get(key):
                self._history.add(
                    "", Change(now(), author, key, "roster", before.get(key, ""), after.get(key, ""))
                )


def with_former_ids(people: Sequence[Person], former: Mapping[str, Sequence[str]]) -> list[Person]:
    """Except for an id that someone else has now."""
    taken = {folded(person.id) for person in people}
    return [
        p.model_copy(
            update={"aliases": (*p.aliases, *(key for key in former[p.id] if folded(key) not in taken))}
        )
        if former.get(p.id)
        else p
        for p in people
    ]


def _person(row: sqlite3.Row) -> Person:
    return Person.model_validate_json(row["person"])


def _described(person: Person) -> str:
    facts = (
        person.name or person.id,
        person.email,
        person.team and f"team {person.team}",
        person.submitted_at,
    )
    return ", ".join(str(fact) for fact in facts if fact)


def _moves(
    known: Mapping[str, Person], enrolled: Collection[str], people: Sequence[Person]
) -> dict[str, str]:
    """The new id of each person whose old one is gone. A name alone counts only within one edit."""
    ids = {person.id for person in people}
    gone = [person for key, person in known.items() if key not in ids]
    newcomers = Directory(
        (person.id, person.without_moodle_id()) for person in people if person.id not in known
    )
    found = {
        person.id: match.key
        for person, match in zip(
            gone, newcomers.match([person.without_moodle_id() for person in gone]), strict=True
        )
        if match.key and (person.id in enrolled or not match.is_by_name)
    }
    targets = list(found.values())
    return {old: new for old, new in found.items() if targets.count(new) == 1}


def _check_reused_ids(known: Mapping[str, Person], people: Sequence[Person], roster: str) -> list[str]:
    """Refuses an id that has passed from one person on the roster to another, and warns of a new name."""
    directory, warnings = Directory((person.id, person) for person in people), []
    for new in people:
        old = known.get(new.id, new)
        has_both = old.email and new.email
        if folded(old.email) == folded(new.email) if has_both else are_alike(old.name, new.name):
            continue
        for sign, text in (("address", old.email), ("name", old.name)):
            others = directory.named(text) if text else set()
            if others and new.id not in others:
                raise InputError(
                    f"{roster}: the id {new.id!r} was {old.name or old.email}'s, "
                    f"but that {sign} now has the id {min(others)!r}. Uploads and links go by id: "
                    "restore the ids, or use ids that nobody had."
                )
        if are_unalike(old.name, new.name):
            warnings.append(
                f"The id {new.id!r} was {old.name}'s and is now {new.name}'s. "
                "Its uploads and its link stay with it."
            )
    return warnings
