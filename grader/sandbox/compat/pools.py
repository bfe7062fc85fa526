"""Pools of workers that do each task at once, in the caller's thread.

The real ones need processes or shared memory, and even `ThreadPool` needs the latter.
"""

import copy
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Self

import numpy as np

_Task = Callable[..., Any]


def replace_pools() -> None:
    """In the modules that have been imported so far."""
    if module := sys.modules.get("multiprocessing.pool"):
        vars(module).update(ThreadPool=_ThreadPool, Pool=_ProcessPool)
    if module := sys.modules.get("concurrent.futures"):
        vars(module)["ProcessPoolExecutor"] = _process_executor


class _Finished:
    """What an asynchronous call returns."""

    def __init__(self, work: Callable[[], Any], callback: _Task | None, on_error: _Task | None) -> None:
        self._value, self._error = None, None
        try:
            self._value = work()
        except Exception as error:
            self._error = error
        if notify := (on_error if self._error else callback):
            notify(self._error or self._value)

    def get(self, timeout: float | None = None) -> Any:
        if self._error:
            raise self._error
        return self._value

    def ready(self, timeout: float | None = None) -> bool:
        return True

    def successful(self) -> bool:
        return self._error is None

    wait = ready


def _asynchronous(method: _Task) -> _Task:
    def call(
        *arguments: Any, callback: _Task | None = None, error_callback: _Task | None = None, **keywords: Any
    ) -> _Finished:
        return _Finished(lambda: method(*arguments, **keywords), callback, error_callback)

    return call


class _ThreadPool:
    def __init__(
        self,
        processes: int | None = None,
        initializer: _Task | None = None,
        initargs: Iterable[Any] = (),
        *others: Any,
        **settings: Any,
    ) -> None:
        if initializer:
            self.apply(initializer, initargs)

    def apply(self, func: _Task, args: Iterable[Any] = (), kwds: Mapping[str, Any] | None = None) -> Any:
        return func(*args, **(kwds or {}))

    def starmap(self, func: _Task, iterable: Iterable[Any], chunksize: int | None = None) -> list[Any]:
        return [self.apply(func, arguments) for arguments in iterable]

    def map(self, func: _Task, iterable: Iterable[Any], chunksize: int | None = None) -> list[Any]:
        return self.starmap(func, zip(iterable))

    def imap(self, func: _Task, iterable: Iterable[Any], chunksize: int | None = None) -> Iterator[Any]:
        return iter(self.map(func, iterable))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        """No worker is left to end."""

    imap_unordered = imap
    apply_async = _asynchronous(lambda self, *arguments, **keywords: self.apply(*arguments, **keywords))
    map_async, starmap_async = _asynchronous(map), _asynchronous(starmap)
    close = join = terminate = __exit__


class _ProcessPool(_ThreadPool):
    def apply(self, func: _Task, args: Iterable[Any] = (), kwds: Mapping[str, Any] | None = None) -> Any:
        return func(*map(_sent, args), **_sent(dict(kwds or {})))


def _sent(value: Any) -> Any:
    """Another process would get a copy of the data, and may change it. Oracles stay the same objects."""
    if type(value) in (list, tuple):
        return type(value)(map(_sent, value))
    if type(value) is dict:
        return {key: _sent(item) for key, item in value.items()}
    return copy.copy(value) if isinstance(value, np.ndarray) else value


def _process_executor(
    max_workers: int | None = None, mp_context: object = None, *others: Any, **settings: Any
) -> Any:
    from concurrent.futures import Executor, Future

    pool = _ProcessPool(max_workers, *others, **settings)

    class ProcessPoolExecutor(Executor):
        def submit(self, fn: _Task, /, *args: Any, **kwargs: Any) -> Future[Any]:
            future: Future[Any] = Future()
            pool.apply_async(
                fn, args, kwargs, callback=future.set_result, error_callback=future.set_exception
            )
            return future

    return ProcessPoolExecutor()
