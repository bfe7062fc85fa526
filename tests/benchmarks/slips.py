"""How often a report marks the line of a planted slip: `python -m tests.benchmarks.slips [EXERCISE...]`.

`--slips` takes a file like `slips.toml`, or a folder of Python files with an `index.jsonl` of rows like
{"file": "1.py", "exercise": "bfgs", "signature": "free", "what": "stale g", "lines": [[12], [20, 21]]}.
`lines` has a list for each slip. Where a statement is missing or misplaced, any line in its list counts.
"""

import argparse
import json
import statistics
import time
import tomllib
from collections import Counter
from functools import cache
from pathlib import Path

from grader.grading.pipeline import grade_upload
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import upload_from_bytes
from tests.solutions.examining import key_of

FOUND = "every faulty line"


def slips_in(path):
    """Each slip, with its `source`."""
    if path.is_dir():
        rows = map(json.loads, filter(None, (path / "index.jsonl").read_text("utf-8").splitlines()))
        return [row | {"source": (path / row["file"]).read_text("utf-8")} for row in rows]
    table = tomllib.loads(path.read_text("utf-8"))
    return [slip | {"source": _planted(table["right"][slip["right"]], slip)} for slip in table["slip"]]


def _planted(right, slip):
    lines = right.splitlines(keepends=True)
    for start, end, text in reversed(slip["changes"]):
        lines[start:end] = [text]
    return "".join(lines)


def outcome(slip, result):
    repaired = [found for found in result.diagnoses if found.repair]
    if not repaired:
        return "no line" if result.checks and result.status != "passed" else result.status
    faulty = {line for lines in slip["lines"] for line in lines}
    shown = [{place.line for place in (found.location, *found.repair.alternatives)} for found in repaired]
    if not all(lines & faulty for lines in shown):
        return "a wrong line"
    if not all(any(lines & set(planted) for lines in shown) for planted in slip["lines"]):
        return "one of two"
    if not all(lines <= faulty for lines in shown):
        is_first = all(found.location.line in faulty for found in repaired)
        return f"a tie, with the faulty line {'first' if is_first else 'second'}"
    return f"{FOUND}, under review" if result.status == "review" else FOUND


def main(path, exercises):
    outcomes, seconds, key = Counter(), [], cache(key_of)
    with Sandbox() as sandbox:
        for number, slip in enumerate(slips_in(path), 1):
            if exercises and slip["exercise"] not in exercises:
                continue
            signature = slip.get("signature", "prescribed")
            its_key = key(slip["exercise"], "slips", locate=True, signature=signature, timeout=1.5)
            upload, began = upload_from_bytes("ana", "work.py", slip["source"].encode()), time.monotonic()
            [result] = grade_upload(its_key, upload, sandbox).exercises
            seconds.append(time.monotonic() - began)
            outcomes[found := outcome(slip, result)] += 1
            if found != FOUND:
                print(f"{number} {slip['exercise']} ({slip.get('what', '')}): {found}", flush=True)
    for found, count in outcomes.most_common():
        print(f"{found}: {count} of {len(seconds)}")
    print(f"median {statistics.median(seconds):.2f} s, mean {statistics.fmean(seconds):.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("exercises", nargs="*")
    parser.add_argument("--slips", type=Path, default=Path(__file__).with_name("slips.toml"))
    arguments = parser.parse_args()
    main(arguments.slips, arguments.exercises)
