import json


def test_the_demo_grades_its_class_and_names_each_mistake(optgrade, tmp_path):
    ran = optgrade("demo", "--out", "demo", "--language", "es")
    assert ran.status == 0
    assert "index.html" in ran.out
    results = [json.loads(path.read_bytes()) for path in tmp_path.glob("demo/students/*/result.json")]
    named = {r["student"]: [d["id"] for e in r["exercises"][:6] for d in e["diagnoses"]] for r in results}
    assert named == {
        "crashes": ["if_for_while", "exception"],
        "dfp_for_bfgs": ["dfp_instead", "alpha_ignored"],
        "elementwise": ["elementwise_division", "elementwise_product", "upside_down"],
        "endless_loop": ["slip_missing_line", "slip_extra_part"],
        "one_sign_wrong": ["armijo_sign", "sign_of_b"],
        "own_example": ["global_for_argument", "dfp_instead"],
        "ready_made": ["forbidden_optimiser"],
        "right_notebook": [],
        "right_script": [],
        "same_array": ["aliased_iterates", "alpha_ignored"],
        "stale_values": ["hessian_frozen", "stops_on_gradient"],
        "unfinished": [
            "only_printed",
            "missing_function",
            "not_attempted",
            "missing_function",
            "missing_answer",
        ],
    }
    rest = {r["student"]: [d["id"] for e in r["exercises"][6:] for d in e["diagnoses"]] for r in results}
    assert {student: found for student, found in rest.items() if found and student != "unfinished"} == {
        "crashes": ["unreadable_formula"],
        "dfp_for_bfgs": ["wrong_component"],
        "elementwise": ["local_minimum"],
        "endless_loop": ["slip_extra_part"],
        "one_sign_wrong": ["wrong_sign"],
        "own_example": ["global_for_argument", "wrong_choice"],
        "same_array": ["hidden_test_failed"],
    }
    assert "2 con la puntuación máxima" in ran.out and "Necesitan tu revisión: stale_values." in ran.out
    assert "Qué corregir primero" in (tmp_path / "demo/students/crashes/report.html").read_text("utf-8")
