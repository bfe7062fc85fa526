"""A job's overhead is mostly the pages that its process copies from the server. This keeps them few."""

import ctypes
import gc
import inspect
import os
import pickle
import threading

import numpy as np

from grader.problems import oracles, serialisation
from grader.problems.case import case
from grader.sandbox import wire
from grader.sandbox.plain import to_plain

_plain_fork = ctypes.PyDLL(None, use_errno=True).fork
_REHEARSALS = 12


def fork() -> int:
    """Python's hooks around a fork only look after threads and seeds, and cost as much as the fork."""
    if threading.active_count() > 1:
        return os.fork()
    pid: int = _plain_fork()
    if pid < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return pid


def settle() -> None:
    """Fill the caches that every child would otherwise fill for itself."""
    example = case(x0=[1.0, 2.0], tol=1e-6)
    for _ in range(_REHEARSALS):
        serialisation.decode(pickle.loads(pickle.dumps(serialisation.encode(example.values))))
        x = oracles.arguments(example, ["x0", "tol"], oracles.OracleLog())["x0"]
        step = np.linalg.solve(np.eye(2) + np.outer(x, x), x) / np.linalg.norm(x)
        inspect.signature(np.linalg.norm).bind(x, ord=2)
        wire.pack({"value": to_plain(([x, x - step], 1, {"done": True}))})
        np.random.seed(0)
    # The collector would otherwise touch every inherited page.
    gc.freeze()
