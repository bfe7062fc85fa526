"""The bytecode cache that spares each process the compiling of its dataclasses."""

import subprocess
import sys

from grader.startup import BytecodeCache


def value_of(text, path):
    namespace = {}
    BytecodeCache(path).execute(text, namespace)
    return namespace["x"]


def test_a_text_is_compiled_once_for_all_processes(tmp_path):
    path = tmp_path / "cache"
    assert [value_of(f"x = {n}", path) for n in (1, 2)] == [1, 2]
    stored = path.read_bytes()
    assert [value_of(f"x = {n}", path) for n in (2, 1)] == [2, 1]
    assert path.read_bytes() == stored


def test_a_file_cut_short_is_written_again(tmp_path):
    path = tmp_path / "cache"
    value_of("x = 1", path)
    whole = path.read_bytes()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        assert value_of("x = 1", path) == 1
        assert path.stat().st_size == len(whole)


def test_a_folder_that_cannot_be_written_costs_only_time(tmp_path):
    assert value_of("x = 1", tmp_path / "absent" / "cache") == 1


def test_dataclasses_behave_the_same_from_the_cache():
    program = """
from grader.startup import prepare_process
prepare_process()
from dataclasses import make_dataclass
for default in (1, 2):
    Pair = make_dataclass("Pair", ["a", ("b", int, default)], frozen=True)
    print(Pair(0), Pair(0) == Pair(0, 1))"""
    for _ in range(2):
        printed = subprocess.check_output([sys.executable, "-c", program], text=True)
        assert printed.splitlines() == ["Pair(a=0, b=1) True", "Pair(a=0, b=2) False"]
