"""The record's tables, as the steps that lead from each version of the schema to the next."""

import hashlib
import sqlite3
from collections.abc import Iterable

from grader.course.record.decisions import Decision
from grader.course.record.history import now

VERSION = 4

_VERSION_1 = """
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
    version TEXT,                         -- the fingerprint of its result
    summary TEXT,
    public_summary TEXT,
    UNIQUE (assignment, student, number)
);
CREATE INDEX waiting ON submissions (student) WHERE asked > answered;
CREATE TABLE files (id TEXT PRIMARY KEY REFERENCES submissions, content BLOB NOT NULL);
CREATE TABLE results (id TEXT PRIMARY KEY REFERENCES submissions, whole BLOB NOT NULL, public BLOB);
CREATE TABLE overrides (assignment TEXT, student TEXT, exercise TEXT, score REAL, comment TEXT)
"""

_VERSION_2 = """
ALTER TABLE submissions ADD COLUMN digest TEXT NOT NULL DEFAULT '';
ALTER TABLE submissions ADD COLUMN origin TEXT;
ALTER TABLE submissions ADD COLUMN is_current INTEGER NOT NULL DEFAULT 1;
CREATE TABLE assignments (name TEXT PRIMARY KEY, rules TEXT NOT NULL);
CREATE TABLE people (
    id TEXT PRIMARY KEY,
    person TEXT NOT NULL,
    former_ids TEXT NOT NULL,
    position INTEGER                      -- on the roster, or null once they have left it
);
CREATE TABLE decisions (
    number INTEGER PRIMARY KEY,
    assignment TEXT NOT NULL,
    decision TEXT NOT NULL,
    is_current INTEGER NOT NULL DEFAULT 1
);
CREATE TABLE history (
    assignment TEXT NOT NULL,             -- empty for the whole course
    time TEXT NOT NULL,
    author TEXT NOT NULL,
    student TEXT NOT NULL,                -- empty for the whole class
    subject TEXT NOT NULL,
    earlier TEXT NOT NULL,
    value TEXT NOT NULL
);
CREATE TABLE exports (
    assignment TEXT NOT NULL,
    student TEXT NOT NULL,
    share REAL,
    text TEXT NOT NULL
);
CREATE TABLE published (path TEXT PRIMARY KEY, fingerprint TEXT, content TEXT, digest TEXT, files TEXT)
"""

_VERSION_3 = """
CREATE TABLE marks (                      -- the rubric's items that a decision gives
    decision INTEGER NOT NULL REFERENCES decisions,
    item TEXT NOT NULL,
    PRIMARY KEY (decision, item)
);
CREATE TABLE answers (                    -- which written answer each piece of work has
    assignment TEXT NOT NULL,
    work TEXT NOT NULL,
    question TEXT NOT NULL,
    digest TEXT NOT NULL,
    PRIMARY KEY (assignment, work, question)
)
"""

_VERSION_4 = """
CREATE TABLE parts (id TEXT PRIMARY KEY REFERENCES submissions, parts TEXT NOT NULL);
CREATE TABLE glossaries (id TEXT PRIMARY KEY REFERENCES submissions, glossary TEXT NOT NULL);
CREATE TABLE set_aside (                  -- uploads that are no attempt
    id TEXT PRIMARY KEY,
    assignment TEXT NOT NULL,
    student TEXT NOT NULL,
    filename TEXT NOT NULL,
    size INTEGER NOT NULL,
    received TEXT NOT NULL,
    result BLOB,                          -- null while the student has yet to confirm it
    glossary TEXT NOT NULL,
    content BLOB NOT NULL
);
CREATE INDEX set_aside_by_student ON set_aside (assignment, student);
CREATE TABLE regrade_requests (
    number INTEGER PRIMARY KEY,
    assignment TEXT NOT NULL,
    student TEXT NOT NULL,
    attempt TEXT NOT NULL REFERENCES submissions,
    question TEXT NOT NULL,
    reason TEXT NOT NULL,
    asked TEXT NOT NULL,
    answer TEXT,                          -- null while it is open
    author TEXT,
    answered TEXT,
    before REAL,                          -- the question's points, where the answer changed them
    after REAL
);
CREATE TABLE weights (assignment TEXT PRIMARY KEY, weight REAL NOT NULL);
CREATE TABLE rubric_edits (
    assignment TEXT NOT NULL,
    question TEXT NOT NULL,
    filed TEXT,                           -- the item in the assignment's file, or null if it was added
    edited TEXT NOT NULL
);
CREATE TABLE calls (                      -- how a marker chose to call the function of some work
    assignment TEXT NOT NULL,
    work TEXT NOT NULL,
    exercise TEXT NOT NULL,
    call TEXT NOT NULL,
    PRIMARY KEY (assignment, work, exercise)
);
"""


def upgrade(change: sqlite3.Connection, version: int) -> None:
    """Within the caller's transaction, so that a kill leaves the old version whole."""
    if version < 1:
        _run(change, _VERSION_1)
    if version < 2:
        _run(change, _VERSION_2)
        _keep_overrides(change)
    if version < 3:
        _run(change, _VERSION_3)
    if version < 4:
        _run(change, _VERSION_4)
    change.execute(f"PRAGMA user_version = {VERSION}")


def work_digest(contents: Iterable[bytes]) -> str:
    """The same for the same files, whatever they are named."""
    return hashlib.sha256(b"".join(sorted(hashlib.sha256(data).digest() for data in contents))).hexdigest()[
        :32
    ]


def _run(change: sqlite3.Connection, script: str) -> None:
    # `executescript` would commit first.
    for statement in script.split(";"):
        change.execute(statement)


def _keep_overrides(change: sqlite3.Connection) -> None:
    """Version 1's hold for all attempts."""
    for key, content in change.execute("SELECT id, content FROM files"):
        change.execute("UPDATE submissions SET digest = ? WHERE id = ?", (work_digest([content]), key))
    for assignment, student, exercise, score, comment in change.execute("SELECT * FROM overrides").fetchall():
        seen = change.execute(
            "SELECT digest FROM submissions WHERE assignment = ? AND student = ?", (assignment, student)
        )
        decision = Decision(
            kind="override",
            student=student,
            item=exercise,
            value=f"{score:.10g}",
            comment=comment,
            source="hand",
            seen=tuple(digest for (digest,) in seen),
            author="instructor",
            time=now(),
        )
        change.execute(
            "INSERT INTO decisions (assignment, decision) VALUES (?, ?)",
            (assignment, decision.model_dump_json()),
        )
        entry = (assignment, decision.time, decision.author, student, decision.subject, "", decision.shown)
        change.execute("INSERT INTO history VALUES (?, ?, ?, ?, ?, ?, ?)", entry)
    change.execute("DROP TABLE overrides")
