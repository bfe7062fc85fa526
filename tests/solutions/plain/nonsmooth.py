import numpy as np


def max_affine_subgradient(A, b, x):
    return A[np.argmax(A @ x + b)]


def subgradient_descent(f, subgrad, x0, step, max_iter):
    x = x0
    xs = [x]
    for k in range(max_iter):
        x = x - step / np.sqrt(k + 1) * subgrad(x)
        xs.append(x)
    return xs


def lasso_coordinate_descent(A, b, lam, x0, tol, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        x = xs[-1].copy()
        for i, a in enumerate(A.T):
            rho = a @ (b - A @ x + a * x[i])
            x[i] = np.sign(rho) * max(abs(rho) - lam, 0) / (a @ a)
        xs.append(x)
        if np.linalg.norm(x - xs[-2]) <= tol:
            break
    return xs
