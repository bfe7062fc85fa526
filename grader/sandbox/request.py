"""The job on its way in. Pickle is safe in this direction: the grader writes, the sandbox reads."""

import dataclasses
import pickle
from typing import BinaryIO

from grader.problems import portable
from grader.problems.case import Case
from grader.sandbox.protocol import Job

_MAX_REMEMBERED_CASES = 2000


class JobWriter:
    """Remembers encoded cases, since a whole class is given the same ones."""

    def __init__(self) -> None:
        self._encoded: dict[int, tuple[Case, bytes]] = {}

    def write(self, job: Job) -> bytes:
        program = dataclasses.replace(
            job.program, modules=dict(job.program.modules), data=dict(job.program.data)
        )
        cases = [self._case(case) for case in job.cases]
        return pickle.dumps((dataclasses.replace(job, program=program, cases=()), cases))

    def _case(self, case: Case) -> bytes:
        if id(case) not in self._encoded:
            if len(self._encoded) >= _MAX_REMEMBERED_CASES:
                self._encoded.clear()
            # Holding the case keeps its id from being used again.
            self._encoded[id(case)] = case, pickle.dumps(portable.encode(case.values))
        return self._encoded[id(case)][1]


def read_job(stream: BinaryIO) -> Job:
    sent: tuple[Job, list[bytes]] = pickle.load(stream)
    job, cases = sent
    return dataclasses.replace(job, cases=[Case(portable.decode(pickle.loads(case))) for case in cases])
