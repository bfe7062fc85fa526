"""Judges a file of labelled answers to the questions that ask for an example.

    python -m tests.benchmarks.example_answers tests/examples/answers.txt [--moved] [--only TEXT]

With --moved, each answer is shifted and scaled, by 1e6 and by 1e-6, which changes none of the properties.
"""

import argparse
import re
import statistics
import time
from collections import Counter

from grader.formulas.formula import Formula
from tests.examples.batches import judged, key_of, read

# The factor and the shift of the variables, and then those of the values.
MOVES = (("1", "1e6", "1e-6", "1e6"), ("1e-6", "0", "1e6", "0"), ("1e6", "-3", "1", "-7"))


def moved(form, parts, move):
    """None for an answer with rounded decimals, which would no longer be seen to be so."""
    size, shift, factor, offset = move
    named = dict(zip(form.keys, parts, strict=True))
    if any(re.search(r"\.\d{4}", named[key]) for key in form.points):
        return None
    read_as = form.read(named)

    def number(entry):
        return f"({entry})*{size} + {shift}"

    def formula(key, f: Formula):
        text = re.sub(r"\b(x\d?|y)\b", rf"((\1 - {shift})/{size})", str(f))
        return f"{factor}*({text})" + f" + {offset}" * (key not in form.constraints)

    return [
        *(formula(key, f) for key, f in read_as.functions.items()),
        *(f"({', '.join(map(number, point.entries))})" for point in read_as.points.values()),
        *(str(i._replace(low=number(i.low), high=number(i.high))) for i in read_as.intervals.values()),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--moved", action="store_true")
    parser.add_argument("--only", default="")
    options = parser.parse_args()
    counts, times = Counter(), []
    for n, answer in enumerate(a for a in read(options.file) if options.only in a.question):
        key, start = key_of(answer.question), time.process_time()
        parts = moved(key.form, answer.parts, MOVES[n % len(MOVES)]) if options.moved else answer.parts
        if parts is None:
            continue
        status, marks = judged(key, parts)
        times.append(time.process_time() - start)
        counts[answer.question, answer.is_right, status] += 1
        if status != ("passed" if answer.is_right else "failed"):
            said = "" if status == "review" else " ".join(found.message.en for found in marks.diagnoses)
            print(
                f"{'-+'[answer.is_right]} {status}: {answer.question}: {' | '.join(parts)}  {said}",
                flush=True,
            )
    for question in dict.fromkeys(question for question, _, _ in counts):
        right, wrong = (
            {s: n for (q, r, s), n in counts.items() if (q, r) == (question, is_right)} for is_right in (1, 0)
        )
        print(f"{question}: right {right}, near misses {wrong}")
    print(f"{len(times)} answers. CPU seconds: median {statistics.median(times):.3f}, most {max(times):.1f}")


if __name__ == "__main__":
    main()
