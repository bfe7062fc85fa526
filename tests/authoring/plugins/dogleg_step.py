import numpy as np

from grader.api import Exercise, between, spectrum, with_spectrum


def dogleg_step(g, B, radius):
    newton, cauchy = -np.linalg.solve(B, g), -(g @ g) / (g @ B @ g) * g
    if np.linalg.norm(newton) <= radius:
        return newton
    if np.linalg.norm(cauchy) >= radius:
        return -radius * g / np.linalg.norm(g)
    d = newton - cauchy
    return cauchy + max(np.roots([d @ d, 2 * cauchy @ d, cauchy @ cauchy - radius**2])) * d


def draw(rng):
    return dict(g=rng.normal(size=4), B=with_spectrum(rng, spectrum(rng, 4, 10)), radius=between(rng, 0.1, 3))


exercise = Exercise(reference=dogleg_step, problems=draw, statement="Return the dogleg step.")
