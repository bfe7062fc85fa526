import os
import time
from concurrent.futures import CancelledError, ThreadPoolExecutor

import psutil
import pytest

from grader.workers.pool import WorkerPool
from tests.batch.course import are_gone, wait_until


def test_an_error_comes_back_and_the_worker_lives_on(pool):
    worker = pool.run(os.getpid)
    with pytest.raises(ValueError, match="invalid literal"):
        pool.run(int, "seven")
    pool.run(print, "what a function prints is not an answer")
    assert pool.run(os.getpid) == worker != os.getpid()


def test_a_killed_worker_costs_nothing(pool):
    worker = psutil.Process(pool.run(os.getpid))
    family = [worker, *worker.children(recursive=True)]
    worker.kill()
    assert pool.run(os.getpid) != worker.pid
    wait_until(lambda: are_gone(family))


def test_closing_cuts_a_call_short_and_leaves_no_process(tmp_path):
    begun = tmp_path / "begun"
    endless = f"import time\nopen({str(begun)!r}, 'w').close()\nwhile True: time.sleep(0.01)"
    with ThreadPoolExecutor() as threads, WorkerPool(1) as pool:
        worker = psutil.Process(pool.run(os.getpid))
        family = [worker, *worker.children(recursive=True)]
        call = threads.submit(pool.run, exec, endless)
        wait_until(begun.exists)
    assert isinstance(call.exception(), CancelledError)
    wait_until(lambda: are_gone(family))
    with pytest.raises(CancelledError):
        pool.run(time.time)
