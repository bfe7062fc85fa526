import numpy as np


def nelder_mead(f, simplex, tol, max_iter):
    vertices = sorted(simplex, key=f)
    history = [vertices[0]]
    for _ in range(max_iter):
        best, worst = vertices[0], vertices[-1]
        if max(np.linalg.norm(v - best) for v in vertices) <= tol:
            break
        c = np.mean(vertices[:-1], axis=0)
        r = c + (c - worst)
        if f(r) < f(best):
            vertices[-1] = min(r, c + 2 * (c - worst), key=f)
        elif f(r) < f(vertices[-2]):
            vertices[-1] = r
        else:
            better = min(r, worst, key=f)
            contracted = (c + better) / 2
            if f(contracted) < f(better):
                vertices[-1] = contracted
            else:
                vertices = [(v + best) / 2 for v in vertices]
        vertices.sort(key=f)
        history.append(vertices[0])
    return history


def particle_swarm(f, lower, upper, rng, n_particles, max_iter):
    x = rng.uniform(lower, upper, (n_particles, len(lower)))
    v = np.zeros_like(x)
    own = x.copy()
    own_values = np.array([f(point) for point in x])
    best = x[np.argmin(own_values)]
    history = []
    for _ in range(max_iter):
        v = 0.7 * v + 1.5 * rng.random(x.shape) * (own - x) + 1.5 * rng.random(x.shape) * (best - x)
        x = np.clip(x + v, lower, upper)
        values = np.array([f(point) for point in x])
        improved = values < own_values
        own[improved], own_values[improved] = x[improved], values[improved]
        best = own[np.argmin(own_values)].copy()
        history.append(best)
    return history
