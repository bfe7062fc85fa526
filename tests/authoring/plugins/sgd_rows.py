from grader.api import Exercise, between


def sgd_rows(A, b, x0, step, rng, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        i = rng.integers(len(b))
        xs.append(xs[-1] - step * (A[i] @ xs[-1] - b[i]) * A[i])
    return xs


def draw(rng):
    A, b, x0 = rng.normal(size=(8, 3)), rng.normal(size=8), rng.normal(size=3)
    return dict(A=A, b=b, x0=x0, step=between(rng, 0.02, 0.1))


exercise = Exercise(reference=sgd_rows, problems=draw, statement="SGD on the row `rng.integers(len(b))`.")
