"""The methods with oracles of their own, against theorems, known answers and SciPy."""

from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.optimize import least_squares, minimize, rosen, rosen_der, rosen_hess, rosen_hess_prod
from scipy.sparse.linalg import cg

import reference
from exercises.trust_regions.subproblem import ExactSubproblem
from reference.inexact_newton import truncated_cg
from reference.proximal import shrink

RNG = np.random.default_rng(16)
A, B = RNG.normal(size=(12, 6)), RNG.normal(size=12)
LAM, M = 1.5, norm(A, 2) ** 2
EXACT = ExactSubproblem().subproblem
T = np.linspace(0, 2, 9)
Y = 3 * np.exp(-1.5 * T) + 0.02 * RNG.normal(size=9)


def lasso(x):
    return 0.5 * norm(A @ x - B) ** 2 + LAM * norm(x, 1)


def misfit_gradient(x):
    return A.T @ (A @ x - B)


@pytest.fixture(scope="module")
def sparse():
    """SciPy's solution of the lasso, with x split into its positive and negative parts."""

    def split(z):
        g = misfit_gradient(x := z[:6] - z[6:])
        return 0.5 * norm(A @ x - B) ** 2 + LAM * z.sum(), np.append(g, -g) + LAM

    options = {"ftol": 0, "gtol": 1e-12}
    z = minimize(split, np.zeros(12), jac=True, bounds=[(0, None)] * 12, options=options).x
    assert 0 < np.count_nonzero(z) < 6
    return z[:6] - z[6:]


def test_sgd_on_single_rows_of_unit_length_is_kaczmarz_s_method():
    rows, solution = A / norm(A, axis=1, keepdims=True), np.arange(6.0)
    order = np.arange(1200) % 12
    xs = reference.sgd(lambda x, i: rows[i] @ (x - solution) * rows[i], np.zeros(6), order, 1)
    assert len(xs) == 1201 and xs[-1] == pytest.approx(solution, abs=1e-8)
    assert all(abs(rows[i] @ (x - solution)) < 1e-12 for i, x in zip(order, xs[1:], strict=True))


def test_the_inner_loop_of_newton_cg_is_scipy_s_cg_cut_short():
    H, g = A.T @ A, A.T @ B
    for share in (0.5, 0.1, 0.01):
        assert truncated_cg(H.dot, g, share * norm(g)) == pytest.approx(cg(H, -g, rtol=share)[0])


def test_the_inner_loop_leaves_at_negative_curvature():
    H = np.diag([1.0, -1])
    assert truncated_cg(H.dot, np.array([1.0, 2]), 0).tolist() == [-1, -2]
    assert truncated_cg(H.dot, np.array([2.0, 1]), 0) == pytest.approx([-10 / 3, -5 / 3])


def test_newton_cg_ends_where_scipy_s_does_and_superlinearly():
    search = partial(reference.strong_wolfe, rosen, rosen_der, c1=1e-4, c2=0.9)
    xs = reference.newton_cg(rosen, rosen_der, rosen_hess_prod, [-1.2, 1], search, 1e-10, 200)
    found = minimize(rosen, [-1.2, 1], jac=rosen_der, hessp=rosen_hess_prod, method="Newton-CG", tol=1e-12)
    assert xs[-1] == pytest.approx(found.x, abs=1e-6)
    assert norm(xs[-1] - 1) <= 1e-2 * norm(xs[-2] - 1)


def test_the_trust_region_method_takes_the_very_steps_of_scipy_s_dogleg():
    theirs, options = [], {"initial_trust_radius": 1, "max_trust_radius": 2, "eta": 0.15, "gtol": 1e-8}
    minimize(rosen, [-1.2, 1], (), "dogleg", rosen_der, rosen_hess, callback=theirs.append, options=options)
    ours = reference.trust_region(
        rosen, rosen_der, rosen_hess, [-1.2, 1], reference.dogleg, 1, 2, 0.15, 1e-8, 99
    )
    assert np.array(ours[1:]) == pytest.approx(np.array(theirs), abs=1e-8)
    assert any(x is before for before, x in pairwise(ours))


@pytest.mark.parametrize("radius", [1e-3, 0.5, 50])
@pytest.mark.parametrize(("least", "slope"), [(0.5, 1), (0, 1), (-2, 1), (-2, 0)])
def test_the_subproblem_meets_the_conditions_of_more_and_sorensen(least, slope, radius):
    U = np.linalg.qr(A[:4, :4])[0]
    H, g = U @ np.diag([least, 1, 3, 7]) @ U.T, U @ [slope, 1, -2, 1]
    p = EXACT(g, H, radius)
    shift = -p @ (H @ p + g) / (p @ p)
    assert norm(H @ p + shift * p + g) < 1e-7 and shift > max(-least, 0) - 1e-7
    assert norm(p) <= radius and abs(shift * (radius - norm(p))) < 1e-9


def decay(x):
    return x[0] * np.exp(-x[1] * T) - Y


def decay_jacobian(x):
    return np.column_stack([np.exp(-x[1] * T), -x[0] * T * np.exp(-x[1] * T)])


def test_gauss_newton_solves_a_linear_fit_in_one_step():
    xs = reference.gauss_newton(lambda x: A @ x - B, lambda x: A, np.ones(6), 1e-9, 9)
    assert len(xs) == 2 and xs[1] == pytest.approx(np.linalg.pinv(A) @ B)


def test_both_fits_end_where_minpack_does():
    best = least_squares(decay, [1, 1], decay_jacobian, method="lm", xtol=1e-15, ftol=1e-15).x
    assert reference.gauss_newton(decay, decay_jacobian, [2, 1], 1e-9, 50)[-1] == pytest.approx(best)
    xs = reference.levenberg_marquardt(decay, decay_jacobian, [1, 6], 1e-6, 1e-7, 99)
    changes = np.diff([norm(decay(x)) for x in xs])
    assert xs[-1] == pytest.approx(best) and changes.max() == 0


@pytest.mark.parametrize(
    ("method", "bound"),
    [(reference.proximal_gradient, lambda k: 1 / (2 * k)), (reference.fista, lambda k: 2 / (k + 1) ** 2)],
)
def test_the_proximal_methods_keep_beck_and_teboulle_s_bounds(sparse, method, bound):
    x0 = np.full(6, 5.0)
    xs = method(None, misfit_gradient, lambda z, t: shrink(z, LAM * t), x0, 1 / M, 1e-12, 2000)
    assert xs[-1] == pytest.approx(sparse, abs=1e-7) and norm(xs[-1] - xs[-2]) <= 1e-12 < norm(
        xs[-2] - xs[-3]
    )
    assert all(
        lasso(x) - lasso(sparse) <= M * norm(x0 - sparse) ** 2 * bound(k) for k, x in enumerate(xs) if k
    )


@pytest.mark.parametrize("rho", [1, 30])
def test_admm_finds_the_lasso_s_solution_and_its_zeros_whatever_rho(sparse, rho):
    zs = reference.admm_lasso(A, B, LAM, rho, 600)
    assert len(zs) == 601 and not zs[0].any()
    assert zs[-1] == pytest.approx(sparse, abs=1e-7) and ((zs[-1] == 0) == (sparse == 0)).all()
