"""The course's algorithms, written to be read beside a textbook. Start with `driver.py`."""

from reference.analysis import (
    classify_critical_point,
    classify_quadratic,
    convergence_order,
    finite_difference_gradient,
    optimal_parameters,
)
from reference.conjugate import (
    conjugate_directions,
    conjugate_gradient,
    dai_yuan,
    fletcher_reeves,
    hestenes_stiefel,
    polak_ribiere,
    preconditioned_cg,
)
from reference.coordinates import block_coordinate_descent, coordinate_descent, random_coordinate_descent
from reference.derivative_free import nelder_mead, particle_swarm
from reference.dispatch import economic_dispatch
from reference.feasible_directions import (
    accelerated_projected_gradient,
    frank_wolfe,
    frank_wolfe_armijo,
    projected_gradient,
)
from reference.fitting import fit_exponentials, least_squares
from reference.gradient_methods import (
    barzilai_borwein,
    diagonal_scaling,
    gradient_descent,
    gradient_descent_armijo,
    gradient_descent_diminishing,
    steepest_descent,
    steepest_descent_quadratic,
)
from reference.inexact_newton import newton_cg
from reference.limited_memory import lbfgs, lbfgs_direction
from reference.momentum import adam, heavy_ball, nesterov
from reference.newton_methods import (
    damped_newton,
    identity_modification,
    lazy_newton,
    modified_newton,
    newton,
)
from reference.nonlinear_least_squares import gauss_newton, levenberg_marquardt
from reference.nonsmooth import lasso_coordinate_descent, max_affine_subgradient, subgradient_descent
from reference.one_variable import bisection, golden_section, grid_search, newton_1d, secant
from reference.optimality import kkt_multipliers, kkt_residuals, licq, mfcq
from reference.primal_dual import interior_point
from reference.projections import (
    project_affine,
    project_ball,
    project_box,
    project_halfspace,
    project_psd,
    project_simplex,
    separating_hyperplane,
)
from reference.proximal import admm_lasso, fista, proximal_gradient
from reference.quasi_newton import bfgs, bfgs_update, broyden, broyden_update, dfp, dfp_update, sr1_update
from reference.step_sizes import (
    armijo,
    exact_line_search,
    exact_step_quadratic,
    goldstein,
    limited_line_search,
    strong_wolfe,
    wolfe,
    wolfe_bisection,
)
from reference.stochastic import sgd
from reference.subproblems import augmented_lagrangian, log_barrier, quadratic_penalty, solve_nlp
from reference.trust_region_steps import cauchy_point, dogleg
from reference.trust_regions import trust_region

__all__ = [
    "accelerated_projected_gradient",
    "adam",
    "admm_lasso",
    "armijo",
    "augmented_lagrangian",
    "barzilai_borwein",
    "bfgs",
    "bfgs_update",
    "bisection",
    "block_coordinate_descent",
    "broyden",
    "broyden_update",
    "cauchy_point",
    "classify_critical_point",
    "classify_quadratic",
    "conjugate_directions",
    "conjugate_gradient",
    "convergence_order",
    "coordinate_descent",
    "dai_yuan",
    "damped_newton",
    "dfp",
    "dfp_update",
    "diagonal_scaling",
    "dogleg",
    "economic_dispatch",
    "exact_line_search",
    "exact_step_quadratic",
    "finite_difference_gradient",
    "fista",
    "fit_exponentials",
    "fletcher_reeves",
    "frank_wolfe",
    "frank_wolfe_armijo",
    "gauss_newton",
    "golden_section",
    "goldstein",
    "gradient_descent",
    "gradient_descent_armijo",
    "gradient_descent_diminishing",
    "grid_search",
    "heavy_ball",
    "hestenes_stiefel",
    "identity_modification",
    "interior_point",
    "kkt_multipliers",
    "kkt_residuals",
    "lasso_coordinate_descent",
    "lazy_newton",
    "lbfgs",
    "lbfgs_direction",
    "least_squares",
    "levenberg_marquardt",
    "licq",
    "limited_line_search",
    "log_barrier",
    "max_affine_subgradient",
    "mfcq",
    "modified_newton",
    "nelder_mead",
    "nesterov",
    "newton",
    "newton_1d",
    "newton_cg",
    "optimal_parameters",
    "particle_swarm",
    "polak_ribiere",
    "preconditioned_cg",
    "project_affine",
    "project_ball",
    "project_box",
    "project_halfspace",
    "project_psd",
    "project_simplex",
    "projected_gradient",
    "proximal_gradient",
    "quadratic_penalty",
    "random_coordinate_descent",
    "secant",
    "separating_hyperplane",
    "sgd",
    "solve_nlp",
    "sr1_update",
    "steepest_descent",
    "steepest_descent_quadratic",
    "strong_wolfe",
    "subgradient_descent",
    "trust_region",
    "wolfe",
    "wolfe_bisection",
]
