"""Projected gradient and Frank-Wolfe, each with one mistake."""

from numpy.linalg import norm


def _projected(target, x0, alpha, tol, max_iter, measure=None):
    xs = [x0]
    for _ in range(max_iter):
        x = xs[-1]
        d = target(x) - x
        if norm(measure(x) if measure else d) <= tol:
            break
        xs.append(x + alpha * d)
    return xs


def projected_gradient__projects_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    return _projected(lambda x: x - s * project(grad(x)), x0, alpha, tol, max_iter)


def projected_gradient__projects_gradient__the_step(f, grad, project, x0, s, alpha, tol, max_iter):
    return _projected(lambda x: x + project(-s * grad(x)), x0, alpha, tol, max_iter)


def projected_gradient__projects_at_the_end(f, grad, project, x0, s, alpha, tol, max_iter):
    xs = _projected(lambda x: x - s * grad(x), x0, alpha, tol, max_iter)
    xs[-1] = project(xs[-1])
    return xs


def projected_gradient__projects_at_the_end__every_iterate(f, grad, project, x0, s, alpha, tol, max_iter):
    return [project(x) for x in _projected(lambda x: x - s * grad(x), x0, alpha, tol, max_iter)]


def projected_gradient__alpha_ignored(f, grad, project, x0, s, alpha, tol, max_iter):
    return _projected(lambda x: project(x - s * grad(x)), x0, 1, tol, max_iter)


def projected_gradient__stops_on_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    return _projected(lambda x: project(x - s * grad(x)), x0, alpha, tol, max_iter, grad)


def _frank_wolfe(grad, lmo, x0, tol, max_iter, step, direction=lambda x, vertex: vertex - x):
    xs = [x0]
    for k in range(max_iter):
        x = xs[-1]
        vertex = lmo(grad(x))
        if grad(x) @ (x - vertex) <= tol:
            break
        d = direction(x, vertex)
        xs.append(x + step(x, d, k) * d)
    return xs


def frank_wolfe__lmo_negated(f, grad, lmo, x0, tol, max_iter):
    return _frank_wolfe(grad, lambda g: lmo(-g), x0, tol, max_iter, lambda x, d, k: 2 / (k + 2))


def frank_wolfe__lmo_negated__absolute_gap(f, grad, lmo, x0, tol, max_iter):
    xs = [x0]
    for k in range(max_iter):
        d = lmo(-grad(xs[-1])) - xs[-1]
        if abs(grad(xs[-1]) @ d) <= tol:
            break
        xs.append(xs[-1] + 2 / (k + 2) * d)
    return xs


def frank_wolfe__vertex_for_direction(f, grad, lmo, x0, tol, max_iter):
    return _frank_wolfe(grad, lmo, x0, tol, max_iter, lambda x, d, k: 2 / (k + 2), lambda x, vertex: vertex)


def frank_wolfe__wrong_schedule(f, grad, lmo, x0, tol, max_iter):
    return _frank_wolfe(grad, lmo, x0, tol, max_iter, lambda x, d, k: 1 / (k + 1))


def frank_wolfe__wrong_schedule__from_one(f, grad, lmo, x0, tol, max_iter):
    return _frank_wolfe(grad, lmo, x0, tol, max_iter, lambda x, d, k: 1 / (k + 2))


def _backtracking(f, grad, beta, allowed):
    def step(x, d, k):
        alpha = 1.0
        while f(x + alpha * d) > f(x) + allowed(alpha, grad(x), d):
            alpha *= beta
        return alpha

    return step


def frank_wolfe_armijo__lmo_negated(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(
        grad,
        lambda g: lmo(-g),
        x0,
        tol,
        max_iter,
        _backtracking(f, grad, beta, lambda a, g, d: sigma * a * g @ d),
    )


def frank_wolfe_armijo__vertex_for_direction(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(
        grad,
        lmo,
        x0,
        tol,
        max_iter,
        _backtracking(f, grad, beta, lambda a, g, d: sigma * a * g @ d),
        lambda x, vertex: vertex,
    )


def frank_wolfe_armijo__no_search(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(grad, lmo, x0, tol, max_iter, lambda x, d, k: 1 / (k + 1))


def frank_wolfe_armijo__no_search__two_over_k(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(grad, lmo, x0, tol, max_iter, lambda x, d, k: 2 / (k + 2))


def frank_wolfe_armijo__alpha_missing(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(
        grad, lmo, x0, tol, max_iter, _backtracking(f, grad, beta, lambda a, g, d: sigma * g @ d)
    )


def frank_wolfe_armijo__sigma_missing(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(grad, lmo, x0, tol, max_iter, _backtracking(f, grad, beta, lambda a, g, d: a * g @ d))


def frank_wolfe_armijo__armijo_sign(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(
        grad, lmo, x0, tol, max_iter, _backtracking(f, grad, beta, lambda a, g, d: -sigma * a * g @ d)
    )


def frank_wolfe_armijo__assumes_steepest(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(
        grad, lmo, x0, tol, max_iter, _backtracking(f, grad, beta, lambda a, g, d: -sigma * a * g @ g)
    )


def frank_wolfe_armijo__one_shrink_too_many(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    step = _backtracking(f, grad, beta, lambda a, g, d: sigma * a * g @ d)
    return _frank_wolfe(grad, lmo, x0, tol, max_iter, lambda x, d, k: beta * step(x, d, k))


def frank_wolfe_armijo__if_for_while(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    return _frank_wolfe(
        grad, lmo, x0, tol, max_iter, lambda x, d, k: beta if f(x + d) > f(x) + sigma * grad(x) @ d else 1
    )
