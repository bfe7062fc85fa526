"""The job on its way in. Pickle is safe in this direction: the grader writes, the sandbox reads."""

import dataclasses
import pickle
from typing import BinaryIO

from grader.problems import serialisation
from grader.problems.case import HIDDEN, Case
from grader.sandbox.protocol import Job

_MAX_REMEMBERED_CASES = 2000


@dataclasses.dataclass(frozen=True)
class Request:
    """Code can read whatever its process holds, so hidden cases follow once the public ones are answered."""

    first: bytes
    rest: bytes
    answers_due: int
    """Before the rest may be sent."""


class JobWriter:
    """Remembers encoded cases, since a whole class is given the same ones."""

    def __init__(self) -> None:
        self._encoded: dict[int, tuple[Case, bytes]] = {}

    def write(self, *jobs: Job) -> Request:
        first, rest = [], []
        for job in jobs:
            program = dataclasses.replace(
                job.program, modules=dict(job.program.modules), data=dict(job.program.data)
            )
            cases, public = [self._case(case) for case in job.cases], public_cases(job)
            first.append((dataclasses.replace(job, program=program, cases=()), cases[:public]))
            rest.append(cases[public:])
        return Request(pickle.dumps(first), pickle.dumps(rest), public_cases(jobs[0]))

    def _case(self, case: Case) -> bytes:
        if id(case) not in self._encoded:
            if len(self._encoded) >= _MAX_REMEMBERED_CASES:
                self._encoded.clear()
            # Holding the case keeps its id from being used again.
            self._encoded[id(case)] = case, pickle.dumps(serialisation.encode(case.values))
        return self._encoded[id(case)][1]


def public_cases(job: Job) -> int:
    """How many are sent first. With no public case there is nothing that a report could quote."""
    return next((i for i, case in enumerate(job.cases) if HIDDEN in case.facts), 0) or len(job.cases)


def read_jobs(stream: BinaryIO) -> list[Job]:
    sent: list[tuple[Job, list[bytes]]] = pickle.load(stream)
    return [dataclasses.replace(job, cases=_decoded(cases)) for job, cases in sent]


def read_rest(stream: BinaryIO) -> list[list[Case]]:
    """The other cases of each job."""
    return list(map(_decoded, pickle.load(stream)))


def _decoded(cases: list[bytes]) -> list[Case]:
    return [Case(serialisation.decode(pickle.loads(case))) for case in cases]
