"""What the sandbox adds to a job: `python -m tests.benchmarks.sandbox_overhead [JOBS]`."""

import statistics
import sys
import time

import psutil

from grader.problems.case import case
from grader.sandbox.runner import Sandbox
from tests.sandbox.jobs import job

SOURCE = "import numpy as np\ndef solve(x0, alpha): return [x0, alpha * x0]"
CALL = {"parameters": ("x0", "alpha"), "cases": [case(x0=[1.0, k], alpha=0.5) for k in range(12)]}


def cpu_of_all_processes():
    me = psutil.Process()
    return sum(sum(process.cpu_times()[:4]) for process in (me, *me.children(recursive=True)))


def measure(name, portable, work, jobs):
    began = time.perf_counter()
    with Sandbox(portable) as sandbox:
        assert len(sandbox.run(work).runs) == len(work.cases)
        first, cpu, waits = time.perf_counter() - began, cpu_of_all_processes(), []
        for _ in range(jobs):
            began = time.perf_counter()
            sandbox.run(work)
            waits.append(time.perf_counter() - began)
        cpu = (cpu_of_all_processes() - cpu) / jobs
    wait = statistics.median(waits)
    print(f"{name:22} first job {first:.2f} s, then {wait * 1e3:.1f} ms a job, {cpu * 1e3:.1f} ms of CPU")


if __name__ == "__main__":
    jobs = int(sys.argv[1]) if sys.argv[1:] else 300
    light = job(SOURCE, **CALL)
    heavy = job(f"import scipy.linalg\n{SOURCE}", program={"imports": ("scipy.linalg",)}, **CALL)
    measure("NumPy", False, light, jobs)
    measure("NumPy and scipy.linalg", False, heavy, jobs)
    measure("portable", True, light, max(jobs // 50, 1))
