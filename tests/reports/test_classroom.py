import re

from reports.classroom import class_fragment, class_page
from reports.digest.classroom import ClassDigest
from reports.digest.similar import groups_of, versions
from tests.reports import samples


def student(name, status, score, /, *mistakes, **rest):
    diagnoses = [{"id": id, "message": f"About {id}.", "misprint": id == "notes"} for id in mistakes]
    exercise = {"id": "bfgs", "status": status, "score": score, "max_score": 10, "diagnoses": diagnoses}
    result = {"student": name, "score": score, "max_score": 10, "exercises": [exercise], "files": ["a.py"]}
    return result | {"needs_review": status == "review"} | rest


CLASS = {
    "title": "Homework",
    "language": "en",
    "results": [
        student("s1", "passed", 10, name="Zeta"),
        student("s2", "partial", 3, "sign", "dfp", name="Épsilon"),
        student("s3", "partial", 5, "dfp", "notes", name="Twin"),
        student("s 4/#", "review", 0, "ambiguous", name="Twin"),
        student("s5", "missing", 0, "absent", files=[]),
    ],
    "similar": [{"first": "s1", "second": None, "exercises": ["bfgs"], "similarity": 0.9}],
}


def test_figures_leave_out_who_handed_in_nothing():
    digest = ClassDigest(CLASS)
    assert (digest.mean, digest.median, digest.full_marks) == (4.5, 4, 1)
    assert digest.bands == [1, 0, 0, 1, 0, 1, 0, 0, 0, 1]
    assert (digest.exercises["bfgs"].statuses["passed"], digest.exercises["bfgs"].students) == (1, 4)
    assert [result["student"] for result in digest.absent] == ["s5"]


def test_mistakes_are_ranked_with_who_made_them_and_misprints_stand_apart():
    digest = ClassDigest(CLASS)
    found = [(mistake.message, list(mistake.students)) for mistake in digest.mistakes + digest.misprints]
    assert found == [("About dfp.", ["s2", "s3"]), ("About sign.", ["s2"]), ("About notes.", ["s3"])]
    assert len(digest.misprints) == 1


def test_names_are_in_alphabetical_order_and_namesakes_stay_apart():
    assert list(ClassDigest(CLASS).names.values()) == ["Épsilon", "s5", "Twin (s 4/#)", "Twin (s3)", "Zeta"]


def test_the_page_has_every_section():
    page = class_page(CLASS)
    assert re.findall("<h2>(.*?)</h2>", page) == [
        *("Students", "Need review", "Score distribution", "Pass rate by exercise", "Commonest mistakes"),
        *("Misprints that students followed", "Similar submissions", "Handed in nothing (1)"),
    ]
    for part in ("About ambiguous.", "25%", "the reference solution", "No score was changed."):
        assert part in page


def test_who_is_queued_has_handed_in_and_is_in_no_average():
    waiting = student("s6", "missing", 0, files=[], is_queued=True)
    digest = ClassDigest(CLASS | {"results": [*CLASS["results"], waiting]})
    assert ([r["student"] for r in digest.absent], digest.submissions, digest.mean) == (["s5"], 5, 4.5)


def test_a_cluster_is_one_group_and_only_the_same_exercise_joins_people():
    def pair(first, second, exercises, similarity=0.8):
        return {"first": first, "second": second, "exercises": exercises.split(), "similarity": similarity}

    pairs = [pair("a", "b", "x y"), pair("c", "d", "x y", 1), pair("b", "c", "x y"), pair("d", "e", "z")]
    pairs += [pair("f", None, "x"), pair("g", None, "x"), pair("h", None, "y")]
    assert [tuple(group.values()) for group in groups_of(pairs)] == [
        (["a", "b", "c", "d"], ["x", "y"], False, 0.8, 1),
        (["d", "e"], ["z"], False, 0.8, 0.8),
        (["f", "g"], ["x"], True, 0.8, 0.8),
        (["h"], ["y"], True, 0.8, 0.8),
    ]


def test_versions_shade_the_lines_that_differ_only_in_names():
    own, renamed = "x = x - t * g(x)\nprint(x, 1, 2)\nreturn x", "# mine\ny = y - s * df(y)  # step\nreturn y"
    found = versions({"a": own, "b": renamed, "c": own + "\n"})
    assert [(version.students, version.shared) for version in found] == [
        (["a", "c"], (1, 3)),
        (["b"], (2, 3)),
    ]


def test_links():
    assert 'href="students/s%204%2F%23/report.html"' in class_page(CLASS)
    fragment = class_fragment(CLASS, link=lambda name: f"/r?a=1&s={name}")
    assert 'href="/r?a=1&amp;s=s1"' in fragment and "<html" not in fragment


def test_an_empty_class():
    assert "<b>0</b> / 0" in class_page({"title": "", "language": "es", "results": [], "similar": []})


def test_a_large_class_lists_everyone_in_a_page_of_modest_size():
    page = class_page(samples.overview(2000))
    assert len(set(re.findall(r'href="students/(\w+)/', page))) == 2000
    assert len(page) < 1_500_000
