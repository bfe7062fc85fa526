import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reports.level_sets import contour_paths
from reports.pages.plots import HEIGHT, WIDTH, semilog, trail
from reports.student import student_page
from tests.reports import samples

RESULT = samples.result()
SQUARE = {"lower": [0, 0], "upper": [2, 2], "reference": []}
FINITE = st.floats(allow_nan=False, allow_infinity=False)
POINT = st.tuples(FINITE, FINITE)


def points(curve):
    numbers = [int(number) for number in re.findall(r"-?\d+", curve.line)]
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def test_errors_stand_on_the_ticks_of_their_powers():
    drawn = semilog({"student": [1, 0.01, 1e-4], "reference": [1, 1e-4]})
    assert (list(drawn.exponents), list(drawn.iterations)) == ([-4, -3, -2, -1, 0], [0, 1, 2])
    assert points(drawn.student) == [(0, 0), (WIDTH // 2, HEIGHT // 2), (WIDTH, HEIGHT)]


@pytest.mark.parametrize("student", [[1, 1e100, 1e300], [0.9999**k for k in range(20_000)]])
def test_a_wild_run_leaves_the_reference_readable(student):
    drawn = semilog({"student": student, "reference": [10.0**-k for k in range(9)]})
    (left, top), *_, (right, bottom) = points(drawn.reference)
    assert bottom - top > HEIGHT / 4 and right - left > WIDTH / 8
    assert drawn.leaves or drawn.goes_on_to == 19_999


def test_thinning_keeps_a_spike():
    errors = [1e-3] * 5000
    errors[1234] = 1
    drawn = points(semilog({"student": errors, "reference": []}).student)
    assert len(drawn) < 130 and min(y for _, y in drawn) == 0


def test_one_point_is_a_dot_and_none_is_no_plot():
    assert semilog({"student": [0.5], "reference": []}).student.dots
    assert semilog({"student": [0], "reference": []}) is None


def test_a_path_has_y_pointing_up_and_leaves_in_the_right_direction():
    drawn = trail(SQUARE | {"student": [[0, 0], [1, 2], [1e300, 1]]})
    first, second, far = points(drawn.student)
    assert (first, second) == ((0, 1000), (500, 0))
    assert far[0] > 10_000 and far[1] == 500 and drawn.leaves


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.tuples(*[st.lists(FINITE, max_size=5)] * 3),
    st.tuples(*[st.lists(POINT, max_size=4)] * 2),
    POINT,
    POINT,
)
def test_any_finite_numbers_give_coordinates_that_a_browser_draws(errors, paths, lower, upper):
    exercise = RESULT["exercises"][1]
    convergence = exercise["convergence"] | dict(zip(("student", "reference", "theory"), errors, strict=True))
    path = exercise["path"] | {"student": paths[0], "reference": paths[1], "lower": lower, "upper": upper}
    page = student_page(RESULT | {"exercises": [exercise | {"convergence": convergence, "path": path}]})
    for data in re.findall(r' d="([^"]*)"', page):
        assert re.fullmatch(r"[-\d MmlhvVz]*", data) and not re.search(r"\d{8}", data)


def test_a_level_set_of_the_squared_norm_is_a_circle():
    x, y = np.meshgrid(np.linspace(-1, 1, 81), np.linspace(-1, 1, 81))
    circle, nothing = contour_paths(x**2 + y**2, [0.25, 5])
    steps = np.array(re.findall(r"-?\d+", circle), dtype=int).reshape(-1, 2)
    assert all(abs(math.dist(point, (500, 500)) - 250) < 2 for point in steps.cumsum(axis=0))
    assert len(steps) > 12 and nothing == ""
