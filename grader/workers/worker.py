"""A worker process: it runs the functions that its pool sends, one at a time, beside its own sandbox."""

import _thread
import contextlib
import functools
import gc
import importlib
import os
import pickle
import queue
import signal
import threading
import time
import traceback
from typing import BinaryIO, NoReturn

from grader.sandbox.runner import Sandbox, SandboxError
from grader.startup import prepare_process
from grader.text import speaking

_CLEANUP_SECONDS = 5
_dismissed = threading.Event()


@functools.cache
def sandbox() -> Sandbox:
    """This worker's own."""
    return Sandbox()


def send(stream: BinaryIO, message: bytes) -> None:
    pickle.dump(message, stream)
    stream.flush()


def receive(stream: BinaryIO) -> bytes:
    """Raises `EOFError` once the other side is gone."""
    try:
        message: bytes = pickle.load(stream)
    except pickle.UnpicklingError:
        raise EOFError from None
    return message


def serve() -> NoReturn:
    """Until the pool closes or its process is killed."""
    incoming, outgoing = _take_standard_streams()
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
        _warm_up()
        send(outgoing, b"")
        while request := requests.get():
            send(outgoing, _answer(request))
    except (KeyboardInterrupt, OSError):
        pass
    except Exception:
        # An interrupted import of NumPy comes out as an ImportError.
        if not _dismissed.is_set():
            traceback.print_exc()
    finally:
        try:
            if sandbox.cache_info().currsize:
                sandbox().close()
        finally:
            os._exit(0)


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """An instructor's exercise may print, and that must not reach the pool."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return incoming, outgoing


def _listen(incoming: BinaryIO, requests: "queue.SimpleQueue[bytes]") -> None:
    with contextlib.suppress(EOFError, OSError):
        while True:
            requests.put(receive(incoming))
    _dismissed.set()
    _thread.interrupt_main()
    requests.put(b"")
    time.sleep(_CLEANUP_SECONDS)
    os._exit(1)


def _warm_up() -> None:
    # The first job that needs the sandbox will meet the same error, and report it.
    with contextlib.suppress(SandboxError):
        sandbox()
    prepare_process()
    importlib.import_module("grader.grading.pipeline")
    gc.freeze()


def _answer(request: bytes) -> bytes:
    try:
        function, arguments, language = pickle.loads(request)
        with speaking(language):
            return pickle.dumps((function(*arguments), None))
    except Exception as error:
        return pickle.dumps((None, _sendable(error)))


def _sendable(error: Exception) -> Exception:
    trace = "".join(traceback.format_exception(error))
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    error.add_note(f"In the worker:\n{trace}")
    return error
