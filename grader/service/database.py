"""The SQLite file that holds all of the service's state. A commit is on disk when it returns."""

import contextlib
import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path

from grader.errors import InputError

DATABASE_FILE, LOCK_FILE = "service.db", "service.lock"
SCHEMA_VERSION = 1

_SCHEMA = f"""
BEGIN;
CREATE TABLE tokens (person TEXT PRIMARY KEY, hash TEXT NOT NULL UNIQUE);
CREATE TABLE submissions (
    id TEXT PRIMARY KEY,
    assignment TEXT NOT NULL,
    student TEXT NOT NULL,
    number INTEGER NOT NULL,
    filename TEXT NOT NULL,
    size INTEGER NOT NULL,
    received TEXT NOT NULL,
    asked INTEGER NOT NULL DEFAULT 1,     -- it waits to be graded while asked > answered
    answered INTEGER NOT NULL DEFAULT 0,
    version TEXT,
    summary TEXT,
    public_summary TEXT,
    UNIQUE (assignment, student, number)
);
CREATE INDEX waiting ON submissions (student) WHERE asked > answered;
CREATE TABLE files (id TEXT PRIMARY KEY REFERENCES submissions, content BLOB NOT NULL);
CREATE TABLE results (id TEXT PRIMARY KEY REFERENCES submissions, whole BLOB NOT NULL, public BLOB);
CREATE TABLE overrides (
    assignment TEXT NOT NULL,
    student TEXT NOT NULL,
    exercise TEXT NOT NULL,               -- empty for the total
    score REAL NOT NULL,
    comment TEXT NOT NULL,
    PRIMARY KEY (assignment, student, exercise)
);
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""


class Database:
    """One connection writes and another reads, so that a page never waits for the disk."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / DATABASE_FILE
        self._writing, self._reading = threading.Lock(), threading.Lock()
        if folder.is_file():
            raise InputError(f"{folder}: it is a file, and --data needs a folder.")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._claim = _claim(folder)
        try:
            self._writer, self._reader = _connect(self.path), _connect(self.path)
            self._prepare()
        except sqlite3.Error as error:
            raise InputError(f"{self.path}: cannot be opened: {error}. Restore it from a backup.") from None

    def rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        with self._reading:
            return self._reader.execute(query, values).fetchall()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """One at a time. Within it, `rows` sees all that was committed before."""
        with self._writing, self._writer:
            yield self._writer

    def close(self) -> None:
        with self._writing, self._reading:
            for connection in (self._reader, self._writer, self._claim):
                connection.close()

    def _prepare(self) -> None:
        version = self.rows("PRAGMA user_version")[0][0]
        if version != SCHEMA_VERSION and self.rows("SELECT 1 FROM sqlite_master"):
            raise InputError(
                f"{self.path}: it has schema version {version}, and this optgrade reads {SCHEMA_VERSION}. "
                "Upgrade optgrade, or choose another --data folder."
            )
        self._writer.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
        if version != SCHEMA_VERSION:
            self._writer.executescript(_SCHEMA)


def _connect(path: Path, timeout: float = 30) -> sqlite3.Connection:
    # Closing a file that is already open would drop this process's locks on it.
    with contextlib.suppress(FileExistsError):
        path.touch(mode=0o600, exist_ok=False)
    connection = sqlite3.connect(path, timeout=timeout, check_same_thread=False)
    connection.row_factory = sqlite3.Row
    return connection


def _claim(folder: Path) -> sqlite3.Connection:
    """SQLite's lock works on every system, and ends with the process."""
    try:
        connection = _connect(folder / LOCK_FILE, timeout=2)
        connection.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        is_taken = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
        cause = "another `optgrade serve` is using this folder" if is_taken else f"cannot be locked: {error}"
        raise InputError(f"{folder}: {cause}.") from None
    return connection
