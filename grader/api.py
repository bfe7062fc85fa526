"""What an exercise is made of. The built-in syllabus and an instructor's own file both import from here."""

from grader.answers.histories import Points, Triples
from grader.answers.values import Matrix, Number, Parts, Truth, Vector, Word
from grader.authoring.exercise import Drawer, Exercise, Mistake, Solver, Variant
from grader.checks.attempt import Attempt
from grader.checks.check import Check, at_most, holds
from grader.checks.iterates import Iterates
from grader.checks.kkt import Kkt, KktOnSet
from grader.checks.progress import Calls, Descent, Feasible, Solution
from grader.checks.rates import LinearRate, QuadraticRate, SublinearRate, SuperlinearRate
from grader.checks.stop import Count, Stop
from grader.checks.values import Value
from grader.feedback import Finding
from grader.grading.diagnosis.symptoms import Signs
from grader.problems.case import Array, Case, case
from grader.problems.objective import Objective
from grader.problems.sampling import (
    between,
    draw_least_squares,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
    whole,
)
from grader.problems.smooth import Quadratic
from grader.problems.standard_functions import Rosenbrock
from grader.text import Text

__all__ = [
    "Array",
    "Attempt",
    "Calls",
    "Case",
    "Check",
    "Count",
    "Descent",
    "Drawer",
    "Exercise",
    "Feasible",
    "Finding",
    "Iterates",
    "Kkt",
    "KktOnSet",
    "LinearRate",
    "Matrix",
    "Mistake",
    "Number",
    "Objective",
    "Parts",
    "Points",
    "Quadratic",
    "QuadraticRate",
    "Rosenbrock",
    "Signs",
    "Solution",
    "Solver",
    "Stop",
    "SublinearRate",
    "SuperlinearRate",
    "Text",
    "Triples",
    "Truth",
    "Value",
    "Variant",
    "Vector",
    "Word",
    "at_most",
    "between",
    "case",
    "draw_least_squares",
    "draw_log_sum_exp",
    "draw_logistic",
    "draw_quadratic",
    "draw_quartic",
    "draw_rosenbrock",
    "holds",
    "whole",
]
