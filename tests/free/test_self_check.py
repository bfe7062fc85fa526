"""The handout holds no reference, so its self-check judges what it can without replay."""

import json
import sys

from tests.free.course import HELPERS, SOLVERS
from tests.handout.students import assignment, optgrade, run


def test_it_skips_replay_even_where_optgrade_is_installed(tmp_path):
    optgrade("release", assignment(tmp_path / "hw", 'bfgs\nsignature = "free"'), "--out", tmp_path / "out")

    def checked(solver, status):
        (tmp_path / "out/mine.py").write_text(HELPERS + SOLVERS[solver].code, "utf-8")
        ran = run(sys.executable, "check.py", "mine.py", "--json", cwd=tmp_path / "out", status=status)
        return json.loads(ran.stdout)["exercises"][0]

    right = checked("bfgs-backtracking", status=0)
    assert "replay_skipped" in [note["id"] for note in right["notes"]]
    assert "iterates" not in [check["id"] for check in right["checks"]]
    assert checked("bfgs-backtracking-8", status=1)["score"] == 0
