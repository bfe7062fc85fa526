import json
import os
import socket
import subprocess
import sys

import psutil
import pytest

from grader.errors import InputError
from grader.workers import cluster
from tests.batch.course import RIGHT, SLIP, SLOW, are_gone, results, start, wait_until, write_course

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """A scheduler's address, and two workers. They have their own folder and cache, and no seed."""
    home = tmp_path_factory.mktemp("dask")
    environment = os.environ | {"OPTGRADE_CACHE": str(home / "cache")}
    processes = []

    def launch(role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(psutil.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL))

    try:
        launch("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        for _ in range(2):
            launch("worker", "--scheduler-file", "scheduler.json", "--nthreads", "1", "--no-nanny")
        told = home / "scheduler.json"
        wait_until(lambda: told.exists() and told.read_text().rstrip().endswith("}"))
        address = json.loads(told.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            if process.poll() is None:
                process.kill()
            process.wait()


def test_a_cluster_gives_the_local_results_although_a_worker_is_killed(tmp_path, grade, dask):
    address, workers = dask
    nosy = RIGHT.replace("return x + x", f"return len(open({str(tmp_path / 'hw/secret.seed')!r}).read())")
    write_course(tmp_path, {"ana.py": SLIP, "eva.py": nosy} | {f"s{n}.py": SLOW for n in range(10)})
    run = start(tmp_path, "grade", "hw", "in", "--out", "remote", "--scheduler", address)
    wait_until(lambda: len(results(tmp_path / "remote")) >= 3 or run.poll() is not None)
    helpers = [worker.children(recursive=True) for worker in workers]
    workers[0].kill()
    assert len(results(tmp_path / "remote")) < 12
    _, complaints = run.communicate()
    assert run.returncode == 0, complaints
    assert all(helpers), "both workers took part"

    grade()
    assert results(tmp_path / "remote") == results(tmp_path / "out")
    assert results(tmp_path / "remote")["eva"]["exercises"][0]["status"] == "error"
    for page in (tmp_path / "out").rglob("*.html"):
        assert page.read_bytes() == (tmp_path / "remote" / page.relative_to(tmp_path / "out")).read_bytes()
    wait_until(lambda: are_gone(helpers[0] + helpers[1]))


def test_a_worker_with_other_code_is_refused(dask, monkeypatch):
    monkeypatch.setattr(cluster, "code_fingerprint", lambda: "of another version")
    with cluster.Cluster(dask[0]) as workers, pytest.raises(InputError, match="has another optgrade"):
        workers.run(os.getpid)


def test_an_address_without_a_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            cluster.Cluster(f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
