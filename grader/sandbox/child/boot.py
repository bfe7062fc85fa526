"""The script that a clean interpreter runs: `boot.py ROLE SEARCH_PATH...`."""

import gc
import importlib
import importlib.util
import signal
import sys
from pathlib import Path


def main() -> None:
    # As an exception, a signal from outside would pass for an error of the student's.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Imports leave little garbage. A job's process turns the collector on again.
    gc.disable()
    # Loaded by its location: the folder around it may hold the reference and must stay off the path.
    spec = importlib.util.spec_from_file_location("grader", Path(__file__).parents[2] / "__init__.py")
    assert spec and spec.loader
    sys.modules["grader"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["grader"])

    from grader.sandbox.child.allow_list import adopt_search_path

    role, *search_path = sys.argv[1:]
    sys.argv = sys.orig_argv = [""]
    allow_list = adopt_search_path(search_path)
    importlib.import_module(f"grader.sandbox.child.{role}").main(allow_list)


if __name__ == "__main__":
    main()
