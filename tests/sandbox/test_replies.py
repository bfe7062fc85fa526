"""What comes back is data, and is not believed."""

import dataclasses
import fractions
import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.sandbox import wire
from grader.sandbox.host.reply import Reply
from grader.sandbox.plain import to_plain
from tests.sandbox.jobs import job, solver, value_of

WRITE = """
import gc, os
channel = next(o for o in gc.get_objects() if type(o).__name__ == "Channel").descriptor
"""


@dataclasses.dataclass
class Result:
    x: object
    done: object


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ((1, np.float32(2), fractions.Fraction(1, 2)), np.array([1, 2, 0.5])),
        ([np.array([[1], [2]]).view(np.matrix)], np.array([[[1.0], [2.0]]])),
        (([1, 2], 3, "ok", None), [np.array([1.0, 2.0]), 3.0, "ok", None]),
        (Result(np.array(2), np.True_), {"x": 2.0, "done": True}),
        ({0.5: iter([1 + 0j, 1j, 10**400])}, {"0.5": np.array([1, np.nan, np.inf])}),
        ({0: [1, 2], 1: [3, 4]}, np.array([[1.0, 2.0], [3.0, 4.0]])),
        (object(), None),
    ],
)
def test_plain_values(value, expected):
    assert repr(to_plain(value)) == repr(expected)


def test_a_value_that_holds_itself():
    value = ["a"]
    value.append(value)
    assert to_plain(value) == ["a", None]


@pytest.mark.parametrize(
    "forged",
    [
        b'{"type": "case"}\t',
        b'{"type": "case", "value": {"shape": [1000000, 1000000]}}\t',
        b'{"a": ' + b"[" * 50_000,
        b'{"fault": "blame the grader"}\t',
        b'{"pid": 1, "cpu": 1e9, "resident": 0}\t',
    ],
    ids=["incomplete", "huge", "deep", "fault", "second start"],
)
def test_a_forged_message_is_the_students_crash(usual, forged):
    (run,) = usual.run(job(solver(f"os.write(channel, {forged!r} + b'\\n')", WRITE))).runs
    assert run.failure.kind == "crash"


def test_a_pickle_is_never_loaded(usual, tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "loaded").touch, ()

    source = solver(f"os.write(channel, {pickle.dumps(Marker())!r}); os._exit(0)", WRITE)
    assert usual.run(job(source)).runs[0].failure.kind == "crash"
    assert not (tmp_path / "loaded").exists()


def test_a_flood_is_cut(either):
    (run,) = either.run(job(solver("while True: os.write(channel, b'x' * 60_000)", WRITE))).runs
    assert run.failure.kind == "output"


def test_text_loses_its_control_characters(usual):
    assert value_of(usual, solver(r"return 'a\x1b[2J\ud800\x00ñ'")) == "a[2Jñ"


JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["timeout", "f", ""]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["shape", "named"]), inner),
    max_leaves=6,
)
HONEST = [
    {"type": "skipped", "failure": ["exception", "E", "m", [0, 1]]},
    {"type": "forbidden", "name": "scipy.optimize.fmin"},
    {"type": "imported", "seconds": 0.1},
    {"type": "loaded", "parameters": [["f", True, None]], "mismatch": False},
    {"type": "case", "value": 1, "printed": "", "calls": {"named": {}}, "overwritten": [], "trace": None},
]
FIELDS = [(index, field) for index, message in enumerate(HONEST) for field in [*message, "failure"]]


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(FIELDS), JUNK)
def test_any_field_is_accepted_or_refused(where, junk):
    reply = Reply(job(solver("pass")))
    reply.feed(wire.pack({"pid": 1, "cpu": 0.0, "resident": 0}))
    messages = [m | {where[1]: junk} if k == where[0] else m for k, m in enumerate(HONEST)]
    try:
        reply.feed("".join(json.dumps(message) + "\t\n" for message in messages).encode())
    except wire.InvalidReplyError:
        assert not reply.complete
    else:
        assert reply.complete and all(type(run.printed) is str for run in reply.observations(None).runs)
