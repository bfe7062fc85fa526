"""Follows one job to its end, and enforces its limits from outside the student's process."""

import signal
import time

from grader.errors import SandboxError
from grader.sandbox import scratch
from grader.sandbox.disruptions import DISK_FULL, KILLED, Disrupted
from grader.sandbox.host.launch import START_SECONDS, Process
from grader.sandbox.host.meter import TICK_SECONDS, Meter
from grader.sandbox.host.reply import Reply
from grader.sandbox.protocol import Failure, Job, Observations
from grader.sandbox.request import Request
from grader.sandbox.wire import InvalidReplyError
from grader.text import tr

_ENDED = Failure("crash", message="the process ended without an answer")
_LIED = Failure("crash", message="the process sent an invalid answer")
_FLOODED = Failure("output", message="the process sent too much")
_MAX_UNREAD_CHUNKS = 100
# Any other signal, such as SIGSEGV, is the process's own doing.
_FROM_OUTSIDE = ("SIGKILL", "SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT")


def supervise(process: Process, job: Job, request: Request) -> Observations:
    reply = Reply(job)
    process.begin(request, at_once=request.answers_due == len(job.cases))
    try:
        failure = follow(process, reply, job, request.answers_due)
    except InvalidReplyError:
        failure = _LIED
    if reply.start is None:
        raise SandboxError(
            reply.fault
            or tr(
                "its process ended before any student code ran.",
                "su proceso terminó antes de ejecutar código del estudiante.",
            )
        )
    if failure and failure.kind == "timeout":
        _hear_last_words(process, reply)
    seen = reply.observations(failure)
    if (needed := _room_needed(job, seen)) and scratch.lacks_room(process.scratch, needed):
        raise Disrupted(DISK_FULL)
    return seen


def _room_needed(job: Job, seen: Observations) -> int:
    """The free bytes below which the disk is to blame, or 0 if nothing suggests that the job wrote."""
    raised = {failure.exception for failure in (*seen.skipped, *seen.failures)}
    if "OSError" in raised:
        return scratch.MAX_FILE_BYTES
    # A data file may be cut short or absent, and `tempfile` reports a full disk as a missing folder.
    return int(bool(job.program.data) or "FileNotFoundError" in raised)


def follow(process: Process, reply: Reply, job: Job, answers_due: int) -> Failure | None:
    """Until the reply is complete, or else gives what ended it."""
    meter = Meter(job.limits, process.scratch)
    began = last_look = time.monotonic()
    while not reply.complete:
        if reply.answers >= answers_due:
            process.send_rest()
        chunk = process.receive(TICK_SECONDS)
        if chunk == b"":
            ending = process.ending_signal()
            for name in _FROM_OUTSIDE:
                if ending == getattr(signal, name, None) and reply.start:
                    raise Disrupted(KILLED.about(signal=name))
            return meter.timeout if reply.watchdog_fired else _ENDED
        if chunk and not reply.feed(chunk):
            return _FLOODED
        now = time.monotonic()
        if reply.start is None:
            last_look = now
            if now - began > START_SECONDS:
                raise SandboxError(tr("its process never became ready.", "su proceso nunca estuvo listo."))
        elif now - last_look >= TICK_SECONDS and not reply.complete:
            _time_step(meter, job, reply)
            if meter.look(reply.start, reply.import_seconds, now - last_look):
                # The process runs ahead of its reader: it may have finished cases, or begun an import.
                _catch_up(process, reply)
                _time_step(meter, job, reply)
                failure = None if reply.complete else meter.verdict(reply.start, reply.import_seconds)
                if failure:
                    return failure
            last_look = now
    return None


def _time_step(meter: Meter, job: Job, reply: Reply) -> None:
    if reply.answers < len(job.steps):
        meter.time_step(reply.answers, job.steps[reply.answers].cpu_seconds, reply.imported_seconds)


def _catch_up(process: Process, reply: Reply) -> None:
    for number in range(_MAX_UNREAD_CHUNKS):
        # On the portable path a thread reads the pipe, and may not have had its turn.
        chunk = process.receive(0 if number else TICK_SECONDS)
        if not chunk or not reply.feed(chunk):
            return


def _hear_last_words(process: Process, reply: Reply) -> None:
    """Counted in waits rather than by the clock, which would run on while this process is starved."""
    if reply.watchdog_fired:
        return
    waits = process.interrupt() / TICK_SECONDS
    try:
        while waits > 0 and not reply.complete:
            chunk = process.receive(TICK_SECONDS)
            if chunk == b"" or (chunk and not reply.feed(chunk)):
                return
            waits -= 0.01 if chunk else 1
    except InvalidReplyError:
        return
