"""A translated result is the one that grading in that language gives."""

import pytest

from grader.course.translation import glossary_of, translated
from grader.grading.pipeline import grade_upload
from grader.submissions.uploads import upload_from_bytes
from grader.text import listening
from tests.kinds.homework import key_of

DESCENT = """import numpy as np
def gradient_descent(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs
input()
"""
CHOICE = """id = "shape"
kind = "choice"
choices = [{ en = "convex", es = "convexa" }, { en = "concave", es = "cóncava" }]
answer = "convex"
"""
CASES = {
    "right": ('id = "gradient_descent"', DESCENT),
    "right again, from the caches": ('id = "gradient_descent"', DESCENT),
    "a slip": ('id = "gradient_descent"', DESCENT.replace("] - step", "] + step")),
    "an exception": ('id = "gradient_descent"', DESCENT.replace("step *", "paso *")),
    "no choice": (CHOICE, "shape = 'flat'"),
    "by hand": ('id = "hand_kkt"', "hand_kkt = {'x': [9, 9], 'mu': 'what'}"),
    "no code": ('id = "gradient_descent"', "%PDF-1.7"),
}


def both_ways(key, text, sandbox, bindings=None):
    """For each language, the result translated into it and the result graded in it."""
    results = {}
    for language in ("en", "es"):
        upload = upload_from_bytes("ana", "work.py", text.encode())
        with listening() as said:
            result = grade_upload(key, upload, sandbox, language=language, bindings=bindings)
        results[language] = result, glossary_of(result, said)
    for own, other in (("en", "es"), ("es", "en")):
        yield translated(*results[own]).model_dump() | {"language": other}, results[other][0].model_dump()


@pytest.mark.parametrize("case", CASES)
def test_nothing_is_left_in_the_first_language(sandbox, case):
    table, text = CASES[case]
    for found, expected in both_ways(key_of(table), text, sandbox):
        assert found == expected
