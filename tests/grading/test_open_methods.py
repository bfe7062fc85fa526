"""Methods with no one path: other usual choices pass, and slips that still converge do not."""

from functools import cache

import pytest

from grader.sandbox.runner import Sandbox
from tests.solutions.examining import grade, key_of, solutions

key_of = cache(key_of)
PLAIN = {solution.exercise: solution for solution in solutions("plain")}
INVENTED = "[(x + w * (x0 - x), lam, mu + w) for w in (0.5, 0.1, 0.01, 0)][-max_iter:]"


@pytest.fixture(scope="module")
def graded():
    with Sandbox() as sandbox:

        def changed(exercise, *changes):
            source = PLAIN[exercise].path.read_text(encoding="utf-8")
            head, marker, body = source.partition(f"def {exercise}(")
            for old, new in zip(changes[::2], changes[1::2], strict=True):
                assert old in body
                body = body.replace(old, new, 1)
            return grade(
                PLAIN[exercise],
                key_of(exercise, "seed"),
                sandbox,
                head + marker + body,
                hurried=False,
            )

        yield changed


@pytest.mark.parametrize(
    "case",
    [
        (
            "nelder_mead",
            "(c + better) / 2",
            "c + 0.75 * (better - c)",
            "(v + best) / 2",
            "0.75 * v + 0.25 * best",
        ),
        ("nelder_mead", "better = min(r, worst, key=f)", "better = worst"),
        ("nelder_mead", "better = min(r, worst, key=f)", "better = vertices[-1] = min(r, worst, key=f)"),
        ("nelder_mead", "return history", "return {'simplex': vertices, 'history': history}"),
        (
            "nelder_mead",
            "if f(r) < f(best):",
            "[f(c + t * (r - c)) for t in (0, 2, 0.5, -0.5)]\n        if f(r) < f(best):",
        ),
        ("nelder_mead", "min(r, c + 2 * (c - worst), key=f)", "e if f(e := 2 * r - c) < f(best) else r"),
        ("interior_point", "triples = []", "triples = [(x, lam, mu)]"),
        ("interior_point", "alpha = 0.99 /", "p.grad(x + dx)\n        alpha = 0.9 /"),
        ("particle_swarm", "return history", "return x, history"),
    ],
)
def test_other_usual_choices_pass(graded, case):
    assert graded(*case).status == "passed"


@pytest.mark.parametrize(
    ("case", "named"),
    [
        (("nelder_mead", "(v + best) / 2", "(v + worst) / 2"), "moves"),
        (("nelder_mead", "(v + best) / 2", "best - (v - best) / 2"), "moves"),
        (("nelder_mead", "np.mean(vertices[:-1], axis=0)", "(vertices[0] + vertices[1]) / 2"), "moves"),
        (("nelder_mead", "f(contracted) < f(better)", "f(contracted) < -np.inf"), "never_contracts"),
        (("nelder_mead", "vertices = [(v + best) / 2 for v in vertices]", "pass"), "never_shrinks"),
        (("nelder_mead", "vertices = [(v + best) / 2 for v in vertices]", "break"), "stops_early"),
        (("nelder_mead", "<= tol", "<= 1e-6"), "tol_ignored"),
        (("particle_swarm", "rng.random(x.shape)", "np.random.rand(*x.shape)"), "rng"),
        (
            (
                "particle_swarm",
                "    x = rng.uni",
                "    f = (lambda own: lambda x: -own(x))(f)\n    x = rng.uni",
            ),
            "maximises",
        ),
        (("interior_point", "<= tol", "<= 1e-10"), "tol_ignored"),
        (("nelder_mead", "f(r) < f(vertices[-2])", "f(r) < f(vertices[1])"), "moves"),
        (("nelder_mead", "if max(", "if len(history) > 3 or max("), "solution"),
        (("interior_point", "return triples", "return triples[-1:]"), "only_the_answer"),
        (
            ("interior_point", "return triples", "return [(x0, lam, mu + 1), *triples[-1:]]"),
            "only_the_answer",
        ),
        (("interior_point", "return triples", "return [(x, *t[1:]) for t in triples]"), "only_the_answer"),
        (("interior_point", "return triples", f"return {INVENTED}"), "history"),
        (
            ("interior_point", "return triples", f"return [t for t in {INVENTED} if kkt_error(p, *t) >= 0]"),
            "history",
        ),
    ],
)
def test_a_slip_that_still_converges_is_named(graded, case, named):
    result = graded(*case)
    assert (result.status, result.diagnoses[0].id) == ("partial", named)


def test_an_interior_point_history_may_hold_only_the_ends_of_its_inner_loops(graded):
    thinned = "return triples[1:-1:2] + triples[-1:]"
    assert graded("interior_point", "return triples", thinned).status == "passed"
