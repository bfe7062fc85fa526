"""How often a report marks the line of a planted slip: `python -m tests.benchmarks.slips [EXERCISE...]`."""

import statistics
import sys
import time
import tomllib
from collections import Counter
from functools import cache
from pathlib import Path

from grader.grading.pipeline import grade_upload
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import upload_from_bytes
from tests.solutions.examining import key_of

SLIPS = tomllib.loads(Path(__file__).with_name("slips.toml").read_text("utf-8"))


def source_of(slip):
    lines = SLIPS["right"][slip["right"]].splitlines(keepends=True)
    for start, end, text in reversed(slip["changes"]):
        lines[start:end] = [text]
    return "".join(lines)


def outcome(slip, result):
    """A slip has several lines where a statement is missing or misplaced, and any of them counts."""
    marked = {found.location.line for found in result.diagnoses if found.repair}
    if not marked:
        return "no line" if result.checks and result.status != "passed" else result.status
    if not marked <= {line for lines in slip["lines"] for line in lines}:
        return "a wrong line"
    return "every faulty line" if all(marked & set(lines) for lines in slip["lines"]) else "one of two"


def main(exercises):
    outcomes, seconds, key = Counter(), [], cache(key_of)
    with Sandbox() as sandbox:
        for number, slip in enumerate(SLIPS["slip"], 1):
            if exercises and slip["exercise"] not in exercises:
                continue
            its_key = key(slip["exercise"], "slips", locate=True, signature=slip["signature"], timeout=1.5)
            upload, began = upload_from_bytes("ana", "work.py", source_of(slip).encode()), time.monotonic()
            [result] = grade_upload(its_key, upload, sandbox).exercises
            seconds.append(time.monotonic() - began)
            outcomes[found := outcome(slip, result)] += 1
            if found != "every faulty line":
                print(f"{number} {slip['exercise']} ({slip['what']}): {found}", flush=True)
    for found, count in outcomes.most_common():
        print(f"{found}: {count} of {len(seconds)}")
    print(f"median {statistics.median(seconds):.2f} s, mean {statistics.fmean(seconds):.2f} s")


if __name__ == "__main__":
    main(sys.argv[1:])
