import os
import stat
import sys

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.key import fingerprint, store
from grader.key.cache import key_for, public_key
from tests.batch.course import SEED, write_course


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTGRADE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_key_from_the_cache_equals_a_new_one_and_is_private(tmp_path, cache):
    write_course(tmp_path, {})
    assignment = load_assignment(tmp_path / "hw")
    assert key_for(assignment).dumps() == key_for(assignment).dumps()
    assert len(files := list(cache.iterdir())) == 2
    assert not any(SEED.encode() in file.read_bytes() for file in files)
    if sys.platform != "win32":
        assert {stat.S_IMODE(path.stat().st_mode) & 0o077 for path in (cache, *files)} == {0}


def test_title_and_language_are_not_taken_from_the_cache(tmp_path, cache):
    for language in ("en", "es"):
        write_course(tmp_path, {}, f'language = "{language}"')
        key = key_for(load_assignment(tmp_path / "hw"))
        assert (key.title, key.language, len(list(cache.iterdir()))) == ("Tarea", language, 2)


def test_a_public_key_needs_no_seed(tmp_path):
    write_course(tmp_path, {})
    (tmp_path / "hw/secret.seed").unlink()
    assert key_for(load_assignment(tmp_path / "hw"), public=True).public_only
    assert [exercise.id for exercise in public_key(["newton", "newton"]).exercises] == ["newton"]


@pytest.mark.parametrize(("settings", "distinct"), [("", 1), ("per_student = true", 2)])
def test_the_student_matters_only_when_the_assignment_says_so(tmp_path, settings, distinct):
    write_course(tmp_path, {}, settings)
    assignment = load_assignment(tmp_path / "hw")
    assert len({key_for(assignment, student=name).dumps() for name in ("ana", "luis", "ana")}) == distinct


def test_a_damaged_entry_is_made_again(cache):
    assert store.remembered("subject", lambda: b"first") == b"first"
    assert store.remembered("subject", lambda: b"second") == b"first"
    [entry] = cache.iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"first", b"firsT"))
    assert store.remembered("subject", lambda: b"third") == b"third"


def test_an_unwritable_cache_costs_only_time(cache):
    cache.write_text("a file where the folder should be")
    assert store.remembered("subject", lambda: b"made") == b"made"


def test_the_least_used_entries_make_room(cache, monkeypatch):
    monkeypatch.setattr(store, "MOST_BYTES", 2500)
    for name in "ab":
        store.remembered(name, lambda: bytes(1000))
    for entry in cache.iterdir():
        os.utime(entry, (1, 1))
    store.remembered("a", bytes)
    store.remembered("c", lambda: bytes(1000))
    assert [len(store.remembered(name, bytes)) for name in "acb"] == [1000, 1000, 0]


def test_any_change_to_a_package_of_exercises_changes_the_fingerprint(tmp_path, monkeypatch):
    (tmp_path / "more-1.dist-info").mkdir()
    (tmp_path / "more-1.dist-info/METADATA").write_text("Name: more\nVersion: 1\n")
    (tmp_path / "more-1.dist-info/entry_points.txt").write_text("[optgrade.exercises]\nmore = more.all\n")
    (tmp_path / "more/inner").mkdir(parents=True)
    (tmp_path / "more/__init__.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    found = []
    for content in (b"a = 1\n", b"a = 1\r\n", b"a = 2\n"):
        (tmp_path / "more/inner/part.py").write_bytes(content)
        found.append(fingerprint.code_fingerprint.__wrapped__())
    assert found[0] == found[1] != found[2]
