import numpy as np
from scipy import optimize


def least_squares(A, b):
    Q, R = np.linalg.qr(A)
    return np.linalg.solve(R, Q.T @ b)


def fit_exponentials(t, y, theta0):
    def residuals(theta):
        return theta[0] * np.exp(-theta[1] * t) + theta[2] * np.exp(-theta[3] * t) - y

    return optimize.least_squares(residuals, theta0).x
