"""The course, in order. Each name is a module of its chapter that defines `exercise`."""

from importlib import import_module

from grader.api import Example, Exercise, HandProblem

CHAPTERS = {
    "one_variable": ["grid_search", "golden_section", "bisection", "newton_1d", "secant"],
    "step_sizes": [
        "exact_step_quadratic",
        "exact_line_search",
        "limited_line_search",
        "armijo",
        "goldstein",
        "wolfe",
        "strong_wolfe",
        "wolfe_bisection",
    ],
    "gradient_methods": [
        "gradient_descent",
        "gradient_descent_diminishing",
        "gradient_descent_armijo",
        "steepest_descent_quadratic",
        "barzilai_borwein",
        "steepest_descent",
        "diagonal_scaling",
        "heavy_ball",
        "nesterov",
        "adam",
        "coordinate_descent",
        "block_coordinate_descent",
        "random_coordinate_descent",
        "sgd",
    ],
    "newton_methods": [
        "newton",
        "damped_newton",
        "lazy_newton",
        "identity_modification",
        "modified_newton",
        "newton_cg",
    ],
    "conjugate_methods": [
        "conjugate_directions",
        "conjugate_gradient",
        "preconditioned_cg",
        "fletcher_reeves",
        "polak_ribiere",
        "hestenes_stiefel",
        "dai_yuan",
    ],
    "quasi_newton": [
        "dfp_update",
        "bfgs_update",
        "broyden_update",
        "sr1_update",
        "dfp",
        "bfgs",
        "broyden",
        "lbfgs_direction",
        "lbfgs",
    ],
    "trust_regions": ["cauchy_point", "dogleg", "trust_region"],
    "nonlinear_least_squares": ["gauss_newton", "levenberg_marquardt"],
    "projections": [
        "project_box",
        "project_ball",
        "project_halfspace",
        "project_affine",
        "project_simplex",
        "project_psd",
        "separating_hyperplane",
    ],
    "feasible_directions": [
        "projected_gradient",
        "accelerated_projected_gradient",
        "frank_wolfe",
        "frank_wolfe_armijo",
    ],
    "optimality": ["kkt_residuals", "kkt_multipliers", "licq", "mfcq"],
    "constrained_solvers": [
        "quadratic_penalty",
        "log_barrier",
        "augmented_lagrangian",
        "interior_point",
        "solve_nlp",
        "economic_dispatch",
    ],
    "nonsmooth": [
        "max_affine_subgradient",
        "subgradient_descent",
        "lasso_coordinate_descent",
        "nelder_mead",
        "particle_swarm",
    ],
    "proximal_methods": ["proximal_gradient", "fista", "admm_lasso"],
    "analysis": [
        "finite_difference_gradient",
        "classify_quadratic",
        "classify_critical_point",
        "optimal_parameters",
        "convergence_order",
        "least_squares",
        "fit_exponentials",
    ],
}

SYLLABUS: list[Exercise] = [
    import_module(f"exercises.{chapter}.{name}").exercise
    for chapter, names in CHAPTERS.items()
    for name in names
]

BY_HAND: list[HandProblem] = [
    import_module(f"exercises.by_hand.{name}").problem
    for name in (
        *("gradient_hessian", "critical_points", "convexity", "golden_section", "exact_step", "armijo"),
        *("newton_step", "conjugate_gradient", "quasi_newton_update", "projection", "frank_wolfe_step"),
        *("subdifferential", "kkt", "constraint_qualification", "convergence_rate"),
    )
]

EXAMPLES: list[Example] = [
    question
    for name in (
        *("no_minimum", "many_minimisers", "stationary_not_extremum", "start_matters", "convexity"),
        *("coordinate_descent_stalls", "nonconvex_set"),
    )
    for question in vars(import_module(f"exercises.examples.{name}")).values()
    if isinstance(question, Example)
]
