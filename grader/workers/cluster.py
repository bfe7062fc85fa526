"""Workers on a Dask cluster. Each Dask worker passes its calls on to a pool of its own, as on one machine."""

import contextlib
import logging
import pickle
import threading
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any, Self, cast

from grader.errors import InputError
from grader.key.fingerprint import code_fingerprint
from grader.text import current_language, speaking, tr
from grader.workers.pool import Arguments, T, WorkerDied, WorkerPool

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKERS_SECONDS = 60
_RELEASE_SECONDS = 5
_IDLE_SECONDS = 60


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                tr(
                    '--scheduler needs Dask. In your clone of optgrade: pip install ".[cluster]"',
                    '--scheduler necesita Dask. En tu copia de optgrade: pip install ".[cluster]"',
                )
            ) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        warnings.filterwarnings("ignore", "Sending large graph")
        self._dask: Any = distributed
        self._address, self._run = address, uuid.uuid4().hex
        self._is_closed = False
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                tr(
                    f"{address}: no Dask scheduler answers there ({error}).",
                    f"{address}: ahí no responde ningún planificador de Dask ({error}).",
                )
            ) from None
        try:
            self.size = self._count_threads()
        except BaseException:
            self.close()
            raise

    def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        # As bytes, the call is nothing that Dask would search for tasks, or its scheduler would unpack.
        request = pickle.dumps((function, arguments, current_language()))
        try:
            future = self._client.submit(_relay, self._run, code_fingerprint(), request, pure=False)
            reply = future.result()
        except self._dask.KilledWorker as error:
            raise WorkerDied("its Dask worker died") from error
        except Exception as error:
            if self._is_closed:
                raise CancelledError from None
            cause = (
                tr(error.args[0])
                if isinstance(error, InputError)
                else tr(f"the cluster failed ({error!r}).", f"el clúster falló ({error!r}).")
            )
            raise InputError(
                tr(
                    f"{self._address}: {cause} The same command goes on from here.",
                    f"{self._address}: {cause} El mismo comando continúa desde aquí.",
                )
            ) from None
        value, raised = pickle.loads(reply)
        if raised:
            raise raised
        return cast(T, value)

    def close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            with contextlib.suppress(Exception):
                self._client.run(_release, self._run, on_error="ignore", callback_timeout=_RELEASE_SECONDS)
            with contextlib.suppress(Exception):
                self._client.close(timeout=_RELEASE_SECONDS)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _count_threads(self) -> int:
        try:
            self._client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_SECONDS)
        except TimeoutError:
            raise InputError(
                tr(
                    f"{self._address}: the scheduler has no workers.",
                    f"{self._address}: el planificador no tiene procesos de trabajo.",
                )
            ) from None
        return max(1, int(sum(self._client.nthreads().values())))


class _Lease:
    """The pool of one run on one Dask worker. It ends by itself if the run's client was killed."""

    def __init__(self, run: str, size: int) -> None:
        self.pool = WorkerPool(size)
        self._run, self._calls = run, 0
        self._expiry: threading.Timer | None = None

    def count_call(self, change: int) -> None:
        self._calls += change
        if self._expiry:
            self._expiry.cancel()
        if not self._calls:
            self._expiry = threading.Timer(_IDLE_SECONDS, _release, [self._run])
            self._expiry.daemon = True
            self._expiry.start()


_leases: dict[str, _Lease] = {}
_changing = threading.Lock()


def _relay(run: str, fingerprint: str, request: bytes) -> bytes:
    import distributed

    worker: Any = distributed.get_worker()
    if fingerprint != code_fingerprint():
        raise InputError(
            tr(
                f"the worker {worker.address} has another optgrade. Install this one there.",
                f"el proceso de trabajo {worker.address} tiene otro optgrade. Instala allí esta versión.",
            )
        )
    function, arguments, language = pickle.loads(request)
    with _changing:
        lease = _leases[run] = _leases.get(run) or _Lease(run, worker.state.nthreads)
        lease.count_call(+1)
    try:
        with speaking(language):
            return pickle.dumps((lease.pool.run(function, *arguments), None))
    except CancelledError:
        # The lease ran out just now.
        return pickle.dumps((None, WorkerDied("its pool was closed")))
    except Exception as error:
        return pickle.dumps((None, error))
    finally:
        with _changing:
            lease.count_call(-1)


def _release(run: str) -> None:
    with _changing:
        lease = _leases.pop(run, None)
    if lease:
        lease.pool.close()
