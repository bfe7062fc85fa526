"""What an exercise is made of. The built-in syllabus and an instructor's own file both import from here."""

from typing import TYPE_CHECKING

from grader.analysis.code import Code, is_same, matrix_factors, transposed
from grader.analysis.idioms import may_make_columns, waits_for_zero
from grader.answers.histories import Points, Triples
from grader.answers.values import Matrix, Number, Parts, Truth, Vector, Word, split_parts
from grader.authoring.exercise import (
    Drawer,
    Exercise,
    Mistake,
    SolutionLeak,
    Solver,
    Variant,
    required_parameters,
)
from grader.authoring.method import Family, Method, Role
from grader.authoring.question import (
    Answer,
    Blank,
    Grader,
    KeyBuilder,
    Marks,
    Part,
    Question,
    QuestionKey,
    Sample,
    Sampled,
)
from grader.authoring.textbooks import TextbookVariant
from grader.by_hand.dice import Dice, Exact, exact
from grader.by_hand.forms import YES_OR_NO, Formulas, Numbers, OneOf, Unordered
from grader.by_hand.notation import latex
from grader.by_hand.problem import HandPart, HandProblem, Slip
from grader.checks.attempt import Attempt
from grader.checks.check import Check, at_most, holds, pair
from grader.checks.iterates import Iterates, sizeable_steps
from grader.checks.kkt import Kkt, KktOnSet, last_triple, residuals
from grader.checks.leeway import ON_THE_RAY, AnswerRule, Downhill, StepRule, scaled_to
from grader.checks.progress import Calls, Descent, Feasible, FiniteEnd, FromGenerator, Improves, Solution
from grader.checks.rates import LinearRate, QuadraticRate, SublinearRate, SuperlinearRate
from grader.checks.scorecard import Scorecard
from grader.checks.stop import Count, Stop, UnseenStop
from grader.checks.symptoms import FailsOnlyWhere, Signs, Symptom
from grader.checks.trajectory import Trajectory, call_points, lengths
from grader.checks.values import Value
from grader.errors import InputError
from grader.examples.key import Property
from grader.examples.question import Example
from grader.examples.reading import Form
from grader.feedback import Feedback, Finding
from grader.formulas.errors import FormulaError
from grader.formulas.formula import Formula
from grader.formulas.tree import Node
from grader.key.in_process import InProcessRunner
from grader.kinds.differences import difference
from grader.problems.case import (
    AMBIENT_SEED,
    OBJECTIVE,
    ONLY_WITH,
    PROBLEM,
    REGION,
    WITH_OUR_SEARCH,
    Array,
    Case,
    case,
)
from grader.problems.constrained import Constrained, Constraints
from grader.problems.declaring import oracle
from grader.problems.feasible_sets import Ball, Box, FeasibleSet, Simplex
from grader.problems.formulas import show, show_apart
from grader.problems.line_search import strong_wolfe_step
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
from grader.results import ExerciseResult
from grader.sandbox.protocol import CaseRun
from grader.text import Text

if TYPE_CHECKING:
    # For annotations alone: they would import SymPy.
    from grader.calculus.function import Function as Function
    from grader.calculus.function import Point as Point
    from grader.calculus.function import Span as Span

__all__ = [  # noqa: RUF022
    # Declaring an exercise
    "Drawer", "Exercise", "Family", "Method", "Mistake", "Role", "SolutionLeak", "Solver", "Variant",
    "required_parameters", "Text",
    # Declaring another kind of question
    "Answer", "Blank", "ExerciseResult",
    "Feedback", "Grader", "InputError", "KeyBuilder", "Marks", "Part", "Question",
    "QuestionKey", "Sample", "Sampled", "Formula", "FormulaError", "Node", "difference",
    # Declaring a by-hand problem
    "Dice", "Exact", "exact", "HandPart", "HandProblem", "Slip", "latex",
    "Formulas", "Numbers", "OneOf", "Unordered", "YES_OR_NO",
    # Asking for an example
    "Example", "Form", "Property",
    # What it returns
    "Matrix", "Number", "Parts", "Points", "Triples", "Truth", "Vector", "Word", "split_parts",
    # Cases, objectives and sets
    "AMBIENT_SEED", "Array", "Case", "OBJECTIVE", "ONLY_WITH", "PROBLEM", "REGION", "WITH_OUR_SEARCH",
    "case", "Objective",
    "LogSumExp", "Logistic", "Quadratic", "Quartic", "Moved", "Rastrigin", "Rosenbrock", "Lasso", "MaxAffine",
    "Curve", "Ball", "Box", "FeasibleSet", "Simplex", "Constrained", "Constraints", "oracle",
    # Drawing hidden cases
    "between", "draw_himmelblau", "draw_least_squares", "draw_log_sum_exp", "draw_logistic", "draw_quadratic",
    "draw_quartic", "draw_rosenbrock", "moved", "rotation", "spectrum", "tilted", "unit_vector", "whole",
    "with_spectrum", "InProcessRunner",
    # Checks
    "Iterates", "sizeable_steps", "Kkt", "KktOnSet", "last_triple", "residuals",
    "Calls", "Descent", "Feasible", "FiniteEnd", "FromGenerator", "Improves",
    "Solution", "LinearRate", "QuadraticRate", "SublinearRate", "SuperlinearRate",
    "Count", "Stop", "UnseenStop",
    "Value",
    # Writing a check
    "Check", "at_most", "holds", "pair", "Attempt", "Finding", "show", "show_apart", "CaseRun",
    "CallLimitReached", "MAX_TRACE", "strong_wolfe_step",
    # Telling a mistake by its symptom
    "Signs", "Symptom", "Scorecard", "Code", "is_same", "matrix_factors", "transposed", "waits_for_zero",
    "may_make_columns", "FailsOnlyWhere",
    # What a solver may choose for itself
    "AnswerRule", "Downhill", "ON_THE_RAY", "StepRule", "scaled_to", "TextbookVariant", "Trajectory",
    "call_points", "lengths",
]  # fmt: skip
