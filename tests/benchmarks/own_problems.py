"""Gives every exercise that takes a formula some problems, and grades all the right solutions on them.

    python -m tests.benchmarks.own_problems [--free] [ID ...]

A solution that passes the exercise as it comes must pass it with the problems too.
"""

import argparse

from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.catalogue import catalogue, exercises_in
from grader.errors import InputError
from grader.key.own_problems import solve_problems
from grader.sandbox.runner import Sandbox
from tests.free import course
from tests.kinds.problems import problems_for
from tests.solutions import examining


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("exercises", nargs="*")
    parser.add_argument("--free", action="store_true", help="the solvers with free signatures")
    options = parser.parse_args()
    graded = lost = 0
    with Sandbox() as sandbox:
        for exercise in exercises_in(catalogue()):
            if options.exercises and exercise.id not in options.exercises:
                continue
            if not (problems := list(_accepted(exercise))):
                continue
            try:
                for name, result in (_free if options.free else _prescribed)(exercise.id, problems, sandbox):
                    graded += 1
                    if result.status != "passed":
                        lost += 1
                        cases = [f"{case.number} {case.summary}" for case in result.cases if not case.passed]
                        print(
                            name,
                            result.status,
                            [found.id for found in result.diagnoses],
                            cases[:2],
                            flush=True,
                        )
            except InputError as error:
                print(error, flush=True)
    print(f"{graded - lost} of {graded} right solutions pass")


def _accepted(exercise):
    for problem in problems_for(exercise) or ():
        try:
            solve_problems(exercise, ExerciseSettings(id=exercise.id, problems=[problem]))
            yield problem
        except InputError as error:
            print("refused:", exercise.id, problem, error, flush=True)


def _prescribed(exercise, problems, sandbox):
    key = examining.key_of(exercise, "one", problems=problems)
    for solution in examining.solutions("plain", "odd"):
        if solution.exercise == exercise:
            yield solution.function, examining.grade(solution, key, sandbox)


def _free(exercise, problems, sandbox):
    keys = {}
    for solver in course.SOLVERS.values():
        if solver.exercise == exercise and solver.status == "passed":
            if solver.allow not in keys:
                settings = {"signature": "free", "allow": list(solver.allow), "problems": problems}
                keys[solver.allow] = examining.key_of(exercise, "one", **settings)
            yield solver, course.grade(sandbox, keys[solver.allow], solver.code)


if __name__ == "__main__":
    main()
