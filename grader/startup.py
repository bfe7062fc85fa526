"""Settings that shorten the start of any of the grader's processes. They precede the slow imports."""

import gc
import os


def prepare_process() -> None:
    # The arrays are tiny, and starting a thread for each core only slows NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Or pydantic would search every installed package for plug-ins of its own.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    gc.set_threshold(100_000, 10, 10)
