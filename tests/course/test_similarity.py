import json
import re

import pytest

from grader.course.similarity import similar_pairs, sketch

ORIGINAL = """
def bfgs(f, grad, x0, line_search, tol=1e-8, max_iter=100):
    x = np.array(x0, dtype=float)
    H = np.eye(len(x))
    g = grad(x)
    xs = [x.copy()]
    for k in range(max_iter):
        if np.linalg.norm(g) <= tol:
            break
        d = -H @ g
        s = line_search(f, grad, x, d) * d
        x = x + s
        y = grad(x) - g
        g = g + y
        rho = 1.0 / (y @ s)
        V = np.eye(len(x)) - rho * np.outer(s, y)
        H = V @ H @ V.T + rho * np.outer(s, s)
        xs.append(x.copy())
    return xs
"""
INDEPENDENT = [
    """
def bfgs(f, grad, x0, line_search, tol=1e-8, max_iter=100):
    xs = [x0]
    H = np.eye(len(x0))
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        x = xs[-1]
        d = -H @ grad(x)
        xs.append(x + line_search(f, grad, x, d) * d)
        s, y = xs[-1] - x, grad(xs[-1]) - grad(x)
        Hy = H @ y
        H += (1 + y @ Hy / (s @ y)) * np.outer(s, s) / (s @ y) - (np.outer(Hy, s) + np.outer(s, Hy)) / (s @ y)
    return xs
""",
    """
def bfgs(f, grad, x0, line_search, tol=1e-8, max_iter=100):
    n = len(x0)
    I = np.eye(n)
    H = np.eye(n)
    x = x0.copy()
    xs = [x]
    for k in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        d = -H @ g
        alpha = line_search(f, grad, x, d)
        x_new = x + alpha * d
        s = x_new - x
        y = grad(x_new) - g
        rho = 1 / (y @ s)
        H = (I - rho * np.outer(s, y)) @ H @ (I - rho * np.outer(y, s)) + rho * np.outer(s, s)
        x = x_new
        xs.append(x)
    return xs
""",
    """
def bfgs(f, grad, x0, line_search, tol=1e-8, max_iter=100):
    B, xs, k = np.identity(x0.size), [x0], 0
    while k < max_iter:
        g = grad(x0)
        if np.sqrt(np.dot(g, g)) <= tol:
            return xs
        p = np.linalg.solve(B, -g)
        s = p * line_search(f, grad, x0, p)
        y = grad(x0 + s) - g
        B = B + np.outer(y, y) / np.dot(y, s) - np.outer(B.dot(s), B.dot(s)) / s.dot(B).dot(s)
        x0, k = x0 + s, k + 1
        xs += [x0]
    return xs
""",
]


def disguised(source):
    source = re.sub(r"(?<![.\w])(x|H|g|s|y|d|xs|rho|V|np|bfgs)\b", r"mi_\1", source)
    source = source.replace("100):", '100) -> list:\n    """Mi método."""').replace("x0,", "x0: Vector,", 1)
    return (
        source.replace("    ", "\t")
        .replace(" @ ", "@")
        .replace("1.0", "1")
        .replace("break", "break # it's ok")
    )


def pairs(sources, reference=""):
    sketches = {f"s{n:04}": {"bfgs": sketch(source)} for n, source in enumerate(sources)}
    return similar_pairs(json.loads(json.dumps(sketches)), {"bfgs": sketch(reference)})


def test_names_comments_and_layout_do_not_count():
    assert sketch(disguised(ORIGINAL)) == sketch(ORIGINAL) != sketch(INDEPENDENT[1])


@pytest.mark.parametrize("others", [1, 2, 3])
def test_two_copies_stand_out_in_a_small_class(others):
    assert pairs([ORIGINAL, disguised(ORIGINAL), *INDEPENDENT[:others]]) == [
        {"first": "s0000", "second": "s0001", "exercises": ["bfgs"], "similarity": 1}
    ]


def test_a_copy_with_a_line_added_is_still_found():
    edited = disguised(ORIGINAL.replace("        x = x + s\n", "        x = x + s\n        print(k, f(x))\n"))
    [pair] = pairs([ORIGINAL, *INDEPENDENT, edited])
    assert (pair["first"], pair["second"]) == ("s0000", "s0004")
    assert 0.7 <= pair["similarity"] < 1


def test_independent_work_and_trivial_code_are_not_listed():
    template = "def bfgs(f, grad, x0):\n    raise NotImplementedError('Your code')\n"
    assert pairs([ORIGINAL, *INDEPENDENT, template, template, "", "", "'''(("]) == []


def test_a_copy_of_the_reference():
    assert pairs([*INDEPENDENT, disguised(ORIGINAL)], ORIGINAL) == [
        {"first": "s0003", "second": None, "exercises": ["bfgs"], "similarity": 1}
    ]


def test_what_most_of_the_class_shares_is_discounted():
    found = pairs([INDEPENDENT[0], INDEPENDENT[0], *[ORIGINAL] * 8], ORIGINAL)
    assert [(pair["first"], pair["second"]) for pair in found] == [("s0000", "s0001")]


def test_large_groups_are_capped_and_do_not_hide_a_lone_pair():
    found = pairs([ORIGINAL, disguised(ORIGINAL), *INDEPENDENT * 100])
    assert len(found) == 100
    assert (found[0]["first"], found[0]["second"]) == ("s0000", "s0001")
