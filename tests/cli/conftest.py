import gc
import sys
from typing import NamedTuple

import pytest

from grader.cli.main import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def optgrade(tmp_path, tmp_path_factory, monkeypatch, capsys):
    """Runs the command in `tmp_path`, within this process."""
    monkeypatch.setenv("OPTGRADE_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    for name in ("OPTGRADE_SEED", "GITHUB_STEP_SUMMARY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["optgrade", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Ran(ended.value.code, *capsys.readouterr())

    thresholds = gc.get_threshold()
    yield run
    gc.unfreeze()
    gc.set_threshold(*thresholds)
