"""Who a token belongs to. The database keeps hashes; the tokens themselves go only to `tokens.csv`."""

import hashlib
import secrets
from collections.abc import Collection, Mapping

from grader.course.record.database import Database
from grader.course.record.enrolment import Enrolment
from grader.course.record.history import Change, History, now
from grader.course.sheets.csv_files import read_sheet, write_sheet
from grader.decoding import read_bytes
from grader.service import roles
from grader.storage import write_atomically

TOKENS_FILE = "tokens.csv"
INSTRUCTOR = roles.INSTRUCTOR

_MARK_LENGTH = 12


class Tokens:
    def __init__(self, database: Database, url: str) -> None:
        self._database, self._url, self._history = database, url, History(database)
        self.path = database.path.with_name(TOKENS_FILE)
        self._read()

    def owner(self, token: str) -> str | None:
        return self._owners.get(_hashed(token))

    def link(self, token: str) -> str:
        return f"{self._url}/enter/{token}"

    def link_of(self, person: str) -> str:
        """A new one, unless the file still has theirs."""
        return self.link(self._listed().get(person) or self.replace(person))

    def provide(self, people: Collection[str]) -> None:
        """A token for everyone who has none, and links to the service's present address."""
        self._read()
        self._issue([person for person in people if person not in self._hashes])

    def replace(self, person: str) -> str:
        """The old one stops working at once, in every browser."""
        return self._issue([person])[person]

    def replace_once(self, person: str, mark: str, author: str) -> None:
        """Only the token with this mark, if one is given: a form that is sent again cancels no new link."""
        with self._database.transaction():
            if mark in ("", self.mark(person)):
                student = "" if roles.is_marker(person) else person
                self._history.add("", Change(now(), author, student, "new link", "", roles.author_of(person)))
                self.replace(person)

    def mark(self, person: str) -> str:
        return self._hashes.get(person, "")[:_MARK_LENGTH]

    def listed_link(self, person: str) -> str:
        """Empty if the file no longer has it."""
        return self.link(token) if (token := self._listed().get(person)) else ""

    def assistants(self) -> list[str]:
        """Their ids."""
        return [person for person in self._hashes if roles.role_of(person) == "assistant"]

    def add_assistant(self, name: str, author: str) -> None:
        with self._database.transaction():
            if roles.assistant_id(name) not in self._hashes:
                self._history.add("", Change(now(), author, "", "assistant", "", name))
                self._issue([roles.assistant_id(name)])

    def remove_assistant(self, name: str, author: str) -> None:
        """Their token stops working at once. Their marks stay, under their name."""
        with self._database.transaction() as change:
            if change.execute("DELETE FROM tokens WHERE person = ?", (roles.assistant_id(name),)).rowcount:
                self._history.add("", Change(now(), author, "", "assistant", name, ""))
                change.commit()
                self._read()
                self._write(self._listed())

    def _read(self) -> None:
        """A token moves with its owner when the roster changes their id."""
        self._hashes: dict[str, str] = dict(
            map(tuple, self._database.rows("SELECT person, hash FROM tokens"))
        )
        self._owners = {hashed: person for person, hashed in self._hashes.items()}

    def _issue(self, people: list[str]) -> dict[str, str]:
        # With a letter first, no spreadsheet takes it for a number or a formula.
        issued = {person: f"og{secrets.token_hex(16)}" for person in people}
        hashes = {person: _hashed(token) for person, token in issued.items()}
        with self._database.transaction() as change:
            # The file goes first: after a crash in between, no token counts that nobody can read.
            if listed := self._listed() | issued:
                self._write(listed)
            change.executemany("INSERT OR REPLACE INTO tokens VALUES (?, ?)", hashes.items())
            change.commit()
            self._hashes |= hashes
            self._owners = {hashed: person for person, hashed in self._hashes.items()}
        return issued

    def _write(self, tokens: Mapping[str, str]) -> None:
        enrolled = {p.id: (p.name, p.email) for p in Enrolment(self._database, self._history).people()}
        known = enrolled | {key: (roles.author_of(key), "") for key in tokens if roles.is_marker(key)}
        rows = [(key, token, self.link(token), *known.get(key, ("", ""))) for key, token in tokens.items()]
        sheet = write_sheet([("id", "token", "link", "name", "email"), *rows], "utf-8")
        write_atomically(self.path, sheet, private=True, synced=True)

    def _listed(self) -> dict[str, str]:
        """The file's tokens that still count. The instructor may have deleted it."""
        if not self.path.exists() or not (content := read_bytes(self.path)).strip():
            return {}
        rows = read_sheet(content, str(self.path), {"token": ["token"]}, ["token"]).rows
        return {person: row["token"] for row in rows if (person := self.owner(row["token"]))}


def mark_of(token: str) -> str:
    """Tells one token from another, and gives neither away."""
    return _hashed(token)[:_MARK_LENGTH]


def _hashed(token: str) -> str:
    """A token has 128 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
