"""What an exercise is made of. The built-in syllabus and an instructor's own file both import from here."""

from grader.analysis.code import Code, is_same, matrix_factors, transposed
from grader.analysis.idioms import waits_for_zero
from grader.answers.histories import Points, Triples
from grader.answers.values import Matrix, Number, Parts, Truth, Vector, Word, split_parts
from grader.authoring.exercise import Drawer, Exercise, Mistake, Solver, Variant, required_parameters
from grader.checks.attempt import Attempt, lengths
from grader.checks.check import Check, at_most, holds, pair
from grader.checks.iterates import Iterates, sizeable_steps
from grader.checks.kkt import Kkt, KktOnSet, last_triple, residuals
from grader.checks.outer_iterates import OuterCount, OuterIterates, outer_rows
from grader.checks.progress import Calls, Descent, Feasible, FiniteEnd, FromGenerator, Improves, Solution
from grader.checks.rates import LinearRate, QuadraticRate, SublinearRate, SuperlinearRate
from grader.checks.scorecard import Scorecard
from grader.checks.steps import Curvature, SufficientDecrease, decrease_share, slope_share, step_within
from grader.checks.stop import Count, Stop, UnseenStop
from grader.checks.symptoms import FailsOnlyWhere, Signs, Symptom
from grader.checks.values import Projection, Value
from grader.feedback import Finding
from grader.key.in_process import InProcessRunner
from grader.problems.case import AMBIENT_SEED, OBJECTIVE, PROBLEM, REGION, WITH_OUR_SEARCH, Array, Case, case
from grader.problems.constrained import Constrained, Constraints
from grader.problems.feasible_sets import Ball, Box, FeasibleSet, Simplex
from grader.problems.formulas import show, show_apart
from grader.problems.nonsmooth import Lasso, MaxAffine
from grader.problems.objective import Objective
from grader.problems.oracles import MAX_TRACE, CallLimitReached
from grader.problems.sampling import (
    between,
    draw_himmelblau,
    draw_least_squares,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
    moved,
    rotation,
    spectrum,
    tilted,
    unit_vector,
    whole,
    with_spectrum,
)
from grader.problems.scalar import Curve
from grader.problems.smooth import Logistic, LogSumExp, Quadratic, Quartic
from grader.problems.standard_functions import Moved, Rastrigin, Rosenbrock
from grader.text import Text

__all__ = [
    "AMBIENT_SEED",
    "MAX_TRACE",
    "OBJECTIVE",
    "PROBLEM",
    "REGION",
    "WITH_OUR_SEARCH",
    "Array",
    "Attempt",
    "Ball",
    "Box",
    "CallLimitReached",
    "Calls",
    "Case",
    "Check",
    "Code",
    "Constrained",
    "Constraints",
    "Count",
    "Curvature",
    "Curve",
    "Descent",
    "Drawer",
    "Exercise",
    "FailsOnlyWhere",
    "Feasible",
    "FeasibleSet",
    "Finding",
    "FiniteEnd",
    "FromGenerator",
    "Improves",
    "InProcessRunner",
    "Iterates",
    "Kkt",
    "KktOnSet",
    "Lasso",
    "LinearRate",
    "LogSumExp",
    "Logistic",
    "Matrix",
    "MaxAffine",
    "Mistake",
    "Moved",
    "Number",
    "Objective",
    "OuterCount",
    "OuterIterates",
    "Parts",
    "Points",
    "Projection",
    "Quadratic",
    "QuadraticRate",
    "Quartic",
    "Rastrigin",
    "Rosenbrock",
    "Scorecard",
    "Signs",
    "Simplex",
    "Solution",
    "Solver",
    "Stop",
    "SublinearRate",
    "SufficientDecrease",
    "SuperlinearRate",
    "Symptom",
    "Text",
    "Triples",
    "Truth",
    "UnseenStop",
    "Value",
    "Variant",
    "Vector",
    "Word",
    "at_most",
    "between",
    "case",
    "decrease_share",
    "draw_himmelblau",
    "draw_least_squares",
    "draw_log_sum_exp",
    "draw_logistic",
    "draw_quadratic",
    "draw_quartic",
    "draw_rosenbrock",
    "holds",
    "is_same",
    "last_triple",
    "lengths",
    "matrix_factors",
    "moved",
    "outer_rows",
    "pair",
    "required_parameters",
    "residuals",
    "rotation",
    "show",
    "show_apart",
    "sizeable_steps",
    "slope_share",
    "spectrum",
    "split_parts",
    "step_within",
    "tilted",
    "transposed",
    "unit_vector",
    "waits_for_zero",
    "whole",
    "with_spectrum",
]
