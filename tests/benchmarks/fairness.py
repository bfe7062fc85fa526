"""Is any right solution failed, or any known mistake passed or misnamed, on any seed?

python -m tests.benchmarks.fairness [--seeds 50] [--jobs 2] [EXERCISE...]
"""

import argparse
import os
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.catalogue import catalogue, exercises_in
from grader.grading.validating import validate
from grader.sandbox.runner import Sandbox
from tests.solutions.examining import key_of, problem_with, solutions


def examine(exercise, seeds, folders):
    """The number of trials of each kind, and the seeds on which each problem showed."""
    trials, problems = Counter(), defaultdict(list)
    written = [solution for solution in solutions(*folders) if solution.exercise == exercise]
    with Sandbox() as sandbox:
        for seed in seeds:
            key = key_of(exercise, str(seed))
            for trial in validate(catalogue()[exercise], ExerciseSettings(id=exercise), key.exercises[0]):
                trials["declared mistakes" if trial.is_mistake else "reference and variants"] += 1
                if trial.problem:
                    problems[f"{exercise}: {trial.problem}"].append(seed)
            for solution in written:
                trials[solution.path.parent.name] += 1
                if problem := problem_with(solution, key, sandbox):
                    problems[f"{solution.function}: {problem}"].append(seed)
    return trials, problems


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("exercises", nargs="*", default=[e.id for e in exercises_in(catalogue())])
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--folders", default="plain,odd,mistaken")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    total, wrong = Counter(), 0
    with ProcessPoolExecutor(options.jobs) as pool:
        for trials, problems in pool.map(
            partial(examine, seeds=seeds, folders=options.folders.split(",")), options.exercises
        ):
            total += trials
            for problem, where in problems.items():
                wrong += len(where)
                print(f"{problem}  seeds {where}", flush=True)
    print(f"{len(seeds)} seeds: {dict(total)}; {wrong} wrong verdict(s)")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
