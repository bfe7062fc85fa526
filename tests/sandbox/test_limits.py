"""Time, memory, files and output."""

from types import SimpleNamespace

import psutil
import pytest

from grader.feedback import Location
from grader.sandbox.host import meter
from tests.sandbox.jobs import CASES, job, solver, value_of


def failure_of(sandbox, body, **settings):
    (run,) = sandbox.run(job(solver(body), **settings)).runs
    return run.failure


def test_a_timeout_has_its_line_and_keeps_the_finished_cases(either):
    body = "print('a'); grad(x0)\ntry:\n while x0[0] == 2: pass\nexcept: pass\nreturn 1"
    first, second = either.run(job(solver(body), CASES, seconds=0.1)).runs
    assert first.value == 1
    assert (second.failure.kind, second.failure.location) == ("timeout", Location("work.py", None, 4))
    assert (second.printed, len(second.trace)) == ("a\n", 1)


def test_a_timeout_between_cases_gives_the_next_one_nothing_of_the_last(usual):
    body = """
        import os
        def write_then_hang(descriptor, data, write=os.write):
            os.write = write
            write(descriptor, data)
            while True: pass
        print("a"); grad(x0)
        os.write = write_then_hang
        return 1
    """
    first, second = usual.run(job(solver(body), CASES, seconds=0.1)).runs
    assert (first.value, first.printed, first.calls) == (1, "a\n", {"grad": 1})
    assert (second.failure.kind, second.printed, second.calls, second.trace) == ("timeout", "", {}, ())


def test_a_timeout_inside_compiled_code_has_its_line(either):
    failure = failure_of(either, "x = 1\nsum(range(10**15))", seconds=0.1)
    assert (failure.kind, failure.location.line) == ("timeout", 3)


def test_a_timeout_while_loading(usual):
    failure = usual.run(job(solver("pass", "x = 1\nwhile True: pass"), seconds=0.1)).failure
    assert (failure.kind, failure.location.line) == ("timeout", 2)


def test_sleep_ends_as_a_timeout(either):
    failure = failure_of(either, "import time\ntime.sleep(1000)", seconds=0.1)
    assert (failure.kind, failure.location.line) == ("timeout", 3)


def test_sleep_is_noticed_where_the_system_does_not_tell(portable, monkeypatch):
    monkeypatch.setattr(meter, "sys", SimpleNamespace(platform="darwin"))
    assert failure_of(portable, "import time\ntime.sleep(60)", seconds=0.1).kind == "timeout"


def test_waiting_is_not_cpu_time(usual):
    assert failure_of(usual, "import threading\nthreading.Event().wait(0.4)", seconds=0.1) is None


def test_ignoring_signals_gains_nothing(contained):
    body = "import signal\nsignal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())\nwhile True: pass"
    assert failure_of(contained, body, seconds=0.1).kind == "timeout"


@pytest.mark.parametrize("ending", ["import os; os._exit(0)", "import ctypes; ctypes.memset(0, 0, 1 << 20)"])
def test_a_crash_keeps_the_finished_cases(usual, ending):
    first, second = usual.run(job(solver(f"if x0[0] == 2: {ending}\nreturn 1"), CASES)).runs
    assert (first.value, second.failure.kind) == (1, "crash")


def test_endless_recursion_is_an_ordinary_error(usual):
    assert failure_of(usual, "return solve(f, grad, x0)").exception == "RecursionError"


def test_memory(either):
    body = "kept = [b'x' * 10**6 for _ in range(300)]\nwhile True: pass"
    assert failure_of(either, body, memory_mb=100).kind == "memory"


def test_the_memory_limit_is_the_students_alone(contained):
    assert failure_of(contained, "import numpy\nnumpy.empty(900 << 20, 'b')") is None
    assert failure_of(contained, "import numpy\nnumpy.empty(1100 << 20, 'b')").kind == "memory"


def test_limits_cannot_be_raised(contained):
    assert (
        failure_of(contained, "import resource as r\nr.setrlimit(r.RLIMIT_AS, (-1, -1))").kind == "exception"
    )


def test_file_size(contained):
    assert "too large" in failure_of(contained, "with open('a', 'wb') as a: a.truncate(65 << 20)").message


def test_many_files(either):
    body = "for k in range(3):\n with open(str(k), 'wb') as a: a.truncate(60 << 20)\nwhile True: pass"
    assert failure_of(either, body).kind == "output"


def test_files_that_are_deleted_as_they_are_written(contained):
    body = """
        import os
        for _ in range(80):
            with open("a", "wb") as a: os.remove("a"); a.write(bytes(8 << 20))
        while True: pass
    """
    assert failure_of(contained, body, seconds=20).kind == "output"


def test_threads(contained):
    body = """
        import threading as t
        t.stack_size(1 << 18)
        for _ in range(100): t.Thread(target=t.Event().wait).start()
        t.Event().wait()
    """
    assert "threads" in failure_of(contained, body).message


def test_an_endless_value(usual):
    assert failure_of(usual, "import numpy\nwhile True: yield numpy.zeros(1000)").kind == "output"


def test_nothing_outlives_its_job(either):
    body = """
        import os, threading
        os.makedirs("a/b"); open("a/b/c", "w").close()
        threading.Thread(target=threading.Event().wait).start()
        return os.getpid()
    """
    pid = int(value_of(either, solver(body)))
    assert value_of(either, solver("import os\nreturn os.listdir()")) == []
    assert not psutil.pid_exists(pid)
