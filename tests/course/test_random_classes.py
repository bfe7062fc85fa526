from datetime import date

import pytest

from tests.course.random_classes import check_export, lms_sheet, random_class, sheets, surname_first
from tests.course.samples import DUE, WORK, in_moodle


def download(lms, pupils):
    """A team hands in under its name: in Moodle with the group's id, and in Canvas with a member's."""
    files = {}
    for pupil in (pupil for pupil in pupils if pupil.work):
        if lms == "moodle":
            name = in_moodle(pupil.team or pupil.lms_name, pupil.id if pupil.team else pupil.lms_id)
        else:
            owner = "".join(filter(str.isalpha, pupil.team or surname_first(pupil))).lower()
            name = f"{owner}_{pupil.lms_id}_90{pupil.id}_work.py"
        files[name] = WORK[pupil.work]
    return files


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("lms", ["moodle", "canvas"])
@pytest.mark.sampled(6)
def test_every_row_holds_its_persons_grade_or_is_left_alone_with_a_reason(course, lms, seed):
    pupils = random_class(f"{lms} {seed}")
    course.set_up(download(lms, pupils), DUE, **sheets(pupils, date(2026, 3, 15)))
    course.grade()
    exported = course.export(lms, lms_sheet(lms, pupils))
    unplaced = check_export(lms, pupils, exported.grades, exported.said)
    assert not unplaced or not all(pupil.has_signs for pupil in pupils)

    for pupil in (pupil for pupil in pupils if not pupil.has_signs):
        course.command(
            "match", "out", f"{'Participant' if lms == 'moodle' else 'Canvas'} {pupil.lms_id}", pupil.email
        )
    course.grade()
    exported = course.export(lms, lms_sheet(lms, pupils))
    assert check_export(lms, pupils, exported.grades, exported.said) == []
