"""The faulty line that a report marks, and what it may say of it."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.ci.annotations import annotations
from grader.grading.pipeline import grade_upload
from grader.key.build import build_key
from grader.problems.case import HIDDEN
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import upload_from_bytes
from reports.classroom import class_page
from reports.markdown import result_markdown
from reports.plain import exercise_text
from reports.student import student_page
from tests.repair.work import HEAVY_BALL, NEWTON, OWN_SEARCH, UPDATE, faulty_lines, planted

SIGN = ("(nuevo - viejo)", "(nuevo + viejo)")


@pytest.mark.parametrize(
    ("right", "wrong", "kind"),
    [
        (*SIGN, "sign"),
        ("beta * (nuevo - viejo)", "beta * nuevo - viejo", "brackets"),
        ("g = grad(x)", "g = grad(x0)", "variable"),
        ("x = siguiente", "x = sigiuente", "name"),
        ("HALF = 0.5", "HALF = 0.25", "number"),
        ("        puntos.append(x)", "    puntos.append(x)", "indentation"),
        ("<= tol", ">= tol", "comparison"),
    ],
)
def test_a_slip_is_found_on_its_line(graded, key_of, right, wrong, kind):
    source, lines = planted(HEAVY_BALL, (right, wrong))
    result = graded(key_of("heavy_ball"), source)
    [found] = result.exercises[0].diagnoses
    assert (faulty_lines(result), found.repair.kind) == (lines, kind)
    assert found.location.code == source.split("\n")[lines[0] - 1]
    assert result.score >= 7
    if kind != "indentation":
        line = found.location.code
        assert graded(key_of("heavy_ball"), source.replace(line.strip(), found.repair.corrected)).score == 10


def test_the_line_at_fault_beats_one_that_makes_up_for_it(graded, key_of):
    for slip in (("H, -g)", "H, g)"), ("x + d", "x - d")):
        source, lines = planted(NEWTON, slip)
        assert faulty_lines(graded(key_of("newton"), source)) == lines


def test_two_slips_get_two_diagnoses_and_less_credit(graded, key_of):
    source, lines = planted(HEAVY_BALL, SIGN, ("x - 2", "x + 2"))
    result = graded(key_of("heavy_ball"), source)
    assert faulty_lines(result) == lines and len(result.exercises[0].diagnoses) == 2
    assert (result.score, result.exercises[0].credit.id) == (5, "two_lines")


def test_a_solver_with_its_own_signature_and_steps_is_repaired(graded, key_of):
    source, lines = planted(OWN_SEARCH, ("hessiana(punto)", "hessiana(inicio)"))
    assert faulty_lines(graded(key_of("damped_newton", "free"), source)) == lines


def test_a_plug_in_s_formula_is_read_from_its_reference_and_kept_from_students(graded):
    plugins = {"bb.py": (Path(__file__).parents[1] / "released/v1/plugin/bb.py").read_text("utf-8")}
    settings = AssignmentSettings(format=1, exercise=[ExerciseSettings(id="barzilai_borwein")])
    key, public = (build_key(settings, seed, plugins) for seed in ("seed", None))
    assert key.exercises[0].workings.formulas and not public.exercises[0].workings.formulas
    source = """\
import numpy as np
def barzilai_borwein(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        if len(xs) > 1:
            s, y = xs[-1] - xs[-2], grad(xs[-1]) - grad(xs[-2])
            step = np.abs(s).max() / np.ptp(y)
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs
"""
    [found] = graded(key, source).exercises[0].diagnoses
    assert (found.location.line, found.repair.kind) == (7, "formula")


def test_with_no_proof_it_lists_the_lines_that_compute_the_value(graded, key_of):
    source = UPDATE[: UPDATE.index("    return")] + "    c = np.cos(2 * s[0])\n    return H * c"
    [found] = graded(key_of("dfp_update"), source).exercises[0].diagnoses
    assert found.repair is None and [line.line for line in found.suspects.lines] == [5, 6]


def test_a_mistake_is_not_named_if_the_repair_leaves_its_sign_in_the_code(graded, key_of):
    source, lines = planted(UPDATE, ("    Hy = H @ y", "    Hy, size = H @ s, s @ s.T"))
    result = graded(key_of("dfp_update"), source)
    assert faulty_lines(result) == lines and result.exercises[0].diagnoses[0].id == "slip_variable"


def test_only_the_instructor_sees_the_correction_unless_the_assignment_shows_it(graded, key_of):
    source, corrected = planted(HEAVY_BALL, SIGN)[0], "(nuevo - viejo)"

    def views(result):
        data = result.model_dump(mode="json")
        for_students = result.with_corrections(for_instructor=False).model_dump_json()
        return (
            student_page(data),
            result_markdown(data),
            exercise_text(data["exercises"][0], "en"),
            for_students,
        )

    key = key_of("heavy_ball")
    result = graded(key, source)
    assert not any(corrected in view for view in views(result))
    assert corrected in class_page({"results": [result.model_dump(mode="json")]})
    assert all(corrected in view for view in views(graded(replace(key, shows_corrections=True), source)))
    assert '<span class="line marked">    <span class="keyword">return</span> beta' in views(result)[0]


def test_a_self_check_finds_the_line_on_the_portable_path_and_holds_no_correction(
    key_of, tmp_path, monkeypatch
):
    source, lines = planted(HEAVY_BALL, SIGN)
    with Sandbox(portable=True) as sandbox:
        upload = upload_from_bytes("ana", "work.py", source.encode())
        result = grade_upload(key_of("heavy_ball", seed=None), upload, sandbox, language="es")
    assert faulty_lines(result) == lines and "(nuevo - viejo)" not in result.model_dump_json()
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    [annotation] = annotations(result, tmp_path / "a,b" / "work.py")
    assert annotation.startswith("::error file=a%2Cb/work.py,") and ",line=7::Hay un signo" in annotation
    assert "\n" not in annotation


def test_no_answer_to_a_hidden_case_enters_the_sandbox_and_no_hidden_case_is_surveyed(key_of, sandbox):
    key, jobs = key_of("heavy_ball"), []

    class Recording:
        missing_protections = ()

        def run(self, job):
            jobs.append(job)
            return sandbox.run(job)

    source, lines = planted(HEAVY_BALL, ("g = grad(x)", "g = grad(x if len(x) < 4 else x0)"))
    result = grade_upload(key, upload_from_bytes("ana", "work.py", source.encode()), Recording())
    assert faulty_lines(result) == lines
    hidden = [e.case["x0"] for e in key.exercises[0].cases if HIDDEN in e.case.facts]
    probed = [
        (job, probe)
        for job in jobs
        if job.trials
        for case, probe in zip(job.cases, job.trials.probes, strict=True)
        if any(case["x0"] is start for start in hidden)
    ]
    assert probed and all(job.trials.candidates for job, _ in probed)
    assert not any(probe.landmarks or probe.rays or probe.known for _, probe in probed)
    assert json.loads(result.model_dump_json())["exercises"][0]["diagnoses"][0]["evidence"]["inputs"] == ""


def test_two_lines_that_nothing_tells_apart_are_shown_together(graded, key_of):
    source = """\
import numpy as np
def partes(H, s, y):
    Hy = H @ y
    suma, resta = np.outer(s, s) / (s @ y), np.outer(Hy, Hy) / (y @ Hy)
    return suma, resta
def dfp_update(H, s, y):
    B, A = partes(H, s, y)
    return H + A - B
"""
    [result] = graded(key_of("dfp_update"), source).exercises
    [found] = result.diagnoses
    shown = {found.location.line, *(other.line for other in found.repair.alternatives)}
    assert 7 in shown and shown <= {4, 5, 7, 8} and len(result.marked) == len(shown) > 1
    assert "would do as well" in found.repair.message and result.score == 7


def test_a_formula_that_is_written_twice_is_repaired_in_both_places(graded, key_of):
    source = """\
import numpy as np
def newton(f, grad, hess, x0, tol, max_iter):
    xs = [x0]
    target = xs[-1] - np.linalg.inv(hess(xs[-1])) @ grad(xs[-1]) / 2
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        xs.append(target)
        target = xs[-1] - np.linalg.inv(hess(xs[-1])) @ grad(xs[-1]) / 2
    return xs
"""
    assert faulty_lines(graded(key_of("newton"), source)) == [4, 7]


def test_a_slip_is_marked_in_a_function_that_only_a_guess_can_call(graded, key_of):
    renamed = OWN_SEARCH.replace("hessiana", "curvatura")
    assert graded(key_of("damped_newton", "free"), renamed).score == 10
    source, lines = planted(renamed, ("curvatura(punto)", "curvatura(inicio)"))
    result = graded(key_of("damped_newton", "free"), source)
    assert (result.exercises[0].status, faulty_lines(result)) == ("review", lines)


def test_a_history_of_one_step_counts_as_returned_under_a_free_signature(graded, key_of):
    source, _ = planted(OWN_SEARCH, ("    return punto", "        return [inicio, punto]"))
    key = replace(key_of("damped_newton", "free"), credit=None, locates=False)
    [result] = graded(key, source.replace("paso(fun, punto, p, g @ p)", "0.5")).exercises
    assert 0 < result.score <= 5 and "iterates_from_trace" not in [note.id for note in result.notes]


def test_a_slip_of_python_is_not_named_as_a_mistake_of_the_method(graded, key_of):
    source = """\
import numpy as np
def finite_difference_gradient(f, x, h):
    g = np.zeros(len(x))
    for i in range(len(x)):
        ahead, behind = np.asarray(x), np.array(x)
        ahead[i] += h
        behind[i] -= h
        g[i] = (f(ahead) - f(behind)) / (2 * h)
    return g
"""
    [found] = graded(key_of("finite_difference_gradient"), source).exercises[0].diagnoses
    assert (found.location.line, found.id) == (5, "slip_copy")
