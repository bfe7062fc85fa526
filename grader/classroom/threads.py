"""Keeps workers busy, with only a few items in memory at a time."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from queue import Empty, SimpleQueue
from typing import TypeVar

from grader.classroom.pool import Workers

T = TypeVar("T")
U = TypeVar("U")

# Windows delivers Ctrl-C only between waits.
_WAIT_SECONDS = 0.2


@contextlib.contextmanager
def in_threads(function: Callable[[T], U], items: Sequence[T], workers: Workers) -> Iterator[Iterator[U]]:
    """Results as they come. With two threads to a worker, one reads and writes while the other waits."""
    width, waiting = 2 * workers.size, iter(items)
    done: SimpleQueue[Future[U]] = SimpleQueue()

    def start(count: int) -> None:
        for item in islice(waiting, count):
            threads.submit(function, item).add_done_callback(done.put)

    def results() -> Iterator[U]:
        start(width)
        left = len(items)
        while left:
            with contextlib.suppress(Empty):
                result = done.get(timeout=_WAIT_SECONDS).result()
                start(1)
                left -= 1
                yield result

    with ThreadPoolExecutor(width) as threads:
        try:
            yield results()
        except BaseException:
            workers.close()
            raise
