import math


def armijo(f, grad, x, d, s, beta, sigma):
    slope = math.fsum(a * b for a, b in zip(grad(x), d, strict=True))
    while not f(x + s * d) <= f(x) + sigma * s * slope:
        s = s * beta
    return s


def gradient_descent(f, grad, x0, step, tol, max_iter):
    count = 0
    while math.hypot(*grad(x0)) > tol and count != max_iter:
        x0 = x0 - step * grad(x0)
        count += 1
    print("The minimum is at", x0)


def bfgs(f, grad, x0, line_search, tol, max_iter):
    raise NotImplementedError
