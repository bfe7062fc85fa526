"""Right solutions, in odd styles, to Newton's method and its relatives."""

import numpy as np
from numpy.linalg import inv, norm, solve
from scipy.linalg import cho_solve, cholesky, lu_factor, lu_solve


def newton__matrix(f, grad, hess, x0, tol, max_iter):
    xs = [np.matrix(x0).T]
    while len(xs) <= max_iter and norm(grad(xs[-1].A1)) > tol:
        xs.append(xs[-1] - np.matrix(hess(xs[-1].A1)).I * np.matrix(grad(xs[-1].A1)).T)
    return xs


def newton__guarded_do_while(fun, gradf, hessf, x, eps, N):
    xs = [x]
    for k in range(N):
        g = gradf(x)
        x = x - np.linalg.pinv(hessf(x) + 1e-12 * np.eye(len(x))) @ g
        xs.append(x)
        print(f"{k:3d} {fun(x):.6e}")
        if norm(g) < eps:
            break
    return x, fun(x), xs, "terminado"


def newton__records(f, grad, hess, x0, tol, max_iter):
    for k in range(max_iter + 1):
        yield {"k": k, "x": x0, "f": f(x0)}
        if norm(grad(x0)) <= tol:
            return
        x0 = x0 + solve(hess(x0), -grad(x0))


def damped_newton__without_start(f, grad, hess, x0, line_search, tol, max_iter):
    xs = []
    while len(xs) < max_iter and norm(grad(x0)) > tol:
        d = -inv(hess(x0)).dot(grad(x0))
        x0 += line_search(x0, d) * d
        xs.append(x0.copy())
    return np.array(xs)


def damped_newton__descent_fallback(f, grad, hess, x0, line_search, tol, max_iter):
    xs, steps = [x0], []
    while len(xs) <= max_iter and norm(g := grad(x := xs[-1])) > tol:
        d = np.linalg.lstsq(hess(x), -g, rcond=None)[0]
        d = d if d @ g < 0 else -g
        steps.append(line_search(x, d))
        xs.append(x + steps[-1] * d)
    return {"alphas": steps, "xs": xs}


def lazy_newton__factorised(f, grad, hess, x0, period, tol, max_iter):
    xs, factors = [x0], lu_factor(hess(x0))
    for k in range(max_iter):
        if k % period == 0:
            factors = lu_factor(hess(xs[-1]))
        if norm(grad(xs[-1])) <= tol:
            break
        xs.append(xs[-1] - lu_solve(factors, grad(xs[-1])))
    return xs


def lazy_newton__nested_loops(f, grad, hess, x0, period, tol, max_iter):
    yield x0
    for start in range(0, max_iter, period):
        inverse = inv(hess(x0))
        for _ in range(min(period, max_iter - start)):
            g = grad(x0)
            x0 = x0 - inverse @ g
            yield x0
            if norm(g) <= tol:
                return


def identity_modification__eigenvalue_test(A, delta, beta):
    tau = 0 if A.diagonal().min() >= beta else beta - A.diagonal().min()
    while min(np.linalg.eigvalsh(A)) + tau < delta:
        tau = max(2 * tau, beta)
    return np.matrix(cholesky(A + tau * np.identity(len(A))).T)


def identity_modification__by_hand(A, delta, beta):
    n = len(A)
    tau = max(0, beta - min(A[i][i] for i in range(n)))
    while True:
        L = [[0.0] * n for _ in range(n)]
        for j in range(n):
            pivot = A[j][j] + tau - sum(v * v for v in L[j])
            if pivot < delta:
                break
            L[j][j] = pivot**0.5
            for i in range(j + 1, n):
                L[i][j] = (A[i][j] - sum(L[i][k] * L[j][k] for k in range(j))) / L[j][j]
        else:
            return L
        tau = max(2 * tau, beta)


def modified_newton__eigenvalue_test(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(grad(x := xs[-1])) > tol:
        L = identity_modification__eigenvalue_test(hess(x), delta, beta).A
        d = -inv(L @ L.T) @ grad(x)
        xs.append(x + line_search(x, d) * d)
    return xs


def modified_newton__hand_cholesky(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    for _ in range(max_iter):
        if norm(grad(x0)) <= tol:
            return
        L = np.array(identity_modification__by_hand(hess(x0), delta, beta))
        d = cho_solve((L, True), -grad(x0))
        x0 = x0 + line_search(x0, d) * d
        yield list(x0)
