"""How many mechanical changes to the plain solutions lose points?

python -m tests.benchmarks.mutation [--seed 0] [--jobs 2] [--warnings] [EXERCISE...]

A survivor is a miss unless `equivalent_mutants.toml` says why it is still a right solution. `--warnings` adds
what `validate` would say if the plain solution were a plug-in's reference: its edits are of more kinds, and
need no labels, since it reports only those that another case proves wrong. They do not count in the share.
"""

import argparse
import os
import sys
import tomllib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from grader.authoring.catalogue import catalogue, exercises_in
from grader.authoring.origins import Origin
from grader.key.in_process import InProcessRunner
from grader.sandbox.runner import Sandbox
from grader.validation.plugin_exercises import Examination
from tests.benchmarks.mutants import mutants
from tests.solutions.examining import grade, key_of, solutions

EQUIVALENT = Path(__file__).with_name("equivalent_mutants.toml")


def equivalent_mutants(exercise):
    reasons = tomllib.loads(EQUIVALENT.read_text(encoding="utf-8")).get(exercise, {})
    return {mutant for listed in reasons.values() for mutant in listed}


def warnings_on(solution, key):
    file, name = solution.path.name, solution.exercise
    source = (
        f"{solution.path.read_text(encoding='utf-8')}\n"
        "import dataclasses\nfrom grader.authoring.catalogue import catalogue\n"
        f"exercise = dataclasses.replace(catalogue()[{name!r}], id={name!r}, reference={name})"
    )
    plugin = catalogue({file: source})[name]
    found = Examination(plugin, key.exercises[0], InProcessRunner(), Origin(file, source))
    found.try_wrong_solvers()
    return [f"warning [{name}] {warning}" for warning in found.warnings]


def examine(exercise, seed, warns=False):
    [solution] = [solution for solution in solutions("plain") if solution.exercise == exercise]
    key, excused, counts, remarks = key_of(exercise, seed), equivalent_mutants(exercise), Counter(), []
    with Sandbox() as sandbox:
        for mutant in mutants(solution.path.read_text(encoding="utf-8"), exercise):
            result = grade(solution, key, sandbox, mutant.source)
            if result.status == "passed":
                outcome = "equivalent" if str(mutant) in excused else "missed"
            elif result.status == "review":
                outcome = "left for review"
            elif not any(diagnosis.evidence for diagnosis in result.diagnoses):
                outcome = "unexplained"
            else:
                outcome = "caught running" if result.status in ("partial", "failed") else "caught crashing"
            counts[outcome] += 1
            if not outcome.startswith(("caught", "equivalent")):
                remarks.append(f"{outcome} [{exercise}] {mutant}")
    return counts, remarks + (warnings_on(solution, key) if warns else [])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("exercises", nargs="*", default=[e.id for e in exercises_in(catalogue())])
    parser.add_argument("--seed", default="0")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--warnings", action="store_true")
    options = parser.parse_args()
    total = Counter()
    with ProcessPoolExecutor(options.jobs) as pool:
        for counts, remarks in pool.map(
            partial(examine, seed=options.seed, warns=options.warnings), options.exercises
        ):
            total += counts
            for remark in remarks:
                print(remark, flush=True)
    wrong = total.total() - total["equivalent"]
    share = (total["caught running"] + total["caught crashing"]) / wrong
    print(f"{total.total()} mutants: {dict(total)}; {share:.2%} of the non-equivalent ones caught")
    return share < 0.99


if __name__ == "__main__":
    sys.exit(main())
