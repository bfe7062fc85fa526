"""Solvers that take their problem in a form of their own: each passes, and with a slip it does not."""

import tomllib
from pathlib import Path

import pytest

from tests.free.course import HELPERS, IMPORTS, grade, helpers_of, ids, key_of

FORMS = tomllib.loads(Path(__file__).with_name("forms.toml").read_text("utf-8"))


def _helpers(entry):
    """Some of the helpers solve that exercise themselves."""
    return IMPORTS if entry["exercise"] == "finite_difference_gradient" else HELPERS


@pytest.mark.parametrize("form", FORMS)
def test_it_passes_with_the_variants_that_it_follows(sandbox, form):
    entry = FORMS[form]
    result = grade(sandbox, key_of(entry["exercise"]), entry["code"], _helpers(entry))
    assert (result.status, ids(result.diagnoses)) == ("passed", [])
    notes = " ".join(note.message for note in result.notes)
    assert all(f"`{variant}`" in notes for variant in entry.get("variants", ()))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.sampled(8)
def test_a_slip_does_not_pass(sandbox, form):
    entry = FORMS[form]
    old, new, *named = entry["slip"]
    assert old in entry["code"]
    code = entry["code"].replace(old, new)
    helpers = IMPORTS if _helpers(entry) == IMPORTS else helpers_of(code)
    result = grade(sandbox, key_of(entry["exercise"]), code, helpers)
    assert result.status not in ("passed", "missing")
    assert ids(result.diagnoses)[: len(named)] == named
