"""The SQLite file of a record."""

import contextlib
import sqlite3
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

from grader.errors import InputError
from grader.library_messages import SQLITE, reworded
from grader.text import tr


class Database:
    """One connection writes and another reads, so that a page never waits for the disk."""

    def __init__(self, path: Path, *, is_private: bool) -> None:
        """A private one holds the only copy of uploads: only its owner reads it, and commits are synced."""
        self.path = path
        self._writing, self._reading = threading.RLock(), threading.Lock()
        self._writer, self._reader = _connect(path, is_private), _connect(path, is_private)
        self._synchronous = "FULL" if is_private else "NORMAL"

    def prepare(self, latest: int, upgrade: Callable[[sqlite3.Connection, int], None]) -> None:
        version = self.rows("PRAGMA user_version")[0][0]
        if not 1 <= version <= latest and self.rows("SELECT 1 FROM sqlite_master"):
            raise InputError(
                tr(
                    f"{self.path}: it has schema version {version}, and this optgrade reads {latest}. "
                    "Upgrade optgrade, or choose another folder.",
                    f"{self.path}: tiene la versión de esquema {version}, y este optgrade lee la {latest}. "
                    "Actualiza optgrade, o elige otra carpeta.",
                )
            )
        self._writer.executescript(f"PRAGMA journal_mode = WAL; PRAGMA synchronous = {self._synchronous}")
        if version < latest:
            with self.transaction() as change:
                # Another process may have upgraded it meanwhile.
                upgrade(change, change.execute("PRAGMA user_version").fetchone()[0])

    def rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        """What is committed."""
        with self._reading:
            return self._reader.execute(query, values).fetchall()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """One at a time. One that begins within another is part of it."""
        with self._writing:
            if self._writer.in_transaction:
                yield self._writer
                return
            self._writer.execute("BEGIN IMMEDIATE")
            with self._writer:
                yield self._writer

    def close(self) -> None:
        with self._writing, self._reading:
            self._reader.close()
            self._writer.close()


def claim(path: Path, command: str, *, is_private: bool = False, wait: float = 2) -> sqlite3.Connection:
    """Keeps a second `command` from the record until it is closed, or the process ends."""
    try:
        connection = _connect(path.with_suffix(".lock"), is_private, timeout=wait)
        connection.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        is_taken = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
        if is_taken:
            cause = tr(
                f"another `{command}` is using this folder", f"otro `{command}` está usando esta carpeta"
            )
        else:
            reason = reworded(str(error), SQLITE)
            cause = tr(f"cannot be locked: {reason}", f"no se puede bloquear: {reason}")
        raise InputError(f"{path.parent}: {cause}.") from None
    return connection


def _connect(path: Path, is_private: bool, timeout: float = 30) -> sqlite3.Connection:
    # Closing a file that is already open would drop this process's locks on it.
    with contextlib.suppress(FileExistsError):
        path.touch(mode=0o600 if is_private else 0o666, exist_ok=False)
    connection = sqlite3.connect(path, timeout=timeout, check_same_thread=False)
    connection.row_factory = sqlite3.Row
    return connection
