import json

import grader.api


def test_every_name_of_the_api_is_still_there(tmp_path):
    names = (tmp_path / "api.txt").read_text().split()
    assert len(names) > 40
    assert [name for name in names if not hasattr(grader.api, name)] == []


def test_plugins_with_their_own_classes_or_derived_from_a_built_in_still_grade(tmp_path, optgrade):
    def checked():
        ran = optgrade("check", "answer.py", "--assignment", "plugin", "--hidden", "--json")
        return {exercise["id"]: exercise for exercise in json.loads(ran.out)["exercises"]}

    right = checked()
    assert {name: (e["title"], e["score"]) for name, e in right.items()} == {
        "barzilai_borwein": ("Barzilai–Borwein", 10),
        "bfgs": ("Our BFGS", 10),
        "quasi_newton": ("Quasi-Newton", 10),
    }
    assert "no_values" in [check["id"] for check in right["barzilai_borwein"]["checks"]]

    source = (tmp_path / "answer.py").read_text()
    source = source.replace("s @ s / (s @ y)", "s @ y / (s @ s)").replace("-inverse @ grad", "-grad")
    (tmp_path / "answer.py").write_text(source)
    wrong = checked()
    assert all(exercise["score"] < 10 for exercise in wrong.values())
    assert wrong["barzilai_borwein"]["diagnoses"][0]["id"] == "upside_down"
