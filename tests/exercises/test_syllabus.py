import re
from pathlib import Path

import pytest

import reference
from exercises.__main__ import page
from exercises.syllabus import CHAPTERS, SYLLABUS
from grader.authoring.catalogue import catalogue, exercises_in
from grader.authoring.customise import statement_of
from reports.formulas.finding import take_formulas
from reports.formulas.mathml import mathml_tree

every_exercise = pytest.mark.parametrize("exercise", SYLLABUS, ids=lambda exercise: exercise.id)


def test_the_catalogue_holds_the_syllabus_in_order():
    ids = [name for names in CHAPTERS.values() for name in names]
    assert [exercise.id for exercise in exercises_in(catalogue())] == ids
    assert len(set(ids)) == len(ids)
    assert all(exercise.reference is getattr(reference, exercise.id) for exercise in SYLLABUS)


def test_the_list_in_the_docs_is_current():
    assert (Path(__file__).parents[2] / "docs" / "exercises.md").read_text(encoding="utf-8") == page()


@every_exercise
def test_both_statements_display_the_same_formulas_and_all_can_be_rendered(exercise):
    statement = statement_of(exercise)
    english, spanish = (take_formulas(text)[1] for text in (statement.en, statement.es))
    assert all(mathml_tree(formula) is not None for formula in (*english, *spanish))

    def displayed(formulas):
        return [re.sub(r"\\text\{[^}]*\}|\s", "", formula.source) for formula in formulas if formula.display]

    assert displayed(english) == displayed(spanish)
    assert statement.en != statement.es


@every_exercise
def test_every_mistake_has_a_form_and_is_worded_in_both_languages(exercise):
    assert exercise.mistakes
    for mistake in exercise.mistakes:
        assert mistake.forms
        assert all(text.en and text.es and text.en != text.es for text in (mistake.message, mistake.hint))


def test_the_misprints_of_the_notes_are_marked():
    assert {(e.id, mistake.id) for e in SYLLABUS for mistake in e.mistakes if mistake.misprint} == {
        ("nesterov", "step_from_x"),
        ("accelerated_projected_gradient", "step_from_x"),
        ("fista", "step_from_x"),
        ("conjugate_gradient", "step_sign"),
        ("conjugate_gradient", "waits_for_zero"),
        ("wolfe_bisection", "bisects_along_d"),
        *(
            (id, "direction_normalised")
            for id in ("damped_newton", "modified_newton", "dfp", "bfgs", "broyden")
        ),
        ("kkt_residuals", "values_for_gradients"),
    }
