"""Students' work for the exercises in `plugins/`: right in another order of arithmetic, and then wrong."""

from grader.grading.pipeline import grade_upload
from grader.submissions.uploads import upload_from_bytes

RIGHT = {
    "dogleg_step": """
def dogleg_step(g, B, radius):
    full = -np.linalg.inv(B).dot(g)
    short = -g * np.sum(g * g) / np.einsum("i,ij,j", g, B, g)
    if np.sqrt(full @ full) <= radius:
        return full
    if np.sqrt(short @ short) >= radius:
        return short * (radius / np.sqrt(short @ short))
    leg = full - short
    a, b, c = leg @ leg, short @ leg, short @ short - radius * radius
    return short + leg * (np.sqrt(b * b - a * c) - b) / a
""",
    "ista_lasso": """
def ista_lasso(A, b, lam, x0, step, tol, max_iter):
    G, c, x, xs = A.T @ A, A.T @ b, x0, [x0]
    for k in range(max_iter):
        z = x + step * c - step * G.dot(x)
        new = z - np.clip(z, -lam * step, lam * step)
        xs.append(new)
        if np.sqrt(((new - x) ** 2).sum()) <= tol:
            break
        x = new
    return np.array(xs)
""",
    "sgd_rows": """
def sgd_rows(A, b, x0, step, rng, max_iter):
    x, xs = x0, []
    for k in range(max_iter):
        i = rng.integers(len(b))
        x = x + step * b[i] * A[i] - step * np.outer(A[i], A[i]) @ x
        xs.append(x)
    return xs
""",
    "last_point": """
def last_point(grad, x0, step, tol, max_iter):
    x = x0.copy()
    for k in range(max_iter):
        g = grad(x)
        x -= g * step
        if np.sqrt(g @ g) <= tol:
            break
    return x
""",
}
RIGHT["dogleg_method"] = f"""{RIGHT["dogleg_step"]}
def dogleg_method(f, grad, hess, x0, radius, max_radius, eta, tol, max_iter):
    x, xs = x0, [x0]
    for k in range(max_iter):
        g, B = grad(x), hess(x)
        size, curvature = np.sqrt(g @ g), g @ (B @ g)
        if size <= tol:
            break
        if min(np.linalg.eigvals(B).real) > 0:
            p = dogleg_step(g, B, radius)
        else:
            p = -g / size * (radius if curvature <= 0 else min(size**3 / curvature, radius))
        rho = (f(x + p) - f(x)) / (p @ (g + 0.5 * B @ p))
        if rho < 0.25:
            radius = 0.25 * radius
        elif rho > 0.75 and np.linalg.norm(p) > radius * (1 - 1e-8):
            radius = min(radius + radius, max_radius)
        if rho > eta:
            x = x + p
        xs.append(x)
    return xs
"""

_NO_TOL, _OWN_TOL, _NO_CAP = ("<= tol", "< 0 * tol"), ("<= tol", "<= 1e-6"), ("(max_iter)", "(300)")
WRONG = {
    "dogleg_step": [
        ("full) <= radius", "full) < 0"),
        ("short) >= radius", "short) < 0"),
        ("short) >= radius", "short) > 0"),
        ("short) >= radius", "short) >= 0.8 * radius"),
        ("(np.sqrt(b * b", "(-np.sqrt(b * b"),
    ],
    "dogleg_method": [
        _NO_TOL,
        _OWN_TOL,
        _NO_CAP,
        ("rho > eta", "True"),
        ("rho > eta", "rho > 0"),
        ("min(radius + radius, max_radius)", "radius + radius"),
        (" and np.linalg.norm(p) > radius * (1 - 1e-8)", ""),
        ("0.5 * B", "B"),
    ],
    "ista_lasso": [_NO_TOL, _OWN_TOL, _NO_CAP, ("-lam * step, lam * step", "-lam, lam")],
    "sgd_rows": [("(max_iter)", "(20)"), ("rng.integers(len(b))", "k % len(b)"), ("+ step", "+ 0.05")],
    "last_point": [_NO_TOL, _OWN_TOL, _NO_CAP],
}


def result_of(source, key, sandbox):
    upload = upload_from_bytes("student", "work.py", f"import numpy as np\n{source}".encode())
    return grade_upload(key, upload, sandbox).exercises[0]


def grades(name, key, sandbox):
    """The status of the right work, and the wrong edits of it that do not lose points."""
    right = RIGHT[name]
    assert all(right.count(before) == 1 for before, _ in WRONG[name])
    statuses = {edit: result_of(right.replace(*edit), key, sandbox).status for edit in WRONG[name]}
    missed = [edit for edit, status in statuses.items() if status not in ("partial", "failed")]
    return result_of(right, key, sandbox).status, missed
