"""What every function owes its importer: the signature of the course, any kind of array, no side effect."""

import inspect
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import reference as ref
from reference.stopping import named_rule
from tests.reference.problems import affine, circle, constrained, quadric

SIGNATURES = """
grid_search f a b n; golden_section f a b tol; bisection g a b tol; newton_1d g dg x0 tol max_iter;
exact_step_quadratic Q g d; exact_line_search f grad x d; limited_line_search f x d s tol;
armijo f grad x d s beta sigma; goldstein f grad x d sigma; wolfe f grad x d c1 c2;
strong_wolfe f grad x d c1 c2; wolfe_bisection f grad x d alpha_max c1 c2 rho;
gradient_descent f grad x0 step tol max_iter; gradient_descent_diminishing f grad x0 step tol max_iter;
gradient_descent_armijo f grad x0 s beta sigma tol max_iter; steepest_descent_quadratic Q b x0 tol max_iter;
steepest_descent f grad x0 line_search tol max_iter; diagonal_scaling f grad hess x0 line_search tol max_iter;
heavy_ball f grad x0 alpha beta tol max_iter; nesterov f grad x0 alpha tol max_iter;
coordinate_descent Q b x0 tol max_iter; block_coordinate_descent Q b x0 blocks tol max_iter;
random_coordinate_descent Q b x0 rng tol max_iter; newton f grad hess x0 tol max_iter;
damped_newton f grad hess x0 line_search tol max_iter; lazy_newton f grad hess x0 period tol max_iter;
identity_modification A delta beta; modified_newton f grad hess x0 line_search delta beta tol max_iter;
conjugate_directions Q b x0 V; conjugate_gradient A b x0 tol max_iter;
fletcher_reeves f grad x0 line_search tol max_iter; polak_ribiere f grad x0 line_search tol max_iter;
dfp_update H s y; bfgs_update H s y; broyden_update H s y xi; dfp f grad x0 line_search tol max_iter;
bfgs f grad x0 line_search tol max_iter; broyden f grad x0 line_search xi tol max_iter;
secant g x0 x1 tol max_iter; barzilai_borwein f grad x0 step tol max_iter;
adam grad x0 step beta1 beta2 eps max_iter; preconditioned_cg A b M x0 tol max_iter;
hestenes_stiefel f grad x0 line_search tol max_iter; dai_yuan f grad x0 line_search tol max_iter;
sr1_update H s y; lbfgs_direction g S Y; lbfgs f grad x0 line_search m tol max_iter;
quadratic_penalty p x0 rho0 growth n_outer; cauchy_point g B radius; dogleg g B radius;
sgd grad_batch x0 batches step; newton_cg f grad hess_vec x0 line_search tol max_iter;
trust_region f grad hess x0 subproblem radius max_radius eta tol max_iter;
gauss_newton residual jac x0 tol max_iter; levenberg_marquardt residual jac x0 damping tol max_iter;
proximal_gradient f grad prox x0 step tol max_iter; fista f grad prox x0 step tol max_iter;
admm_lasso A b lam rho max_iter;
project_box z lower upper; project_ball z center radius; project_halfspace z a b; project_affine z A b;
project_simplex z; project_psd Z; separating_hyperplane project z;
projected_gradient f grad project x0 s alpha tol max_iter;
accelerated_projected_gradient f grad project x0 s tol max_iter; frank_wolfe f grad lmo x0 tol max_iter;
frank_wolfe_armijo f grad lmo x0 beta sigma tol max_iter; kkt_residuals grad_f h jac_h g jac_g lam mu;
kkt_multipliers grad_f jac_h g jac_g; licq jac_h g jac_g; mfcq jac_h g jac_g;
log_barrier p x0 t0 shrink n_outer; augmented_lagrangian p x0 rho n_outer; interior_point p x0 tol max_iter;
solve_nlp p x0 tol; economic_dispatch a b capacity demand; max_affine_subgradient A b x;
subgradient_descent f subgrad x0 step max_iter; lasso_coordinate_descent A b lam x0 tol max_iter;
nelder_mead f simplex tol max_iter; particle_swarm f lower upper rng n_particles max_iter;
finite_difference_gradient f x h; classify_quadratic Q; classify_critical_point g H tol;
optimal_parameters m M; convergence_order errors; least_squares A b; fit_exponentials t y theta0
"""
PARAMETERS = {name: rest for name, *rest in map(str.split, SIGNATURES.split(";"))}

Q = [[4, 1], [1, 3]]
bowl = quadric(Q, [-5, -4], 0)  # Least at (1, 1).
ARRAYS = {
    **dict.fromkeys(["Q", "A", "B", "H", "Z", "V", "jac_g"], Q),
    **dict.fromkeys(["x", "x0", "z", "grad_f", "y"], (3, 2)),
    **dict.fromkeys(["b", "upper", "capacity"], (5, 4)),
    **dict.fromkeys(["d", "lower", "center"], (-2, -1)),
    **{"a": [1, 2], "g": [0, -1], "h": [1], "jac_h": [[1, 1]], "lam": [2], "mu": [1, 0]},
    **{
        "simplex": [[0, 0], [3, 0], [0, 2]],
        "errors": [9, 3, 1],
        "t": [0, 1, 2, 3, 4],
        "theta0": [1, 2, 3, 1],
    },
}
OTHERS = {
    **{"f": bowl.f, "grad": bowl.grad, "subgrad": bowl.grad, "hess": bowl.hess},
    **{"project": lambda z: np.clip(z, -2, 2), "lmo": lambda g: -3 * np.sign(g), "blocks": [[1], [0]]},
    **{"line_search": lambda x, d: ref.strong_wolfe(bowl.f, bowl.grad, x, d, 1e-4, 0.1)},
    **{"p": constrained(bowl, g=[affine([-1, -1], 3)]), "tol": 1e-9, "c2": 0.9},
    **dict.fromkeys(["s", "step", "alpha", "beta", "sigma", "c1", "rho", "delta", "xi", "shrink"], 0.1),
    **dict.fromkeys(
        ["max_iter", "n_outer", "n_particles", "period", "radius", "demand", "t0", "alpha_max"], 3
    ),
}
SPECIAL = {
    **{name: {"s": [1, 2]} for name in ["dfp_update", "bfgs_update", "broyden_update", "sr1_update"]},
    "adam": {"beta1": 0.9, "beta2": 0.99, "eps": 1e-8},
    "preconditioned_cg": {"M": [[4, 0], [0, 3]]},
    "lbfgs_direction": {"S": [[1, 0], [1, 2]], "Y": Q},
    "lbfgs": {"m": 2},
    "quadratic_penalty": {"rho0": 1, "growth": 10},
    "sgd": {"grad_batch": lambda x, batch: bowl.grad(x) * len(batch), "batches": [[0], [1]]},
    "newton_cg": {"hess_vec": lambda x, v: bowl.hess(x) @ v},
    "trust_region": {"subproblem": ref.dogleg, "max_radius": 5, "eta": 0.1},
    "gauss_newton": {"residual": bowl.grad, "jac": bowl.hess},
    "levenberg_marquardt": {"residual": bowl.grad, "jac": bowl.hess, "damping": 1},
    **{name: {"prox": lambda z, t: z / (1 + t)} for name in ["proximal_gradient", "fista"]},
    "admm_lasso": {"lam": 1},
    "project_halfspace": {"b": 1},
    "lasso_coordinate_descent": {"lam": 1},
    "finite_difference_gradient": {"h": 1e-3},
    "fit_exponentials": {"y": [40, 17, 9, 5, 3]},
}
SCALAR = {"grid_search", "golden_section", "bisection", "newton_1d", "secant", "optimal_parameters"}
ON_ARRAYS = [name for name in PARAMETERS if name not in SCALAR]
FROM_A_START = [
    name for name in ON_ARRAYS if {"x0", "max_iter"} <= {*PARAMETERS[name]} and name != "interior_point"
]
ON_THE_GRADIENT = [
    name
    for name in FROM_A_START
    if "tol" in PARAMETERS[name] and not {"project", "lmo", "lam", "prox"} & {*PARAMETERS[name]}
]


def call(name, convert=list, **changes):
    values = OTHERS | ARRAYS | {"rng": np.random.default_rng(0)} | SPECIAL.get(name, {}) | changes

    def argument(key):
        return (
            convert(values[key]) if key != "blocks" and isinstance(values[key], list | tuple) else values[key]
        )

    return getattr(ref, name)(*map(argument, PARAMETERS[name]))


def read_only(values):
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def leaves(result):
    return (
        [leaf for part in result for leaf in leaves(part)] if isinstance(result, list | tuple) else [result]
    )


def test_the_names_and_arguments_are_the_courses():
    def positional(name):
        return inspect.getfullargspec(getattr(ref, name)).args

    assert {name: positional(name) for name in ref.__all__} == PARAMETERS


@pytest.mark.parametrize("name", ON_ARRAYS)
def test_lists_and_integer_arrays_work_and_the_callers_arrays_are_left_alone(name):
    expected = leaves(call(name, read_only))
    assert all(leaf.flags.writeable for leaf in expected if isinstance(leaf, np.ndarray))
    for convert in list, np.array:
        for found, wanted in zip(leaves(call(name, convert)), expected, strict=True):
            assert_array_equal(found, wanted, strict=True)


@pytest.mark.parametrize("name", FROM_A_START)
@pytest.mark.parametrize("max_iter", [0, 1])
def test_the_start_is_included_and_max_iter_obeyed(name, max_iter):
    xs = call(name, max_iter=max_iter)
    assert len(xs) == max_iter + 1
    assert list(xs[0]) == [3, 2]


@pytest.mark.parametrize(
    "name", [name for name in FROM_A_START if re.search("proj|frank", name)] + ON_THE_GRADIENT
)
def test_a_start_at_the_solution_takes_no_step(name):
    assert_array_equal(call(name, x0=[1, 1]), [[1, 1]])


@pytest.mark.parametrize("name", ON_THE_GRADIENT)
def test_the_step_rule_survives_a_zero_gradient(name):
    assert_array_equal(call(name, x0=[1, 1], tol=named_rule("step", 1e-9, 2)), [[1, 1]] * 3)


@pytest.mark.parametrize("name", [name for name in ON_ARRAYS if "d" in PARAMETERS[name]])
def test_a_zero_direction_gets_a_finite_step(name):
    assert np.isfinite(call(name, d=[0, 0]))


@pytest.mark.parametrize("name", [name for name in ON_ARRAYS if "grad" in PARAMETERS[name]])
def test_a_gradient_may_return_a_list(name):
    assert_array_equal(call(name, grad=lambda x: list(bowl.grad(x))), call(name))


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: ref.bisection(np.exp, 0, 1, 1e-3), "change sign"),
        (lambda: call("armijo", beta=1), "between 0 and 1"),
        (lambda: call("identity_modification", A=[[1, 2], [2, 1]], beta=0), "beta positive"),
        (lambda: call("separating_hyperplane", z=[0, 0]), "lies in the set"),
        (lambda: call("log_barrier", x0=[0, 0]), r"g\(x0\) < 0"),
        (lambda: call("log_barrier", p=circle()), "inequalities only"),
        (lambda: call("log_barrier", t0=0), "must be positive"),
        (lambda: call("quadratic_penalty", rho0=0), "must be positive"),
        (lambda: call("economic_dispatch", demand=10), "total capacity"),
        (lambda: call("economic_dispatch", b=[0, 1]), "must be positive"),
        (lambda: ref.convergence_order([1, 0.1, 0]), "three distinct"),
        (lambda: named_rule("gradiente", 1), "choose from gradient"),
    ],
)
def test_bad_input_is_explained(attempt, cause):
    with pytest.raises(ValueError, match=cause):
        attempt()


def test_the_manuals_examples_print_what_it_says(capsys):
    manual = (Path(__file__).parents[2] / "docs" / "reference.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code) != []
    assert all(f"`{name}`" in manual for name in ref.__all__)
