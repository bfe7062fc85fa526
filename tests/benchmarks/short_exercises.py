"""Are the defaults of a short exercise sound, whatever the seed?

python -m tests.benchmarks.short_exercises [--seeds 20]

Each seed grades right work and the listed wrong work. The first also grades every mechanical mutant of the
right work, and prints those that pass, to be read.
"""

import argparse
import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from grader.sandbox.runner import Sandbox
from tests.authoring.plugin_files import recipe_for, written
from tests.authoring.short_exercises import RIGHT, WRONG, grades, result_of
from tests.benchmarks.mutants import mutants


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    seeds, faults = parser.parse_args().seeds, 0
    with Sandbox() as sandbox:
        for name, right in RIGHT.items():
            keys = [recipe_for(written(name), name, str(seed), timeout=1).unpack() for seed in range(seeds)]
            outcomes = [grades(name, key, sandbox) for key in keys]
            passed = sum(status == "passed" for status, _ in outcomes)
            missed = [edit for _, edits in outcomes for edit in edits]
            tried = list(mutants(right, name))
            survivors = [one for one in tried if result_of(one.source, keys[0], sandbox).status == "passed"]
            print(
                f"{name}: right work passes {passed} of {seeds}; wrong work {len(missed)} of "
                f"{seeds * len(WRONG[name])} {missed}; mutants {len(survivors)} of {len(tried)}",
                *survivors,
                sep="\n    ",
                flush=True,
            )
            faults += seeds - passed + len(missed)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
