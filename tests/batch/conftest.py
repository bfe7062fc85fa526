import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.course.batch.grading import Batch, grade_class
from grader.workers.pool import WorkerPool


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("OPTGRADE_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
    for name in ("OPTGRADE_SEED", "GITHUB_STEP_SUMMARY"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="package")
def pool():
    with WorkerPool(1) as shared:
        yield shared


@pytest.fixture
def grade(pool, tmp_path):
    """Grades the course in `tmp_path`."""

    def run(out="out"):
        batch = Batch(load_assignment(tmp_path / "hw"), tmp_path / "in")
        return grade_class(batch, tmp_path / out, pool)

    return run
