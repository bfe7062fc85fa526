"""The people on the roster, who stay the same people when it is edited."""

import json
import sqlite3
from collections.abc import Collection, Mapping, Sequence

from grader.course.identity.directory import Directory, called
from grader.course.identity.people import Person, are_alike, are_unalike, folded
from grader.course.record.database import Database
from grader.course.record.history import Change, History, now
from grader.errors import InputError
from grader.text import Text, tr


class Enrolment:
    def __init__(self, database: Database, history: History) -> None:
        self._database, self._history = database, history

    def people(self) -> list[Person]:
        """In the roster's order, with their former ids among their aliases."""
        rows = self._database.rows("SELECT * FROM people WHERE position IS NOT NULL ORDER BY position")
        return _with_former_ids(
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
        if roster_of_service:
            # Version 1 kept nothing of a person but the id.
            holders = self._database.rows(
                "SELECT person FROM tokens WHERE person != 'instructor' AND person NOT LIKE '%/%'"
            )
            known = {key: Person(id=key) for (key,) in holders} | known
        passed_on, remarks = _reused_ids(known, people)
        if roster_of_service and passed_on:
            raise InputError(
                tr(
                    "{roster_of_service}: {change}. Uploads and links go by id: restore the ids, or use ids "
                    "that nobody had.",
                    "{roster_of_service}: {change}. Las entregas y los enlaces dependen del id: restaura "
                    "los ids, o usa ids que nadie haya tenido.",
                    roster_of_service=roster_of_service,
                    change=min(passed_on.values()),
                )
            )
        moves = _moves(known, enrolled, people, passed_on)
        if passed_on:
            advice = tr(
                "Look at the overrides and extensions that name an id.",
                "Revisa los ajustes y las prórrogas que nombran un id.",
            )
            remarks.append(
                tr(
                    "In the roster, {change}. {advice}",
                    "En la lista del grupo, {change}. {advice}",
                    change=min(passed_on.values()),
                    advice=advice,
                )
            )
        if moves:
            moved = Text("{who} is now {new!r}", "{who} es ahora {new!r}")
            changed = Text.same(", ").join(
                *(moved.format(who=called(old, known[old].name), new=new) for old, new in moves.items())
            )
            remarks.append(
                tr(
                    "Ids have changed, and the work goes with the person: {changed}.",
                    "Algunos ids cambiaron, y el trabajo sigue a la persona: {changed}.",
                    changed=changed,
                )
            )
        former = {key: ids for key, ids in former.items() if key not in passed_on} | {
            new: former.get(old, []) + [old] * (old != known[old].lms_id) for old, new in moves.items()
        }
        earlier = {moves.get(key, key): known[key] for key in known if key in enrolled or key in moves}
        with self._database.transaction() as change:
            # By way of ids that no roster can have, since two people may swap theirs.
            for old in moves.keys() | passed_on.keys():
                change.execute("DELETE FROM people WHERE id = ?", (old,))
                self._rename(change, old, f"{old}/earlier", with_work=bool(roster_of_service))
            for old, new in moves.items():
                self._rename(change, f"{old}/earlier", new, with_work=bool(roster_of_service))
                self._history.add("", Change(now(), author, new, "id", old, new))
            change.execute("UPDATE people SET position = NULL")
            for position, person in enumerate(people):
                values = (
                    person.id,
                    person.model_dump_json(),
                    json.dumps(former.get(person.id, [])),
                    position,
                )
                change.execute("INSERT OR REPLACE INTO people VALUES (?, ?, ?, ?)", values)
            if rows:
                self._log(earlier, people, author)
        return remarks

    def merge(self, old: str, new: str, author: str) -> None:
        """All that the service has under an id that has left the roster goes to another."""
        with self._database.transaction() as change:
            change.execute("DELETE FROM tokens WHERE person = ?", (old,))
            self._rename(change, old, new, with_work=True)
            self._history.add("", Change(now(), author, new, "id", old, new))

    def _rename(self, change: sqlite3.Connection, old: str, new: str, *, with_work: bool) -> None:
        ids = {"old": old, "new": new}
        for table in ("history", "exports", "set_aside", "regrade_requests"):
            change.execute(f"UPDATE {table} SET student = :new WHERE student = :old", ids)
        change.execute(
            "UPDATE decisions SET decision = json_set(decision, '$.student', :new) "
            "WHERE json_extract(decision, '$.student') = :old "
            "AND json_extract(decision, '$.source') IN ('hand', 'export')",
            ids,
        )
        if with_work:
            change.execute("UPDATE tokens SET person = :new WHERE person = :old", ids)
            self._move_attempts(change, old, new)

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
        before = {key: _described(person) for key, person in earlier.items()}
        after = {person.id: _described(person) for person in people}
        for key in before | after:
            if before.get(key) != after.get(key):
                self._history.add(
                    "", Change(now(), author, key, "roster", before.get(key, ""), after.get(key, ""))
                )


def _with_former_ids(people: Sequence[Person], former: Mapping[str, Sequence[str]]) -> list[Person]:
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
    known: Mapping[str, Person],
    enrolled: Collection[str],
    people: Sequence[Person],
    passed_on: Collection[str],
) -> dict[str, str]:
    """The new id of each person whose old one is gone. A name alone counts only within one edit."""

    def described(person: Person) -> Person:
        return (
            person.model_copy(update={"id": ""}) if person.id in passed_on else person
        ).without_moodle_id()

    staying = {person.id for person in people if person.id in known and person.id not in passed_on}
    gone = [person for key, person in known.items() if key not in staying]
    newcomers = Directory((person.id, described(person)) for person in people if person.id not in staying)
    present, found = {person.id: person for person in people}, {}
    for old, match in zip(gone, newcomers.match(list(map(described, gone))), strict=True):
        if match.key and (old.id in enrolled or not match.is_by_name):
            new = present[match.key]
            if not are_unalike(old.name, new.name) or (old.email and folded(old.email) == folded(new.email)):
                found[old.id] = new.id
    targets = list(found.values())
    return {old: new for old, new in found.items() if targets.count(new) == 1}


def _reused_ids(known: Mapping[str, Person], people: Sequence[Person]) -> tuple[dict[str, str], list[str]]:
    """The ids whose owner is on the roster under another, with the sign of it; and warnings of a new name."""
    directory, passed_on, warnings = Directory((person.id, person) for person in people), {}, []
    for new in people:
        old = known.get(new.id, new)
        has_both = old.email and new.email
        if old == new or (
            folded(old.email) == folded(new.email) if has_both else are_alike(old.name, new.name)
        ):
            continue
        for sign, text in ((tr("name", "nombre"), old.name), (tr("address", "correo"), old.email)):
            others = directory.named(text) if text else set()
            if others and new.id not in others:
                owner = old.name or old.email
                passed_on[new.id] = tr(
                    f"the id {new.id!r} was {owner}'s, but that {sign} now has the id {min(others)!r}",
                    f"el id {new.id!r} era de {owner}, pero ese {sign} tiene ahora el id {min(others)!r}",
                )
        if new.id not in passed_on and are_unalike(old.name, new.name):
            warnings.append(
                tr(
                    f"The id {new.id!r} was {old.name}'s and is now {new.name}'s, who keeps all that it has.",
                    f"El id {new.id!r} era de {old.name} y ahora es de {new.name}, que se queda con todo lo "
                    "que tiene.",
                )
            )
    return passed_on, warnings
