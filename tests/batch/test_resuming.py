import signal
import sys

import pytest

from tests.batch.course import SLOW, are_gone, results, start, wait_until, write_course


@pytest.mark.skipif(sys.platform == "win32", reason="a signal cannot be sent to one process")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_the_same_command_goes_on_where_it_stopped(tmp_path, how):
    write_course(tmp_path, {f"s{n}.py": SLOW for n in range(7)})
    command, out = ("grade", "hw", "in", "--out", "out", "--jobs", "1"), tmp_path / "out"
    # Started in the background by a shell, the tests would pass on its deafness to Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    first = start(tmp_path, *command)
    signal.signal(signal.SIGINT, before)
    wait_until(lambda: len(results(out)) >= 2)
    family = first.children(recursive=True)
    first.send_signal(getattr(signal, how))
    _, complaints = first.communicate()
    assert first.returncode == {"SIGINT": 130, "SIGKILL": -9}[how]
    assert "Traceback" not in complaints
    wait_until(lambda: are_gone(family))

    done = len(results(out))
    assert 2 <= done < 7
    second = start(tmp_path, *command)
    assert f"{7 - done} graded, {done} kept" in second.communicate()[0]
    assert [result["score"] for result in results(out).values()] == [20] * 7
    assert not list(out.rglob("students/*/*.tmp"))
