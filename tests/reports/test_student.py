import re
from html import unescape

import pytest

from reports.digest.student import fix_first
from reports.student import student_fragment, student_page
from reports.wording.figures import percent, score
from tests.reports import samples


def text_of(page):
    return " ".join(unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]+>", "", page)).split())


def test_opens_with_the_score_and_what_to_fix_first():
    text = text_of(student_page(samples.result()))
    order = ["14.5 / 70", "What to fix first", "The step starts from x", "Exercises", "Gradient descent"]
    places = [text.index(part) for part in order]
    assert places == sorted(places)


@pytest.mark.parametrize("render", [student_page, student_fragment])
def test_shows_every_part_of_an_exercise(render):
    page = render(samples.result(adjustments=samples.ADJUSTMENTS, missing_protections=["network"]))
    text = text_of(page)
    for part in (
        *("Your update of H is DFP's", "Compare where s and y stand", "hw2.ipynb, cell 3, line 10"),
        *("[1.125, 0.3]", "[1.6928, 0.32448]", "k=1 f=2.86", "np.linalg.solve(Hk, -g)", "≤ 0.76"),
        *("Misprint in the course notes", "The last of 2 definitions", "Hidden case 8", "not finite"),
        *("✗ 4.0e-2", "Quasi-Newton method.", "changed bfgs from 3 to 4.5. Well explained."),
        *("from 16 to 14.5. 1 day late", "without full isolation (network)", "linear, rate 0.76"),
    ):
        assert part in text
    assert "<code>H</code>" in page
    assert page.count('<figure class="semilog">') == page.count('<figure class="trail">') == 3


def test_only_a_self_check_speaks_of_cases_that_were_not_run():
    assert "Only the public cases were run" in student_page(samples.result(public_only=True))
    assert "Only the public cases" not in student_page(samples.result())


def test_an_override_settles_a_review():
    settled = [{"kind": "override", "exercise": "solve_nlp", "before": 0, "after": 8}]
    assert "not final" in student_page(samples.result())
    assert "not final" not in student_page(samples.result(adjustments=settled))


def test_a_passed_exercise_is_folded_unless_it_is_the_only_one():
    result = samples.result()
    assert '<summary class="head">' in student_fragment(result)
    assert '<summary class="head">' not in student_fragment(result | {"exercises": result["exercises"][:1]})


def test_one_cause_is_one_thing_to_fix_and_begun_work_comes_first():
    def lost(name, status, points, message):
        return {"id": name, "status": status, "score": 0, "max_score": points} | {
            "diagnoses": [{"message": message}]
        }

    exercises = [lost("a", "missing", 20, "absent"), lost("b", "failed", 5, "sign")]
    exercises += [
        lost("c", "error", 3, "syntax"),
        lost("d", "error", 3, "syntax"),
        lost("e", "review", 50, "?"),
    ]
    fixes = fix_first({"exercises": exercises})
    assert [(fix.message, fix.points) for fix in fixes] == [("syntax", 6), ("sign", 5), ("absent", 20)]


@pytest.mark.parametrize("exercises", [[], [{"id": "bfgs", "score": 0, "max_score": 0, "status": "missing"}]])
def test_the_least_that_a_result_may_hold(exercises):
    page = student_page({"student": "s1", "score": 0, "max_score": 0, "exercises": exercises})
    assert "Nothing was handed in." in page


def test_rounding_never_claims_full_marks_or_none():
    assert score({"score": 9.999, "max_score": 10}) == "9.99"
    assert score({"score": 0.1 + 0.7, "max_score": 0.8}) == "0.8"
    assert [percent(part, 1000) for part in (0, 1, 500, 999, 1000)] == [0, 1, 50, 99, 100]


def test_broken_characters_can_be_written_to_a_file():
    page = student_page(samples.with_text(samples.result(), "\ud800\0"))
    assert b"Homework 2" in page.encode("utf-8")


def test_a_page_takes_nothing_from_the_one_before():
    first, second = samples.result(), samples.result()
    exercise = second["exercises"][1]
    exercise["checks"][0]["measured"] = "7.7e-7"
    exercise["path"]["student"][1] = [0.9, 0]
    before, changed, after = map(student_page, (first, second, first))
    assert before == after
    assert all(part in changed and part not in before for part in ("7.7e-7", " 500 500 "))
    assert "Comprobación" in student_page(first | {"language": "es"})
